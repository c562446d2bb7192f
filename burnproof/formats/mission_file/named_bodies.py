"""The bodies that have names."""

import math

from sim.body import EARTH, Body


def _named(mu: float, radius: float, sidereal_days: float, j2: float) -> Body:
    return Body(mu, radius, math.tau / (sidereal_days * 86400), j2)


# The IAU's constants, as boinor lists them. Its missing J2s, and the days of Uranus and Neptune, are the usual figures.
BODIES = {
    "sun": _named(132_712_442_099.0, 695_700.0, 25.38, 2.2e-7),
    "mercury": _named(22_032.09, 2_440.53, 58.6462, 5.03e-5),
    "venus": _named(324_858.592, 6_051.8, -243.01, 4.4044e-6),
    "earth": EARTH,
    "moon": _named(4_902.79981, 1_737.4, 27.32166, 2.027e-4),
    "mars": _named(42_828.3744, 3_396.19, 1.02595675, 1.9555e-3),
    "jupiter": _named(126_712_762.53, 71_492.0, 0.41354, 1.4736e-2),
    "saturn": _named(37_931_207.7, 60_268.0, 0.4375, 1.6298e-2),
    "uranus": _named(5_793_939.3, 25_559.0, -0.71833, 3.343e-3),
    "neptune": _named(6_836_527.1, 24_764.0, 0.67125, 3.411e-3),
}
