"""The keys of each step, and of a claim."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, get_args

from analytic.transfers.firings import MOST_PASSES
from analytic.transfers.phasing import MOST_PHASING_REVOLUTIONS
from burnproof.formats.mission_file.table_keys import MOST_STEPS, PLANE_KEYS, SIZE_KEYS, size
from burnproof.formats.values.declared import (
    Key,
    Layout,
    Schema,
    angle,
    as_written,
    choice,
    each_given,
    flag,
    number,
    or_word,
    positive,
    quantity,
    quantity_schema,
    text,
    three,
    vector,
    whole_number,
)
from burnproof.formats.values.quantities import ANGLE, FORCE, LENGTH, SPEED, TIME, Kind
from burnproof.formats.values.table import Table, choose
from sim.errors import InputError
from sim.flight_plan import MOST_REVOLUTIONS
from sim.local_frames import Frame
from sim.mission.goals import ABOUT_A_TARGET, Claimed
from sim.mission.registry import complete
from sim.mission.steps import ALL_STEPS
from sim.mission.terms import Apsis, Direction, Node, OrbitPoint, Phasing, Placement, SplitPlace

LOOP = ("phasing", "revolutions", "loop_period")
ELLIPSE = ("perigee_altitude", "apogee_altitude", "argument_of_perigee")
VIA = ("via_altitude", "via_radius")
ROUTE = ("revolutions", "direction", "plane_change", *VIA, "node", "phasing", "loop_period")
FIXED_FRAMES = ("EME2000", "GCRF")
DV_PARTS = ("dv_1", "dv_2", "dv_3")
MOST_ITERATIONS = 200
DIRECTIONS = {"prograde": (1, 0, 0), "retrograde": (-1, 0, 0), "normal": (0, 1, 0), "antinormal": (0, -1, 0)}


def step_name(step: Table) -> str:
    if "do" not in step:
        raise InputError(f"do is missing. Add it, as one of: {', '.join(STEPS)}.")
    return choose(step.values["do"], STEPS, "step")


def written_claims(step: Mapping[str, Any]) -> list[Any]:
    return written_entries(step, "expect")


def written_entries(step: Mapping[str, Any], key: str) -> list[Any]:
    """List the entries of a step's key as they were written. One may stand alone, with no list round it."""
    entries = step.get(key, [])
    return list(entries) if isinstance(entries, list | tuple) else [entries]


def _placement_or_turn(table: Table, key: str) -> Any:
    value = table.values[key]
    if isinstance(value, str) and not any(character.isdigit() for character in value):
        return table.choice(key, get_args(Placement))
    return table.angle(key, 0, 180) or 0.0


def _name_or_numbers(table: Table, key: str) -> Any:
    return table.choice(key, DIRECTIONS) if isinstance(table.values[key], str) else table.numbers(key)


def _spelt_direction(table: Table, key: str) -> Any:
    has_text = any(isinstance(part, str) for part in table.values[key])
    return (_name_or_numbers if has_text else as_written)(table, key)


