"""The numerical methods that the planners share. The checks use none of them.

scipy's elementwise solvers drop each case as it converges, so they cannot take a function that holds arrays of its own.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from scipy.optimize import minimize

from analytic.mechanics.kernels import Real
from sim.vectors import Array, norm

T = TypeVar("T")
_DAMPING = (1.0, 0.5, 0.25, 0.1, 0.03, 0.01)
_GRID, _MOST_DIPS = 41, 40


def bisect(holds: Callable[[Real], Real], good: Real, bad: Real, halvings: int = 56) -> Real:
    """Find the last point from `good` towards `bad` at which `holds` is true, for each case in the arrays."""
    for _ in range(halvings):
        middle = (good + bad) / 2
        held = holds(middle)
        good, bad = np.where(held, middle, good), np.where(held, bad, middle)
    return good


def grid_minimum(
    function: Callable[[Array], Array], low: Real, high: Real, rounds: int
) -> tuple[Array, Array]:
    """Find the place and value of the minimum in each bracket, by a grid that is 20 times finer in each round."""
    for _ in range(rounds):
        values = function(grid := np.linspace(low, high, _GRID))
        around = np.clip(np.add.outer([-1, 0, 1], values.argmin(axis=0)), 0, _GRID - 1)
        low, best, high = np.take_along_axis(grid, around, 0)
    return best, values.min(axis=0)


def sampled_minimum(function: Callable[[Array], Array], samples: Array) -> tuple[float, float]:
    """Find the place and value of the least minimum. Each dip is refined, as a narrow one may look shallow."""
    padded = np.pad(values := function(samples), 1, constant_values=np.inf)
    dips = np.flatnonzero(~(values > padded[:-2]) & ~(values > padded[2:]))
    dips = dips[np.argsort(values[dips])[:_MOST_DIPS]]
    low, high = (samples.take(dips + side, mode="clip") for side in (-1, 1))
    places, least = grid_minimum(lambda grid: function(grid.ravel()).reshape(grid.shape), low, high, 4)
    return float(places[least.argmin()]), float(least.min())


def damped_newton(
    point: T,
    residuals: Callable[[T], Array],
    jacobian: Callable[[T], Array | None] | Array,
    step: Callable[[T, Array], Array],
    error: Callable[[T, Array], float] | None = None,
    moved: Callable[[T, Array], T] = operator.add,
    broyden: bool = True,
) -> Iterator[T]:
    """Yield `point` and then each better one, until no step lowers the `error`. The caller decides when to stop.

    `step` and `error` take a point and the Jacobian. With `broyden`, the Jacobian is updated by Broyden's rule for as
    long as each step halves the error. One that is given as a matrix is never evaluated afresh.
    """
    error = error or (lambda point, _: norm(residuals(point)))
    matrix = None if callable(jacobian) else jacobian
    yield point
    while True:
        is_fresh = matrix is None
        if matrix is None and (not callable(jacobian) or (matrix := jacobian(point)) is None):
            return
        full, before = step(point, matrix), error(point, matrix)
        for share in _DAMPING if is_fresh else (1.0,):
            if (after := error(trial := moved(point, change := share * full), matrix)) < before:
                break
        else:
            if is_fresh:
                return
            matrix = None
            continue
        if callable(jacobian) and not (broyden and after <= before / 2):
            matrix = None
        else:
            surprise = residuals(trial) - residuals(point) - matrix @ change
            matrix = matrix + np.outer(surprise, change) / (change @ change)
        yield (point := trial)


def least_step(jacobian: Array, residuals: Array, rcond: float) -> Array:
    """Give Newton's step of least length, −J⁺ y."""
    return np.asarray(-np.linalg.lstsq(jacobian, residuals, rcond=rcond)[0])


def slsqp(
    cost: Callable[[Array], tuple[float, Array]],
    start: Array,
    constraints: Callable[[Array], Sequence[Array]],
    jacobians: Callable[[Array], Sequence[Array]],
    bounds: Any,
    maxiter: int,
    ftol: float,
) -> Array:
    """Minimise by SLSQP. `cost` gives its gradient too, and `constraints` gives those = 0 and those ≥ 0."""
    kinds: Any = [
        {"type": kind, "fun": lambda x, n=n: constraints(x)[n], "jac": lambda x, n=n: jacobians(x)[n]}
        for n, kind in enumerate(("eq", "ineq"))
    ]
    options: Any = {"maxiter": maxiter, "ftol": ftol}
    found = minimize(cost, start, jac=True, method="SLSQP", bounds=bounds, constraints=kinds, options=options)
    return found.x


def cached(function: Callable[[Array], T]) -> Callable[[Array], T]:
    """Keep the last results of `function`, since a solver asks for several things at each point."""
    by_bytes = lru_cache(maxsize=8)(lambda key: function(np.frombuffer(key)))
    return lambda point: by_bytes(point.tobytes())
