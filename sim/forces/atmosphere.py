"""Drag."""

from functools import cache

import numpy as np

from sim.forces.situation import Situation, Triple, Value, dot, polynomial, times

# A middling Sun and a mildly disturbed field.
_SOLAR_FLUX, _GEOMAGNETIC_INDEX = 150.0, 15.0
_LOWEST, _HIGHEST = 60.0, 4000.0
_HALF_HEIGHT = 250.0
_LAST_SCALE_HEIGHT = 3000.0
_DEGREE = 18


def drag(at: Situation) -> Triple:
    """−½ ρ (C_D A / m) |u| u, where u is the velocity through air that turns with the body."""
    rate = at.given["rotation_rate"]
    through = at.v[0] + rate * at.r[1], at.v[1] - rate * at.r[0], at.v[2]
    density = at.math.exp(log_density(at.radius - at.given["radius"]))
    speed = at.math.sqrt(dot(through, through))
    return times(-0.5 * density * at.given["drag_area"] / at.mass * speed, through)


def log_density(altitude: Value) -> Value:
    """The log of density in kg/km³: a smooth fit to NRLMSISE-00, averaged over the globe, day and year."""
    return polynomial(_fit(), _squeezed(altitude)) - altitude / _LAST_SCALE_HEIGHT


def _squeezed(altitude: Value) -> Value:
    """All altitudes from the lowest up, mapped into [−1, 1), where a polynomial is safe."""
    height = altitude - _LOWEST
    return (height - _HALF_HEIGHT) / (height + _HALF_HEIGHT)


@cache
def _fit() -> list[float]:
    squeezed = np.polynomial.chebyshev.chebpts1(48)
    altitudes = _LOWEST + _HALF_HEIGHT * (1 + squeezed) / (1 - squeezed)
    # Far out the model means little, so it eases into a plain exponential.
    altitudes /= (1 + (altitudes / _HIGHEST) ** 4) ** 0.25
    logs = np.log([_mean_density(altitude) for altitude in altitudes]) + altitudes / _LAST_SCALE_HEIGHT
    return [float(coefficient) for coefficient in np.polyfit(squeezed, logs, _DEGREE)]


def _mean_density(altitude: float) -> float:
    from fluids.atmosphere import ATMOSPHERE_NRLMSISE00  # noqa: PLC0415 (start-up time)

    weather = {
        "f107": _SOLAR_FLUX,
        "f107_avg": _SOLAR_FLUX,
        "geomagnetic_disturbance_indices": [_GEOMAGNETIC_INDEX] * 7,
    }
    samples = [
        ATMOSPHERE_NRLMSISE00(altitude * 1000, latitude, longitude, day, 0.0, **weather).rho
        for latitude in (-35.0, 35.0)  # the two-point Gauss rule for a sphere
        for longitude in (0.0, 120.0, 240.0)
        for day in (80, 172)
    ]
    return float(np.mean(samples)) * 1e9
