"""Geometry of many states at once."""

import numpy as np

from sim.state import Frame, State
from sim.vectors import Array


def lengths(vectors: Array) -> Array:
    return np.sqrt(dots(vectors, vectors))


def dots(first: Array, second: Array) -> Array:
    products: Array = first[0] * second[0] + first[1] * second[1] + first[2] * second[2]
    return products


def crosses(first: Array, second: Array) -> Array:
    (ax, ay, az), (bx, by, bz) = first, second
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def units(vectors: Array) -> Array:
    return vectors / np.maximum(lengths(vectors), 1e-300)


def in_space(dv: Array, frame: Frame, states: Array) -> Array:
    """A burn's three components, in each run's own frame, as inertial vectors."""
    if frame == "inertial":
        return np.repeat(dv[:, None], states.shape[1], axis=1)
    normal = units(crosses(states[:3], states[3:]))
    first = units(states[:3] if frame == "RTN" else states[3:])
    second, third = (crosses(normal, first), normal) if frame == "RTN" else (normal, crosses(first, normal))
    vectors: Array = dv[0] * first + dv[1] * second + dv[2] * third
    return vectors


def shape_of_orbits(states: Array, mu: float) -> tuple[Array, Array, Array]:
    """Semi-major axis, eccentricity and inclination."""
    r, v = states[:3], states[3:]
    momentum = crosses(r, v)
    eccentricity = lengths(crosses(v, momentum) / mu - units(r))
    return (
        1 / (2 / lengths(r) - dots(v, v) / mu),
        eccentricity,
        np.arctan2(np.hypot(*momentum[:2]), momentum[2]),
    )


def periapsis_within(states: Array, mu: float, duration: float) -> Array:
    """The osculating periapsis radius of each run that will pass it within `duration`, and infinity for the rest."""
    r, v = states[:3], states[3:]
    radius, momentum = lengths(r), crosses(r, v)
    inverse_axis = 2 / radius - dots(v, v) / mu
    size = np.abs(inverse_axis)
    e_cos, e_sin = 1 - radius * inverse_axis, dots(r, v) * np.sqrt(size / mu)
    eccentricity = np.sqrt(np.maximum(e_cos**2 + np.copysign(e_sin**2, inverse_axis), 0))
    on_ellipse = (e_sin - np.arctan2(e_sin, e_cos)) % (2 * np.pi)
    on_hyperbola = np.where(e_sin < 0, np.arcsinh(e_sin / np.maximum(eccentricity, 1)) - e_sin, np.inf)
    passes = np.where(inverse_axis > 0, on_ellipse, on_hyperbola) < duration * np.sqrt(mu * size**3)
    return np.where(passes, dots(momentum, momentum) / mu / (1 + eccentricity), np.inf)


class Cylinder:
    """Coordinates that curve with a nominal orbit, so that an error along it stays linear for far longer.

    They are up, along and across from `nominal`, scaled to km/s, and the velocity in the same three directions.
    """

    def __init__(self, nominal: State) -> None:
        self.outward, self.forward, self.normal = nominal.axes("RTN")
        self.radius, self.rate = nominal.radius, nominal.speed / nominal.radius

    def _directions(self, angle: Array) -> tuple[Array, Array]:
        cos, sin = np.cos(angle), np.sin(angle)
        return np.outer(self.outward, cos) + np.outer(self.forward, sin), np.outer(
            self.forward, cos
        ) - np.outer(self.outward, sin)

    def _angle(self, states: Array) -> Array:
        return np.arctan2(dots(self.forward, states[:3]), dots(self.outward, states[:3]))

    def coordinates(self, states: Array) -> Array:
        r, v, angle = states[:3], states[3:], self._angle(states)
        up, along = self._directions(angle)
        place = self.rate * np.array([dots(r, up) - self.radius, self.radius * angle, dots(self.normal, r)])
        return np.vstack([place, dots(v, up), dots(v, along), dots(self.normal, v)])

    def states(self, coordinates: Array) -> Array:
        height, distance, across = coordinates[:3] / self.rate
        r = (self.radius + height) * self._directions(distance / self.radius)[0] + np.outer(
            self.normal, across
        )
        return np.vstack([r, self.in_space(coordinates[3:], r)])

    def in_space(self, velocities: Array, states: Array) -> Array:
        up, along = self._directions(self._angle(states))
        vectors: Array = velocities[0] * up + velocities[1] * along + np.outer(self.normal, velocities[2])
        return vectors
