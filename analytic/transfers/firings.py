"""How long a burn lasts, what that loses, and into how many passes to split it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.mechanics import kernels
from analytic.mechanics.conic import Conic
from analytic.transfers.routes import FLOOR_SLACK, NO_BURN, Route
from sim.flight_plan import LONGEST_BURN, BurnKind
from sim.local_frames import Frame
from sim.mission.spec import MissionSpec
from sim.spacecraft import Spacecraft
from sim.vectors import Array, Vector, angle_between, norm

MOST_PASSES = 200
# A pass is added if it saves this share of its burn, and this much (km/s).
_WORTH_A_PASS, _LEAST_WORTH = 0.002, 0.001
_TRIM_SHARE = 0.03  # of a route's Δv: smaller burns are trims
_ROOM_TO_CORRECT = 0.02  # of max_burn
_PLANNED_SHARE = 0.8  # of the longest firing
# With no engine given, burns are shared out as for an apogee engine.
_USUAL_ENGINE = Spacecraft(mass=4000.0, isp=320.0, thrust=0.45)


def estimated_loss(
    mu: float, radius: float, dv: Array | float, duration: Array | float, frame: Frame
) -> kernels.Real:
    """A burn that follows the velocity loses about half as much as one in a fixed attitude."""
    return kernels.finite_burn_loss(mu, radius, dv, duration) / (2 if frame == "VNB" else 1)


def longest_firing(orbit: Conic) -> float:
    """Give a quarter of the period or, near an apoapsis, of the longer period of a circle at this radius."""
    axis = 1 / orbit.inverse_axis if orbit.is_closed else 0.0
    return LONGEST_BURN * float(kernels.period(orbit.mu, max(axis, orbit.state.radius)))


@dataclass(frozen=True)
class FiringRules:
    """`craft` is as the manoeuvre begins, with its engine. `running` is how long that has just been firing."""

    craft: Spacecraft
    floor: float
    finite: bool
    is_ideal: bool
    max_burn: float | None
    running: float
    j2_r2: float  # J₂R², if J2 is flown

    @classmethod
    def of(cls, mission: MissionSpec, craft: Spacecraft, running: float = 0.0) -> "FiringRules":
        is_ideal = not (mission.finite or mission.forces or mission.ephemerides)
        j2_r2 = abs(mission.body.j2) * mission.body.radius**2 if "j2" in mission.forces else 0.0
        return cls(craft, mission.floor, mission.finite, is_ideal, mission.limits.max_burn, running, j2_r2)

    def longest(self, mu: float, radius: float, frame: Frame = "RTN") -> float:
        """Give the longest firing that may be planned here, leaving room for the loss and for the corrector."""
        longest = self.max_burn or math.inf
        if self.finite:
            longest = min(longest, _PLANNED_SHARE * LONGEST_BURN * float(kernels.period(mu, radius)))
            longest /= 1 + estimated_loss(mu, radius, 1.0, longest, frame)
        return longest if self.is_ideal else longest / (1 + _ROOM_TO_CORRECT)

    def allows(self, orbit: Conic, lasts: float, after: float = 0.0) -> bool:
        """Say whether one firing may last so many seconds, straight `after` another."""
        if not self.craft.has_engine:
            return True
        if self.finite and lasts > _PLANNED_SHARE * longest_firing(orbit):
            return False
        return not self.max_burn or lasts + after <= self.longest(orbit.mu, orbit.state.radius)


@dataclass(frozen=True, eq=False)
class LongBurn:
    """An impulse of a route, to be fired in passes whole revolutions apart.

    The velocity moves along the line from the old to the new, so the passes add up to the impulse. Where that line
    would dip under the floor, as in a plane change in low orbit, the speed is kept up at a little more cost.
    """

    kind: BurnKind
    sweep: float
    before: Conic
    velocity: Vector
    craft: Spacecraft
    rules: FiringRules
    is_trim: bool

    @cached_property
    def _dips(self) -> bool:
        return not self._stays_up(self._on_line(np.linspace(0, 1, 65)[1:-1]))

    @cached_property
    def _spent(self) -> Array:
        """The Δv up to each of 65 points on the way."""
        steps = np.diff(self._on_way(np.linspace(0, 1, 65)), axis=0)
        return np.concatenate([[0.0], np.cumsum(np.linalg.norm(steps, axis=1))])

    @property
    def dv(self) -> float:
        return float(self._spent[-1])

    @cached_property
    def duration(self) -> float:
        return self.craft.burn_time(self.dv)

    @cached_property
    def frame(self) -> Frame:
        """A burn follows the velocity if it is along it, and the orbit is round or at its periapsis."""
        old, circular = self.before.state, kernels.circular_speed(self.before.mu, self.before.state.radius)
        along = abs(math.cos(angle_between(old.v, self.velocity - old.v))) > 0.7
        return "VNB" if along and min(old.speed, norm(self.velocity)) > 0.9 * circular else "RTN"

    @cached_property
    def longest(self) -> float:
        return self.rules.longest(self.before.mu, self.before.state.radius, self.frame)

    @property
    def fewest(self) -> int:
        """J2 makes an orbit's velocity wobble, and the corrector may need that much more of a burn."""
        state, is_slight = self.before.state, self.is_trim or self.dv <= NO_BURN
        wobble = 0.0 if is_slight else self.rules.j2_r2 / state.radius**2 * state.speed
        duration = self.craft.burn_time(self.dv + wobble)
        if self.rules.allows(self.before, duration):
            return 1
        return max(2, math.ceil(duration / self.longest - 1e-12))

    @property
    def worth_of_a_pass(self) -> float:
        return max(_WORTH_A_PASS * self.dv, _LEAST_WORTH)

    def loss(self, count: int) -> float:
        orbit, frame = self.before, self.frame if count > 1 else "RTN"
        return float(estimated_loss(orbit.mu, orbit.state.radius, self.dv, self.duration / count, frame))

    def can_split(self, count: int) -> bool:
        return self.dv > NO_BURN and self._stays_up(self.between(np.full(count, self.duration / count)))

    def between(self, durations: Array) -> Array:
        """Give the velocity after each of these firings but the last, as rows."""
        spent = [self.craft.dv_after(time) for time in np.cumsum(durations[:-1]).tolist()]
        return self._on_way(np.interp(spent, self._spent, np.linspace(0, 1, 65)))

    def periods(self, durations: Array) -> Array:
        """Give the periods of the orbits between these firings."""
        mu, squared = self.before.mu, np.sum(self.between(durations) ** 2, axis=1)
        found: Array = kernels.period(mu, 1 / (2 / self.before.state.radius - squared / mu))
        return found

    def _on_line(self, shares: Array) -> Array:
        return self.before.state.v + np.outer(shares, self.velocity - self.before.state.v)

    def _on_way(self, shares: Array) -> Array:
        velocities = self._on_line(shares)
        if self._dips:
            slowest = min(self.before.state.speed, norm(self.velocity))
            speeds = np.maximum(np.linalg.norm(velocities, axis=1, keepdims=True), 1e-9)
            velocities *= np.maximum(slowest / speeds, 1.0)
        return velocities

    def _stays_up(self, velocities: Array) -> bool:
        speeds, climbs = np.linalg.norm(velocities, axis=1), velocities @ self.before.outward
        lowest = kernels.periapsis_radius(self.before.mu, self.before.state.radius, speeds, climbs)
        return bool(np.all(lowest >= self.rules.floor - FLOOR_SLACK))


