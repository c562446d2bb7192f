"""The Earth of date: how far it has come from one that turns evenly about the pole of the epoch."""

import warnings
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import erfa
import numpy as np
from numpy.typing import ArrayLike

from sim.vectors import Array

# Straight lines between nodes this far apart follow the fortnightly nutation to 0.01″.
NODE_SPACING = 2 * 86400.0
_NODES_IN_A_BLOCK = 32
# Textbook answers assume an even Earth, and for this long it is within 0.002° of the real one.
EVEN_FOR = 90 * 86400.0


@dataclass(frozen=True)
class Orientation:
    """IAU 2006/2000A precession and nutation, and the Earth rotation angle with UT1 = UTC, from ERFA.

    `epoch` is in days of TT since J2000, and `rate` is the even Earth's. That one serves for `even_for`, and gives
    way smoothly over as long again. Times count from `origin`, and if the Earth is `held` at one, all times are that.
    """

    epoch: float
    rate: float
    even_for: float = EVEN_FOR
    origin: float = 0.0
    held: float | None = None

    def at(self, times: ArrayLike) -> Array:
        """Three rows: the pole's x and y in the working frame, and the angle gained on the even Earth."""
        since = self.origin + np.asarray(times if self.held is None else self.held, dtype=float)
        if not since.size or since.max() <= self.even_for:
            return np.zeros((3, *since.shape))
        length = NODE_SPACING * _NODES_IN_A_BLOCK
        blocks = np.unique(np.maximum(since, 0) // length).astype(int).tolist()
        nodes, *rows = np.hstack([_block(self.epoch, self.rate, block) for block in blocks])
        share = np.clip(since / self.even_for - 1, 0, 1) if self.even_for else 1.0
        return np.array([np.interp(since, nodes, row) * share**2 * (3 - 2 * share) for row in rows])


@lru_cache(maxsize=1024)
def _block(epoch: float, rate: float, block: int) -> Array:
    times = NODE_SPACING * (block * _NODES_IN_A_BLOCK + np.arange(_NODES_IN_A_BLOCK + 1.0))
    days = epoch + np.append(0.0, times) / 86400
    with warnings.catch_warnings(action="ignore", category=erfa.ErfaWarning):  # leap seconds yet to come
        ut1 = erfa.utcut1(*erfa.taiutc(*erfa.tttai(erfa.DJ00, days)), 0.0)
    true_of_date = erfa.pnm06a(erfa.DJ00, days)
    sidereal = erfa.gst06(*ut1, erfa.DJ00, days, true_of_date)
    greenwich, _, pole = np.transpose(erfa.rz(sidereal, true_of_date @ true_of_date[0].T)[1:], (1, 2, 0))
    x, y, _ = onto_equator(pole[0], pole[1], *greenwich)
    return np.array([times, pole[0], pole[1], erfa.anpm(np.arctan2(y, x) - sidereal[0] - rate * times)])


def onto_equator(pole_x: Any, pole_y: Any, x: Any, y: Any, z: Any) -> tuple[Any, Any, Any]:
    """A vector's parts on axes that are tipped, with no twist, until z is along the pole. Negate the pole to go back.

    The values may be floats, arrays or expressions.
    """
    pole_z = (1 - pole_x * pole_x - pole_y * pole_y) ** 0.5
    level = pole_x * x + pole_y * y
    shift = level / (1 + pole_z) + z
    return x - pole_x * shift, y - pole_y * shift, level + pole_z * z
