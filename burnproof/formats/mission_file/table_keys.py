"""The keys of the mission file's tables, but for the steps'."""

from dataclasses import replace
from functools import partial

from burnproof.formats.mission_file.named_bodies import BODIES
from burnproof.formats.values.declared import (
    Key,
    Layout,
    angle,
    choice,
    each_given,
    flag,
    number,
    or_word,
    positive,
    quantity,
    text,
    vector,
    whole_number,
)
from burnproof.formats.values.quantities import ANGLE, AREA, FORCE, LENGTH, MASS, MU, RATE, SHARE, SPEED, TIME
from burnproof.formats.values.table import choose
from sim.errors import InputError
from sim.forces import FORCES

FORMAT = 1
MOST_STEPS = 2000
MOST_TARGETS = 100
FILE_KEYS = ("tle", "omm", "opm", "ephemeris")
WORKING_FRAME = "working"
SUN_SYNCHRONOUS = ("sso", "sun_synchronous")
CLOCK = r"^\s*([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*$"

_FORCE_NAMES = [*FORCES, "none"]
# JSON has no type for TOML's own dates and times, so these say what the value is not.
_TEXT_OR_TIME = {"not": {"type": ["number", "boolean", "array", "object"]}}


def size(meaning: str) -> Key:
    return or_word(["geo"], quantity(LENGTH, meaning))


def read_forces(names: object) -> tuple[str, ...]:
    """The forces of a list or of "j2,sun", in their standard order. "none" is pure two-body."""
    listed = names.replace(",", " ").split() if isinstance(names, str) else names
    if not isinstance(listed, list | tuple):
        raise InputError('a list of names is needed, such as ["j2", "sun", "moon"].')
    chosen = {choose(name, _FORCE_NAMES, "force") for name in listed}
    return tuple(name for name in FORCES if name in chosen)


TOP_KEYS = {
    "format": whole_number(FORMAT, FORMAT, "The version of this format."),
    "name": text("What reports call the mission. By default, the file's name."),
    "epoch": Key(
        'When the mission starts: UTC, in ISO 8601, such as "2026-03-20T12:00:00Z". By default '
        "2026-01-01T00:00:00Z, or the epoch of a start that is given as a file, or the first of a target's ephemeris.",
        _TEXT_OR_TIME,
    ),
    "forces": Key(
        'The perturbations to fly with, such as ["j2", "sun", "moon"]. By default the flight is two-body.',
        {
            "type": ["array", "string"],
            "items": {"type": "string", "enum": _FORCE_NAMES},
            "pattern": f"^[ ,]*(({'|'.join(_FORCE_NAMES)})([ ,]+|$))*$",
        },
        spell=lambda table, key: list(read_forces(table.values[key])),
    ),
    "finite": flag("Fly each burn as a thrust arc, not as an impulse."),
    "correct": flag("Adjust the burns until the goals hold under the forces flown, as --correct does."),
}

BODY = Layout(
    "The central body. By default, the Earth.",
    {
        "name": choice(BODIES, "A known body. The other keys override its constants.", "earth"),
        "mu": positive(MU, 'The gravitational parameter, such as "398600.4418 km^3/s^2".'),
        "radius": positive(LENGTH, 'The equatorial radius, such as "6378.137 km".'),
        "rotation_rate": quantity(RATE, 'The sidereal spin, such as "7.292115e-5 rad/s".'),
        "j2": number(-1, 1, "The oblateness, for the force j2 and for sun-synchronous orbits."),
    },
)

# What drag and radiation pressure need to know of a vehicle.
BUILD_KEYS = {
    "mass": positive(MASS, 'The mass at the start, with any propellant, such as "1500 kg".'),
    "area": positive(AREA, 'The cross-section for drag and srp, such as "20 m^2".'),
    "drag_coefficient": number(0, 100, "For drag. The spacecraft's is 2.2 by default."),
    "reflectivity": number(0, 10, "The radiation pressure coefficient. The spacecraft's is 1.3 by default."),
}

SPACECRAFT = Layout(
    "The vehicle and its engine.",
    {
        **BUILD_KEYS,
        "dry_mass": positive(
            MASS, 'The mass with empty tanks, such as "900 kg". It makes propellant a limit.'
        ),
        "isp": positive(TIME, 'The specific impulse, such as "320 s". With mass, it gives the propellant.'),
        "thrust": positive(FORCE, 'The thrust, such as "450 N", for finite burns, spirals and max_burn.'),
    },
)

LIMITS = Layout(
    "What the whole flight is held to.",
    {
        "min_altitude": positive(
            LENGTH,
            'The lowest altitude: "100 km" by default. An ascent is exempt, and so is a disposal.',
            or_zero=True,
        ),
        "max_dv": positive(SPEED, 'The most Δv in all, such as "4200 m/s".', or_zero=True),
        "deadline": positive(TIME, 'The longest that the mission may last, such as "7 d".', or_zero=True),
        "max_burn": positive(TIME, 'The longest single firing, such as "50 min".'),
        "keep_out": positive(LENGTH, 'The least distance from any target, throughout, such as "200 m".'),
    },
)

MARGINS = Layout(
    "What the propellant statement adds.",
    {
        "dv": positive(SHARE, 'A share added to each Δv, such as "5 %".', or_zero=True),
        "residuals": positive(SHARE, 'A share added to the propellant, such as "2 %".', or_zero=True),
    },
)

