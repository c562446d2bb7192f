"""Position and velocity, and the local frames that they define."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from sim.vectors import Array, Vector, cross, norm, unit

Frame = Literal["VNB", "RTN", "inertial"]


@dataclass(frozen=True, eq=False)
class State:
    r: Vector
    v: Vector

    @classmethod
    def from_array(cls, values: Array) -> "State":
        return cls(values[:3].copy(), values[3:6].copy())

    def as_array(self) -> Array:
        return np.concatenate([self.r, self.v])

    @property
    def radius(self) -> float:
        return norm(self.r)

    @property
    def speed(self) -> float:
        return norm(self.v)

    @property
    def has_plane(self) -> bool:
        """False at rest and in vertical flight, where there is no orbit normal."""
        return norm(cross(self.r, self.v)) > 1e-9 * self.radius * max(self.speed, 1e-3)

    @property
    def normal(self) -> Vector:
        return unit(cross(self.r, self.v))

    def axes(self, frame: Frame) -> Array:
        """The frame's unit vectors as rows: `axes @ inertial` is local, `local @ axes` is inertial."""
        if frame == "inertial":
            return np.eye(3)
        normal = self.normal
        if frame == "RTN":
            radial = unit(self.r)
            return np.array([radial, cross(normal, radial), normal])
        forward = unit(self.v)
        return np.array([forward, normal, cross(forward, normal)])
