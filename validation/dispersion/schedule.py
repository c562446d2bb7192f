"""The stops that every run makes, at the nominal flight's times."""

from dataclasses import dataclass

import numpy as np

from sim.dynamics import Dynamics
from sim.elements import period_of
from sim.flight import Flight
from sim.flight_plan import Burn
from sim.sampling import sample_arc
from sim.state import State
from sim.vectors import Array

# Under other forces the lowest point is estimated from the osculating orbit, which holds only over a short arc.
_SHORT_ARC = 0.15


@dataclass(eq=False)
class Stop:
    """Coast to `time` under `dynamics`, then burn. `before` and `after` are the nominal states there.

    With guidance, the burn is `after` less `before`, plus `gain` times the run's offset from `before`.
    """

    time: float
    dynamics: Dynamics
    before: State
    after: State
    burn: Burn | None = None
    leg: int | None = None  # the flight plan's leg that ends here
    may_trim: bool = False
    gain: Array | None = None


def stops_of(flight: Flight, with_trims: bool) -> list[Stop]:
    stops, mu = list[Stop](), flight.plan.body.mu
    for index, (planned, leg) in enumerate(zip(flight.plan.legs, flight.legs, strict=True)):
        (start, state) = flight.before_leg(index)
        dynamics = flight.dynamics_before_leg(index)
        inside: dict[float, bool] = {}
        if dynamics.forces:
            inside = {
                time: False for arc in leg.arcs for time in sample_arc(arc, mu, _SHORT_ARC)[0][1:-1].tolist()
            }
        if with_trims and (length := leg.time - start) > 0.05 * (period := period_of(state, mu)):
            # One early, while an error is cheap to correct, and one late, to steer the position home.
            inside |= dict.fromkeys(
                [start + 0.15 * min(length, period), leg.time - min(period / 4, length / 2)], True
            )
        times = sorted(inside)
        for time, values in zip(times, flight.sample(np.array(times)), strict=True):
            nominal = State.from_array(values)
            stops.append(Stop(time, dynamics, nominal, nominal, may_trim=inside[time]))
        stops.append(
            Stop(
                leg.time, dynamics, leg.burn.before if leg.burn else leg.state, leg.state, planned.burn, index
            )
        )
    return stops
