"""Turn a plan into the commands for a flight that will not keep to its predictions."""

import math
from dataclasses import replace

from analytic.plan import ManoeuvrePlan
from analytic.planner import before_burn, runs_on_wait_clock
from sim.flight_plan import After, AfterAngle, AtApsis, AtNode, Before, Event, Leg, Trigger
from sim.mission.goals import Coasts
from sim.state import State
from sim.vectors import cross, norm


def as_commanded(plan: ManoeuvrePlan) -> ManoeuvrePlan:
    """The plan as it would be sent to a spacecraft, for a flight that will not keep to its predictions.

    Waits and stays end as they were written, on the flown event. The planner's burns go by the clock from there,
    point the planned way in space or follow the velocity, and straddle their impulse. The user's own start at their
    time, unless they are centred on it.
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
                legs.append(replace(leg, trigger=event_of(coast, plan, index)))
                late, slack = 0.0, gap if coast.revolutions and step.do == "wait" and not step.goals else 0.0
                continue
            burn, lasting = leg.burn, leg.burn.lasts(craft) if leg.burn and finite else 0.0
            if coast and coast.duration is not None:
                waited, overrun = max(coast.duration - overrun, 0.0), max(overrun - coast.duration, 0.0)
            elif burn and not burn.planned:
                waited, early = 0.0 if finite else gap, lasting / 2 * burn.centred
                if early:
                    legs[-1], late = replace(legs[-1], trigger=earlier(legs[-1].trigger, early)), late - early
                overrun += waited + lasting - early
            else:
                waited = gap - late - (burn.lead_time(craft) if burn and lasting else 0.0)
                if burn and waited < 0 < slack and not plan.mission.steps[step.number - 1].targets_itself:
                    early = min(-waited, slack)
                    legs[-1], late = _ended_early(legs[-1], early, plan.before_leg(index)[1]), late - early
                waited = max(waited, 0.0)
                if burn and burn.frame != "VNB":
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


def event_of(coast: Coasts, plan: ManoeuvrePlan, index: int) -> Trigger:
    """For the plan's leg `index`. A node is on the equator of the time that is predicted for it."""
    if coast.until in ("periapsis", "apoapsis"):
        return AtApsis(coast.until == "periapsis")
    if coast.until:
        pole = plan.mission.body.equator(plan.predictions[index].time)[2]
        return AtNode(pole, None if coast.until == "node" else coast.until == "ascending_node")
    return AfterAngle(math.tau * coast.revolutions) if coast.revolutions else After(0.0)


def earlier(trigger: Trigger, lead: float) -> Trigger:
    if isinstance(trigger, After):
        return After(max(trigger.duration - lead, 0.0))
    assert isinstance(trigger, Event)
    return Before(trigger, lead)
