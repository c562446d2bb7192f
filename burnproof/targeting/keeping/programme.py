"""The cheapest burns that keep one angle in its box, as a linear programme. Burns are in m/s."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import linprog

from sim.vectors import Array

AIMED = 0.92  # of the box: the rest is for the errors of the forecast
FURTHEST = 0.98
# What a whole box's width costs, beyond each of those two.
_BEYOND_AIMED, _BEYOND_FURTHEST = 5.0, 1000.0
_LATER = 1e-4  # of a burn's cost, so that of two equal places the first is taken
_ROUND = np.arange(24) * np.pi / 12
_DIRECTIONS = {1: np.array([[1.0], [-1.0]]), 2: np.column_stack([np.cos(_ROUND), np.sin(_ROUND)])}


@dataclass(frozen=True, eq=False)
class Aim:
    """`offset + response @ burns` is a number or a vector, in m/s. Its size beyond `leeway` costs `weight`."""

    offset: Array
    response: Array
    weight: float
    leeway: float = 0.0


def cheapest_burns(free: Array, response: Array, most: Array, aims: Sequence[Aim]) -> Array:
    """`free + response @ burns` is the angle at each time, in boxes. No burn is larger than its `most`."""
    count, spare = len(most), 2 + len(aims)
    slack = np.tile([-1, -1, *[0] * len(aims)], (2 * len(free), 1))
    rows = [np.hstack([np.vstack([response, -response]), slack])]
    limits = [AIMED - np.concatenate([free, -free])]
    for index, aim in enumerate(aims, start=2):
        directions = _DIRECTIONS[len(aim.offset)]
        slack = np.tile(-np.eye(spare)[index], (len(directions), 1))
        rows.append(np.hstack([directions @ aim.response, slack]))
        limits.append(aim.leeway - directions @ aim.offset)
    table, limit, price = np.vstack(rows), np.concatenate(limits), 1 + _LATER * np.linspace(0, 1, count)
    table = np.hstack([-table[:, :count], table])
    costs = [*price, *price, _BEYOND_AIMED, _BEYOND_FURTHEST, *(aim.weight for aim in aims)]
    upper = [*most, *most, FURTHEST - AIMED, *[np.inf] * (spare - 1)]
    bounds: Any = np.column_stack([np.zeros(len(costs)), upper])
    # Few of the box's rows ever bind, so they are brought in as they are broken.
    active = np.arange(len(limit)) >= 2 * len(free)
    while True:
        found = linprog(costs, table[active], limit[active], bounds=bounds, method="highs-ds").x
        if found is None:
            return np.zeros(count)
        broken = (table @ found > limit + 1e-6) & ~active
        if not broken.any():
            burns: Array = found[count : 2 * count] - found[:count]
            return burns
        active |= broken
