"""The textbook formulas. Each takes arrays as readily as numbers.

Those that name no source are the two-body relations of any text, such as Vallado (2013).
"""

from typing import Any, TypeAlias

import numpy as np

from sim.spacecraft import STANDARD_GRAVITY

# A float or an array of floats. numpy's own types cannot say "the same shape comes out".
Real: TypeAlias = Any


def circular_speed(mu: Real, radius: Real) -> Real:
    """v = √(μ/r)"""
    return np.sqrt(mu / radius)


def vis_viva_speed(mu: Real, radius: Real, semi_major_axis: Real) -> Real:
    """v = √(μ (2/r − 1/a))"""
    return np.sqrt(mu * (2 / radius - 1 / semi_major_axis))


def apsis_speed(mu: Real, radius: Real, opposite_radius: Real) -> Real:
    """The speed at one apsis, given the other: v = √(2μ r′ / (r (r + r′))), vis-viva without its subtraction."""
    return np.sqrt(2 * mu * opposite_radius / (radius * (radius + opposite_radius)))


def periapsis_radius(mu: Real, radius: Real, speed: Real, climb: Real) -> Real:
    """p / (1 + e), with p = h²/μ, e cos ν = p/r − 1 and e sin ν = ṙ h/μ. `climb` is ṙ, at `radius`."""
    momentum = radius * np.sqrt(np.maximum(speed**2 - climb**2, 0))
    return momentum**2 / mu / (1 + np.hypot(momentum**2 / (mu * radius) - 1, climb * momentum / mu))


def speed_for_period(mu: Real, radius: Real, orbit_period: Real) -> Real:
    """Vis-viva at `radius`, with a = ∛(μ (T/2π)²).

    Where no orbit through it is that short, this is nearly zero: a fall into the centre.
    """
    return vis_viva_speed(mu, radius, np.maximum(axis_for_period(mu, orbit_period), radius * 0.500001))


def period(mu: Real, semi_major_axis: Real) -> Real:
    """T = 2π √(a³/μ)"""
    return 2 * np.pi * np.sqrt(semi_major_axis**3 / mu)


def axis_for_period(mu: Real, orbit_period: Real) -> Real:
    """a = ∛(μ (T/2π)²)"""
    return np.cbrt(mu * (orbit_period / (2 * np.pi)) ** 2)


def phasing_period(orbit_period: Real, gain: Real, revolutions: Real) -> Real:
    """T (1 − gain / 2πN): to move ahead, fly a shorter period (Vallado 2013, example 6-8)."""
    return orbit_period * (1 - gain / (2 * np.pi * revolutions))


def combined_burn(speed_before: Real, speed_after: Real, turn: Real) -> Real:
    """The third side of the velocity triangle: Δv² = (v₂ − v₁)² + 4 v₁ v₂ sin²(θ/2).

    Both terms are positive, so nothing cancels when the burn is small.
    """
    return np.sqrt((speed_after - speed_before) ** 2 + 4 * speed_before * speed_after * np.sin(turn / 2) ** 2)


def propellant(mass: Real, isp: Real, dv: Real) -> Real:
    """The rocket equation: what a vehicle of initial `mass` burns for `dv`, m (1 − exp(−Δv / Isp g₀))."""
    return -mass * np.expm1(-dv / (isp * STANDARD_GRAVITY))


def finite_burn_loss(mu: Real, radius: Real, dv: Real, duration: Real) -> Real:
    """Δv (n T)² / 24, with n² = μ/r³: Robbins's bound for a burn in one attitude (AIAA Journal 4, 1966)."""
    return dv * mu / radius**3 * duration**2 / 24


def graveyard_height(reflectivity: Real, area: Real, mass: Real) -> Real:
    """The least perigee above GEO: 235 km + 1000 km × C_R A/m, with A/m in m²/kg (47 CFR 25.283). `area` is in km²."""
    return 235.0 + 1000.0 * reflectivity * area * 1e6 / mass


def edelbaum(speed_before: Real, speed_after: Real, turn: Real) -> Real:
    """Low thrust from circle to circle: Δv² = v₁² + v₂² − 2 v₁ v₂ cos(πθ/2), for θ up to 2 rad (Edelbaum, 1961).

    The yaw is held through each half revolution, so steering that varies it can do better.
    """
    return combined_burn(speed_before, speed_after, np.pi / 2 * np.minimum(turn, 2.0))
