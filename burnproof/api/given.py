"""Hold another's plan to a mission. Our planner only says, afterwards, what it would have spent."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analytic.plan import ManoeuvrePlan
from burnproof.api.mission import MissionLike, document_of
from burnproof.api.plan import as_asked, plan_to_fly
from burnproof.formats.mission_file.document import MissionDocument
from burnproof.formats.mission_file.plain_burns import as_plain_burns
from burnproof.formats.mission_file.unasked import differences, unasked_keys
from burnproof.formats.values.epochs import seconds_between
from burnproof.formats.values.quantities import LENGTH
from burnproof.formats.values.table import Table
from burnproof.report.progress import Progress, day_counter
from burnproof.targeting.stationary import with_stationary_starts
from sim.body import EARTH
from sim.elements import mean_motion
from sim.engines import Engine, engine_named
from sim.errors import InputError, at_place
from sim.flight_plan import LONGEST_FLIGHT
from sim.mission.flyable import require_flyable, require_steps
from sim.mission.spec import MissionSpec
from sim.notes import Note
from sim.vectors import Array
from validation.checks.check import Allowance
from validation.checks.ephemeris import LONGEST_COAST
from validation.checks.flown_mission import FlownMission
from validation.checks.script_stops import stop_notes
from validation.given.flying import GivenFlight
from validation.given.matching import Matching, length_of
from validation.given.plan import GivenPlan, given_plan_of
from validation.given.start import aligned
from validation.given.verification import MatchedFlight, record_given
from validation.record import FlightRecord, GivenFile, OurCost
from validation.verification import verify_plan

_MANY_REVOLUTIONS = 100
GIVEN_AS_BURNS = (
    "another's plan is a list of burns already. To write it as a mission file, verify it alone with -o."
)


@dataclass(frozen=True, eq=False)
class PlanCheck:
    """A mission and the plan that is to be held to it, read and ready to fly. `mission` is as it will be flown."""

    document: MissionDocument
    theirs: MissionDocument
    mission: MissionSpec
    plan: GivenPlan
    allowance: Allowance
    notes: tuple[str, ...]

    @property
    def offset(self) -> float:
        """How long after the mission's epoch the plan's is."""
        return seconds_between(self.mission.epoch, self.plan.written.epoch)

    @property
    def likely_duration(self) -> float:
        lengths = (length_of(step) for step in self.mission.steps)
        before = abs(self.offset) if abs(self.offset) <= LONGEST_COAST else 0.0
        return max(before + self.plan.timed_length, sum(coast.duration or 0.0 for coast in lengths if coast))

    @property
    def is_long(self) -> bool:
        """Say whether the fast engine is worth loading. The spacecraft and its targets may keep to their orbits."""
        mission = self.mission
        states = [mission.start, *mission.targets.values()]
        rates = (
            mean_motion(state, mission.body.mu) for state in states if not mission.body.is_standing(state)
        )
        revolutions = self.likely_duration * sum(rates) / math.tau
        return mission.keeps_station or mission.spirals or revolutions > _MANY_REVOLUTIONS

    def fly(self, engine: Engine, progress: Progress | None = None) -> MatchedFlight:
        mission, name = self.mission, self.plan.source
        bare = with_stationary_starts(ManoeuvrePlan(mission, mission.flight_plan(()), (), (), ()))
        offset, turn = self.offset, _onto_axes_of(mission, self.plan.written)
        matching, tick = Matching(self.allowance), day_counter(progress, "flying days", self.likely_duration)
        with at_place(name):
            plan, of_start = aligned(
                mission, bare.flight_plan, self.plan, offset, turn, engine, self.allowance
            )
            flight = matching.fly(GivenFlight.begin(mission, plan, bare.flight_plan, engine, tick))
        findings = (*map(Note, self.notes), *bare.notes, *of_start, *matching.findings)
        flown = FlownMission(mission, flight, engine, self.allowance)
        return MatchedFlight(flown, len(plan.burns), findings, matching.misses)

    def judged(self, matched: MatchedFlight) -> FlightRecord:
        with at_place(self.document.origin.place):
            record = record_given(matched)
        return replace(
            record, given=GivenFile(self.plan.source, tuple(self.theirs.inputs), self.allowance.distance)
        )

    def with_our_cost(self, record: FlightRecord, progress: Progress | None) -> FlightRecord:
        assert record.given
        ours = _our_cost(self.document, record.engine, progress)
        return replace(record, given=replace(record.given, ours=ours))


def plan_check(document: MissionDocument, source: MissionLike, within: Any, correct: bool) -> PlanCheck:
    """Read the plan, and refuse whatever can be refused before the flight."""
    if correct:
        raise InputError(
            "this would change the plan's burns, which are to be judged. Leave it out.", ("correct",)
        )
    distance = Table({"within": within}).positive("within", LENGTH)
    allowance = Allowance() if distance is None else Allowance(distance, is_chosen=True)
    written = document_of(source)
    theirs, notes = _as_written_burns(written, document.spec)
    name = theirs.origin.path.name if theirs.origin.path else theirs.spec.name
    with at_place(theirs.origin.place):
        plan = given_plan_of(name, theirs.spec, document.spec)
    mission = _as_flown(document, plan)
    if _needs_solving(written.spec):  # In another model than the script's, the burns are not quite GMAT's.
        lacking = (*mission.model_differences, *written.spec.model_differences)
        mission = replace(mission, model_differences=tuple(dict.fromkeys(lacking)))
    notes += [f"{name}: {note}" for note in theirs.spec.notes]
    notes += [*differences(document, theirs, plan, mission.finite), *unasked_keys(document)]
    check = PlanCheck(document, theirs, mission, plan, allowance, tuple(notes))
    with at_place(document.origin.place):
        require_steps(mission)
        require_flyable(replace(document.spec, finite=False), (), min(check.likely_duration, LONGEST_FLIGHT))
    return check


def _needs_solving(plan: MissionSpec) -> bool:
    return plan.correct and any(plan.goals)


def _as_written_burns(theirs: MissionDocument, mission: MissionSpec) -> tuple[MissionDocument, list[str]]:
    """A plan with no epoch takes the mission's. One that leaves its burns to the corrector is solved as it stands."""
    if mission.is_dated and not theirs.spec.is_dated:
        theirs = theirs.with_tables(epoch=mission.epoch)
    if not _needs_solving(theirs.spec):
        return theirs, _on_stops(theirs)
    with at_place(theirs.origin.place):
        given_plan_of("", theirs.spec, mission)  # A step that needs planning is refused first.
        record = verify_plan(theirs.spec, plan_to_fly(theirs, True, None), engine_named("scipy"))
        if not record.passed:
            raise InputError(
                f"this plan leaves its burns to a corrector, and then fails by itself: "
                f"{record.failures[0].explanation} Verify it alone, and mend it first."
            )
        solved = as_plain_burns(theirs, record)
    return solved, [
        "The plan leaves its burns to a corrector. They were solved for its own claims, in its own model.",
        *map(str, stop_notes(record.mission, record.flight, record.steps)),
    ]


