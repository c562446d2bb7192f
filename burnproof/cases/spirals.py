"""The seeded sweep of spirals."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from burnproof.api.mission import Mission
from burnproof.api.verify import verify
from sim.errors import InputError
from validation.suites.case import Case, measured
from validation.suites.spiral_missions import spiral_mission
from validation.suites.sweep import MOST_MISSIONS


def spiral_sweep(seed: int, count: int, tick: Callable[[], None]) -> Iterator[Case]:
    failed = []
    for number in range(seed * MOST_MISSIONS, seed * MOST_MISSIONS + count):
        mission = Mission(**spiral_mission(number))
        try:
            failed += [f"{mission.name}: {check.explanation}" for check in verify(mission).failures[:1]]
        except InputError as error:
            failed.append(f"{mission.name}: {error}")
        tick()
    subject = f"failures among {count} spirals"
    case = measured("spirals", subject, len(failed), 0, "", missions=count, seed=seed)
    yield replace(case, reason=" ".join(failed))
