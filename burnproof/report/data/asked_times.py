"""The times at which a user asks to see the flight."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

import numpy as np
from astropy import units

from burnproof.formats.values.epochs import is_astropy_time, seconds_between, to_epoch, utc_text
from burnproof.formats.values.quantities import TIME, duration_as_quantity, to_float, to_real
from sim.errors import InputError, at_place
from sim.vectors import Array
from validation.record import FlightRecord
from validation.wording import clock

_CLOCK = re.compile(r"(?:(\d{1,5})d +)?(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d*)?))?")
# Reports round times to the second, and what they print must be accepted.
_ROUNDING = 0.5
_UTC_ROUNDING = 0.51e-3


def is_many(times: Any) -> bool:
    """A Quantity or an astropy Time counts as iterable even if it is one value."""
    if hasattr(times, "shape"):
        return bool(times.shape)
    return isinstance(times, Iterable) and not isinstance(times, str | bytes | Mapping)


def mission_times(record: FlightRecord, times: Any) -> Array:
    """Seconds from the epoch, for one time or many."""
    if not is_many(times):
        return np.array([_mission_time(record, times)])
    if len(shape := getattr(times, "shape", ())) > 1:
        raise InputError(f"the times have the shape {shape}. Give one row of them, with ravel().")
    if isinstance(times, np.ndarray) and times.dtype.kind in "iuf" and not isinstance(times, units.Quantity):
        raise InputError("these times have no unit. Multiply them by astropy's, as in `times * u.s`.")
    if isinstance(lengths := duration_as_quantity(times), units.Quantity):
        seconds, end = to_real(lengths, TIME), record.flight.duration
        if _is_within(seconds, end).all():  # if not, the loop below names the first that is outside
            return np.asarray(np.clip(seconds, 0.0, end))
    found = []
    for index, moment in enumerate(times):
        with at_place(f"element {index}"):
            found.append(_mission_time(record, moment))
    return np.array(found)


def _is_within(time: Any, end: float) -> Any:
    return (time >= -1e-6) & (time <= end + _ROUNDING)


def _mission_time(record: FlightRecord, moment: Any) -> float:
    """Seconds from the epoch, for a duration, a mission clock such as "1d 02:30:00", a UTC time or "end"."""
    epoch, end = record.mission.epoch, record.flight.duration
    if isinstance(moment, np.datetime64 | np.timedelta64):
        moment = moment.astype(f"{moment.dtype.kind}8[us]").item()
    if moment is None or (isinstance(moment, date) and moment != moment):  # NumPy's and pandas' NaT
        raise InputError('the time is missing. Give one, such as "10 h".')
    text = moment.strip() if isinstance(moment, str) else ""
    if text.casefold() == "end":
        return end
    if parts := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
        time = sum([days * 86400, hours * 3600, minutes * 60, seconds])
    elif isinstance(moment, date) or is_astropy_time(moment) or re.match(r"\d{4}-\d|\d{8}T", text):
        time = seconds_between(epoch, to_epoch(moment))
        # A burn's UTC is given to the millisecond, which may fall just before it.
        time = max([time, *(burn.time for burn in record.flight.burns if burn.time - time < _UTC_ROUNDING)])
    else:
        time = to_float(moment, TIME)
    if not _is_within(time, end):
        raise InputError(
            f"{time:,.1f} s from the epoch is outside the mission. Give 0 to {end:,.2f} s ({clock(end)}), "
            f"or {utc_text(epoch, 0)} to {utc_text(epoch, end)}."
        )
    return min(max(time, 0.0), end)
