"""Mechanics for the tests alone, sharing no code and no method with the product."""

from datetime import datetime

import erfa
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

MU = 398600.4418
RADIUS = 6378.137
GEO = 42164.1729  # km, from the sidereal rate


def kepler(r, v, time, mu=MU):
    """Propagate an ellipse by the change in eccentric anomaly."""
    r, v = np.array(r, dtype=float), np.array(v, dtype=float)
    r0 = np.linalg.norm(r)
    a = 1 / (2 / r0 - v @ v / mu)
    n = np.sqrt(mu / a**3)
    e_cos, e_sin = 1 - r0 / a, r @ v / np.sqrt(mu * a)
    mean = (n * time) % (2 * np.pi)
    x = brentq(
        lambda x: x - e_cos * np.sin(x) + e_sin * (1 - np.cos(x)) - mean, mean - 2.1, mean + 2.1, xtol=1e-15
    )
    new_r = (1 - a / r0 * (1 - np.cos(x))) * r + (mean - x + np.sin(x)) / n * v
    r1 = np.linalg.norm(new_r)
    return new_r, -np.sqrt(mu * a) / (r0 * r1) * np.sin(x) * r + (1 - a / r1 * (1 - np.cos(x))) * v


def refly(document, until, last_step=np.inf):
    """The state at `until`, from the start and the burns of a `verify --json` document."""
    mu = document["body"]["mu_km3_s2"]
    time, r, v = 0.0, document["start"]["r_km"], document["start"]["v_km_s"]
    for burn in document["burns"]:
        if burn["t_s"] > until or burn["step"] > last_step:
            break
        r, v = kepler(r, v, burn["t_s"] - time, mu)
        time, v = burn["t_s"], v + burn["dv_km_s"]
    return kepler(r, v, until - time, mu)


def final_orbit(document):
    """Semi-major axis, eccentricity, and inclination and raan in degrees."""
    mu = document["body"]["mu_km3_s2"]
    r, v = refly(document, document["duration_s"])
    h = np.cross(r, v)
    e = np.linalg.norm(np.cross(v, h) / mu - r / np.linalg.norm(r))
    inclination, raan = np.arctan2(np.hypot(h[0], h[1]), h[2]), np.arctan2(h[0], -h[1])
    return 1 / (2 / np.linalg.norm(r) - v @ v / mu), e, np.degrees(inclination), np.degrees(raan) % 360


def law_of_cosines(first, second, angle):
    return np.sqrt(np.maximum(first**2 + second**2 - 2 * first * second * np.cos(angle), 0))


def with_j2(state, duration, body):
    """The gradient of the potential, taken numerically so that it shares no algebra with the product."""

    def potential(r):
        radius = np.sqrt(r @ r)
        return (
            body["mu_km3_s2"]
            / radius
            * (1 - body["j2"] * (body["radius_km"] / radius) ** 2 * (1.5 * (r[2] / radius) ** 2 - 0.5))
        )

    def rates(_, y):
        return [*y[3:], *(potential(y[:3] + 1e-20j * axis).imag / 1e-20 for axis in np.eye(3))]

    return (
        solve_ivp(rates, (0, duration), state, "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
        if duration > 0
        else state
    )


def refly_with_j2(document, until, start=None):
    """As `refly`, in one array. Given a `start`, that coasts with no burns."""
    time, state = 0.0, np.concatenate(list((start or document["start"]).values()))
    for burn in [] if start else [burn for burn in document["burns"] if burn["t_s"] <= until]:
        state = with_j2(state, burn["t_s"] - time, document["body"]) + np.array([0, 0, 0, *burn["dv_km_s"]])
        time = burn["t_s"]
    return with_j2(state, until - time, document["body"])


def _dates(epoch, seconds):
    """TT at the epoch, and TT and UT1 = UTC so many seconds on."""
    utc = erfa.ufunc.dtf2d("UTC", *datetime.fromisoformat(epoch).timetuple()[:6])[:2]
    day, part = erfa.ufunc.utctai(*utc)[:2]
    tai = day, part + np.asarray(seconds) / 86400
    return erfa.taitt(day, part), erfa.taitt(*tai), erfa.ufunc.utcut1(*erfa.ufunc.taiutc(*tai)[:2], 0.0)[:2]


def true_of_date(epoch, seconds):
    """From the true equator and equinox of the epoch to those of date."""
    then, now, _ = _dates(epoch, seconds)
    return erfa.pnm06a(*now) @ erfa.pnm06a(*then).T


def over_the_real_earth(epoch, seconds, positions):
    """East longitude and latitude in degrees, by ERFA's celestial-to-terrestrial matrix."""
    then, now, ut1 = _dates(epoch, seconds)
    fixed = erfa.rxp(erfa.c2t00b(*now, *ut1, 0.0, 0.0), np.asarray(positions) @ erfa.pnm06a(*then))
    return np.degrees(erfa.c2s(fixed))
