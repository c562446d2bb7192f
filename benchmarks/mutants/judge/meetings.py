"""Did each rendezvous end at its target or hold point, and did each stay remain there?"""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq

from benchmarks.mutants.judge.geometry import size
from benchmarks.mutants.judge.reflight import Check, Reflight

_HOLD_ARRIVAL, _HOLD_STAY = 0.011, 0.11  # the shares of `behind` to which the tolerance is cut


def checks(flight: Reflight) -> Iterator[Check]:
    step = flight.step
    if step["do"] == "rendezvous":
        behind = step.get("behind", 0)
        lag = _lag(flight, step["target"], behind, flight.time)
        apart = flight.state - flight.targets[step["target"]](flight.time - lag)
        share = min(_HOLD_ARRIVAL * abs(behind) / flight.position, 1) if behind else 1
        yield "distance on arrival", size(apart[:3]), share * flight.position
        yield "speed on arrival", size(apart[3:6]), share * flight.velocity
    elif step["do"] == "stay":
        number, met = [
            (number, one)
            for number, one in enumerate(flight.earlier_steps, start=1)
            if one["do"] == "rendezvous"
        ][-1]
        behind = met.get("behind", 0)
        lag = _lag(flight, met["target"], behind, flight.step_starts[number][0])
        apart = flight.states - flight.targets[met["target"]](flight.times - lag)
        usual = min(flight.position, _HOLD_STAY * abs(behind)) if behind else flight.position
        allowed = step["within"] + 1e-4 if "within" in step else usual
        yield "distance in the stay", np.linalg.norm(apart[:3], axis=0).max(), allowed


def _lag(flight: Reflight, target: str, behind: float, time: float) -> float:
    """Return the time by which a hold point trails the target, if it is `behind` it in a straight line."""
    if not behind:
        return 0.0
    path = flight.targets[target]
    here = path(time)

    def beyond(lag: float) -> float:
        return size((path(time - lag) - here)[:3]) - abs(behind)

    return float(brentq(beyond, 0, 2 * behind / size(here[3:6]), xtol=1e-11))
