"""An orbit's inclination and node, which may follow the Sun."""

import math
import re
from datetime import datetime, time

from analytic.mechanics.precession import sun_synchronous_inclination
from burnproof.formats.values.quantities import ANGLE
from burnproof.formats.values.table import Table, keyword
from sim.body import EARTH, Body
from sim.errors import InputError, at_place


def read_inclination(table: Table, body: Body, apsides: tuple[float | None, float | None]) -> float | None:
    """`apsides` are the orbit's radii, where they are given."""
    value = table.values.get("inclination")
    if not (isinstance(value, str) and keyword(value) in ("sso", "sun_synchronous")):
        return table.angle("inclination", 0, 180)
    with at_place("inclination"):
        _require_earth(body, "an angle")
        low, high = apsides
        if low is None or high is None:
            raise InputError('"sso" depends on the size and the shape. Give an altitude, or both apsides.')
        return sun_synchronous_inclination(body, (low + high) / 2, (high - low) / (high + low))


def read_node(table: Table, body: Body, epoch: datetime) -> float | None:
    """The raan at the epoch. `ltan` is the mean solar time on the node's meridian."""
    if table.at_most_one("raan", "ltan") != "ltan":
        return table.optional("raan", ANGLE)
    with at_place("ltan"):
        _require_earth(body, "raan")
        value = table.values["ltan"]
        text = value.isoformat() if isinstance(value, time) else value
        clock = (
            re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", text.strip())
            if isinstance(text, str)
            else None
        )
        if not clock:
            raise InputError(
                'a time of day is needed, on the 24-hour clock and in quotes, such as "10:30" or "22:30".'
            )
    local = int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3] or 0)
    universal = (epoch - epoch.replace(hour=0, minute=0, second=0, microsecond=0)).total_seconds()
    return (body.prime_meridian + math.tau * (local - universal) / 86400) % math.tau


def _require_earth(body: Body, instead: str) -> None:
    if not body.is_like(EARTH):
        raise InputError(f"the Sun's place is known from the Earth alone. Give {instead} instead.")
