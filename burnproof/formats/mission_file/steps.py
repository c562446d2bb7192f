"""The `[[steps]]` tables. A new step needs its keys in STEPS, and its reader in _READERS."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, get_args

import numpy as np

from analytic.impulses.search import MOST_IMPULSES
from burnproof.formats.mission_file.layouts import open_table
from burnproof.formats.mission_file.planes import SUN_RATE, read_inclination, read_node
from burnproof.formats.mission_file.step_keys import (
    CLAIM,
    DIRECTIONS,
    ELLIPSE,
    FIXED_FRAMES,
    LOOP,
    ROUTE,
    STEPS,
    VIA,
    step_name,
    written_claims,
)
from burnproof.formats.mission_file.varied import read_varied
from burnproof.formats.values.declared import DeclaredTable
from burnproof.formats.values.quantities import TIME
from burnproof.formats.values.table import Table, choose, keyword, unknown
from sim.body import EARTH, Body
from sim.errors import InputError, at_place
from sim.mission.goals import ABOUT_A_TARGET, Claim, Claimed
from sim.mission.registry import complete
from sim.mission.step import Step
from sim.mission.steps import (
    ALL_STEPS,
    CustomBurn,
    Dispose,
    Keep,
    Launch,
    Relocate,
    Rendezvous,
    Spiral,
    Stay,
    Transfer,
    Wait,
)
from sim.vectors import Array

_NEAREST_HOLD = 0.005  # km
_NARROWEST_BOX = 0.005  # degrees


@dataclass(frozen=True)
class Setting:
    """What a step may refer to."""

    body: Body
    targets: Collection[str]
    epoch: datetime

    def axes(self, frame: str) -> Array:
        """Give a fixed frame's axes as rows, in the working frame."""
        from burnproof.formats.orbit_data.reference_frames import rotation  # noqa: PLC0415 (start-up time)
        from burnproof.formats.orbit_data.time_systems import later  # noqa: PLC0415 (start-up time)

        if not self.body.is_like(EARTH):
            raise InputError(
                f"{frame} is a frame of the Earth, and [body] is another. Use its own.", ("frame",)
            )
        return rotation(frame, later(self.epoch, 0.0), self.epoch).T

    def target(self, table: DeclaredTable, key: str) -> str:
        table.need(key)
        name = table.text(key) or ""
        if name in self.targets:
            return name
        alike = [known for known in self.targets if keyword(known) == keyword(name)]
        if len(alike) == 1:
            return alike[0]
        if not self.targets:
            raise InputError(
                f'there is no target "{name}". Add a table [targets.NAME] with its orbit.', (key,)
            )
        with at_place(key):
            raise unknown("target", name, self.targets)


def read_step(number: int, values: object, setting: Setting) -> Step:
    with at_place(f"step {number}"):
        do = step_name(Table(values))
    with at_place(f"step {number} ({do})"):
        table = open_table(values, STEPS[do])
        engine = table.given("thrust", "isp")
        return replace(READERS[do](table, setting), expect=_claims(table, setting), **engine)


def _wait(table: DeclaredTable, setting: Setting) -> Step:
    wait = Wait(**table.given("duration", "revolutions", "until"))
    if "frame" in table:
        if wait.until not in ("ascending_node", "descending_node", "node"):
            raise InputError(
                "frame says on which equator a node lies, and this wait is for none. Leave it out."
            )
        wait = replace(wait, pole=tuple(setting.axes(table["frame"])[2].tolist()))
    return read_varied(table, wait, may_vary_duration="duration" in table)


def _launch(table: DeclaredTable, setting: Setting) -> Step:
    radius = table.radius(table.exactly_one("altitude", "radius"), setting.body)
    return Launch(
        radius=radius,
        **_plane(table, setting, {"radius": radius}),
        azimuth=table["azimuth"],
        elevation=table["elevation"] or 0.0,
        target=setting.target(table, "target") if "target" in table else None,
    )


def _plane(table: DeclaredTable, setting: Setting, shape: Mapping[str, Any]) -> dict[str, Any]:
    apsides = shape.get("radius") or shape.get("perigee"), shape.get("radius") or shape.get("apogee")
    plane = {
        "inclination": read_inclination(table, setting.body, apsides),
        "raan": read_node(table, setting.body, setting.epoch),
    }
    return plane | ({"node_rate": SUN_RATE} if "ltan" in table else {})


