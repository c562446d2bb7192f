"""How near a coast comes to a target."""

import math

import numpy as np

from analytic.impulses.chain import Orbiter
from analytic.mechanics.anomalies import states_after
from analytic.mechanics.conic import Conic
from analytic.numerics import sampled_minimum
from sim.vectors import Array

_SAMPLES_IN_A_RADIAN = 10


def distance_to(target: Conic, orbiter: Orbiter) -> Array:
    times = np.nan_to_num(orbiter.time, posinf=0.0)
    states = states_after(target, times.real)
    gap = orbiter.radius * orbiter.outward - states[:3] - states[3:] * (times - times.real)
    return np.asarray(np.sqrt(np.sum(gap**2, axis=0) + 1e-18))


def closest_approach(target: Conic, start: Orbiter, angle: float) -> tuple[float, float]:
    """The share of the coast through `angle` at which it comes nearest to `target`, and the distance there."""
    shares = np.linspace(0, 1, 5 + math.ceil(angle * _SAMPLES_IN_A_RADIAN))
    return sampled_minimum(lambda share: distance_to(target, start.coasted(angle * share)), shares)


def least_distance(target: Conic, start: Orbiter, angle: float) -> float:
    return closest_approach(target, start, angle)[1]
