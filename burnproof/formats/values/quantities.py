"""Quantities, from strings such as "300 km" or from astropy."""

import math
import numbers
import re
import unicodedata
import warnings
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from typing import Any

import numpy as np
from astropy import units

from analytic.mechanics.kernels import Real
from burnproof.formats.text import Typed
from sim.errors import InputError, at_place


@dataclass(frozen=True)
class Kind:
    """`unit` is the one used inside. No value may be larger than `most`, nor a positive one under `least`."""

    name: str
    unit: str
    usual_unit: str
    most: float
    least: float = 1e-12


LENGTH = Kind("a length", "km", "km", 1e9)
SPEED = Kind("a speed", "km/s", "m/s", 1e3, 1e-15)
ANGLE = Kind("an angle", "rad", "deg", 1e5, 1e-15)
TIME = Kind("a time", "s", "s", 1e10)
MASS = Kind("a mass", "kg", "kg", 1e12)
FORCE = Kind("a force", "kN", "N", 1e9)
AREA = Kind("an area", "km2", "m2", 1e3)
MU = Kind("a gravitational parameter", "km3/s2", "km3/s2", 1e13)
RATE = Kind("an angular rate", "rad/s", "rad/s", 1.0)
SHARE = Kind("a share", "", "%", 1e3)