def _transfer(table: DeclaredTable, setting: Setting) -> Step:
    if "longitude" not in table and (key := next((key for key in LOOP if key in table), None)):
        raise InputError(f"{key} goes with longitude, which is missing. Add it, or leave {key} out.")
    return Transfer(
        **table.given("longitude", *LOOP),
        burns=_burns(table, LOOP),
        **(shape := _shape(table, setting.body)),
        **_plane(table, setting, shape),
        plane_change=table["plane_change"],
        via_radius=_via_radius(table, setting),
        leave_from=table["from"] or table["node"],
    )


def _spiral(table: DeclaredTable, setting: Setting) -> Step:
    return Spiral(
        **(shape := _shape(table, setting.body)),
        **_plane(table, setting, shape),
        longitude=table["longitude"],
        eclipses=table["eclipses"],
    )


def _shape(table: DeclaredTable, body: Body) -> dict[str, Any]:
    given = [key for key in ELLIPSE if key in table]
    has_size = "altitude" in table or "radius" in table
    if not given and not has_size and table.values.keys() & {"inclination", "raan", "ltan"}:
        return {}  # only the plane changes
    if not given:
        return {"radius": table.radius(table.exactly_one("altitude", "radius", *ELLIPSE[:2]), body)}
    radii = {key.partition("_")[0]: table.radius(key, body) for key in ELLIPSE[:2] if key in table}
    return radii | {"argument_of_perigee": table["argument_of_perigee"]}


def _burns(table: DeclaredTable, loop_keys: Collection[str]) -> int | None:
    if "burns" in table and (key := next((key for key in loop_keys if key in table), None)):
        raise InputError(
            f"{key} is for one loop inside a split burn, and with burns the orbits between the passes do the "
            "phasing. Leave out one of the two."
        )
    burns: int | None = table["burns"]
    return burns


def _rendezvous(table: DeclaredTable, setting: Setting) -> Step:
    if "duration" in table:
        if key := next((key for key in ROUTE if key in table), None):
            raise InputError(
                f"{key} shapes a route, and with duration the arcs are chosen to arrive in time. Leave out one."
            )
        table.whole_number("burns", 2, MOST_IMPULSES)
    phasing = table["phasing"]
    if "loop_period" in table and phasing in (None, "separate"):
        raise InputError('loop_period goes with a split burn. Add phasing = "departure" or "arrival".')
    if "direction" in table and phasing not in (None, "separate"):
        raise InputError(
            "a split burn has no direction. Leave it out, and give loop_period to choose a loop."
        )
    return Rendezvous(
        leave_from=table["node"],
        phasing=phasing,
        burns=_burns(table, () if phasing in (None, "separate") else ("phasing",)),
        loop_period=table["loop_period"],
        target=setting.target(table, "target"),
        revolutions=table["revolutions"],
        direction=table["direction"],
        plane_change=table["plane_change"],
        via_radius=_via_radius(table, setting),
        duration=table["duration"],
        behind=_behind(table) or 0.0,
    )


def _behind(table: DeclaredTable) -> float | None:
    behind: float | None = table["behind"]
    if behind and abs(behind) < _NEAREST_HOLD:
        raise InputError(
            'a hold point under 5 m away is finer than the flight is known. Give "5 m" or more.', ("behind",)
        )
    return behind


def _stay(table: DeclaredTable, setting: Setting) -> Step:
    return Stay(
        duration=table["duration"],
        revolutions=table["revolutions"],
        target=setting.target(table, "target") if "target" in table else None,
        within=table["within"],
        behind=_behind(table),
    )


def _relocate(table: DeclaredTable, _: Setting) -> Step:
    return Relocate(**table.given("by", "longitude", "revolutions", "direction"))


def _keep(table: DeclaredTable, _: Setting) -> Step:
    box = table["box"]
    if box is not None and math.degrees(box) < _NARROWEST_BOX - 1e-12:
        raise InputError(
            f"±{math.degrees(box):g}° is too small to hold: the Moon alone swings the longitude by some 0.004°, and "
            f'the Earth\'s rotation is known ahead no better. Give "{_NARROWEST_BOX:g} deg" or more.',
            ("box",),
        )
    return Keep(**table.given("duration", "box", "longitude", "north_south"))


