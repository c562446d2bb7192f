"""Turn a mission into burns and predictions."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from analytic.mechanics.conic import Conic
from analytic.plan import ManoeuvrePlan, PlannedBurn, PlannedStep, Prediction
from analytic.steps.burn import plan_burn
from analytic.steps.course import Course
from analytic.steps.dispose import plan_dispose
from analytic.steps.keep import plan_keep
from analytic.steps.keep_out import kept_out
from analytic.steps.launch import plan_launch
from analytic.steps.relocate import plan_relocate
from analytic.steps.rendezvous import plan_rendezvous
from analytic.steps.spiral import plan_spiral
from analytic.steps.stay import plan_stay
from analytic.steps.transfer import plan_transfer
from analytic.steps.wait import plan_wait
from analytic.transfers.firings import estimated_loss
from sim.body import EARTH
from sim.errors import InputError, at_place
from sim.flight_plan import FlightPlan, limit_work
from sim.mission import steps as kinds
from sim.mission.goals import first_of
from sim.mission.registry import complete
from sim.mission.spec import MissionSpec
from sim.mission.step import Planning, Step
from sim.mission.terms import Lasts
from sim.notes import Note, NoteKind
from sim.orientation import EVEN_FOR
from sim.state import State
from sim.vectors import norm

_MOST_HURRIED = 30
_MOST_DATINGS, _SAME_FACING, _SAME_END = 20, 1e-10, 1e-3  # rad; s


_PLANNERS: dict[type, Callable[[Any, Course], None]] = {
    kinds.Wait: plan_wait,
    kinds.CustomBurn: plan_burn,
    kinds.Launch: lambda step, course: plan_launch(step, course, _write),
    kinds.Transfer: plan_transfer,
    kinds.Rendezvous: plan_rendezvous,
    kinds.Stay: plan_stay,
    kinds.Relocate: plan_relocate,
    kinds.Spiral: plan_spiral,
    kinds.Keep: plan_keep,
    kinds.Dispose: plan_dispose,
}
complete(_PLANNERS, kinds.ALL_STEPS, "The closed-form planner")


def _write(step: Step, course: Course) -> None:
    _PLANNERS[type(step)](step, course)


def plan_mission(mission: MissionSpec) -> ManoeuvrePlan:
    """Plan every step in closed form, or say why that cannot be done."""
    return without_refusals(draft_mission(mission))


def draft_mission(mission: MissionSpec) -> ManoeuvrePlan:
    """Plan the mission for a flight. A step whose start is only a guess may be left for that flight to plan."""
    plan = _in_time(mission)
    if not _is_late(plan):
        return plan
    return replace(plan, notes=(*plan.notes, Note(_how_to_be_in_time(plan), kind=NoteKind.ADVICE)))


def without_refusals(plan: ManoeuvrePlan) -> ManoeuvrePlan:
    if refusal := first_of(InputError, (step.refusal for step in plan.steps)):
        raise InputError(refusal.problem, refusal.place)
    return plan


def _in_time(mission: MissionSpec) -> ManoeuvrePlan:
    """Passes are fitted to the deadline. If the plan is late, they are fitted again to what later steps leave."""
    plan = _plan(mission, {})
    if not _is_late(plan) or all(step.overtime is None for step in plan.steps[:-1]):
        return plan
    after = {step.number: plan.duration - plan.end_of(step).time for step in plan.steps}
    return min([plan, _plan(mission, after), _plan(mission, dict.fromkeys(after, math.inf))], key=_lateness)


def _lateness(plan: ManoeuvrePlan) -> float:
    deadline = plan.mission.limits.deadline
    return 0.0 if deadline is None else max(plan.likely_duration - deadline, 0.0)


def _is_late(plan: ManoeuvrePlan) -> bool:
    return plan.has_passes and _lateness(plan) > 0


def _how_to_be_in_time(plan: ManoeuvrePlan) -> str:
    """Suggest a deadline and a thrust. Each figure has been planned with."""
    mission, hours = plan.mission, math.ceil(plan.likely_duration / 360) / 10
    advice = f'The passes cannot be flown by the deadline. Use deadline = "{hours:g} h" or more'
    number = next(step.number for step in plan.steps if step.overtime is not None)
    step = mission.steps[number - 1]
    if not (thrust := step.thrust or mission.spacecraft.thrust):
        return advice + "."

    def is_enough(more: float) -> bool:
        if step.thrust:
            steps = (*mission.steps[: number - 1], replace(step, thrust=more), *mission.steps[number:])
            stronger = replace(mission, steps=steps)
        else:
            stronger = replace(mission, spacecraft=replace(mission.spacecraft, thrust=more))
        with suppress(InputError):
            return not _lateness(_in_time(stronger))
        return False

    thrusts = [float(f"{thrust * 1.15**power:.2g}") for power in range(1, 34)]
    enough = bisect_left(thrusts, True, key=is_enough)
    return advice + (f', or thrust = "{thrusts[enough] * 1000:g} N".' if enough < len(thrusts) else ".")


def _plan(mission: MissionSpec, time_after: Mapping[int, float]) -> ManoeuvrePlan:
    course, deadline = Course(mission), mission.limits.deadline
    targets = [Conic(state, mission.body.mu) for state in mission.targets.values()]
    target_rate = sum(1 / target.period for target in targets if target.is_closed)
    steps = list[PlannedStep]()
    for number, step in enumerate(mission.steps, start=1):
        first_leg, refusal = len(course.legs), None
        course.begin(number, math.inf if deadline is None else deadline - time_after.get(number, 0.0))
        try:
            with at_place(mission.place_of(number)):
                course = kept_out(step, course, _after)
        except InputError as error:
            if not _may_wait_for_flight(mission, steps):
                raise
            refusal = error
        with at_place(mission.place_of(number)):
            limit_work(course.revolutions + course.time * target_rate)
        if len(course.legs) == first_leg:
            course.mark()
        steps.append(course.planned(range(first_leg, len(course.legs)), refusal))
    flight_plan = mission.flight_plan(course.legs)
    return ManoeuvrePlan(
        mission=mission,
        flight_plan=flight_plan,
        predictions=tuple(course.predictions),
        steps=tuple(steps),
        budget=tuple(budget_of(flight_plan, course.predictions, mission)),
        transfers=tuple(course.transfers),
        notes=(*course.notes, *_on_even_earth(mission, course.time)),
    )


def _may_wait_for_flight(mission: MissionSpec, earlier: Sequence[PlannedStep]) -> bool:
    """Say whether the step after these may have been refused only because its start is a guess."""
    step = mission.steps[len(earlier)]
    if any(one.refusal for one in earlier):
        return not step.is_own_burn
    return step.planning is Planning.CORRECTED and mission.follows_a_guess(len(earlier) + 1)


def _after(step: Step, before: Course) -> Course:
    """Goals count from the Earth as it faces when the step ends, so the step is planned again until that settles."""
    body, lasts = before.mission.body, first_of(Lasts, step.terms())
    end = before.time + (lasts.duration if lasts else 0.0)
    for _ in range(_MOST_DATINGS):
        _write(step, course := before.ending_at(end))
        turned = abs(body.deviation(course.time) - body.deviation(end)).max()
        faces_so = step.planning.is_on_flight or turned < _SAME_FACING
        if faces_so and not (course.needs_end and abs(course.time - end) > _SAME_END):
            break
        end = course.time
    return course


def _on_even_earth(mission: MissionSpec, duration: float) -> Iterator[Note]:
    if mission.body.is_like(EARTH) and mission.body.orientation is None and duration > EVEN_FOR:
        yield Note(
            "[body] gives its own rotation_rate, so the Earth turns evenly about the pole of the epoch. Leave it out "
            "for the Earth of date."
        )


def plan_step(
    mission: MissionSpec,
    step: Step,
    time: float,
    state: State,
    targets: Mapping[str, State],
    mass: float | None,
) -> ManoeuvrePlan:
    """Plan one step alone, from these states and this mass at `time`. The plan's own times count from then."""
    deadline = mission.limits.deadline
    alone = replace(
        mission,
        body=mission.body.since(time),
        start=state,
        targets=targets,
        ephemerides={},
        steps=(step,),
        limits=replace(mission.limits, deadline=deadline and deadline - time),
        spacecraft=replace(mission.spacecraft, mass=mass),
    )
    return _plan(alone, {})


