"""The coordinates that guidance works in."""

import numpy as np

from sim.columns import dots
from sim.state import State
from sim.vectors import Array


class Cylinder:
    """Coordinates that curve with a nominal orbit, so that an error along it stays linear for far longer.

    They are up, along and across from `nominal`, scaled to km/s, and the velocity in the same three directions.
    """

    def __init__(self, nominal: State) -> None:
        self.outward, self.forward, self.normal = nominal.axes("RTN")
        self.radius, self.rate = nominal.radius, nominal.speed / nominal.radius

    def _directions(self, angle: Array) -> tuple[Array, Array]:
        cos, sin = np.cos(angle), np.sin(angle)
        up = np.outer(self.outward, cos) + np.outer(self.forward, sin)
        along = np.outer(self.forward, cos) - np.outer(self.outward, sin)
        return up, along

    def angle(self, states: Array) -> Array:
        return np.arctan2(dots(self.forward, states[:3]), dots(self.outward, states[:3]))

    def of_state(self, state: State) -> Array:
        return self.coordinates(state.as_array()[:, None])

    def coordinates(self, states: Array) -> Array:
        r, v, angle = states[:3], states[3:], self.angle(states)
        up, along = self._directions(angle)
        place = self.rate * np.array([dots(r, up) - self.radius, self.radius * angle, dots(self.normal, r)])
        return np.vstack([place, dots(v, up), dots(v, along), dots(self.normal, v)])

    def states(self, coordinates: Array) -> Array:
        height, distance, across = coordinates[:3] / self.rate
        up, _ = self._directions(distance / self.radius)
        r = (self.radius + height) * up + np.outer(self.normal, across)
        return np.vstack([r, self.in_space(coordinates[3:], r)])

    def in_space(self, velocities: Array, states: Array) -> Array:
        up, along = self._directions(self.angle(states))
        return np.asarray(velocities[0] * up + velocities[1] * along + np.outer(self.normal, velocities[2]))
