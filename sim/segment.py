"""A stretch of an ephemeris with no break in it, and the curve through its states."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PPoly

from sim.body import EARTH
from sim.interpolation import TERMS, fit_pieces
from sim.vectors import Array

ROUNDING = 1e-3  # s: a time in a file may be off by this much
SAME_TIME = 1e-6  # s
# Velocities are kept out of the positions' curve if they make it this much worse, and by more than this distance.
_SPOILT, _NEGLIGIBLE = 10.0, 1e-5


class SegmentFit(NamedTuple):
    """`curve` gives position and velocity, and `errors` has each step's, in km.

    `mismatch` is how far the stated velocities typically are from the rate of the positions, if that spoils the fit.
    """

    curve: PPoly
    errors: Array
    mismatch: float = 0.0


@dataclass(frozen=True, eq=False)
class EphemerisSegment:
    """States at rising times: rows of six, or of three if the file has no velocities.

    It is used from `start` to `end`. Any states outside those only pad the interpolation.
    """

    times: Array
    states: Array
    start: float
    end: float

    @property
    def is_usable(self) -> NDArray[np.bool_]:
        return (self.times >= self.start - SAME_TIME) & (self.times <= self.end + SAME_TIME)

    @cached_property
    def fit(self) -> SegmentFit:
        times, positions, velocities = self.times, self.states[:, :3], self.states[:, 3:]
        if len(times) == 1:  # a lone state holds for its own moment
            line = np.zeros((TERMS, 1, 3))
            line[:2, 0] = self.states.reshape(2, 3)
            return SegmentFit(_curve(times[0] + np.array([0, ROUNDING]), line, _rate_of(line)), np.zeros(1))
        pieces = fit_pieces(times, positions)
        velocity, mismatch = _rate_of(pieces.coefficients), 0.0
        if velocities.size:
            hermite = fit_pieces(times, positions, velocities)
            if np.median(hermite.errors) > max(_SPOILT * np.median(pieces.errors), _NEGLIGIBLE):
                # SGP4's velocities, for one, are not quite the rate of its positions. Each then has its own curve.
                mismatch = float(np.median(np.linalg.norm(velocity[0] - velocities[:-1], axis=1)))
                velocity = fit_pieces(times, velocities).coefficients
            else:
                pieces, velocity = hermite, _rate_of(hermite.coefficients)
        errors = np.maximum(pieces.errors, self._aliasing())
        return SegmentFit(_curve(times, pieces.coefficients, velocity), errors, mismatch)

    def _aliasing(self) -> Array:
        """Positions a revolution apart look like a vehicle at rest, so a step of over half of one tells nothing."""
        radii = np.maximum(np.linalg.norm(self.states[:, :3], axis=1), EARTH.radius)
        highest = np.maximum(radii[:-1], radii[1:])
        return np.where(np.diff(self.times) * np.sqrt(EARTH.mu / highest**3) > np.pi, highest, 0.0)

    def cut(self, start: float, end: float) -> tuple[Array, Array, Array, Array]:
        """The curve's pieces from `start` to `end`: their first times, coefficients, errors, and steps in the file."""
        curve, errors, _ = self.fit
        kept = steps_over(curve.x, start, end)
        begins, coefficients = curve.x[kept].copy(), curve.c[:, kept].copy()
        if shift := start - begins[0]:  # Horner's scheme makes the first piece count from `start`
            for last in range(TERMS, 1, -1):
                for power in range(1, last):
                    coefficients[power, 0] += shift * coefficients[power - 1, 0]
            begins[0] = start
        return begins, coefficients, errors[kept], np.diff(curve.x[kept.start : kept.stop + 1])


def steps_over(edges: Array, start: float, end: float) -> slice:
    """The steps between `edges` that hold this span. Beyond either end, that is the nearest."""
    first = int(np.searchsorted(edges[1:-1], start, side="right"))
    return slice(first, max(first, int(np.searchsorted(edges[1:-1], end, side="left"))) + 1)


def _rate_of(coefficients: Array) -> Array:
    return np.roll(coefficients * np.arange(TERMS)[:, None, None], -1, axis=0)


def _curve(times: Array, position: Array, velocity: Array) -> PPoly:
    return PPoly(np.concatenate([position, velocity], axis=2)[::-1], times)
