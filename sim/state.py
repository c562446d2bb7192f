"""Position and velocity."""

from dataclasses import dataclass

import numpy as np

from sim.errors import InputError
from sim.local_frames import Frame, local_axes
from sim.vectors import Array, Vector, cross, norm, unit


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

    def require_plane(self) -> "State":
        if not self.has_plane:
            problem = "the spacecraft is at rest or moves straight up or down, which is no orbit."
            raise InputError(f"{problem} Give it some horizontal speed.")
        return self

    @property
    def normal(self) -> Vector:
        return unit(cross(self.r, self.v))

    def turned(self, axes: Array) -> "State":
        """The same state on other axes, which are the rows of `axes`."""
        return State(axes @ self.r, axes @ self.v)

    def axes(self, frame: Frame) -> Array:
        """The frame's unit vectors as rows: `axes @ inertial` is local, `local @ axes` is inertial."""
        return np.eye(3) if frame == "inertial" else np.array(local_axes(frame, self.r, self.v, cross, unit))
