"""The Earth's constants as the manual gives them, and the orbital elements of a state."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MU, RADIUS, SPIN, J2 = 398600.4418, 6378.137, 7.292115e-5, 1.08262668e-3
GEO = (MU / SPIN**2) ** (1 / 3)
DAY, SIDEREAL_DAY = 86400.0, math.tau / SPIN
SUN_RATE = math.tau / (365.2421897 * DAY)
GRAVITY = 9.80665e-3  # km/s², which turns an Isp into an exhaust speed


def size(vector: Array) -> float:
    return float(np.linalg.norm(vector))


def unit(vector: Array) -> Array:
    return vector / size(vector)


def wrapped(angle: float) -> float:
    return math.remainder(angle, math.tau)


def angle_between(first: Array, second: Array) -> float:
    return math.atan2(size(np.cross(first, second)), first @ second)


def angle_about(axis: Array, first: Array, second: Array) -> float:
    return math.atan2(axis @ np.cross(first, second), first @ second)


def plane_axes(inclination: float, raan: float) -> tuple[Array, Array]:
    """Return the directions of the ascending node and of the normal."""
    node = np.array([math.cos(raan), math.sin(raan), 0.0])
    return node, math.sin(inclination) * np.array([node[1], -node[0], 0.0]) + [0, 0, math.cos(inclination)]


def sun_synchronous(axis: float, eccentricity: float) -> float:
    """Return the inclination at which J2's mean rate turns the node with the mean Sun."""
    rate = 1.5 * J2 * math.sqrt(MU / axis**3) * (RADIUS / (axis * (1 - eccentricity**2))) ** 2
    return math.acos(-SUN_RATE / rate)


@dataclass(frozen=True, eq=False)
class Orbit:
    """The osculating orbit of a state. `shape` is the eccentricity vector, and angles are in radians."""

    axis: float
    shape: Array
    normal: Array

    @classmethod
    def of(cls, state: Array) -> "Orbit":
        r, v = state[:3], state[3:6]
        momentum = np.cross(r, v)
        return cls(1 / (2 / size(r) - v @ v / MU), np.cross(v, momentum) / MU - unit(r), unit(momentum))

    @property
    def eccentricity(self) -> float:
        return size(self.shape)

    @property
    def perigee(self) -> float:
        return self.axis * (1 - self.eccentricity)

    @property
    def apogee(self) -> float:
        return self.axis * (1 + self.eccentricity)

    @property
    def inclination(self) -> float:
        return math.atan2(math.hypot(*self.normal[:2]), self.normal[2])

    @property
    def raan(self) -> float:
        return math.atan2(self.normal[0], -self.normal[1])

    @property
    def argument(self) -> float:
        """The argument of perigee."""
        return angle_about(self.normal, plane_axes(0, self.raan)[0], self.shape)

    @property
    def node_rate(self) -> float:
        """The mean rate at which J2 turns the node."""
        semi_latus = self.axis * (1 - self.eccentricity**2)
        return float(-3 * math.pi / self.period * J2 * (RADIUS / semi_latus) ** 2 * self.normal[2])

    @property
    def period(self) -> float:
        return math.tau * math.sqrt(self.axis**3 / MU)
