"""The main job: plan, fly, judge."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any, overload

from burnproof.api.cross_check import peer_studies
from burnproof.api.given import GIVEN_AS_BURNS, plan_check
from burnproof.api.mission import Mission, MissionLike, document_of, mission_of, with_force_model
from burnproof.api.plan import Plan, as_asked, budget_of_plan, plan_to_fly
from burnproof.api.studies import chosen_engine, effect_studies, ephemeris_studies, is_long, unused_studies
from burnproof.formats.files import StrPath, require_writable, write_file
from burnproof.formats.mission_file.document import MissionDocument
from burnproof.formats.mission_file.plain_burns import as_plain_burns
from burnproof.formats.values.table import Table
from burnproof.keys import Duration, Moment
from burnproof.report.data.asked_times import is_many, mission_times
from burnproof.report.data.columns import Rows
from burnproof.report.data.flown_rows import CheckRows, ExecutedBurn, SnapshotRows, executed_burns
from burnproof.report.data.trajectory import Trajectory, trajectory_of
from burnproof.report.documents import verdict_document
from burnproof.report.notebook import Player, verdict_html
from burnproof.report.page import report_page
from burnproof.report.progress import Progress, day_counter
from burnproof.report.terminal.console import as_text
from burnproof.report.terminal.verdict import verdict_report
from burnproof.report.topics.snapshot import Snapshot, snapshots
from sim.engines import Engine, has_fast_engine
from sim.errors import InputError, at_place
from validation.checks.check import Check
from validation.record import FlightRecord
from validation.verification import verify_plan


class Verdict:
    """Whether the plan is right, and all that was measured. It is true only if every check passed."""

    def __init__(self, mission: Mission, record: FlightRecord) -> None:
        self.mission = mission
        self._record = record

    @property
    def passed(self) -> bool:
        return self._record.passed

    @property
    def checks(self) -> Rows[Check]:
        return CheckRows(self._record.checks)

    @property
    def failures(self) -> Rows[Check]:
        return CheckRows(self._record.failures)

    @cached_property
    def burns(self) -> Rows[ExecutedBurn]:
        """Every firing that was flown, each of a spiral's and of station-keeping's included."""
        return executed_burns(self._record)

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(map(str, self._record.notes))

    @property
    def plan(self) -> Plan:
        return budget_of_plan(self._record.plan)

    @property
    def total_dv_km_s(self) -> float:
        return self._record.flight.total_dv

    @property
    def duration_s(self) -> float:
        return self._record.flight.duration

    @property
    def propellant_kg(self) -> float | None:
        """The propellant burnt, with no margins. It is None unless the spacecraft has a mass and an Isp."""
        return self._record.flight.total_propellant

    @overload
    def at(self, time: str | date | timedelta) -> Snapshot: ...  # type: ignore[overload-overlap]
    @overload
    def at(self, time: Sequence[Moment | Duration]) -> Rows[Snapshot]: ...
    @overload
    def at(self, time: Any) -> Any: ...
    def at(self, time: Any) -> Any:
        """Give the flight at a time since the epoch ("10 h"), at a UTC time, or at its "end".

        A list or an array of times gives a Snapshot for each, in the same order.
        """
        found = snapshots(self._record, mission_times(self._record, time))
        return SnapshotRows(found) if is_many(time) else next(found)

    def trajectory(self, times: Any = None, target: str | None = None) -> Trajectory:
        """Give the arrays `t_s`, `r_km` and `v_km_s` of the spacecraft or a `target`, at any `times` that `at` takes.

        By default the times run from start to end, include every burn's, and crowd at the spacecraft's perigee.
        """
        with at_place("times"):
            seconds = None if times is None else mission_times(self._record, times)
        return trajectory_of(self._record.flight, seconds, target)

    def player(self, height: int = 820) -> Player:
        """Make the page with the player, to show in a notebook. `height` is in pixels."""
        pixels = Table({"height": height}).whole_number("height", 200, 10_000) or 820
        return Player(self.mission.name, pixels, report_page(self._record))

    def as_burns(self) -> Mission:
        """Write a passing flight as a mission of plain waits and burns that claims the same goals."""
        if self._record.given:
            raise InputError(GIVEN_AS_BURNS)
        return mission_of(as_plain_burns(document_of(self.mission), self._record))

    @property
    def _inputs(self) -> list[Path | None]:
        given = self._record.given
        return [*document_of(self.mission).inputs, *(given.inputs if given else ())]

    def save_html(self, path: StrPath) -> Path:
        """Write a self-contained page with the verdict, the budget, the checks and a player."""
        require_writable(path, keep=self._inputs)
        return write_file(path, report_page(self._record))

    def save_gif(self, path: StrPath) -> Path:
        from burnproof.report.drawing.animation import gif  # noqa: PLC0415 (start-up time)

        require_writable(path, keep=self._inputs)
        return write_file(path, gif(self._record))

    def to_dict(self) -> dict[str, Any]:
        """Give the document that `verify --json` prints."""
        return verdict_document(self._record)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return as_text(verdict_report(self._record))

    def _repr_html_(self) -> str:
        return verdict_html(self._record)

    def __repr__(self) -> str:
        return f"<Verdict {self.mission.name!r}: {'pass' if self.passed else 'fail'}>"


def verify(
    mission: MissionLike,
    *,
    engine: str | None = None,
    forces: str | Iterable[str] | None = None,
    finite: bool | None = None,
    correct: bool = False,
    cross_check: bool = False,
    peer: str | None = None,
    peer_python: StrPath | None = None,
    against: StrPath | None = None,
    within: Any = None,
    progress: Progress | None = None,
    plan: MissionLike | None = None,
    object: str | int | None = None,
) -> Verdict:
    """Plan a Mission, a mission file or a bundled example, fly it numerically, and compare the two.

    The `engine` is "scipy" or "taylor". By default it is scipy, but not for a spiral, a kept slot or a long flight.
    `forces` (such as "j2,sun,moon") and `finite` replace the mission's own. `correct` first corrects the plan for
    them, as the mission's own key does.
    With `cross_check`, a peer flies the same burns: boinor, or under forces Orekit or GMAT. `peer` names one,
    and `peer_python` is another Python to run it in, where the two-body peer is poliastro by default.
    `against` is an ephemeris file, which the flight must match `within` a distance: 1 km by default. If the file has
    several objects, `object` chooses one.

    `plan` is another's burns, to fly in place of ours: an OPM, a GMAT script or a mission of plain burns. They must
    meet this mission's goals `within` that distance too.
    """
    loaded = with_force_model(mission, forces, finite)
    document = document_of(loaded)
    if within is not None and plan is None and against is None:
        problem = (
            "this is how far off another's plan, or an ephemeris, may be. Give one with plan or against."
        )
        raise InputError(problem, ("within",))
    given = None if plan is None else plan_check(document, plan, within, correct)
    if given:
        document, within = replace(document, spec=given.mission), within if against else None
        engine = engine or ("taylor" if given.is_long and has_fast_engine() else "scipy")
    correct = correct or document.spec.correct
    by_peer = peer_studies(document.spec, cross_check, peer_python, peer)
    integrator, notes = chosen_engine(document, engine, correct, finest=bool(by_peer or given))
    studies = [
        *unused_studies(document),
        *by_peer,
        *ephemeris_studies(document, against, within, object),
        *([] if given else effect_studies(document, correct)),  # These cover what was compared.
        *notes,
    ]
    if given:
        matched = given.fly(integrator, progress if given.is_long else None)
        record = given.with_our_cost(given.judged(matched), progress)
    else:
        record = _our_plan_judged(document, correct, integrator, progress)
    for study in studies:
        record = study(record)
    return Verdict(loaded, record)


def _our_plan_judged(
    document: MissionDocument, correct: bool, engine: Engine, progress: Progress | None
) -> FlightRecord:
    plan = plan_to_fly(document, correct, progress, engine)
    if not is_long(document):
        progress = None
    flying = day_counter(progress, "flying days", plan.duration)
    checking = day_counter(progress, "checking days on station", plan.time_on_station)
    with at_place(document.origin.place):
        return verify_plan(as_asked(document, correct), plan, engine, flying, checking)


Flown = Verdict | MissionLike


def verdict_of(flown: Flown) -> Verdict:
    return flown if isinstance(flown, Verdict) else verify(flown)


def record_of(flown: Flown) -> FlightRecord:
    return verdict_of(flown)._record
