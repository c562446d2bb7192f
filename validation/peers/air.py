"""Our air as a table for the peer to fly in, and the check of that table against the peer's own atmosphere.

Local densities are up to twice the mean. An allowance for that would be kilometres, and would hide any other fault.
"""

import itertools
import math
from typing import Any

import numpy as np

from sim.body import EARTH
from sim.forces.atmosphere import log_density
from sim.vectors import Array
from validation.checks.check import Check, CheckKind
from validation.peers.process import title_of

# Altitude, and kg/m³.
AirTable = tuple[tuple[float, float], ...]

# The table starts under the height of re-entry, and its steps grow with the air's scale height.
_TABLE_ALTITUDES = 30 + np.geomspace(30, 100_000, 2400)
_CHECKED_ALTITUDES = np.array([100.0, 150.0, 200.0, 300.0, 400.0, 500.0, 600.0, 800.0])
# The weather that our air is stated for. An Ap of 15 is a Kp of 3.
_WEATHER = {"solar_flux": 150.0, "ap": 15.0, "kp": 3.0}
_SINES, _WEIGHTS = np.polynomial.legendre.leggauss(3)  # of latitude
_QUARTERS = np.arange(4) / 4  # of the day, and of the year
_MODELS = {"orekit": "NRLMSISE-00", "gmat": "MSISE-90"}
# Our fit is good to 3 %. The rest is for our mean, which takes only two days of the year and two latitudes.
_DENSITY_SHARE = 0.1


def air_table() -> AirTable:
    return tuple(zip(_TABLE_ALTITUDES.tolist(), _density(_TABLE_ALTITUDES).tolist(), strict=True))


def table_error(table: AirTable) -> float:
    """The greatest share by which exponentials between its rows miss our density."""
    altitudes, densities = np.array(table).T
    halfway = np.sqrt(densities[1:] * densities[:-1]) / _density((altitudes[1:] + altitudes[:-1]) / 2)
    return float(np.abs(halfway - 1).max())


def density_job() -> dict[str, Any]:
    grid = itertools.product(_CHECKED_ALTITUDES, _SINES, _QUARTERS, _QUARTERS)
    places = [
        [365.25 * season, *((EARTH.radius + altitude) * _upwards(sine, math.tau * turn)).tolist()]
        for altitude, sine, turn, season in grid
    ]
    return {"do": "densities", "radius": EARTH.radius, "places": places, **_WEATHER}


def density_check(peer: str, densities: list[float]) -> Check:
    by_latitude = np.reshape(densities, (len(_CHECKED_ALTITUDES), len(_SINES), -1)).mean(axis=2)
    ratios = _density(_CHECKED_ALTITUDES) / (by_latitude @ _WEIGHTS / 2)
    worst = np.argmax(np.abs(ratios - 1))
    subject = f"air density at {_CHECKED_ALTITUDES[worst]:.0f} km, over the mean of {title_of(peer)}'s {_MODELS[peer]}"
    return Check(
        "peer air density", subject, 1.0, float(ratios[worst]), _DENSITY_SHARE, "", kind=CheckKind.SUPPORTING
    )


def _density(altitudes: Array) -> Array:
    return np.asarray(np.exp(log_density(altitudes)) / 1e9)


def _upwards(sine: float, right_ascension: float) -> Array:
    level = math.sqrt(1 - sine**2)
    return np.array([level * math.cos(right_ascension), level * math.sin(right_ascension), sine])
