"""Kepler's equation on arrays. `e_cos` and `e_sin` are e cos ν and e sin ν, so that a circle is no special case.

The times take complex numbers too, whose imaginary parts then carry exact derivatives.
"""

import math

import numpy as np

from analytic.mechanics.conic import Conic
from analytic.mechanics.kernels import Real
from sim.columns import units
from sim.vectors import Array, cross, norm


def mean_less_true(e_cos: Real, e_sin: Real) -> Real:
    """The mean anomaly less the true one ν, on an ellipse.

    M − ν = −2 atan(e sin ν / (1 + β + e cos ν)) − β e sin ν / (1 + e cos ν), with β = √(1 − e²).
    """
    root = np.sqrt(1 - e_cos**2 - e_sin**2)
    return -2 * np.arctan(e_sin / (1 + root + e_cos)) - root * e_sin / (1 + e_cos)


@np.errstate(all="ignore")
def sweep_time(mu: float, semi_latus: Real, e_cos: Real, e_sin: Real, angle: Real) -> Array:
    """t = ΔM √(|a|³/μ) to sweep `angle`, whole revolutions included.

    On a hyperbola M = e sinh H − H, and the time is infinite beyond the asymptote.
    """
    cos, sin, squeeze = np.cos(angle), np.sin(angle), 1 - e_cos**2 - e_sin**2
    after = e_cos * cos - e_sin * sin, e_sin * cos + e_cos * sin
    mean = angle + mean_less_true(*after) - mean_less_true(e_cos, e_sin)
    if np.any(is_open := np.real(squeeze) <= 0):
        size = np.sqrt(1 - squeeze)
        first, last = (np.sqrt(-squeeze) * rise / (1 + run) for run, rise in ((e_cos, e_sin), after))
        mean = np.where(is_open, last - first - np.arcsinh(last / size) + np.arcsinh(first / size), mean)
        ends = np.arctan2(np.real(e_sin), np.real(e_cos)) + np.real(angle)
        mean = np.where(is_open & (ends >= np.arccos(-1 / np.real(size))), np.inf, mean)
        squeeze = np.where(is_open, -squeeze, squeeze)
    axis = semi_latus / squeeze
    return np.asarray(mean * axis * np.sqrt(axis / mu))


def states_after(orbit: Conic, times: Array) -> Array:
    """Position and velocity as columns of six. The times may be negative on a closed orbit.

    Newton's method solves M = E − e sin E (Danby 1987), and Lagrange's f and g give the place.
    """
    if not orbit.is_closed:
        return np.transpose([orbit.after(max(time, 0.0)).state.as_array() for time in times.tolist()])
    axis, (r, v) = 1 / orbit.inverse_axis, (orbit.state.r, orbit.state.v)
    motion, radius = math.tau / orbit.period, orbit.state.radius
    e_cos, e_sin = 1 - radius / axis, float(r @ v) / math.sqrt(orbit.mu * axis)  # of the eccentric anomaly
    size, first = math.hypot(e_cos, e_sin), math.atan2(e_sin, e_cos)
    mean = first - e_sin + motion * times
    # From Danby's start, Newton's method converges.
    anomaly = mean + 0.85 * size * np.sign(np.sin(mean))
    for _ in range(40):
        anomaly = anomaly - (step := (anomaly - size * np.sin(anomaly) - mean) / (1 - size * np.cos(anomaly)))
        if np.abs(step).max(initial=0) < 1e-9:
            break
    fall, sin = 1 - np.cos(anomaly - first), np.sin(anomaly - first)
    f, g = 1 - axis / radius * fall, (radius / axis * sin + e_sin * fall) / motion
    places = np.outer(r, f) + np.outer(v, g)
    ways = places / np.linalg.norm(places, axis=0) + orbit.eccentricity_vector[:, None]
    across = np.array([cross(orbit.normal, line) for line in np.eye(3)]).T
    return np.vstack([places, orbit.mu / orbit.momentum * across @ ways])


def angles_swept(orbit: Conic, times: Array) -> Array:
    """Δν = n t − Δ(M − ν), whole revolutions included."""
    outward = units(states_after(orbit, times)[:3])
    if not orbit.is_closed:
        forward = cross(orbit.normal, orbit.outward)
        return np.asarray(np.arctan2(forward @ outward, orbit.outward @ outward) % math.tau)
    shape, across = orbit.eccentricity_vector, cross(orbit.normal, orbit.eccentricity_vector)
    first, last = (mean_less_true(shape @ way, across @ way) for way in (orbit.outward, outward))
    return np.asarray(np.maximum(math.tau * times / orbit.period + first - last, 0))


def lag_for(orbit: Conic, behind: float) -> float:
    """How long ago the orbit was the distance `behind` from here. A point ahead gives a negative time."""
    lag = behind / orbit.state.speed
    for _ in range(50 if behind else 0):
        ratio = abs(behind) / norm(states_after(orbit, np.array([-lag]))[:3, 0] - orbit.state.r)
        lag *= ratio
        if abs(ratio - 1) * abs(behind) < 1e-9:
            break
    return lag
