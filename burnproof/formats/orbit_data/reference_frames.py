"""Reference frames. The working frame is the true equator and equinox of the mission's epoch."""

import re
from datetime import datetime
from typing import Any

import erfa
import numpy as np

from burnproof.formats.orbit_data.time_systems import later, offline
from sim.errors import InputError
from sim.vectors import Array

FRAMES = ("GCRF", "ICRF", "EME2000", "J2000", "MOD", "TOD", "TEME", "ITRF")


def frame_named(name: str) -> str:
    """ITRF's editions differ by centimetres, and are taken as one."""
    plain = re.sub(r"^(ITRF|ICRF)[-_ ]?\d+$", r"\1", name.strip().upper())
    if plain not in FRAMES:
        raise InputError(f'the frame "{name[:40]}" is not supported. Use one of {", ".join(FRAMES)}.')
    return plain


def rotation(frame: str, times: Any, epoch: datetime) -> Array:
    """The matrices that turn `frame`, as it stands at each of `times`, into the working frame."""
    with offline():
        start = later(epoch, 0.0).tt
        matrices: Array = erfa.pnm06a(start.jd1, start.jd2) @ np.swapaxes(_from_gcrf(frame, times), -1, -2)
    return matrices


def _from_gcrf(frame: str, times: Any) -> Any:
    date = times.tt.jd1, times.tt.jd2
    match frame:
        case "GCRF" | "ICRF":
            return np.eye(3)
        case "EME2000" | "J2000":
            return erfa.bp06(erfa.DJ00, 0.0)[0]
        case "MOD":
            return erfa.pmat06(*date)
        case "TOD":
            return erfa.pnm06a(*date)
        case "TEME":
            # Both sidereal times take the same UT1, so its error cancels and no table is needed.
            turn = times.utc.jd1, times.utc.jd2
            return erfa.rz(erfa.gst06a(*turn, *date) - erfa.gmst82(*turn), erfa.pnm06a(*date))
    from astropy import units  # noqa: PLC0415 (start-up time)
    from astropy.coordinates import GCRS, ITRS, CartesianRepresentation  # noqa: PLC0415 (start-up time)

    axes = [
        GCRS(CartesianRepresentation(np.multiply.outer(axis, np.ones(times.shape)) * units.km), obstime=times)
        for axis in np.eye(3)
    ]
    return np.stack(
        [axis.transform_to(ITRS(obstime=times)).cartesian.xyz.to_value("km").T for axis in axes], axis=-1
    )


def to_working(states: Array, frame: str, times: Any, epoch: datetime) -> Array:
    """Rows of position and velocity. Only ITRF's turning is fast enough to count in a velocity."""
    r, v = states[:, :3], states[:, 3:]
    if frame == "ITRF":
        v = v + np.cross([0.0, 0.0, erfa.D2PI * 1.00273781191135448 / erfa.DAYSEC], r)
    matrices = rotation(frame, times, epoch)
    return np.hstack([(matrices @ part[..., None])[..., 0] for part in (r, v)])
