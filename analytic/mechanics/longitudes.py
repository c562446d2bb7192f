"""Longitudes on an orbit that is stationary, or nearly so."""

import math

from analytic.mechanics.conic import Conic
from analytic.mechanics.kernels import Real
from sim.body import Body
from sim.errors import InputError
from sim.vectors import POLE, angle_between

# How far from stationary an orbit may be, and still be said to have a longitude.
_MOST_DRIFT = 0.02
_MOST_ECCENTRICITY = 0.02
_MOST_INCLINATION = math.radians(20)


def meridian(body: Body, longitude: float) -> Conic:
    """A stationary point over `longitude`, at the epoch. Being in line with it is being at that longitude."""
    place = Conic.from_elements(body.mu, body.stationary_radius, true_anomaly=body.meridian_at(0) + longitude)
    return place.turned(body.equator(0).T)


def gain_to_move_east(orbit: Conic, body: Body, east: Real, revolutions: Real) -> Real:
    """The loops end where they began in space, so they must last until the longitude has turned there.

    The gain in mean anomaly is 2πN − (2πN − Δλ) n/ω, where ω is the body's rate.
    """
    turns = math.tau * revolutions
    return turns - (turns - east) * math.tau / (body.rotation_rate * orbit.period)


def is_nearly_stationary(orbit: Conic, body: Body) -> bool:
    return (
        abs(body.rotation_rate * orbit.period / math.tau - 1) <= _MOST_DRIFT
        and orbit.eccentricity <= _MOST_ECCENTRICITY
        and angle_between(POLE, orbit.normal) <= _MOST_INCLINATION
    )


def require_nearly_stationary(orbit: Conic, body: Body, is_goal: bool = True) -> None:
    if not body.rotation_rate:
        raise InputError("a longitude needs the body's own spin. Give its rotation_rate in [body].")
    if not is_nearly_stationary(orbit, body):
        geo = 'altitude = "geo" and inclination = "0 deg"'
        fix = f"Give {geo}, or leave longitude out"
        if not is_goal:
            fix = f"Transfer to {geo} first, or give the move as an angle with by"
        raise InputError(f"only a nearly stationary orbit has a longitude. {fix}.")
