"""The Earth's shape."""

import math
from collections import defaultdict
from functools import cache
from itertools import product

from sim.forces.situation import Situation, Triple, Value, minus, plus, times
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
_Powers = tuple[int, ...]  # of x, y and z in one term of a polynomial


def _solid_harmonic(n: int, m: int) -> dict[_Powers, complex]:
    """rⁿ P̄ₙₘ(sin φ) exp(imλ), as a polynomial: a sum of terms in (x + iy)ᵖ (x − iy)ᵠ zˢ, with p − q = m."""
    scale = math.sqrt((2 if m else 1) * (2 * n + 1) * math.factorial(n + m) * math.factorial(n - m))
    terms = defaultdict[_Powers, complex](complex)
    for q in range((n - m) // 2 + 1):
        p, s = q + m, n - m - 2 * q
        weight = scale * (-1) ** q / 2 ** (p + q) / math.prod(map(math.factorial, (p, q, s)))
        for j, k in product(range(p + 1), range(q + 1)):
            terms[p + q - j - k, j + k, s] += weight * math.comb(p, j) * math.comb(q, k) * 1j**j * (-1j) ** k
    return terms


def _gradients() -> dict[int, list[dict[_Powers, float]]]:
    """For each degree, the three parts of the gradient of its share of the potential."""
    found = {n: [defaultdict[_Powers, float](float) for _ in range(3)] for n, _ in EGM2008}
    for (n, m), (cosine, sine) in EGM2008.items():
        for (powers, weight), axis in product(_solid_harmonic(n, m).items(), range(3)):
            if term := powers[axis] * (cosine * weight.real + sine * weight.imag):
                found[n][axis][_lowered(powers, axis)] += term
    return {n: list(map(dict, axes)) for n, axes in found.items()}


def _lowered(powers: _Powers, axis: int) -> _Powers:
    return tuple(power - (each == axis) for each, power in enumerate(powers))


_GRADIENTS = _gradients()


def oblateness(at: Situation) -> Triple:
    """−(3/2) J₂ μ R² / r⁵ × ((1 − 5z²/r²) r + 2z p), where z is the height along the pole p."""
    pole = at.given["pole_x"], at.given["pole_y"], at.given["pole_z"]
    z = at.weighted(zip(pole, at.r, strict=True))
    strength = -1.5 * at.given["j2"] * at.given["mu"] * at.given["radius"] ** 2 * at.radius_squared**-2.5
    return plus(times(strength * (1 - 5 * z**2 / at.radius_squared), at.r), times(2 * (strength * z), pole))


def harmonics(at: Situation) -> Triple:
    """Every other term to degree and order 4. It is regular at the poles.

    At the inverse point q = R r / r², degree n of the potential is μ/r times a polynomial Hₙ(q) of that degree.
    Since q · ∇Hₙ = n Hₙ, its pull is μ/r³ × (R ∇Hₙ − (2 + 1/n) (q · ∇Hₙ) r).
    """
    turned = at.given["meridian"] + at.given["rotation_rate"] * at.time
    cos, sin = at.math.cos(turned), at.math.sin(turned)
    pole_x, pole_y = at.given["pole_x"], at.given["pole_y"]
    x, y, z = onto_equator(pole_x, pole_y, *times(EGM2008_RADIUS / at.radius_squared, at.r))
    inverse = x * cos + y * sin, y * cos - x * sin, z

    @cache
    def monomial(powers: _Powers) -> Value:
        axis = powers.index(max(powers))
        if sum(powers) == powers[axis] <= 2:
            return inverse[axis] ** 2 if powers[axis] == 2 else inverse[axis]
        return inverse[axis] * monomial(_lowered(powers, axis))

    gradient = [
        {
            n: at.weighted((weight, monomial(powers)) for powers, weight in axes[axis].items())
            for n, axes in _GRADIENTS.items()
        }
        for axis in range(3)
    ]
    x, y, z = (at.add_up(list(by_degree.values())) for by_degree in gradient)
    along = onto_equator(-pole_x, -pole_y, x * cos - y * sin, x * sin + y * cos, z)
    steeper = (at.weighted((2 + 1 / n, part) for n, part in by_degree.items()) for by_degree in gradient)
    inward = at.weighted(zip(steeper, inverse, strict=True))
    pull = minus(times(EGM2008_RADIUS, along), times(inward, at.r))
    return times(EGM2008_MU * at.radius_squared**-1.5, pull)
