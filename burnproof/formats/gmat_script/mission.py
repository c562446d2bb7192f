"""A script as the tables of a mission file, with all that its reader should know."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from burnproof.formats.gmat_script.continuations import joined_lines
from burnproof.formats.gmat_script.engines import TANKS
from burnproof.formats.gmat_script.flying import ScriptFlight
from burnproof.formats.gmat_script.force_models import ScriptForces
from burnproof.formats.gmat_script.frames import ScriptFrames, epoch_of
from burnproof.formats.gmat_script.resources import Resource
from burnproof.formats.gmat_script.sequence import ScriptSequence
from burnproof.formats.gmat_script.statements import parse_script
from burnproof.formats.gmat_script.states import start_of
from burnproof.formats.gmat_script.targeting import SAME_TIME
from burnproof.formats.gmat_script.timeline import Keys, ScriptTimeline
from sim.body import EARTH
from sim.errors import InputError
from sim.mission.spec import Limits
from sim.mission.terms import ScriptStop
from sim.vectors import norm
from validation.wording import in_words

_MOST_NAMED = 8
_POLE_SHOWS_AFTER = 10 * 86400.0
_SAME_MU = 1e-12
_NOT_RESOURCES = ("Variable", "String", "Array", "GravityField")


@dataclass(frozen=True, eq=False)
class ScriptMission:
    """`differences` names the script's models that are not flown. `lines` has the line of each table, by its place."""

    tables: Keys
    notes: tuple[str, ...]
    differences: tuple[str, ...]
    step_lines: tuple[int, ...]
    stops: Mapping[int, ScriptStop]
    lines: Mapping[str, int]
    files: tuple[Path, ...]


def read_script(text: str, path: Path, most_steps: int) -> ScriptMission:
    sequence = ScriptSequence(parse_script(joined_lines(text)), path, most_steps)
    flight = sequence.flight
    frames, timeline = flight.frames, flight.timeline
    if not timeline.steps:
        raise InputError(
            f"the script never moves {frames.craft.name}, so there is no flight to check. Add a Propagate."
        )
    frames.resources.use("SolarSystem", 0, "SolarSystem")
    forces = flight.forces or ScriptForces(frames.centre.positive("Mu"))
    steps = timeline.as_steps(sequence.variables)
    if any("expect" in step for step in steps) and abs(frames.centre.number("Mu") / forces.mu - 1) > _SAME_MU:
        instead = "The claims are measured with the gravity file's, which the flight has."
        forces.lacks(f"elements by another {frames.centre.name}.Mu", instead, frames.centre.line_of("Mu"))
    tables = {
        "epoch": frames.epoch,
        "forces": forces.forces,
        "finite": any(burn.thrust for burn in timeline.burns),
        "correct": bool(sequence.variables),
        "body": _body(frames, forces),
        "spacecraft": _build(frames.craft, frames, forces) | _tank(flight),
        "limits": _limits(frames),
        "start": _state(frames.craft, frames),
        "targets": {one.name: _state(one, frames) | _build(one, frames, forces) for one in flight.leads},
        "steps": steps,
    }
    notes = [
        *(f"Line {one.line}: {one.model} is NOT flown. {one.instead}" for one in forces.differences),
        *_on_body(frames, forces),
        *_on_forces(forces, timeline, frames),
        *(note for notes in sequence.notes.values() for note in notes),
        *_on_longitudes(timeline),
        *_on_vehicles(flight),
        *_on_skipped(sequence),
    ]
    step_lines = tuple(step.line for step in timeline.steps)
    lines = {
        **dict.fromkeys(("epoch", "[start]", "[spacecraft]"), frames.craft.line),
        "[body]": frames.centre.line_of("Mu") or frames.centre.line_of("EquatorialRadius"),
        **{f"[targets.{target.name}]": target.line for target in flight.leads},
        **{
            f"step {n} ({step['do']})": line
            for n, (step, line) in enumerate(zip(steps, step_lines, strict=True), start=1)
        },
    }
    return ScriptMission(
        {key: value for key, value in tables.items() if value},
        tuple(note.removeprefix("Line 0: ") for note in notes),
        tuple(dict.fromkeys(one.model for one in forces.differences)),
        step_lines,
        {number: step.stop for number, step in enumerate(timeline.steps, start=1) if step.stop},
        lines,
        tuple(forces.files),
    )


def _body(frames: ScriptFrames, forces: ScriptForces) -> Keys:
    radius = frames.centre.positive("EquatorialRadius")
    keys: Keys = {"mu": f"{forces.mu!r} km3/s2", "radius": f"{radius!r} km"}
    keys |= {} if _turns(frames, forces) else {"rotation_rate": "0 rad/s"}
    return keys | ({"j2": forces.j2} if forces.j2 else {})


def _turns(frames: ScriptFrames, forces: ScriptForces) -> bool:
    return replace(EARTH, mu=forces.mu, radius=frames.centre.positive("EquatorialRadius")).is_like(EARTH)


