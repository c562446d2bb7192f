"""A first guess at many passes. Each is flown, and placed and sized to do what the closed form meant it to."""

import math
from dataclasses import replace

from analytic.mechanics.conic import Conic
from analytic.plan import ManoeuvrePlan, PlannedStep
from analytic.planner import before_burn
from analytic.transfers.firings import estimated_loss
from burnproof.targeting.controls import EMPTY_TRIM, Control, keeps_route, planned_angle, through
from burnproof.targeting.shooting import Shooter
from sim.flight import FlownLeg
from sim.flight_plan import After, AfterAngle, AtTime, Burn, BurnKind
from sim.state import State
from sim.vectors import angle_about, norm, wrapped

_LEAST_PASS = 0.2  # of its planned Δv
_CLEAR = 0.05  # an eccentricity or a tilt, whose apsis or node can be steered by


def flown_passes(plan: ManoeuvrePlan, step: PlannedStep, shooter: Shooter) -> list[Control]:
    number, here, mu = shooter.constraints.step.number, shooter.start, plan.mission.body.mu
    legs = [plan.flight_plan.legs[index] for index in step.legs]
    stays_near = keeps_route(shooter.constraints.terms, legs)
    controls, past, kind = list[Control](), 0.0, None
    for index, leg in zip(step.legs, legs, strict=True):
        angle, before = planned_angle(plan, index) - past, Conic(before_burn(plan, index), mu)
        there = shooter.scout(here, through(angle))
        if not leg.burn:
            controls.append(Control(number, AfterAngle(max(angle, 0.0)), is_loop=leg.is_loop))
            here, past = there, 0.0
            continue
        if angle > 0:
            angle += _to_its_place(Conic(there.state, mu), before, leg.burn, leg.burn.kind != kind)
            there = shooter.scout(here, through(angle))
        gain = _energy(plan.predictions[index].state, mu) - _energy(before.state, mu)
        burn, coast, fired = _sized(shooter, leg.burn, here, there, gain)
        kind = burn.kind
        least = 0.0 if kind is BurnKind.TRIM else _LEAST_PASS * norm(burn.dv)
        anchor = burn.dv if stays_near else None
        trigger = AfterAngle(coast.swept)
        controls.append(Control(number, trigger, burn, True, leg.is_loop, anchor=anchor, least=least))
        here, past = fired, coast.swept + fired.swept - there.swept
    if len({control.burn.kind for control in controls if control.burn}) == 1:
        # Burns at one place cannot move the orbit at that place.
        controls.append(Control(number, AfterAngle(max(math.pi - past, 0.0)), EMPTY_TRIM, movable=True))
    return controls


def _to_its_place(flown: Conic, planned: Conic, burn: Burn, is_first: bool) -> float:
    """Find the angle on to the planned point. That goes by the node, but on an ellipse's far side by the apsis."""
    if planned.eccentricity > _CLEAR and burn.frame != "VNB":
        lines = [orbit.eccentricity_vector for orbit in (flown, planned)] if is_first else None
    else:
        lines = [flown.node, planned.node] if math.hypot(*planned.normal[:2]) > _CLEAR else None
    if lines is None:
        return 0.0
    have = angle_about(flown.normal, lines[0], flown.outward)
    want = angle_about(planned.normal, lines[1], planned.outward)
    return wrapped(want - have)


def _sized(
    shooter: Shooter, burn: Burn, here: FlownLeg, there: FlownLeg, gain: float
) -> tuple[Burn, FlownLeg, FlownLeg]:
    """Give the burn that straddles `there` and gains this energy, the coast to it, and its flight."""
    craft, mu = here.dynamics.craft, here.dynamics.body.mu
    if not shooter.constraints.mission.finite:
        return burn, there, shooter.scout(there, After(0.0), burn)
    if burn.frame != "VNB":
        burn = replace(burn, dv=burn.dv @ there.state.axes(burn.frame), frame="inertial")
    scale = 1 + estimated_loss(mu, there.state.radius, 1.0, burn.lasts(craft), burn.frame)
    for is_last in (abs(gain) < 0.7 * there.state.speed * norm(burn.dv), True):
        burn = replace(burn, dv=burn.dv * scale)
        coast = shooter.scout(here, AtTime(max(there.time - burn.lead_time(craft), here.time)))
        fired = shooter.scout(coast, After(0.0), burn, finite=True)
        if is_last or not fired.burn or not gain:
            break
        gained = _energy(fired.state, mu) - _energy(shooter.scout(coast, AtTime(fired.time)).state, mu)
        scale = min(max(gain / gained, 0.8), 1.2) if gained else 1.0
    return burn, coast, fired


def _energy(state: State, mu: float) -> float:
    return state.speed**2 / 2 - mu / state.radius