def long_burns(route: Route, rules: FiringRules, keeps_turns: bool) -> list[LongBurn]:
    """With `keeps_turns`, a burn that turns the plane is never taken for a trim, however small it is."""
    craft, burns = rules.craft if rules.craft.has_engine else _USUAL_ENGINE, []
    for impulse, before, cost in zip(route.impulses, route.approaches, route.costs, strict=True):
        turns = keeps_turns and abs(float(impulse.velocity @ before.normal)) > NO_BURN
        is_end = impulse.kind in (BurnKind.DEPARTURE, BurnKind.ARRIVAL)
        is_trim = is_end and cost < _TRIM_SHARE * route.dv and not turns
        burns.append(LongBurn(impulse.kind, impulse.sweep, before, impulse.velocity, craft, rules, is_trim))
        craft = craft.after(cost)
    return burns


def working(burns: Sequence[LongBurn], counts: Sequence[int]) -> int:
    """Count the firings, trims aside."""
    counted = zip(burns, counts, strict=True)
    return sum(count for burn, count in counted if not burn.is_trim and burn.dv > NO_BURN)


def ever_more_passes(burns: Sequence[LongBurn]) -> Iterator[tuple[list[int], bool]]:
    """Count passes up from the fewest allowed, adding each where it saves most, and say whether that one paid."""
    counts, paid = [burn.fewest for burn in burns], True
    while sum(counts) <= MOST_PASSES:
        yield list(counts), paid
        savings = {
            index: burn.loss(count) - burn.loss(count + 1)
            for index, (burn, count) in enumerate(zip(burns, counts, strict=True))
            if not burn.is_trim and burn.can_split(count + 1)
        }
        if not savings:
            return
        index = max(savings, key=lambda index: savings[index] / burns[index].worth_of_a_pass)
        counts[index] += 1
        paid = burns[index].rules.finite and savings[index] >= burns[index].worth_of_a_pass
