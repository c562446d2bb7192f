"""Where the Sun and the Moon are, from ERFA, as short polynomials that any engine can evaluate."""

from functools import lru_cache
from operator import mul

import erfa
import numpy as np

from sim.errors import InputError
from sim.forces.situation import Situation, Triple
from sim.vectors import Array

# Over this span, polynomials of these degrees follow ERFA to under a metre.
SPAN = 2 * 86400.0
_DEGREES = {"sun": 7, "moon": 9}
_LAST_DAY = 36525.0  # the series hold from 1900 to 2100
_NAMES = {
    name: [[f"{name}_{axis}{power}" for power in range(degree, -1, -1)] for axis in "xyz"]
    for name, degree in _DEGREES.items()
}


def positions(name: str, epoch: float, times: Array) -> Array:
    """Geocentric positions at `times`, on the true equator and equinox of `epoch` (days of TT since J2000)."""
    days = epoch + times / 86400
    if np.abs(days).max() > _LAST_DAY:
        raise InputError(
            f"the {name.capitalize()}'s ephemeris covers 1900 to 2099, and this flight goes beyond. "
            "Choose an earlier epoch, or leave the force out."
        )
    celestial = erfa.moon98(erfa.DJ00, days)["p"] if name == "moon" else -erfa.epv00(erfa.DJ00, days)[0]["p"]
    return np.asarray(celestial @ erfa.pnm06a(erfa.DJ00, epoch).T * (erfa.DAU / 1000))


@lru_cache(maxsize=16384)
def fitted(name: str, epoch: float, span: int) -> dict[str, float]:
    """The constants for times in the given span, counted from the epoch."""
    middle, degree = (span + 0.5) * SPAN, _DEGREES[name]
    # Chebyshev's extreme points include both ends, so that neighbouring spans meet.
    nodes = np.polynomial.chebyshev.chebpts2(degree + 1)
    coefficients = np.polyfit(nodes, positions(name, epoch, middle + nodes * SPAN / 2), degree)
    names = [key for axis in _NAMES[name] for key in axis]
    return {"middle": middle, **dict(zip(names, coefficients.T.ravel().tolist(), strict=True))}


def position(at: Situation, name: str) -> Triple:
    """The body's position, summed by powers of the time, which all six series share."""
    powers = [(at.time - at.given["middle"]) / (SPAN / 2)]
    while len(powers) < _DEGREES[name]:
        half = len(powers) // 2
        powers.append(powers[half] ** 2 if len(powers) % 2 else powers[-1] * powers[0])
    x, y, z = (
        at.add_up([*map(mul, (at.given[key] for key in keys), powers[::-1]), at.given[last]])
        for *keys, last in _NAMES[name]
    )
    return x, y, z
