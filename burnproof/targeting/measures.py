"""What the corrector reads off a trial flight. The checks measure the same things with code of their own."""

import math
from collections.abc import Sequence

from analytic.goals import MIDCOURSE, Claim
from analytic.mechanics.conic import Conic
from sim.body import Body
from sim.flight import FlownLeg
from sim.state import State
from sim.vectors import POLE, angle_about, angle_between, unit, wrapped


def far_point(legs: Sequence[FlownLeg]) -> float:
    return next(leg.burn.before.radius for leg in legs if leg.burn and leg.burn.label == MIDCOURSE)


def climb_and_heading(legs: Sequence[FlownLeg]) -> tuple[float, float]:
    """Of the first burn."""
    state, dv = next((leg.state, leg.burn.dv) for leg in legs if leg.burn)
    up = unit(state.r)
    return math.asin(up @ unit(state.v)), -angle_about(up, POLE, dv)


def claim_error(claim: Claim, body: Body, time: float, state: State) -> float:
    """For a claim about the spacecraft alone."""
    orbit = Conic(state, body.mu)
    found = {
        "radius": state.radius,
        "altitude": state.radius - body.radius,
        "semi_major_axis": 1 / orbit.inverse_axis,
        "eccentricity": orbit.eccentricity,
        "inclination": angle_between(POLE, orbit.normal),
        "raan": math.atan2(orbit.normal[0], -orbit.normal[1]),
        "longitude": body.longitude(state.r, time),
        "elapsed": time,
    }[claim.quantity]
    return wrapped(found - claim.value) if claim.quantity in ("raan", "longitude") else found - claim.value
