"""Our flight against another tool's ephemeris."""

from dataclasses import dataclass

import numpy as np

from sim.columns import in_rtn
from sim.engines import Engine
from sim.errors import InputError
from sim.flight import Flight
from sim.flight_plan import LONGEST_FLIGHT
from sim.vectors import Array
from validation.checks.check import Check
from validation.wording import clock

AXES = ("radial", "along_track", "cross_track")
_ROUNDING = 1e-3


@dataclass(frozen=True)
class Comparison:
    """Theirs less ours, in km, at their own times. `largest` and `rms` follow AXES."""

    source: str
    points: int
    left_out: int
    start: float
    end: float
    largest: tuple[float, ...]
    rms: tuple[float, ...]
    check: Check


def compare(
    flight: Flight, engine: Engine, source: str, times: Array, states: Array, tolerance: float, coast_on: bool
) -> Comparison:
    """With `coast_on`, the spacecraft coasts past its last burn for as long as their ephemeris goes on."""
    end, after = flight.duration, None
    if coast_on and not flight.stopped and times.min() <= end + 86400 and end < times.max() < LONGEST_FLIGHT:
        after = engine.coast(flight.legs[-1].dynamics, end, flight.final, float(times.max()))
    shared = (times >= -_ROUNDING) & (times <= (after.end_time if after else end) + _ROUNDING)
    if not shared.any():
        raise InputError(
            f"its states run from {times.min() / 86400:,.2f} to {times.max() / 86400:,.2f} days after the epoch, and "
            f"the flight from 0 to {end / 86400:,.2f}. They share no time: check both epochs.",
            (source,),
        )
    when = times[shared]
    flown_to = np.clip(when, 0, after.end_time if after else end)
    ours = flight.sample(np.minimum(flown_to, end))
    if after:
        ours[when > end] = after.at(flown_to[when > end])
    apart = states[shared, :3] - ours[:, :3] - ours[:, 3:] * (when - flown_to)[:, None]
    parts = in_rtn(apart.T, ours.T)
    distances = np.linalg.norm(apart, axis=1)
    hint = f"That is at {clock(max(float(when[distances.argmax()]), 0))}. Were the same forces flown?"
    check = Check(
        "ephemeris", f"greatest distance from {source}", 0, float(distances.max()), tolerance, "km", hint=hint
    )
    largest = np.abs(parts).max(axis=1).tolist()
    rms = np.sqrt(np.mean(parts**2, axis=1)).tolist()
    span = float(when.min()), float(when.max())
    return Comparison(source, len(when), len(times) - len(when), *span, tuple(largest), tuple(rms), check)
