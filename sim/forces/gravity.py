"""The Earth's shape."""

import math
from collections import defaultdict
from functools import reduce
from operator import add

from sim.forces.situation import Situation, Triple, Value, dot, plus, times
from sim.orientation import onto_equator

# EGM2008 as heyoka ships it, fully normalised: (degree, order): (C, S). J2 is the body's own constant.
EGM2008_MU, EGM2008_RADIUS = 398600.4415, 6378.1363
EGM2008 = {
    (2, 1): (-2.06615509074176e-10, 1.38441389137979e-09),
    (2, 2): (2.43938357328313e-06, -1.40027370385934e-06),
    (3, 0): (9.57161207093473e-07, 0.0),
    (3, 1): (2.03046201047864e-06, 2.48200415856872e-07),
    (3, 2): (9.04787894809528e-07, -6.19005475177618e-07),
    (3, 3): (7.21321757121568e-07, 1.41434926192941e-06),
    (4, 0): (5.39965866638991e-07, 0.0),
    (4, 1): (-5.36157389388867e-07, -4.73567346518086e-07),
    (4, 2): (3.50501623962649e-07, 6.62480026275829e-07),
    (4, 3): (9.90856766672321e-07, -2.00956723567452e-07),
    (4, 4): (-1.88519633023033e-07, 3.08803882149194e-07),
}
_DEGREE = max(degree for degree, _ in EGM2008)
_SCALES = {(n, m): math.sqrt((2 if m else 1) * (2 * n + 1) / math.perm(n + m, 2 * m)) for n, m in EGM2008}


def _weights() -> list[dict[tuple[int, int, int], float]]:
    """For each axis, the weight in its pull of each solid harmonic: cosine (0) or sine (1), degree and order."""
    x, y, z = axes = [defaultdict[tuple[int, int, int], float](float) for _ in range(3)]
    for (n, m), terms in EGM2008.items():
        for part, term in enumerate(terms):
            term *= _SCALES[n, m] * EGM2008_MU / EGM2008_RADIUS**2
            across, below = -term if part else term, (n - m + 2) * (n - m + 1) / 2
            z[part, n + 1, m] -= (n - m + 1) * term
            x[part, n + 1, m + 1] -= term / 2 if m else term
            y[1 - part, n + 1, m + 1] -= across / 2 if m else across
            if m:
                x[part, n + 1, m - 1] += below * term
                y[1 - part, n + 1, m - 1] -= below * across
    return [{key: weight for key, weight in axis.items() if weight and key[::2] != (1, 0)} for axis in axes]


_WEIGHTS = _weights()


def oblateness(at: Situation) -> Triple:
    """−(3/2) J₂ μ R² / r⁵ × ((1 − 5z²/r²) r + 2z p), where z is the height along the pole p."""
    pole = at.given["pole_x"], at.given["pole_y"], at.given["pole_z"]
    z = dot(at.r, pole)
    strength = -1.5 * at.given["j2"] * at.given["mu"] * at.given["radius"] ** 2 / at.radius**5
    return plus(times(strength * (1 - 5 * (z / at.radius) ** 2), at.r), times(2 * strength * z, pole))


def harmonics(at: Situation) -> Triple:
    """Every other term to degree and order 4, by Cunningham's recursion, which is regular at the poles."""
    turned = at.given["meridian"] + at.given["rotation_rate"] * at.time
    cos, sin = at.math.cos(turned), at.math.sin(turned)
    pole_x, pole_y = at.given["pole_x"], at.given["pole_y"]
    x, y, z = onto_equator(pole_x, pole_y, *at.r)
    solid = _solid_harmonics(x * cos + y * sin, y * cos - x * sin, z, at.radius)
    ax, ay, az = (reduce(add, (weight * solid[key] for key, weight in axis.items())) for axis in _WEIGHTS)
    return onto_equator(-pole_x, -pole_y, ax * cos - ay * sin, ax * sin + ay * cos, az)


def _solid_harmonics(x: Value, y: Value, z: Value, radius: Value) -> dict[tuple[int, int, int], Value]:
    """(R/r)ⁿ⁺¹ Pₙₘ(sin φ) times cos mλ, and times sin mλ. Both share one recursion in the degree."""
    ratio = EGM2008_RADIUS / radius
    squared, (x, y, z) = ratio * ratio, times(ratio / radius, (x, y, z))
    found, cos, sin = dict[tuple[int, int, int], Value](), ratio, 0.0
    for m in range(_DEGREE + 2):
        if m:
            cos, sin = (x * cos - y * sin, x * sin + y * cos) if m > 1 else (x * cos, y * cos)
        before, now = 0.0, float(math.prod(range(1, 2 * m, 2)))
        for n in range(m, _DEGREE + 2):
            if n > m:
                later = (2 * n - 1) / (n - m) * now * z
                before, now = now, later - (n + m - 1) / (n - m) * before * squared if n > m + 1 else later
            if n > 2:
                found |= {(0, n, m): now * cos, (1, n, m): now * sin}
    return found
