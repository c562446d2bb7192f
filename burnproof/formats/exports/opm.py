"""Write a flight's start and burns as a CCSDS OPM, in KVN, EME2000 and UTC."""

import math
from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from burnproof.formats.exports.ccsds import block, free_text, header, metadata, number, to_eme2000
from burnproof.formats.orbit_data.opm import OURS
from burnproof.formats.orbit_data.time_systems import utc_stamps
from sim.body import EARTH
from sim.elements import elements_of
from sim.flight_plan import DEGENERATE
from sim.spacecraft import Spacecraft
from sim.state import State
from sim.vectors import Array, norm, unit
from validation.record import FlightRecord

OPM_LEAVES_OUT = "An OPM holds the start and the burns, and no targets, goals, claims or dispersions."
# The standard wants a mass beside manoeuvres, and each of them to lose some. A likely Isp in place of an unknown one
# would change the drag and the thrust arcs, so the loss is too small to change anything.
_TOKEN_MASS = 1.0  # kg
_TOKEN_LOSS = 2e-8  # of the mass, for each km/s: an Isp near the greatest that we read
_LEAST_DV = 1e-4  # km/s, so that no Δv loses mass too


def opm_lines(record: FlightRecord) -> Iterator[str]:
    mission = record.mission
    turn = to_eme2000(mission.epoch)
    lift_off, start = record.flight.lift_off
    blocks = [
        header(record, "OPM", "3.0"),
        block(metadata(free_text(mission.name)), _caveats(record)),
        _orbit(utc_stamps(mission.epoch, lift_off)[0], start.turned(turn), mission.body.mu),
        _spacecraft(mission.spacecraft),
        *_manoeuvres(record, turn),
        block({OURS + key.upper(): value for key, value in _settings(record).items()}),
    ]
    yield "\n".join(blocks)


def _caveats(record: FlightRecord) -> Iterator[str]:
    yield OPM_LEAVES_OUT
    if record.re_entry_steps:
        yield "Flown from this file, the perigee lowered for disposal is not exempt from min_altitude"
    if record.mission.limits.keep_out:
        yield "With no targets, keep_out is left out too"
    if record.mission.keeps_station:
        yield "The station-keeping burns suit this flight. Flown open loop, they hold the box for months only"
    if record.flight.lift_off[0]:
        yield "It begins at lift-off, as the standard knows no wait on a pad"


def _orbit(epoch: str, state: State, mu: float) -> str:
    """The state, and the Keplerian elements, which are all or nothing and the only place for GM."""
    vector = {"EPOCH": epoch} | {axis: number(part, "km") for axis, part in zip("XYZ", state.r, strict=True)}
    vector |= {f"{axis}_DOT": number(part, "km/s") for axis, part in zip("XYZ", state.v, strict=True)}
    orbit = elements_of(state, mu)
    if abs(orbit.eccentricity - 1) < DEGENERATE:
        lack = f"A parabola or a vertical line has no Keplerian elements to carry GM. Use {number(mu)} km**3/s**2."
        return block(vector, [lack])
    angles = {
        "INCLINATION": orbit.inclination,
        "RA_OF_ASC_NODE": orbit.raan,
        "ARG_OF_PERICENTER": orbit.argument_of_periapsis,
        "TRUE_ANOMALY": orbit.true_anomaly,
    }
    elements = {
        "SEMI_MAJOR_AXIS": number(orbit.semi_major_axis, "km"),
        "ECCENTRICITY": number(orbit.eccentricity),
        # Rounded first, so that none is written as 360°.
        **{key: number(round(math.degrees(angle), 13) % 360, "deg") for key, angle in angles.items()},
        "GM": number(mu, "km**3/s**2"),
    }
    return f"{block(vector)}\n{block(elements)}"


