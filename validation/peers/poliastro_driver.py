"""Runs in the peer's own Python, which may be 3.10 and need not have burnproof: JSON in, JSON out.

The request has a list of `jobs`, each naming one function of this file. Units are km and s.
Only the standard library is imported at the top, so that a Python without a peer can say so.
"""

import importlib
import json
import sys
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any

Question = dict[str, Any]


def fly(peer: str, job: Question) -> list[list[float]]:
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


def transfer(peer: str, job: Question) -> dict[str, float]:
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


def perturbed(peer: str, job: Question) -> list[float]:
    """The position after `time` under one of the peer's own perturbations, which takes `constants`.

    `table` is a third body's position at evenly spaced times, and `air` is the log of density against radius.
    """
    import numpy as np
    from scipy.interpolate import CubicSpline

    cowell = importlib.import_module(f"{peer}.core.propagation").cowell
    force = getattr(importlib.import_module(f"{peer}.core.perturbations"), job["force"])
    table = job.get("table")
    body = CubicSpline(np.linspace(0, job["time"], len(table)), table) if table else None
    air = CubicSpline(*job["air"]) if "air" in job else None

    def rates(time: float, state: Any, mu: float) -> Any:
        radius = np.linalg.norm(state[:3])
        last = [body] if body is not None else [np.exp(air(radius))] if air is not None else []
        pull = force(time, state, mu, *job["constants"], *last) - mu * state[:3] / radius**3
        return np.concatenate([state[3:], pull])

    (r,), _ = cowell(job["mu"], job["r"], job["v"], [job["time"]], rtol=1e-13, f=rates)
    return [float(part) for part in r]


def main() -> None:
    request = json.load(sys.stdin)
    peer = next(filter(find_spec, request["peers"]), None)
    if peer is None:
        print(json.dumps({"missing": " or ".join(request["peers"])}))
        return
    results = [globals()[job["do"]](peer, job) for job in request["jobs"]]
    print(json.dumps({"peer": peer, "version": version(peer), "results": results}))


if __name__ == "__main__":
    main()
