"""A table of a mission file, read key by key so that each error names its place."""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from burnproof.formats.values.quantities import ANGLE, LENGTH, Kind, split_number, to_float
from burnproof.formats.values.spelling import likely_meant
from sim.body import Body
from sim.errors import InputError, at_place

Word = TypeVar("Word", bound=str)


def keyword(text: str) -> str:
    """The form in which keywords are compared: any letter case, and a space or hyphen for an underscore."""
    return re.sub(r"[\s-]+", "_", unicodedata.normalize("NFKC", text).strip()).casefold()


def unknown(
    what: str, word: str, known: Iterable[str], list_choices: bool = True, hint: str = ""
) -> InputError:
    choices = list(known)
    by_keyword = {keyword(choice): choice for choice in choices}
    near = " or ".join(f'"{by_keyword[name]}"' for name in likely_meant(keyword(word)[:80], by_keyword))
    fix = f"The choices are: {', '.join(choices) or 'none'}." if list_choices else "Correct it or remove it."
    sentences = [f'unknown {what} "{word[:80]}".', hint or (near and f"Did you mean {near}?"), fix]
    return InputError(" ".join(filter(None, sentences)))


def choose(word: object, choices: Iterable[Word], what: str = "value") -> Word:
    options = list(choices)
    for option in options:
        if isinstance(word, str) and keyword(option) == keyword(word):
            return option
    raise unknown(what, str(word), options)


class Table:
    def __init__(self, values: object, keys: Iterable[str] | None = None) -> None:
        if not isinstance(values, Mapping):
            raise InputError(f"a table of keys and values is needed here, not {str(values)[:40]!r}.")
        self.values: dict[str, Any] = {}
        for key, value in values.items():
            name = keyword(str(key))
            if name in self.values:
                raise InputError(f'the key "{name}" is given twice. Remove one.')
            if value is not None:
                self.values[name] = value
        if keys is not None:
            known = list(keys)
            for key in self.values:
                if key not in known:
                    raise unknown("key", key, known)

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def is_geo(self, key: str) -> bool:
        value = self.values.get(key)
        return isinstance(value, str) and keyword(value) == "geo"

    def need(self, key: str) -> Any:
        if key not in self:
            raise InputError(f"{key} is missing. Add it.")
        return self.values[key]

    def at_most_one(self, *keys: str) -> str | None:
        given = [key for key in keys if key in self]
        if len(given) > 1:
            raise InputError(f"{given[0]} and {given[1]} cannot both be given. Remove one.")
        return given[0] if given else None

    def exactly_one(self, *keys: str) -> str:
        given = self.at_most_one(*keys)
        if given is None:
            raise InputError(f"one of {', '.join(keys[:-1])} or {keys[-1]} is needed. Add one.")
        return given

    def quantity(self, key: str, kind: Kind) -> float:
        value = self.need(key)
        with at_place(key):
            return to_float(value, kind)

    def optional(self, key: str, kind: Kind) -> float | None:
        return self.quantity(key, kind) if key in self else None

    def positive(self, key: str, kind: Kind, or_zero: bool = False) -> float | None:
        value = self.optional(key, kind)
        if value is not None and value < kind.least and not (or_zero and value >= 0):
            wanted = "zero or more" if or_zero else "more than zero"
            raise InputError(f'"{self.values[key]}" is too small. It must be {wanted}.', (key,))
        return value

    def angle(self, key: str, low: float, high: float) -> float | None:
        """An angle between `low` and `high`, which are in degrees."""
        value = self.optional(key, ANGLE)
        if value is not None and not low - 1e-12 <= math.degrees(value) <= high + 1e-12:
            raise InputError(f"{math.degrees(value):g}° is out of range. Give {low:g}° to {high:g}°.", (key,))
        return value

    def number(self, key: str, low: float, high: float) -> float | None:
        """A plain number, which may also be written as a string."""
        if key not in self:
            return None
        value = self.values[key]
        with at_place(key):
            if isinstance(value, str):
                value, unit = split_number(value)
                if unit:
                    raise InputError(f'this is a plain number. Leave out "{unit}".')
            if isinstance(value, bool) or not isinstance(value, numbers.Real):
                raise InputError("a number is needed here.")
            if not (value >= low and value <= high):  # type: ignore[operator]
                raise InputError(f"{str(value)[:40]} is out of range. Give {low:,.16g} to {high:,.16g}.")
            return float(value)

    def whole_number(self, key: str, low: int, high: int) -> int | None:
        value = self.number(key, low, high)
        if value is not None and not value.is_integer():
            problem = f"{value:g} is not a whole number. Use {math.floor(value)} or {math.ceil(value)}."
            raise InputError(problem, (key,))
        return None if value is None else int(value)

    def vector(self, key: str, kind: Kind) -> tuple[float, float, float]:
        value = self.need(key)
        with at_place(key):
            if not _has_three(value):
                example = ", ".join([f'"0 {kind.usual_unit}"'] * 3)
                raise InputError(f"three values are needed, such as [{example}].")
            x, y, z = (to_float(part, kind) for part in value)
            return x, y, z

    def numbers(self, key: str) -> tuple[float, float, float]:
        value = self.need(key)
        if not _has_three(value):
            raise InputError("three numbers are needed, such as [1, 0, 0].", (key,))
        x, y, z = (Table({key: part}).number(key, -1e12, 1e12) or 0.0 for part in value)
        return x, y, z

    def text(self, key: str) -> str | None:
        value = self.values.get(key)
        if value is not None and not isinstance(value, str):
            raise InputError("text is needed here. Put it in quotes.", (key,))
        return value

    def flag(self, key: str) -> bool:
        value = self.values.get(key, False)
        return value if isinstance(value, bool) else self.choice(key, ["true", "false"]) == "true"

    def choice(self, key: str, choices: Iterable[Word]) -> Word | None:
        with at_place(key):
            return choose(self.values[key], choices) if key in self else None

    def radius(self, key: str, body: Body) -> float:
        """The radius that a key such as `altitude`, `via_radius` or `perigee_altitude` stands for."""
        value, is_altitude = self.need(key), key.endswith("altitude")
        with at_place(key):
            if self.is_geo(key):
                if not body.rotation_rate:
                    raise InputError(
                        '"geo" needs the body\'s own spin. Give its rotation_rate in [body], or the size as a length.'
                    )
                if not body.radius < body.stationary_radius < LENGTH.most:
                    raise InputError("this body has no stationary orbit. Give the size as a length.")
                return body.stationary_radius
            length = to_float(value, LENGTH)
            if is_altitude and length <= 0:
                raise InputError(f"{length:,g} km is not above the surface. Give a positive altitude.")
            if not is_altitude and length <= body.radius:
                raise InputError(
                    f"{length:,g} km is inside the body, whose radius is {body.radius:,} km. If that is the "
                    f'height above the surface, write {key.replace("radius", "altitude")} = "{length:g} km".'
                )
            if key == "altitude" and abs(length - body.stationary_radius) < 2.5:
                raise InputError(
                    f"{length:,g} km is the stationary orbit's radius, not its altitude. Write altitude = "
                    f'"geo" or radius = "{length:g} km". For an orbit that high, write '
                    f'radius = "{length + body.radius:.10g} km".'
                )
            return length + body.radius if is_altitude else length


def _has_three(value: Any) -> bool:
    try:
        return not isinstance(value, str | Mapping) and len(value) == 3
    except TypeError:
        return False
