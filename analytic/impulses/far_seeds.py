"""First guesses by way of one or two far points, where the plane and the apsides turn cheaply."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from analytic.impulses.chain import Chain, Orbiter
from analytic.impulses.problem import ImpulseProblem
from analytic.impulses.seeds import Seed
from analytic.mechanics.anomalies import sweep_time
from analytic.mechanics.conic import Conic
from analytic.mechanics.kernels import period, vis_viva_speed
from sim.vectors import Array, Vector, angle_about, angle_between, cross, norm, unit

_ANGLES, _SLOPES = (
    grid.ravel() for grid in np.meshgrid(np.radians(np.arange(30, 331, 15)), [-2, -1, -0.4, 0, 0.4, 1, 2])
)
_RADII, _CHEAPEST_ARCS, _WAYS_ROUND = 14, 40, 12
_NEAR_APOAPSIS = np.geomspace(0.7, 1.5, 9)
_ELLIPTIC = 0.1  # eccentricity
_FARTHEST = 150  # times the floor, if there is no ceiling


class _Arcs(NamedTuple):
    """Arcs between an orbit and a far point: `dv` is the burn on the orbit, and `far` the velocity out there."""

    angle: Array
    time: Array
    dv: Array
    far: Array

    @property
    def cost(self) -> Array:
        return np.asarray(np.hypot(*self.dv))


@np.errstate(all="ignore")
def far_seeds(problem: ImpulseProblem) -> list[Seed]:
    """Seeds through one far point on the line of nodes, or through two, with the cheapest first.

    Some that end sooner than the best are included, because they leave time to highest_in_time the goal's place.
    """
    start, goal = problem.start, problem.goal
    if not start.is_closed:
        return []
    nearest = max(start.periapsis_radius, goal.periapsis_radius)
    highest_in_time = 2 * (start.mu * (problem.duration / math.tau) ** 2) ** (1 / 3)
    farthest = min(highest_in_time, problem.ceiling, _FARTHEST * problem.floor)
    if farthest < 1.5 * nearest:
        return []
    lines = cross(start.normal, goal.normal), goal.eccentricity_vector - start.eccentricity_vector
    line = unit(next((one for one in lines if norm(one) > 1e-6), start.outward))
    radii = nearest + (farthest - nearest) * np.linspace(0.15, 1, _RADII) ** 1.5
    seeds = _across(problem, radii)[:2] + _across(problem, radii[: _RADII // 2])[:1]
    for way in (line, -line):
        found = [one for radius in radii.tolist() if (one := _through(problem, way, radius))]
        if found:
            cost, time, chain = min(found, key=lambda one: one[0])
            sooner = [one for one in found if one[1] < time - goal.period / 2]
            seeds += [(cost, chain), *[one[::2] for one in sorted(sooner, key=lambda one: one[0])[:1]]]
    return sorted(seeds, key=lambda seed: seed[0])


@np.errstate(all="ignore")
def node_seeds(problem: ImpulseProblem) -> list[Chain]:
    """Seeds of three impulses, of which the second is at either node and near the higher apoapsis.

    When an ellipse's apsides are off the line of nodes, these often cost less than the best two impulses. The primer
    does not lead from those two to these, because they are a local optimum.
    """
    start, goal = problem.start, problem.goal
    line = cross(start.normal, goal.normal)
    if not start.is_closed or max(start.eccentricity, goal.eccentricity) < _ELLIPTIC or norm(line) < 1e-6:
        return []
    radii = _NEAR_APOAPSIS * max(start.apoapsis_radius, goal.apoapsis_radius)
    found = (
        [_through(problem, way, radius) for radius in radii.tolist()] for way in (unit(line), -unit(line))
    )
    return [min(filter(None, each), key=lambda one: one[0])[2] for each in found if any(each)]


def _through(problem: ImpulseProblem, way: Vector, radius: float) -> tuple[float, float, Chain] | None:
    """The Δv, end time and chain of the cheapest two arcs through a point that meet the goal's orbit in time."""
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


def _across(problem: ImpulseProblem, radii: Array) -> list[Seed]:
    """Seeds that go out along one orbit's apsides and back along the other's, with an arc between.

    An ellipse is cheap to leave only from its periapsis, wherever the nodes lie.
    """
    start, goal, mu = problem.start, problem.goal, problem.start.mu
    if max(start.eccentricity, goal.eccentricity) < _ELLIPTIC:
        return []
    grid = np.meshgrid(radii, radii, np.linspace(-2, 2, 17))
    first, last, slope = (part.ravel() for part in grid)
    seeds = []
    for leaving, arriving in product(_near_points(start), _near_points(goal)):
        angle = angle_between(leaving.outward, arriving.outward)
        if not 0.1 < angle < math.pi - 0.1:
            continue
        normal, cos, sin = unit(cross(leaving.outward, arriving.outward)), math.cos(angle), math.sin(angle)
        semi_latus = (1 - cos) / (1 / last - (cos - slope * sin) / first)
        e_cos, e_sin, scale = semi_latus / first - 1, slope * semi_latus / first, np.sqrt(mu / semi_latus)
        (rise, top, out), (fall, turn, home) = _half_ellipse(leaving, first), _half_ellipse(arriving, last)
        before, after = (angle_about(-one.outward, one.normal, normal) for one in (leaving, arriving))
        level, other = scale * semi_latus / first, scale * semi_latus / last
        dvs = np.array(
            [
                [0 * rise, rise, 0 * rise],
                [scale * e_sin, level * math.cos(before) - top, level * math.sin(before)],
                [
                    -scale * (e_sin * cos + e_cos * sin),
                    turn * math.cos(after) - other,
                    -turn * math.sin(after),
                ],
                [0 * fall, -fall, 0 * fall],
            ]
        )
        wait = start.angle_to(leaving.outward)
        ends = start.time_to_sweep(wait) + out + sweep_time(mu, semi_latus, e_cos, e_sin, angle) + home
        fits = (ends <= problem.duration) & (1 - np.hypot(e_cos, e_sin) > semi_latus / problem.ceiling)
        costs = np.where(fits, np.linalg.norm(dvs, axis=1).sum(axis=0), np.inf)
        if math.isfinite(cost := float(costs.min())):
            seeds.append((cost, Chain(np.array([wait, math.pi, angle, math.pi]), dvs[..., costs.argmin()])))
    return sorted(seeds, key=lambda seed: seed[0])


def _near_points(orbit: Conic) -> list[Conic]:
    if orbit.eccentricity >= _ELLIPTIC:
        return [orbit.toward(unit(orbit.eccentricity_vector))]
    return [orbit.swept(math.tau * n / _WAYS_ROUND) for n in range(_WAYS_ROUND)]


def _half_ellipse(orbit: Conic, far: Array) -> tuple[Array, Array, Array]:
    """The burn that raises the opposite apsis to the radius `far`, the speed there, and the time to it."""
    near = orbit.state.radius
    speed = np.asarray(vis_viva_speed(orbit.mu, near, (near + far) / 2))
    return speed - orbit.state.speed, speed * near / far, np.asarray(period(orbit.mu, (near + far) / 2) / 2)


def _arcs(orbit: Conic, way: Vector, radius: float, sign: int, floor: float) -> _Arcs:
    """The cheapest arcs that meet `orbit` after the far point or, if `sign` is −1, before it.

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