def budget_of(
    flight_plan: FlightPlan, predictions: Sequence[Prediction], mission: MissionSpec
) -> Iterator[PlannedBurn]:
    craft, known, mu = mission.spacecraft, flight_plan.knows_propellant, mission.body.mu
    for leg, prediction in zip(flight_plan.legs, predictions, strict=True):
        if burn := leg.burn:
            lasts = loss = None
            if craft.mass and burn.engine(craft).has_engine and not mission.steps[leg.step - 1].is_ascent:
                lasts = burn.duration or craft.with_engine(burn.thrust, burn.isp).burn_time(norm(burn.dv))
            if lasts is not None and burn.planned:
                loss = estimated_loss(mu, prediction.state.radius, norm(burn.dv), lasts, burn.frame)
            mass, craft = craft.mass or 0.0, burn.leaves(craft)
            burnt = mass - (craft.mass or 0.0) if known else None
            yield PlannedBurn(leg.step, burn.label, prediction.time, norm(burn.dv), burnt, lasts, loss)


def before_burn(plan: ManoeuvrePlan, index: int) -> State:
    """Predict the state at the end of leg `index`, before its burn."""
    (time, state), end = plan.before_leg(index), plan.predictions[index].time
    body = plan.mission.body
    if body.is_standing(state):
        return body.carried(state, end - time)
    return Conic(state, body.mu).after(end - time).state if end > time else state


def ever_sooner(mission: MissionSpec) -> Iterator[ManoeuvrePlan]:
    """Plan a mission with passes under ever earlier deadlines for as long as it meets them."""
    for _ in range(_MOST_HURRIED):
        plan = _in_time(mission)
        if not plan.has_passes:
            return
        yield plan
        if _lateness(plan):
            return
        sooner = math.floor(0.97 * plan.likely_duration)
        mission = replace(mission, limits=replace(mission.limits, deadline=sooner))
