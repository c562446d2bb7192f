"""The `[[steps]]` tables. A new step needs its reader here, and one line in READERS."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, get_args

from analytic.goals import Claim, Claimed, OrbitPoint
from analytic.impulses.search import MOST_IMPULSES
from analytic.mechanics.precession import SUN_RATE
from analytic.mission import Step
from analytic.planner import MOST_REVOLUTIONS
from analytic.steps.burn import CustomBurn
from analytic.steps.dispose import Dispose
from analytic.steps.keep import USUAL_BOX, Keep
from analytic.steps.launch import Launch
from analytic.steps.relocate import Relocate
from analytic.steps.rendezvous import Direction, Phasing, Rendezvous
from analytic.steps.spiral import Spiral
from analytic.steps.stay import Stay
from analytic.steps.transfer import Transfer
from analytic.steps.wait import Wait
from analytic.transfers.apsis_burns import Placement, PlaneChange
from analytic.transfers.cheapest import Apsis, Node
from analytic.transfers.firings import MOST_PASSES
from analytic.transfers.phasing import MOST_PHASING_REVOLUTIONS
from analytic.transfers.split_burn import SplitPlace
from burnproof.formats.mission_file.planes import read_inclination, read_node
from burnproof.formats.values.quantities import ANGLE, FORCE, LENGTH, SPEED, TIME
from burnproof.formats.values.table import Table, choose, keyword, unknown
from sim.body import Body
from sim.errors import InputError, at_place
from sim.local_frames import Frame

_LOOP = ("phasing", "revolutions", "loop_period")
_CIRCLE = ("altitude", "radius", "inclination", "raan")
_ELLIPSE = ("perigee_altitude", "apogee_altitude", "argument_of_perigee")
_DIRECTIONS = {"prograde": (1, 0, 0), "retrograde": (-1, 0, 0), "normal": (0, 1, 0), "antinormal": (0, -1, 0)}
_VIA = ("via_altitude", "via_radius")
_ROUTE = ("revolutions", "direction", "plane_change", *_VIA, "node", "phasing", "loop_period")
_NEAREST_HOLD = 0.005  # km
_NARROWEST_BOX, _WIDEST_BOX = 0.005, 5.0  # degrees


@dataclass(frozen=True)
class Setting:
    """What a step may refer to."""

    body: Body
    targets: Collection[str]
    epoch: datetime

    def target(self, table: Table, key: str) -> str:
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
        table = Table(values)
        if "do" not in table:
            raise InputError(f"do is missing. Add it, as one of: {', '.join(READERS)}.")
        do = choose(table.values["do"], READERS, "step")
    with at_place(f"step {number} ({do})"):
        keys, reader = READERS[do]
        table.allow("do", *keys, "thrust", "isp", "expect")
        engine = table.positive("thrust", FORCE), table.positive("isp", TIME)
        return replace(
            reader(table, setting), expect=_claims(table, setting), thrust=engine[0], isp=engine[1]
        )


def _wait(table: Table, _: Setting) -> Step:
    table.exactly_one("duration", "revolutions", "until")
    return Wait(
        duration=table.positive("duration", TIME, or_zero=True),
        revolutions=table.number("revolutions", 0, MOST_REVOLUTIONS),
        until=table.choice("until", get_args(OrbitPoint)),
    )


def _launch(table: Table, setting: Setting) -> Step:
    table.at_most_one("inclination", "azimuth", "target")
    table.at_most_one("raan", "ltan", "target")
    radius = table.radius(table.exactly_one("altitude", "radius"), setting.body)
    return Launch(
        radius=radius,
        **_plane(table, setting, {"radius": radius}),
        azimuth=table.angle("azimuth", -360, 360),
        elevation=table.angle("elevation", 0, 89.9) or 0.0,
        target=setting.target(table, "target") if "target" in table else None,
    )


def _plane(table: Table, setting: Setting, shape: Mapping[str, Any]) -> dict[str, Any]:
    apsides = shape.get("radius") or shape.get("perigee"), shape.get("radius") or shape.get("apogee")
    plane = {
        "inclination": read_inclination(table, setting.body, apsides),
        "raan": read_node(table, setting.body, setting.epoch),
    }
    return plane | ({"node_rate": SUN_RATE} if "ltan" in table else {})


def _transfer(table: Table, setting: Setting) -> Step:
    table.at_most_one("from", "node")
    if "longitude" not in table and (key := next((key for key in _LOOP if key in table), None)):
        raise InputError(f"{key} goes with longitude, which is missing. Add it, or leave {key} out.")
    return Transfer(
        longitude=table.angle("longitude", -360, 360),
        phasing=table.choice("phasing", get_args(SplitPlace)),
        revolutions=table.whole_number("revolutions", 1, MOST_PHASING_REVOLUTIONS),
        loop_period=table.positive("loop_period", TIME),
        burns=_burns(table, _LOOP),
        **(shape := _shape(table, setting.body)),
        **_plane(table, setting, shape),
        plane_change=_plane_change(table),
        via_radius=_via_radius(table, setting),
        leave_from=table.choice("from", get_args(Apsis)) or table.choice("node", get_args(Node)),
    )


def _spiral(table: Table, setting: Setting) -> Step:
    return Spiral(
        **(shape := _shape(table, setting.body)),
        **_plane(table, setting, shape),
        longitude=table.angle("longitude", -360, 360),
        eclipses="eclipses" not in table or table.flag("eclipses"),
    )


def _shape(table: Table, body: Body) -> dict[str, Any]:
    given = [key for key in _ELLIPSE if key in table]
    if (
        not given
        and table.values.keys() & {"inclination", "raan", "ltan"}
        and not table.values.keys() & {"altitude", "radius"}
    ):
        return {}  # only the plane changes
    if not given:
        return {"radius": table.radius(table.exactly_one("altitude", "radius", *_ELLIPSE[:2]), body)}
    table.at_most_one("altitude", "radius", given[0])
    radii = {key.partition("_")[0]: table.radius(key, body) for key in _ELLIPSE[:2] if key in table}
    return radii | {"argument_of_perigee": table.optional("argument_of_perigee", ANGLE)}


def _burns(table: Table, loop_keys: Collection[str]) -> int | None:
    if "burns" in table and (key := next((key for key in loop_keys if key in table), None)):
        raise InputError(
            f"{key} is for one loop inside a split burn, and with burns the orbits between the passes do the "
            "phasing. Leave out one of the two."
        )
    return table.whole_number("burns", 1, MOST_PASSES)


def _rendezvous(table: Table, setting: Setting) -> Step:
    if "duration" in table:
        if key := next((key for key in _ROUTE if key in table), None):
            raise InputError(
                f"{key} shapes a route, and with duration the arcs are chosen to arrive in time. Leave out one."
            )
        table.whole_number("burns", 2, MOST_IMPULSES)
    phasing: Phasing | None = table.choice("phasing", get_args(Phasing))
    if "loop_period" in table and phasing in (None, "separate"):
        raise InputError('loop_period goes with a split burn. Add phasing = "departure" or "arrival".')
    if "direction" in table and phasing not in (None, "separate"):
        raise InputError(
            "a split burn has no direction. Leave it out, and give loop_period to choose a loop."
        )
    return Rendezvous(
        node=table.choice("node", get_args(Node)),
        phasing=phasing,
        burns=_burns(table, () if phasing in (None, "separate") else ("phasing",)),
        loop_period=table.positive("loop_period", TIME),
        target=setting.target(table, "target"),
        revolutions=table.whole_number("revolutions", 1, MOST_PHASING_REVOLUTIONS),
        direction=table.choice("direction", get_args(Direction)) or "shortest",
        plane_change=_plane_change(table),
        via_radius=_via_radius(table, setting),
        duration=table.positive("duration", TIME),
        behind=_behind(table) or 0.0,
    )


def _behind(table: Table) -> float | None:
    behind = table.optional("behind", LENGTH)
    if behind and abs(behind) < _NEAREST_HOLD:
        raise InputError(
            'a hold point under 5 m away is finer than the flight is known. Give "5 m" or more.', ("behind",)
        )
    return behind


def _stay(table: Table, setting: Setting) -> Step:
    table.exactly_one("duration", "revolutions")
    return Stay(
        duration=table.positive("duration", TIME, or_zero=True),
        revolutions=table.number("revolutions", 0, MOST_REVOLUTIONS),
        target=setting.target(table, "target") if "target" in table else None,
        within=table.positive("within", LENGTH),
        behind=_behind(table),
    )


def _relocate(table: Table, _: Setting) -> Step:
    table.exactly_one("by", "longitude")
    table.at_most_one("by", "direction")
    return Relocate(
        by=table.angle("by", -360, 360),
        longitude=table.angle("longitude", -360, 360),
        revolutions=table.whole_number("revolutions", 1, MOST_PHASING_REVOLUTIONS),
        direction=table.choice("direction", get_args(Direction)) or "shortest",
    )


def _keep(table: Table, _: Setting) -> Step:
    table.need("duration")
    box = table.angle("box", 0, _WIDEST_BOX)
    if box is not None and math.degrees(box) < _NARROWEST_BOX - 1e-12:
        raise InputError(
            f"±{math.degrees(box):g}° is too small to hold: the Moon alone swings the longitude by some 0.004°, and "
            f'the Earth\'s rotation is known ahead no better. Give "{_NARROWEST_BOX:g} deg" or more.',
            ("box",),
        )
    return Keep(
        duration=table.positive("duration", TIME) or 0.0,
        box=box or USUAL_BOX,
        longitude=table.angle("longitude", -360, 360),
        north_south="north_south" not in table or table.flag("north_south"),
    )


def _dispose(table: Table, setting: Setting) -> Step:
    if isinstance(value := table.values.get("perigee_altitude"), str) and keyword(value) == "geo":
        raise InputError(
            "GEO is no place to leave a spacecraft. Leave this out for the graveyard.", ("perigee_altitude",)
        )
    altitude = table.positive("perigee_altitude", LENGTH, or_zero=True)
    return Dispose(perigee=None if altitude is None else setting.body.radius + altitude)


def _burn(table: Table, _: Setting) -> Step:
    by_length, frame = (
        table.exactly_one("dv", "direction") == "direction",
        table.choice("frame", get_args(Frame)),
    )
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
    return CustomBurn(
        dv=_direction(table) if by_length else table.vector("dv", SPEED),
        frame=frame,
        label=table.text("label") or "burn",
        duration=table.positive("duration", TIME, or_zero=not by_length),
        by_length=by_length,
        centred=table.flag("centred"),
    )


def _direction(table: Table) -> tuple[float, float, float]:
    if isinstance(table.values["direction"], str):
        return _DIRECTIONS[table.choice("direction", _DIRECTIONS) or ""]
    x, y, z = table.numbers("direction")
    if not (length := math.hypot(x, y, z)):
        raise InputError("three zeros point nowhere. Give a direction such as [1, 0, 0].", ("direction",))
    return x / length, y / length, z / length


READERS: dict[str, tuple[tuple[str, ...], Callable[[Table, Setting], Step]]] = {
    "wait": (("duration", "revolutions", "until"), _wait),
    "launch": (
        ("altitude", "radius", "inclination", "azimuth", "elevation", "target", "raan", "ltan"),
        _launch,
    ),
    "transfer": (
        (*_CIRCLE, "ltan", *_ELLIPSE, "plane_change", *_VIA, "from", "node", "longitude", *_LOOP, "burns"),
        _transfer,
    ),
    "rendezvous": (("target", "behind", "duration", *_ROUTE, "burns"), _rendezvous),
    "stay": (("duration", "revolutions", "target", "within", "behind"), _stay),
    "relocate": (("by", "longitude", "revolutions", "direction"), _relocate),
    "spiral": ((*_CIRCLE, *_ELLIPSE, "longitude", "eclipses"), _spiral),
    "keep": (("duration", "box", "longitude", "north_south"), _keep),
    "dispose": (("perigee_altitude",), _dispose),
    "burn": (("dv", "frame", "label", "duration", "direction", "centred"), _burn),
}


def _plane_change(table: Table) -> PlaneChange:
    value = table.values.get("plane_change", "optimal")
    if isinstance(value, str) and not any(character.isdigit() for character in value):
        return table.choice("plane_change", get_args(Placement)) or "optimal"
    return table.angle("plane_change", 0, 180) or 0.0


def _via_radius(table: Table, setting: Setting) -> float | None:
    key = table.at_most_one(*_VIA)
    return table.radius(key, setting.body) if key else None


_CLAIM_KINDS = dict.fromkeys(["inclination", "raan", "argument_of_perigee", "longitude", "latitude"], ANGLE)
_CLAIM_KINDS |= {"speed_relative_to": SPEED, "elapsed": TIME, "total_dv": SPEED}


def written_claims(step: Mapping[str, Any]) -> list[Any]:
    """A step's `expect` entries as they were written. One may stand alone, with no list round it."""
    entries = step.get("expect", [])
    return list(entries) if isinstance(entries, list | tuple) else [entries]


