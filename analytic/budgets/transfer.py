"""Transfers from apsis to apsis, and plane changes."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from analytic.budgets import Option
from analytic.mechanics.kernels import Real, apsis_speed, circular_speed, period
from analytic.transfers.apsis_burns import PlaneChange, coplanar_burns, place_turn


def transfer_option(
    name: str,
    mu: Real,
    radii: Sequence[Real],
    turn: Real,
    plane_change: PlaneChange,
    speed: Real | None = None,
) -> Option:
    """Burn at each of `radii`, half a revolution apart, and end on a circle. `speed` is circular by default."""
    first = circular_speed(mu, radii[0]) if speed is None else speed
    burns = place_turn(coplanar_burns(mu, radii, first, circular_speed(mu, radii[-1])), turn, plane_change)
    halves = [period(mu, (near + far) / 2) / 2 for near, far in pairwise(radii)]
    # The job is done at the last burn that does anything.
    ends = [np.where(burn.dv > 1e-11, sum(halves[: burn.point]), 0.0) for burn in burns]
    figures = {f"{burn.label.replace(' ', '_')}_turn_deg": np.degrees(burn.turn) for burn in burns}
    duration = np.max(np.broadcast_arrays(*ends), axis=0)
    return Option(name, {burn.label: burn.dv for burn in burns}, duration, figures)


def angle_between_planes(inclination: Real, other_inclination: Real, raan_change: Real) -> Real:
    """cos θ = cos i₁ cos i₂ + sin i₁ sin i₂ cos ΔΩ, in half angles so that it keeps its digits at 0 and π."""
    tilts = np.sin(inclination) * np.sin(other_inclination)
    sine = np.sin((inclination - other_inclination) / 2) ** 2 + tilts * np.sin(raan_change / 2) ** 2
    cosine = np.cos((inclination + other_inclination) / 2) ** 2 + tilts * np.cos(raan_change / 2) ** 2
    return 2 * np.arctan2(np.sqrt(np.abs(sine)), np.sqrt(np.abs(cosine)))


def velocity_at_anomaly(mu: Real, periapsis: Real, apoapsis: Real, anomaly: Real) -> tuple[Real, Real, Real]:
    """The radius, the radial speed and the transverse speed."""
    momentum = periapsis * apsis_speed(mu, periapsis, apoapsis)
    eccentricity = (apoapsis - periapsis) / (apoapsis + periapsis)
    radius = momentum**2 / mu / (1 + eccentricity * np.cos(anomaly))
    return radius, mu / momentum * eccentricity * np.sin(anomaly), momentum / radius


def velocity_at_radius(mu: Real, periapsis: Real, apoapsis: Real, radius: Real) -> tuple[Real, Real]:
    """The radial speed (outward) and the transverse speed, where the orbit passes `radius`."""
    room = np.maximum((radius - periapsis) * (apoapsis - radius), 0)
    climb = np.sqrt(2 * mu * room / (periapsis + apoapsis)) / radius
    return climb, periapsis * apsis_speed(mu, periapsis, apoapsis) / radius
