"""The ideal ascent: one impulse on the turning surface, a coast to apogee, and one impulse there.

There is no air and no gravity loss. `elevation` is the inertial flight-path angle after the first impulse.
An azimuth is the direction of that impulse over the ground, clockwise from north.
The model is that of Martinez-Sanchez, MIT 16.512, lecture 33.
"""

import numpy as np

from analytic.mechanics.kernels import Real


def liftoff_speed(mu: Real, surface_radius: Real, apogee_radius: Real, elevation: Real) -> Real:
    """The inertial speed that coasts up to `apogee_radius`: v² = 2μ/R (1 − η) / (1 − η² cos² α), η = R/r."""
    ratio = surface_radius / apogee_radius
    return np.sqrt(2 * mu / surface_radius * (1 - ratio) / (1 - (ratio * np.cos(elevation)) ** 2))


def level_velocity_for_azimuth(level_speed: Real, ground_speed: Real, azimuth: Real) -> tuple[Real, Real]:
    """The inertial velocity east and north, when the pad moves east at `ground_speed`.

    (w + s sin β, s cos β), where the impulse adds s = √(u² − w² cos² β) − w sin β to reach the level speed u.
    """
    added = np.sqrt(level_speed**2 - (ground_speed * np.cos(azimuth)) ** 2) - ground_speed * np.sin(azimuth)
    return ground_speed + added * np.sin(azimuth), added * np.cos(azimuth)


def level_velocity_for_inclination(level_speed: Real, latitude: Real, inclination: Real) -> tuple[Real, Real]:
    """The inertial velocity east, u cos i / cos L, and north, for the northbound solution; the other has −north."""
    # cos² L − cos² i as a product, which is exactly 0 for a launch due east.
    northward = np.sqrt(np.maximum(np.sin(inclination + latitude) * np.sin(inclination - latitude), 0))
    eastward = np.cos(inclination)
    scale = level_speed / np.hypot(eastward, northward)
    return scale * eastward, scale * northward


def inclination_reached(latitude: Real, east: Real, north: Real) -> Real:
    """cos i = cos L sin ψ for the inertial heading ψ, in a form that keeps its digits near 0° and 180°."""
    return np.arctan2(np.hypot(north, east * np.sin(latitude)), east * np.cos(latitude))
