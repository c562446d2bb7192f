"""Monte Carlo: does the plan survive real burn errors?"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from analytic.commanding import as_commanded
from burnproof.api.given import PlanCheck, plan_check
from burnproof.api.mission import MissionLike, document_of
from burnproof.api.plan import as_asked, closed_form_plan, plan_to_fly
from burnproof.formats.exports.spreadsheet import csv_header
from burnproof.formats.files import StrPath, write_file
from burnproof.formats.mission_file.document import MissionDocument
from burnproof.formats.mission_file.unused import assumed_builds
from burnproof.formats.values.table import Table, choose
from burnproof.report.data.columns import data_frame
from burnproof.report.documents import jsonable
from burnproof.report.markup import card
from burnproof.report.progress import Progress, ticker
from burnproof.report.terminal.dispersion import dispersion_report
from sim.engines import ENGINES, SLOWER, Engine, engine_named, has_fast_engine
from sim.errors import InputError, at_place
from sim.notes import NoteKind
from validation.dispersion.campaign import job_for
from validation.dispersion.caveats import caveats, warnings
from validation.dispersion.outcome import RunStatistics, summarise
from validation.dispersion.runs import CHUNK
from validation.dispersion.workers import on_cluster, on_cores
from validation.processes import cores
from validation.record import FlightRecord
from validation.verification import verify_plan
from validation.wording import counted

if TYPE_CHECKING:
    import pandas as pd

MOST_RUNS = 10_000_000


@dataclass(frozen=True)
class Dispersion(RunStatistics):
    """The statistics of the runs, as JSON and as CSV too."""

    _failure: str | None = field(default=None, repr=False)  # of the flight with no errors

    def to_dict(self) -> dict[str, Any]:
        """Give what `disperse --json` prints, less the list of files. What is infinite is null."""
        document: dict[str, Any] = jsonable({"format": 1, **asdict(replace(self, columns={}))})
        del document["columns"], document["_failure"]
        return document

    def save_csv(self, path: StrPath) -> Path:
        """Write one row to a run. A cell is empty where a run had hit the surface."""
        return write_file(path, self._csv())

    def to_pandas(self) -> "pd.DataFrame":
        """Give the CSV's table. A run that had hit the surface has infinite figures, which count in a percentile."""
        return data_frame({"run": np.arange(1, self.runs + 1), **self.columns})

    def _repr_html_(self) -> str:
        broken = self.limits["any"].count
        alarms = [self._failure] if self._failure else []
        if broken:
            alarms.append(f"{broken:,} of {counted(self.runs, 'run')} broke a limit.")
        return card("Dispersion", "fail" if alarms else "neutral", self.name, dispersion_report(self), alarms)

    def _csv(self) -> Iterator[str]:
        yield csv_header(["run", *self.columns])
        pattern = ",".join(["%d", *["%.10g"] * len(self.columns)]) + "\n"
        for first in range(0, self.runs, CHUNK):
            block = np.array([values[first : first + CHUNK] for values in self.columns.values()]).T.tolist()
            rows = (pattern % (number, *row) for number, row in enumerate(block, start=first + 1))
            yield "".join(rows).replace("inf", "")


