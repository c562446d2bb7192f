"""Partial plans that no other beats in both time and Δv."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from sim.mission.step import Step
from sim.vectors import Array, Indices

# A later plan must save more than this to be kept: 1 µm/s.
_WORTH_KEEPING = 1e-9
_BUCKETS = 1024


@dataclass(frozen=True)
class Move:
    """A step of the new plan, and the index of the user's step whose goal it keeps."""

    step: Step
    origin: int | None = None


@dataclass(frozen=True, eq=False)
class Extensions:
    """Ways to finish a segment. `source` indexes the plans that were extended; `choice` is the segment's own code."""

    time: Array
    dv: Array
    source: Indices
    choice: Indices

    @classmethod
    def of_grid(cls, time: Array, dv: Array, horizon: float) -> "Extensions":
        """Keep the unbeaten entries of a grid, which has a row for each source and a column for each choice."""
        time, dv = np.broadcast_arrays(time, dv)
        kept = unbeaten(time.ravel(), dv.ravel(), horizon)
        source, choice = np.divmod(kept, max(time.shape[1], 1))
        return cls(time[source, choice], dv[source, choice], source, choice)


class Segment(Protocol):
    @property
    def least_dv(self) -> float:
        """What the segment costs with all the time in the world for phasing."""

    def extend(self, time: Array, dv: Array) -> Extensions:
        """`time` rises and `dv` falls."""

    def moves(self, start_time: float, choice: int) -> list[Move]: ...


@dataclass(frozen=True, eq=False)
class Front:
    """Plans in order of time. Plan k extends plan `source[k]` of the front in `origins[origin[k]]`."""

    time: Array
    dv: Array
    least_dv: float
    origins: tuple[tuple["Front", Segment], ...]
    origin: Indices
    source: Indices
    choice: Indices

    @classmethod
    def single(cls, time: float, dv: float) -> "Front":
        none = np.zeros(1, dtype=np.intp)
        return cls(np.array([time]), np.array([dv]), dv, (), none, none, none)

    @classmethod
    def extending(cls, origins: list[tuple["Front", Segment]], horizon: float) -> "Front | None":
        """The best of several ways to reach one goal. None if none is in time."""
        found = [segment.extend(front.time, front.dv) for front, segment in origins]
        if not any(len(one.time) for one in found):
            return None
        time, dv, source, choice = (
            np.concatenate([getattr(one, name) for one in found])
            for name in ("time", "dv", "source", "choice")
        )
        origin = np.repeat(np.arange(len(found)), [len(one.time) for one in found])
        kept = unbeaten(time, dv, horizon)
        least = min(front.least_dv + segment.least_dv for front, segment in origins)
        return (
            cls(time[kept], dv[kept], least, tuple(origins), origin[kept], source[kept], choice[kept])
            if len(kept)
            else None
        )

    def moves(self, index: int) -> list[Move]:
        moves: list[Move] = []
        front = self
        while front.origins:
            (before, segment) = front.origins[front.origin[index]]
            choice = front.choice[index]
            index = front.source[index]
            moves[:0] = segment.moves(float(before.time[index]), int(choice))
            front = before
        return moves


def unbeaten(time: Array, dv: Array, horizon: float) -> Indices:
    """The indices, in order of time, of the points within `horizon` that nothing beats."""
    kept = np.flatnonzero((time <= horizon) & (dv < np.inf))
    if len(kept) > _BUCKETS:
        # Most points lose to one in an earlier bucket of time, and finding those needs no sort.
        buckets = (time[kept] * ((_BUCKETS - 1) / horizon)).astype(np.intp)
        costs, least = dv[kept], np.full(_BUCKETS + 1, np.inf)
        np.minimum.at(least, buckets + 1, costs)
        kept = kept[costs < np.minimum.accumulate(least)[buckets]]
    # Times that differ only by rounding are the same time.
    kept = kept[np.lexsort((dv[kept].round(10), time[kept].round(4)))]
    best_before = np.minimum.accumulate(np.concatenate([[np.inf], dv[kept]]))[:-1]
    return kept[dv[kept] < best_before - _WORTH_KEEPING]


@dataclass(frozen=True)
class FixedSegment:
    """A segment with nothing to choose."""

    horizon: float
    duration: float = 0.0
    least_dv: float = 0.0
    steps: tuple[Move, ...] = ()

    def extend(self, time: Array, dv: Array) -> Extensions:
        return Extensions.of_grid(time[:, None] + self.duration, dv[:, None] + self.least_dv, self.horizon)

    def moves(self, start_time: float, choice: int) -> list[Move]:
        return list(self.steps)
