"""Segments to another orbit: to a target there, or to the orbit alone."""

import math
from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np

from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.mechanics.kernels import Real
from analytic.optimiser.departures import Departure, departures
from analytic.optimiser.front import Extensions, Move, unbeaten
from analytic.optimiser.same_orbit import Scope, next_passage
from analytic.steps.transfer import goal_orbits
from analytic.transfers.phasing import MOST_PHASING_REVOLUTIONS
from analytic.transfers.routes import coplanar
from analytic.transfers.split_burn import SplitBurn
from sim.flight_plan import DEGENERATE
from sim.mission.steps import Rendezvous, Transfer, Wait
from sim.mission.terms import SplitPlace
from sim.vectors import Array, Indices, angle_about

_BLOCK = 32
_PLACES: tuple[SplitPlace, ...] = get_args(SplitPlace)


class TransferSegment:
    """To an orbit, at no slot in particular: nothing is gained by waiting beyond the first chance."""

    def __init__(self, scope: Scope, slot: Conic, step: Transfer, origin: int | None) -> None:
        self.scope, self.slot, self.origin = scope, slot, origin
        self.step = step.plain
        self.ways = departures(scope, slot, partial(goal_orbits, step.orbit), 2 ** (1 / 16))
        # A circle with no node to wait for can be left at once, so its quarters are all one way.
        self.at_once = slot.eccentricity < DEGENERATE and not any(way.node for way in self.ways)
        self.least_dv = min((way.route.dv for way in self.ways), default=0.0)

    def _leaving(self, way: Departure, time: Real) -> Real:
        return time if self.at_once else next_passage(self.slot, way.direction, time)

    def extend(self, time: Array, dv: Array) -> Extensions:
        ends = [self._leaving(way, time) + way.route.flight_time for way in self.ways] or [time]
        costs = np.array([way.route.dv for way in self.ways] or [0.0])
        return Extensions.of_grid(np.transpose(ends), dv[:, None] + costs, self.scope.horizon)

    def moves(self, start_time: float, choice: int) -> list[Move]:
        if not self.ways:
            return [Move(self.step, self.origin)]
        way = self.ways[choice]
        wait = [] if self.at_once else way.wait(self.slot, start_time, self._leaving(way, start_time))
        return [*wait, Move(replace(self.step, via_radius=way.via_radius, leave_from=way.node), self.origin)]


