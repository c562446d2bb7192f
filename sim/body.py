"""The central body and its constants."""

import math
from dataclasses import dataclass

import numpy as np

from sim.state import State
from sim.vectors import POLE, Vector, cross, wrapped


@dataclass(frozen=True)
class Body:
    """A turning sphere; the Earth by default. `prime_meridian` is its angle from the x axis at the epoch."""

    mu: float = 398600.4418
    radius: float = 6378.137
    rotation_rate: float = 7.292115e-5
    j2: float = 1.08262668e-3
    prime_meridian: float = 0.0

    @property
    def stationary_radius(self) -> float:
        """The radius of the circle whose period is one turn of the body; infinite if it does not turn."""
        return math.cbrt(self.mu / self.rotation_rate**2) if self.rotation_rate else math.inf

    def is_like(self, other: "Body") -> bool:
        """The same body, perhaps with a textbook's rounder constants."""
        return abs(self.mu / other.mu - 1) < 0.005 and abs(self.radius / other.radius - 1) < 0.005

    def is_on_surface(self, state: State) -> bool:
        """To within a centimetre, which is more than rounding."""
        return abs(state.radius - self.radius) < 1e-5

    def meridian_at(self, time: float) -> float:
        return self.prime_meridian + self.rotation_rate * time

    def pad(self, latitude: float, longitude: float) -> State:
        """A point of the surface at the epoch, moving with it."""
        meridian, level = self.prime_meridian + longitude, math.cos(latitude)
        up = np.array([level * math.cos(meridian), level * math.sin(meridian), math.sin(latitude)])
        return State(self.radius * up, self.rotation_rate * self.radius * cross(POLE, up))

    def longitude(self, position: Vector, time: float) -> float:
        """East longitude under `position`, in [−π, π]."""
        return wrapped(math.atan2(position[1], position[0]) - self.meridian_at(time))


EARTH = Body()
