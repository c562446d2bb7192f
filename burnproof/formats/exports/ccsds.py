"""Write a flight as a CCSDS OEM or OPM, in KVN, EME2000 and UTC."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import UTC, datetime

import numpy as np

from burnproof.formats.exports.samples import run_out, to_the_end
from burnproof.formats.orbit_data.opm import OURS
from burnproof.formats.orbit_data.reference_frames import rotation
from burnproof.formats.orbit_data.time_systems import later, utc_stamps
from burnproof.formats.text import printable
from sim.body import EARTH
from sim.vectors import Array
from validation.record import FlightRecord

OPM_LEAVES_OUT = "An OPM holds the start and the burns, and no targets, goals, claims or dispersions."
_LONGEST_NAME = 200  # a KVN line holds 254 characters


def oem_lines(record: FlightRecord, step: float | None) -> Iterator[str]:
    epoch, turn = record.mission.epoch, _to_eme2000(record)
    yield _header(record, "OEM")
    for flown in to_the_end(record.flight, step):
        is_lone = len(flown[0]) == 1
        times, states = run_out(record) if is_lone else flown
        stamps = utc_stamps(epoch, times)
        span = {"START_TIME": stamps[0], "STOP_TIME": stamps[-1]}
        interpolation = {"INTERPOLATION": "LAGRANGE", "INTERPOLATION_DEGREE": "7"} if len(times) > 7 else {}
        yield f"\nMETA_START\n{_keys(_metadata(record) | span | interpolation)}META_STOP\n\n"
        if is_lone:
            yield "COMMENT The mission ends at the first of these states. Any others are a coast on from it.\n"
        rows = (states.reshape(-1, 3) @ turn.T).reshape(-1, 6).tolist()
        yield "".join(
            "{} {:.9f} {:.9f} {:.9f} {:.12f} {:.12f} {:.12f}\n".format(stamp, *row)
            for stamp, row in zip(stamps, rows, strict=True)
        )


def opm_lines(record: FlightRecord) -> Iterator[str]:
    mission = record.mission
    flight = record.flight
    turn = _to_eme2000(record)
    yield _header(record, "OPM") + f"\nCOMMENT {OPM_LEAVES_OUT}\n"
    if record.plan.re_entry_steps:
        yield "COMMENT Flown from this file, the perigee lowered for disposal is not exempt from min_altitude\n"
    if mission.limits.keep_out:
        yield "COMMENT With no targets, keep_out is left out too\n"
    if mission.keeps_station:
        yield "COMMENT The station-keeping burns suit this flight. Flown open loop, they hold the box for months only\n"
    lift_off, start = flight.lift_off
    if lift_off:
        yield "COMMENT It begins at lift-off, as the standard knows no wait on a pad\n"
    yield _keys(_metadata(record)) + "\n"
    yield _keys({"EPOCH": utc_stamps(mission.epoch, lift_off)[0]})
    yield _keys({axis: f"{part:.11f} [km]" for axis, part in zip("XYZ", turn @ start.r, strict=True)})
    yield _keys(
        {f"{axis}_DOT": f"{part:.14f} [km/s]" for axis, part in zip("XYZ", turn @ start.v, strict=True)}
    )
    yield "\n" + _spacecraft(record)
    planned = [leg.burn for leg in flight.plan.legs if leg.burn]
    for burn, plan, burnt in zip(flight.burns, planned, flight.propellants, strict=False):
        frame, dv = "EME2000", turn @ burn.dv
        if burn.duration and plan.frame != "inertial":  # the thrust turned with the orbit
            frame, dv = ("RTN", plan.dv) if plan.frame == "RTN" else ("TNW", plan.dv[[0, 2, 1]] * [1, -1, 1])
        yield _manoeuvre(record, burn.label, burn.time, burn.duration, burnt or 0.0, frame, dv)
    if flight.duration > max((burn.time + burn.duration for burn in flight.burns), default=0.0):
        label = "No burn: this marks the end of the mission"
        yield _manoeuvre(record, label, flight.duration, 0.0, 0.0, "EME2000", np.zeros(3))
    yield "\n" + _keys({OURS + key.upper(): value for key, value in _settings(record).items()})


def _to_eme2000(record: FlightRecord) -> Array:
    epoch = record.mission.epoch
    return rotation("EME2000", later(epoch, 0.0), epoch).T


def _ascii(text: str) -> str:
    return printable(text).encode("ascii", "backslashreplace").decode()[:_LONGEST_NAME].strip() or "UNKNOWN"


def _keys(values: dict[str, str]) -> str:
    return "".join(f"{key:20} = {value}\n" for key, value in values.items())


def _header(record: FlightRecord, kind: str) -> str:
    # Older readers refuse the OEM's third edition, and the OPM's second forbids a burn with no change of mass.
    version = "2.0" if kind == "OEM" else "3.0"
    made = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%S}"
    comment = f"COMMENT Flown by burnproof, whose verdict is {'pass' if record.passed else 'FAIL'}\n"
    return (
        _keys({f"CCSDS_{kind}_VERS": version})
        + comment
        + _keys({"CREATION_DATE": made, "ORIGINATOR": "burnproof"})
    )


def _metadata(record: FlightRecord) -> dict[str, str]:
    name = _ascii(record.mission.name)
    return {
        "OBJECT_NAME": name,
        "OBJECT_ID": "UNKNOWN",
        "CENTER_NAME": "EARTH",
        "REF_FRAME": "EME2000",
        "TIME_SYSTEM": "UTC",
    }


def _spacecraft(record: FlightRecord) -> str:
    craft = record.mission.spacecraft
    if craft.mass is None:
        return (
            "COMMENT The mission gives no mass. The standard wants one beside manoeuvres, so it is 0.\n"
            + _keys({"MASS": "0.0 [kg]"})
        )
    keys = {"MASS": f"{craft.mass!r} [kg]"}
    if craft.area:
        area = f"{craft.area * 1e6:.15g} [m**2]"
        keys |= {
            "SOLAR_RAD_AREA": area,
            "SOLAR_RAD_COEFF": repr(craft.reflectivity),
            "DRAG_AREA": area,
            "DRAG_COEFF": repr(craft.drag_coefficient),
        }
    return _keys(keys)


def _manoeuvre(
    record: FlightRecord, label: str, time: float, duration: float, burnt: float, frame: str, dv: Array
) -> str:
    epoch, is_lift_off = record.mission.epoch, 0 < time == record.flight.lift_off[0]
    keys = {
        # A lift-off is at the file's epoch, and must read as that.
        "MAN_EPOCH_IGNITION": (utc_stamps(epoch, time) if is_lift_off else utc_stamps(epoch, time, 9))[0],
        "MAN_DURATION": f"{duration:.6f} [s]",
        "MAN_DELTA_MASS": f"{0.0 - burnt:.6f} [kg]",
        "MAN_REF_FRAME": frame,
    }
    return f"\nCOMMENT {_ascii(label)}\n" + _keys(
        keys | {f"MAN_DV_{n}": f"{part:.15f} [km/s]" for n, part in enumerate(dv, start=1)}
    )


def _settings(record: FlightRecord) -> dict[str, str]:
    mission = record.mission
    body, craft, limits = mission.body, mission.spacecraft, mission.limits
    quantities = {
        "mu": (body.mu, "km3/s2"),
        "radius": (body.radius, "km"),
        "rotation_rate": (body.rotation_rate, "rad/s"),
        "j2": (None if body.j2 == EARTH.j2 and "j2" not in mission.forces else body.j2, ""),
        "isp": (craft.isp if craft.mass else None, "s"),
        "thrust": (craft.thrust, "kN"),
        "dry_mass": (craft.dry_mass, "kg"),
        "min_altitude": (limits.min_altitude, "km"),
        "max_dv": (limits.max_dv, "km/s"),
        "deadline": (limits.deadline and max(limits.deadline - record.flight.lift_off[0], 0.0), "s"),
        "max_burn": (limits.max_burn, "s"),
        **{
            key: (100 * share, "%")
            for key, share in (asdict(mission.margins) if mission.margins else {}).items()
        },
    }
    settings = {
        key: f"{value!r} {unit}".strip() for key, (value, unit) in quantities.items() if value is not None
    }
    burns = [leg.burn for leg in record.flight.plan.legs if leg.burn][: len(record.flight.burns)]
    settings |= {f"thrust_{n}": f"{burn.thrust!r} kN" for n, burn in enumerate(burns, start=1) if burn.thrust}
    return settings | {"forces": ",".join(mission.forces) or "none", "finite": str(mission.finite).lower()}
