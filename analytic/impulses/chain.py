"""Coasts and impulses in closed form. Each column is one trial, and may be complex to carry a derivative.

A coast is an angle, and an impulse is in the RTN frame. So a burn stays at its place as the others change, however many
revolutions lie between, and no geometry is singular.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analytic.mechanics.anomalies import sweep_time
from analytic.mechanics.conic import Conic
from sim.columns import about_pole
from sim.vectors import Array


@dataclass(frozen=True, eq=False)
class Chain:
    """Each impulse, a row of `dvs`, comes after a coast through its angle."""

    angles: Array
    dvs: Array

    def __len__(self) -> int:
        return len(self.angles)

    @property
    def sizes(self) -> Array:
        return np.asarray(np.linalg.norm(self.dvs, axis=1))

    @property
    def dv(self) -> float:
        return float(self.sizes.sum())

    def with_impulse(self, index: int, share: float, dv: Array) -> "Chain":
        """A copy with the impulse `dv` inserted at that share of the coast before impulse `index`."""
        angles = np.insert(self.angles, index, share * self.angles[index])
        angles[index + 1] *= 1 - share
        return Chain(angles, np.insert(self.dvs, index, dv, axis=0))

    def without(self, index: int, heir: int | None) -> "Chain":
        """A copy without impulse `index`, whose Δv is added to impulse `heir` if one is named."""
        angles, dvs = self.angles.copy(), self.dvs.copy()
        angles[index + 1 : index + 2] += angles[index]
        if heir is not None:
            dvs[heir] += dvs[index]
        return Chain(np.delete(angles, index), np.delete(dvs, index, axis=0))


class Orbiter(NamedTuple):
    """An orbit and a place on it, at `time`. `j2_r2` is J₂R², by which the orbit precesses about z."""

    mu: float
    j2_r2: float
    time: Array
    semi_latus: Array
    e_cos: Array
    e_sin: Array
    outward: Array
    forward: Array
    normal: Array

    @classmethod
    def on(cls, orbit: Conic, j2_r2: float = 0.0) -> "Orbiter":
        axes = orbit.state.axes("RTN")
        e_cos, behind, _ = axes @ orbit.eccentricity_vector
        shape = np.array([[0.0], [orbit.semi_latus], [e_cos], [-behind]])
        return cls(orbit.mu, j2_r2, *shape, *axes[..., None])

    @property
    def radius(self) -> Array:
        return np.asarray(self.semi_latus / (1 + self.e_cos))

    @property
    def velocity(self) -> Array:
        along = self.e_sin * self.outward + (1 + self.e_cos) * self.forward
        return np.asarray(np.sqrt(self.mu / self.semi_latus) * along)

    def precession(self) -> tuple[Array, Array, Array]:
        """The angles that J2 adds to the node, the perigee and the mean anomaly, per radian of anomaly."""
        rate, cos = 0.75 * self.j2_r2 / self.semi_latus**2, self.normal[2]
        root = np.sqrt(1 - self.e_cos**2 - self.e_sin**2)
        return -2 * rate * cos, rate * (5 * cos**2 - 1), rate * root * (3 * cos**2 - 1)

    def coasted(self, angle: Array) -> "Orbiter":
        anomaly = turn = angle
        if self.j2_r2:
            node, perigee, faster = self.precession()
            anomaly = angle / (1 + perigee + node * self.normal[2])
            turn = anomaly * (1 + perigee)
        time = sweep_time(self.mu, self.semi_latus, self.e_cos, self.e_sin, anomaly)
        cos, sin = np.cos(turn), np.sin(turn)
        axes = [cos * self.outward + sin * self.forward, cos * self.forward - sin * self.outward, self.normal]
        if self.j2_r2:
            axes, time = [about_pole(axis, node * anomaly) for axis in axes], time / (1 + faster)
            cos, sin = np.cos(anomaly), np.sin(anomaly)
        shape = self.e_cos * cos - self.e_sin * sin, self.e_sin * cos + self.e_cos * sin
        return Orbiter(self.mu, self.j2_r2, self.time + time, self.semi_latus, *shape, *axes)

    def kicked(self, dv: Array) -> "Orbiter":
        radius, scale = self.radius, np.sqrt(self.mu / self.semi_latus)
        ahead = scale * (1 + self.e_cos) + dv[1]
        level = np.sqrt(ahead**2 + dv[2] ** 2)
        cos, sin, momentum = ahead / level, dv[2] / level, radius * level
        shape = momentum * level / self.mu - 1, (scale * self.e_sin + dv[0]) * momentum / self.mu
        axes = self.outward, cos * self.forward + sin * self.normal, cos * self.normal - sin * self.forward
        return Orbiter(self.mu, self.j2_r2, self.time, momentum**2 / self.mu, *shape, *axes)

    def lowest(self, angle: Array, end: "Orbiter") -> Array:
        """The least radius on the way to `end`."""
        passes = -np.arctan2(self.e_sin.real, self.e_cos.real) % math.tau <= angle.real
        periapsis = self.semi_latus / (1 + np.sqrt(self.e_cos**2 + self.e_sin**2 + 1e-24))
        return np.where(
            passes, periapsis, np.where(self.radius.real < end.radius.real, self.radius, end.radius)
        )


def follow(start: Orbiter, angles: Array, dvs: Array) -> tuple[list[Orbiter], list[Orbiter]]:
    """Fly a chain. Returns the start and the orbit after each impulse, and then the orbit before each."""
    leaving, arriving = [start], []
    for angle, dv in zip(angles, dvs, strict=True):
        arriving.append(leaving[-1].coasted(angle))
        leaving.append(arriving[-1].kicked(dv))
    return leaving, arriving
