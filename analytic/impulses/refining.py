"""The least Δv near a given chain, by SLSQP with derivatives from the complex step."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from analytic.impulses.chain import Chain
from analytic.impulses.problem import OFF_PLANE, ImpulseProblem
from analytic.numerics import cached, damped_newton, least_step, slsqp
from sim.vectors import Array

STEP = 1e-30
_ROUNDED_CORNER = 2e-4  # of the whole Δv
_MOST_ITERATIONS, _NEWTON_STEPS = 120, 12
LEAST_GAP = 0.02  # rad between impulses that must stay apart
_IN_LINE = 1e-6  # rad from a multiple of 180°
_NEAR_ENOUGH = 2e-4  # km
_MET, _ON_TIME, _SLACK = 1e-13, 1e-9, 1e-7  # of the orbital speed; rad; of a margin's unit


def as_unknowns(chain: Chain, scale: float) -> Array:
    return np.concatenate([chain.angles, chain.dvs.ravel() / scale])


def as_trials(columns: Array, scale: float) -> tuple[Array, Array]:
    count = len(columns) // 4
    return columns[:count], scale * columns[count:].reshape(count, 3, -1)


@np.errstate(all="ignore")  # a trial may escape, and then only counts as infeasible
def refined(problem: ImpulseProblem, chain: Chain, iterations: int = _MOST_ITERATIONS) -> Chain | None:
    """The local optimum near `chain`, which need not meet the conditions, or None if they cannot be met."""
    count, scale = len(chain), max(chain.dv, 1e-9)

    @cached
    def probed(unknowns: Array) -> tuple[Array, Array]:
        trials = unknowns[:, None] + 1j * STEP * np.eye(4 * count)
        return problem.conditions(*as_trials(np.nan_to_num(trials), scale), scale)

    @cached
    def constraints(x: Array) -> list[Array]:
        return [np.nan_to_num(part[:, 0].real, nan=-1e3, posinf=1e3, neginf=-1e3) for part in probed(x)]

    @cached
    def jacobians(x: Array) -> list[Array]:
        return [np.nan_to_num(part.imag / STEP, posinf=0, neginf=0) for part in probed(x)]

    def cost(unknowns: Array) -> tuple[float, Array]:
        dvs = unknowns[count:].reshape(count, 3)
        sizes = np.sqrt(np.sum(dvs**2, axis=1) + _ROUNDED_CORNER**2)
        return float(sizes.sum()), np.append(np.zeros(count), dvs / sizes[:, None])

    gap = min(LEAST_GAP, chain.angles.sum() / count / 4) if problem.keeps_count else 0.0
    lows = np.concatenate([[0.0], np.full(count - 1, gap), np.full(3 * count, -5.0)])
    highs = np.concatenate([chain.angles + chain.angles.sum() + 20, np.full(3 * count, 5.0)])
    start = np.clip(as_unknowns(chain, scale), lows, highs)
    bounds = np.transpose([lows, highs])
    # Just off 180°, two impulses may come within centimetres of the goal's plane and no nearer.
    near_enough = min(_NEAR_ENOUGH * problem.motion / (1 + problem.motion * problem.duration) / scale, 1e-7)
    if count == 2 and abs(np.sin(chain.angles[1])) < _IN_LINE:
        loose = _banded(constraints, 0.9 * near_enough), _banded(jacobians, 0.0)
        found = slsqp(cost, start, *loose, bounds, maxiter=iterations, ftol=1e-8)
    else:
        found = slsqp(cost, start, constraints, jacobians, bounds, maxiter=iterations, ftol=1e-8)
    allowed = np.full(len(constraints(found)[0]), _MET * problem.speed / scale)
    allowed[-1] = allowed[-1] if problem.is_deadline else _ON_TIME
    is_active = constraints(found)[1] < 0

    def violations(x: Array) -> Array:
        return np.append(constraints(x)[0], np.minimum(constraints(x)[1], 0) * is_active)

    def step(x: Array, jacobian: Array) -> Array:
        rows = np.append(np.ones(len(allowed), bool), is_active)
        return least_step(jacobian[rows] * (x > lows + 1e-9), violations(x)[rows], 1e-11)

    # Newton's method removes the residuals that SLSQP leaves.
    iterates = damped_newton(
        found,
        violations,
        lambda x: np.vstack(jacobians(x)),
        step,
        moved=lambda x, change: np.clip(x + change, lows, highs),
        broyden=False,
    )
    nearly = None
    for found in islice(iterates, _NEWTON_STEPS):
        residuals, margins = constraints(found)
        is_active |= margins < -_SLACK
        if np.all(np.abs(residuals) < np.maximum(allowed, near_enough)) and margins.min() > -_SLACK:
            angles, dvs = as_trials(found[:, None], scale)
            nearly = Chain(angles[:, 0], dvs[..., 0])
            if np.all(np.abs(residuals) < allowed):
                break
    return nearly


def _banded(rows_at: Callable[[Array], list[Array]], width: float) -> Callable[[Array], list[Array]]:
    """Turn the residual of the distance from the goal's plane into two margins, which hold it within `width`.

    Impulses in line with the centre cannot change that distance. As an equation it is singular, and stalls SLSQP.
    """

    def banded(x: Array) -> list[Array]:
        residuals, margins = rows_at(x)
        off = residuals[OFF_PLANE]
        return [np.delete(residuals, OFF_PLANE, axis=0), np.array([*margins, width - off, width + off])]

    return banded
