"""First guesses at a chain: Lambert arcs after a coast, and two Hohmann transfers with a parking orbit between."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analytic.impulses.chain import Chain
from analytic.impulses.problem import ImpulseProblem
from analytic.mechanics.anomalies import angles_swept, states_after
from analytic.mechanics.conic import Conic
from analytic.mechanics.kernels import period, vis_viva_speed
from analytic.numerics import bisect
from analytic.transfers.lambert import lambert_arcs
from sim.columns import about_pole, crosses, dots, in_rtn, lengths, units
from sim.state import State
from sim.vectors import Array, angle_about, cross, norm, rotated, unit

_DEPARTURES_IN_A_TURN, _FEWEST_DEPARTURES, _MOST_DEPARTURES = 36, 40, 500
_NEARLY_IN_LINE = 0.1  # the sine of an angle within which the two places hardly fix a plane
_NEAR_CIRCLE = 0.1
_WORTH_A_TURN = 0.05  # the sine of the angle between the planes

Seed = tuple[float, Chain]  # with its likely Δv


@np.errstate(all="ignore")
def lambert_seeds(problem: ImpulseProblem) -> list[Seed]:
    """Lambert arcs that arrive at the set time, one for each valley of departure times, the cheapest first."""
    start, goal, duration = problem.start, problem.goal, problem.duration
    shortest = min(one.period for one in (start, goal) if one.is_closed)
    count = int(np.clip(duration / shortest * _DEPARTURES_IN_A_TURN, _FEWEST_DEPARTURES, _MOST_DEPARTURES))
    times = np.linspace(0, duration, count, endpoint=False)
    if start.is_closed and norm(line := cross(start.normal, goal.normal)) > 1e-9:
        nodes = [start.time_to_sweep(start.angle_to(sign * line)) for sign in (1, -1)]
        passes = np.add.outer(nodes, start.period * np.arange(min(duration // start.period + 1, 100)))
        times = np.union1d(times, passes[passes < duration])
    states, end = states_after(start, times), states_after(goal, np.array([duration]))
    up, own = units(states[:3]), np.tile(start.normal[:, None], len(times))
    lines = crosses(up, units(end[:3]))
    planes = np.where(lengths(lines) > 1e-12, units(lines), own)
    planes = planes * np.where(dots(planes, own) < 0, -1, 1)
    in_line = np.flatnonzero(lengths(lines) < _NEARLY_IN_LINE)
    every = np.arange(len(times))
    families = [(every, planes), (in_line, own[:, in_line])]
    if start.normal @ goal.normal < 0.3:
        families.append((every, -planes))
    longest = max(one.period for one in (start, goal) if one.is_closed)
    seeds = []
    for chosen, normals in families:
        ahead = (
            np.arctan2(end[:3, 0] @ crosses(normals, up[:, chosen]), end[:3, 0] @ up[:, chosen]) % math.tau
        )
        left = duration - times[chosen]
        likely = np.linspace(left / longest - 2, left / shortest + 1, 7).round().clip(0)
        pairs = np.unique(
            [np.tile(np.arange(len(chosen)), 8), np.append(likely, 0 * left).astype(int)], axis=1
        )
        which, turns = pairs
        angles, leaving = ahead[which] + math.tau * turns, states[:, chosen[which]]
        radii = lengths(leaving[:3]), np.full(len(which), norm(end[:3, 0]))
        solved, first, last = lambert_arcs(start.mu, *radii, angles, left[which])
        which, angles, leaving = which[solved], angles[solved], leaving[:, solved]
        normal, outward = normals[:, which], units(leaving[:3])
        forward = crosses(normal, outward)
        there = np.cos(angles) * outward + np.sin(angles) * forward
        arriving = np.vstack([there, last[0] * there + last[1] * crosses(normal, there)])
        dvs = (
            in_rtn(first[0] * outward + first[1] * forward - leaving[3:], leaving),
            in_rtn(end[3:] - arriving[3:], arriving),
        )
        off_plane = np.abs(end[:3, 0] @ normal) * problem.motion
        costs = (
            lengths(dvs[0])
            + lengths(dvs[1])
            + 3 * off_plane
            + _under_the_floor(problem, leaving, first, angles)
        )
        waits = angles_swept(start, times[chosen[which]])
        # Neighbours on one valley's side would all be refined to the same plan.
        taken = np.zeros(len(costs), bool)
        for n in np.argsort(costs)[:200]:
            if not np.any(
                taken & (np.abs(waits - waits[n]) < 1.5) & (np.abs(waits + angles - waits[n] - angles[n]) < 1)
            ):
                taken[n] = True
                seeds.append(
                    (
                        float(costs[n]),
                        Chain(np.array([waits[n], angles[n]]), np.array([dvs[0][:, n], dvs[1][:, n]])),
                    )
                )
    return sorted((seed for seed in seeds if math.isfinite(seed[0])), key=lambda seed: seed[0])


def turning_seeds(problem: ImpulseProblem) -> list[Seed]:
    """Seeds that make the whole plane change at the next node, and then chase in the goal's plane."""
    start, goal = problem.start, problem.goal
    line = cross(start.normal, goal.normal)
    if norm(line) < _WORTH_A_TURN or not start.is_closed or problem.j2_r2:
        return []
    angle = start.angle_to(line) % math.pi
    if (wait := start.time_to_sweep(angle)) >= problem.duration:
        return []
    there = start.swept(angle).state
    turned = rotated(there.v, unit(there.r), angle_about(unit(there.r), start.normal, goal.normal))
    flat = replace(
        problem,
        start=Conic(State(there.r, turned), start.mu),
        goal=goal.after(wait),
        duration=problem.duration - wait,
    )
    turn = there.axes("RTN") @ (turned - there.v)
    return [
        (cost + norm(turn), Chain(np.append(angle, chain.angles), np.vstack([turn, chain.dvs])))
        for cost, chain in lambert_seeds(flat)[:2]
    ]


