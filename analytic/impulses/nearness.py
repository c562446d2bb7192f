"""How near a coast comes to a target."""

import math

import numpy as np

from analytic.impulses.chain import Orbiter
from analytic.mechanics.anomalies import states_after
from analytic.mechanics.conic import Conic
from sim.vectors import Array

_SAMPLES_IN_A_RADIAN, _ZOOMS, _MOST_DIPS = 10, 6, 40
_AROUND = np.linspace(-1, 1, 17)


def distance_to(target: Conic, orbiter: Orbiter) -> Array:
    times = np.nan_to_num(orbiter.time, posinf=0.0)
    states = states_after(target, times.real)
    gap = orbiter.radius * orbiter.outward - states[:3] - states[3:] * (times - times.real)
    return np.asarray(np.sqrt(np.sum(gap**2, axis=0) + 1e-18))


def nearest_share(target: Conic, start: Orbiter, angle: float) -> float:
    """Of the coast through `angle`. Each dip is followed down, as a fast pass looks distant at any sample."""
    shares = np.linspace(0, 1, 5 + math.ceil(angle * _SAMPLES_IN_A_RADIAN))
    found = distance_to(target, start.coasted(angle * shares))
    padded = np.pad(found, 1, constant_values=math.inf)
    dips = np.flatnonzero(~(found > padded[:-2]) & ~(found > padded[2:]))
    best, reach = shares[dips[np.argsort(found[dips])[:_MOST_DIPS]]], shares[1]
    for _ in range(_ZOOMS):
        around = np.clip(best[:, None] + reach * _AROUND, 0, 1)
        found = distance_to(target, start.coasted(angle * around.ravel())).reshape(around.shape)
        best, reach = around[range(len(best)), found.argmin(axis=1)], reach / 8
    return float(best[found.min(axis=1).argmin()])


def least_distance(target: Conic, start: Orbiter, angle: float) -> float:
    return float(
        distance_to(target, start.coasted(np.array([angle * nearest_share(target, start, angle)])))[0]
    )
