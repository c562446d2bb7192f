"""The orbit in which a step begins, as the planner and the corrector work it out. The judge measures its own."""

import math
from collections.abc import Callable

from analytic.mechanics.conic import Conic
from analytic.plan import Prediction
from sim.mission.goals import StartingOrbit
from sim.mission.spec import MissionSpec
from sim.vectors import POLE, angle_between


def starting_orbit(
    mission: MissionSpec, number: int, after_step: Callable[[int], Prediction], as_flown: bool = False
) -> StartingOrbit:
    """`after_step` says where each earlier step ended, or for step 0 where the mission starts."""
    body, start = mission.body, after_step(number - 1)
    if body.is_on_surface(start.state) or not start.state.has_plane:
        return StartingOrbit(body.radius, abs(body.latitude(start.state.r, start.time)))

    def tilt_and_eccentricity(step: int) -> tuple[float, float]:
        end = after_step(step) if step else Prediction(0.0, mission.start)
        if not end.state.has_plane:
            return 0.0, 1.0
        then = Conic(body.of_date(end.state, end.time), body.mu)
        return math.hypot(*then.normal[:2]), then.eccentricity

    orbit = Conic(body.of_date(start.state, start.time), body.mu)
    angles = (
        angle_between(POLE, orbit.normal),
        math.atan2(orbit.node[1], orbit.node[0]),
        orbit.argument_of_periapsis,
    )
    lacks = mission.is_flat_and_round(number, tilt_and_eccentricity, as_flown)
    return StartingOrbit(orbit.periapsis_radius, *angles, *lacks, orbit.apoapsis_radius)
