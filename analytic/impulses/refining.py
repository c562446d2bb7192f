"""The least Δv near a given chain, by SLSQP with derivatives from the complex step."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import minimize

from analytic.impulses.chain import Chain
from analytic.impulses.problem import ImpulseProblem
from sim.vectors import Array

STEP = 1e-30
_ROUNDED_CORNER = 2e-4  # of the whole Δv
_MOST_ITERATIONS, _NEWTON_STEPS = 120, 12
_LEAST_GAP = 0.02  # rad between impulses that must stay apart
_NEAR_ENOUGH = 2e-4  # km
_MET, _ON_TIME, _SLACK = 1e-13, 1e-9, 1e-7  # of the orbital speed; rad; of a margin's unit


def as_unknowns(chain: Chain, scale: float) -> Array:
    return np.concatenate([chain.angles, chain.dvs.ravel() / scale])


def as_trials(columns: Array, scale: float) -> tuple[Array, Array]:
    count = len(columns) // 4
    return columns[:count], scale * columns[count:].reshape(count, 3, -1)


@np.errstate(all="ignore")  # a trial may escape, and then only counts as a miss
def refined(problem: ImpulseProblem, chain: Chain, iterations: int = _MOST_ITERATIONS) -> Chain | None:
    """None if it cannot be made to meet the conditions. The first guess need not meet them."""
    count, scale = len(chain), max(chain.dv, 1e-9)

    @lru_cache(maxsize=2)
    def measured(key: bytes) -> list[tuple[Array, Array]]:
        trials = np.frombuffer(key)[:, None] + 1j * STEP * np.eye(4 * count)
        parts = problem.conditions(*as_trials(np.nan_to_num(trials), scale), scale)
        return [
            (
                np.nan_to_num(part[:, 0].real, nan=-1e3, posinf=1e3, neginf=-1e3),
                np.nan_to_num(part.imag / STEP, posinf=0, neginf=0),
            )
            for part in parts
        ]

    def cost(unknowns: Array) -> tuple[float, Array]:
        dvs = unknowns[count:].reshape(count, 3)
        sizes = np.sqrt(np.sum(dvs**2, axis=1) + _ROUNDED_CORNER**2)
        return float(sizes.sum()), np.append(np.zeros(count), dvs / sizes[:, None])

    constraints: Any = [
        {
            "type": kind,
            "fun": lambda x, n=n: measured(x.tobytes())[n][0],
            "jac": lambda x, n=n: measured(x.tobytes())[n][1],
        }
        for n, kind in enumerate(("eq", "ineq"))
    ]
    gap = min(_LEAST_GAP, chain.angles.sum() / count / 4) * problem.keeps_count
    lows = np.concatenate([[0.0], np.full(count - 1, gap), np.full(3 * count, -5.0)])
    highs = np.concatenate([chain.angles + chain.angles.sum() + 20, np.full(3 * count, 5.0)])
    start = np.clip(as_unknowns(chain, scale), lows, highs)
    options: Any = {"maxiter": iterations, "ftol": 1e-8}
    bounds: Any = np.transpose([lows, highs])
    found = minimize(
        cost, start, jac=True, method="SLSQP", bounds=bounds, constraints=constraints, options=options
    ).x
    # Newton's least change, for what SLSQP leaves.
    allowed = np.full(len(measured(found.tobytes())[0][0]), _MET * problem.speed / scale)
    allowed[-1] = allowed[-1] if problem.is_deadline else _ON_TIME
    is_tight = measured(found.tobytes())[1][0] < 0
    # Just off 180°, two impulses may come within centimetres and no nearer.
    near_enough = min(_NEAR_ENOUGH * problem.motion / (1 + problem.motion * problem.duration) / scale, 1e-7)
    nearly = None
    for _ in range(_NEWTON_STEPS):
        (errors, slopes), (room, more) = measured(found.tobytes())
        if np.all(np.abs(errors) < np.maximum(allowed, near_enough)) and room.min() > -_SLACK:
            angles, dvs = as_trials(found[:, None], scale)
            nearly = Chain(angles[:, 0], dvs[..., 0])
            if np.all(np.abs(errors) < allowed):
                break
        is_tight |= room < -_SLACK
        rows = np.vstack([slopes, more[is_tight]]) * (found > lows + 1e-9)
        step = np.linalg.lstsq(rows, np.append(errors, np.minimum(room[is_tight], 0)), rcond=1e-11)[0]
        found = np.clip(found - step, lows, highs)
    return nearly
