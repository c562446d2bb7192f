"""A stretch of the plan as coasts and burns, of which the corrector may adjust some."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analytic.commanding import event_of
from analytic.mechanics.conic import Conic
from analytic.plan import ManoeuvrePlan, PlannedStep
from sim.flight import FlownLeg
from sim.flight_plan import PHASING, After, AfterAngle, Burn, BurnKind, Leg, Trigger
from sim.mission.terms import Coasts, Fires, Loops, Term, TurnsPlane
from sim.vectors import Vector

EMPTY_TRIM = Burn(BurnKind.TRIM, np.zeros(3), "RTN")


@dataclass(frozen=True)
class Rest:
    """What is left of a wait: `total` seconds or radians, counted from the start of step `since`."""

    since: int
    total: float
    is_angle: bool


@dataclass(frozen=True, eq=False)
class Control:
    """Coast, then burn. The planner's coasts are angles, so that a burn stays at its apsis as the orbit changes.

    A burn that is not `fixed` is as cheap as it can be or, given an `anchor`, as near to that. A pass may not
    shrink below `least`.
    """

    step: int
    coast: Trigger | Rest
    burn: Burn | None = None
    movable: bool = False
    is_loop: bool = False
    fixed: bool = False
    anchor: Vector | None = None
    keeps_direction: bool = False
    least: float = 0.0

    @property
    def angle(self) -> float:
        return self.coast.angle if isinstance(self.coast, AfterAngle) else 0.0

    @property
    def is_trim(self) -> bool:
        return self.burn is not None and self.burn.kind is BurnKind.TRIM


def through(angle: float) -> Trigger:
    """Coast through `angle`, or not at all if that is only rounding, or has gone by."""
    return AfterAngle(angle) if angle > 1e-12 else After(0.0)


def written_control(plan: ManoeuvrePlan, step: PlannedStep) -> Control:
    """Make the control of a wait, a stay or a burn, just as the user wrote it."""
    (term,) = step.written.terms()
    if isinstance(term, Fires):
        to_middle = 0.0 if plan.flight_plan.finite else plan.leg_duration(step.legs[-1])
        return Control(step.number, After(to_middle), term.burn, fixed=True)
    assert isinstance(term, Coasts)
    if term.revolutions:
        return Control(step.number, Rest(step.number, math.tau * term.revolutions, True))
    if term.duration is None:
        return Control(step.number, event_of(term, plan, step.legs[-1]))
    since, total = step.number, term.duration
    for earlier in reversed(() if step.written.clock_time is None else plan.steps[: step.number - 1]):
        if earlier.written.clock_time is None:
            break
        since, total = earlier.number, total + earlier.written.clock_time
    return Control(step.number, Rest(since, total, False))


def with_trims(
    controls: Sequence[Control], flown: Sequence[FlownLeg], floor: float, steering: bool
) -> list[Control]:
    """Add empty trim burns: to lift a coast that dips too low and, if `steering`, before the end.

    No burn can move the out-of-plane position half a revolution later, but one a quarter revolution out can.
    """
    angles = [_coasted(leg) for leg in flown]
    last = max((index for index, angle in enumerate(angles) if angle > 1e-3), default=None)
    result: list[Control] = []
    for index, (control, leg, angle) in enumerate(zip(controls, flown, angles, strict=False)):
        cuts: dict[float, Burn | None] = {}
        if angle > 0 and (control.burn is None or control.burn.planned):
            if leg.arcs[0].start.radius >= floor - 1e-3 > min(arc.lowest_radius for arc in leg.arcs):
                cuts[math.pi] = EMPTY_TRIM
                if not (result and result[-1].burn and not result[-1].fixed):
                    cuts[0.0] = EMPTY_TRIM
            if steering and index == last:
                cuts[angle - min(math.pi / 2, angle / 2)] = EMPTY_TRIM
            elif control.movable and angle > 2 * math.tau:
                cuts[angle - math.tau] = None  # so that moving the burn does not fly the whole coast again
        before = 0.0
        for cut in sorted(cut for cut in cuts if cut < angle - 1e-3):
            result.append(Control(control.step, AfterAngle(cut - before), cuts[cut], is_loop=control.is_loop))
            before = cut
        is_angle = isinstance(control.coast, AfterAngle) and before
        result.append(replace(control, coast=AfterAngle(control.angle - before)) if is_angle else control)
    return [*result, *controls[len(flown) :]]


def _coasted(leg: FlownLeg) -> float:
    return sum(arc.swept for arc in leg.arcs if not leg.burn or arc.start_time < leg.burn.time)


def planned_angle(plan: ManoeuvrePlan, index: int) -> float:
    trigger = plan.flight_plan.legs[index].trigger
    if isinstance(trigger, After | AfterAngle):
        return trigger.angle if isinstance(trigger, AfterAngle) else 0.0
    orbit = Conic(plan.before_leg(index)[1], plan.mission.body.mu)
    return orbit.angle_to(plan.predictions[index].state.r) or math.tau


def keeps_route(terms: Sequence[Term], legs: Sequence[Leg]) -> bool:
    """Left to seek the least Δv, the burns trade their work until the route is not the one that was written."""
    has_transfer = any(leg.burn and leg.burn.kind not in PHASING for leg in legs)
    return any(
        isinstance(term, TurnsPlane) or (isinstance(term, Loops) and has_transfer and not term.is_default)
        for term in terms
    )