_BEHIND = quantity(LENGTH, 'A hold point this far behind the target, on its orbit, such as "500 m".')
_SHARED = {
    **SIZE_KEYS,
    **PLANE_KEYS,
    "longitude": angle(-360, 360, 'End over this meridian, such as "-75 deg". East is positive.'),
    "plane_change": replace(
        or_word(
            get_args(Placement),
            angle(0, 180, 'Where the plane turns, or the angle to turn at departure, such as "2 deg".'),
            "optimal",
        ),
        read=_placement_or_turn,
    ),
    "via_altitude": size('Go bi-elliptic, with an apsis at this height, such as "90000 km".'),
    "via_radius": size('Go bi-elliptic, with an apsis at this radius, such as "96000 km".'),
    "node": choice(get_args(Node), "Leave from this node, through the plane of the orbit to be reached."),
    "revolutions": whole_number(
        1, MOST_PHASING_REVOLUTIONS, "Of the phasing loop. By default, the fewest that the limits allow."
    ),
    "direction": choice(
        get_args(Direction), "The way that the spacecraft moves along the orbit.", "shortest"
    ),
    "loop_period": positive(
        TIME, 'With a split burn: take the loop whose period is nearest this, such as "10 h".'
    ),
    "burns": whole_number(1, MOST_PASSES, "How many firings do the work, trims aside."),
    "behind": _BEHIND,
}
_COAST = {
    "duration": positive(TIME, 'For this long, such as "90 min".', or_zero=True),
    "revolutions": number(0, MOST_REVOLUTIONS, "For this many revolutions, each of 360° swept."),
}
_CLAIM = {"$ref": "#/definitions/claim"}
_VARIED = {"$ref": "#/definitions/varied"}
_VARY = Key(
    'What the corrector may change to meet a claim, such as [{ key = "duration" }]. It then changes nothing else.',
    {"anyOf": [{"type": "array", "items": _VARIED}, _VARIED]},
)
_ANY_STEP = {
    "thrust": positive(FORCE, 'The thrust of another engine than the spacecraft\'s, such as "22 N".'),
    "isp": positive(TIME, 'The specific impulse of another engine than the spacecraft\'s, such as "290 s".'),
    "expect": Key(
        'Claims that must hold when the step is over, such as [{ altitude = "500 km", within = "1 km" }].',
        {"anyOf": [{"type": "array", "items": _CLAIM}, _CLAIM]},
    ),
}
_CIRCLE = ("altitude", "radius")
_ONE_SHAPE = [(*_CIRCLE, key) for key in ELLIPSE]


def _shared(*keys: str) -> dict[str, Key]:
    return {key: _SHARED[key] for key in keys}


def _step(
    do: str,
    meaning: str,
    keys: dict[str, Key],
    one_of: Collection[tuple[str, ...]] = (),
    apart: Collection[tuple[str, ...]] = (),
    rules: Schema | None = None,
) -> tuple[str, Layout]:
    every = {"do": choice([do], meaning), **keys, **_ANY_STEP}
    return do, Layout(meaning, every, [("do",), *one_of], apart, rules or {})


