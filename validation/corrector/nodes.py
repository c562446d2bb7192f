"""A stretch of the plan as coasts and burns that can be adjusted, with a first guess from the real sky."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from analytic.clock import before_burn
from analytic.conic import Conic
from analytic.plan import Plan, PlannedStep
from sim.elements import period_of
from sim.engines import Engine
from sim.flight import FlownLeg
from sim.plan import After, AfterAngle, Burn, Leg
from sim.replay import fly_leg
from sim.state import State
from sim.vectors import Vector, angle_about, cross, norm
from validation.corrector.aims import Aim

TRIM = Burn("trim", np.zeros(3), "RTN")


@dataclass(frozen=True)
class Node:
    """Coast for `duration`, then burn. A "fixed" burn is the user's own, and a "near" one should stay near it."""

    step: int
    duration: float
    burn: Burn | None = None
    role: Literal["free", "near", "fixed"] = "free"
    movable: bool = False
    is_hold: bool = False  # the user gave its duration, so it may only grow

    @property
    def leg(self) -> Leg:
        return Leg(self.step, After(self.duration), self.burn)

    @property
    def is_trim(self) -> bool:
        return self.burn is not None and self.burn.label == TRIM.label and self.role == "free"


def first_guess(
    plan: Plan, steps: Sequence[PlannedStep], start: FlownLeg, aim: Aim, engine: Engine
) -> list[Node]:
    """The planned burns, fired where the real orbit has swept the planned angle or meets the wanted plane."""
    nodes: list[Node] = []
    flown, mu = [start], plan.mission.body.mu
    for step in steps:
        for index in step.legs:
            leg, (time, state) = plan.flight_plan.legs[index], plan.before_leg(index)
            duration, here = plan.predictions[index].time - time, flown[-1]
            if duration and not isinstance(leg.trigger, After):
                orbit = Conic(state, mu)
                angle = (
                    leg.trigger.angle
                    if isinstance(leg.trigger, AfterAngle)
                    else orbit.angle_to(plan.predictions[index].state.r)
                )
                swept, stopped = fly_leg(
                    Leg(leg.step, AfterAngle(angle or math.tau)),
                    engine,
                    here.dynamics,
                    here.time,
                    here.state,
                    False,
                )
                duration = duration if stopped else swept.time - here.time
            role: Literal["free", "near", "fixed"] = (
                "free" if step.do != "burn" else "near" if aim.claims else "fixed"
            )
            nodes.append(
                Node(
                    leg.step,
                    duration,
                    leg.burn,
                    role,
                    is_hold=bool(duration) and isinstance(leg.trigger, After),
                )
            )
            if leg.burn and role != "fixed" and not plan.mission.body.is_on_surface(here.state):
                _free_its_time(nodes)
                if role == "free" and not any(node.burn for node in nodes[:-1] if node.step == leg.step):
                    _move_to_the_node(nodes, flown, plan, step, index, aim, engine)
            _catch_up(nodes, flown, engine)
    return _centred(_fixed_in_space(nodes, flown[1:]), start) if plan.flight_plan.finite else nodes


def _fixed_in_space(nodes: Sequence[Node], flown: Sequence[FlownLeg]) -> list[Node]:
    """The orbit's own frame turns during a plane change, so a planned thrust arc holds its direction in space."""
    return [
        replace(node, burn=Burn(leg.burn.label, leg.burn.dv, "inertial"))
        if node.role == "free" and leg.burn
        else node
        for node, leg in zip(nodes, flown, strict=True)
    ]


def _catch_up(nodes: Sequence[Node], flown: list[FlownLeg], engine: Engine) -> None:
    for node in nodes[len(flown) - 1 :]:
        flown.append(fly_leg(node.leg, engine, flown[-1].dynamics, flown[-1].time, flown[-1].state, False)[0])


def _coast_before(nodes: Sequence[Node]) -> int:
    """The node whose coast leads to the last node's burn: itself, or a wait just before it."""
    index = len(nodes) - 1
    while index and not nodes[index].duration and nodes[index - 1].burn is None:
        index -= 1
    return index


