"""The lowest point of a perturbed arc, from its two ends."""

import numpy as np

from sim.columns import crosses, dots, lengths
from sim.engines.batches import Times
from sim.vectors import Array

_ROUNDS = 4


def is_short_and_clear(states: Array, mu: float, duration: Times, ground: float) -> Array:
    """Whether a coast turns through under a radian, on an orbit that cannot take an integrator into the `ground`."""
    squared = dots(states[:3], states[:3])
    momentum = squared * (speed := dots(states[3:], states[3:])) - dots(states[:3], states[3:]) ** 2
    eccentricity = np.sqrt(np.maximum(1 + momentum * (speed - 2 * mu / np.sqrt(squared)) / mu**2, 0))
    periapsis = momentum / mu / (1 + eccentricity)
    return np.asarray((periapsis > ground) & (duration > 0) & (duration * np.sqrt(momentum) < periapsis**2))


def lowest_between(first: Array, last: Array, mu: float) -> Array:
    """For short arcs that begin falling and end rising.

    Against the angle swept, 1/r is the first osculating conic's, plus the cubic that takes it to the second end.
    """
    (start, rising, momentum), (end, falling, _) = (_closeness(states) for states in (first, last))
    angle = np.arctan2(lengths(crosses(first[:3], last[:3])), dots(first[:3], last[:3]))
    centre = mu / momentum**2

    def conic(swept: Array) -> tuple[Array, Array]:
        cos, sin = np.cos(swept), np.sin(swept)
        return centre + (start - centre) * cos + rising * sin, rising * cos - (start - centre) * sin

    reached, slope = conic(angle)
    gap, kink = end - reached, (falling - slope) * angle
    square, cube = 3 * gap - kink, kink - 2 * gap
    low, high, at_low, at_high = np.zeros_like(angle), np.ones_like(angle), rising * angle, falling * angle
    for _round in range(_ROUNDS):  # by false position
        share = low + (high - low) * at_low / np.maximum(at_low - at_high, 1e-300)
        value, slope = conic(share * angle)
        slope = slope * angle + share * (2 * square + 3 * cube * share)
        is_before = slope > 0
        low, at_low = np.where(is_before, share, low), np.where(is_before, slope, at_low)
        high, at_high = np.where(is_before, high, share), np.where(is_before, at_high, slope)
    return np.asarray(1 / (value + share**2 * (square + cube * share)))


def _closeness(states: Array) -> tuple[Array, Array, Array]:
    """1/r, its slope against the angle, and the angular momentum."""
    radius, momentum = lengths(states[:3]), np.maximum(lengths(crosses(states[:3], states[3:])), 1e-9)
    return 1 / radius, -dots(states[:3], states[3:]) / radius / momentum, momentum
