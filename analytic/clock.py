"""A plan fired by the clock. Outside two-body flight its events come at the wrong times, or never."""

from dataclasses import replace

from analytic.conic import Conic
from analytic.plan import Plan
from sim.plan import AtTime, Burn, Leg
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
    times, craft = [prediction.time for prediction in plan.predictions], plan.mission.spacecraft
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
    legs = zip(plan.flight_plan.legs, times, burns, strict=True)
    return tuple(Leg(leg.step, AtTime(time), burn) for leg, time, burn in legs)
