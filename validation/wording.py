"""Numbers as people read them."""

import math

_SCALES = {
    "km": [(1.0, "km"), (1e-3, "m"), (1e-6, "mm")],
    "km/s": [(1e-3, "m/s"), (1e-6, "mm/s")],
    "s": [(1.0, "s"), (1e-3, "ms")],
}


def show(value: float, unit: str, digits: int = 4) -> str:
    """`value` in a unit that suits its size, to about `digits` figures but never rounded left of the point."""
    if unit in _SCALES:
        scales = _SCALES[unit]
        fitting = [scale for scale in scales if abs(value) >= scale[0] * 0.9995 or value == 0]
        factor, unit = fitting[0] if fitting else scales[-1]
        value /= factor
    number = f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value + 0.0:,.{digits}g}"
    return f"{number}°" if unit == "deg" else f"{number} {unit}".rstrip()


def show_error(value: float, unit: str) -> str:
    """Two figures of an error, and none of one that is only rounding."""
    least = _SCALES[unit][-1][0] / 100 if unit in _SCALES else 0.0
    return f"< {show(least, unit)}" if 0 < abs(value) < least else show(value, unit, 2)


def clock(seconds: float) -> str:
    """Mission time, such as 4d 10:59:19."""
    minutes, second = divmod(math.floor(seconds + 0.5), 60)
    hours, minute = divmod(minutes, 60)
    days, hour = divmod(hours, 24)
    return f"{f'{days}d ' if days else ''}{hour:02}:{minute:02}:{second:02}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