_NUMBER = re.compile(r"([-+]?) ?((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.ASCII | re.DOTALL)
_MINUS = str.maketrans("−–‐‑º˚", "----°°")
_WORD = re.compile(r"[^\W\d_]+|°")
_COMPASS_POINT = re.compile(r"(?:° ?|deg\w* )?([NESW])(?:orth|ast|outh|est)?", re.IGNORECASE)
_SPELLINGS = {
    "km": "km kms kilometer kilometers kilometre kilometres",
    "m": "m meter meters metre metres",
    "cm": "cm",
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "d": "d day days",
    "wk": "wk week weeks",
    "yr": "yr yrs year years",
    "deg": "° deg degs degree degrees",
    "rad": "rad rads radian radians",
    "mrad": "mrad",
    "arcsec": "arcsec",
    "arcmin": "arcmin",
    "kg": "kg kgs kilogram kilograms",
    "t": "t tonne tonnes",
    "N": "n newton newtons",
    "kN": "kn",
    "AU": "au",
    "%": "percent",
    "nmi": "nmi",
    "mi": "mi mile miles",
    "ft": "ft foot feet",
    "lb": "lb lbs lbm",
    "lbf": "lbf",
}
_UNIT_NAMES = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_AMBIGUOUS = {
    **dict.fromkeys(["nm", "NM"], "nanometres or nautical miles. Write nmi"),
    "MM": "mm or Mm. Write one of those",
}


def to_float(value: object, kind: Kind) -> float:
    converted = to_real(value, kind)
    if np.ndim(converted):
        raise InputError(f"one value is needed here, not {np.size(converted)}.")
    return float(converted)


def to_real(value: Any, kind: Kind) -> Real:
    """A float or an array, in the kind's inside unit, from a string, a Quantity or a list of them."""
    converted: Real
    value = duration_as_quantity(value)
    if isinstance(value, list | tuple):
        converted = np.array([_element(item, index, kind) for index, item in enumerate(value)], dtype=float)
    elif isinstance(value, units.Quantity):
        if not value.unit.is_equivalent(kind.unit):
            raise InputError(
                f"{value.unit or 'a bare number'} is not {kind.name}. Use {kind.usual_unit}, say."
            )
        converted = np.asarray(value.to_value(kind.unit), dtype=float)[()]
    elif isinstance(value, str):
        converted = _parse(value, kind)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        raise InputError(f'{value} has no unit. Write it as a string with one: "{value} {kind.usual_unit}".')
    else:
        raise InputError(f'{kind.name} is needed, with its unit, such as "10 {kind.usual_unit}".')
    require(np.isfinite(converted), "the value is not a finite number. Give a real one.")
    too_large = f"the value is over the limit of {kind.most:g} {kind.unit}. Check the unit."
    require(np.abs(converted) <= kind.most, too_large)
    return converted


def duration_as_quantity(value: Any) -> Any:
    """A timedelta, Python's or astropy's, in seconds. Anything else is left alone."""
    if isinstance(value, timedelta):
        return value.total_seconds() * units.s
    return value.sec * units.s if hasattr(value, "to_datetime") and hasattr(value, "sec") else value


def require(holds: Any, problem: str, *values: Real, place: str = "") -> None:
    """Refuse unless `holds` everywhere. `values` fill the {} of `problem`, from the first bad element."""
    if np.all(holds):
        return
    shape = np.broadcast_shapes(np.shape(holds), *map(np.shape, values))
    index = tuple(int(i) for i in np.argwhere(~np.broadcast_to(holds, shape))[0]) if shape else ()
    if values:
        problem = problem.format(*(np.broadcast_to(value, shape)[index] for value in values))
    with at_place(place):
        raise InputError(problem, (f"element {', '.join(map(str, index))}",) if index else ())


def split_number(text: str) -> tuple[float, str]:
    """The number that starts `text`, and the rest."""
    plain = unicodedata.normalize("NFKC", re.sub(r"(?<=\d)(?=[²³¹⁰⁴-⁻])", "^", text).translate(_MINUS))
    match = _NUMBER.fullmatch(plain.translate(_MINUS).strip()) if len(text) < 200 else None
    if not match:
        raise InputError(
            f'"{text[:40]}" does not start with a finite number. Write one, such as 12.5 or 1e3.'
        )
    sign, digits, rest = match.groups()
    if re.match(r"[,.'’_]?\s?\d", rest):
        raise InputError(
            f'the number in "{text}" is ambiguous: a comma, a space or a second point may group digits or mark '
            "decimals. Write it with no grouping and with a decimal point, such as 35786.5."
        )
    return float(sign + digits), rest


def _element(item: object, index: int, kind: Kind) -> float:
    try:
        return to_float(item, kind)
    except InputError as error:
        raise InputError(error.problem, (f"element {index}",)) from None


def _parse(text: str, kind: Kind) -> float:
    number, unit = split_number(text)
    if not unit and isinstance(text, Typed):
        if kind is SPEED and abs(number) > 20:
            raise InputError(f'a bare speed is in km/s, and {number:g} is too many. Write "{number:g} m/s".')
        unit = "km/s" if kind is SPEED else kind.usual_unit
    if not unit:
        raise InputError(f'"{text}" has no unit. Write it with one: "{text.strip()} {kind.usual_unit}".')
    if kind is ANGLE and (point := _COMPASS_POINT.fullmatch(unit)):
        signed = -number if point[1].upper() in "SW" else number
        raise InputError(f'compass points are not read: north and east are positive. Write "{signed:g} deg".')
    return number * _scale(unit, kind)


@lru_cache(maxsize=256)
def _scale(written: str, kind: Kind) -> float:
    for word in _WORD.findall(written):
        if word in _AMBIGUOUS:
            raise InputError(f'"{word}" could be {_AMBIGUOUS[word]}.')
    spelt = _WORD.sub(lambda word: _UNIT_NAMES.get(word[0].lower(), word[0]), written)
    if re.search(r"(?<![\w^*(-])[\d.]", spelt):
        raise InputError(f'"{written}" is not one unit. Give one number and one unit, such as "90 min".')
    try:
        with warnings.catch_warnings(action="ignore"), units.add_enabled_units(_customary_units(spelt)):
            unit = units.Unit(spelt)
    except (ValueError, TypeError, ArithmeticError, units.UnitsError):
        raise InputError(f'"{written}" is not a known unit. Use {kind.usual_unit}, say.') from None
    if not unit.is_equivalent(kind.unit) or not isinstance(unit, units.UnitBase):
        raise InputError(f'"{written}" is the wrong unit: {kind.name} is needed. Use {kind.usual_unit}, say.')
    scale = float(unit.to(kind.unit))
    if not math.isfinite(scale) or scale <= 0:
        raise InputError(f'"{written}" is not a usable unit. Use {kind.usual_unit}, say.')
    return scale


def _customary_units(spelt: str) -> list[Any]:
    names = set(_WORD.findall(spelt)) & {"nmi", "mi", "ft", "lb", "lbf"}
    if not names:
        return []
    from astropy.units import imperial  # noqa: PLC0415 (start-up time)

    return [getattr(imperial, name) for name in names]


_SUFFIXES = {"_km_s": "km/s", "_deg_day": "deg/d", "_km": "km", "_deg": "deg", "_s": "s", "_kg": "kg"}


def name_and_unit(figure: str) -> tuple[str, str]:
    """Figures carry their unit in their name, as in `lead_angle_deg`."""
    for suffix, unit in _SUFFIXES.items():
        if figure.endswith(suffix):
            return figure.removesuffix(suffix), unit
    return figure, ""
