"""Random missions: how far the flight ends up from the prediction."""

from collections.abc import Callable, Iterator

import numpy as np

from analytic.planner import plan_mission
from sim.engines import Engine
from sim.errors import InputError
from validation.checks.check import Tolerances
from validation.suites.case import Case, measured
from validation.suites.random_missions import random_meeting, random_mission
from validation.verification import verify_plan

MOST_MISSIONS = 100_000
_ONE_MEETING_IN = 7

_ERRORS = {
    "position error": (Tolerances.position, "km"),
    "velocity error": (Tolerances.velocity, "km/s"),
    "burn time": (Tolerances.time, "s"),
    "rendezvous miss": (Tolerances.position, "km"),
}


def sweep(engine: Engine, seed: int, count: int, tick: Callable[[], None]) -> Iterator[Case]:
    """The statistics are over each mission's largest error. Every mission, however long, is held to one week's."""
    errors: dict[str, list[float]] = {family: [] for family in _ERRORS}
    failed = 0
    for number in range(seed * MOST_MISSIONS, seed * MOST_MISSIONS + count):
        mission = random_mission(number) if number % _ONE_MEETING_IN else random_meeting(number)
        try:
            verdict = verify_plan(mission, plan_mission(mission), engine)
            checks = verdict.checks
            fault = " ".join(check.explanation for check in verdict.failures[:1])
        except InputError as error:
            checks, fault = (), str(error)
        if fault:
            failed += 1
            yield Case("sweep", mission.name, "fails", reason=fault)
        for family, found in errors.items():
            if own := [check.error for check in checks if check.family == family]:
                found.append(max(own))
        tick()
    subject = f"failures among {count} random missions"
    yield measured("sweep", subject, failed, 0, "", missions=count, seed=seed)
    for family, (allowed, unit) in _ERRORS.items():
        if errors[family]:
            median, p95, worst = np.percentile(errors[family], [50, 95, 100]).tolist()
            spread = {"missions": len(errors[family]), "median": median, "p95": p95, "worst": worst}
            yield measured("sweep", family, worst, allowed, unit, **spread)
