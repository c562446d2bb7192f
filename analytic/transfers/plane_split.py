"""The cheapest way to share a plane change among burns on one line.

Turning a burn by one more radian costs p = v₁ v₂ sin θ / Δv, and at an optimum every burn has the same p.
The total can have several local minima, so the choice of branch matters: a burn reaches each p twice, at a
small turn and at a large one. At the global minimum only the slowest burn may take its large turn. Its turn
therefore fixes p and all the others, which leaves one equation: the turns must add up. With two burns their
sum rises steadily, so the root is unique. With more, each stretch of the range is solved and the cheapest wins.
"""

from collections.abc import Sequence

import numpy as np

from analytic.mechanics.kernels import Real, combined_burn
from sim.vectors import Array

_STRETCHES = 32
_CACHE_SIZED = 8192
_MOST_ITERATIONS = 80


def optimal_turns(speeds: Sequence[tuple[Real, Real]], total_turn: Real) -> list[Real]:
    """Give each burn's share of `total_turn` (0 to π), from its speeds before and after."""
    total, *columns = np.broadcast_arrays(total_turn, *(speed for pair in speeds for speed in pair))
    flat = np.array([column.ravel() for column in columns], dtype=float)
    totals = total.ravel().astype(float)
    turns = np.empty((len(speeds), total.size))
    for start in range(0, total.size, _CACHE_SIZED):
        part = slice(start, start + _CACHE_SIZED)
        before, after = flat[0::2, part], flat[1::2, part]
        turns[:, part] = _share(np.minimum(before, after), np.maximum(before, after), totals[part])
    return [row.reshape(total.shape)[()] for row in turns]


def _share(slow: Array, fast: Array, total: Array) -> Array:
    """Rows are burns and columns are cases."""
    count = len(slow)
    # Among equally slow burns the earliest takes the turn.
    slowest = np.argmax(slow <= slow.min(axis=0) * (1 + 1e-12), axis=0)
    order = (slowest + np.arange(count)[:, None]) % count
    slow = np.take_along_axis(slow, order, 0)
    fast = np.take_along_axis(fast, order, 0)
    if count <= 2:
        turns = _solve(slow, fast, total, np.zeros_like(total), total)
    else:
        edges = np.linspace(0, 1, _STRETCHES + 1)[:, None] * total
        slow, fast = slow[:, None], fast[:, None]
        trials = _solve(slow, fast, total, edges[:-1], edges[1:])
        costs = combined_burn(slow, fast, trials).sum(axis=0)
        turns = trials[:, costs.argmin(axis=0), np.arange(len(total))]
    unsorted = np.empty_like(turns)
    np.put_along_axis(unsorted, order, turns, 0)
    return unsorted


def _solve(slow: Array, fast: Array, total: Array, low: Array, high: Array) -> Array:
    """Newton's method on the slowest burn's turn, kept inside [low, high] by bisection."""
    # A burn that changes no speed has a price that jumps at no turn. A token change of speed bridges the jump.
    token = 1e-9 * fast[0]
    product, gap = slow[0] * fast[0], np.maximum(fast[0] - slow[0], token)
    turn = high
    for _ in range(_MOST_ITERATIONS):
        half_sine = np.sin(turn / 2)
        dv = np.sqrt(gap**2 + 4 * product * half_sine**2)
        price = product * np.sin(turn) / dv
        price_slope = (product * (1 - 2 * half_sine**2) - price**2) / dv
        slow_root = np.sqrt(np.maximum(slow[1:] ** 2 - price**2, 1e-30))
        fast_root = np.sqrt(np.maximum(fast[1:] ** 2 - price**2, 1e-30))
        others = np.arctan2(price, slow_root) - np.arctan2(price, fast_root)
        excess = turn + others.sum(axis=0) - total
        low, high = np.where(excess < 0, turn, low), np.where(excess < 0, high, turn)
        settled = (np.abs(excess) < 1e-12) | (high - low <= 1e-15 * total)
        if settled.all():
            break
        slope = 1 + price_slope * (1 / slow_root - 1 / fast_root).sum(axis=0)
        newton = turn - excess / np.maximum(slope, 1e-30)
        turn = np.where(settled, turn, np.where((low < newton) & (newton < high), newton, (low + high) / 2))
    # Whatever the iteration left over, the turns must add up exactly.
    shared = others.sum(axis=0)
    turn = np.where(shared > 1e-15, np.where((gap <= token) & (turn < 1e-6), 0.0, turn), total)
    return np.concatenate([[turn], others * (total - turn) / np.maximum(shared, 1e-15)])
