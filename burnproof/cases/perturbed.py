"""Everyday missions, corrected under perturbations and finite burns. Each pass goes before a second judge."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from burnproof.api.mission import Mission
from burnproof.api.verify import record_of, verify
from sim.errors import InputError
from validation.suites.audit import Audit
from validation.suites.case import Case, measured
from validation.suites.everyday_missions import everyday_mission, with_units
from validation.suites.sweep import MOST_MISSIONS

LEAST_CONVERGED = 0.99


def audited(seed: int) -> tuple[str, str | None, list[str]]:
    """The mission's name, why it failed if it did, and what the second judge finds wrong with a pass."""
    tables = everyday_mission(seed)
    try:
        verdict = verify(Mission(**with_units(tables)), correct=True, engine="taylor")
    except InputError as error:
        return tables["name"], str(error), []
    if not verdict:
        return tables["name"], record_of(verdict).plan.unconverged or verdict.failures[0].explanation, []
    return tables["name"], None, list(Audit(tables, verdict.to_dict()).faults())


def perturbed_sweep(seed: int, count: int, tick: Callable[[], None]) -> Iterator[Case]:
    failed, wrong = list[str](), 0
    for number in range(seed * MOST_MISSIONS, seed * MOST_MISSIONS + count):
        name, failure, faults = audited(number)
        if faults:
            wrong += 1
            yield Case("perturbed", name, "fails", reason=f"It passed, but {'; '.join(faults)}.")
        if failure:
            failed.append(f"{name}: {failure}")
        tick()
    yield measured(
        "perturbed", f"wrong passes among {count} corrected missions", wrong, 0, "", missions=count, seed=seed
    )
    allowed = math.floor(count * (1 - LEAST_CONVERGED) + 1e-9)
    yield replace(
        measured("perturbed", "missions that could not be corrected", len(failed), allowed, ""),
        reason=" ".join(failed),
    )
