"""One set of mean elements, from a TLE or an OMM. They mean nothing without SGP4, so they always go through it."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
from sgp4.api import SGP4_ERRORS, WGS72, Satrec

from burnproof.formats.orbit_data.ccsds import Block
from burnproof.formats.orbit_data.reference_frames import to_working
from burnproof.formats.orbit_data.time_systems import later
from sim.errors import InputError
from sim.state import State

_SGP4_DAY_ZERO = datetime(1949, 12, 31, tzinfo=UTC)
_JULIAN_DAY_ZERO = 2433281.5
_POINTS_ON_THE_WAY = 2000
_MOST_GROWTH = 1.2
_OTHER_THEORIES = {"1": "SGP", "4": "SGP4-XP", "5": "SGP8", "6": "special perturbations"}


@dataclass(frozen=True)
class ElementSet:
    satellite: Satrec
    message: Block | None = None  # the OMM that it came in
    notes: tuple[str, ...] = ()

    @property
    def epoch(self) -> datetime:
        day = _SGP4_DAY_ZERO + timedelta(self.satellite.jdsatepoch - _JULIAN_DAY_ZERO)
        return day + timedelta(self.satellite.jdsatepochF)

    def state_at(self, epoch: datetime) -> State:
        minutes = (epoch - self.epoch) / timedelta(minutes=1)
        # Far past a decay SGP4 gives states again, with no error. So the whole way there has to be sound.
        way = np.linspace(0, minutes / 1440, _POINTS_ON_THE_WAY) + self.satellite.jdsatepochF
        errors = self.satellite.sgp4_array(np.full(len(way), self.satellite.jdsatepoch), way)[0]
        error, r, v = self.satellite.sgp4_tsince(minutes)
        error = error or next(iter(errors[errors > 0].tolist()), 0)
        if not error and self.satellite.am > _MOST_GROWTH * self.satellite.a:
            raise self._cannot_carry(epoch, "their drag term makes the orbit grow without bound")
        if error or not np.isfinite([*r, *v]).all():
            raise self._cannot_carry(epoch, SGP4_ERRORS.get(error, "they give no state"))
        return State.from_array(to_working(np.array([[*r, *v]]), "TEME", later(epoch, [0.0]), epoch)[0])

    def _cannot_carry(self, epoch: datetime, cause: str) -> InputError:
        return InputError(
            f"SGP4 cannot carry these elements from {self.epoch:%Y-%m-%d} to {epoch:%Y-%m-%d}: {cause}. "
            "Use a set from near the mission's epoch."
        )


def satellite_of(epoch: datetime, drag: float, *elements: float) -> Satrec:
    """An SGP4 model. `elements` are e, perigee, inclination, mean anomaly, mean motion in rad/min, and node."""
    satellite = Satrec()
    satellite.sgp4init(WGS72, "i", 0, (epoch - _SGP4_DAY_ZERO) / timedelta(1), drag, 0.0, 0.0, *elements)
    return satellite


def require_sgp4(ephemeris_type: str) -> None:
    """Refuse any other theory. The catalogues write 0, and types 2 and 3 are SGP4's near and deep-space halves."""
    if (kind := ephemeris_type.strip().removesuffix(".0")) not in ("", "0", "2", "3"):
        theory = _OTHER_THEORIES.get(kind, f'the ephemeris type "{kind[:10]}"')
        raise InputError(f"these elements are for {theory}, which is not supported. Use an ordinary set.")