def _on_body(frames: ScriptFrames, forces: ScriptForces) -> Iterator[str]:
    if not _turns(frames, forces):
        cause = (
            "its radius or its Mu is not the usual one"
            if frames.is_earth
            else "only the Earth's spin is read"
        )
        yield f"{frames.centre.name} is taken not to turn, as {cause}. So longitudes are not a map's."


def _state(craft: Resource, frames: ScriptFrames) -> Keys:
    if abs((epoch_of(craft) - frames.epoch).total_seconds()) > SAME_TIME:
        raise craft.refusal(
            "Epoch", f"is not {frames.craft.name}'s, and a mission has one. Give both the same."
        )
    state = start_of(craft, frames).tolist()
    vectors = {"position": [f"{x!r} km" for x in state[:3]], "velocity": [f"{x!r} km/s" for x in state[3:]]}
    return vectors | {"frame": "working"}


def _limits(frames: ScriptFrames) -> Keys:
    """A script has no limits. The usual floor is for the Earth's air, and cannot hold for a start under it."""
    altitude = norm(start_of(frames.craft, frames)[:3]) - frames.centre.number("EquatorialRadius")
    return {} if frames.is_earth and altitude >= Limits.min_altitude else {"min_altitude": "0 km"}


def _mass(craft: Resource, frames: ScriptFrames) -> float:
    tanks = frames.resources.named_by(craft, "Tanks", *TANKS)
    return craft.number("DryMass", 0) + sum(tank.number("FuelMass", 0) for tank in tanks)


def _build(craft: Resource, frames: ScriptFrames, forces: ScriptForces) -> Keys:
    """GMAT has two areas and its own sunlight. With one area, the coefficients are scaled to the same forces."""
    facing_air, lit = craft.number("DragArea", 0), craft.number("SRPArea", 0)
    area = max(facing_air, lit) or 1.0
    return {
        "mass": f"{_mass(craft, frames)!r} kg",
        "area": f"{area!r} m2",
        "drag_coefficient": craft.number("Cd", 0)
        * craft.number("AtmosDensityScaleFactor", 0)
        * (facing_air / area),
        "reflectivity": craft.number("Cr", 0) * forces.sunlight * (lit / area),
    }


def _tank(flight: ScriptFlight) -> dict[str, Any]:
    """What is in the tanks that no burn draws on is as good as dry mass."""
    burns = [burn for burn in flight.timeline.burns if burn.isp]
    if not burns:
        return {}
    fuel = sum(sorted(tank.number("FuelMass") for tank in {tank for burn in burns for tank in burn.tanks}))
    dry_mass = _mass(flight.frames.craft, flight.frames) - fuel
    return {"isp": f"{burns[0].isp!r} s"} | ({"dry_mass": f"{dry_mass:.15g} kg"} if dry_mass > 1e-9 else {})


def _on_forces(forces: ScriptForces, timeline: ScriptTimeline, frames: ScriptFrames) -> Iterator[str]:
    is_long = sum(step.duration.guess for step in timeline.steps) > _POLE_SHOWS_AFTER
    if is_long and frames.is_earth and "j2" in forces.forces:
        yield (
            "GMAT's pole moves, and burnproof holds it still for the first 90 days. In a low orbit that is worth "
            "some 100 m in a month."
        )
    if {"sun", "moon"} & {*forces.forces}:
        yield "The Sun and the Moon are placed by ERFA's series, not by GMAT's ephemeris. That matters near the Moon."
    if "srp" in forces.forces:
        yield "The Earth's shadow is a cylinder with a soft edge here, and a cone in GMAT."


def _on_longitudes(timeline: ScriptTimeline) -> Iterator[str]:
    if any("longitude" in claim for step in timeline.steps for claim in step.claims):
        yield "burnproof takes UT1 as UTC, so a longitude may be 0.004° from GMAT's."


def _on_vehicles(flight: ScriptFlight) -> Iterator[str]:
    name, tanks = flight.frames.craft.name, {tank for burn in flight.timeline.burns for tank in burn.tanks}
    if apart := [target.name for target, lead in flight.leads.items() if not abs(lead) < SAME_TIME]:
        yield f"The script does not keep {_some(apart)} at {name}'s time. Here all fly together, to {name}'s end."
    if len(tanks) > 1:
        yield f"{_some(sorted(tank.name for tank in tanks))} are checked as one tank, so one may run dry unseen."
    if any(tank.flag("AllowNegativeFuelMass") for tank in tanks):
        yield "The script allows negative fuel, but burnproof does not: an empty tank fails."


def _on_skipped(sequence: ScriptSequence) -> Iterator[str]:
    resources = sequence.workspace.resources.named.values()
    idle = [one.name for one in resources if one.line and not one.is_used and one.kind not in _NOT_RESOURCES]
    if skipped := [*idle, *(f"each {command}" for command in sequence.skipped)]:
        yield f"These have no part in the flight, and are skipped: {_some(skipped)}."


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return in_words([*names[:_MOST_NAMED], f"{more} more"] if more > 1 else names)
