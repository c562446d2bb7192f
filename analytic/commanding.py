"""Turn a plan into the commands for a flight that will not keep to its predictions."""

import math
from dataclasses import replace

import numpy as np

from analytic.plan import ManoeuvrePlan, PlannedStep
from analytic.planner import before_burn
from sim.flight_plan import After, AfterAngle, AtApsis, AtNode, Before, Burn, Event, Leg, Trigger
from sim.mission.goals import first_of
from sim.mission.terms import Coasts
from sim.state import State
from sim.vectors import cross, norm


def as_commanded(plan: ManoeuvrePlan) -> ManoeuvrePlan:
    """Write the plan as it would be sent to a spacecraft, for a flight that will not keep to its predictions.

    Waits and stays end as they were written, on the flown event. The planner's burns go by the clock from there,
    point the planned way in space or follow the velocity, and straddle their impulse. The user's own start at their
    time, unless they are centred on it.
    """
    commands = _Commands(plan)
    for step in plan.steps:
        commands.add(step)
    return replace(plan, flight_plan=replace(plan.flight_plan, legs=tuple(commands.legs)))


class _Commands:
    def __init__(self, plan: ManoeuvrePlan) -> None:
        self.plan, self.craft, self.legs = plan, plan.mission.spacecraft, list[Leg]()
        self.overrun = 0.0  # beyond the clock of the timed waits
        self.late = 0.0  # beyond the plan's times
        self.slack = 0.0  # what the wait just before can give up to an early ignition

    def add(self, step: PlannedStep) -> None:
        plan, coast = self.plan, first_of(Coasts, step.written.terms())
        if step.written.clock_time is None:
            self.overrun = 0.0
        for index in step.legs:
            leg, gap = plan.flight_plan.legs[index], plan.leg_duration(index)
            if coast and coast.duration is None:
                self.legs.append(replace(leg, trigger=event_of(coast, plan, index)))
                self.late, self.slack = 0.0, gap if coast.revolutions and step.written.may_end_early else 0.0
                continue
            burn, lasting = leg.burn, leg.burn.lasts(self.craft) if leg.burn and plan.mission.finite else 0.0
            if coast and coast.duration is not None:
                waited = max(coast.duration - self.overrun, 0.0)
                self.overrun = max(self.overrun - coast.duration, 0.0)
            elif burn and not burn.planned:
                waited = self._until_own_burn(burn, gap, lasting)
                self.overrun = 0.0 if step.written.varies_duration else self.overrun
            else:
                waited = self._until_planned(step, index, gap, lasting)
                burn = burn and self._pointed(burn, index)
            self.legs.append(replace(leg, trigger=After(waited), burn=burn))
            self.late += waited + lasting - gap
            self.slack = waited if step.written.may_end_early else 0.0
            self.craft = burn.leaves(self.craft) if burn else self.craft

    def _until_own_burn(self, burn: Burn, gap: float, lasting: float) -> float:
        """Find the coast before the user's burn. A centred one ends the wait before it early."""
        waited, early = 0.0 if self.plan.mission.finite else gap, lasting / 2 if burn.centred else 0.0
        if early:
            self.legs[-1] = replace(self.legs[-1], trigger=earlier(self.legs[-1].trigger, early))
            self.late -= early
        self.overrun += waited + lasting - early
        return waited

    def _until_planned(self, step: PlannedStep, index: int, gap: float, lasting: float) -> float:
        """Find the coast that lets a thrust arc straddle its impulse."""
        burn = self.plan.flight_plan.legs[index].burn
        waited = gap - self.late - (burn.lead_time(self.craft) if burn and lasting else 0.0)
        if burn and waited < 0 < self.slack and not step.written.planning.is_on_flight:
            early = min(-waited, self.slack)
            self.legs[-1] = _ended_early(self.legs[-1], early, self.plan.before_leg(index)[1])
            self.late -= early
        return max(waited, 0.0)

    def _pointed(self, burn: Burn, index: int) -> Burn:
        """Point the burn one way in space, unless it follows the velocity."""
        if burn.frame == "VNB":
            return burn
        dv = self.plan.predictions[index].state.v - before_burn(self.plan, index).v
        return replace(burn, dv=dv, frame="inertial")


def _ended_early(wait: Leg, early: float, end: State) -> Leg:
    if isinstance(wait.trigger, After):
        return replace(wait, trigger=After(wait.trigger.duration - early))
    assert isinstance(wait.trigger, AfterAngle)
    angle = wait.trigger.angle - early * norm(cross(end.r, end.v)) / end.radius**2
    return replace(wait, trigger=AfterAngle(angle) if angle > 0 else After(0.0))


def event_of(coast: Coasts, plan: ManoeuvrePlan, index: int) -> Trigger:
    """Give the trigger that ends the plan's leg `index`. The equator of date is that of its predicted time."""
    if coast.until in ("periapsis", "apoapsis"):
        return AtApsis(coast.until == "periapsis")
    if coast.until:
        pole = np.array(coast.pole or plan.mission.body.equator(plan.predictions[index].time)[2])
        return AtNode(pole, None if coast.until == "node" else coast.until == "ascending_node")
    return AfterAngle(math.tau * coast.revolutions) if coast.revolutions else After(0.0)


def earlier(trigger: Trigger, lead: float) -> Trigger:
    if isinstance(trigger, After):
        return After(max(trigger.duration - lead, 0.0))
    assert isinstance(trigger, Event)
    return Before(trigger, lead)
