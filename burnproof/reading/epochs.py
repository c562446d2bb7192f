"""Dates, and the Earth's orientation at one."""

import re
import unicodedata
import warnings
from datetime import UTC, date, datetime, timedelta
from typing import Any

from sim.errors import InputError

_DAY_OF_YEAR = re.compile(r"(\d{4})-(\d{3})(?=T|\s|$)")
_YEARS = range(1957, 2200)


def to_epoch(value: Any) -> datetime:
    """UTC, from ISO 8601 text, a date, a datetime or an astropy Time. No zone means UTC."""
    if hasattr(value, "to_datetime"):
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
    try:
        if ordinal := _DAY_OF_YEAR.match(plain):
            day = date(int(ordinal[1]), 1, 1) + timedelta(int(ordinal[2]) - 1)
            if day.year == int(ordinal[1]):
                plain = day.isoformat() + plain[ordinal.end() :]
        return datetime.fromisoformat(plain)
    except (ValueError, OverflowError):
        raise InputError(
            f'"{text[:60]}" is not an ISO 8601 date. Write year, month and day, as in "2026-03-20T12:00:00Z".'
        ) from None


def greenwich_angle(epoch: datetime) -> float:
    """Apparent sidereal time. UT1 is taken as UTC (within 0.004°), so no table can age or be fetched."""
    import erfa

    with warnings.catch_warnings(action="ignore"):  # ERFA calls any year past its leap seconds dubious
        utc = erfa.dtf2d("UTC", *epoch.timetuple()[:5], epoch.second + epoch.microsecond / 1e6)
        return float(erfa.gst06a(*erfa.utcut1(*utc, 0.0), *erfa.taitt(*erfa.utctai(*utc))))