STEPS = dict(
    [
        _step(
            "wait",
            "Coast for a time, for some revolutions, or until a point of the orbit.",
            {
                **_COAST,
                "until": choice(get_args(OrbitPoint), "The next such point, never the one stood on."),
                "frame": choice(FIXED_FRAMES, "With a node: on this frame's equator, not on that of date."),
                "vary": _VARY,
            },
            one_of=[("duration", "revolutions", "until")],
        ),
        _step(
            "launch",
            "Rise from the ground to a circle, by the ideal ascent. Due east by default.",
            {
                **_shared(*_CIRCLE, "inclination"),
                "azimuth": angle(-360, 360, 'The heading, clockwise from north, such as "90 deg".'),
                "elevation": angle(0, 89.9, 'The angle above the horizon at lift-off: "0 deg" by default.'),
                "target": text("Wait on the pad for the plane of this target."),
                **_shared("raan", "ltan"),
            },
            one_of=[_CIRCLE],
            apart=[("inclination", "azimuth", "target"), ("raan", "ltan", "target")],
        ),
        _step(
            "transfer",
            "Go to a circle or an ellipse. What is left out is kept, so with no size only the plane changes.",
            {
                **_shared(*_CIRCLE, "inclination", "raan", "ltan", *ELLIPSE, "plane_change", *VIA),
                "from": choice(get_args(Apsis), "Leave from this apsis, or from its half of the orbit."),
                **_shared("node", "longitude"),
                "phasing": choice(get_args(SplitPlace), "With longitude: the burn that is split in two."),
                **_shared("revolutions", "loop_period", "burns"),
            },
            apart=[("from", "node"), *_ONE_SHAPE, ("raan", "ltan"), VIA],
            rules={
                "anyOf": each_given(*SIZE_KEYS, *PLANE_KEYS),
                "dependencies": {key: ["longitude"] for key in LOOP},
            },
        ),
        _step(
            "rendezvous",
            "Meet a target, or a point behind it, in position and velocity. It includes any transfer.",
            {
                "target": text("The NAME of a table [targets.NAME]."),
                **_shared("behind"),
                "duration": positive(TIME, 'Arrive exactly so long after the step starts, such as "6 h".'),
                **_shared("revolutions", "direction", "plane_change", *VIA, "node"),
                "phasing": choice(get_args(Phasing), "Phase after the transfer, or inside one of its burns."),
                **_shared("loop_period", "burns"),
            },
            one_of=[("target",)],
            apart=[VIA],
        ),
        _step(
            "stay",
            "Remain at the target or the hold point last met. It is checked throughout.",
            {
                **_COAST,
                "target": text("The target to stay with. By default, the one last met."),
                "within": positive(LENGTH, 'How far it may stray, such as "1 km".'),
                **_shared("behind"),
            },
            one_of=[("duration", "revolutions")],
        ),
        _step(
            "relocate",
            "Move along the present orbit.",
            {
                "by": angle(-360, 360, 'This far, such as "5 deg". Forwards is positive.'),
                **_shared("longitude", "revolutions", "direction"),
            },
            one_of=[("by", "longitude")],
            apart=[("by", "direction")],
        ),
        _step(
            "spiral",
            "Reach a circle or an ellipse on low thrust, in about the least time.",
            {
                **_shared(*_CIRCLE, "inclination", "raan", *ELLIPSE, "longitude"),
                "eclipses": flag("Turn the engine off in shadow.", default=True),
            },
            apart=_ONE_SHAPE,
            rules={"anyOf": each_given(*_CIRCLE, "inclination", "raan", *ELLIPSE)},
        ),
        _step(
            "keep",
            "Hold a GEO slot by station-keeping. It is checked throughout.",
            {
                "duration": positive(TIME, 'For this long, such as "15 years".'),
                "box": angle(
                    0, 5, 'How far each way it may go, in longitude and latitude: "0.05 deg" by default.'
                ),
                "longitude": angle(-360, 360, 'The slot, such as "-75 deg". By default, the present one.'),
                "north_south": flag("Hold the latitude too.", default=True),
            },
            one_of=[("duration",)],
        ),
        _step(
            "dispose",
            "Near GEO, go to the graveyard. From a lower orbit, bring the perigee down.",
            {"perigee_altitude": positive(LENGTH, 'The perigee to leave, such as "50 km".', or_zero=True)},
        ),
        _step(
            "burn",
            "Your own burn, flown as it is written.",
            {
                "dv": vector(SPEED, 'Three speeds in frame, such as ["10 m/s", "0 m/s", "0 m/s"].'),
                "frame": choice(
                    (*get_args(Frame), *FIXED_FRAMES),
                    "The axes of dv or direction. VNB is velocity, r × v, V × N.",
                ),
                "label": text("What reports call the burn."),
                "duration": positive(TIME, 'How long it fires, such as "10 min".', or_zero=True),
                "direction": Key(
                    "In place of dv, with duration: a name, or three numbers in frame.",
                    {"anyOf": [{"type": "string", "enum": list(DIRECTIONS)}, three({"type": "number"})]},
                    _name_or_numbers,
                    _spelt_direction,
                ),
                "centred": flag("Put its middle, and not its ignition, at the end of the wait before it."),
                "vary": _VARY,
            },
            one_of=[("dv", "direction")],
            rules={"dependencies": {"dv": ["frame"], "direction": ["duration"]}},
        ),
    ]
)
complete({kind: None for kind in ALL_STEPS if kind.do in STEPS}, ALL_STEPS, "The table of steps' keys")