def _spacecraft(craft: Spacecraft) -> str:
    if craft.mass is None:
        token = (
            "This MASS is a placeholder: the mission gives none, and the standard wants one beside manoeuvres"
        )
        return block({"MASS": number(_TOKEN_MASS, "kg")}, [token])
    keys = {"MASS": number(craft.mass, "kg")}
    if craft.area:
        area = number(float(f"{craft.area * 1e6:.15g}"), "m**2")
        keys |= {
            "SOLAR_RAD_AREA": area,
            "SOLAR_RAD_COEFF": number(craft.reflectivity),
            "DRAG_AREA": area,
            "DRAG_COEFF": number(craft.drag_coefficient),
        }
    return block(keys)


def _manoeuvres(record: FlightRecord, turn: Array) -> Iterator[str]:
    flight = record.flight
    planned = [leg.burn for leg in flight.plan.legs if leg.burn]
    for burn, plan, burnt in zip(flight.burns, planned, flight.propellants, strict=False):
        frame, dv = "EME2000", turn @ burn.dv
        if burn.duration and plan.frame != "inertial":  # the thrust turned with the orbit
            local = unit(plan.dv) * burn.magnitude
            frame, dv = ("RTN", local) if plan.frame == "RTN" else ("TNW", local[[0, 2, 1]] * [1, -1, 1])
        yield _manoeuvre(record, burn.label, burn.time, burn.duration, burnt, frame, dv)
    if flight.duration > max((leg.time for leg in flight.legs if leg.burn), default=0.0):
        label = "No burn: this marks the end of the mission"
        yield _manoeuvre(record, label, flight.duration, 0.0, None, "EME2000", np.zeros(3))


def _manoeuvre(
    record: FlightRecord, label: str, time: float, duration: float, burnt: float | None, frame: str, dv: Array
) -> str:
    mission, comments = record.mission, [label]
    if not burnt:
        share = _TOKEN_LOSS * max(norm(dv), _LEAST_DV)
        burnt = float(f"{share * (mission.spacecraft.mass or _TOKEN_MASS):.0e}")
        comments.append("This MAN_DELTA_MASS is a placeholder, as the standard wants it negative")
    # A lift-off is at the file's epoch, and must read as that.
    decimals = 6 if 0 < time == record.flight.lift_off[0] else 9
    keys = {
        "MAN_EPOCH_IGNITION": utc_stamps(mission.epoch, time, decimals)[0],
        "MAN_DURATION": number(duration, "s"),
        "MAN_DELTA_MASS": number(-burnt, "kg"),
        "MAN_REF_FRAME": frame,
        **{f"MAN_DV_{n}": number(part, "km/s") for n, part in enumerate(dv, start=1)},
    }
    return block(keys, comments)


def _settings(record: FlightRecord) -> dict[str, str]:
    """The mission's settings that the standard has no key for."""
    mission = record.mission
    body, craft, limits = mission.body, mission.spacecraft, mission.limits
    burns = [leg.burn for leg in record.flight.plan.legs if leg.burn][: len(record.flight.burns)]
    engine = {
        "isp": (craft.isp, "s"),
        "thrust": (craft.thrust, "kN"),
        "dry_mass": (craft.dry_mass, "kg"),
        **{f"thrust_{n}": (burn.thrust, "kN") for n, burn in enumerate(burns, start=1)},
    }
    margins = asdict(mission.margins) if mission.margins else {}
    quantities = {
        "mu": (body.mu, "km3/s2"),
        "radius": (body.radius, "km"),
        "rotation_rate": (body.rotation_rate, "rad/s"),
        "j2": (None if body.j2 == EARTH.j2 and "j2" not in mission.forces else body.j2, ""),
        **(engine if craft.mass else {}),  # or it would act on the placeholder
        "min_altitude": (limits.min_altitude, "km"),
        "max_dv": (limits.max_dv, "km/s"),
        "deadline": (limits.deadline and max(limits.deadline - record.flight.lift_off[0], 0.0), "s"),
        "max_burn": (limits.max_burn, "s"),
        **{key: (100 * share, "%") for key, share in margins.items()},
    }
    settings = {
        key: f"{number(value)} {symbol}".strip()
        for key, (value, symbol) in quantities.items()
        if value is not None
    }
    return settings | {"forces": ",".join(mission.forces) or "none", "finite": str(mission.finite).lower()}