def _dispose(table: DeclaredTable, setting: Setting) -> Step:
    if table.is_geo("perigee_altitude"):
        raise InputError(
            "GEO is no place to leave a spacecraft. Leave this out for the graveyard.", ("perigee_altitude",)
        )
    altitude = table["perigee_altitude"]
    return Dispose(perigee=None if altitude is None else setting.body.radius + altitude)


def _burn(table: DeclaredTable, setting: Setting) -> Step:
    by_length, frame = "direction" in table, table["frame"]
    if by_length and "duration" not in table:
        raise InputError(
            'direction goes with duration, which is missing. Add it, such as duration = "10 min".'
        )
    if isinstance(table.values.get("direction"), str):
        if frame not in (None, "VNB"):
            raise InputError(
                'a named direction is in the frame "VNB". Leave out frame, or give three numbers.'
            )
        frame = "VNB"
    if frame is None:
        raise InputError(
            'frame is missing, and the vector means nothing without it. Add "VNB", "RTN" or "inertial".'
        )
    axes = setting.axes(frame) if frame in FIXED_FRAMES else np.eye(3)
    burn = CustomBurn(
        dv=tuple(((_direction(table) if by_length else table["dv"]) @ axes).tolist()),
        frame="inertial" if frame in FIXED_FRAMES else frame,
        label=table["label"] or "burn",
        duration=table.positive("duration", TIME) if by_length else table["duration"],
        by_length=by_length,
        centred=table["centred"],
    )
    return read_varied(table, burn, may_vary_duration=by_length, axes=None if burn.duration else axes)


def _direction(table: DeclaredTable) -> tuple[float, float, float]:
    if isinstance(direction := table["direction"], str):
        return DIRECTIONS[direction]
    x, y, z = direction
    if not (length := math.hypot(x, y, z)):
        raise InputError("three zeros point nowhere. Give a direction such as [1, 0, 0].", ("direction",))
    return x / length, y / length, z / length


_READERS: dict[type, Callable[[DeclaredTable, Setting], Step]] = {
    Wait: _wait,
    Launch: _launch,
    Transfer: _transfer,
    Rendezvous: _rendezvous,
    Stay: _stay,
    Relocate: _relocate,
    Spiral: _spiral,
    Keep: _keep,
    Dispose: _dispose,
    CustomBurn: _burn,
}
complete(_READERS, ALL_STEPS, "The mission file's reader")
READERS = {kind.do: _READERS[kind] for kind in ALL_STEPS}


def _via_radius(table: DeclaredTable, setting: Setting) -> float | None:
    key = table.at_most_one(*VIA)
    return table.radius(key, setting.body) if key else None


def _claims(table: DeclaredTable, setting: Setting) -> tuple[Claim, ...]:
    claims = []
    for number, entry in enumerate(written_claims(table.values), start=1):
        with at_place(f"expect {number}"):
            claims.append(_claim(open_table(entry, CLAIM), setting))
    return tuple(claims)


def _claim(table: DeclaredTable, setting: Setting) -> Claim:
    quantity: Claimed = choose(table.exactly_one(*get_args(Claimed)), get_args(Claimed))
    if "behind" in table and quantity not in ABOUT_A_TARGET:
        raise InputError("behind goes with distance_to or speed_relative_to. Leave it out.")
    within = table["within"]
    if quantity == "geodetic_altitude" and not setting.body.is_like(EARTH):
        raise InputError(
            "geodetic_altitude is over the Earth's ellipsoid, and [body] is another. Use altitude."
        )
    if "frame" in table:
        if quantity not in ("inclination", "raan", "argument_of_perigee"):
            raise InputError("frame goes with inclination, raan or argument_of_perigee. Leave it out.")
        axes = tuple(map(tuple, setting.axes(table["frame"]).tolist()))
        return Claim(quantity, table[quantity], within, axes=axes)
    if quantity in ABOUT_A_TARGET:
        return Claim(quantity, 0.0, within, setting.target(table, quantity), behind=_behind(table) or 0.0)
    if table[quantity] == "geo":
        radius = table.radius(quantity, setting.body)
        value = radius - setting.body.radius if quantity.endswith("altitude") else radius
        return Claim(quantity, value, within, is_geo=True)
    return Claim(quantity, table[quantity], within)
