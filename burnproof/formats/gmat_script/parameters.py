"""GMAT's parameters, such as Sat.Earth.RMAG: as what ends a `Propagate`, and as what an `Achieve` claims."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from burnproof.formats.gmat_script.arithmetic import Linear
from burnproof.formats.gmat_script.frames import DATE_FORMAT, ScriptFrames, moment_of
from burnproof.formats.gmat_script.resources import Resource
from burnproof.formats.gmat_script.statements import ScriptExpression, refusal
from burnproof.formats.orbit_data.time_systems import seconds_after
from sim.body import WGS84_FLATTENING

SECONDS_IN = {"ElapsedSecs": 1.0, "ElapsedDays": 86400.0}
_APSIDES = {0.0: "periapsis", 180.0: "apoapsis", 360.0: "periapsis"}
_ANGLES = {"INC": "inclination", "RAAN": "raan", "AOP": "argument_of_perigee"}
_HEIGHTS = {"RadApo": "apogee_altitude", "RadPer": "perigee_altitude"}
_PLAIN = {"RMAG": ("radius", "km"), "SMA": ("semi_major_axis", "km"), "Longitude": ("longitude", "deg")}
# Each of these is a function of the semi-major axis alone, and this is its inverse.
_AXIS_FROM: dict[str, Callable[[float, float], float]] = {
    "OrbitPeriod": lambda period, mu: math.cbrt(mu * (period / math.tau) ** 2),
    "Energy": lambda energy, mu: -mu / (2 * energy),
    "C3Energy": lambda c3, mu: -mu / c3,
}
_SAME_FLATTENING = 3e-7  # 2 m at the pole
_CLAIMED = ", ".join([*_PLAIN, "ECC", *_ANGLES, *_HEIGHTS, "Altitude", "VMAG", *_AXIS_FROM])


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


def claim_of(
    parameter: ScriptParameter, value: float, tolerance: float, frames: ScriptFrames
) -> dict[str, Any]:
    """Give the claim that holds only if the `Achieve` does."""
    quantity, centre, line = parameter.quantity, frames.centre, parameter.line

    def claim(key: str, wanted: float, unit: str, within: float = tolerance) -> dict[str, Any]:
        return {key: f"{wanted!r} {unit}", "within": f"{within!r} {unit}"}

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
    if quantity not in (*_PLAIN, "ECC", *_HEIGHTS, "Altitude", *_AXIS_FROM):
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
    if quantity in _AXIS_FROM:
        if not (2 * tolerance < abs(value) < 1e30 and (value > 0 or quantity != "OrbitPeriod")):
            raise refusal(line, f"this {quantity} gives no one semi-major axis. Achieve the SMA or the ECC.")
        low, axis, high = (
            _AXIS_FROM[quantity](value + side * tolerance, centre.number("Mu")) for side in (-1, 0, 1)
        )
        return claim("semi_major_axis", axis, "km", min(abs(low - axis), abs(high - axis)))
    if quantity == "Longitude" and not frames.is_earth:
        raise refusal(line, f"burnproof does not know how {centre.name} faces. Achieve something else.")
    return claim(_PLAIN[quantity][0], value, _PLAIN[quantity][1])


def _altitude(frames: ScriptFrames, line: int) -> str:
    """GMAT's Altitude is over the ellipsoid."""
    if not (flattening := frames.centre.number("Flattening")):
        return "altitude"
    if frames.is_earth and abs(flattening - WGS84_FLATTENING) < _SAME_FLATTENING:
        return "geodetic_altitude"
    raise refusal(line, "burnproof knows no other ellipsoid than the Earth's own. Achieve the RMAG.")
