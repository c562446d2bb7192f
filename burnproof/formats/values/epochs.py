"""Dates, and the Earth's orientation at one."""

import re
import unicodedata
import warnings
from datetime import UTC, date, datetime, timedelta
from typing import Any

import erfa

from sim.errors import InputError

_DAY_OF_YEAR = re.compile(r"(\d{4})-(\d{3})(?=T|\s|$)")
# Python would take a zone after a bare date for a time, and any fraction for one of a second.
_ISO = re.compile(r"\d{4}-?(\d\d-?\d\d|W\d\d-?\d)([T ]\d\d(:?\d\d(:?\d\d([.,]\d+)?)?)?([+-]\d\d(:?\d\d)?)?)?")
_YEARS = range(1957, 2200)


def is_astropy_time(value: object) -> bool:
    """Whether it is an astropy Time, told without the slow import. Only a TimeDelta has `sec`."""
    return hasattr(value, "to_datetime") and not hasattr(value, "sec")


def to_epoch(value: Any) -> datetime:
    """UTC, from ISO 8601 text, a date, a datetime or an astropy Time. No zone means UTC."""
    if is_astropy_time(value):
        value = value.utc.to_datetime()
    if isinstance(value, str):
        value = _parse(value)
    if not isinstance(value, date):
        raise InputError('a date is needed, such as "2026-03-20T12:00:00Z".')
    if value.year not in _YEARS:
        raise InputError(f"the year {value.year} is out of range. Give {_YEARS[0]} to {_YEARS[-1]}.")
    moment = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _parse(text: str) -> datetime:
    plain = unicodedata.normalize("NFKC", text).strip().upper().replace("−", "-")
    plain = re.sub(r"\s*(UTC|GMT|Z)$", "", plain)
    plain = re.sub(r"\s+", " ", re.sub(r"\s+(?=[+-]\d\d:?\d\d$)", "", plain))
    if "23:59:60" in plain:
        raise InputError(f'"{text[:60]}" lies inside a leap second. Move it by a second.')
    try:
        if ordinal := _DAY_OF_YEAR.match(plain):
            day = date(int(ordinal[1]), 1, 1) + timedelta(int(ordinal[2]) - 1)
            if day.year == int(ordinal[1]):
                plain = day.isoformat() + plain[ordinal.end() :]
        if not _ISO.fullmatch(plain):
            raise ValueError(plain)
        return datetime.fromisoformat(plain)
    except (ValueError, OverflowError):
        raise InputError(
            f'"{text[:60]}" is not an ISO 8601 date. Write year, month and day, as in "2026-03-20T12:00:00Z".'
        ) from None


def iso(moment: datetime) -> str:
    return moment.isoformat().replace("+00:00", "Z")


def greenwich_angle(epoch: datetime) -> float:
    """Apparent sidereal time. UT1 is taken as UTC (within 0.004°), so no table can age or be fetched."""
    with _any_year():
        return float(erfa.gst06a(*erfa.utcut1(*_utc(epoch), 0.0), *erfa.taitt(*_tai(epoch))))


def days_since_j2000(epoch: datetime) -> float:
    """The epoch in days of Terrestrial Time since J2000, as the ephemerides want it."""
    day, part = erfa.taitt(*_tai(epoch))
    return float(day - erfa.DJ00 + part)


def seconds_between(start: datetime, end: datetime) -> float:
    """Elapsed seconds, leap seconds included."""
    (start_day, start_part), (end_day, end_part) = _tai(start), _tai(end)
    return round(((end_day - start_day) + (end_part - start_part)) * 86400, 6)


def utc_text(epoch: datetime, seconds: float, decimals: int = 3) -> str:
    """The UTC time so many elapsed seconds after `epoch`, in ISO 8601."""
    day, part = _tai(epoch)
    days, rest = divmod(seconds, 86400)
    with _any_year():
        year, month, date_, time = erfa.d2dtf("UTC", decimals, *erfa.taiutc(day + days, part + rest / 86400))
    return f"{year:04}-{month:02}-{date_:02}T{time['h']:02}:{time['m']:02}:{time['s']:02}.{time['f']:0{decimals}}Z"


def leap_seconds_within(epoch: datetime, duration: float) -> list[float]:
    """When each leap second ends, in seconds from `epoch`."""
    moments = [datetime(int(year), int(month), 1, tzinfo=UTC) for year, month, _ in erfa.leap_seconds.get()]
    return [time for time in (seconds_between(epoch, moment) for moment in moments) if 0 < time <= duration]


def _utc(moment: datetime) -> Any:
    return erfa.dtf2d("UTC", *moment.timetuple()[:5], moment.second + moment.microsecond / 1e6)


def _tai(moment: datetime) -> tuple[float, float]:
    with _any_year():
        day, part = erfa.utctai(*_utc(moment))
    return float(day), float(part)


def _any_year() -> "warnings.catch_warnings[None]":
    """Silence ERFA, which calls a year beyond its table of leap seconds dubious and assumes no more of them."""
    return warnings.catch_warnings(action="ignore", category=erfa.ErfaWarning)
