"""The Sun's and the Moon's gravity, and solar radiation pressure."""

from sim.forces.ephemeris import position
from sim.forces.situation import Situation, Triple, Value, dot, minus, times

MU = {"sun": 132_712_440_041.94, "moon": 4902.800066}  # JPL's DE430
# 1361 W/m² at 1 au (IAU 2015) over the speed of light, as kg km/s² on each km² at 1 km.
LIGHT_PRESSURE = 1361 / 299_792_458 * 1e3 * 149_597_870.7**2
_SUN_ANGULAR_RADIUS = 4.65e-3


def attraction(at: Situation, name: str) -> Triple:
    """A third body's pull on the vehicle, less its pull on the Earth."""
    body = position(at, name)
    toward = minus(body, at.r)
    on_vehicle = times(MU[name] * at.squared(toward) ** -1.5, toward)
    return minus(on_vehicle, times(MU[name] * at.squared(body) ** -1.5, body))


def radiation_pressure(at: Situation) -> Triple:
    """The Sun's push on a sphere. The Earth's shadow is a cylinder with an edge as soft as the penumbra.

    The depth in it is measured along its axis, so that far from the shadow nothing changes quickly.
    """
    sun = position(at, "sun")
    away = minus(at.r, sun)
    behind = -dot(at.r, sun) / at.math.sqrt(at.squared(sun))
    # √(r² − R²), kept smooth and real at the surface and under it.
    at_edge = ((at.radius_squared - at.given["radius"] ** 2) ** 2 + 1e4) ** 0.25
    softness = 0.4 * _SUN_ANGULAR_RADIUS * at.radius * at.given["radius"] / at_edge
    shade = _step(at, (behind - at_edge) / softness)
    strength = (1 - shade) * LIGHT_PRESSURE * at.given["lit_area"] / at.mass
    return times(strength * at.squared(away) ** -1.5, away)


def _step(at: Situation, x: Value) -> Value:
    """A smooth step from 0 to 1. Unlike tanh it has tails, which warn an integrator before it leaps the shadow."""
    return 0.5 + 0.5 * x / at.math.sqrt(1 + x**2)
