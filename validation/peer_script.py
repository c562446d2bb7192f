"""Runs in the peer's own Python, which may be 3.10 and need not have burnproof: JSON in, JSON out.

The request has a list of `jobs`, each naming one function of this file. Units are km and s.
Only the standard library is imported at the top, so that a Python without a peer can say so.
"""

import importlib
import json
import sys
from typing import Any

Job = dict[str, Any]


def fly(peer: str, job: Job) -> list[list[float]]:
    """The position at each stop, by Cowell's method. A stop is a time and the Δv added there."""
    import numpy as np

    cowell = importlib.import_module(f"{peer}.core.propagation").cowell
    time, r, v = 0.0, np.array(job["r"]), np.array(job["v"])
    positions = []
    for until, dv in job["stops"]:
        if until > time:
            (r,), (v,) = cowell(job["mu"], r, v, [until - time], rtol=job["rtol"])
        time, v = until, v + np.array(dv)
        positions.append(r.tolist())
    return positions


def transfer(peer: str, job: Job) -> dict[str, float]:
    """The cost and time of a Hohmann transfer or, given `via`, a bi-elliptic one."""
    import numpy as np

    maneuver = importlib.import_module(f"{peer}.core.maneuver")
    state = (np.array([job["radius"], 0.0, 0.0]), np.array([0.0, job["speed"], 0.0]))
    if job["via"] is None:
        *burns, time = maneuver.hohmann(job["mu"], state, job["to"])
    else:
        *burns, out, back = maneuver.bielliptic(job["mu"], job["via"], job["to"], state)
        time = out + back
    return {"dv": float(sum(np.linalg.norm(burn) for burn in burns)), "time": float(time)}


def main() -> None:
    request = json.load(sys.stdin)
    for peer in request["peers"]:
        try:
            version = importlib.import_module(peer).__version__
        except ModuleNotFoundError:
            continue
        results = [globals()[job["do"]](peer, job) for job in request["jobs"]]
        print(json.dumps({"peer": peer, "version": version, "results": results}))
        return
    print(json.dumps({"peer": None}))


if __name__ == "__main__":
    main()
