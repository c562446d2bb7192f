"""What it costs to keep a slot at the Earth's GEO. Each formula takes arrays as readily as numbers."""

import numpy as np

from analytic.mechanics.kernels import Real, circular_speed
from sim.body import Body

_DAY = 86400.0
_OBLIQUITY = np.radians(23.4393)
# μ, semi-major axis and eccentricity.
_SUN = 132_712_440_041.94, 149_597_870.7, 0.0167
_MOON = 4902.800066, 384_400.0, 0.0549
_SUN_RATE = 2 * np.pi / (365.2564 * _DAY)
# The Moon's mean orbit on the ecliptic. Its node is at J2000, and goes round backwards in 18.6 years.
_MOON_TILT, _MOON_NODE, _MOON_NODE_RATE = np.radians([5.145, 125.0445, -0.0529538 / _DAY])
_DYNAMICAL_FLATTENING = 0.0032738  # the Earth's (C − A)/C
_NODE_SAMPLES = 16  # the drift is so smooth in the node that eight harmonics hold it to a part in a million

# The terms of EGM2008, to degree 4, that pull along the equator: n, m, the normalised Pₙₘ(0), C and S.
_FIELD_RADIUS = 6378.1363
_TESSERALS = (
    (2, 2, np.sqrt(15) / 2, 2.43938357328313e-06, -1.40027370385934e-06),
    (3, 1, -np.sqrt(42) / 4, 2.03046201047864e-06, 2.48200415856872e-07),
    (3, 3, np.sqrt(70) / 4, 7.21321757121568e-07, 1.41434926192941e-06),
    (4, 2, -np.sqrt(45) / 4, 3.50501623962649e-07, 6.62480026275829e-07),
    (4, 4, np.sqrt(315) / 8, -1.88519633023033e-07, 3.08803882149194e-07),
)

_LIGHT_PRESSURE = 1361 / 299_792_458 * 1e3  # at 1 au, in kg km/s² on each km²
# How the box is shared out: what is used of it, the most of that for the drift cycle, and the Moon's part.
_USED, _FOR_DRIFT, _FOR_MOON = 0.92, 0.45, np.radians(0.004)
_CYCLE = 14 * _DAY


def north_south_dv(body: Body, start: Real, duration: Real) -> Real:
    """Δv = v ∫ |di/dt| dt, against the net drift of the inclination vector in the equator of date.

    `start` is in days of TT since J2000. The drift depends on time only through the Moon's node Ω, so it is a short
    series Σ cₖ cos kΩ, which is integrated term by term.
    """
    nodes = np.arange(_NODE_SAMPLES) * 2 * np.pi / _NODE_SAMPLES
    mean, *waves = np.fft.rfft(_inclination_drift(body, nodes)).real[:-1] / _NODE_SAMPLES
    half = _MOON_NODE_RATE * duration / 2
    middle = _MOON_NODE + _MOON_NODE_RATE * start * _DAY + half
    rate = mean + sum(
        2 * wave * np.cos(k * middle) * np.sinc(k * half / np.pi) for k, wave in enumerate(waves, start=1)
    )
    return circular_speed(body.mu, body.stationary_radius) * rate * duration


def _inclination_drift(body: Body, node: Real) -> Real:
    """|di/dt| of an equatorial orbit, with the Moon's node at `node`.

    Averaged over both orbits, a third body is a ring with pole k, and turns the orbit's pole h at

        dh/dt = −μ′ / (n a′³) [¾ c / (1 − e′²)^1.5 + (9/128) (a/a′)² (35 c³ − 15 c)] k × h,  c = k · h,

    from the terms of degree 2 and 4 in its potential (Gauss's method of rings). The first term turns the Earth's
    own pole too, 2 (C − A)/C times as fast. That is precession and nutation, and is taken off.
    """
    cos, sin = np.cos(_OBLIQUITY), np.sin(_OBLIQUITY)
    x, y, z = np.sin(_MOON_TILT) * np.sin(node), -np.sin(_MOON_TILT) * np.cos(node), np.cos(_MOON_TILT)

    def turning(mu: float, axis: float, eccentricity: float, c: Real) -> Real:
        second = 0.75 * c / (1 - eccentricity**2) ** 1.5 * (1 - 2 * _DYNAMICAL_FLATTENING)
        fourth = 9 / 128 * (body.stationary_radius / axis) ** 2 * (35 * c**3 - 15 * c)
        return mu / (body.rotation_rate * axis**3) * (second + fourth)

    sun, moon = turning(*_SUN, cos), turning(*_MOON, y * sin + z * cos)
    return np.hypot(moon * x, moon * (y * cos - z * sin) - sun * sin)


def east_west_dv(body: Body, longitude: Real, duration: Real) -> Real:
    """Δv = |f| t, against the drift alone. The pull along the equator is the potential's slope there,

        f = (μ/a²) Σ (R/a)ⁿ m Pₙₘ(0) (Sₙₘ cos mλ − Cₙₘ sin mλ).

    Table 2 of Soop's Handbook of Geostationary Orbits lists it.
    """
    radius = body.stationary_radius
    slope = sum(
        (_FIELD_RADIUS / radius) ** n * m * legendre * (s * np.cos(m * longitude) - c * np.sin(m * longitude))
        for n, m, legendre, c, s in _TESSERALS
    )
    return body.mu / radius**2 * np.abs(slope) * duration


def eccentricity_room(body: Body, longitude: Real, box: Real) -> Real:
    """The eccentricity whose daily swing in longitude, 2e, fills what is left of the box. Negative if nothing is.

    A drift cycle of length T is a parabola of half-width λ″ T²/16, with λ″ = 3 f/a.
    """
    parabola = 3 * east_west_dv(body, longitude, _CYCLE) * _CYCLE / (16 * body.stationary_radius)
    return (_USED * box - np.minimum(parabola, _FOR_DRIFT * _USED * box) - _FOR_MOON) / 2


def eccentricity_dv(body: Body, longitude: Real, box: Real, lit_area_to_mass: Real, duration: Real) -> Real:
    """What eccentricity control adds to `east_west_dv`. `lit_area_to_mass` is C_R A/m, in km²/kg.

    By Gauss's variational equations, sunlight drives the eccentricity vector round a circle once a year, at
    de/dt = 3 P C_R (A/m) cos δ / 2v. With a Sun-pointing perigee on a smaller circle of radius e, burns do the rest:

        Δv = (v/2) (de/dt − e n☉) t.

    The drift burns move the eccentricity too, so the two together cost the larger of them.
    """
    speed = circular_speed(body.mu, body.stationary_radius)
    mean_cos_declination = 1 - np.sin(_OBLIQUITY) ** 2 / 4
    natural = 1.5 * _LIGHT_PRESSURE * lit_area_to_mass * mean_cos_declination / speed
    allowed = np.maximum(eccentricity_room(body, longitude, box), 0) * _SUN_RATE
    return np.maximum(speed / 2 * (natural - allowed) * duration - east_west_dv(body, longitude, duration), 0)
