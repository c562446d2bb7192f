"""Did the flight have the world, the start and the targets that the tables give?"""

import math
from collections.abc import Iterator
from datetime import datetime

import numpy as np

from benchmarks.mutants.judge.geometry import (
    GEO,
    MU,
    RADIUS,
    SPIN,
    Array,
    Orbit,
    angle_between,
    plane_axes,
    size,
)
from benchmarks.mutants.judge.reflight import EARTH, Check, Document, Reflight, state_of

_PLACED = 1e-5  # km, since nothing has been integrated yet


def checks(flight: Reflight) -> Iterator[Check]:
    tables, reported = flight.tables, flight.reported
    yield "body", reported["body"] != EARTH, 0
    yield "epoch", datetime.fromisoformat(reported["epoch"]) != datetime.fromisoformat(tables["epoch"]), 0
    yield "list of forces", sorted(reported["forces"]) != sorted(flight.forces), 0
    yield "kind of burns", reported["finite"] != flight.finite, 0
    yield "list of targets", set(reported["targets"]) != set(tables.get("targets", {})), 0
    start = _written_state(tables["start"], flight.physics.greenwich)
    yield from _placed(flight, "start", tables["start"], start, state_of(reported["start"]))
    for name, table in tables.get("targets", {}).items():
        written = _written_state(table, flight.physics.greenwich, start)
        yield from _placed(flight, "target", table, written, state_of(reported["targets"][name]))


def radius_written(table: Document) -> float | None:
    """Return the radius of the circle that a table names, or None if it names no circle."""
    if table.get("altitude") == "geo":
        return GEO
    return RADIUS + table["altitude"] if "altitude" in table else table.get("radius")


def _placed(flight: Reflight, who: str, table: Document, written: Array, found: Array) -> Iterator[Check]:
    """Under forces "geo" gives the direction and the plane, and the rest must make the orbit stationary."""
    if flight.forces and table.get("altitude") == "geo":
        drift, swing = flight.over_a_day(found, 0.0)
        normals = Orbit.of(written).normal, Orbit.of(found).normal
        yield f"{who}'s direction", angle_between(written[:3], found[:3]) * GEO, _PLACED
        yield f"{who}'s plane", angle_between(*normals) * GEO, _PLACED
        yield f"{who}'s drift", drift, flight.position
        yield f"{who}'s mean eccentricity", swing, flight.position
    else:
        yield f"{who}'s position", size((found - written)[:3]), _PLACED
        yield f"{who}'s velocity", size((found - written)[3:6]), _PLACED / 1000


def _written_state(table: Document, greenwich: float, spacecraft: Array | None = None) -> Array:
    """Build the state of a table. A `lead` is understood only from a spacecraft on the equator."""

    def angle(key: str) -> float:
        return math.radians(table.get(key, 0))

    meridian = greenwich + angle("longitude")
    if "latitude" in table:
        level = RADIUS * math.cos(angle("latitude"))
        x, y = level * math.cos(meridian), level * math.sin(meridian)
        return np.array([x, y, RADIUS * math.sin(angle("latitude")), -SPIN * y, SPIN * x, 0, 0])
    circle = radius_written(table)
    low, high = (circle or RADIUS + table[key] for key in ("perigee_altitude", "apogee_altitude"))
    eccentricity, semi_latus = (high - low) / (high + low), 2 * low * high / (low + high)
    node, normal = plane_axes(angle("inclination"), angle("raan"))
    perigee, anomaly = angle("argument_of_perigee"), angle("true_anomaly")
    if "longitude" in table:
        east = meridian - angle("raan")
        anomaly = math.atan2(math.sin(east), math.cos(east) * normal[2]) - perigee
    elif "lead" in table and spacecraft is not None:
        anomaly = math.atan2(spacecraft[1], spacecraft[0]) + angle("lead") - angle("raan") - perigee
    up = math.cos(perigee + anomaly) * node + math.sin(perigee + anomaly) * np.cross(normal, node)
    nearness = 1 + eccentricity * math.cos(anomaly)
    heading = eccentricity * math.sin(anomaly) * up + nearness * np.cross(normal, up)
    return np.array([*semi_latus / nearness * up, *math.sqrt(MU / semi_latus) * heading, 0])
