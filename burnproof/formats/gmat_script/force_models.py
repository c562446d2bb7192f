"""A GMAT force model as our forces, and each way in which ours then differ from it."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from burnproof.formats.gmat_script.frames import ScriptFrames
from burnproof.formats.gmat_script.resources import Resource
from burnproof.formats.gmat_script.side_files import (
    GMAT_POTENTIALS,
    Potential,
    beside,
    file_name,
    is_our_air,
    read_potential,
)
from burnproof.formats.gmat_script.statements import refusal
from sim.errors import at_place
from sim.forces import third_bodies

_THIRD_BODIES = {"Sun": "sun", "Luna": "moon"}
_LIGHT_SPEED = 299_792_458.0
_SAME_PULL = 1e-6
_LEFT_OUT = "It is left out."


@dataclass(frozen=True)
class ModelDifference:
    """A `model` that the script asks for, and what burnproof does `instead`."""

    model: str
    instead: str
    line: int = field(compare=False)


@dataclass
class ScriptForces:
    """Two are equal if they ask for the same flight. `sunlight` is the script's over ours."""

    mu: float
    j2: float | None = None
    forces: list[str] = field(default_factory=list)
    sunlight: float = 1.0
    differences: list[ModelDifference] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)

    def lacks(self, model: str, instead: str, line: int) -> None:
        self.differences.append(ModelDifference(model[:80], instead, line))


def read_forces_of(model: Resource, frames: ScriptFrames, script: Path) -> ScriptForces:
    resources, centre = frames.resources, frames.centre
    frames.require_centre(model.word("CentralBody"), model.name, model.line_of("CentralBody"))
    primaries, masses = (
        resources.named_by(model, name, "Planet") for name in ("PrimaryBodies", "PointMasses")
    )
    if not (primaries or masses) and frames.is_earth:
        primaries = [centre]
    if (centre in primaries) == (centre in masses):
        raise model.refusal(
            "PointMasses",
            f"or PrimaryBodies must have {centre.name}, whose gravity it is, and not both. Correct them.",
        )
    found = ScriptForces(centre.positive("Mu"))
    if centre in primaries:
        _gravity(found, resources.gravity_field(model, centre.name).use(), frames, script)
    for body in sorted({*primaries, *masses} - {centre}, key=lambda body: body.name):
        line = model.line_of("PrimaryBodies" if body in primaries else "PointMasses")
        _third_body(found, body, frames, line)
        if body in primaries:
            resources.gravity_field(model, body.name).use()
            found.lacks(f"the gravity field of {body.name}", _LEFT_OUT, line)
    _sunlight(found, model, frames)
    _drag(found, model, frames, script)
    if model.flag("RelativisticCorrection"):
        found.lacks("relativity", _LEFT_OUT, model.line_of("RelativisticCorrection"))
    return found


def _gravity(found: ScriptForces, gravity: Resource, frames: ScriptFrames, script: Path) -> None:
    degree, order, centre = gravity.number("Degree", 0), gravity.number("Order", 0), frames.centre
    if order > degree:
        raise gravity.refusal("Order", f"is {order:g}, which is more than the degree. Lower it.")
    is_named = frames.is_earth or "PotentialFile" in gravity.fields
    name = file_name(gravity.word("PotentialFile")) if is_named else f"{centre.name}'s field"
    potential = _potential(found, gravity, script) if is_named else None
    model, line = f"{name} at {degree:g}×{order:g}", gravity.line_of("Degree")
    for tides in ("TideModel", "EarthTideModel"):
        if gravity.word(tides) != "None":
            found.lacks(f"{gravity.word(tides)} tides", "They are left out.", gravity.line_of(tides))
    is_upright = frames.is_earth or _has_pole_along_z(frames)
    if potential is None:
        instead = "JGM-2's constants stand in for it" if frames.is_earth else "The body is a point mass here"
        found.lacks(name, f"{instead}, as no .cof file of that name is beside the script.", line)
        if not frames.is_earth:
            return
        potential = GMAT_POTENTIALS["JGM2.cof"]
    found.mu = potential.mu
    if degree >= 2 and not is_upright:
        found.lacks(model, "The body is a point mass here.", line)
    elif degree >= 2:
        j2 = -math.sqrt(5) * potential.c20 * (potential.radius / centre.positive("EquatorialRadius")) ** 2
        found.j2, has_more = j2 or None, frames.is_earth and order > 0
        found.forces += ["j2"] * bool(j2) + ["tesseral"] * has_more
        if (degree, order) != (2, 0) and not (has_more and (degree, order) == (4, 4) and potential.is_ours):
            rest = "and EGM2008's other terms to degree and order 4" if has_more else "alone"
            found.lacks(model, f"burnproof has its J2 {rest}.", line)