_SPECIFIC_ENERGY = Kind("an energy per unit mass", "km2/s2", "km2/s2", 1e6, 1e-15)
_CLAIMED_KINDS = dict.fromkeys(["inclination", "raan", "argument_of_perigee", "longitude", "latitude"], ANGLE)
_CLAIMED_KINDS |= {
    "speed_relative_to": SPEED,
    "speed": SPEED,
    "period": TIME,
    "c3": _SPECIFIC_ENERGY,
    "geodetic_altitude": LENGTH,
    "elapsed": TIME,
    "total_dv": SPEED,
}
_CLAIMED_MEANINGS = {
    "distance_to": "The name of a target that it is at.",
    "speed_relative_to": "The name of a target that it moves with.",
    "radius": 'The distance from the centre, such as "7000 km", or "geo".',
    "altitude": 'The height, such as "500 km", or "geo".',
    "geodetic_altitude": 'The height over the Earth\'s ellipsoid, such as "500 km".',
    "speed": 'The inertial speed, such as "7.6 km/s".',
    "semi_major_axis": 'The osculating semi-major axis, such as "26560 km", or "geo".',
    "period": 'The osculating period, such as "718 min".',
    "c3": 'Twice the orbital energy per unit mass, such as "12 km2/s2". It is negative on an ellipse.',
    "eccentricity": "The osculating eccentricity.",
    "inclination": 'The osculating inclination, such as "0 deg".',
    "raan": 'The right ascension of the ascending node, such as "40 deg".',
    "perigee_altitude": 'The height of the osculating perigee, such as "250 km".',
    "apogee_altitude": 'The height of the osculating apogee, such as "39750 km", or "geo".',
    "argument_of_perigee": 'From the ascending node to the perigee, such as "270 deg".',
    "longitude": 'The meridian that it is over, such as "-75 deg". East is positive.',
    "latitude": 'The geocentric latitude, such as "0 deg".',
    "elapsed": 'The time since the epoch, such as "5.3 h".',
    "total_dv": 'The Δv spent so far, such as "4.2 km/s".',
}
_PLAIN_WITHIN = number(1e-15, 1e6, "")


def _claimed(name: str) -> Key:
    meaning, kind = _CLAIMED_MEANINGS[name], _CLAIMED_KINDS.get(name)
    if name in ABOUT_A_TARGET:
        return text(meaning)
    if name == "eccentricity":
        return number(0, 1e6, meaning)
    return quantity(kind, meaning) if kind else size(meaning)


def _within(claim: Table) -> Key:
    """It is measured as the claim's own quantity is."""
    if "eccentricity" in claim:
        return _PLAIN_WITHIN
    return positive(next((kind for key, kind in _CLAIMED_KINDS.items() if key in claim), LENGTH), "")


CLAIM = Layout(
    "What you believe holds when the step is over: one quantity, and how near.",
    {
        **{name: _claimed(name) for name in get_args(Claimed)},
        "within": Key(
            'How near, such as "10 km". For an eccentricity, a plain number.',
            {"type": ["string", "number"], "pattern": quantity_schema(LENGTH)["pattern"]},
            lambda claim, key: _within(claim).read(claim, key),
            lambda claim, key: _within(claim).spell(claim, key),
        ),
        "behind": _BEHIND,
        "frame": choice(
            FIXED_FRAMES, "Measure an inclination, a raan or an argument of perigee in this frame."
        ),
    },
    one_of=[get_args(Claimed), ("within",)],
    rules={
        "dependencies": {
            name: {"properties": {"within": {"type": "number" if name == "eccentricity" else "string"}}}
            for name in get_args(Claimed)
        }
    },
)


def _varied_amount(meaning: str, is_positive: bool = False) -> Key:
    """It is measured as the varied key is."""

    def read(entry: Table, key: str) -> float | None:
        kind = SPEED if entry.choice("key", ("duration", *DV_PARTS)) in DV_PARTS else TIME
        return entry.positive(key, kind) if is_positive else entry.quantity(key, kind)

    return Key(meaning, {"type": "string", "pattern": quantity_schema(TIME)["pattern"]}, read)


VARIED = Layout(
    "A number of this step that the corrector may change. The value in the step is its first guess.",
    {
        "key": choice(("duration", *DV_PARTS), "The step's duration, or one of the three parts of its dv."),
        "lower": _varied_amount('The least that it may be, such as "0 m/s".'),
        "upper": _varied_amount('The most that it may be, such as "3 km/s".'),
        "for_step": whole_number(
            1, MOST_STEPS, "It serves the claims up to this step. By default, the next with any."
        ),
        "max_step": _varied_amount('The most that one iteration may change it, such as "200 m/s".', True),
        "perturbation": _varied_amount('The probe for its derivatives: "1 mm/s" or "1 ms" by default.', True),
        "max_iterations": whole_number(1, MOST_ITERATIONS, "How many values may be tried: 50 by default."),
    },
    one_of=[("key",)],
)