class _Timetable:
    """One route's departures (each time the slot passes its start) against the target's passes at its end.

    The time between the two, less the flight, is spent in the loops of a split burn.
    """

    def __init__(self, scope: Scope, slot: Conic, target: Conic, way: Departure) -> None:
        self.way = way
        self.floor = scope.mission.floor
        self.rounding = NO_ANGLE * target.period / 20
        self.leaves = _passages(slot, way.direction, scope.horizon)
        self.meets = _passages(target, way.route.approaches[-1].outward, scope.horizon)
        self.splits = [SplitBurn.at(way.route, place) for place in _PLACES[: len(way.route.impulses)]]
        self._blocks: dict[int, Array] = {}

    def loops(self, slack: Array) -> tuple[Array, Array]:
        """The extra Δv and the revolutions, for each burn (first axis) and the two likeliest counts (second)."""
        extras, counts = [], []
        for split in self.splits:
            fewer = np.floor(slack / split.longest_free_period)
            counts.append(np.clip([fewer, fewer + 1], 1, MOST_PHASING_REVOLUTIONS))
            extras.append(split.extra_dv(slack / counts[-1], self.floor))
        return np.array(extras), np.array(counts)

    def slack(self, leave: Real, meet: Real) -> Real:
        return self.meets[meet] - self.leaves[leave] - self.way.route.flight_time

    def _extra_dv(self, first: int) -> Array:
        """For every departure that is early enough, and the block of passes that begins at `first`."""
        if first not in self._blocks:
            meets = np.arange(first, min(first + _BLOCK, len(self.meets)))
            slack = self.slack(
                np.arange(np.searchsorted(self.leaves, self.meets[meets[-1]], "right"))[:, None], meets
            )
            extra = np.where(np.abs(slack) <= self.rounding, 0.0, np.inf)
            looping = slack > self.rounding
            extra[looping] = self.loops(slack[looping])[0].min(axis=(0, 1))
            self._blocks[first] = extra
        return self._blocks[first]

    def extend(self, time: Array, dv: Array, early: float) -> tuple[Array, Array, Indices, Indices]:
        """Give each pass's time, its least Δv, the plan that it extends, and its index: departure × passes + pass."""
        ready = np.searchsorted(time, self.leaves + early, "right") - 1
        spent = np.where(ready >= 0, dv[ready], np.inf) + self.way.route.dv
        costs = np.full(len(self.meets), np.inf)
        leaves = np.zeros(len(self.meets), dtype=np.intp)
        for first in range(np.searchsorted(self.meets, time[0]) // _BLOCK * _BLOCK, len(self.meets), _BLOCK):
            extra = self._extra_dv(first)
            if len(extra):
                totals = spent[: len(extra), None] + extra
                block = slice(first, first + _BLOCK)
                costs[block] = totals.min(axis=0)
                leaves[block] = np.argmax(totals <= costs[block] + 1e-11, axis=0)
                if costs[block].min() <= spent[-1] + 1e-10:
                    break  # the phasing is free, and no later pass can do better
        meets = np.flatnonzero(costs < np.inf)
        return self.meets[meets], costs[meets], ready[leaves[meets]], leaves[meets] * len(self.meets) + meets


def _passages(slot: Conic, direction: Array, horizon: float) -> Array:
    first = float(next_passage(slot, direction, 0.0))
    return first + slot.period * np.arange(max(0, math.floor((horizon - first) / slot.period) + 1))


class ArrivalSegment:
    """To another orbit, arriving in line with `target`: the one to meet, or a point over a longitude."""

    def __init__(
        self,
        scope: Scope,
        slot: Conic,
        target: Conic,
        ways: list[Departure],
        step: Rendezvous | Transfer,
        origin: int | None,
    ) -> None:
        self.scope, self.slot, self.target, self.origin = scope, slot, target, origin
        self.step = step.plain
        self.tables = [_Timetable(scope, slot, target, way) for way in ways]
        self.least_dv = min(way.route.dv for way in ways)
        # Between circles in one plane, a transfer that leaves at just the right moment needs no phasing.
        circles = max(slot.eccentricity, target.eccentricity) < DEGENERATE
        flat = circles and coplanar(slot, target) and slot.normal @ target.normal > 0
        self.windows = list(
            {way.via_radius: way for way in ways if flat and coplanar(slot, way.route.goal)}.values()
        )
        self._codes = len(self.tables) + len(self.windows)

    def _by(self, way: Departure) -> Rendezvous | Transfer:
        return replace(self.step, via_radius=way.via_radius, leave_from=way.node)

    def _window(self, way: Departure, time: Real) -> Real:
        """The next moment from which this route arrives just as the target does."""
        own, other = math.tau / self.slot.period, math.tau / self.target.period
        swept = sum(impulse.sweep for impulse in way.route.impulses)
        lead = angle_about(self.slot.normal, self.slot.outward, self.target.outward)
        if own == other:
            return time + np.inf
        first = (lead + other * way.route.flight_time - swept) / (own - other)
        synodic = math.tau / abs(own - other)
        return np.maximum(time, first + synodic * np.ceil((time - first) / synodic - NO_ANGLE / 20))

    def extend(self, time: Array, dv: Array) -> Extensions:
        found: list[tuple[Real, ...]] = [
            table.extend(time, dv, NO_ANGLE * self.slot.period / 20) for table in self.tables
        ]
        each = np.arange(len(time))
        found += [
            (self._window(way, time) + way.route.flight_time, dv + way.route.dv, each, 0 * each)
            for way in self.windows
        ]
        ends, costs, sources = (np.concatenate([one[column] for one in found]) for column in range(3))
        choices = np.concatenate([one[3] * self._codes + code for code, one in enumerate(found)])
        kept = unbeaten(ends, costs, self.scope.horizon)
        return Extensions(ends[kept], costs[kept], sources[kept], choices[kept])

    def moves(self, start_time: float, choice: int) -> list[Move]:
        detail, code = divmod(choice, self._codes)
        if code >= len(self.tables):
            way = self.windows[code - len(self.tables)]
            delay = float(self._window(way, start_time)) - start_time
            wait = [Move(Wait(revolutions=delay / self.slot.period))] if delay > 0 else []
            return [*wait, Move(self._by(way), self.origin)]
        table = self.tables[code]
        leave, meet = divmod(detail, len(table.meets))
        step, slack = self._by(table.way), table.slack(leave, meet)
        if slack > table.rounding:
            extras, counts = table.loops(np.array(slack))
            place, which = np.unravel_index(np.argmax(extras <= extras.min() + 1e-11), extras.shape)
            count = int(counts[place, which])
            step = replace(step, phasing=_PLACES[place], revolutions=count, loop_period=float(slack / count))
        return [*table.way.wait(self.slot, start_time, float(table.leaves[leave])), Move(step, self.origin)]