def _under_the_floor(problem: ImpulseProblem, leaving: Array, velocity: Array, angles: Array) -> Array:
    """Estimate the Δv that would lift each arc above the floor."""
    mu, momentum = problem.start.mu, lengths(leaving[:3]) * velocity[1]
    e_cos, e_sin = momentum * velocity[1] / mu - 1, momentum * velocity[0] / mu
    depth = problem.floor - momentum**2 / mu / (1 + np.hypot(e_cos, e_sin))
    passes = -np.arctan2(e_sin, e_cos) % math.tau <= angles
    return np.asarray(np.maximum(depth, 0) * passes * math.sqrt(mu / problem.floor**3))


@np.errstate(all="ignore")
def parking_seeds(problem: ImpulseProblem) -> list[Seed]:
    """Seeds between near-circular orbits. Each whole lap gained or lost gives one parking orbit."""
    start, goal = problem.start, problem.goal
    if max(start.eccentricity, goal.eccentricity) > _NEAR_CIRCLE or start.normal @ goal.normal < 0.5:
        return []
    return sorted([*_by_parking(problem), *_by_waiting(problem)], key=lambda seed: seed[0])


def _rates(problem: ImpulseProblem, radius: Array | float, tilt: float) -> tuple[Array, Array]:
    """The rates of the angle swept and of the node, on a circular orbit under J2."""
    motion, rate = np.sqrt(problem.start.mu / radius**3), 1.5 * problem.j2_r2 / radius**2
    return np.asarray(motion * (1 + rate * (3 * tilt**2 - 1))), np.asarray(-rate * tilt * motion)


def _hohmann(mu: float, first: Array | float, last: Array | float) -> tuple[Array, Array, Array]:
    """The two signed burns of a Hohmann transfer, and its time."""
    axis = (first + last) / 2
    leaving, arriving = (vis_viva_speed(mu, radius, axis) - np.sqrt(mu / radius) for radius in (first, last))
    return np.asarray(leaving), -np.asarray(arriving), np.asarray(period(mu, axis) / 2)


