"""Monte Carlo: does the plan survive real burn errors?"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from analytic.clock import by_the_clock
from analytic.plan import Plan
from burnproof.files import StrPath, write_file
from burnproof.mission import Mission, MissionLike, load
from burnproof.planning import in_sky, plan_inside
from burnproof.progress import Progress, ticker
from burnproof.reading.table import Table, choose
from burnproof.spreadsheet import csv_header
from burnproof.verdict_json import jsonable
from burnproof.verifying import corrected
from sim.elements import elements_of
from sim.engines import ENGINES, SLOWER, engine_named, has_fast_engine
from sim.errors import InputError, at_place
from sim.vectors import Array
from validation.dispersion import runs as rows
from validation.dispersion.campaign import broken_limits, job_for
from validation.dispersion.runs import CHUNK, Job
from validation.dispersion.statistics import Share, Spread, share_of, spread_of
from validation.dispersion.workers import cores, on_cluster, on_threads
from validation.verdict import Verdict, verify_plan

MOST_RUNS = 10_000_000


@dataclass(frozen=True)
class Meeting:
    target: str
    step: int
    t_s: float
    miss_km: Spread
    relative_speed_km_s: Spread


@dataclass(frozen=True)
class Dispersion:
    """The statistics, and in `columns` an array for each quantity with one value to a run.

    `final` is how far the last orbit is from the nominal one. `limits` has the share of runs that break each
    limit. A run that hits the Earth has infinite Δv, errors and later misses, and counts in every percentile.
    """

    name: str
    runs: int
    seed: int
    guided: bool
    engine: str
    nominal_dv_km_s: float
    total_dv_km_s: Spread
    rendezvous: tuple[Meeting, ...]
    final: dict[str, Spread]
    limits: dict[str, Share]
    notes: tuple[str, ...]
    columns: dict[str, Array] = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """As `disperse --json` prints it, less the list of files. What is infinite is null."""
        document: dict[str, Any] = jsonable({"format": 1, **asdict(replace(self, columns={}))})
        del document["columns"]
        return document

    def save_csv(self, path: StrPath) -> Path:
        """One row to a run. A cell is empty where a run had hit the Earth."""
        return write_file(path, self._csv())

    def _csv(self) -> Iterator[str]:
        yield csv_header(["run", *self.columns])
        pattern = ",".join(["%d", *["%.10g"] * len(self.columns)]) + "\n"
        for first in range(0, self.runs, CHUNK):
            block = np.array([values[first : first + CHUNK] for values in self.columns.values()]).T.tolist()
            yield "".join(
                pattern % (number, *row) for number, row in enumerate(block, start=first + 1)
            ).replace("inf", "")


def disperse(
    mission: MissionLike,
    *,
    runs: int = 10_000,
    seed: int = 0,
    guided: bool = False,
    engine: str | None = None,
    forces: str | Iterable[str] | None = None,
    correct: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Dispersion:
    """Draw the errors of the mission's `[dispersions]`, and fly every run, with the burns at their planned times.

    `guided` re-aims the remaining burns from the state reached. The same seed gives the same result for any number
    of `workers`, or on the Dask `scheduler`. The engine is the fast one if that is installed.
    """
    numbers = Table({"runs": runs, "seed": seed, "workers": workers})
    runs = numbers.whole_number("runs", 1, MOST_RUNS) or 1
    seed = numbers.whole_number("seed", 0, 2**53) or 0
    workers = numbers.whole_number("workers", 1, 1024) or cores()
    with at_place("engine"):
        name = choose(engine, ENGINES, "engine") if engine else "taylor" if has_fast_engine() else "scipy"
    given = load(mission)
    loaded = in_sky(given, forces, False if given._spec.finite else None)
    plan = plan_inside(loaded)
    with at_place(loaded._place):
        nominal = _nominal(loaded, plan, name, correct, progress)
        job = job_for(nominal, name, guided, seed, runs)
    result = np.empty((rows.MEETINGS + 2 * len(job.meetings), runs))
    tick = ticker(progress, "flying chunks of runs", job.chunks)
    for number, chunk in enumerate(on_cluster(job, scheduler) if scheduler else on_threads(job, workers)):
        result[:, number * CHUNK : (number + 1) * CHUNK] = chunk
        tick()
    notes = [*plan.notes, *([] if has_fast_engine() else [SLOWER])]
    if given._spec.finite:
        notes.append("The mission asks for finite burns, but the runs are flown with impulses.")
    if not nominal.passed:
        notes.append(f"The plan fails even with no errors: {nominal.failures[0].explanation}")
    return _summarise(nominal, job, result, guided, notes)


def _nominal(mission: Mission, plan: Plan, engine: str, correct: bool, progress: Progress | None) -> Verdict:
    if mission._spec.dispersions is None:
        raise InputError(
            "there are no errors to draw. Add a table [dispersions], with 1-sigma errors such as burn_magnitude = "
            '"0.1 %" and burn_pointing = "0.1 deg".'
        )
    mended = corrected(plan, progress) if correct else plan
    # A plan that was corrected for other forces goes by the clock already.
    timed = mended if correct and not plan.flight_plan.is_ideal else by_the_clock(mended)
    verdict = verify_plan(timed, engine_named(engine))
    if verdict.flight.stopped:
        raise InputError(f"even with no errors, {verdict.flight.stopped}. Mend the plan first.")
    return verdict


def _summarise(nominal: Verdict, job: Job, result: Array, guided: bool, notes: list[str]) -> Dispersion:
    mission, flight = nominal.plan.mission, nominal.flight
    result[rows.INCLINATION] *= math.degrees(1)
    names = [
        "hit_earth",
        "total_dv_km_s",
        "lowest_altitude_km",
        "semi_major_axis_km",
        "eccentricity",
        "inclination_deg",
    ]
    for met in nominal.rendezvous:
        names += [f"{what} (step {met.step}: {met.target})" for what in ("miss_km", "relative_speed_km_s")]
    planned = elements_of(flight.final, mission.body.mu)
    final = {
        "semi_major_axis_error_km": spread_of(np.abs(result[rows.AXIS] - planned.semi_major_axis)),
        "eccentricity_error": spread_of(np.abs(result[rows.ECCENTRICITY] - planned.eccentricity)),
        "inclination_error_deg": spread_of(
            np.abs(result[rows.INCLINATION] - math.degrees(planned.inclination))
        ),
    }
    pairs = result[rows.MEETINGS :].reshape(-1, 2, job.runs)
    meetings = [
        Meeting(met.target, met.step, met.time, *map(spread_of, pair))
        for met, pair in zip(nominal.rendezvous, pairs, strict=True)
    ]
    limits = {
        name: share_of(int(broken.sum()), job.runs) for name, broken in broken_limits(nominal, result).items()
    }
    return Dispersion(
        name=mission.name,
        runs=job.runs,
        seed=job.seed,
        guided=guided,
        engine=nominal.engine.description,
        nominal_dv_km_s=flight.total_dv,
        total_dv_km_s=spread_of(result[rows.DV]),
        rendezvous=tuple(meetings),
        final=final,
        limits=limits,
        notes=tuple(notes),
        columns=dict(zip(names, result, strict=True)),
    )
