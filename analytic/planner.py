"""Turn a mission into burns and predictions, fired by events or by the clock."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from analytic.mechanics import kernels
from analytic.mechanics.conic import Conic
from analytic.mission import MissionSpec
from analytic.plan import ManoeuvrePlan, PlannedBurn, PlannedStep, Prediction
from analytic.steps.course import Course
from sim.errors import InputError, at_place
from sim.flight_plan import After, AtTime, Burn, FlightPlan, Leg, Trigger
from sim.spacecraft import Spacecraft
from sim.state import State
from sim.vectors import norm

MOST_REVOLUTIONS = 50_000  # spacecraft and targets together: the replay's work


def plan_mission(mission: MissionSpec) -> ManoeuvrePlan:
    course = Course(mission)
    targets = [Conic(state, mission.body.mu) for state in mission.targets.values()]
    target_rate = sum(1 / target.period for target in targets if target.is_closed)
    steps = []
    for number, step in enumerate(mission.steps, start=1):
        first_leg = len(course.legs)
        course.step, course.goals = number, []
        with at_place(f"step {number} ({step.do})"):
            step.plan(course)
            _limit_work(course.revolutions + course.time * target_rate)
        if len(course.legs) == first_leg:
            course.mark()
        legs = range(first_leg, len(course.legs))
        steps.append(PlannedStep(number, step.do, legs, (*course.goals, *step.expect)))
    return ManoeuvrePlan(
        mission=mission,
        flight_plan=_flight_plan(mission, course.legs),
        predictions=tuple(course.predictions),
        steps=tuple(steps),
        budget=tuple(budget_of(course.legs, course.predictions, mission.spacecraft)),
        transfers=tuple(course.transfers),
        notes=(*mission.notes, *course.notes),
    )


def _flight_plan(mission: MissionSpec, legs: Sequence[Leg]) -> FlightPlan:
    """The plan is two-body and impulsive whatever the mission says, but it is flown as the mission says."""
    return FlightPlan(
        mission.body,
        mission.start,
        mission.targets,
        tuple(legs),
        forces=mission.forces,
        finite=mission.finite,
        epoch=mission.epoch_tt,
        spacecraft=mission.spacecraft,
        target_craft=mission.target_craft,
    )


def _limit_work(revolutions: float) -> None:
    if revolutions > MOST_REVOLUTIONS:
        raise InputError(
            f"the spacecraft and its targets would fly {revolutions:,.0f} revolutions in all, and the limit "
            f"is {MOST_REVOLUTIONS:,}. Shorten the mission, or check the units."
        )


def budget_of(
    legs: Sequence[Leg], predictions: Sequence[Prediction], spacecraft: Spacecraft
) -> Iterator[PlannedBurn]:
    mass = spacecraft.mass
    for leg, prediction in zip(legs, predictions, strict=True):
        if leg.burn:
            dv, burnt = norm(leg.burn.dv), None
            if mass is not None and spacecraft.isp is not None:
                burnt = float(kernels.propellant(mass, spacecraft.isp, dv))
                mass -= burnt
            yield PlannedBurn(leg.step, leg.burn.label, prediction.time, dv, burnt)


def before_burn(plan: ManoeuvrePlan, index: int) -> State:
    """The predicted state at the end of leg `index`, before its burn."""
    (time, state), end = plan.before_leg(index), plan.predictions[index].time
    return Conic(state, plan.mission.body.mu).after(end - time).state if end > time else state


def by_the_clock(plan: ManoeuvrePlan) -> ManoeuvrePlan:
    """Each burn at its time, as it would be sent to a spacecraft. Under perturbations the events would move."""
    return replace(plan, flight_plan=replace(plan.flight_plan, legs=clock_legs(plan, plan.mission.finite)))


def clock_legs(plan: ManoeuvrePlan, finite: bool) -> tuple[Leg, ...]:
    """The planner's burns point the planned way in space, and a thrust arc straddles its impulse.

    The user's own burns keep their frame, and start at their time.
    """
    times = [prediction.time for prediction in plan.predictions]
    craft = plan.mission.spacecraft
    kinds = [step.do for step in plan.steps for _ in step.legs]
    burns = [leg.burn for leg in plan.flight_plan.legs]
    for index, burn in enumerate(burns):
        if burn and kinds[index] != "burn":
            burns[index] = Burn(
                burn.label, plan.predictions[index].state.v - before_burn(plan, index).v, "inertial"
            )
            if finite:
                times[index] -= craft.lead_time(norm(burn.dv))
        craft = craft.after(norm(burn.dv)) if burn else craft
    for index in reversed(range(len(times) - 1)):
        if burns[index] is None and kinds[index] != "stay":  # a wait gives way to an early ignition
            times[index] = min(times[index], times[index + 1])
    triggers: list[Trigger] = [AtTime(time) for time in times]
    for index in range(len(times)):
        if finite and kinds[index] == "stay":  # it lasts its full time, however late the burn before it ends
            triggers[index] = After(plan.predictions[index].time - plan.before_leg(index)[0])
    return tuple(
        Leg(leg.step, trigger, burn)
        for leg, trigger, burn in zip(plan.flight_plan.legs, triggers, burns, strict=True)
    )
