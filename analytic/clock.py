"""A plan fired by the clock. Outside two-body flight its events come at the wrong times, or never."""

from dataclasses import replace

from analytic.conic import Conic
from analytic.plan import Plan
from sim.plan import After, AtTime, Burn, Leg, Trigger
from sim.state import State
from sim.vectors import norm


def before_burn(plan: Plan, index: int) -> State:
    """The predicted state at the end of leg `index`, before its burn."""
    (time, state), end = plan.before_leg(index), plan.predictions[index].time
    return Conic(state, plan.mission.body.mu).after(end - time).state if end > time else state


def by_the_clock(plan: Plan) -> Plan:
    """The plan as it would be sent to a spacecraft: each burn at its time, and not by an event."""
    return replace(plan, flight_plan=replace(plan.flight_plan, legs=clock_legs(plan, plan.mission.finite)))


def clock_legs(plan: Plan, finite: bool) -> tuple[Leg, ...]:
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
