"""A vehicle's path as a table of states, in the working frame, with times in seconds from the mission's epoch."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PPoly

from sim.errors import InputError
from sim.interpolation import TERMS
from sim.segment import ROUNDING, SAME_TIME, EphemerisSegment, steps_over
from sim.vectors import Array, norm

__all__ = ["ROUNDING", "Ephemeris"]

_NOTABLE_JUMP = 0.01  # km: a low orbit moves 8 m in the time by which a file may be off
_LONGEST_JOIN = 1.0  # s: some tools begin a segment a moment after the last one ends
_LEAST_IMPULSE = 1e-5  # km/s


class _Jump(NamedTuple):
    """A segment takes over at `time`, `size` km from the one before. That is the file's error in `pieces`."""

    time: float
    size: float
    pieces: slice


class _Path(NamedTuple):
    """Piece i runs from `edges[i]` to the next edge. A gap is a piece with an infinite error.

    `errors` are those of interpolation, and `doubts` count any jump beside a piece as well.
    """

    edges: Array
    curve: PPoly
    errors: Array
    steps: Array
    doubts: Array
    jumps: list[_Jump]


@dataclass(frozen=True, eq=False)
class Ephemeris:
    """`source` is the file's name. `segments` are in order, and where two overlap the later one holds.

    `cut_short` has its reader's notes on why it may end too soon.
    """

    source: str
    segments: tuple[EphemerisSegment, ...]
    cut_short: tuple[str, ...] = ()

    @property
    def start(self) -> float:
        return self.segments[0].start

    @cached_property
    def end(self) -> float:
        return max(segment.end for segment in self.segments)

    @cached_property
    def breaks(self) -> tuple[float, ...]:
        """The times at which another segment takes over. The velocity may jump there."""
        spans = list(self._spans())
        return tuple(start for (before, *_), (segment, start, _) in pairwise(spans) if segment is not before)

    @cached_property
    def overlaps(self) -> tuple[tuple[float, float], ...]:
        """The spans in which a segment takes the place of an earlier one."""
        spans = [(one.start, min(one.end, reached)) for one, reached in self._with_time_reached()]
        return tuple((start, end) for start, end in spans if end - start > ROUNDING)

    def covered(self, start: float, end: float) -> float:
        """How much of the time between two of its states is in no gap between segments."""
        gaps = [(reached, one.start) for one, reached in self._with_time_reached()]
        lost = [min(last, end) - max(first, start) for first, last in gaps if last - first > _LONGEST_JOIN]
        return max(end - start - sum(max(part, 0.0) for part in lost), 0.0)

    @property
    def has_velocities(self) -> bool:
        return all(segment.states.shape[1] == 6 for segment in self.segments)

    @cached_property
    def velocity_mismatch(self) -> float:
        """How far the stated velocities are from the rate of the positions, in km/s, where that can be told."""
        return max(segment.fit.mismatch for segment in self.segments)

    def listed(self) -> tuple[Array, Array]:
        """The file's own usable times and states, with no interpolation, and none that a later segment replaces."""
        # A lone state holds for no span, but it is one side of an impulse.
        held = {one: np.full(len(one.times), one.end - one.start <= ROUNDING) for one in self.segments}
        for one, start, end in self._spans():
            held[one][slice(*np.searchsorted(one.times, [start - SAME_TIME, end + SAME_TIME]))] = True
        usable = [one.is_usable & held[one] for one in self.segments]
        times = [one.times[rows] for one, rows in zip(self.segments, usable, strict=True)]
        states = [one.states[rows] for one, rows in zip(self.segments, usable, strict=True)]
        return np.concatenate(times), np.concatenate(states)

    def knots(self, start: float, end: float) -> Array:
        """The file's own times in this span, and those half way between. Only these are sure to show a burn."""
        edges = self._path.edges
        own = edges[max(np.searchsorted(edges, start) - 1, 0) : np.searchsorted(edges, end) + 1]
        times = np.sort(np.append(own, (own[:-1] + own[1:]) / 2))
        return np.asarray(times[(times >= start) & (times <= end)])

    def impulses(self, start: float, end: float) -> list[tuple[float, float]]:
        """The time and the Δv of each jump in velocity inside this span."""
        times = [time for time in self.breaks if start < time < end]
        jumps = [(time, norm((self.at(time) - self.at(np.nextafter(time, start)))[3:])) for time in times]
        return [(time, dv) for time, dv in jumps if dv > _LEAST_IMPULSE]

    def at(self, times: ArrayLike) -> Array:
        """Rows of position and velocity, or one row for one time. At a break, the state is the later segment's."""
        when = np.asarray(times, dtype=float)
        if when.size:
            self._require_span(float(when.min()), float(when.max()))
        states = np.asarray(self._path.curve(when))
        if np.isnan(in_gap := states[..., 0]).any():
            missing = float(when[np.isnan(in_gap)].flat[0])
            self.require(missing, missing, np.inf)
        return states

    def error(self, start: float, end: float) -> tuple[float, float]:
        """The estimated error over this span, at its worst: in km, and in km/s."""
        path, pieces = self._path, steps_over(self._path.edges, start, end)
        errors = path.errors[pieces]
        # The error rises from nothing at either end of a step, like half a sine wave.
        of_velocity = float((np.pi * errors / path.steps[pieces]).max())
        return float(path.doubts[pieces].max()), of_velocity + self.velocity_mismatch

    def error_at(self, times: ArrayLike) -> Array:
        """The estimated error, in km, of the step that holds each time. A jump at either end counts."""
        return np.asarray(self._path.doubts[np.searchsorted(self._path.edges[1:-1], times, side="right")])

    def jump_notes(self, start: float, end: float) -> Iterator[str]:
        """Name the greatest jump in position in this span, unless interpolation could account for it."""
        notable = [
            jump
            for jump in (self._path.jumps if self.segments[1:] else ())
            if start < jump.time <= end + ROUNDING
            and jump.size > max(_NOTABLE_JUMP, self._path.errors[jump.pieces].min())
        ]
        if notable:
            more = f" That is the greatest of {len(notable):,} jumps." if notable[1:] else ""
            greatest = max(notable, key=lambda jump: jump.size)
            yield f"Its position {_described(greatest)}, so it is known no better there.{more}"

    def require(self, start: float, end: float, tolerance_km: float) -> None:
        """Refuse a file that does not give the position to this tolerance throughout this span."""
        self._require_span(start, end)
        path, pieces = self._path, steps_over(self._path.edges, start, end)
        worst = pieces.start + int(path.errors[pieces].argmax())
        error, begins, step = path.errors[worst], path.edges[worst], path.steps[worst]
        if np.isinf(error):
            raise self._refusal(
                f"it has a gap of {_lapse(step)}, from {_moment(begins)}. Give an ephemeris with no gap there."
            )
        if error > tolerance_km:
            raise self._refusal(
                f"it is too coarse. At {_moment(begins)} its states are {_lapse(step)} apart, and a position "
                f"between them may be {_length(error)} off, where {_length(tolerance_km)} is needed. Give an "
                "ephemeris with a shorter step, and with a new segment at each impulse."
            )
        for jump in path.jumps:
            is_beside = jump.pieces.start < pieces.stop and pieces.start < jump.pieces.stop
            if is_beside and jump.time > ROUNDING and jump.size > tolerance_km:
                raise self._refusal(
                    f"its position {_described(jump)}, where {_length(tolerance_km)} is needed. Give an ephemeris "
                    "of one continuous flight."
                )

    def _require_span(self, start: float, end: float) -> None:
        if not start >= self.start - ROUNDING:
            raise self._refusal(
                f"it begins at {_moment(self.start)}, which is {_lapse(self.start - start)} too late. Give an "
                "ephemeris that begins sooner, or a later epoch."
            )
        if not end <= self.end + ROUNDING:
            cure = " ".join(self.cut_short) or "Give a longer ephemeris, or an earlier epoch."
            raise self._refusal(
                f"it ends at {_moment(self.end)}, which is {_lapse(end - self.end)} too soon. {cure}"
            )

    def _refusal(self, problem: str) -> InputError:
        return InputError(problem, (self.source,))

    def _with_time_reached(self) -> Iterator[tuple[EphemerisSegment, float]]:
        """Each segment but the first, with the last time of those before it."""
        return zip(self.segments[1:], accumulate((one.end for one in self.segments), max), strict=False)

    def _spans(self) -> Iterator[tuple[EphemerisSegment, float, float]]:
        """Each segment with the span over which it holds. An earlier one holds again once a later one has ended."""
        marks = sorted({time for segment in self.segments for time in (segment.start, segment.end)})
        waiting, begun = list(reversed(self.segments)), list[EphemerisSegment]()
        for time, following in zip(marks, [*marks[1:], marks[-1]], strict=True):
            while waiting and waiting[-1].start <= time:
                begun.append(waiting.pop())
            latest = begun[-1]
            while begun and begun[-1].end <= time:
                begun.pop()
            yield (begun[-1], time, following) if begun else (latest, time, time)

    @cached_property
    def _path(self) -> _Path:
        parts, joins = [], []
        before, reached = self.segments[0], self.start
        for segment, start, end in self._spans():
            if start - reached > _LONGEST_JOIN:
                gap = np.full((TERMS, 1, 6), np.nan), np.array([np.inf]), np.array([start - reached])
                parts.append((np.array([reached + ROUNDING]), *gap))
                start -= ROUNDING
            elif segment is not before:
                joins.append((start, norm((segment.fit.curve(start) - before.fit.curve(start))[:3])))
            parts.append(segment.cut(start, end))
            before, reached = segment, end
        begins, coefficients, errors, steps = zip(*parts, strict=True)
        edges = np.append(np.concatenate(begins), reached + ROUNDING)
        curve = PPoly.construct_fast(np.ascontiguousarray(np.concatenate(coefficients, axis=1)), edges)
        jumps = [
            _Jump(time, size, steps_over(edges, time - ROUNDING, time + ROUNDING)) for time, size in joins
        ]
        doubts = np.concatenate(errors)
        for jump in jumps:
            if jump.time > ROUNDING:  # a flight never meets a segment that has ended by the epoch
                doubts[jump.pieces] = np.maximum(doubts[jump.pieces], jump.size)
        return _Path(edges, curve, np.concatenate(errors), np.concatenate(steps), doubts, jumps)


def _described(jump: _Jump) -> str:
    return f"jumps by {_length(jump.size)} between two segments, at {_moment(jump.time)}"


def _lapse(seconds: float) -> str:
    size, unit = (86400, "days") if seconds >= 172800 else (3600, "h") if seconds >= 7200 else (1, "s")
    return f"{seconds / size:,.5g} {unit}"


def _moment(time: float) -> str:
    if abs(time) <= ROUNDING:
        return "the epoch"
    return f"{_lapse(abs(time))} {'after' if time > 0 else 'before'} the epoch"


def _length(km: float) -> str:
    return f"{km:,.1f} km" if km >= 1 else f"{km * 1000:.3g} m"
