"""The `[start]` and `[targets.NAME]` tables."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from burnproof.formats.mission_file.layouts import open_table
from burnproof.formats.mission_file.orbit_files import OrbitFile
from burnproof.formats.mission_file.planes import read_inclination, read_node
from burnproof.formats.mission_file.table_keys import FILE_KEYS, START, TARGET_ORBIT
from burnproof.formats.mission_file.typed_states import read_state
from burnproof.formats.values.declared import DeclaredTable
from burnproof.formats.values.table import Table
from sim.body import EARTH, Body
from sim.elements import elements_of, state_of, true_anomaly_of
from sim.errors import InputError
from sim.state import State

_VECTORS = ("position", "velocity")
_FILES = (*FILE_KEYS, "object")


@dataclass(frozen=True)
class Place:
    """A state, and its raan + argument of perigee + anomaly, from which a target's `lead` counts."""

    state: State
    phase: float


@dataclass(frozen=True)
class World:
    """What an orbit is read against. `note` takes cautions for the report."""

    body: Body
    epoch: datetime
    is_dated: bool
    note: Callable[[str], None]
    file: Callable[[Table], OrbitFile]


def is_at_geo(values: object) -> bool:
    return any(Table(values).is_geo(key) for key in ("altitude", "radius"))


def read_start(values: object, world: World) -> Place:
    table = open_table(values, START)
    return _on_ground(table, world.body) if "latitude" in table else _in_orbit(table, world, 0.0)


def read_target(values: object, world: World, start: Place) -> State:
    state = _in_orbit(open_table(values, TARGET_ORBIT), world, start.phase).state
    _require_outside(state, world.body)
    return state


def _in_orbit(table: DeclaredTable, world: World, start_phase: float) -> Place:
    body = world.body
    if any(key in table for key in _FILES):
        _alone(table, *_FILES)
        file = world.file(table)
        if not body.is_like(EARTH):
            problem = "this is an orbit of the Earth, and [body] is another. Give the orbit by its elements."
            raise InputError(problem, (file.place,))
        return _place_of(file.state_at(world.epoch, body, world.note), body)
    if any(key in table for key in _VECTORS):
        _alone(table, *_VECTORS, "frame")
        for key in _VECTORS:
            table.need(key)
        return _place_of(read_state(table, body, world.epoch, world.is_dated, world.note), body)
    if "frame" in table:
        raise InputError(
            "frame goes with position and velocity. Elements count from the equator and equinox of the epoch: "
            "leave it out, or give the state."
        )
    axis, eccentricity = _size_and_shape(table, body)
    inclination = read_inclination(table, body, (axis * (1 - eccentricity), axis * (1 + eccentricity))) or 0.0
    raan = read_node(table, body, world.epoch) or 0.0
    periapsis, anomaly = table["argument_of_perigee"] or 0.0, table["true_anomaly"] or 0.0
    match table.at_most_one("true_anomaly", "mean_anomaly", "lead", "longitude"):
        case "mean_anomaly":
            anomaly = true_anomaly_of(table["mean_anomaly"], eccentricity)
        case "lead":
            anomaly = start_phase + table["lead"] - raan - periapsis
        case "longitude":
            meridian = body.prime_meridian + table["longitude"]
            anomaly = _angle_from_node(meridian, inclination, raan) - periapsis
    state = state_of(body.mu, axis, eccentricity, inclination, raan, periapsis, anomaly)
    _require_outside(state, body)
    return Place(state, raan + periapsis + anomaly)


def _place_of(state: State, body: Body) -> Place:
    if body.is_on_surface(state):
        on_surface = State(state.r * (body.radius / state.radius), state.v)
        return Place(on_surface, math.atan2(state.r[1], state.r[0]))
    _require_outside(state, body)
    elements = elements_of(state.require_plane(), body.mu)
    return Place(state, elements.raan + elements.argument_of_periapsis + elements.true_anomaly)


def _on_ground(table: DeclaredTable, body: Body) -> Place:
    _alone(table, "latitude", "longitude")
    latitude, longitude = table["latitude"] or 0.0, table["longitude"] or 0.0
    return Place(body.pad(latitude, longitude), body.prime_meridian + longitude)


def _alone(table: Table, *keys: str) -> None:
    given = next(key for key in keys if key in table)
    for other in table.values:
        if other not in keys:
            raise InputError(f"{given} already fixes the place, so {other} cannot go with it. Remove one.")


def _size_and_shape(table: DeclaredTable, body: Body) -> tuple[float, float]:
    for first, second in [("perigee_altitude", "apogee_altitude"), ("semi_major_axis", "eccentricity")]:
        if second in table and first not in table:
            raise InputError(
                f"{second} goes with {first}, which is missing. Add it, in place of any other size."
            )
    size = table.exactly_one("altitude", "radius", "perigee_altitude", "semi_major_axis")
    if size == "semi_major_axis":
        axis = table[size]
        if axis <= body.radius / 2:
            problem = f"{axis:,g} km lies inside the body. It counts from the centre: add {body.radius:,} km."
            raise InputError(problem, (size,))
        return axis, table["eccentricity"] or 0.0
    low = high = table.radius(size, body)
    if size == "perigee_altitude":
        high = table.radius("apogee_altitude", body)
        if high < low:
            raise InputError("perigee_altitude is above apogee_altitude. Swap them.")
    return (low + high) / 2, (high - low) / (high + low)


def _angle_from_node(meridian: float, inclination: float, raan: float) -> float:
    """Find where the orbit crosses the half-plane whose right ascension is `meridian`."""
    if abs(math.cos(inclination)) < 1e-6:
        raise InputError("a polar orbit has no one place at a longitude. Give true_anomaly or lead instead.")
    return math.atan2(math.sin(meridian - raan) / math.cos(inclination), math.cos(meridian - raan))


def _require_outside(state: State, body: Body) -> None:
    if state.radius < body.radius or body.is_on_surface(state):
        raise InputError(
            f"this place is {state.radius:,.6g} km from the centre, inside the body of radius {body.radius:,} km. "
            "Check the sizes and their units: position and semi_major_axis count from the centre."
        )
