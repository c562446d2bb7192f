"""Seeded missions, corrected under perturbations and finite burns. Each pass goes before a second judge."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from burnproof.api.mission import Mission
from burnproof.api.verify import record_of, verify
from sim.errors import InputError
from validation.suites.audit import Audit
from validation.suites.case import Case, measured
from validation.suites.everyday_missions import Tables, everyday_mission, real_injection, with_units
from validation.suites.sweep import MOST_MISSIONS


@dataclass(frozen=True)
class AuditedSweep:
    """`least_converged` is the share of its missions that the corrector must solve. The full run takes only `few`."""

    name: str
    source: str
    mission: Callable[[int], Tables]
    least_converged: float
    few: int

    def run(self, seed: int, count: int, tick: Callable[[], None]) -> Iterator[Case]:
        failed, wrong = list[str](), 0
        for number in range(seed * MOST_MISSIONS, seed * MOST_MISSIONS + count):
            tables = self.mission(number)
            failure, faults = audited(tables)
            if faults:
                wrong += 1
                yield Case(self.name, tables["name"], "fails", reason=f"It passed, but {'; '.join(faults)}.")
            if failure:
                failed.append(f"{tables['name']}: {failure}")
            tick()
        subject = f"wrong passes among {count} corrected missions"
        yield measured(self.name, subject, wrong, 0, "", missions=count, seed=seed)
        allowed = math.floor(count * (1 - self.least_converged) + 1e-9)
        unsolved = measured(self.name, "missions that could not be corrected", len(failed), allowed, "")
        yield replace(unsolved, reason=" ".join(failed))


AUDITED_SWEEPS = [
    AuditedSweep(
        "perturbed", "everyday missions, corrected, before a second judge", everyday_mission, 0.99, 10
    ),
    AuditedSweep(
        "injections", "apogee engines flown to a slot, before a second judge", real_injection, 1.0, 1
    ),
]


def audited(tables: Tables) -> tuple[str | None, list[str]]:
    """Say why the mission failed if it did, and what the second judge finds wrong with a pass."""
    try:
        verdict = verify(Mission(**with_units(tables)), correct=True, engine="taylor")
    except InputError as error:
        return str(error), []
    if not verdict:
        return record_of(verdict).plan.unconverged or verdict.failures[0].explanation, []
    return None, list(Audit(tables, verdict.to_dict()).faults())
