"""A stretch of the plan as coasts and burns that can be adjusted, with a first guess from the perturbed flight."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from analytic.mechanics.conic import Conic
from analytic.plan import ManoeuvrePlan, PlannedStep
from analytic.planner import before_burn
from burnproof.targeting.constraints import Constraints
from sim.elements import period_of
from sim.engines import Engine
from sim.flight import FlownLeg
from sim.flight_plan import After, AfterAngle, Burn, Leg
from sim.replay import fly_leg
from sim.state import State
from sim.vectors import Vector, angle_about, cross, norm

TRIM = Burn("trim", np.zeros(3), "RTN")


@dataclass(frozen=True)
class Control:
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
    plan: ManoeuvrePlan,
    steps: Sequence[PlannedStep],
    start: FlownLeg,
    constraints: Constraints,
    engine: Engine,
) -> list[Control]:
    """The planned burns, fired where the real orbit has swept the planned angle or meets the wanted plane."""
    controls: list[Control] = []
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
                swept, stopped = _fly_on(here, Leg(leg.step, AfterAngle(angle or math.tau)), engine)
                duration = duration if stopped else swept.time - here.time
            role: Literal["free", "near", "fixed"] = (
                "free" if step.do != "burn" else "near" if constraints.claims else "fixed"
            )
            is_hold = bool(duration) and isinstance(leg.trigger, After)
            controls.append(Control(leg.step, duration, leg.burn, role, is_hold=is_hold))
            if leg.burn and role != "fixed" and not plan.mission.body.is_on_surface(here.state):
                _free_its_time(controls)
                if role == "free" and not any(
                    control.burn for control in controls[:-1] if control.step == leg.step
                ):
                    _move_to_the_node(controls, flown, plan, step, index, constraints, engine)
            _catch_up(controls, flown, engine)
    return _centred(_fixed_in_space(controls, flown[1:]), start) if plan.flight_plan.finite else controls


def _fixed_in_space(controls: Sequence[Control], flown: Sequence[FlownLeg]) -> list[Control]:
    """The orbit's own frame turns during a plane change, so a planned thrust arc holds its direction in space."""
    return [
        replace(control, burn=Burn(leg.burn.label, leg.burn.dv, "inertial"))
        if control.role == "free" and leg.burn
        else control
        for control, leg in zip(controls, flown, strict=True)
    ]


def _fly_on(here: FlownLeg, leg: Leg, engine: Engine) -> tuple[FlownLeg, str | None]:
    return fly_leg(leg, engine, here.dynamics, here.time, here.state, False)


def _catch_up(controls: Sequence[Control], flown: list[FlownLeg], engine: Engine) -> None:
    for control in controls[len(flown) - 1 :]:
        flown.append(_fly_on(flown[-1], control.leg, engine)[0])


def _coast_before(controls: Sequence[Control]) -> int:
    """The control whose coast leads to the last control's burn: itself, or a wait just before it."""
    index = len(controls) - 1
    while index and not controls[index].duration and controls[index - 1].burn is None:
        index -= 1
    return index


def _free_its_time(controls: list[Control]) -> None:
    index = _coast_before(controls)
    if controls[index].duration or index == 0:
        controls[index] = replace(controls[index], movable=True)


def _move_to_the_node(
    controls: list[Control],
    flown: list[FlownLeg],
    plan: ManoeuvrePlan,
    step: PlannedStep,
    index: int,
    constraints: Constraints,
    engine: Engine,
) -> None:
    """A plane change belongs where the planes meet, and that line turns under J2."""
    planned = before_burn(plan, index)
    final = plan.predictions[step.legs[-1]].state
    line, which = cross(final.normal, planned.normal), _coast_before(controls)
    if norm(line) < 1e-3 or not controls[which].movable:
        return
    past_the_node = angle_about(planned.normal, line, planned.r)
    here = _fly_on(flown[-1], replace(controls[-1].leg, burn=None), engine)[0]
    orbit = Conic(here.state, plan.mission.body.mu)
    wanted: Vector = constraints.plane_at(here.time, final.normal)
    if not orbit.is_closed or norm(cross(wanted, orbit.normal)) < 1e-3:
        return
    delay = orbit.time_to_sweep((orbit.angle_to(cross(wanted, orbit.normal)) + past_the_node) % math.tau)
    duration = controls[which].duration + math.remainder(delay, orbit.period)
    shortest = controls[which].duration * controls[which].is_hold
    if duration < shortest - 0.02 * orbit.period:
        duration += orbit.period
    controls[which] = replace(controls[which], duration=max(duration, shortest))
    del flown[which + 1 :]


def _centred(controls: list[Control], start: FlownLeg) -> list[Control]:
    """Shorten the coasts, so that each thrust arc straddles the moment of its impulse."""
    craft, centred, overrun = start.dynamics.craft, list[Control](), 0.0
    for control in controls:
        centred.append(replace(control, duration=max(control.duration - overrun, 0.0)))
        overrun = max(overrun - control.duration, 0.0)
        if control.burn:
            lasting, which = craft.burn_time(norm(control.burn.dv)), _coast_before(centred)
            early = (
                min(craft.lead_time(norm(control.burn.dv)), centred[which].duration)
                if control.role == "free"
                else 0.0
            )
            centred[which] = replace(centred[which], duration=centred[which].duration - early)
            craft, overrun = craft.after(norm(control.burn.dv)), overrun + lasting - early
    return centred


def with_trims(
    controls: Sequence[Control], flown: Sequence[FlownLeg], floor: float, steering: bool
) -> list[Control]:
    """Add empty trim burns: to lift a coast that dips too low and, if `steering`, before the end.

    No burn can move the out-of-plane position half a revolution later, but one a quarter revolution out can.
    """
    coasts = [index for index, control in enumerate(controls) if control.duration > 0]
    result: list[Control] = []
    for index, (control, leg) in enumerate(zip(controls, flown, strict=False)):
        cuts: dict[float, Burn | None] = {}
        if control.duration > 0 and leg.arcs:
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
                cuts[control.duration - min(quarter, control.duration / 2)] = TRIM
            elif control.movable and control.duration > 2 * period:
                cuts[control.duration - period] = (
                    None  # so that moving the burn does not fly the whole coast again
                )
        before = 0.0
        for time in sorted(time for time in cuts if time < control.duration):
            result.append(Control(control.step, time - before, cuts[time]))
            before = time
        result.append(replace(control, duration=control.duration - before))
    return [*result, *controls[len(flown) :]]
