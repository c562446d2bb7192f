"""Turn a mission into burns and predictions, and those into commands for a perturbed flight."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from analytic.goals import Claim, Coasts, Term
from analytic.mechanics.conic import Conic
from analytic.mission import MissionSpec, Step
from analytic.plan import ManoeuvrePlan, PlannedBurn, PlannedStep, Prediction
from analytic.steps.course import Course
from sim.errors import InputError, at_place
from sim.flight_plan import After, AfterAngle, AtApsis, AtNode, FlightPlan, Leg, Trigger
from sim.spacecraft import Spacecraft
from sim.state import State
from sim.vectors import POLE, cross, norm

MOST_REVOLUTIONS = 50_000  # spacecraft and targets together: the replay's work


def plan_mission(mission: MissionSpec) -> ManoeuvrePlan:
    course = Course(mission)
    targets = [Conic(state, mission.body.mu) for state in mission.targets.values()]
    target_rate = sum(1 / target.period for target in targets if target.is_closed)
    steps = []
    for number, step in enumerate(mission.steps, start=1):
        first_leg = len(course.legs)
        course.step, course.goals, course.phasing_dv = number, [], 0.0
        terms = tuple(step.terms())
        if not runs_on_wait_clock(step.do, terms):
            course.overrun = 0.0
        with at_place(f"step {number} ({step.do})"):
            step.plan(course)
            _limit_work(course.revolutions + course.time * target_rate)
        if len(course.legs) == first_leg:
            course.mark()
        legs = range(first_leg, len(course.legs))
        goals = (*course.goals, *(_under_forces(claim, mission) for claim in step.expect))
        steps.append(PlannedStep(number, step.do, legs, goals, terms, course.phasing_dv))
    return ManoeuvrePlan(
        mission=mission,
        flight_plan=_flight_plan(mission, course.legs),
        predictions=tuple(course.predictions),
        steps=tuple(steps),
        budget=tuple(budget_of(course.legs, course.predictions, mission.spacecraft)),
        transfers=tuple(course.transfers),
        notes=(*mission.notes, *course.notes),
    )


def runs_on_wait_clock(do: str, terms: Sequence[Term]) -> bool:
    """Timed waits run one clock, and the user's own burns are made while it runs."""
    return do == "burn" or (
        do == "wait" and any(isinstance(term, Coasts) and term.duration is not None for term in terms)
    )


def _under_forces(claim: Claim, mission: MissionSpec) -> Claim:
    """J2 lifts the stationary circle by ½ J₂ R²/r, and its osculating semi-major axis four times as far."""
    if not claim.is_geo or "j2" not in mission.forces or mission.has_own_burns_only:
        return claim
    lift = mission.body.j2 * mission.body.radius**2 / mission.body.stationary_radius / 2
    return replace(claim, value=claim.value + lift * (4 if claim.quantity == "semi_major_axis" else 1))


def plan_step(
    mission: MissionSpec, step: Step, time: float, state: State, targets: Mapping[str, State]
) -> ManoeuvrePlan:
    """One step alone, from these states at `time`. The plan's own times count from then."""
    body = replace(mission.body, prime_meridian=mission.body.meridian_at(time))
    return plan_mission(replace(mission, body=body, start=state, targets=targets, steps=(step,)))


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
    legs: Sequence[Leg], predictions: Sequence[Prediction], craft: Spacecraft
) -> Iterator[PlannedBurn]:
    known = craft.mass is not None and any([craft.isp, *(leg.burn.isp for leg in legs if leg.burn)])
    for leg, prediction in zip(legs, predictions, strict=True):
        if leg.burn:
            mass, craft = craft.mass or 0.0, leg.burn.leaves(craft)
            burnt = mass - (craft.mass or 0.0) if known else None
            yield PlannedBurn(leg.step, leg.burn.label, prediction.time, norm(leg.burn.dv), burnt)


def before_burn(plan: ManoeuvrePlan, index: int) -> State:
    """The predicted state at the end of leg `index`, before its burn."""
    (time, state), end = plan.before_leg(index), plan.predictions[index].time
    return Conic(state, plan.mission.body.mu).after(end - time).state if end > time else state


def as_commanded(plan: ManoeuvrePlan) -> ManoeuvrePlan:
    """The plan as it would be sent to a spacecraft, for a flight that will not keep to its predictions.

    Waits and stays end as they were written, on the flown event. The planner's burns go by the clock from there,
    point the planned way in space, and straddle their impulse. The user's own start at their time.
    """
    finite, craft, legs = plan.flight_plan.finite, plan.mission.spacecraft, list[Leg]()
    overrun = late = 0.0  # beyond the clock of the timed waits, and beyond the plan's times
    slack = 0.0  # what the wait just before can give up to an early ignition
    for step in plan.steps:
        overrun *= runs_on_wait_clock(step.do, step.terms)
        coast = next((term for term in step.terms if isinstance(term, Coasts)), None)
        for index in step.legs:
            leg, gap = plan.flight_plan.legs[index], plan.predictions[index].time - plan.before_leg(index)[0]
            if coast and coast.duration is None:
                legs.append(replace(leg, trigger=event_of(coast)))
                late, slack = 0.0, gap if coast.revolutions and step.do == "wait" and not step.goals else 0.0
                continue
            burn, lasting = leg.burn, leg.burn.lasts(craft) if leg.burn and finite else 0.0
            if coast and coast.duration is not None:
                waited, overrun = max(coast.duration - overrun, 0.0), max(overrun - coast.duration, 0.0)
            elif burn and not burn.planned:
                waited = 0.0 if finite else gap
                overrun += waited + lasting
            else:
                waited = gap - late - (craft.lead_time(norm(burn.dv)) if burn and lasting else 0.0)
                if burn and waited < 0 < slack:
                    early = min(-waited, slack)
                    legs[-1], late = _ended_early(legs[-1], early, plan.before_leg(index)[1]), late - early
                waited = max(waited, 0.0)
                if burn:
                    burn = replace(
                        burn,
                        dv=plan.predictions[index].state.v - before_burn(plan, index).v,
                        frame="inertial",
                    )
            legs.append(replace(leg, trigger=After(waited), burn=burn))
            late += waited + lasting - gap
            slack = waited if step.do == "wait" and not step.goals else 0.0
            craft = burn.leaves(craft) if burn else craft
    return replace(plan, flight_plan=replace(plan.flight_plan, legs=tuple(legs)))


def _ended_early(wait: Leg, early: float, end: State) -> Leg:
    if isinstance(wait.trigger, After):
        return replace(wait, trigger=After(wait.trigger.duration - early))
    assert isinstance(wait.trigger, AfterAngle)
    angle = wait.trigger.angle - early * norm(cross(end.r, end.v)) / end.radius**2
    return replace(wait, trigger=AfterAngle(angle) if angle > 0 else After(0.0))


def event_of(coast: Coasts) -> Trigger:
    if coast.until in ("periapsis", "apoapsis"):
        return AtApsis(coast.until == "periapsis")
    if coast.until:
        return AtNode(POLE, None if coast.until == "node" else coast.until == "ascending_node")
    return AfterAngle(math.tau * coast.revolutions) if coast.revolutions else After(0.0)
