"""What a chain of impulses must do, as residuals to bring to zero and margins to keep positive."""

import math
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from analytic.impulses.chain import Chain, Orbiter, follow
from analytic.impulses.nearness import closest_approach, distance_to
from analytic.mechanics.anomalies import mean_less_true
from analytic.mechanics.conic import Conic
from sim.columns import about_pole
from sim.vectors import Array

# A firing that is asked for has at least this share of the Δv.
LEAST_SHARE = 0.01
OFF_PLANE = 3  # the index of the residual that is the end's distance from the goal's plane


@dataclass(frozen=True, eq=False)
class ImpulseProblem:
    """Go from `start` to the orbit `goal` and, if it `is_phased`, to the goal's place on it. Both are at time 0.

    The last impulse is at `duration` or, if that `is_deadline`, no later. No impulse exceeds `largest`, and each has
    time to be fired at `acceleration`. With a `j2_r2`, which is J₂R², the orbits are mean ones and precess.
    """

    start: Conic
    goal: Conic
    duration: float
    floor: float
    is_deadline: bool = False
    is_phased: bool = True
    j2_r2: float = 0.0
    keep_out: float = 0.0
    obstacles: tuple[Conic, ...] = ()
    largest: float = math.inf
    acceleration: float = math.inf
    ceiling: float = math.inf  # of every apoapsis on the way
    keeps_count: bool = False  # no impulse may fade away

    def __eq__(self, other: object) -> bool:
        """Problems are compared by value, so that the result of a search can be cached."""
        return isinstance(other, ImpulseProblem) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @cached_property
    def _key(self) -> tuple[object, ...]:
        orbits = (self.start, self.goal, *self.obstacles)
        numbers = (getattr(self, field.name) for field in fields(self))
        return (
            *((one.mu, one.state.as_array().tobytes()) for one in orbits),
            *(one for one in numbers if not isinstance(one, Conic | tuple)),
        )

    @cached_property
    def chaser(self) -> Orbiter:
        return Orbiter.on(self.start, self.j2_r2)

    @cached_property
    def target(self) -> Orbiter:
        return Orbiter.on(self.goal, self.j2_r2)

    @cached_property
    def motion(self) -> float:
        return math.tau / self.goal.period

    @cached_property
    def speed(self) -> float:
        return self.motion / self.goal.inverse_axis

    def follow(self, chain: Chain) -> tuple[list[Orbiter], list[Orbiter]]:
        return follow(self.chaser, chain.angles[:, None], chain.dvs[..., None])

    def times(self, chain: Chain) -> Array:
        """The time of each impulse."""
        return np.array([orbit.time[0] for orbit in self.follow(chain)[1]])

    def residuals(self, end: Orbiter) -> list[Array]:
        """The errors in size, shape, plane and phase, each scaled to about the Δv that would remove it."""
        goal, outward, forward, turned = self.target, end.outward, end.forward, self.motion * end.time
        e_x, e_y = goal.e_cos, -goal.e_sin
        if self.j2_r2:
            node, perigee, faster = goal.precession()
            outward, forward = about_pole(outward, -node * turned), about_pole(forward, -node * turned)
            cos, sin = np.cos(perigee * turned), np.sin(perigee * turned)
            e_x, e_y, turned = e_x * cos - e_y * sin, e_x * sin + e_y * cos, turned * (1 + perigee + faster)
        axes = np.hstack([goal.outward, goal.forward, goal.normal]).T
        (x, y, z), (ahead_x, ahead_y, ahead_z) = axes @ outward, axes @ forward
        e_cos, e_sin = e_x * x + e_y * y, -e_x * ahead_x - e_y * ahead_y
        found = [
            np.log(end.semi_latus / goal.semi_latus) / 2,
            (end.e_cos - e_cos) / 2,
            (end.e_sin - e_sin) / 2,
        ]
        # The tangent of half the tilt, which is not zero when the orbit is flown the wrong way round.
        found += [2 * part / (1 + x * ahead_y - y * ahead_x) for part in (z, ahead_z)]
        if self.is_phased:
            due = turned + mean_less_true(goal.e_cos, goal.e_sin) - mean_less_true(e_cos, e_x * y - e_y * x)
            run, rise = x * np.cos(due) + y * np.sin(due), y * np.cos(due) - x * np.sin(due)
            lead = 2 * np.arctan(rise / (run + np.sqrt(run**2 + rise**2)))
            found.append(lead / (1 + self.motion * self.duration))
        return [self.speed * part for part in found]

    def conditions(self, angles: Array, dvs: Array, scale: float) -> tuple[Array, Array]:
        """The residuals, which must be zero, and the margins, which may not be negative. `scale` is a typical Δv."""
        leaving, arriving = follow(self.chaser, angles, dvs)
        sizes = np.sqrt(np.sum(dvs**2, axis=1) + (1e-9 * scale) ** 2)
        leads = sizes * (0.5 / self.acceleration)
        spare = (self.duration - leaving[-1].time - leads[-1]) * self.motion
        in_orbit = self.residuals(last := leaving[-1])
        residuals = [part / scale for part in in_orbit]
        margins: list[Array] = []
        (margins if self.is_deadline else residuals).append(spare)
        coasts = list(zip(leaving, arriving, angles, strict=False))
        lows = [start.lowest(angle, end) for start, end, angle in coasts]
        # The last coast is measured as if it ended at the goal's radius, as in the end it does. For a goal on the
        # floor the margin would otherwise repeat a residual, and SLSQP would stall wherever rounding left it.
        goal_radius = self.goal.semi_latus / (1 + last.e_cos - 2 * in_orbit[1] / self.speed)
        lows[-1] = lows[-1] + (goal_radius - last.radius)
        per_km = math.sqrt(self.start.mu / self.floor**3) / scale
        margins += [np.arcsinh((low - self.floor) * per_km) for low in lows]
        needed = sizes if self.keeps_count else sizes[-1:] if not self.is_deadline else ()
        margins += [(size - LEAST_SHARE * sizes.sum(axis=0)) / scale for size in needed]
        if math.isfinite(self.ceiling):
            margins += [
                (1 - np.sqrt(one.e_cos**2 + one.e_sin**2 + 1e-24)) * self.ceiling / one.semi_latus - 1
                for one in leaving[1:-1]
            ]
        if math.isfinite(self.largest):
            margins += list((self.largest - sizes) / scale)
        if math.isfinite(self.acceleration):
            busy = 1.1 * (leads + np.vstack([0 * leads[:1], leads[:-1]]))
            margins += [
                (end.time - start.time - lead) * self.motion
                for (start, end, _), lead in zip(coasts, busy, strict=True)
            ]
        if self.obstacles:
            margins += self._clearances(angles, dvs, leaving)
        return np.array(np.broadcast_arrays(*residuals)), np.array(np.broadcast_arrays(*margins))

    def _clearances(self, angles: Array, dvs: Array, leaving: list[Orbiter]) -> list[Array]:
        """The margins to `keep_out`. Each closest approach is held fixed, which changes no first derivative."""
        first, rows = follow(self.chaser, angles[:, :1].real, dvs[..., :1].real)[0], []
        for plain, start, angle in zip(first, leaving, angles, strict=False):
            for target in self.obstacles:
                share, _ = closest_approach(target, plain, float(angle[0].real))
                rows.append(np.arcsinh(distance_to(target, start.coasted(share * angle)) / self.keep_out - 1))
        return rows
