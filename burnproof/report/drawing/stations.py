"""The steps on station, as the figures need them."""

import math

import numpy as np

from sim.errors import InputError
from sim.flight import FlownBurn
from sim.flight_plan import BurnKind
from validation.checks.box import BoxTrack
from validation.record import FlightRecord

DAY = 86400.0
MOST_STATIONS = 6


def chosen_stations(tracks: list[BoxTrack], step: int | None) -> list[BoxTrack]:
    if not tracks:
        raise InputError('this flight spends no time on station. The figure needs a step with do = "keep".')
    if step is None:
        return tracks[:MOST_STATIONS]
    if own := [track for track in tracks if track.step == step]:
        return own
    numbers = ", ".join(str(track.step) for track in tracks)
    raise InputError(f"step {step!r} is not on station. Give one of {numbers}.")


def longitude_name(east: float) -> str:
    """A name such as 75°W, for an east longitude in degrees."""
    east = round(math.remainder(east, 360), 3)
    return f"{abs(east):g}°{'W' if east < 0 else 'E'}"


def station_name(track: BoxTrack) -> str:
    slot, box = math.degrees(track.slot), math.degrees(track.goal.box)
    return f"Step {track.step}: {longitude_name(slot)} ± {box:g}°"


def burns_on(record: FlightRecord, track: BoxTrack) -> list[FlownBurn]:
    return [burn for burn in record.flight.burns if burn.step == track.step]


def close_up(record: FlightRecord, track: BoxTrack) -> tuple[float, float]:
    """A span of about three cycles, around where the box is first left or else the middle of the step."""
    start, end = track.times[[0, -1]]
    gaps = np.diff([burn.time for burn in burns_on(record, track) if burn.kind is BurnKind.EAST_WEST])
    cycles = gaps[gaps > 1.5 * DAY]  # the burns of a pair are half a day apart
    span = np.clip(3.3 * np.median(cycles) if len(cycles) else math.inf, 14 * DAY, 50 * DAY)
    span = min(span, (end - start) / 2)
    outside = np.maximum(np.abs(track.east), np.abs(track.north) * track.goal.north_south) > track.goal.box
    middle = track.times[outside.argmax()] if outside.any() else (start + end) / 2
    first = float(np.clip(middle - span / 2, start, end - span))
    return first, first + float(span)
