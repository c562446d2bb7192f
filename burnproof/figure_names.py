"""Figures carry their unit in their name, as in `lead_angle_deg`."""

_SUFFIXES = {"_km_s": "km/s", "_deg_day": "deg/d", "_km": "km", "_deg": "deg", "_s": "s", "_kg": "kg"}


def name_and_unit(figure: str) -> tuple[str, str]:
    for suffix, unit in _SUFFIXES.items():
        if figure.endswith(suffix):
            return figure.removesuffix(suffix), unit
    return figure, ""
