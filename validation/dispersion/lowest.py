"""The lowest point of a perturbed coast or firing."""

from collections.abc import Callable

import numpy as np

from sim.columns import crosses, dots, lengths, next_periapsis
from sim.engines.batches import Times
from sim.vectors import Array, Indices

SHORT_ARC = 0.6  # rad. Under other forces the lowest point is found between the ends of arcs so long
_ROUNDS = 2
_INTERPOLATION_ERROR = 0.1  # km: four times the worst that was seen
# Times a run's least radius so far. Forces do not move a periapsis so far from the osculating one.
_OUT_OF_REACH = 1.02


def until_low(states: Array, mu: float, duration: Times, lowest: Array, ground: float) -> Array:
    """How much of a coast to fly now, so that a periapsis which might be a run's lowest falls in a short arc."""
    if is_short_and_clear(states, mu, duration, ground).all():
        return np.asarray(duration)
    wait, periapsis = next_periapsis(states, mu)
    short = SHORT_ARC * periapsis**2 / np.maximum(lengths(crosses(states[:3], states[3:])), 1e-9)
    # The osculating orbit misjudges a long wait, so each stride leaves a tenth of it.
    stride = np.maximum(0.9 * wait - short / 2, short)
    matters = (periapsis > ground) & (periapsis < _OUT_OF_REACH * lowest) & (duration > short / SHORT_ARC)
    return np.where(matters, np.minimum(stride, duration), duration)


def is_short_and_clear(states: Array, mu: float, duration: Times, ground: float) -> Array:
    """Whether a coast turns through under a radian, on an orbit that cannot take an integrator into the `ground`."""
    squared = dots(states[:3], states[:3])
    momentum = squared * (speed := dots(states[3:], states[3:])) - dots(states[:3], states[3:]) ** 2
    eccentricity = np.sqrt(np.maximum(1 + momentum * (speed - 2 * mu / np.sqrt(squared)) / mu**2, 0))
    periapsis = momentum / mu / (1 + eccentricity)
    return np.asarray((periapsis > ground) & (duration > 0) & (duration * np.sqrt(momentum) < periapsis**2))


def lowest_on_arcs(
    first: Array, last: Array, mu: float, lowest: Array, fly_part: Callable[[Indices, Array], Array]
) -> Array:
    """The least radius on short arcs that fall and then rise. `fly_part` flies some for a share of their time.

    Where one may beat its run's `lowest`, it is flown to about its low point, which leaves little to interpolate.
    """
    radius, share = _lowest_between(first, last, mu)
    if len(near := np.flatnonzero(radius < lowest + _INTERPOLATION_ERROR)):
        middle = fly_part(near, share[near])
        is_past = dots(middle[:3], middle[3:]) > 0
        ends = np.where(is_past, first[:, near], middle), np.where(is_past, middle, last[:, near])
        radius[near] = _lowest_between(*ends, mu)[0]
    return radius


def _lowest_between(first: Array, last: Array, mu: float) -> tuple[Array, Array]:
    """The least radius between two states, and the share of the angle at which it comes.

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
    return 1 / (value + share**2 * (square + cube * share)), share


def _closeness(states: Array) -> tuple[Array, Array, Array]:
    """1/r, its slope against the angle, and the angular momentum."""
    radius, momentum = lengths(states[:3]), np.maximum(lengths(crosses(states[:3], states[3:])), 1e-9)
    return 1 / radius, -dots(states[:3], states[3:]) / radius / momentum, momentum
