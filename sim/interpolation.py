"""A polynomial for each step of a table, and an estimate of its error from the table itself.

Each is in Newton's form, and grows from the two rows of its step by one neighbour at a time. It grows to the smoother
side, as in an essentially non-oscillatory (ENO) scheme, so that it keeps clear of a burn nearby. With rates each time
counts twice, which makes it Hermite's polynomial.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.vectors import Array

TERMS = 14
_BATCH = 2000  # steps at a time, to bound the memory
# A step is fitted best from its middle, so a stencil leans to one side only if that is so much smoother.
_LEAN = 8.0
_EVEN = 3.0  # steps that differ by more than this magnify the table's rounding
# Where a step hides an impulse, the series converges slowly, and its error is up to this many of its last terms.
# One term may vanish by chance, so it is taken to be at least this share of the one before.
_TAIL_AND_FALL = {1: (20.0, 0.5), 2: (10.0, 0.1)}  # without rates, and with them


@dataclass(frozen=True, eq=False)
class Pieces:
    """`coefficients[k, i]` goes with the k-th power of the time since step i began."""

    coefficients: Array
    errors: Array


class _Stage(NamedTuple):
    """The polynomials so far, and what their last neighbour changed in mid-step."""

    coefficients: Array
    change: Array


def fit_pieces(times: Array, values: Array, rates: Array | None = None) -> Pieces:
    """`times` rise, and there are two or more. `values` and `rates` have a row for each."""
    coefficients, errors = [], []
    for first in range(0, len(times) - 1, _BATCH):
        rows = slice(max(first - TERMS, 0), first + _BATCH + TERMS)
        pieces = _fit(times[rows], values[rows], None if rates is None else rates[rows])
        own = slice(first - rows.start, first - rows.start + _BATCH)
        coefficients.append(pieces.coefficients[:, own])
        errors.append(pieces.errors[own])
    return Pieces(np.concatenate(coefficients, axis=1), np.concatenate(errors))


def _fit(times: Array, values: Array, rates: Array | None) -> Pieces:
    repeats = 1 if rates is None else 2
    differences = _divided_differences(np.repeat(times, repeats), np.repeat(values, repeats, axis=0), rates)
    stages, (tail, fall) = _stages(times, differences), _TAIL_AND_FALL[repeats]
    before = next(stages)
    best, errors = before.coefficients, before.change
    for count, stage in enumerate(stages):
        error = tail * np.maximum(stage.change, before.change * fall)
        is_better = (error < errors) | (count == 0)
        best, errors = (
            np.where(is_better[:, None], stage.coefficients, best),
            np.where(is_better, error, errors),
        )
        before = stage
    return Pieces(best, np.maximum(errors, tail * _central_change(times, differences)))


def _central_change(times: Array, differences: list[Array]) -> Array:
    """The greatest last term, in mid-step, of the three longest stencils that are most nearly centred on each step.

    A stencil that leans can pass through an impulse and not see it, but these cannot all do so. Uneven ones are left
    out.
    """
    repeats, steps = len(differences[0]) // len(times), np.diff(times)
    width, greatest = len(differences) // repeats, np.zeros(len(steps))
    for shift in (-1, 0, 1):
        first = np.clip(np.arange(len(steps)) + 1 - width // 2 + shift, 0, len(times) - width)
        stencils = times[first[:, None] + np.arange(width)]
        reaches, spacings = np.abs(stencils - (times[:-1] + steps / 2)[:, None]), np.diff(stencils)
        product = reaches.prod(axis=1) ** repeats / reaches.max(axis=1)
        change = np.linalg.norm(differences[-1][repeats * first], axis=1) * product
        greatest = np.maximum(greatest, change * (spacings.max(axis=1) < _EVEN * spacings.min(axis=1)))
    return greatest


def _stages(times: Array, differences: list[Array]) -> Iterator[_Stage]:
    repeats, steps = len(differences[0]) // len(times), np.diff(times)
    count, begins, nodes = len(steps), times[:-1], np.repeat(times, repeats)
    sizes = [np.linalg.norm(table, axis=1) for table in differences]
    # For each step: where its stencil begins in `nodes`, the sum so far, and Π (t − tⱼ), also as its value in mid-step.
    first, total = repeats * np.arange(count), np.zeros((TERMS, count, 3))
    product, in_middle = np.eye(TERMS, 1) * np.ones(count), np.ones(count)

    def add(order: int, node: Array) -> None:
        nonlocal total, product, in_middle
        total = total + product[..., None] * differences[order][first]
        product = np.roll(product, 1, axis=0) - (node - begins) * product
        in_middle = in_middle * np.abs(begins + steps / 2 - node)

    def change_by(order: int, starts: list[NDArray[np.intp]], node: Array) -> Array:
        reach = np.abs(begins + steps / 2 - node)
        return np.asarray(
            in_middle * sum(sizes[order + n][start] * reach**n for n, start in enumerate(starts))
        )

    for order in range(2 * repeats):
        change = in_middle * sizes[order][first]
        add(order, nodes[first + order])
    yield _Stage(total, change)

    for order in range(2 * repeats, len(differences), repeats):
        can_left, can_right = first > 0, first + order < len(nodes)
        lefts = [np.clip(first - 1 - n, 0, len(nodes) - order - n - 1) for n in range(repeats)]
        right = np.minimum(first, len(nodes) - order - repeats)
        left_node, right_node = nodes[lefts[0]], nodes[right + order]
        by_left, by_right = (
            change_by(order, lefts, left_node),
            change_by(order, [right] * repeats, right_node),
        )
        bias = np.where(begins - left_node < right_node - times[1:], _LEAN, 1 / _LEAN)
        is_crowded_left = _EVEN * (nodes[first] - left_node) < steps
        is_crowded_right = _EVEN * (right_node - nodes[first + order - 1]) < steps
        prefers_left = np.where(
            is_crowded_left == is_crowded_right, by_left < bias * by_right, is_crowded_right
        )
        goes_left = can_left & (prefers_left | ~can_right)
        for n in range(repeats):
            first = first - goes_left
            add(order + n, np.where(goes_left, left_node, right_node))
        yield _Stage(total, np.where(goes_left, by_left, by_right))


def _divided_differences(nodes: Array, values: Array, rates: Array | None) -> list[Array]:
    """Row j of table k is f[tⱼ … tⱼ₊ₖ]. Over a time that counts twice, the first difference is the rate."""
    tables = [values]
    for order in range(1, min(TERMS, len(nodes))):
        spans = nodes[order:] - nodes[:-order]
        tables.append(np.diff(tables[-1], axis=0) / np.where(spans > 0, spans, 1.0)[:, None])
        if order == 1 and rates is not None:
            tables[1][::2] = rates
    return tables