def _gaps(problem: ImpulseProblem, swept: Array, node: Array, time: Array) -> tuple[Array, Array]:
    """The angle by which the goal then leads, whole laps included, and the Δv of the turn into its plane."""
    start, goal = problem.start, problem.goal
    rate, drift = _rates(problem, 1 / goal.inverse_axis, goal.normal[2])
    normals = about_pole(start.normal[:, None], node - drift * time)
    middle = unit(start.normal + goal.normal)
    lead = angle_about(middle, start.outward, goal.outward) + rate * time - swept
    return lead, problem.speed * lengths(normals - goal.normal[:, None])


def _by_parking(problem: ImpulseProblem) -> Iterator[Seed]:
    mu, tilt, duration = problem.start.mu, problem.start.normal[2], problem.duration
    first, last = 1 / problem.start.inverse_axis, 1 / problem.goal.inverse_axis
    radii = np.geomspace(max(problem.floor, min(first, last) / 2), 2 * max(first, last), 4000)

    def priced(radius: Array) -> tuple[Array, Array, Array, Array]:
        (*there, out), (*back, home) = _hohmann(mu, first, radius), _hohmann(mu, radius, last)
        rate, drift = _rates(problem, radius, tilt)
        parked = rate * np.where(duration > out + home, duration - out - home, math.nan)
        lead, turn = _gaps(problem, parked + math.tau, drift * duration, np.asarray(duration))
        return (
            lead / math.tau,
            np.hypot(np.abs([*there, *back]).sum(axis=0), turn),
            parked,
            np.array([*there, *back]),
        )

    laps = priced(radii)[0]
    cells = np.flatnonzero(np.abs(np.diff(np.floor(laps))) > 0)
    whole = np.floor(np.maximum(laps[cells], laps[cells + 1]))
    is_over = laps[cells] >= whole
    roots = bisect(lambda radius: (priced(radius)[0] >= whole) == is_over, radii[cells], radii[cells + 1], 24)
    _, costs, parked, burns = priced(roots)
    for cost, angle, sizes in zip(costs, parked, burns.T, strict=True):
        if np.isfinite(cost + angle):
            yield float(cost), _along(problem, [0.0, math.pi, angle, math.pi], sizes, float(cost))


def _by_waiting(problem: ImpulseProblem) -> Iterator[Seed]:
    """Yield a Hohmann transfer for each window before the deadline."""
    first, last = 1 / problem.start.inverse_axis, 1 / problem.goal.inverse_axis
    *burns, flight = _hohmann(problem.start.mu, first, last)
    rate, drift = _rates(problem, first, problem.start.normal[2])
    waits = np.array([0.0, problem.duration - float(flight)])
    laps = _gaps(problem, rate * waits + math.pi, drift * waits, waits + flight)[0] / math.tau
    if waits[1] <= 0 or not problem.is_deadline:
        return
    windows = (np.arange(math.ceil(laps.min()), laps.max()) - laps[0]) / (laps[1] - laps[0]) * waits[1]
    turns = _gaps(problem, rate * windows, drift * (windows + flight), windows + flight)[1]
    for wait, turn in zip(windows, turns, strict=True):
        cost = float(np.hypot(np.abs(burns).sum(), turn))
        yield cost, _along(problem, [float(rate * wait), math.pi], np.array(burns), cost)


def _along(problem: ImpulseProblem, angles: list[float], sizes: Array, cost: float) -> Chain:
    """Burns along the track, with a little of the turn of the plane in each, to give the search its scale."""
    across = math.sqrt(max(cost**2 - np.abs(sizes).sum() ** 2, 0)) / len(sizes)
    dvs = np.array([0 * sizes, sizes, 0 * sizes]).T
    line, here = cross(problem.start.normal, problem.goal.normal), problem.start
    if norm(line) > 1e-12:
        dvs[:, 2] = across * np.cos(np.cumsum(angles) - angle_about(here.normal, here.outward, line))
    return Chain(np.array(angles), dvs)