def _on_stops(theirs: MissionDocument) -> list[str]:
    """Where GMAT may stop is a matter of the script's own flight, so that is flown for it."""
    if not theirs.spec.script_stops:
        return []
    try:
        record = verify_plan(theirs.spec, plan_to_fly(theirs, False, None), engine_named("scipy"))
    except InputError:  # Its burns may still be flown from the mission's start.
        return []
    return [str(note) for note in stop_notes(record.mission, record.flight, record.steps)]


def _as_flown(document: MissionDocument, plan: GivenPlan) -> MissionSpec:
    """The plan's thrust arcs are flown as such, unless the user says otherwise. Its mass serves if none is given."""
    mission, craft = document.spec, document.spec.spacecraft
    has_arcs = any(burn.duration or burn.thrust for burn in plan.burns)
    finite = mission.spirals or (mission.finite if "finite" in document.tables else has_arcs)
    craft = replace(craft, mass=craft.mass or plan.written.spacecraft.mass)
    return replace(mission, finite=finite, correct=False, spacecraft=craft)


def _onto_axes_of(mission: MissionSpec, theirs: MissionSpec) -> Array:
    """Each works on the true equator of its own epoch."""
    if theirs.epoch == mission.epoch or not mission.body.is_like(EARTH):
        return np.eye(3)
    from burnproof.formats.orbit_data.reference_frames import rotation  # noqa: PLC0415 (start-up time)
    from burnproof.formats.orbit_data.time_systems import later  # noqa: PLC0415 (start-up time)

    return np.reshape(rotation("TOD", later(theirs.epoch, 0.0), mission.epoch), (3, 3))


def _our_cost(document: MissionDocument, engine: Engine, progress: Progress | None) -> OurCost:
    """Ours counts only if it passes too, under the same forces."""
    spec = document.spec
    correct = spec.correct or not (spec.is_ideal or spec.has_own_burns_only)
    try:
        record = verify_plan(
            as_asked(document, correct), plan_to_fly(document, correct, progress, engine), engine
        )
    except InputError as error:
        return OurCost(problem=f"it is refused: {error.problem}")
    except Exception as error:  # No fault of our planner may cost the user a verdict in which it has no part.
        return OurCost(problem=f"our planner broke down, with {type(error).__name__}. Please report that.")
    if not record.passed:
        return OurCost(problem=f"ours fails on {record.failures[0].name}.")
    flight = record.flight
    return OurCost(flight.total_dv, flight.duration, flight.total_propellant, spec.finite or spec.spirals)
