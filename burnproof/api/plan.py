"""Plan a mission without flying it."""

from dataclasses import asdict, dataclass, fields, replace
from typing import Any
from weakref import WeakKeyDictionary

from analytic.commanding import as_commanded
from analytic.optimiser.hints import cheaper_phasing
from analytic.plan import ManoeuvrePlan, PlannedBurn
from analytic.planner import plan_mission
from burnproof.api.mission import MissionLike, document_of
from burnproof.formats.mission_file.document import MissionDocument
from burnproof.report.data.columns import Rows
from burnproof.report.notebook import plan_html
from burnproof.report.progress import Progress, day_counter, ticker
from burnproof.targeting import corrector
from burnproof.targeting.stationary import with_stationary_starts
from sim.engines import Engine, engine_named
from sim.errors import InputError, at_place
from sim.forces import require_data
from sim.replay import fly
from validation.judge import check_flight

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
    """The budget of a Mission, a mission file or a bundled example. Nothing is flown."""
    return budget_of_plan(closed_form_plan(document_of(mission)))


def closed_form_plan(document: MissionDocument) -> ManoeuvrePlan:
    """A mission never changes, so it is planned once."""
    if document not in _PLANS:
        with at_place(document.origin.place):
            if not document.spec.steps:
                raise InputError(
                    "the mission has no steps, so there is nothing to check. Add a [[steps]] table."
                )
            made = plan_mission(document.spec)
            _require_flyable(made)
        _PLANS[document] = made
    return _PLANS[document]


def uncorrected(plan: ManoeuvrePlan) -> ManoeuvrePlan:
    """The closed-form plan, as it is flown under its mission's forces."""
    return plan if plan.flight_plan.is_ideal else with_stationary_starts(as_commanded(plan))


def plan_to_fly(
    document: MissionDocument, correct: bool, progress: Progress | None, replay: Engine | None = None
) -> ManoeuvrePlan:
    """`replay` is the engine that will fly it, by default the fast one. Station-keeping holds only on that."""
    made, spec = closed_form_plan(document), document.spec
    correct, targets_itself = correct or spec.correct, any(step.targets_itself for step in spec.steps)
    with at_place(document.origin.place):
        as_it_is = uncorrected(replace(made, notes=(*made.notes, *cheaper_phasing(made))))
        is_ideal = made.flight_plan.is_ideal
        if not (correct or spec.keeps_station or spec.spirals or (targets_itself and not is_ideal)):
            return as_it_is
        engine = engine_named("taylor")  # the search makes hundreds of flights
        if (is_ideal or not targets_itself) and check_flight(
            as_it_is, fly(as_it_is.flight_plan, engine), engine
        ).passed:
            notes = (*as_it_is.notes, "The plan needed no correction.")
            return replace(as_it_is, notes=notes, uncorrected=made) if correct else as_it_is
        begun = replace(as_it_is, flight_plan=replace(as_it_is.flight_plan, legs=made.flight_plan.legs))
        tick = ticker(progress if correct else None, "correcting", len(made.steps))
        kept = day_counter(progress, "planning days on station", made.time_on_station)
        climbed = day_counter(progress, "steering days of the spiral", made.time_in_spirals)
        errand = corrector.Errand(
            replay or engine, tick, kept, climbed, None if correct else as_it_is.flight_plan.legs
        )
        targeted = corrector.correct(begun, engine, errand)
        if correct:
            return replace(targeted, uncorrected=made)
        first = next(number for number, step in enumerate(spec.steps) if step.targets_itself)
        is_open_loop = not is_ideal and any(step.goals for step in made.steps[:first])
        advice = (
            f"The steps before step {first + 1} are flown as the closed form planned them. Add --correct."
        )
        return replace(targeted, advice=(*targeted.advice, *[advice] * is_open_loop))


def _require_flyable(made: ManoeuvrePlan) -> None:
    mission, craft = made.mission, made.mission.spacecraft
    require_data(made.flight_plan.dynamics(), made.duration)
    burns = [leg.burn for leg in made.flight_plan.legs if leg.burn]
    unpowered = [
        None in (craft.mass, burn.isp or craft.isp, burn.thrust or craft.thrust)
        for burn in burns
        if burn.duration is None
    ]
    if mission.finite and any(unpowered if burns else [None in (craft.mass, craft.isp, craft.thrust)]):
        raise InputError(
            'finite burns need a mass, an isp and a thrust. Add them to [spacecraft], such as mass = "2000 kg", '
            'isp = "320 s" and thrust = "450 N".'
        )
    own = [
        leg.burn for leg in made.flight_plan.legs if leg.burn and mission.steps[leg.step - 1].do != "launch"
    ]
    if mission.limits.max_burn and not all(burn.engine(craft).has_engine for burn in own):
        raise InputError(
            'max_burn needs a mass and a thrust. Add them to [spacecraft], such as mass = "2000 kg" and '
            'thrust = "450 N".'
        )
    if mission.starts_on_ground and (mission.finite or "drag" in mission.forces):
        raise InputError(
            "an ascent is an ideal impulse with no air, so it cannot be flown with drag or finite burns. "
            "Start from the parking orbit."
        )


def budget_of_plan(made: ManoeuvrePlan) -> Plan:
    burns, known = made.budget, made.flight_plan.knows_propellant
    propellant = sum((burn.propellant_kg or 0.0 for burn in burns), 0.0) if known else None
    losses = [burn.estimated_loss_km_s for burn in burns if burn.estimated_loss_km_s is not None]
    return Plan(PlannedRows(burns), made.total_dv, made.duration, propellant, sum(losses) if losses else None)
