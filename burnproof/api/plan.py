"""Plan a mission without flying it."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields, replace
from typing import Any
from weakref import WeakKeyDictionary

from analytic.commanding import as_commanded
from analytic.optimiser.hints import cheaper_phasing
from analytic.plan import ManoeuvrePlan, PlannedBurn
from analytic.planner import draft_mission, plan_mission, without_refusals
from burnproof.api.mission import MissionLike, document_of
from burnproof.formats.mission_file.document import MissionDocument
from burnproof.report.data.columns import Rows
from burnproof.report.notebook import plan_html
from burnproof.report.progress import Progress, day_counter, ticker
from burnproof.targeting.pilot import Ticks
from burnproof.targeting.stationary import with_stationary_starts
from burnproof.targeting.targeter import target
from sim.engines import Engine, engine_named
from sim.errors import at_place
from sim.following import require_span
from sim.mission.flyable import require_flyable, require_steps
from sim.mission.goals import Claim, Meet, StayBeside
from sim.mission.spec import MissionSpec
from sim.notes import Note, NoteKind
from sim.replay import fly
from validation.verification import check_flight

_PLANS = WeakKeyDictionary[MissionDocument, ManoeuvrePlan]()


class PlannedRows(Rows[PlannedBurn]):
    _noun = "burn"
    _names = tuple(one.name for one in fields(PlannedBurn))


@dataclass(frozen=True)
class Plan:
    """The burns that closed-form mechanics give, and what they would lose as thrust arcs of the stated engine."""

    burns: Rows[PlannedBurn]
    total_dv_km_s: float
    duration_s: float
    propellant_kg: float | None
    estimated_loss_km_s: float | None = None

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"burns": tuple(map(asdict, self.burns))}

    def _repr_html_(self) -> str:
        return plan_html(self.burns, self.total_dv_km_s, self.duration_s)


def plan(mission: MissionLike) -> Plan:
    """Price a Mission, a mission file or a bundled example. Nothing is flown."""
    document = document_of(mission)
    with at_place(document.origin.place):
        return budget_of_plan(without_refusals(closed_form_plan(document)))


def closed_form_plan(document: MissionDocument) -> ManoeuvrePlan:
    """A mission never changes, so it is planned once. A step whose start is a guess may be left for the flight."""
    if document not in _PLANS:
        with at_place(document.origin.place):
            require_steps(document.spec)
            made = (draft_mission if document.spec.first_on_flight else plan_mission)(document.spec)
            require_flyable(made.mission, made.flight_plan.legs, made.duration)
            require_span(made.mission.ephemerides, made.duration)
        _PLANS[document] = made
    return _PLANS[document]


def uncorrected(plan: ManoeuvrePlan) -> ManoeuvrePlan:
    """Write the closed-form plan as it is flown under its mission's forces."""
    return plan if plan.flight_plan.is_ideal else with_stationary_starts(as_commanded(plan))


def as_asked(document: MissionDocument, correct: bool) -> MissionSpec:
    """Give the mission that a flight is held to. Asking for correction is as good as the mission's own key."""
    return replace(document.spec, correct=True) if correct else document.spec


def plan_to_fly(
    document: MissionDocument, correct: bool, progress: Progress | None, replay: Engine | None = None
) -> ManoeuvrePlan:
    """`replay` is the engine that will fly it, by default the fast one. Station-keeping holds only on that."""
    made, correct = closed_form_plan(document), correct or document.spec.correct
    with at_place(document.origin.place):
        open_loop = uncorrected(replace(made, notes=(*made.notes, *cheaper_phasing(made))))
        if not (correct or made.mission.first_on_flight):
            return replace(open_loop, notes=(*open_loop.notes, *_advice_on_files(made.mission)))
        engine = engine_named("taylor")  # the search makes hundreds of flights
        if _holds_already(open_loop, engine):
            notes = (*open_loop.notes, Note("The plan needed no correction."))
            return replace(open_loop, notes=notes, uncorrected=made) if correct else open_loop
        begun = replace(open_loop, flight_plan=replace(open_loop.flight_plan, legs=made.flight_plan.legs))
        commanded = None if correct else open_loop.flight_plan.legs
        targeted = target(begun, engine, replay or engine, _ticks(made, correct, progress), commanded)
    if correct:
        return replace(targeted, uncorrected=made)
    return replace(targeted, notes=(*targeted.notes, *_open_loop_advice(made)))


def _holds_already(plan: ManoeuvrePlan, engine: Engine) -> bool:
    """Under forces, a step that is planned on the flight has only an estimate so far, which is not worth flying."""
    is_estimate = plan.mission.first_on_flight and not plan.flight_plan.is_ideal
    if is_estimate or any(step.refusal for step in plan.steps):
        return False
    flight = fly(plan.flight_plan, engine)
    return check_flight(replace(plan.mission, correct=False), plan, flight, engine).passed


def _ticks(made: ManoeuvrePlan, correct: bool, progress: Progress | None) -> Ticks:
    return Ticks(
        ticker(progress if correct else None, "correcting", len(made.steps)),
        day_counter(progress, "planning days on station", made.time_on_station),
        day_counter(progress, "steering days of the spiral", made.time_in_spirals),
    )


def _open_loop_advice(made: ManoeuvrePlan) -> Iterator[Note]:
    first = made.mission.first_on_flight or 1
    if not made.flight_plan.is_ideal and any(made.mission.goals[: first - 1]):
        advice = f"The steps before step {first} are flown as the closed form planned them. Add --correct."
        yield Note(advice, kind=NoteKind.ADVICE)


def _advice_on_files(mission: MissionSpec) -> Iterator[Note]:
    """Under forces or thrust, the table of their effects gives this advice."""
    goals = (goal for own in mission.goals for goal in own if isinstance(goal, Meet | StayBeside | Claim))
    if any(goal.target in mission.ephemerides for goal in goals) and not (mission.forces or mission.finite):
        advice = "The closed form takes a target that follows a file to be on a fixed orbit. Add --correct."
        yield Note(advice, kind=NoteKind.ADVICE)


def budget_of_plan(made: ManoeuvrePlan) -> Plan:
    burns, known = made.budget, made.flight_plan.knows_propellant
    propellant = sum((burn.propellant_kg or 0.0 for burn in burns), 0.0) if known else None
    losses = [burn.estimated_loss_km_s for burn in burns if burn.estimated_loss_km_s is not None]
    return Plan(PlannedRows(burns), made.total_dv, made.duration, propellant, sum(losses) if losses else None)
