"""GMAT's parameters, such as Sat.Earth.RMAG: as what ends a `Propagate`, and as what an `Achieve` claims."""

from dataclasses import dataclass
from typing import Any

from burnproof.formats.gmat_script.arithmetic import Linear
from burnproof.formats.gmat_script.frames import DATE_FORMAT, ScriptFrames, moment_of
from burnproof.formats.gmat_script.resources import Resource
from burnproof.formats.gmat_script.statements import ScriptExpression, refusal
from burnproof.formats.orbit_data.time_systems import seconds_after
from sim.body import WGS84_FLATTENING
from sim.mission.terms import ScriptStop

SECONDS_IN = {"ElapsedSecs": 1.0, "ElapsedDays": 86400.0}
_APSIDES = {0.0: "periapsis", 180.0: "apoapsis", 360.0: "periapsis"}
_ANGLES = {"INC": "inclination", "RAAN": "raan", "AOP": "argument_of_perigee"}
_HEIGHTS = {"RadApo": "apogee_altitude", "RadPer": "perigee_altitude"}
_PLAIN = {
    "RMAG": ("radius", "km"),
    "SMA": ("semi_major_axis", "km"),
    "OrbitPeriod": ("period", "s"),
    "C3Energy": ("c3", "km2/s2"),
    "Longitude": ("longitude", "deg"),
}
# GMAT gives each of these angles within its range, and does not take a miss the short way round.
ANGLE_RANGES = {"RAAN": (0, 360), "AOP": (0, 360), "Longitude": (-180, 180)}
_SAME_FLATTENING = 3e-7  # 2 m at the pole
_CLAIMED = ", ".join([*_PLAIN, "ECC", *_ANGLES, *_HEIGHTS, "Altitude", "VMAG", "Energy"])


@dataclass(frozen=True)
class ScriptParameter:
    """`reference` is the body or the coordinate system that it is measured from, if the script names one."""

    owner: str
    reference: str | None
    quantity: str
    line: int

    @classmethod
    def of(cls, expression: ScriptExpression, line: int) -> "ScriptParameter":
        path = expression.path
        if len(path) not in (2, 3):
            raise refusal(
                line, f"{expression.name} is not a spacecraft's parameter. Use one, such as Sat.Earth.RMAG."
            )
        return cls(path[0], path[1] if len(path) == 3 else None, path[-1], line)

    def __str__(self) -> str:
        return ".".join(filter(None, (self.owner, self.reference, self.quantity)))[:120]

    @property
    def is_date(self) -> bool:
        return self.quantity.endswith("ModJulian") and bool(DATE_FORMAT.fullmatch(self.quantity))

    def seconds_to(self, date: float, frames: ScriptFrames) -> float:
        return float(
            seconds_after(frames.epoch, moment_of(Linear(date), self.quantity, str(self), self.line))
        )

    def require_centre(self, frames: ScriptFrames) -> None:
        frames.require_centre(self.reference or "Earth", str(self), self.line)

    def system(self, frames: ScriptFrames) -> Resource:
        return frames.system(self.reference or "EarthMJ2000Eq", self.line)


def point_of(parameter: ScriptParameter, value: float | None, frames: ScriptFrames) -> dict[str, str]:
    """Give the keys of the wait that ends at this apsis or node."""
    quantity = parameter.quantity
    if quantity in ("Periapsis", "Apoapsis") or (quantity in ("TA", "MA", "EA") and value in _APSIDES):
        parameter.require_centre(frames)
        return {"until": _APSIDES[value] if value is not None and len(quantity) == 2 else quantity.lower()}
    if quantity in ("Z", "DEC") and value == 0:
        return {"until": "node", **frames.equator(parameter.system(frames), parameter.line)}
    if quantity == "Latitude" and value == 0 and frames.is_earth:
        parameter.require_centre(frames)
        return {"until": "node"}
    raise refusal(
        parameter.line,
        f"burnproof cannot stop at this value of {parameter}. Use ElapsedSecs, ElapsedDays, a ModJulian date, "
        "Periapsis, Apoapsis or Z = 0.",
    )


def stop_of(parameter: ScriptParameter, stop_before: str, frames: ScriptFrames) -> ScriptStop:
    line = parameter.line
    if parameter.quantity in ("Periapsis", "Apoapsis"):
        return ScriptStop(line, repeats_apsis=str(parameter) == stop_before)
    axes = parameter.system(frames).word("Axes") if parameter.quantity in ("Z", "DEC") else ""
    if parameter.quantity == "Latitude" or axes == "BodyFixed":
        return ScriptStop(line, equator="of the ground")
    return ScriptStop(line, equator="of date" if axes in ("TODEq", "TEME") else "fixed")


def claim_of(
    parameter: ScriptParameter, value: float, tolerance: float, frames: ScriptFrames
) -> dict[str, Any]:
    """Give the claim that holds only if the `Achieve` does."""
    quantity, centre, line = parameter.quantity, frames.centre, parameter.line

    def claim(key: str, wanted: float, unit: str, within: float = tolerance) -> dict[str, Any]:
        return {key: f"{wanted!r} {unit}", "within": f"{within!r} {unit}"}

    low, high = ANGLE_RANGES.get(quantity, (value, value))
    if not low <= value <= high:
        raise refusal(
            line,
            f"GMAT's {quantity} runs from {low}° to {high}°, so it is never {value:g}°. "
            f"Achieve {(value - low) % 360 + low:.12g}.",
        )
    if parameter.is_date:
        return claim("elapsed", parameter.seconds_to(value, frames), "s", tolerance * 86400)
    if quantity in _ANGLES:
        system = parameter.system(frames)
        if system.word("Axes") == "BodyFixed":
            raise refusal(
                line, f"{parameter} is of a velocity over the ground. Use fixed axes, such as MJ2000Eq."
            )
        return claim(_ANGLES[quantity], value, "deg") | frames.equator(system, line, quantity == "RAAN")
    if quantity == "VMAG":
        frames.turn(parameter.system(frames), line)  # any fixed axes will do
        return claim("speed", value, "km/s")
    if quantity not in (*_PLAIN, "ECC", *_HEIGHTS, "Altitude", "Energy"):
        raise refusal(
            line, f"burnproof has no claim for {parameter}. Achieve a ModJulian date, or one of: {_CLAIMED}."
        )
    parameter.require_centre(frames)
    if quantity == "ECC":
        return {"eccentricity": value, "within": tolerance}
    if quantity in _HEIGHTS:
        return claim(_HEIGHTS[quantity], value - centre.positive("EquatorialRadius"), "km")
    if quantity == "Altitude":
        return claim(_altitude(frames, line), value, "km")
    if quantity == "Energy":
        return claim("c3", 2 * value, "km2/s2", 2 * tolerance)
    if quantity == "Longitude" and not frames.turns_as_earth:
        raise refusal(
            line,
            "burnproof knows how only the Earth faces, with its usual radius and Mu. Achieve something else.",
        )
    return claim(_PLAIN[quantity][0], value, _PLAIN[quantity][1])


def _altitude(frames: ScriptFrames, line: int) -> str:
    """GMAT's Altitude is over the ellipsoid."""
    if not (flattening := frames.centre.number("Flattening")):
        return "altitude"
    if frames.turns_as_earth and abs(flattening - WGS84_FLATTENING) < _SAME_FLATTENING:
        return "geodetic_altitude"
    raise refusal(line, "burnproof knows no other ellipsoid than the Earth's own. Achieve the RMAG.")
