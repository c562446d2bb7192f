"""The main job: plan, fly, judge."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from analytic import plan as inner_plan
from analytic.clock import by_the_clock
from burnproof.files import StrPath, require_writable, write_file
from burnproof.mission import Mission, MissionLike, load
from burnproof.planning import Plan, in_sky, plan_inside, summarise
from burnproof.progress import Progress, ticker
from burnproof.reading.quantities import LENGTH
from burnproof.reading.table import Table, choose
from burnproof.snapshot import Snapshot, mission_time, snapshot
from burnproof.track import Track
from burnproof.verdict_json import verdict_document
from sim.engines import ENGINES, SLOWER, engine_named, has_fast_engine
from sim.errors import InputError, at_place
from sim.replay import fly
from sim.vectors import Array
from validation import verdict as inner
from validation.checks.check import Check
from validation.ephemeris import compare


class Verdict:
    """Whether the plan is right, and all that was measured. It is true only if every check passed."""

    def __init__(self, mission: Mission, judged: inner.Verdict) -> None:
        self.mission = mission
        self._judged = judged

    @property
    def passed(self) -> bool:
        return self._judged.passed

    @property
    def checks(self) -> tuple[Check, ...]:
        return self._judged.checks

    @property
    def failures(self) -> tuple[Check, ...]:
        return self._judged.failures

    @property
    def notes(self) -> tuple[str, ...]:
        return self._judged.notes

    @property
    def plan(self) -> Plan:
        return summarise(self._judged.plan)

    @property
    def total_dv_km_s(self) -> float:
        return self._judged.flight.total_dv

    @property
    def duration_s(self) -> float:
        return self._judged.flight.duration

    @cached_property
    def _track(self) -> Track:
        return Track(self._judged)

    def at(self, time: Any) -> Snapshot:
        """The flight at a time since the epoch ("10 h"), at a UTC time, or at its "end"."""
        return snapshot(self._judged, mission_time(self._judged, time))

    def as_burns(self) -> Mission:
        """A passing flight, as a mission of plain waits and burns that claims the same goals."""
        from burnproof.plain_burns import as_plain_burns

        return as_plain_burns(self.mission, self._judged)

    def save_html(self, path: StrPath) -> Path:
        """Write a self-contained page with the verdict, the budget, the checks and a player."""
        from burnproof.page import report_page

        require_writable(path, keep=self.mission._inputs)
        return write_file(path, report_page(self._judged))

    def save_gif(self, path: StrPath) -> Path:
        from burnproof.plot.animation import gif

        require_writable(path, keep=self.mission._inputs)
        return write_file(path, gif(self))

    def to_dict(self) -> dict[str, Any]:
        """The document that `verify --json` prints."""
        return verdict_document(self._judged)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        from burnproof.terminal.console import as_text
        from burnproof.terminal.verdict import verdict_report

        return as_text(verdict_report(self._judged))

    def __repr__(self) -> str:
        return f"<Verdict {self.mission.name!r}: {'pass' if self.passed else 'fail'}>"


def verify(
    mission: MissionLike,
    *,
    engine: str = "scipy",
    forces: str | Iterable[str] | None = None,
    finite: bool | None = None,
    correct: bool = False,
    cross_check: bool = False,
    peer_python: StrPath | None = None,
    against: StrPath | None = None,
    within: Any = None,
    progress: Progress | None = None,
) -> Verdict:
    """Plan a Mission, a mission file or a bundled example, fly it numerically, and compare the two.

    `forces` (such as "j2,sun,moon") and `finite` replace the mission's own. `correct` first mends the plan for
    them. With `cross_check`, boinor flies the same burns; with `peer_python`, the poliastro in that Python does.
    `against` is another tool's OEM, which the flight must match `within` a distance: 1 km by default.
    """
    loaded = in_sky(load(mission), forces, finite)
    with at_place("engine"):
        engine = choose(engine, ENGINES, "engine")
    integrator = engine_named(engine)
    made = plan_inside(loaded)
    allowed = Table({"within": within}).positive("within", LENGTH)
    if against is None and allowed is not None:
        raise InputError(
            "this is the distance allowed from another ephemeris. Give one with against.", ("within",)
        )
    ephemeris = None if against is None else _ephemeris(Path(against), loaded)
    ideal = made.flight_plan.is_ideal
    with_peer = cross_check or peer_python is not None
    if with_peer and not ideal:
        raise InputError(
            "the cross-check flies two-body impulses only. Leave out the forces and finite burns; "
            "`burnproof validate forces` holds each force against the peer."
        )
    if with_peer:  # then any difference is the peer's, or a real one
        integrator = integrator.finer() or integrator
    with at_place(loaded._place):
        if correct:
            judged = inner.verify_corrected(made, corrected(made, progress), integrator)
        else:
            judged = (
                inner.verify_plan(made, integrator) if ideal else inner.verify_in_real_sky(made, integrator)
            )
    if with_peer:
        judged = inner.with_cross_check(judged, None if peer_python is None else os.fspath(peer_python))
    if against is not None and ephemeris is not None:
        # An OPM has no end of its own: it goes on coasting after its last manoeuvre.
        found = compare(
            judged.flight, integrator, Path(against).name, *ephemeris, allowed or 1.0, loaded._origin.is_opm
        )
        judged = inner.with_comparison(judged, found)
    if (engine == "taylor" or correct) and not has_fast_engine():
        judged = replace(judged, notes=(*judged.notes, SLOWER))
    return Verdict(loaded, judged)


def verdict_of(flown: Verdict | MissionLike) -> Verdict:
    return flown if isinstance(flown, Verdict) else verify(flown)


def _ephemeris(path: Path, mission: Mission) -> tuple[Array, Array]:
    from burnproof.exchange.oem import read_oem

    return read_oem(path, mission.epoch)


def corrected(plan: inner_plan.Plan, progress: Progress | None) -> inner_plan.Plan:
    """The search makes hundreds of flights, so it takes the fast engine if there is one."""
    from validation.corrector import correct

    engine = engine_named("taylor")
    as_it_is = plan if plan.flight_plan.is_ideal else by_the_clock(plan)
    if inner.judge(as_it_is, fly(as_it_is.flight_plan, engine), engine).passed:
        return replace(as_it_is, notes=(*plan.notes, "The plan needed no correction."))
    return correct(plan, engine, ticker(progress, "correcting", len(plan.steps)))
