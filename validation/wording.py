"""Numbers as people read them."""

import math
import re
from collections.abc import Sequence

_SCALES = {
    "km": [(1.0, "km"), (1e-3, "m"), (1e-6, "mm")],
    "km/s": [(1e-3, "m/s"), (1e-6, "mm/s")],
    "s": [(1.0, "s"), (1e-3, "ms")],
}
_LONG = 1000.0  # s: from here on, a count of seconds is hard to picture
_MOST_DIGITS = 12
_YEAR = 365.25 * 86400
_QUOTED_OR_LONG = re.compile(r'"[^"]*"|(?<![\w.,])(\d{1,3}(?:,\d{3})+(?:\.\d+)?) s\b(?!/)')


def show(value: float, unit: str, digits: int = 4) -> str:
    """Show `value` in a unit that suits its size, to about `digits` figures but never rounded left of the point."""
    if unit in _SCALES:
        scales = _SCALES[unit]
        fitting = [scale for scale in scales if abs(value) >= scale[0] * 0.9995 or value == 0]
        factor, unit = fitting[0] if fitting else scales[-1]
        value /= factor
    number = f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value + 0.0:,.{digits}g}"
    return f"{number}°" if unit == "deg" else f"{number} {unit}".rstrip()


def digits_to_tell(value: float, gap: float, least: int) -> int:
    """Say how many figures of `value` it takes to show a difference of `gap`."""
    if not (value and 0 < gap < math.inf and math.isfinite(value)):
        return least
    return max(least, min(1 + math.ceil(math.log10(abs(value) / gap)), _MOST_DIGITS))


def show_error(value: float, unit: str) -> str:
    """Show two figures of an error, and none of one that is only rounding."""
    least = _SCALES[unit][-1][0] / 100 if unit in _SCALES else 0.0
    return f"< {show(least, unit)}" if 0 < abs(value) < least else show(value, unit, 2)


def clock(seconds: float, decimals: int = 0) -> str:
    """Write a mission time, such as 4d 10:59:19."""
    days, hour, minute, second = _split(seconds, decimals)
    width = 3 + decimals if decimals else 2
    return f"{f'{days}d ' if days else ''}{hour:02}:{minute:02}:{second:0{width}.{decimals}f}"


def lapse(seconds: float, decimals: int | None = None) -> str:
    """Write a length of time, such as 3 d 8 h 39 min. With `decimals` its seconds are kept, however long it is."""
    size = abs(seconds)
    if not _LONG <= size < 1e15:
        return show(seconds, "s", 4 + (decimals or 0))
    if decimals is None and size >= _YEAR:
        return f"{round(seconds / _YEAR, 3):,g} yr"
    if decimals is None and size >= 86400:
        size = 60 * round(size / 60)
    counts = _split(size, decimals or 0)
    parts = [f"{count:,.10g} {unit}" for count, unit in zip(counts, ("d", "h", "min", "s"), strict=True)]
    # A zero between two parts stays, or 1 h 30 s would be read as an hour and a half.
    used = [place for place, count in enumerate(counts) if count]
    return ("-" if seconds < 0 else "") + " ".join(parts[used[0] : used[-1] + 1])


def _split(seconds: float, decimals: int) -> tuple[int, int, int, float]:
    """Split a time into its parts. It is rounded first, so that 59.96 s carries into the minutes."""
    ticks = 10**decimals
    minutes, rest = divmod(math.floor(seconds * ticks + 0.5), 60 * ticks)
    hours, minute = divmod(minutes, 60)
    return *divmod(hours, 24), minute, rest / ticks


def readable(value: float, unit: str, digits: int = 4) -> str:
    """Do as `show` does, but write a long time in days and hours."""
    return lapse(value) if unit == "s" and abs(value) >= _LONG else show(value, unit, digits)


def in_days_and_hours(sentence: str) -> str:
    """Spell out each long count of seconds. What is quoted is a name, or is there to be typed, and stays."""
    return _QUOTED_OR_LONG.sub(
        lambda found: lapse(float(found[1].replace(",", "")), 3) if found[1] else found[0], sentence
    )


def in_words(names: Sequence[str], joint: str = "and") -> str:
    *others, last = names
    return f"{', '.join(others)} {joint} {last}" if others else last


def steps_called(numbers: Sequence[int]) -> str:
    return f"{'steps' if len(numbers) > 1 else 'step'} {in_words([str(number) for number in numbers])}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