_sigma = partial(positive, or_zero=True)
DISPERSIONS = Layout(
    "The 1-sigma errors that `burnproof disperse` draws.",
    {
        "burn_magnitude": _sigma(SHARE, 'A share of each burn\'s Δv, such as "0.1 %".'),
        "burn_pointing": _sigma(
            ANGLE, 'An angle about each of the two axes across a burn, such as "0.1 deg".'
        ),
        "position": _sigma(LENGTH, 'The error at the start on each axis, such as "100 m".'),
        "velocity": _sigma(SPEED, 'The error at the start on each axis, such as "0.1 m/s".'),
        "thrust": _sigma(SHARE, 'A share of the thrust in each firing, such as "1 %".'),
        "navigation_position": _sigma(
            LENGTH, 'The error on each axis that --guided works from, such as "50 m".'
        ),
        "navigation_velocity": _sigma(
            SPEED, 'The error on each axis that --guided works from, such as "5 mm/s".'
        ),
    },
)

SIZE_KEYS = {
    "altitude": size('A circle at this height, such as "300 km", or "geo".'),
    "radius": size('A circle of this radius, such as "7000 km", or "geo".'),
    "perigee_altitude": size('The lowest height of an ellipse, such as "250 km".'),
    "apogee_altitude": size('The greatest height of an ellipse, such as "39750 km", or "geo".'),
}
PLANE_KEYS = {
    "inclination": or_word(
        SUN_SYNCHRONOUS,
        angle(0, 180, 'The tilt to the equator, such as "28.5 deg", or "sso" for sun-synchronous.'),
    ),
    "raan": quantity(ANGLE, 'The right ascension of the ascending node, such as "40 deg".'),
    "ltan": Key(
        'In place of raan: the mean solar time at the ascending node, such as "10:30".',
        {**_TEXT_OR_TIME, "pattern": CLOCK},
    ),
    "argument_of_perigee": quantity(ANGLE, 'From the ascending node to the perigee, such as "270 deg".'),
}
_ORBIT_KEYS = {
    **SIZE_KEYS,
    "semi_major_axis": quantity(LENGTH, 'Half the long axis of an ellipse, such as "26560 km".'),
    "eccentricity": number(0, 0.9999, "With semi_major_axis: 0 for a circle, which is the default."),
    **PLANE_KEYS,
    "true_anomaly": quantity(ANGLE, 'From the perigee to the vehicle at the epoch, such as "90 deg".'),
    "mean_anomaly": quantity(ANGLE, 'In place of true_anomaly, such as "90 deg".'),
    "position": vector(LENGTH, 'With velocity: a state, such as ["7000 km", "0 km", "0 km"].'),
    "velocity": vector(SPEED, 'With position, such as ["0 km/s", "7.5 km/s", "0 km/s"].'),
    "frame": text(
        'The frame of position and velocity: any that an OPM may have, such as "EME2000" or "ITRF". By default '
        '"working", the true equator and equinox of the epoch.'
    ),
    "tle": text("A file of two-line element sets, or the lines themselves. A path counts from this file."),
    "omm": text("A CCSDS OMM, or a catalogue of them. A path counts from this file."),
    "opm": text("A CCSDS OPM. A path counts from this file."),
    "ephemeris": text(
        "An OEM, STK .e, SP3 or Starlink file. A start takes its state at the epoch, and a target follows it. A "
        "path counts from this file."
    ),
    "object": Key(
        "The name or number to choose from a file of several objects.", {"type": ["string", "integer"]}
    ),
}
_FORMS = ("altitude", "radius", "perigee_altitude", "semi_major_axis", "position", *FILE_KEYS)
_PAIRS = {
    "dependencies": {
        "perigee_altitude": ["apogee_altitude"],
        "apogee_altitude": ["perigee_altitude"],
        "eccentricity": ["semi_major_axis"],
        "position": ["velocity"],
        "velocity": ["position"],
        "frame": ["position"],
    }
}


def _orbit(meaning: str, more: dict[str, Key], forms: tuple[str, ...], places: tuple[str, ...]) -> Layout:
    over = 'The meridian that it is over at the epoch, such as "-75 deg". East is positive.'
    return Layout(
        meaning,
        {**_ORBIT_KEYS, **more, "longitude": quantity(ANGLE, over)},
        apart=[("raan", "ltan"), ("true_anomaly", "mean_anomaly", *places, "longitude")],
        rules={"oneOf": each_given(*forms), **_PAIRS},
    )


START = _orbit(
    "Where the spacecraft is at the epoch: on a circle, an ellipse, a state, a file's orbit or the ground.",
    {"latitude": angle(-90, 90, 'A start on the ground, at this latitude, such as "28.5 deg".')},
    (*_FORMS, "latitude"),
    (),
)
TARGET_ORBIT = _orbit(
    "Another vehicle, which steps and claims call by this name.",
    {"lead": quantity(ANGLE, 'How far ahead of the spacecraft it is at the epoch, such as "40 deg".')},
    _FORMS,
    ("lead",),
)
TARGET = replace(TARGET_ORBIT, keys={**TARGET_ORBIT.keys, **BUILD_KEYS})

TABLES = {
    "body": BODY,
    "spacecraft": SPACECRAFT,
    "limits": LIMITS,
    "margins": MARGINS,
    "start": START,
    "dispersions": DISPERSIONS,
}
