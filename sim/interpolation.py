"""A polynomial for each step of a table of states, and an estimate of its error from the table itself.

Each is in Newton's form, and grows from the two states of its step by one neighbour at a time. It grows to the smoother
side, as the ENO schemes of Harten and others (1987) do, so that a burn spoils no step but its own. With velocities each
time counts twice, which makes it Hermite's polynomial, and the velocity continuous.
"""

from dataclasses import dataclass

import numpy as np

from sim.body import EARTH
from sim.vectors import Array

TERMS = 14
# A step is fitted best from its middle, so a stencil leans to one side only if that is so much smoother.
_LEAN = 8.0
# Where a step hides an impulse, the series converges slowly, and its error is up to this many of its last terms.
_TAIL = 10.0


@dataclass(frozen=True, eq=False)
class Pieces:
    """`coefficients[k, i]` goes with the k-th power of the time since step i began. `errors` are in km."""

    coefficients: Array
    errors: Array


@dataclass(frozen=True, eq=False)
class _Newton:
    """For each step: the sum so far, and the product Π (t − tⱼ) that the next divided difference multiplies."""

    total: Array
    product: Array

    def plus(self, difference: Array, node: Array) -> "_Newton":
        times_t = np.concatenate([np.zeros_like(self.product[:1]), self.product[:-1]])
        return _Newton(self.total + self.product[..., None] * difference, times_t - node * self.product)


def fit_pieces(times: Array, states: Array) -> Pieces:
    """`times` rise, and there are two or more. `states` has rows of six, or of three where there are no velocities."""
    repeats, steps = states.shape[1] // 3, np.diff(times)
    count, begins = len(steps), times[:-1]
    nodes = np.repeat(times, repeats)
    differences = _divided_differences(nodes, states)
    first = repeats * np.arange(count)  # of each stencil, in `nodes`

    newton = _Newton(np.zeros((TERMS, count, 3)), np.eye(TERMS, 1) * np.ones(count))
    at_middle, change = np.ones(count), np.zeros(count)
    for order in range(2 * repeats):
        difference, node = differences[order][first], nodes[first + order] - begins
        newton, change = newton.plus(difference, node), _size(difference) * np.abs(at_middle)
        at_middle = at_middle * (steps / 2 - node)
    best, errors = newton.total, change

    for order in range(2 * repeats, min(TERMS, len(nodes)), repeats):
        can_left, can_right = first > 0, first + order < len(nodes)
        left, right = np.maximum(first - repeats, 0), np.minimum(first, len(nodes) - order - repeats)
        top = differences[order + repeats - 1]
        is_left_nearer = begins - nodes[left] < nodes[right + order] - times[1:]
        is_left_smoother = _size(top[left]) < _size(top[right]) * np.where(is_left_nearer, _LEAN, 1 / _LEAN)
        goes_left = can_left & (is_left_smoother | ~can_right)
        node = np.where(goes_left, nodes[left], nodes[right + order]) - begins
        change = np.zeros(count)
        for repeat in range(repeats):
            first = first - goes_left
            difference = differences[order + repeat][first]
            newton, change = newton.plus(difference, node), change + _size(difference) * np.abs(at_middle)
            at_middle = at_middle * (steps / 2 - node)
        is_better = _TAIL * change < errors
        best, errors = np.where(is_better[:, None], newton.total, best), np.minimum(_TAIL * change, errors)

    # Positions a whole revolution apart look like a vehicle at rest, and no difference shows it.
    radii = np.maximum(_size(states[:, :3]), EARTH.radius)
    highest = np.maximum(radii[:-1], radii[1:])
    is_aliased = steps * np.sqrt(EARTH.mu / highest**3) > np.pi
    return Pieces(best, np.where(is_aliased, np.maximum(errors, highest), errors))


def _divided_differences(nodes: Array, states: Array) -> list[Array]:
    """Row j of table k is f[tⱼ … tⱼ₊ₖ]. Over a time that counts twice, the first difference is the velocity."""
    repeats = states.shape[1] // 3
    tables = [np.repeat(states[:, :3], repeats, axis=0)]
    for order in range(1, min(TERMS, len(nodes))):
        spans = nodes[order:] - nodes[:-order]
        tables.append(np.diff(tables[-1], axis=0) / np.where(spans > 0, spans, 1.0)[:, None])
        if order == 1 and repeats == 2:
            tables[1][::2] = states[:, 3:]
    return tables


def _size(rows: Array) -> Array:
    return np.asarray(np.linalg.norm(rows, axis=-1))