def disperse(
    mission: MissionLike,
    *,
    runs: int = 10_000,
    seed: int = 0,
    guided: bool = False,
    engine: str | None = None,
    forces: str | Iterable[str] | None = None,
    finite: bool | None = None,
    correct: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    plan: MissionLike | None = None,
    within: Any = None,
) -> Dispersion:
    """Draw the errors of the mission's `[dispersions]`, and fly every run, with impulses or with thrust arcs.

    `guided` re-targets the remaining burns from the state reached. The same seed gives the same result for any number
    of `workers`, or on the Dask `scheduler`. The engine is the fast one if that is installed. `plan` and `within`
    give another's burns to fly in place of ours, as in `verify`.
    """
    numbers = Table({"runs": runs, "seed": seed, "workers": workers})
    runs = numbers.whole_number("runs", 1, MOST_RUNS) or 1
    seed = numbers.whole_number("seed", 0, 2**53) or 0
    workers = numbers.whole_number("workers", 1, 1024) or cores()
    with at_place("engine"):
        name = choose(engine, ENGINES, "engine") if engine else "taylor" if has_fast_engine() else "scipy"
    document = document_of(mission).with_force_model(forces, finite)
    if plan is None:
        nominal, left_out = _our_nominal(document, within, correct, engine_named(name), progress)
    else:
        nominal, left_out = _given_nominal(plan_check(document, plan, within, correct), engine_named(name))
    with at_place(document.origin.place):
        if nominal.flight.stopped:
            raise InputError(f"even with no errors, {nominal.flight.stopped}. Correct the plan first.")
        job = job_for(nominal, name, guided, seed, runs)
    result = np.empty((job.width, runs))
    tick = ticker(progress, "flying chunks of runs", job.chunks)
    for number, chunk in enumerate(on_cluster(job, scheduler) if scheduler else on_cores(job, workers)):
        result[:, number * CHUNK : (number + 1) * CHUNK] = chunk
        tick()
    notes = [
        *left_out,
        *(str(note) for note in nominal.notes if not (left_out and note.kind is NoteKind.NO_GOAL)),
        *assumed_builds(document),
        *caveats(nominal, job, guided),
        *warnings(nominal, result, guided),
        *([] if has_fast_engine() else [SLOWER]),
    ]
    failure = None
    if not nominal.passed:
        notes.append(failure := f"The plan fails even with no errors: {nominal.failures[0].explanation}")
    return Dispersion(**vars(summarise(nominal, job, result, guided, notes)), _failure=failure)


def _our_nominal(
    document: MissionDocument, within: Any, correct: bool, engine: Engine, progress: Progress | None
) -> tuple[FlightRecord, list[str]]:
    if within is not None:
        raise InputError(
            "this is how nearly another's plan must meet the goals. Give one with plan.", ("within",)
        )
    count, left_out = _steps_to_disperse(document, lambda: closed_form_plan(document).re_entry_steps)
    if left_out:
        document = document.with_tables(steps=document.tables["steps"][:count])
    plan = plan_to_fly(document, correct, progress)
    with at_place(document.origin.place):
        commanded = as_commanded(plan) if plan.flight_plan.is_ideal else plan
        return verify_plan(as_asked(document, correct), commanded, engine), left_out


def _given_nominal(given: PlanCheck, engine: Engine) -> tuple[FlightRecord, list[str]]:
    whole = cache(lambda: given.fly(engine))
    count, left_out = _steps_to_disperse(given.document, lambda: whole().flown.re_entry_steps)
    nominal = given.judged(whole().until(count) if left_out else whole())
    return nominal.noting(f"The burns are those of {given.plan.source}."), left_out


def _steps_to_disperse(
    document: MissionDocument, re_entry_steps: Callable[[], set[int]]
) -> tuple[int, list[str]]:
    """Count the steps before any that is planned from tracking, and up to a re-entry. The note names the rest."""
    steps = document.spec.steps
    count = next((index for index, step in enumerate(steps) if step.tracked_by), len(steps))
    why = f"{steps[count].tracked_by} afresh from tracking, which the runs do not" if steps[count:] else ""
    if not count and steps:
        with at_place(document.origin.place), at_place(document.spec.place_of(1)):
            raise InputError(f"{why}. Disperse the steps that lead to it, or a wait.")
    if (falls := min(re_entry_steps(), default=count)) < count:
        count, why = falls, "the spacecraft is then on its way down"
    if document.spec.dispersions is None:
        with at_place(document.origin.place):
            raise InputError(
                "there are no errors to draw. Add a table [dispersions], with 1-sigma errors such as "
                'burn_magnitude = "0.1 %" and burn_pointing = "0.1 deg".'
            )
    if count == len(steps):
        return count, []
    return count, [f"The runs end with step {count}, as {why}. The limits are held against that part alone."]
