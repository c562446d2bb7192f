"""Years of a quantity that swings each day: its range, its means, and an axis of dates."""

import math
from datetime import datetime
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes

from burnproof.report.drawing.stations import DAY
from sim.vectors import Array


def calendar(epoch: datetime, times: Any) -> Array:
    """Mission times as places on an axis of dates."""
    return np.asarray(dates.date2num(epoch) + np.asarray(times) / DAY)  # type: ignore[no-untyped-call]


def show_dates(ax: Axes, most_ticks: int = 9) -> None:
    locator = dates.AutoDateLocator(minticks=3, maxticks=most_ticks + 2)  # type: ignore[no-untyped-call]
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    ax.xaxis.get_offset_text().set_fontsize(9)


def envelope(times: Array, values: Array, width: float = DAY) -> tuple[Array, Array, Array]:
    """The start of each stretch of `width`, and its least and greatest value. The last is repeated at the end."""
    edges = np.linspace(times[0], times[-1], max(1, math.floor(np.ptp(times) / width)), endpoint=False)
    firsts = np.unique(np.searchsorted(times, edges))
    low, high = np.minimum.reduceat(values, firsts), np.maximum.reduceat(values, firsts)
    return np.append(times[firsts], times[-1]), np.append(low, low[-1]), np.append(high, high[-1])


def means(times: Array, rows: Array, period: float) -> tuple[Array, Array]:
    """The middle of each whole period, and each row's mean over it. With under two periods: the rows themselves."""
    edges = np.arange(times[0], times[-1], period)
    if len(edges) < 3:
        return times, rows
    areas = np.cumsum((rows[:, 1:] + rows[:, :-1]) / 2 * np.diff(times), axis=1)
    sums = [np.interp(edges, times, np.append(0.0, area)) for area in areas]
    return edges[1:] - period / 2, np.diff(sums) / period
