"""A route whose burns are spread over several passes, so that the orbits between them do the phasing.

Firings of one length lose least. Whole revolutions, before the first and between the last few, bring the arrival near
its moment. Then the lengths shift, at the least cost, until it is exact.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import brentq

from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.mechanics.kernels import Real
from analytic.transfers.firings import LongBurn, estimated_loss
from analytic.transfers.routes import FLOOR_SLACK, Route
from sim.vectors import Array

_DAY = 86400.0
_WORTH_OF_A_DAY = 5e-4  # as a share of the Δv
_SMALLEST_SHARE = 0.3  # of an even firing
_LONGEST_WAIT = 30 * _DAY
_MORE_REVOLUTIONS = (range(3), range(4), range(8))  # on the last three orbits between passes
_UNSEEN_LOSS = 0.05  # how much of the loss counts when the burns are flown as impulses


@dataclass(frozen=True, eq=False)
class Passes:
    """For each burn, the whole revolutions that come first, its firings' lengths, and the revolutions between them.

    `duration` runs to the last cut-off. `price` is the loss, with time and firings at what they are worth in Δv.
    """

    route: Route
    burns: Sequence[LongBurn]
    waits: Sequence[int]
    durations: Sequence[Array]
    revolutions: Sequence[Array]
    duration: float
    price: float

    @property
    def loss(self) -> float:
        return _loss(self.burns, self.durations)


def _loss(burns: Sequence[LongBurn], durations: Sequence[Array]) -> float:
    def loss_of(burn: LongBurn, lengths: Array) -> float:
        dvs, frame = burn.dv * lengths / burn.duration, burn.frame if len(lengths) > 1 else "RTN"
        return float(np.sum(estimated_loss(burn.before.mu, burn.before.state.radius, dvs, lengths, frame)))

    return sum(loss_of(burn, own) for burn, own in zip(burns, durations, strict=True) if burn.duration)


class PassPlanner:
    """Times the passes of a route, given how many each burn has."""

    def __init__(self, route: Route, burns: Sequence[LongBurn], counts: Sequence[int]) -> None:
        self.route, self.burns, self.rules = route, burns, burns[0].rules
        self.even = [np.full(count, burn.duration / count) for burn, count in zip(burns, counts, strict=True)]
        self.waits = [int(self._must_wait(index)) for index in range(len(burns))]
        waited = sum(wait * burn.before.period for wait, burn in zip(self.waits, burns, strict=True))
        self.fixed_time = route.times[-1] + waited
        self.once = np.ones(sum(counts) - len(counts))

    def unphased(self) -> Passes:
        return self._passes(0, self.once, self.even)

    def phased(self, target: Conic, latest: float) -> Passes | None:
        """Find the cheapest passes that meet `target` by `latest`, or else the soonest. Give None if none do."""
        lag = target.time_to_sweep(target.angle_to(self.route.approaches[-1].outward)) - self.fixed_time
        start, best = self.burns[0].before, None
        waits = np.arange(self._most_waits(target) + 1)
        for revolutions in self._revolutions():
            shift, stiffness, reach = self._shift(revolutions)
            even = self._between(revolutions, self.even)
            least, most = (self._between(revolutions, self._shifted(shift, far)) for far in reach)
            late = (lag - even - waits * start.period) % target.period
            for change in (late, late - target.period):
                times = self.fixed_time + waits * start.period + even + change + self._tail
                prices = self._weight * stiffness * change**2 / 2 + self._price_of_time(times)
                slack = NO_ANGLE * target.period / math.tau
                in_reach = (even + change > least - slack) & (even + change < most + slack)
                for wait in np.flatnonzero(in_reach).tolist():
                    rank = (max(times[wait], latest), prices[wait])
                    if best is None or rank < best[0]:
                        wanted = float(np.clip(even + change[wait], least, most))
                        best = rank, wait, revolutions, shift, reach, wanted
        if best is None:
            return None
        _, wait, revolutions, shift, reach, wanted = best
        far = 0.0
        if reach[0] < reach[1]:
            far = brentq(
                lambda far: self._between(revolutions, self._shifted(shift, far)) - wanted, *reach, xtol=1e-13
            )
        return self._passes(wait, revolutions, self._shifted(shift, far))

    def _price_of_time(self, time: Real) -> Real:
        return _WORTH_OF_A_DAY * self.route.dv * time / _DAY

    @property
    def _weight(self) -> float:
        return 1.0 if self.rules.finite else _UNSEEN_LOSS

    @property
    def _tail(self) -> float:
        """The time from the last impulse to the end, with room for the corrector to move it."""
        last = self.burns[-1]
        room = 0.0 if self.rules.is_ideal else 0.02 * last.before.with_velocity(last.velocity).period
        return room + 0.7 * float(self.even[-1][-1]) if self.rules.finite else room

    def _must_wait(self, index: int) -> bool:
        """Say whether, with no revolution first, the firing would run into the last or begin before the step."""
        burn, earlier = self.burns[index], self.even[index - 1][-1] if index else self.rules.running
        gap = self.route.times[index] - (self.route.times[index - 1] if index else 0.0)
        own = self.even[index][0]
        if burn.before.periapsis_radius < self.rules.floor - FLOOR_SLACK:
            return False
        if self.rules.finite:
            room = 0.7 * (own + earlier if index else own)
            return bool(gap < room and (len(self.even[index]) > 1 or earlier))
        return bool(self.rules.max_burn and earlier and gap < (own + earlier) / 2)

    def _most_waits(self, target: Conic) -> int:
        start = self.burns[0].before
        if start.periapsis_radius < self.rules.floor - FLOOR_SLACK:
            return 0
        lapping = target.period / max(min(abs(target.period - start.period), start.period), 1e-9)
        return math.ceil(min(lapping + 2, max(_LONGEST_WAIT / start.period, 8)))

    def _revolutions(self) -> Iterator[Array]:
        count = min(len(self.once), len(_MORE_REVOLUTIONS))
        for more in product(*_MORE_REVOLUTIONS[len(_MORE_REVOLUTIONS) - count :]):
            yield self.once + np.pad(np.array(more), (len(self.once) - count, 0))

    def _between(self, revolutions: Array, durations: Sequence[Array]) -> float:
        """Add up the time spent between the passes."""
        periods = [burn.periods(lengths) for burn, lengths in zip(self.burns, durations, strict=True)]
        return float(revolutions @ np.concatenate(periods))

    def _shift(self, revolutions: Array) -> tuple[list[Array], float, tuple[float, float]]:
        """Find the cheapest change of the lengths that adds a second, the loss's curvature along it, and its range."""
        shift, total = [], 0.0
        for burn, even, own in zip(self.burns, self.even, self._by_burn(revolutions), strict=True):
            if len(even) == 1:
                shift.append(np.zeros(1))
                continue
            probe = np.pad([1e-4 * even[0]], (0, len(even) - 1))
            # A longer firing lengthens every orbit after it.
            gradient = own * (burn.periods(even + probe) - burn.periods(even)) / probe[0]
            sensitivity = np.append(np.cumsum(gradient[::-1])[::-1], 0.0)
            curvature = 6 * burn.loss(len(even)) / len(even) / even[0] ** 2
            shift.append((sensitivity - sensitivity.mean()) / curvature)
            total += float(sensitivity @ shift[-1])
        if total < 1e-9:
            return [0 * one for one in shift], 0.0, (0.0, 0.0)
        shift, low, high = [one / total for one in shift], -math.inf, math.inf
        for burn, even, change in zip(self.burns, self.even, shift, strict=True):
            bounds = (_SMALLEST_SHARE - 1) * even[0], max(min(burn.longest - even[0], even[0]), 0.0)
            for part in change[change != 0].tolist():
                ends = sorted(bound / part for bound in bounds)
                low, high = max(low, ends[0]), min(high, ends[1])
        return shift, 1 / total, (low, high)

    def _shifted(self, shift: Sequence[Array], far: float) -> list[Array]:
        return [even + far * change for even, change in zip(self.even, shift, strict=True)]

    def _by_burn(self, revolutions: Array) -> list[Array]:
        return np.split(revolutions, np.cumsum([len(even) - 1 for even in self.even])[:-1])

    def _passes(self, wait: int, revolutions: Array, durations: Sequence[Array]) -> Passes:
        waited = wait * self.burns[0].before.period
        duration = self.fixed_time + waited + self._between(revolutions, durations) + self._tail
        price = self._weight * _loss(self.burns, durations) + self._price_of_time(duration)
        price += sum(one.worth_of_a_pass * len(even) for one, even in zip(self.burns, self.even, strict=True))
        waits = [self.waits[0] + wait, *self.waits[1:]]
        return Passes(self.route, self.burns, waits, durations, self._by_burn(revolutions), duration, price)
