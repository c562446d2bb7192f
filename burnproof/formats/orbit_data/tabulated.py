"""What every reader of an ephemeris gives: states as the file has them, before any mission has set an epoch."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice, pairwise
from typing import Any

import numpy as np

from burnproof.formats.orbit_data.ccsds import plain_number
from burnproof.formats.orbit_data.plausibility import IN_KILOMETRES, require_plausible
from burnproof.formats.orbit_data.reference_frames import orientation_notes, to_working
from burnproof.formats.orbit_data.time_systems import as_epoch, seconds_after
from sim.ephemeris import Ephemeris
from sim.errors import InputError
from sim.segment import SAME_TIME, EphemerisSegment
from sim.vectors import Array

MOST_STATES, MOST_SEGMENTS = 600_000, 10_000
COVARIANCE_UNUSED = "Its covariance is not used."
_LARGEST = 1e12
_PLAIN = re.compile(r" *-?\d+\.\d+(?:[eE][-+]\d\d)?", re.A)  # as nearly all are, and quick to read
_MOST_NAMED = 8


@dataclass(frozen=True, eq=False)
class StatedArc:
    """States in km and km/s, or positions alone, at astropy's `times`. No interpolation runs from one arc to another.

    An of-date `frame` may be `frozen_at` a time. `usable` has the first and last times to use, if they are stated.
    """

    times: Any
    states: Array
    frame: str
    frozen_at: Any = None
    usable: tuple[Any, Any] = (None, None)

    def usable_span(self, epoch: datetime, seconds: Array) -> tuple[float, float]:
        first, last = (
            None if time is None else round(float(seconds_after(epoch, time)[0]), 9) for time in self.usable
        )
        start, end = float(seconds.min()), float(seconds.max())
        return start if first is None else max(start, first), end if last is None else min(end, last)


@dataclass(frozen=True, eq=False)
class Tabulated:
    """One object's states. `notes` are for the report. `chosen` names the object, if there are others.

    `cut_short` has the notes that say why it may end too soon, and `units` says how its format sets the units.
    """

    arcs: Sequence[StatedArc]
    notes: Sequence[str] = ()
    chosen: str | None = None
    cut_short: Sequence[str] = ()
    units: str = IN_KILOMETRES

    def __post_init__(self) -> None:
        if not self.arcs:
            raise InputError("it holds no states. Check that it is whole.")
        require_few(sum(len(arc.states) for arc in self.arcs), len(self.arcs))

    @property
    def cautions(self) -> list[str]:
        """The reader's notes, and those that hold for any kind of file."""
        of_frames = (note for arc in self.arcs for note in orientation_notes(arc.frame, arc.times))
        return [*self.cut_short, *self.notes, *islice(of_frames, 1)]

    @property
    def first_epoch(self) -> datetime:
        """The time of the first usable state."""
        origin, firsts = datetime.fromisoformat("2000-01-01T00:00Z"), []
        for arc in self.arcs:
            seconds = seconds_after(origin, arc.times)
            start, end = arc.usable_span(origin, seconds)
            usable = np.flatnonzero(EphemerisSegment(seconds, arc.states, start, end).is_usable)
            firsts += [
                (seconds[index], arc.times[index]) for index in usable[np.argsort(seconds[usable])[:1]]
            ]
        if not firsts:
            raise _none_usable()
        return as_epoch(min(firsts, key=lambda first: first[0])[1])

    def as_ephemeris(self, source: str, epoch: datetime) -> Ephemeris:
        segments = [segment for arc in self.arcs for segment in _segments(arc, epoch, self.units)]
        if not segments and self.arcs[0].states.shape[1] == 3:
            raise InputError("it has only lone positions, which give no velocity. Give a longer ephemeris.")
        require_few(0, len(segments))
        segments.sort(key=lambda segment: segment.start)
        ephemeris = Ephemeris(source, tuple(segments), tuple(self.cut_short))
        if not segments or not len(ephemeris.listed()[0]):
            raise _none_usable()
        return ephemeris


def _segments(arc: StatedArc, epoch: datetime, units: str) -> Iterator[EphemerisSegment]:
    """A time that stands twice is an impulse, and so parts two segments."""
    # To the nanosecond, so that rounding cannot put the epoch on the wrong side of an impulse.
    seconds = seconds_after(epoch, arc.times).round(9)
    require_plausible(seconds, arc.states, arc.frame, epoch, units)
    states = to_working(arc.states, arc.frame, arc.times, epoch, arc.frozen_at)
    start, end = arc.usable_span(epoch, seconds)
    if seconds[0] > seconds[-1]:  # flown backwards
        seconds, states = seconds[::-1], states[::-1]
    order = np.argsort(seconds, kind="stable")
    seconds, states = seconds[order], states[order]
    cuts = np.flatnonzero(np.diff(seconds) < SAME_TIME) + 1
    for first, last in pairwise([0, *cuts.tolist(), len(seconds)]):
        times, rows = seconds[first:last], states[first:last]
        span = max(start, float(times[0])), min(end, float(times[-1]))
        if span[0] <= span[1] + SAME_TIME and rows.size > 3:  # a lone position gives no state
            yield EphemerisSegment(times, rows, min(span), span[1])


def _none_usable() -> InputError:
    return InputError(
        "none of its states lies between USEABLE_START_TIME and USEABLE_STOP_TIME. Correct those, or remove them."
    )


def require_few(states: int, segments: int = 0) -> None:
    for count, most, what in [(states, MOST_STATES, "states"), (segments, MOST_SEGMENTS, "segments")]:
        if count > most:
            raise InputError(f"it has {count:,} {what}, and the limit is {most:,}. Give a shorter span.")


def numbers_of(words: Sequence[str]) -> list[float]:
    values = [float(word) if _PLAIN.fullmatch(word) else plain_number(word) for word in words]
    if max(map(abs, values), default=0) > _LARGEST:
        raise InputError("a number here is over the limit of 1e12. Check the file.")
    return values


@dataclass(frozen=True)
class Wanted:
    """The object to read: the one `named` by the user, or else the first of `likely` that a file of several has."""

    named: str | None = None
    likely: tuple[str, ...] = ()

    def among(self, objects: Mapping[str, Sequence[str]]) -> str:
        """Choose a key of `objects`, which has each object's other names."""

        def called(name: str) -> list[str]:
            return [key for key, others in objects.items() if _plain(name) in map(_plain, [key, *others])]

        if self.named is None and len(objects) == 1:
            return next(iter(objects))
        for name in self.likely if self.named is None else [self.named]:
            if len(found := called(name)) == 1:
                return found[0]
        names = [f'"{key[:40]}"' for key in objects]
        more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        listed = ", ".join(names[:_MOST_NAMED]) + more
        if self.named is None:
            raise InputError(f"it has {len(names):,} different objects: {listed}. Choose one with object.")
        raise InputError(f'it has no object "{self.named[:40]}". Choose from {listed}.')

    def refuse_a_name(self, kind: str) -> None:
        if self.named is not None:
            raise InputError(
                f"object chooses among the objects of a file, and {kind} names none. Leave it out."
            )


def _plain(name: str) -> str:
    """1998-067-A and 1998-067A are one designator."""
    return "".join(name.replace("-", " ").replace("_", " ").split()).casefold()