def _free_its_time(nodes: list[Node]) -> None:
    index = _coast_before(nodes)
    if nodes[index].duration or index == 0:
        nodes[index] = replace(nodes[index], movable=True)


def _move_to_the_node(
    nodes: list[Node],
    flown: list[FlownLeg],
    plan: Plan,
    step: PlannedStep,
    index: int,
    aim: Aim,
    engine: Engine,
) -> None:
    """A plane change belongs where the planes meet, and that line turns under J2."""
    planned = before_burn(plan, index)
    final = plan.predictions[step.legs[-1]].state
    line, which = cross(final.normal, planned.normal), _coast_before(nodes)
    if norm(line) < 1e-3 or not nodes[which].movable:
        return
    past_the_node = angle_about(planned.normal, line, planned.r)
    here = fly_leg(
        replace(nodes[-1].leg, burn=None), engine, flown[-1].dynamics, flown[-1].time, flown[-1].state, False
    )[0]
    orbit = Conic(here.state, plan.mission.body.mu)
    wanted: Vector = aim.plane_at(here.time, final.normal)
    if not orbit.is_closed or norm(cross(wanted, orbit.normal)) < 1e-3:
        return
    delay = orbit.time_to_sweep((orbit.angle_to(cross(wanted, orbit.normal)) + past_the_node) % math.tau)
    duration = nodes[which].duration + math.remainder(delay, orbit.period)
    shortest = nodes[which].duration * nodes[which].is_hold
    if duration < shortest - 0.02 * orbit.period:
        duration += orbit.period
    nodes[which] = replace(nodes[which], duration=max(duration, shortest))
    del flown[which + 1 :]


def _centred(nodes: list[Node], start: FlownLeg) -> list[Node]:
    """Shorten the coasts, so that each thrust arc straddles the moment of its impulse."""
    craft, centred, overrun = start.dynamics.craft, list[Node](), 0.0
    for node in nodes:
        centred.append(replace(node, duration=max(node.duration - overrun, 0.0)))
        overrun = max(overrun - node.duration, 0.0)
        if node.burn:
            lasting, which = craft.burn_time(norm(node.burn.dv)), _coast_before(centred)
            early = (
                min(craft.lead_time(norm(node.burn.dv)), centred[which].duration)
                if node.role == "free"
                else 0.0
            )
            centred[which] = replace(centred[which], duration=centred[which].duration - early)
            craft, overrun = craft.after(norm(node.burn.dv)), overrun + lasting - early
    return centred


def with_trims(nodes: Sequence[Node], flown: Sequence[FlownLeg], floor: float, steering: bool) -> list[Node]:
    """Add empty trim burns: to lift a coast that dips too low and, if `steering`, before the end.

    No burn can move the out-of-plane position half a revolution later, but one a quarter revolution out can.
    """
    coasts = [index for index, node in enumerate(nodes) if node.duration > 0]
    result: list[Node] = []
    for index, (node, leg) in enumerate(zip(nodes, flown, strict=False)):
        cuts: dict[float, Burn | None] = {}
        if node.duration > 0 and leg.arcs:
            start, end, mu = leg.arcs[0].start, leg.arcs[0].end, leg.dynamics.body.mu
            period = period_of(start, mu)
            if (
                start.radius >= floor - 1e-3
                and min([end.radius, *(radius for _, radius in leg.arcs[0].periapses)]) < floor - 1e-3
            ):
                cuts[period / 2] = TRIM
                if not (result and result[-1].burn and result[-1].role == "free"):
                    cuts[0.0] = TRIM
            if steering and index == coasts[-1]:
                behind = Conic(State(end.r, -end.v), mu)
                quarter = behind.time_to_sweep(math.pi / 2) if behind.is_closed else math.inf
                cuts[node.duration - min(quarter, node.duration / 2)] = TRIM
            elif node.movable and node.duration > 2 * period:
                cuts[node.duration - period] = (
                    None  # so that moving the burn does not fly the whole coast again
                )
        before = 0.0
        for time in sorted(time for time in cuts if time < node.duration):
            result.append(Node(node.step, time - before, cuts[time]))
            before = time
        result.append(replace(node, duration=node.duration - before))
    return [*result, *nodes[len(flown) :]]
