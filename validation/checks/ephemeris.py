"""Our flight against another tool's ephemeris."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from sim.columns import in_rtn, lengths
from sim.elements import period_of
from sim.engines import Engine
from sim.ephemeris import ROUNDING, Ephemeris
from sim.errors import InputError
from sim.flight import Flight
from sim.flight_plan import LONGEST_FLIGHT
from sim.vectors import Array
from validation.checks.check import Check, CheckKind
from validation.wording import clock, counted, show

Mask = NDArray[np.bool_]

AXES = ("radial", "along_track", "cross_track")
# Errors build up, so the end matters most: their states must span half of the flight, and nearly reach its end.
_LEAST_SPAN, _LEAST_REACH = 0.5, 0.95
_NEARLY_ALL = 0.95  # of the flight. If they cover less, a note says so.
LONGEST_COAST = 366 * 86400.0  # to another tool's first state: beyond it, one of the epochs is surely wrong
_LEAST_COAST = 60.0  # s, for a flight that is only a state


@dataclass(frozen=True, eq=False)
class Comparison:
    """Theirs less ours at their own times, in km. `largest`, `rms` and the rows of `parts` follow AXES.

    `max_velocity` is None if they give positions alone.
    """

    source: str
    points: int
    left_out: int
    start: float
    end: float
    largest: tuple[float, ...]
    rms: tuple[float, ...]
    max_position: float
    max_velocity: float | None
    checks: tuple[Check, ...]
    times: Array
    parts: Array
    notes: tuple[str, ...]
    chosen: str | None = None  # the object, if the file has several


def compare(
    flight: Flight, engine: Engine, ephemeris: Ephemeris, tolerance: float, coast_on: bool
) -> Comparison:
    """With `coast_on`, the spacecraft coasts past its end for as long as their ephemeris goes on."""
    source, (times, states) = ephemeris.source, ephemeris.listed()
    end, last = flight.duration, _last_compared(flight, ephemeris, times, coast_on)
    after = engine.coast(flight.legs[-1].dynamics, end, flight.final, last) if last > end else None
    last = after.end_time if after else end
    shared = (times >= -ROUNDING) & (times <= last + ROUNDING)
    if not shared.any():
        raise InputError(
            f"its states run from {times.min() / 86400:,.2f} to {times.max() / 86400:,.2f} days after the epoch, and "
            f"the flight from 0 to {end / 86400:,.2f}. They share no time: check both epochs."
            + "".join(f" {note}" for note in ephemeris.cut_short),
            (source,),
        )
    when, theirs = times[shared], states[shared]
    flown_to = np.clip(when, 0, last)
    ours = flight.sample(np.minimum(flown_to, end))
    if after:
        ours[when > end] = after.at(flown_to[when > end])
    apart = theirs[:, :3] - ours[:, :3] - ours[:, 3:] * (when - flown_to)[:, None]
    parts, distances, radii = in_rtn(apart.T, ours.T), lengths(apart.T), lengths(ours.T[:3])
    # An orbit that is off by a distance is off in velocity by up to twice that, times its angular rate.
    allowed = 2 * tolerance * np.maximum(lengths(ours.T[3:]) / radii, np.sqrt(flight.plan.body.mu / radii**3))
    far = int(distances.argmax())

    def check(family: str, subject: str, index: int, error: float, within: float, unit: str) -> Check:
        hint = f"That is at {clock(max(float(when[index]), 0))}. Were the same burns and forces flown?"
        return Check(family, subject, 0, float(error), float(within), unit, hint=hint)

    far_off = check("ephemeris", f"greatest distance from {source}", far, distances[far], tolerance, "km")
    checks, max_velocity = [far_off], None
    if ephemeris.has_velocities:
        speeds, is_after = _velocity_errors(flight, when, theirs, ours)
        fast, subject = int((speeds / allowed).argmax()), f"velocity less that of {source}"
        checks.append(check("ephemeris velocity", subject, fast, speeds[fast], allowed[fast], "km/s"))
        max_velocity = float(speeds.max())
    else:
        # A position shows a burn only once the least error in velocity that would fail has had time to.
        cut_off = max((burn.time + burn.duration for burn in flight.burns), default=0.0)
        is_after = (when - cut_off) * allowed >= tolerance
    return Comparison(
        source=source,
        points=len(when),
        left_out=len(times) - len(when),
        start=float(when.min()),
        end=float(when.max()),
        largest=tuple(np.abs(parts).max(axis=1).tolist()),
        rms=tuple(np.sqrt(np.mean(parts**2, axis=1)).tolist()),
        max_position=float(distances.max()),
        max_velocity=max_velocity,
        checks=(*checks, *_coverage_checks(flight, ephemeris, when, is_after)),
        times=when,
        parts=parts,
        notes=tuple(_coverage_notes(ephemeris, when, end, last)),
    )


def _last_compared(flight: Flight, ephemeris: Ephemeris, times: Array, coast_on: bool) -> float:
    """A mission is followed for a revolution after its last burn, unless their next manoeuvre comes first."""
    end, beyond = flight.duration, np.sort(times[times > flight.duration + ROUNDING])
    starts_late = times.min() > end + (LONGEST_COAST if coast_on else 86400)
    if flight.stopped or not len(beyond) or starts_late or beyond[0] >= LONGEST_FLIGHT:
        return end
    if coast_on:
        return float(beyond[beyond < LONGEST_FLIGHT][-1])
    if not flight.burns:
        return end
    cut_off = flight.burns[-1].time + flight.burns[-1].duration
    wanted = cut_off + period_of(flight.final, flight.plan.body.mu)
    if not np.any((times > cut_off + ROUNDING) & (times <= wanted)):
        wanted = max(wanted, beyond[0])
    # A time that stands twice is the boundary of two segments.
    takeovers = [start for start, _ in ephemeris.overlaps if start > end + ROUNDING]
    boundaries = np.append(beyond[:-1][np.diff(beyond) < ROUNDING], takeovers)
    return max(end, min([wanted, float(beyond[-1]), *(boundaries - 2 * ROUNDING).tolist()]))


def _velocity_errors(flight: Flight, when: Array, theirs: Array, ours: Array) -> tuple[Array, Mask]:
    """Give the velocity errors, and which states follow every burn. At an impulse, theirs may be on either side."""
    errors, is_after = lengths((theirs - ours).T[3:]), np.ones(len(when), dtype=bool)
    for leg in flight.legs:
        if burn := leg.burn:
            near = np.abs(when - leg.time) <= ROUNDING
            before, after = (lengths((theirs[near, 3:] - state.v).T) for state in (burn.before, leg.state))
            if not burn.duration:
                errors[near] = np.minimum(errors[near], np.minimum(before, after))
            is_after = when > leg.time
            is_after[near] = after <= before
    return errors, is_after


def _coverage_notes(ephemeris: Ephemeris, when: Array, duration: float, last: float) -> Iterator[str]:
    source, first, end = ephemeris.source, max(float(when.min()), 0.0), min(float(when.max()), duration)
    if (covered := ephemeris.covered(first, end)) < _NEARLY_ALL * duration:
        lost = end - first - covered
        cause = f" Gaps between its segments take {show(lost, 's')}." if lost > ROUNDING else ""
        yield f"{source} covers only {covered / duration:.0%} of the flight.{cause}"
    if overlaps := [(start, stop) for start, stop in ephemeris.overlaps if start < last and stop > 0]:
        (start, stop), others = overlaps[0], len(overlaps) - 1
        more = f", and in {counted(others, 'later span')}" if others else ""
        yield (
            f"{source}: Its segments overlap from {clock(max(start, 0))} to {clock(stop)}{more}. There the later one "
            "holds, and the earlier one's states are not compared."
        )
    yield from (f"{source}: {note}" for note in ephemeris.jump_notes(ROUNDING, last))


def _coverage_checks(flight: Flight, ephemeris: Ephemeris, when: Array, is_after: Mask) -> Iterator[Check]:
    source, duration = ephemeris.source, flight.duration
    covered = ephemeris.covered(float(when.min()), float(when.max()))
    hint = "Give an ephemeris of the whole flight, with a state after its last burn, or positions for a while after."
    check = partial(
        Check, tolerance=ROUNDING, unit="s", bound="at least", hint=hint, kind=CheckKind.SUPPORTING
    )
    yield check("ephemeris span", f"time that {source} covers", _LEAST_SPAN * duration, covered)
    reach = _LEAST_REACH * duration if duration or flight.burns else _LEAST_COAST
    yield check("ephemeris reach", f"time that {source} reaches", reach, float(when.max()))
    if flight.burns:
        subject = f"states of {source} after the last burn"
        yield check("ephemeris of the last burn", subject, 1, int(is_after.sum()), tolerance=0, unit="")
