"""First guesses of three impulses, the second at a far point where the plane turns cheaply."""

import math
from typing import NamedTuple

import numpy as np

from analytic.impulses.chain import Chain, Orbiter
from analytic.impulses.problem import ImpulseProblem
from analytic.impulses.seeds import Seed
from analytic.mechanics.anomalies import sweep_time
from analytic.mechanics.conic import Conic
from sim.vectors import Array, Vector, angle_about, cross, norm, unit

_ANGLES, _SLOPES = (
    grid.ravel() for grid in np.meshgrid(np.radians(np.arange(60, 301, 15)), [-2, -1, -0.4, 0, 0.4, 1, 2])
)
_RADII, _CHEAPEST_ARCS = 14, 40
_FARTHEST = 150  # times the floor, if there is no ceiling


class _Arcs(NamedTuple):
    """Between an orbit and a far point in its plane: the burn on the orbit, and the velocity at the far point."""

    angle: Array
    time: Array
    dv: Array
    far: Array

    @property
    def cost(self) -> Array:
        return np.asarray(np.hypot(*self.dv))


@np.errstate(all="ignore")
def far_seeds(problem: ImpulseProblem) -> list[Seed]:
    """At each end of the line that the planes share: the best that is in time, and one that is a turn sooner."""
    start, goal = problem.start, problem.goal
    if not start.is_closed:
        return []
    nearest = max(start.periapsis_radius, goal.periapsis_radius)
    reach = 2 * (start.mu * (problem.duration / math.tau) ** 2) ** (1 / 3)
    farthest = min(reach, problem.ceiling, _FARTHEST * problem.floor)
    if farthest < 1.5 * nearest:
        return []
    lines = cross(start.normal, goal.normal), goal.eccentricity_vector - start.eccentricity_vector
    line = unit(next((one for one in lines if norm(one) > 1e-6), start.outward))
    radii = nearest + (farthest - nearest) * np.linspace(0.15, 1, _RADII) ** 1.5
    seeds = []
    for way in (line, -line):
        found = [one for radius in radii.tolist() if (one := _through(problem, way, radius))]
        if found:
            cost, time, chain = min(found, key=lambda one: one[0])
            sooner = [one for one in found if one[1] < time - goal.period / 2]
            seeds += [(cost, chain), *[one[::2] for one in sorted(sooner, key=lambda one: one[0])[:1]]]
    return sorted(seeds, key=lambda seed: seed[0])


def _through(problem: ImpulseProblem, way: Vector, radius: float) -> tuple[float, float, Chain] | None:
    """The cheapest pair of arcs that is in time, whatever the goal's place: its Δv, its end, and the chain."""
    start, goal = problem.start, problem.goal
    out, back = _arcs(start, way, radius, -1, problem.floor), _arcs(goal, way, radius, 1, problem.floor)
    waits = (start.angle_to(way) - out.angle) % math.tau
    turn = angle_about(way, start.normal, goal.normal)
    wanted = np.array([back.far[0], back.far[1] * math.cos(turn), back.far[1] * math.sin(turn)])
    middle = wanted[:, None] - np.vstack([out.far, 0 * waits])[..., None]
    ends = (problem.chaser.coasted(waits).time + out.time)[:, None] + back.time
    costs = out.cost[:, None] + np.linalg.norm(middle, axis=0) + back.cost
    if not (ends <= problem.duration).any():
        return None
    i, j = np.unravel_index(np.where(ends <= problem.duration, costs, np.inf).argmin(), costs.shape)
    idle = 0 if problem.is_deadline else (problem.duration - ends[i, j]) // start.period
    angles = [waits[i] + math.tau * idle, out.angle[i], back.angle[j]]
    dvs = [[*out.dv[:, i], 0], middle[:, i, j], [*-back.dv[:, j], 0]]
    return float(costs[i, j]), float(ends[i, j]), Chain(np.array(angles), np.array(dvs))


def _arcs(orbit: Conic, way: Vector, radius: float, sign: int, floor: float) -> _Arcs:
    """The cheapest that meet `orbit` after the far point or, if `sign` is −1, before it.

    Each has a slope, tan γ, at the far point. Then p = (1 − cos θ) / (1/r − (cos θ − tan γ sin θ) / R).
    """
    there = Orbiter.on(orbit.toward(way)).coasted(sign * _ANGLES)
    cos, sin = np.cos(_ANGLES), sign * np.sin(_ANGLES)
    semi_latus = (1 - cos) / (1 / there.radius - (cos - _SLOPES * sin) / radius)
    e_cos, e_sin = semi_latus / radius - 1, _SLOPES * semi_latus / radius
    scale, size = np.sqrt(orbit.mu / semi_latus), np.hypot(e_cos, e_sin)
    near = scale * np.array([e_sin * cos + e_cos * sin, semi_latus / there.radius])
    dv = near - np.sqrt(orbit.mu / there.semi_latus) * np.array([there.e_sin, 1 + there.e_cos])
    time = sign * sweep_time(orbit.mu, semi_latus, e_cos, e_sin, sign * _ANGLES)
    passes = -sign * np.arctan2(e_sin, e_cos) % math.tau < _ANGLES
    usable = np.flatnonzero((size < 1) & ~(passes & (semi_latus / (1 + size) < floor)))
    kept = usable[np.argsort(np.hypot(*dv)[usable])[:_CHEAPEST_ARCS]]
    return _Arcs(_ANGLES[kept], time[kept], dv[:, kept], (scale * np.array([e_sin, 1 + e_cos]))[:, kept])