def _claims(table: Table, setting: Setting) -> tuple[Claim, ...]:
    claims = []
    for number, entry in enumerate(written_claims(table.values), start=1):
        with at_place(f"expect {number}"):
            claims.append(_claim(Table(entry, [*get_args(Claimed), "within", "behind"]), setting))
    return tuple(claims)


def _claim(table: Table, setting: Setting) -> Claim:
    quantity: Claimed = choose(table.exactly_one(*get_args(Claimed)), get_args(Claimed))
    table.need("within")
    if "behind" in table and not quantity.endswith("_to"):
        raise InputError("behind goes with distance_to or speed_relative_to. Leave it out.")
    if quantity == "eccentricity":
        return Claim(
            quantity, table.number(quantity, 0, 1e6) or 0.0, table.number("within", 1e-15, 1e6) or 0.0
        )
    kind = _CLAIM_KINDS.get(quantity, LENGTH)
    within = table.positive("within", kind) or 0.0
    if quantity.endswith("_to"):
        return Claim(quantity, 0.0, within, setting.target(table, quantity), behind=_behind(table) or 0.0)
    value = table.values[quantity]
    if kind is LENGTH and isinstance(value, str) and keyword(value) == "geo":
        radius = table.radius(quantity, setting.body)
        return Claim(
            quantity,
            radius - setting.body.radius if quantity.endswith("altitude") else radius,
            within,
            is_geo=True,
        )
    return Claim(quantity, table.quantity(quantity, kind), within)
