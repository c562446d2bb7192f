"""The central body and its constants."""

import math
from dataclasses import dataclass, replace

import erfa
import numpy as np
from numpy.typing import ArrayLike

from sim.orientation import Orientation, onto_equator
from sim.state import State
from sim.vectors import POLE, Array, Vector, cross, norm, rotated

WGS84_FLATTENING = 1 / 298.257223563


@dataclass(frozen=True)
class Body:
    """A turning sphere; the Earth by default. `prime_meridian` is its angle from the x axis at the epoch.

    With no `orientation` it turns evenly about z for ever.
    """

    mu: float = 398600.4418
    radius: float = 6378.137
    rotation_rate: float = 7.292115e-5
    j2: float = 1.08262668e-3
    prime_meridian: float = 0.0
    orientation: Orientation | None = None

    @property
    def stationary_radius(self) -> float:
        """The radius of the circle whose period is one turn of the body; infinite if it does not turn."""
        return math.cbrt(self.mu / self.rotation_rate**2) if self.rotation_rate else math.inf

    def is_like(self, other: "Body") -> bool:
        """Whether it is the same body, perhaps with a textbook's rounder constants."""
        return abs(self.mu / other.mu - 1) < 0.005 and abs(self.radius / other.radius - 1) < 0.005

    def is_on_surface(self, state: State) -> bool:
        """Whether the state is within a centimetre of the surface, which is more than rounding."""
        return abs(state.radius - self.radius) < 1e-5

    def is_standing(self, state: State) -> bool:
        """Whether the state is at rest on the surface."""
        return self.is_on_surface(state) and norm(state.v - self.rotation_rate * cross(POLE, state.r)) < 1e-9

    def carried(self, pad: State, time: float) -> State:
        """A point of the surface, so much later."""
        return State(*(rotated(part, POLE, self.rotation_rate * time) for part in (pad.r, pad.v)))

    def deviation(self, times: ArrayLike) -> Array:
        """How far the body is from one that turns evenly, as `Orientation.at` gives it."""
        return self.orientation.at(times) if self.orientation else np.zeros((3, *np.shape(times)))

    def equator(self, time: float) -> Array:
        """The axes of date as rows, the pole last. They are the working frame's, tipped with no twist."""
        x, y, _ = self.deviation(time)
        return np.array(onto_equator(x, y, *np.eye(3)))

    def of_date(self, state: State, time: float) -> State:
        """The state on the axes of date, so that its elements count from that equator."""
        return state.turned(self.equator(time))

    def meridian_at(self, time: float) -> float:
        """The prime meridian's angle from the x axis of date."""
        return self.prime_meridian + self.rotation_rate * time + float(self.deviation(time)[2])

    def held_at(self, time: float) -> "Body":
        """The body that turns evenly about a fixed pole, and faces as this one does at `time`."""
        return replace(self, orientation=self.orientation and replace(self.orientation, held=time))

    def since(self, time: float) -> "Body":
        """The same body, for times that count from `time`."""
        later = self.orientation and replace(self.orientation, origin=self.orientation.origin + time)
        meridian = self.prime_meridian + self.rotation_rate * time
        return replace(self, prime_meridian=meridian, orientation=later)

    def pad(self, latitude: float, longitude: float) -> State:
        """A point of the surface at the epoch, moving with it."""
        meridian, level = self.prime_meridian + longitude, math.cos(latitude)
        up = np.array([level * math.cos(meridian), level * math.sin(meridian), math.sin(latitude)])
        return State(self.radius * up, self.rotation_rate * self.radius * cross(POLE, up))

    def over_ground(self, positions: Array, times: ArrayLike) -> tuple[Array, Array]:
        """East longitude in [−π, π], and geocentric latitude, under one position or under each row."""
        pole_x, pole_y, gained = self.deviation(times)
        x, y, z = onto_equator(pole_x, pole_y, *positions.T[:3])
        east = np.arctan2(y, x) - (self.prime_meridian + self.rotation_rate * np.asarray(times) + gained)
        return east - math.tau * np.round(east / math.tau), np.arctan2(z, np.hypot(x, y))

    def longitude(self, position: Vector, time: float) -> float:
        return float(self.over_ground(position, time)[0])

    def latitude(self, position: Vector, time: float) -> float:
        return float(self.over_ground(position, time)[1])

    def height(self, position: Vector, time: float) -> float:
        """The geodetic altitude: over an ellipsoid of this radius, and of the Earth's flattening."""
        return float(erfa.gc2gde(self.radius, WGS84_FLATTENING, self.equator(time) @ position)[2])


EARTH = Body()
