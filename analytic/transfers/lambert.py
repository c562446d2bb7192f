"""Lambert's problem: the conics that join two radii, a given angle apart, in a given time.

The eccentricity vector's part along the chord is (r₁ − r₂)/c for all of them, which leaves the part across it as the
one unknown (Avanzini). The plane is the caller's to choose, so 180° is no special case.
"""

import math

import numpy as np

from analytic.mechanics.anomalies import sweep_time
from analytic.numerics import bisect
from sim.vectors import Array, Indices

_SPREAD = np.sinh(np.linspace(-7, 7, 57))
_ELLIPSES, _HYPERBOLAE = np.tanh(6 * _SPREAD / _SPREAD[-1]), 1 + np.geomspace(1e-4, 1e4, 9)
_GRID = np.concatenate([-_HYPERBOLAE[::-1], _ELLIPSES, _HYPERBOLAE])  # in units of the parabola's


@np.errstate(all="ignore")
def lambert_arcs(
    mu: float, first: Array, last: Array, angle: Array, time: Array
) -> tuple[Indices, Array, Array]:
    """Solve problems that are given as arrays of one length, with whole revolutions included in `angle`.

    Returns the index of each solution's problem, and its velocities at the two ends, as radial and transverse rows.
    """
    cos, sin = np.cos(angle), np.sin(angle)
    chord = np.hypot(last * cos - first, last * sin)
    along, chord_x, chord_y = (first - last) / chord, (last * cos - first) / chord, last * sin / chord

    def conic(index: Indices, share: Array) -> tuple[Array, Array, Array]:
        across = share * np.sqrt(1 - along[index] ** 2)
        e_cos = along[index] * chord_x[index] - across * chord_y[index]
        return first[index] * (1 + e_cos), e_cos, -along[index] * chord_y[index] - across * chord_x[index]

    def late(index: Indices, share: Array) -> Array:
        shape = conic(index, share)
        taken = np.nan_to_num(sweep_time(mu, *shape, angle[index]), nan=math.inf, posinf=math.inf)
        return np.asarray(np.where(shape[0] > 0, taken, 0.0) / time[index] - 1)

    is_late = late(np.arange(len(angle))[:, None], _GRID) > 0
    index, cell = np.nonzero(is_late[:, :-1] != is_late[:, 1:])
    falls = is_late[index, cell]
    roots = bisect(lambda share: (late(index, share) > 0) == falls, _GRID[cell], _GRID[cell + 1])
    is_root = np.abs(late(index, roots)) < 1e-7
    index = index[is_root]
    semi_latus, e_cos, e_sin = conic(index, roots[is_root])
    speed, rise = np.sqrt(mu / semi_latus), e_sin * cos[index] + e_cos * sin[index]
    return index, speed * np.array([e_sin, 1 + e_cos]), speed * np.array([rise, semi_latus / last[index]])
