"""An orbit's inclination and node, which may follow the Sun."""

import math
import re
from datetime import datetime, time

from burnproof.formats.mission_file.table_keys import CLOCK
from burnproof.formats.values.declared import DeclaredTable
from sim.body import EARTH, Body
from sim.errors import InputError, at_place

SUN_RATE = math.tau / (365.24219 * 86400)  # of the mean Sun along the equator


def read_inclination(
    table: DeclaredTable, body: Body, apsides: tuple[float | None, float | None]
) -> float | None:
    """The inclination, which may be sun-synchronous. `apsides` are the orbit's radii, where they are given."""
    inclination: float | str | None = table["inclination"]
    if not isinstance(inclination, str):
        return inclination
    with at_place("inclination"):
        _require_earth(body, "an angle")
        low, high = apsides
        if low is None or high is None:
            raise InputError('"sso" depends on the size and the shape. Give an altitude, or both apsides.')
        return _sun_synchronous_inclination(body, (low + high) / 2, (high - low) / (high + low))


def _sun_synchronous_inclination(body: Body, axis: float, eccentricity: float) -> float:
    """cos i = −n☉ / (3/2 J₂ (R/p)² n): the node keeps up with the mean Sun. The elements are taken as mean ones."""
    fastest = 1.5 * body.j2 * (body.radius / axis / (1 - eccentricity**2)) ** 2 * math.sqrt(body.mu / axis**3)
    if fastest < SUN_RATE:
        raise InputError(
            f"J2 turns this orbit's node by {math.degrees(fastest) * 86400:.3g}° a day at most, and the Sun moves "
            "0.986°. A sun-synchronous circle is under 5,970 km up: give a lower orbit, or an angle."
        )
    return math.acos(-SUN_RATE / fastest)


def read_node(table: DeclaredTable, body: Body, epoch: datetime) -> float | None:
    """The raan at the epoch. `ltan` is the mean solar time on the node's meridian."""
    if "ltan" not in table:
        raan: float | None = table["raan"]
        return raan
    with at_place("ltan"):
        _require_earth(body, "raan")
        value = table.values["ltan"]
        text = value.isoformat() if isinstance(value, time) else value
        clock = re.match(CLOCK, text) if isinstance(text, str) else None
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
