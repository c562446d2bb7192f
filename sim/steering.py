"""A steering law for low thrust, as plain data. It holds weights against time, and no state."""

from dataclasses import dataclass

import numpy as np

from sim.vectors import Array

TO_EXPORT = "`export --steering` writes it for another tool."
WEIGHT_NAMES = ("size", "shape_x", "shape_y", "shape_z", "plane_x", "plane_y", "plane_z")


@dataclass(frozen=True, eq=False)
class Steering:
    """Each row of `weights` is s, e and h at one of `times`, which count from the start. They are linear between,
    and jump where a time stands twice. With r and v as flown, in units where the body's radius and μ are 1, the
    thrust points along

        s v + 2 (e · r) v − (e · v) r − (r · v) e + h × r.

    With `eclipses`, the engine is off in the body's cylindrical shadow.
    """

    times: Array
    weights: Array
    eclipses: bool

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    def between(self, start: float, end: float) -> "Steering":
        """The part of the law from `start` to `end`. The law must have no jumps."""
        times = np.concatenate([[start], self.times[(self.times > start) & (self.times < end)], [end]])
        return Steering(times - start, self.at(times), self.eclipses)

    def at(self, times: Array) -> Array:
        return np.column_stack([np.interp(times, self.times, column) for column in self.weights.T])

    def then(self, other: "Steering") -> "Steering":
        times = np.concatenate([self.times, self.duration + other.times])
        return Steering(times, np.vstack([self.weights, other.weights]), self.eclipses)
