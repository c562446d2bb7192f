"""Our Moon as a table for the peer to fly under, and the check of it against the peer's JPL ephemeris.

The series' worst error could move a month at GEO by over 100 m, and so wide an allowance would hide other faults.
"""

import math
from typing import Any

import erfa
import numpy as np

from sim.flight import Flight
from sim.forces import ephemeris
from sim.vectors import Array
from validation.checks.check import Check, CheckKind
from validation.peers.process import title_of

# The day since J2000 on which each piece starts, and its Chebyshev series for x, y and z on celestial axes.
MoonTable = tuple[tuple[float, list[list[float]]], ...]

# The worst error of ERFA's moon98 from 1950 to 2100 is 31.7 km, by its own notes.
MOON_ERROR = 32.0
# The pieces are those of JPL's files, so that they can stand in for them.
_PIECE_DAYS, _PIECES_FROM, _TERMS = 4.0, -0.5, 13


def moon_table(peer: str, flight: Flight) -> MoonTable:
    epoch, duration = flight.plan.epoch, flight.duration
    # An integrator's last step may reach a day beyond the end.
    days = (epoch - 0.01, epoch + duration / 86400 + 1)
    first, last = (math.floor((day - _PIECES_FROM) / _PIECE_DAYS) for day in days)
    nodes = np.polynomial.chebyshev.chebpts2(_TERMS)
    table = []
    for start in (_PIECES_FROM + _PIECE_DAYS * piece for piece in range(first, last + 1)):
        places = _our_moon(peer, epoch, start + _PIECE_DAYS * (nodes + 1) / 2)
        table.append((start, np.polynomial.chebyshev.chebfit(nodes, places, _TERMS - 1).T.tolist()))
    return tuple(table)


def moon_job(flight: Flight) -> dict[str, Any]:
    return {"do": "moon", "days": _checked_days(flight).tolist()}


def moon_check(peer: str, flight: Flight, places: list[list[float]]) -> Check:
    apart = np.linalg.norm(_our_moon(peer, flight.plan.epoch, _checked_days(flight)) - places, axis=1)
    subject = f"distance of our Moon from {title_of(peer)}'s"
    return Check("peer Moon", subject, 0, float(apart.max()), MOON_ERROR, "km", kind=CheckKind.SUPPORTING)


def _checked_days(flight: Flight) -> Array:
    days = flight.duration / 86400
    return flight.plan.epoch + np.linspace(0, days, math.ceil(days) + 1)


def from_celestial(peer: str, epoch: float) -> Array:
    """The matrix from the peer's celestial axes to the true equator. GMAT's is by the theory of 1980."""
    return np.asarray((erfa.pnm80 if peer == "gmat" else erfa.pnm06a)(erfa.DJ00, epoch))


def _our_moon(peer: str, epoch: float, days: Array) -> Array:
    """Our Moon's positions, on the peer's celestial axes."""
    return ephemeris.positions("moon", epoch, (days - epoch) * 86400) @ from_celestial(peer, epoch)
