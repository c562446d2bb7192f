"""Time systems, by astropy and without the network."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np
from astropy.time import Time, TimeDelta
from astropy.utils import iers

from burnproof.formats.values.epochs import to_epoch
from sim.errors import InputError
from sim.vectors import Array

SYSTEMS = ("UTC", "TAI", "TT", "GPS", "TDB", "TCG", "TCB", "UT1")
_TAI_LESS_GPS = 19.0
_STAMP = re.compile(
    r"(\d{4})-(?:(\d\d)-(\d\d)|(\d{3}))(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::((?:[0-5]\d|60)(?:\.\d*)?))?)? ?Z?",
    re.I | re.A,
)
_GREGORIAN = re.compile(r"(\d\d?) +(\w{3}) +(\d{4}) +(\d\d?)(:\d\d:\d\d(?:\.\d*)?)", re.A)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


@contextmanager
def offline() -> Iterator[None]:
    """Use the tables that astropy ships, however old. Past their end, the Earth's angle may be 0.004° off."""
    with (
        iers.conf.set_temp("auto_download", False),
        iers.conf.set_temp("auto_max_age", None),
        iers.conf.set_temp("iers_degraded_accuracy", "ignore"),
        warnings.catch_warnings(action="ignore"),
    ):
        yield


def moments(stamps: Sequence[str], system: str) -> Any:
    """CCSDS times, by date or by day of the year, as an astropy Time in TAI."""
    if system.upper() not in SYSTEMS:
        raise InputError(f'the time system "{system}" is not supported. Use one of {", ".join(SYSTEMS)}.')
    is_gps = system.upper() == "GPS"
    with offline():
        scale = "tai" if is_gps else system.lower()
        times = Time([_isot(stamp) for stamp in stamps], format="isot", scale=scale).tai
        return times + TimeDelta(_TAI_LESS_GPS if is_gps else 0.0, format="sec")


def _isot(stamp: str) -> str:
    try:
        if not (parts := _STAMP.fullmatch(stamp.strip())):
            raise ValueError(stamp)
        year, month, day, ordinal, hour, minute, second = parts.groups()
        when = date(int(year), int(month or 1), int(day or 1)) + timedelta(int(ordinal or 1) - 1)
        if when.year != int(year) or ((second or "").startswith("60") and (hour, minute) != ("23", "59")):
            raise ValueError(stamp)
    except (ValueError, OverflowError):
        problem = f'"{stamp[:40]}" is not a CCSDS time. Write it as 2026-03-20T12:00:00.000.'
        raise InputError(problem) from None
    to_epoch(when)
    return f"{when.isoformat()}T{hour or '00'}:{minute or '00'}:{(second or '00').rstrip('.')}"


def gregorian_stamp(text: str) -> str:
    """Spell a time such as 12 Jan 2007 00:00:00.000 as CCSDS does."""
    parts = _GREGORIAN.fullmatch(text.strip())
    if not parts or parts[2].lower() not in _MONTHS:
        raise InputError(f'"{text[:40]}" is not a Gregorian time. Write it as 20 Mar 2026 12:00:00.000.')
    day, month, year, hour, rest = parts.groups()
    return f"{year}-{_MONTHS.index(month.lower()) + 1:02}-{day.zfill(2)}T{hour.zfill(2)}{rest}"


def shifted(times: Any, seconds: Any) -> Any:
    with offline():
        return times + TimeDelta(seconds, format="sec")


def seconds_after(epoch: datetime, times: Any) -> Array:
    with offline():
        return np.asarray((times - Time(epoch, scale="utc").tai).sec, dtype=float)


def later(epoch: datetime, seconds: Any) -> Any:
    with offline():
        return Time(epoch, scale="utc").tai + TimeDelta(seconds, format="sec")


def utc_stamps(epoch: datetime, seconds: Any, decimals: int = 6) -> list[str]:
    with offline():
        times = later(epoch, np.atleast_1d(seconds)).utc
        times.precision = decimals
        return [str(stamp) for stamp in times.isot]


def as_epoch(time: Any) -> datetime:
    with offline():
        try:
            moment: datetime = time.utc.to_datetime(UTC)
        except ValueError:
            raise InputError("the epoch lies inside a leap second. Move it by a second.") from None
    return moment
