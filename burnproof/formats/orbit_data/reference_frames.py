"""Reference frames. The working frame is the true equator and equinox of the mission's epoch."""

import re
from datetime import datetime
from typing import Any

import erfa
import numpy as np
from astropy.utils import iers
from scipy.spatial.transform import Rotation

from burnproof.formats.orbit_data.time_systems import later, offline, seconds_after
from sim.errors import InputError
from sim.vectors import Array

# Each frame, and the other names that the standard and its registry have for it.
_NAMES = {
    "GCRF": "ICRF GCRS",
    "EME2000": "J2000",
    "MOD": "MOD_EARTH",
    "TOD": "TOD_EARTH",
    "TEME": "TEMEOFDATE",
    "GTOD": "TDR EFG PEF TIRS",
    "ITRF": "GRC ITRS WGS84",
}
_FROZEN = {"MOE_EARTH": "MOD", "TOE_EARTH": "TOD", "TEMEOFEPOCH": "TEME"}  # these need a REF_FRAME_EPOCH
_FRAMES = {name: frame for frame, others in _NAMES.items() for name in [frame, *others.split()]} | _FROZEN
OF_DATE, EARTH_FIXED = ("MOD", "TOD", "TEME"), ("ITRF", "GTOD")
_HALF_SPAN, _SPIN_EVERY = 60.0, 3600.0  # s


def frame_named(name: str) -> str:
    """The editions of ITRF, and those of GCRF, differ by centimetres, and are taken as one."""
    plain = re.sub(r"^(ITRF|ICRF|GCRF)[-_ ]?\d+$", r"\1", name.strip().upper())
    if plain not in _FRAMES:
        raise InputError(f'the frame "{name[:40]}" is not supported. Use one of {", ".join(_NAMES)}.')
    return _FRAMES[plain]


def needs_its_epoch(name: str) -> bool:
    return name.strip().upper() in _FROZEN


def orientation_notes(frame: str, times: Any) -> list[str]:
    """A caution if the frame turns with the Earth, and the times go beyond the installed table's measurements."""
    if frame not in EARTH_FIXED:
        return []
    with offline():
        table = iers.earth_orientation_table.get()
        measured = float(table.meta.get("predictive_mjd", table["MJD"][-1].value))
        if times.mjd.max() <= measured:
            return []
    year, month, day, _ = erfa.jd2cal(erfa.DJM0, measured)
    return [
        f"Its frame turns with the Earth, whose measured orientation is installed only to {year}-{month:02}-{day:02}. "
        "After that a position may be turned by up to 0.004°, which is 3 km at GEO. Upgrade astropy-iers-data."
    ]


def rotation(frame: str, times: Any, epoch: datetime) -> Array:
    """The matrices that turn `frame`, as it stands at each of `times`, into the working frame."""
    with offline():
        start = later(epoch, 0.0).tt
        return np.asarray(erfa.pnm06a(start.jd1, start.jd2) @ np.swapaxes(_from_gcrf(frame, times), -1, -2))


def _from_gcrf(frame: str, times: Any) -> Any:
    date = times.tt.jd1, times.tt.jd2
    match frame:
        case "GCRF" | "ICRF":
            return np.eye(3)
        case "EME2000":
            return erfa.bp06(erfa.DJ00, 0.0)[0]
        case "MOD":
            return erfa.pmat06(*date)
        case "TOD":
            return erfa.pnm06a(*date)
        case "GTOD":
            turn = times.ut1.jd1, times.ut1.jd2
            return erfa.rz(erfa.gst06a(*turn, *date), erfa.pnm06a(*date))
        case "TEME":
            # Both sidereal times take the same UT1, so its error cancels and no table is needed.
            turn = times.utc.jd1, times.utc.jd2
            return erfa.rz(erfa.gst06a(*turn, *date) - erfa.gmst82(*turn), erfa.pnm06a(*date))
    from astropy.coordinates.builtin_frames.utils import get_polar_motion  # noqa: PLC0415 (start-up time)

    return erfa.c2t06a(*date, times.ut1.jd1, times.ut1.jd2, *get_polar_motion(times))


def to_working(states: Array, frame: str, times: Any, epoch: datetime, frozen_at: Any = None) -> Array:
    """Rows of position and velocity, or of position alone.

    Even precession counts in a velocity: at GEO it is worth 80 m in a day.
    """
    matrices = rotation(frame, times if frozen_at is None else frozen_at, epoch)
    r = np.asarray(matrices @ states[:, :3, None])[..., 0]
    if states.shape[1] == 3:
        return r
    v = (matrices @ states[:, 3:, None])[..., 0]
    if frozen_at is None and frame not in ("GCRF", "EME2000"):
        v = v + np.cross(_spin(frame, seconds_after(epoch, times), epoch), r)
    return np.hstack([r, v])


def _spin(frame: str, seconds: Array, epoch: datetime) -> Array:
    """The frame's angular velocity at each time, from how far it turns in two minutes."""
    count = int(np.ptp(seconds) / _SPIN_EVERY) + 2
    grid = np.unique(seconds if len(seconds) <= count else np.linspace(seconds.min(), seconds.max(), count))
    before, after = (rotation(frame, later(epoch, grid + side), epoch) for side in (-_HALF_SPAN, _HALF_SPAN))
    spins = Rotation.from_matrix(after @ np.swapaxes(before, -1, -2)).as_rotvec() / (2 * _HALF_SPAN)
    return np.transpose([np.interp(seconds, grid, part) for part in spins.T])
