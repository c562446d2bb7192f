"""Turn a mission into burns and predictions."""

from collections.abc import Iterator, Sequence

from analytic import kernels
from analytic.conic import Conic
from analytic.course import Course
from analytic.mission import Mission
from analytic.plan import BudgetLine, Plan, PlannedStep, Prediction
from sim.errors import InputError, at_place
from sim.plan import FlightPlan, Leg
from sim.spacecraft import Spacecraft
from sim.vectors import norm

MOST_REVOLUTIONS = 50_000  # spacecraft and targets together: the replay's work


def plan_mission(mission: Mission) -> Plan:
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
    return Plan(
        mission=mission,
        flight_plan=_flight_plan(mission, course.legs),
        predictions=tuple(course.predictions),
        steps=tuple(steps),
        budget=tuple(budget_of(course.legs, course.predictions, mission.spacecraft)),
        transfers=tuple(course.transfers),
        notes=(*mission.notes, *course.notes),
    )


def _flight_plan(mission: Mission, legs: Sequence[Leg]) -> FlightPlan:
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
) -> Iterator[BudgetLine]:
    mass = spacecraft.mass
    for leg, prediction in zip(legs, predictions, strict=True):
        if leg.burn:
            dv, burnt = norm(leg.burn.dv), None
            if mass is not None and spacecraft.isp is not None:
                burnt = float(kernels.propellant(mass, spacecraft.isp, dv))
                mass -= burnt
            yield BudgetLine(leg.step, leg.burn.label, prediction.time, dv, burnt)
