"""Match a target's position and velocity."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analytic.conic import NO_ANGLE, Conic
from analytic.course import Course
from analytic.goals import Meet
from analytic.mission import Step
from analytic.phasing import gap_to, phase
from analytic.routes import Route
from analytic.routing import SAME_COST, Node, choose_route, follow
from analytic.split_burn import Loop, SplitBurn
from analytic.stages import PlaneChange
from analytic.steps.transfer import require_above_floor
from sim.errors import InputError

Direction = Literal["shortest", "ahead", "behind"]
Phasing = Literal["separate", "departure", "arrival"]

_MOST_REVOLUTIONS_TRIED = 100


@dataclass(frozen=True, kw_only=True)
class Rendezvous(Step):
    """Transfer to the target's orbit if need be, and phase: after the transfer, or inside one of its burns."""

    do = "rendezvous"
    target: str
    revolutions: int | None = None
    direction: Direction = "shortest"
    plane_change: PlaneChange = "optimal"
    via_radius: float | None = None
    node: Node | None = None
    phasing: Phasing = "separate"
    loop_period: float | None = None

    def plan(self, course: Course) -> None:
        mission, target = course.mission, course.target(self.target)
        if not target.is_closed:
            raise InputError(f'target "{self.target}" is on an escape path. Give it a closed orbit.')
        require_above_floor(mission, target.periapsis_radius, f'target "{self.target}"')
        route = choose_route(
            course.orbit, [target], mission.floor, self.plane_change, self.via_radius, self.node
        )
        if self.phasing == "separate":
            follow(course, route, self.via_radius)
            gain = directed(gap_to(course.orbit, course.target(self.target)), self.direction)
            phase(course, gain, self.revolutions, lambda _: 'direction = "behind"')
        elif route.impulses:
            follow(
                course,
                route,
                self.via_radius,
                self._loop(SplitBurn.at(route, self.phasing), target, mission.floor),
            )
        else:
            raise InputError(
                f"the spacecraft is on the target's orbit already, so there is no {self.phasing} burn to split. "
                "Remove the transfer before this step, or leave phasing out."
            )
        course.goals.append(Meet(self.target))
        course.companion = self.target

    def _loop(self, burn: SplitBurn, target: Conic, floor: float) -> Loop | None:
        """By default the fewest revolutions that cost nothing; if none do, the fewest that are safe."""
        lag = _lag(burn.route, target)
        if min(lag, target.period - lag) < NO_ANGLE * target.period / math.tau:
            return None
        fewest_safe = None
        for revolutions in [self.revolutions] if self.revolutions else range(1, _MOST_REVOLUTIONS_TRIED + 1):
            # The loops may end at any of the target's passes through the arrival point.
            longest = self.loop_period or burn.longest_free_period
            last_pass = math.ceil(revolutions * longest / target.period) + 1
            periods = (
                lag + np.arange(max(0, last_pass - 10_000), last_pass + 1) * target.period
            ) / revolutions
            if self.loop_period:
                periods = periods[[np.abs(periods - self.loop_period).argmin()]]
            extra = burn.extra_dv(periods, floor)
            if np.isfinite(extra.min()):
                loop = Loop(burn, revolutions, float(periods[np.argmax(extra <= extra.min() + SAME_COST)]))
                if extra.min() <= SAME_COST:
                    return loop
                fewest_safe = fewest_safe or loop
        if fewest_safe is None:
            raise InputError(
                "that phasing loop would pass below min_altitude. Give a longer loop_period, or leave it out."
            )
        return fewest_safe


def _lag(route: Route, target: Conic) -> float:
    """How long after the spacecraft the target passes the arrival point."""
    return (
        target.time_to_sweep(target.angle_to(route.approaches[-1].outward)) - route.times[-1]
    ) % target.period


def directed(gap: float, direction: Direction) -> float:
    """The angle to gain that closes `gap` (−π to π) by moving the given way."""
    if direction == "shortest" or abs(gap) < NO_ANGLE:
        return gap
    return gap % math.tau if direction == "ahead" else gap % -math.tau
