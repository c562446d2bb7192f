"""What an OEM and an OPM share: the syntax of KVN (CCSDS 502.0-B-3, section 7), the header and the metadata."""

from collections.abc import Iterable
from datetime import UTC, datetime

import numpy as np

from burnproof.formats.orbit_data.reference_frames import rotation
from burnproof.formats.orbit_data.time_systems import later
from burnproof.formats.text import printable
from sim.vectors import Array
from validation.record import FlightRecord

_MOST_DIGITS = 16
_LONGEST_TEXT = 200  # a line holds 254 characters
_NO_UNIT = str.maketrans("[]", "()")  # a reader takes what is in square brackets for a unit


def decimals_beside(value: float) -> int:
    """How many decimals the standard leaves room for, after the value's digits before the point."""
    return _MOST_DIGITS - len(f"{abs(value):.0f}")


def number(value: float, unit: str = "") -> str:
    """The value in the fewest digits that give it back, or else in as many as the standard allows."""
    if value == 0 or 1e-3 <= abs(value) < 1e12:
        digits = np.format_float_positional(value + 0.0, decimals_beside(value), trim="0")
    else:
        digits = np.format_float_scientific(value, _MOST_DIGITS - 1, trim="0")
    return f"{digits} [{unit}]" if unit else digits


def free_text(text: str) -> str:
    plain = printable(text).encode("ascii", "backslashreplace").decode().translate(_NO_UNIT)
    return plain.strip()[:_LONGEST_TEXT].rstrip() or "UNKNOWN"


def block(keys: dict[str, str], comments: Iterable[str] = ()) -> str:
    """A block of keys, under its comments. The standard allows comments only at a block's head."""
    lines = [f"COMMENT {free_text(comment)}" for comment in comments]
    return "".join(f"{line}\n" for line in [*lines, *(f"{key:20} = {value}" for key, value in keys.items())])


def header(record: FlightRecord, kind: str, version: str, comments: Iterable[str] = ()) -> str:
    about = [
        f"Flown by burnproof, whose verdict is {'pass' if record.passed else 'FAIL'}",
        f"Perturbations: {', '.join(record.mission.forces) or 'none'}",
    ]
    made = {"CREATION_DATE": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%S}", "ORIGINATOR": "burnproof"}
    return block({f"CCSDS_{kind}_VERS": version}) + block(made, [*about, *comments])


def metadata(name: str) -> dict[str, str]:
    return {
        "OBJECT_NAME": name,
        "OBJECT_ID": "UNKNOWN",
        "CENTER_NAME": "EARTH",
        "REF_FRAME": "EME2000",
        "TIME_SYSTEM": "UTC",
    }


def to_eme2000(epoch: datetime) -> Array:
    """The matrix that turns the working frame into EME2000."""
    return rotation("EME2000", later(epoch, 0.0), epoch).T