def _potential(found: ScriptForces, gravity: Resource, script: Path) -> Potential | None:
    written = gravity.word("PotentialFile")
    path = beside(script, written)
    if path is None or path.suffix.casefold() != ".cof":
        return GMAT_POTENTIALS.get(file_name(written))
    found.files.append(path)
    with at_place(f"line {gravity.line_of('PotentialFile')}"), at_place(path.name):
        return read_potential(path)


def _has_pole_along_z(frames: ScriptFrames) -> bool:
    body = frames.centre
    is_upright = body.number("SpinAxisDECConstant") == 90 and not body.number("SpinAxisDECRate")
    return bool(body.line) and is_upright and frames.own_axes == "MJ2000Eq"


def _third_body(found: ScriptForces, body: Resource, frames: ScriptFrames, line: int) -> None:
    if not (frames.is_earth and (force := _THIRD_BODIES.get(body.name))):
        found.lacks(f"the pull of {body.name}", _LEFT_OUT, line)
        return
    found.forces.append(force)
    if abs(body.number("Mu") / third_bodies.MU[force] - 1) > _SAME_PULL:
        found.lacks(f"its own {body.name}.Mu", "burnproof has that of JPL's DE430.", body.line_of("Mu"))


def _sunlight(found: ScriptForces, model: Resource, frames: ScriptFrames) -> None:
    if not model.flag("SRP"):
        return
    if not frames.is_earth:
        found.lacks("solar radiation pressure", _LEFT_OUT, model.line_of("SRP"))
        return
    found.forces.append("srp")
    flux, distance = model.positive("SRP.Flux"), model.positive("SRP.Nominal_Sun")
    found.sunlight = flux / _LIGHT_SPEED * 1e3 * distance * distance / third_bodies.LIGHT_PRESSURE
    _shape(found, model, "SRP.SRPModel", "radiation pressure")
    if model.words("SRP.ExtraShadowBodies"):
        found.lacks(
            "the shadows of other bodies", "They are left out.", model.line_of("SRP.ExtraShadowBodies")
        )


def _drag(found: ScriptForces, model: Resource, frames: ScriptFrames, script: Path) -> None:
    key = max(("Drag", "Drag.AtmosphereModel"), key=model.line_of)  # the later one stands
    air, line = model.word(key), model.line_of(key)
    if air == "None":
        return
    if not air:
        raise refusal(line, f"{model.name}.{key} names no atmosphere. Give one, or None.")
    if not frames.is_earth:
        found.lacks(f"{air} drag", _LEFT_OUT, line)
        return
    found.forces.append("drag")
    table = beside(script, model.word("Drag.InputFile")) if air == "Exponential" else None
    found.files += [table] if table else []
    if not (table and not frames.centre.number("Flattening") and is_our_air(table)):
        instead = "burnproof's air is a mean over the globe and the year, at F10.7 = 150, and may be several times off."
        found.lacks(f"{air} drag", instead, line)
    _shape(found, model, "Drag.DragModel", "drag")


def _shape(found: ScriptForces, model: Resource, key: str, force: str) -> None:
    if model.word(key) != "Spherical":
        found.lacks(
            f"{force} by {model.word(key)}",
            "burnproof takes a sphere of the stated area.",
            model.line_of(key),
        )
