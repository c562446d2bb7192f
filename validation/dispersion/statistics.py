"""Percentiles and shares, each with a 95 % confidence interval that assumes no distribution."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sim.vectors import Array

LEVELS = (50, 95, 99)
_Z = 1.959964


@dataclass(frozen=True)
class Spread:
    """A percentile that falls among the runs that hit the body is infinite, as is a bound with too few runs beyond."""

    p50: float
    p95: float
    p99: float
    ci95: Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Share:
    count: int
    share: float
    ci95: tuple[float, float]


def spread_of(values: Array) -> Spread:
    """Percentiles of values ≥ 0. Each interval is between two order statistics, by the binomial's normal limit."""
    ordered, count = np.sort(values), len(values)

    def ranked(rank: int) -> float:
        return 0.0 if rank < 1 else math.inf if rank > count else float(ordered[rank - 1])

    points, intervals = [], {}
    for level in LEVELS:
        middle = count * level / 100
        half_width = _Z * math.sqrt(middle * (1 - level / 100))
        points.append(ranked(math.ceil(middle)))
        low, high = math.floor(middle - half_width), math.ceil(middle + half_width) + 1
        intervals[f"p{level}"] = ranked(low), ranked(high)
    return Spread(points[0], points[1], points[2], intervals)


def share_of(count: int, runs: int) -> Share:
    """Wilson's interval, which is sound at 0 and 100 % too."""
    middle = (count + _Z**2 / 2) / (runs + _Z**2)
    half_width = _Z * math.sqrt(count * (runs - count) / runs + _Z**2 / 4) / (runs + _Z**2)
    interval = middle - half_width if count else 0.0, middle + half_width if count < runs else 1.0
    return Share(count, count / runs, interval)
