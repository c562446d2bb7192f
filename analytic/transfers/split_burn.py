"""Do a burn in two parts, whole revolutions apart, so that the orbit between them does the phasing.

If the loop's speed lies between those before and after, both parts point the same way and cost nothing extra.
For any other speed, the burn's turn is shared between the parts as a plane change is between two burns.
"""

import math
from dataclasses import dataclass

import numpy as np

from analytic.mechanics import kernels
from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.mechanics.kernels import Real
from analytic.transfers.plane_split import optimal_turns
from analytic.transfers.routes import FLOOR_SLACK, SAME_COST, Route
from sim.errors import InputError
from sim.mission.terms import SplitPlace
from sim.vectors import Vector, angle_between, cross, norm, unit

_MOST_REVOLUTIONS_TRIED = 100


@dataclass(frozen=True, eq=False)
class SplitBurn:
    """The burn of a route at `index`."""

    route: Route
    index: int

    @classmethod
    def at(cls, route: Route, place: SplitPlace) -> "SplitBurn":
        return cls(route, 0 if place == "departure" else len(route.impulses) - 1)

    @property
    def before(self) -> Conic:
        return self.route.approaches[self.index]

    @property
    def after(self) -> Conic:
        return self.before.with_velocity(self.route.impulses[self.index].velocity)

    @property
    def longest_free_period(self) -> float:
        """The cost only rises on either side of this period."""
        return max(self.before.period, self.after.period)

    def extra_dv(self, period: Real, floor: float) -> Real:
        """Give what a loop of this period adds to the burn, or infinity if it passes under the radius `floor`."""
        old, new, mu = self.before.state, self.after.state, self.before.mu
        speed, first_turn, second_turn = self._loop(period)
        ahead, aside = (float(axis @ self.before.outward) for axis in self._axes())
        climb = speed * (np.cos(first_turn) * ahead + np.sin(first_turn) * aside)
        safe = kernels.periapsis_radius(mu, old.radius, speed, climb) >= floor - FLOOR_SLACK
        parts = kernels.combined_burn(old.speed, speed, first_turn)
        parts = parts + kernels.combined_burn(speed, new.speed, second_turn)
        return np.where(safe, np.maximum(parts - norm(new.v - old.v), 0), np.inf)

    def loop_velocity(self, period: float) -> Vector:
        speed, turn, _ = self._loop(period)
        ahead, aside = self._axes()
        velocity: Vector = speed * (np.cos(turn) * ahead + np.sin(turn) * aside)
        return velocity

    def _loop(self, period: Real) -> tuple[Real, Real, Real]:
        """Give the speed on the loop, and the turn in each part."""
        old, new, mu = self.before.state, self.after.state, self.before.mu
        speed = kernels.speed_for_period(mu, old.radius, period)
        first, second = optimal_turns([(old.speed, speed), (speed, new.speed)], angle_between(old.v, new.v))
        return speed, first, second

    def _axes(self) -> tuple[Vector, Vector]:
        """Give unit vectors along the old velocity, and across it towards the new."""
        ahead = unit(self.before.state.v)
        aside = cross(cross(ahead, self.after.state.v), ahead)
        return ahead, unit(aside) if norm(aside) > 1e-13 else self.before.normal


@dataclass(frozen=True)
class Loop:
    """The revolutions flown between the parts of a split burn."""

    burn: SplitBurn
    revolutions: int
    period: float
    extra_dv: float


def choose_loop(
    route: Route, place: SplitPlace, target: Conic, floor: float, revolutions: int | None, near: float | None
) -> Loop | None:
    """Choose the loop that makes the route meet `target`: that with the period nearest `near`, or the cheapest.

    By default it has the fewest revolutions that cost nothing or, if none do, the fewest that are safe.
    """
    if not route.impulses:
        raise InputError(
            f"the spacecraft is on that orbit already, so there is no {place} burn to split. Remove the "
            "transfer before this step, or move along the orbit with a plain rendezvous or relocate."
        )
    burn, fewest_safe = SplitBurn.at(route, place), None
    passes_at = target.time_to_sweep(target.angle_to(route.approaches[-1].outward))
    lag = (passes_at - route.times[-1]) % target.period
    if min(lag, target.period - lag) < NO_ANGLE * target.period / math.tau:
        return None
    for count in [revolutions] if revolutions else range(1, _MOST_REVOLUTIONS_TRIED + 1):
        # The loops may end at any of the passes through the arrival point.
        last_pass = math.ceil(count * (near or burn.longest_free_period) / target.period) + 1
        periods = (lag + np.arange(max(0, last_pass - 10_000), last_pass + 1) * target.period) / count
        if near:
            periods = periods[[np.abs(periods - near).argmin()]]
        extra = burn.extra_dv(periods, floor)
        if np.isfinite(extra.min()):
            cheapest = np.argmax(extra <= extra.min() + SAME_COST)
            loop = Loop(burn, count, float(periods[cheapest]), float(extra.min()))
            if extra.min() <= SAME_COST:
                return loop
            fewest_safe = fewest_safe or loop
    if fewest_safe is None:
        raise InputError(
            "that phasing loop would pass below min_altitude. Give a longer loop_period, or leave it out."
        )
    return fewest_safe
