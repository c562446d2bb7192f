"""The `verify --json` document. Its keys are a promise: add to them, but never rename or remove one."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from burnproof.formats.values.epochs import iso, utc_text
from burnproof.report.topics.firings import DEGREES_A_DAY
from burnproof.report.topics.given import given_document
from burnproof.report.topics.meetings import approaches_document, windows_document
from burnproof.report.topics.spirals import spirals_document
from burnproof.report.topics.statement import statement_document
from burnproof.report.topics.station_keeping import years_document
from burnproof.report.topics.summary import scope
from burnproof.report.topics.tables import total
from sim.state import State
from validation.checks.check import Check
from validation.checks.ephemeris import AXES
from validation.record import FlightRecord


def verdict_document(record: FlightRecord) -> dict[str, Any]:
    mission, flight = record.mission, record.flight
    body = mission.body
    document = {
        "format": 1,
        "name": mission.name,
        "epoch": iso(mission.epoch),
        "verdict": "pass" if record.passed else "fail",
        "total_dv_km_s": flight.total_dv,
        "duration_s": flight.duration,
        "propellant_kg": flight.total_propellant,
        "estimated_loss_km_s": total(burn.estimated_loss_km_s for burn in record.plan.budget),
        "stopped": flight.stopped,
        "engine": record.engine.description,
        "forces": list(mission.forces),
        "finite": mission.finite,
        "body": {
            "mu_km3_s2": body.mu,
            "radius_km": body.radius,
            "j2": body.j2,
            "rotation_rate_rad_s": body.rotation_rate,
        },
        "start": _state(flight.plan.start),
        "targets": {name: _state(state) for name, state in flight.plan.targets.items()},
        "burns": list(burns_document(record)),
        "steps": list(_steps(record)),
        "statement": statement_document(record.statement),
        "years_on_station": list(years_document(record)),
        "spirals": list(spirals_document(record)),
        "launch_windows": list(windows_document(record)),
        "closest_approaches": list(approaches_document(record)),
        "rendezvous": [
            {
                "target": met.target,
                "step": met.step,
                "t_s": met.time,
                "miss_km": met.distance,
                "relative_speed_km_s": met.relative_speed,
                "angle_deg": math.degrees(met.angle),
                "behind_km": met.behind,
            }
            for met in record.rendezvous
        ],
        "final": {"t_s": flight.duration, **_state(flight.final)},
        "checks": [check_document(check) for check in record.checks],
        "goals": record.goal_count,
        "covers": scope(record, with_comparisons=False),
        "unused": list(record.unused),
        "notes": list(map(str, record.notes)),
    }
    if peer := record.cross_check:
        shifts = [
            {"model": one.model, "reason": one.reason, "position_km": one.position, "allowed": one.allowed}
            for one in peer.shifts
        ]
        document["cross_check"] = {
            "peer": peer.peer,
            "version": peer.version,
            "max_position_km": peer.max_position,
            "max_velocity_km_s": peer.max_velocity,
            "model_differences": shifts,
        }
    if other := record.comparison:
        errors = zip(AXES, other.largest, other.rms, strict=True)
        document["against"] = {
            "file": other.source,
            "object": other.chosen,
            "points": other.points,
            "points_left_out": other.left_out,
            "max_position_km": other.max_position,
            "max_velocity_km_s": other.max_velocity,
            **{f"{axis}_km": {"max": largest, "rms": rms} for axis, largest, rms in errors},
        }
    if record.given:
        document["plan"] = given_document(record)
    if record.effects:
        document["effects"] = [
            {
                "cause": one.cause,
                "end_shift_km": one.end_shift,
                "worst_miss_km": one.worst_miss,
                "stopped": one.stopped,
                "t_s": flight.duration if one.until is None else max(one.until, flight.duration),
            }
            for one in record.effects
        ]
    if before := record.plan.uncorrected:
        after = flight.total_dv if record.correction_is_whole else None
        document["correction"] = {
            "dv_before_km_s": before.total_dv,
            "dv_after_km_s": after,
            "added_dv_km_s": None if after is None else after - before.total_dv,
        }
    return document


def burns_document(record: FlightRecord) -> Iterator[dict[str, Any]]:
    for firing in record.firings:
        burn, command = firing.burn, firing.burn.command
        angles = ("right_ascension_deg", "declination_deg", "yaw_deg", "pitch_deg")
        own = angles[:2] if command.frame == "inertial" else angles[2:]
        yield {
            "label": burn.label,
            "step": burn.step,
            "t_s": burn.time,
            "utc": utc_text(record.mission.epoch, burn.time),
            "r_km": burn.before.r.tolist(),
            "dv_km_s": burn.dv.tolist(),
            "duration_s": burn.duration,
            "burn_time_s": firing.length,
            "gravity_loss_km_s": firing.gravity_loss,
            "estimated_loss_km_s": firing.estimated_loss,
            "propellant_kg": firing.propellant,
            "frame": command.frame,
            "command_km_s": command.dv.tolist(),
            **dict.fromkeys(angles),
            **dict(zip(own, map(math.degrees, firing.attitude or ()), strict=False)),
            "longitude_deg": math.degrees(firing.longitude),
            "mass_after_kg": firing.mass,
            "perigee_altitude_km": firing.perigee,
            "apogee_altitude_km": firing.apogee,
            "inclination_deg": None if firing.inclination is None else math.degrees(firing.inclination),
            "period_s": firing.period,
            "drift_deg_day": None if firing.drift is None else firing.drift * DEGREES_A_DAY,
        }


def _steps(record: FlightRecord) -> Iterator[dict[str, Any]]:
    flight = record.flight
    fired = list(zip(flight.burns, flight.propellants, strict=True))
    for step in (step for step in record.steps if step.is_finished):
        own = [(burn.magnitude, burnt or 0.0) for burn, burnt in fired if burn.step == step.number]
        yield {
            "step": step.number,
            "do": step.do,
            "t_s": flight.legs[step.legs[-1]].time,
            "dv_km_s": sum((dv for dv, _ in own), 0.0),
            "propellant_kg": sum((burnt for _, burnt in own), 0.0) if flight.plan.knows_propellant else None,
        }


def _state(state: State) -> dict[str, Any]:
    return {"r_km": state.r.tolist(), "v_km_s": state.v.tolist()}


def check_document(check: Check) -> dict[str, Any]:
    return {
        "name": check.name,
        "step": check.step,
        "expected": check.expected,
        "actual": check.actual if math.isfinite(check.actual) else None,
        "tolerance": check.tolerance,
        "unit": check.unit,
        "bound": check.bound,
        "passed": check.passed,
        **({} if check.passed else {"explanation": check.explanation}),
    }


def jsonable(value: Any) -> Any:
    """Plain lists and numbers, with null for what JSON cannot hold."""
    if isinstance(value, Mapping):
        return {key: jsonable(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return jsonable(value.tolist())
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value
