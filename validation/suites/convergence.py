"""The replay's error against the closed form must fall as its tolerance does."""

import math
from collections.abc import Iterator

from analytic.mechanics.conic import Conic
from analytic.planner import plan_mission
from sim.body import EARTH
from sim.engines.scipy_engine import ScipyEngine
from sim.mission.spec import MissionSpec
from sim.mission.steps import Relocate, Transfer, Wait
from sim.replay import fly
from sim.vectors import norm
from validation.suites.case import Case, measured

_TOLERANCES = (1e-5, 1e-7, 1e-9, 1e-11, 1e-13)
# A hundred times the accuracy is asked for at each stage, so a tenth of the error is the least to expect.
_LEAST_GAIN = 10


def convergence() -> Iterator[Case]:
    parking = Conic.from_elements(EARTH.mu, 6678.0, inclination=math.radians(28.5)).state
    molniya = Conic.from_elements(EARTH.mu, 26_600.0, 0.74, math.radians(63.4), 0.0, math.radians(270)).state
    to_slot = (
        Wait(duration=86400.0),
        Transfer(radius=42164.0, inclination=0.0),
        Relocate(by=0.5, revolutions=3),
    )
    for mission in [
        MissionSpec("LEO to a GEO slot", parking, to_slot),
        MissionSpec("Molniya", molniya, (Wait(duration=6e5),)),
    ]:
        plan = plan_mission(mission)
        allowed = None  # the coarsest flight is only the yardstick for the next
        for tolerance in _TOLERANCES:
            error = norm(fly(plan.flight_plan, ScipyEngine(tolerance)).final.r - plan.predictions[-1].state.r)
            name = f"{mission.name}, tolerance {tolerance:g}"
            if allowed is not None:
                yield measured("convergence", name, error, allowed, "km", integrator_tolerance=tolerance)
            allowed = error / _LEAST_GAIN
