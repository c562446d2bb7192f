"""Segments that stay on one orbit: stays and phasing loops."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from analytic.mechanics import kernels
from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.mechanics.kernels import Real
from analytic.mechanics.longitudes import gain_to_move_east, require_nearly_stationary
from analytic.optimiser.front import Extensions, Move, unbeaten
from analytic.transfers.phasing import MOST_PHASING_REVOLUTIONS, WORTH_THE_PERIAPSIS
from analytic.transfers.routes import FLOOR_SLACK
from sim.flight_plan import DEGENERATE
from sim.mission.spec import MissionSpec
from sim.mission.step import Step
from sim.mission.steps import Relocate, Stay
from sim.state import State
from sim.vectors import Array, unit, wrapped


@dataclass(frozen=True)
class Scope:
    mission: MissionSpec
    horizon: float


def next_passage(slot: Conic, direction: Array, time: Real) -> Real:
    """When the slot next passes `direction`, which may be now."""
    first, period = slot.time_to_sweep(slot.angle_to(direction)), slot.period
    return first + period * np.ceil((time - first) / period - NO_ANGLE / 20)


@dataclass(frozen=True)
class StaySegment:
    scope: Scope
    slot: Conic
    move: Move
    least_dv = 0.0

    def extend(self, time: Array, dv: Array) -> Extensions:
        step = self.move.step
        assert isinstance(step, Stay)
        turns = step.revolutions or 0.0
        lasting: Real = step.duration or turns * self.slot.period
        if turns % 1 and self.slot.eccentricity > DEGENERATE:
            lasting = np.array([self.slot.after(start).time_to_sweep(math.tau * turns) for start in time])
        return Extensions.of_grid((time + lasting)[:, None], dv[:, None], self.scope.horizon)

    def moves(self, start_time: float, choice: int) -> list[Move]:
        return [self.move]


def _loop_dv(state: State, mu: float, period: Real, floor: float) -> Real:
    """Both burns of a loop of this period, along the velocity. Infinite if it passes under `floor`."""
    speed = kernels.speed_for_period(mu, state.radius, period)
    climb = speed * float(unit(state.r) @ unit(state.v))
    safe = kernels.periapsis_radius(mu, state.radius, speed, climb) >= floor - FLOOR_SLACK
    return np.where(safe, 2 * np.abs(speed - state.speed), np.inf)


def _ways_and_counts(scope: Scope, slot: Conic) -> tuple[Array, Array]:
    """Every count of revolutions that could fit, ahead (+1) and behind (−1)."""
    counts = np.arange(1.0, min(scope.horizon / slot.period + 2, MOST_PHASING_REVOLUTIONS))
    return np.repeat([1.0, -1.0], len(counts)), np.tile(counts, 2)


class PhasingSegment:
    """Close `gap` either way round. `step_for` words a choice of gain and revolutions as a step."""

    least_dv = 0.0

    def __init__(
        self,
        scope: Scope,
        slot: Conic,
        gap: float,
        step_for: Callable[[float, int], Step],
        origin: int | None,
    ) -> None:
        self.scope = scope
        self.slot = slot
        self.step_for = step_for
        self.origin = origin
        self.is_there = abs(gap) < NO_ANGLE
        ways, self.counts = _ways_and_counts(scope, slot)
        self.gains = np.mod(gap, math.tau * ways)
        self.from_periapsis = slot.eccentricity > WORTH_THE_PERIAPSIS
        self.dv = None
        # On a circle, or from the periapsis, a loop costs the same whenever it starts.
        if self.from_periapsis or slot.eccentricity < DEGENERATE:
            start = slot.toward(unit(slot.eccentricity_vector)) if self.from_periapsis else slot
            dv = self._costs(start)
            useful = unbeaten(self._periods * self.counts, dv, scope.horizon)
            self.dv = dv[useful]
            self.gains = self.gains[useful]
            self.counts = self.counts[useful]

    @property
    def _periods(self) -> Real:
        return kernels.phasing_period(self.slot.period, self.gains, self.counts)

    def _costs(self, start: Conic) -> Real:
        return _loop_dv(start.state, start.mu, self._periods, self.scope.mission.floor)

    def extend(self, time: Array, dv: Array) -> Extensions:
        if self.is_there:
            return Extensions.of_grid(time[:, None], dv[:, None], self.scope.horizon)
        costs = (
            np.array([self._costs(self.slot.after(start)) for start in time]) if self.dv is None else self.dv
        )
        if self.from_periapsis:
            time = next_passage(self.slot, self.slot.eccentricity_vector, time)
        return Extensions.of_grid(
            time[:, None] + self._periods * self.counts, dv[:, None] + costs, self.scope.horizon
        )

    def moves(self, start_time: float, choice: int) -> list[Move]:
        gain, count = (0.0, 1) if self.is_there else (float(self.gains[choice]), int(self.counts[choice]))
        return [Move(self.step_for(gain, count), self.origin)]


class LongitudeSegment:
    """To a longitude, on an orbit that drifts: the angle to gain depends on when the loops start and end."""

    least_dv = 0.0

    def __init__(self, scope: Scope, slot: Conic, step: Relocate, origin: int | None) -> None:
        require_nearly_stationary(slot, scope.mission.body, is_goal=False)
        self.scope, self.slot, self.step, self.origin = scope, slot, step, origin
        self.ways, self.counts = _ways_and_counts(scope, slot)

    def extend(self, time: Array, dv: Array) -> Extensions:
        body, ends, costs = self.scope.mission.body, [], []
        for start in time:
            state = self.slot.after(start).state
            east = wrapped((self.step.longitude or 0.0) - body.longitude(state.r, start))
            gains = gain_to_move_east(self.slot, body, np.mod(east, math.tau * self.ways), self.counts)
            periods = kernels.phasing_period(self.slot.period, gains, self.counts)
            moving = abs(east) >= NO_ANGLE
            ends.append(start + periods * self.counts * moving)
            costs.append(
                _loop_dv(state, body.mu, periods, self.scope.mission.floor) if moving else 0 * periods
            )
        return Extensions.of_grid(np.array(ends), dv[:, None] + np.array(costs), self.scope.horizon)

    def moves(self, start_time: float, choice: int) -> list[Move]:
        count = int(self.counts[choice])
        step = replace(self.step, revolutions=count, direction="ahead" if self.ways[choice] > 0 else "behind")
        return [Move(step, self.origin)]
