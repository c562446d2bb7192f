"""Geometry of many vectors or states at once, one to a column."""

import numpy as np

from sim.forces import situation
from sim.local_frames import Frame, local_axes
from sim.vectors import Array


def lengths(vectors: Array) -> Array:
    return np.sqrt(dots(vectors, vectors))


def crosses(first: Array, second: Array) -> Array:
    return np.array(situation.cross(tuple(first), tuple(second)))


def dots(first: Array, second: Array) -> Array:
    return np.asarray(situation.dot(tuple(first), tuple(second)))


def units(vectors: Array) -> Array:
    return vectors / np.maximum(lengths(vectors), 1e-300)


def about_pole(vectors: Array, angle: Array) -> Array:
    (x, y, z), cos, sin = vectors, np.cos(angle), np.sin(angle)
    return np.array(np.broadcast_arrays(x * cos - y * sin, x * sin + y * cos, z))


def in_rtn(vectors: Array, states: Array) -> Array:
    """Each vector's outward, forward and normal parts, in the frame of the state in the same column."""
    axes = local_axes("RTN", states[:3], states[3:], crosses, units)
    return np.array([dots(vectors, axis) for axis in axes])


def in_space(dv: Array, frame: Frame, states: Array) -> Array:
    """A burn's three components, for all runs or for each, in each run's own frame, as inertial vectors."""
    if frame == "inertial":
        return np.broadcast_to(dv.reshape(3, -1), states[:3].shape)
    first, second, third = local_axes(frame, states[:3], states[3:], crosses, units)
    return np.asarray(dv[0] * first + dv[1] * second + dv[2] * third)


def shape_of_orbits(states: Array, mu: float) -> tuple[Array, Array, Array]:
    """Semi-major axis, eccentricity and inclination."""
    r, v = states[:3], states[3:]
    momentum = crosses(r, v)
    eccentricity = lengths(crosses(v, momentum) / mu - units(r))
    inclination = np.arctan2(np.hypot(*momentum[:2]), momentum[2])
    return 1 / (2 / lengths(r) - dots(v, v) / mu), eccentricity, inclination


def next_periapsis(states: Array, mu: float) -> tuple[Array, Array]:
    """The time until each osculating periapsis, which is infinite on the way out for good, and its radius."""
    r, v = states[:3], states[3:]
    radius, momentum = lengths(r), crosses(r, v)
    inverse_axis = 2 / radius - dots(v, v) / mu
    size = np.abs(inverse_axis)
    e_cos, e_sin = 1 - radius * inverse_axis, dots(r, v) * np.sqrt(size / mu)
    eccentricity = np.sqrt(np.maximum(e_cos**2 + np.copysign(e_sin**2, inverse_axis), 0))
    on_ellipse = (e_sin - np.arctan2(e_sin, e_cos)) % (2 * np.pi)
    on_hyperbola = np.where(e_sin < 0, np.arcsinh(e_sin / np.maximum(eccentricity, 1)) - e_sin, np.inf)
    wait = np.where(inverse_axis > 0, on_ellipse, on_hyperbola) / np.maximum(np.sqrt(mu * size**3), 1e-99)
    return wait, dots(momentum, momentum) / mu / (1 + eccentricity)


def time_to_sweep(states: Array, mu: float, angles: Array) -> Array:
    """The signed time to sweep each angle: by Kepler's equation on an ellipse, or else at the present rate."""
    r, v = states[:3], states[3:]
    radius, momentum = lengths(r), np.maximum(lengths(crosses(r, v)), 1e-9)
    e_cos, e_sin = momentum**2 / (mu * radius) - 1, momentum * dots(r, v) / (mu * radius)
    is_closed = np.hypot(e_cos, e_sin) < 0.9999
    eccentricity, anomaly = np.hypot(e_cos, e_sin) * is_closed, np.arctan2(e_sin, e_cos)
    root = np.sqrt(1 - eccentricity**2)

    def mean(true: Array) -> Array:
        """This form of the eccentric anomaly has no jump at apoapsis."""
        eccentric = true - 2 * np.arctan2(eccentricity * np.sin(true), 1 + root + eccentricity * np.cos(true))
        return np.asarray(eccentric - eccentricity * np.sin(eccentric))

    on_ellipse = (mean(anomaly + angles) - mean(anomaly)) * (momentum / root) ** 3 / mu**2
    return np.where(is_closed, on_ellipse, angles * radius**2 / momentum)
