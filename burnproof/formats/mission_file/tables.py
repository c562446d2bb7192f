"""The mission file's tables, read into a MissionSpec."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

from burnproof.formats.mission_file.bodies import body_notes, read_body
from burnproof.formats.mission_file.layouts import TOP_LEVEL, open_table, refuse_strangers
from burnproof.formats.mission_file.orbit_files import EphemerisFile, OrbitFile, open_orbit_file
from burnproof.formats.mission_file.orbits import World, is_at_geo, read_start, read_target
from burnproof.formats.mission_file.steps import Setting, read_step
from burnproof.formats.mission_file.table_keys import (
    BUILD_KEYS,
    DISPERSIONS,
    FILE_KEYS,
    FORMAT,
    LIMITS,
    MARGINS,
    MOST_STEPS,
    MOST_TARGETS,
    SPACECRAFT,
    TARGET,
    read_forces,
)
from burnproof.formats.values.declared import DeclaredTable
from burnproof.formats.values.epochs import days_since_j2000, to_epoch
from burnproof.formats.values.table import Table
from sim.errors import InputError, at_place
from sim.mission.spec import DEFAULT_EPOCH, Dispersions, Limits, Margins, MissionSpec
from sim.spacecraft import Spacecraft


def read_mission(document: object, default_name: str, files: dict[str, OrbitFile]) -> MissionSpec:
    """`files` holds the orbit files that have been read, by table, and gains the rest."""
    table = Table(document)
    version = table.whole_number("format", 1, 1_000_000)
    if version not in (None, FORMAT):
        raise InputError(
            f"this file has format {version}, and this burnproof reads format {FORMAT}. Upgrade it."
        )
    refuse_strangers(table, TOP_LEVEL)
    values = table.values

    def file_of(place: str, orbit: Table) -> OrbitFile:
        if place not in files:
            files[place] = open_orbit_file(orbit)
        return files[place]

    with at_place("[start]"):
        if "start" not in table:
            raise InputError('the table is missing. Add it, with an orbit such as altitude = "300 km".')
        given_epoch = values.get("epoch", DEFAULT_EPOCH)
        if "epoch" not in table and any(key in Table(values["start"]) for key in FILE_KEYS):
            given_epoch = file_of("[start]", Table(values["start"])).own_epoch
    named = _named_targets(values.get("targets", {}))
    notes = []
    if given_epoch is DEFAULT_EPOCH and (firsts := list(_first_epochs(named, file_of))):
        given_epoch, place = max(firsts)
        notes.append(f"There is no epoch, so the mission begins with the ephemeris of {place}.")
    with at_place("epoch"):
        epoch, is_dated = to_epoch(given_epoch), given_epoch is not DEFAULT_EPOCH
    with at_place("[body]"):
        body = read_body(values.get("body", {}), epoch)
    notes += body_notes(values.get("body", {}), body, is_dated)

    def with_file_build(place: str, keys: Mapping[str, Any]) -> dict[str, Any]:
        return files[place].build_under(keys, epoch, world_of(place).note) if place in files else dict(keys)

    def world_of(place: str) -> World:
        return World(
            body, epoch, is_dated, lambda note: notes.append(f"{place} {note}"), partial(file_of, place)
        )

    with at_place("[start]"):
        start = read_start(values["start"], world_of("[start]"))
    with at_place("[spacecraft]"):
        spacecraft = _spacecraft(with_file_build("[start]", Table(values.get("spacecraft", {})).values))
    targets, target_craft, ephemerides = {}, {}, {}
    for name, orbit in named.items():
        with at_place(place := f"[targets.{name}]"):
            keys = open_table(orbit, TARGET).values
            orbit_keys = {key: keys[key] for key in keys if key not in BUILD_KEYS}
            targets[name] = read_target(orbit_keys, world_of(place), start)
            target_craft[name] = _build(open_table(with_file_build(place, keys), TARGET), spacecraft)
            if isinstance(file := files.get(place), EphemerisFile):
                ephemerides[name] = file.ephemeris(epoch)
    with at_place("[limits]"):
        limits = Limits(**open_table(values.get("limits", {}), LIMITS).given())
    with at_place("[margins]"):
        margins = _margins(values["margins"]) if "margins" in table else None
    with at_place("[dispersions]"):
        dispersions = None
        if "dispersions" in table:
            dispersions = Dispersions(**open_table(values["dispersions"], DISPERSIONS).given())
    orbits = {None: values["start"], **values.get("targets", {})}
    spec = MissionSpec(
        table.text("name") or default_name,
        start.state,
        (),
        targets,
        body,
        epoch,
        spacecraft,
        limits,
        dispersions,
        notes=tuple(notes),
        correct=table.flag("correct"),
        target_craft=target_craft,
        epoch_tt=days_since_j2000(epoch),
        at_geo=tuple(name for name, orbit in orbits.items() if is_at_geo(orbit)),
        margins=margins,
        is_dated=is_dated,
        ephemerides=ephemerides,
    )
    return read_steps(read_force_model(spec, table), values.get("steps", []))


def read_steps(spec: MissionSpec, values: object) -> MissionSpec:
    """Add the steps of `values` beyond those that `spec` has."""
    setting, known = Setting(spec.body, spec.targets, spec.epoch), len(spec.steps)
    more = (read_step(n, step, setting) for n, step in enumerate(_steps(values)[known:], start=known + 1))
    spec = replace(spec, steps=(*spec.steps, *more))
    if spec.keeps_station and (orientation := spec.body.orientation):  # a box is too small for the even Earth
        return replace(spec, body=replace(spec.body, orientation=replace(orientation, even_for=0.0)))
    return spec


def read_force_model(spec: MissionSpec, table: Table) -> MissionSpec:
    with at_place("forces"):
        forces = read_forces(table.values.get("forces", ()))
    return replace(spec, forces=forces, finite=table.flag("finite"))


def _named_targets(values: object) -> Mapping[str, object]:
    if not isinstance(values, Mapping):
        raise InputError("each target needs a name. Write [targets.NAME], then its orbit.", ("targets",))
    if len(values) > MOST_TARGETS:
        raise InputError(f"there are {len(values):,} targets, and the limit is {MOST_TARGETS}. Remove some.")
    return values


def _first_epochs(
    targets: Mapping[str, object], file_of: Callable[[str, Table], OrbitFile]
) -> Iterator[tuple[datetime, str]]:
    """When each target's ephemeris begins, with the target's place."""
    for name, orbit in targets.items():
        with at_place(place := f"[targets.{name}]"):
            if "ephemeris" in Table(orbit):
                yield file_of(place, Table(orbit)).own_epoch, place


def _steps(values: object) -> list[object]:
    if not isinstance(values, list | tuple):
        raise InputError("steps must be a list of tables. Head each step with [[steps]], in double brackets.")
    if len(values) > MOST_STEPS:
        raise InputError(
            f"there are {len(values):,} steps, and the limit is {MOST_STEPS:,}. Split the mission."
        )
    return list(values)


def _spacecraft(values: object) -> Spacecraft:
    craft = Spacecraft(**open_table(values, SPACECRAFT).given())
    if craft.dry_mass is None:
        return craft
    if craft.mass is None or craft.isp is None:
        raise InputError("dry_mass cannot be checked without mass and isp. Add them.")
    if craft.dry_mass > craft.mass:
        raise InputError("dry_mass is more than mass, which includes the propellant. Correct one of them.")
    return craft


def _build(table: DeclaredTable, default: Spacecraft) -> Spacecraft:
    """A target has no engine."""
    return Spacecraft(**{key: getattr(default, key) for key in BUILD_KEYS} | table.given(*BUILD_KEYS))


def _margins(values: object) -> Margins:
    shares = open_table(values, MARGINS).given()
    for key, share in shares.items():
        if share > 1:
            raise InputError(f'{share * 100:g} % is more than the whole. Give a share such as "5 %".', (key,))
    return Margins(**shares)
