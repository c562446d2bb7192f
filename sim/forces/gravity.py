"""The Earth's shape."""

import math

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
_TERMS = [(n, m, c * _SCALES[n, m], s * _SCALES[n, m]) for (n, m), (c, s) in EGM2008.items()]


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
    v, w = _solid_harmonics(x * cos + y * sin, y * cos - x * sin, z, at.radius)
    ax = ay = az = 0.0
    for n, m, c, s in _TERMS:
        az -= (n - m + 1) * (c * v[n + 1, m] + s * w[n + 1, m])
        if m == 0:
            ax, ay = ax - c * v[n + 1, 1], ay - c * w[n + 1, 1]
        else:
            weight = (n - m + 2) * (n - m + 1)
            above, below = (n + 1, m + 1), (n + 1, m - 1)
            ax += 0.5 * (weight * (c * v[below] + s * w[below]) - c * v[above] - s * w[above])
            ay += 0.5 * (weight * (s * v[below] - c * w[below]) + s * v[above] - c * w[above])
    scale = EGM2008_MU / EGM2008_RADIUS**2
    return times(scale, onto_equator(-pole_x, -pole_y, ax * cos - ay * sin, ax * sin + ay * cos, az))


def _solid_harmonics(x: Value, y: Value, z: Value, radius: Value) -> tuple[dict[tuple[int, int], Value], ...]:
    """(R/r)ⁿ⁺¹ Pₙₘ(sin φ) times cos mλ, and times sin mλ."""
    ratio = EGM2008_RADIUS / radius
    x = x * ratio / radius
    y = y * ratio / radius
    z = z * ratio / radius
    squared = ratio * ratio
    v: dict[tuple[int, int], Value] = {(0, 0): ratio}
    w: dict[tuple[int, int], Value] = {(0, 0): 0.0}
    for m in range(_DEGREE + 2):
        if m:
            v[m, m] = (2 * m - 1) * (x * v[m - 1, m - 1] - y * w[m - 1, m - 1])
            w[m, m] = (2 * m - 1) * (x * w[m - 1, m - 1] + y * v[m - 1, m - 1])
        for n in range(m + 1, _DEGREE + 2):
            for part in (v, w):
                earlier = (n + m - 1) * squared * part.get((n - 2, m), 0.0)
                part[n, m] = ((2 * n - 1) * z * part[n - 1, m] - earlier) / (n - m)
    return v, w
