"""The orbit in which a step begins, as the planner and the corrector work it out. The judge measures its own."""

import math

from analytic.mechanics.conic import Conic
from analytic.plan import Prediction
from sim.body import Body
from sim.mission.goals import FLAT, StartingOrbit
from sim.vectors import POLE, angle_between


def starting_orbit(
    body: Body, start: Prediction, left: Prediction, negligible: tuple[float, float] = (FLAT, FLAT)
) -> StartingOrbit:
    """`left` is where the last manoeuvre ended. A tilt or an eccentricity there that is `negligible` is none."""
    if body.is_on_surface(start.state) or not (start.state.has_plane and left.state.has_plane):
        return StartingOrbit(body.radius, abs(body.latitude(start.state.r, start.time)))
    orbit, then = (Conic(body.of_date(one.state, one.time), body.mu) for one in (start, left))
    return StartingOrbit(
        orbit.periapsis_radius,
        angle_between(POLE, orbit.normal),
        math.atan2(orbit.node[1], orbit.node[0]),
        orbit.argument_of_periapsis,
        is_flat=math.hypot(*then.normal[:2]) < negligible[0],
        is_round=then.eccentricity < negligible[1],
        apogee=orbit.apoapsis_radius,
    )
