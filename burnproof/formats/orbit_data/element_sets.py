"""TLEs and OMMs. Their mean elements mean nothing without SGP4, so they are always run through it."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
from sgp4.api import SGP4_ERRORS, WGS72, Satrec
from sgp4.io import compute_checksum

from burnproof.formats.orbit_data.ccsds import Block, read_message
from burnproof.formats.orbit_data.reference_frames import to_working
from burnproof.formats.orbit_data.time_systems import as_epoch, later
from burnproof.formats.text import with_plain_signs
from burnproof.formats.values.quantities import ANGLE
from sim.errors import InputError, at_place
from sim.state import State

_SGP4_DAY_ZERO = datetime(1949, 12, 31, tzinfo=UTC)
_JULIAN_DAY_ZERO = 2433281.5
_POINTS_ON_THE_WAY = 2000
_MOST_GROWTH = 1.2
_NOT_XP = "these elements are for SGP4-XP, which is not supported. Use an ordinary set."
_ANGLE = r"[ \d]{3}\.\d{4}"
_SMALL = r"[-+ ][ \d]{5}[-+ ]\d"
_LAYOUTS = (
    re.compile(
        rf"1 [ \w]{{5}}. .{{8}} \d\d[ \d]{{3}}\.\d{{8}} [-+ 0]\.\d{{8}} {_SMALL} {_SMALL} . [ \d]{{4}}\d?",
        re.A,
    ),
    re.compile(
        rf"2 [ \w]{{5}} {_ANGLE} {_ANGLE} [ \d]{{7}} {_ANGLE} {_ANGLE} [ \d]{{2}}\.\d{{8}}[ \d]{{5}}\d?", re.A
    ),
)


@dataclass(frozen=True)
class ElementSet:
    satellite: Satrec
    message: Block | None = None  # the OMM that it came in

    @property
    def epoch(self) -> datetime:
        return (
            _SGP4_DAY_ZERO
            + timedelta(self.satellite.jdsatepoch - _JULIAN_DAY_ZERO)
            + timedelta(self.satellite.jdsatepochF)
        )

    def state_at(self, epoch: datetime) -> State:
        minutes = (epoch - self.epoch) / timedelta(minutes=1)
        # Far past a decay SGP4 gives states again, with no error. So the whole way there has to be sound.
        way = np.linspace(0, minutes / 1440, _POINTS_ON_THE_WAY) + self.satellite.jdsatepochF
        errors = self.satellite.sgp4_array(np.full(len(way), self.satellite.jdsatepoch), way)[0]
        error, r, v = self.satellite.sgp4_tsince(minutes)
        error = error or next(iter(errors[errors > 0].tolist()), 0)
        if not error and self.satellite.am > _MOST_GROWTH * self.satellite.a:
            raise InputError(
                f"SGP4 cannot carry these elements from {self.epoch:%Y-%m-%d} to {epoch:%Y-%m-%d}: their drag term "
                "makes the orbit grow without bound. Use a set from near the mission's epoch."
            )
        if error or not np.isfinite([*r, *v]).all():
            raise InputError(
                f"SGP4 cannot carry these elements from {self.epoch:%Y-%m-%d} to {epoch:%Y-%m-%d}: "
                f"{SGP4_ERRORS.get(error, 'they give no state')}. Use a set from near the mission's epoch."
            )
        return State.from_array(to_working(np.array([[*r, *v]]), "TEME", later(epoch, [0.0]), epoch)[0])


def read_tle(text: str, wanted: str | None = None) -> ElementSet:
    """`wanted` is a name or a catalogue number, for a file that holds several."""
    lines = [
        (number, line.strip())
        for number, line in enumerate(with_plain_signs(text).split("\n"), start=1)
        if line.strip()
    ]
    starts = [index for index, (_, line) in enumerate(lines) if line.startswith("1 ") and len(line) > 40]
    if wanted is not None:
        names = {
            index: re.sub(r"^0 ", "", lines[index - 1][1]).casefold() if index else "" for index in starts
        }
        starts = [
            i
            for i in starts
            if wanted.strip().casefold() == names[i]
            or wanted.strip().lstrip("0") == lines[i][1][2:7].strip().lstrip("0")
        ]
    if len(starts) != 1:
        which = "" if wanted is None else f' for "{wanted}"'
        fix = (
            "Give two lines that start with 1 and 2"
            if not starts and wanted is None
            else 'Choose one with object = "NAME or NUMBER"'
        )
        raise InputError(f"there are {len(starts) or 'no'} element sets{which}. {fix}.")
    pair = [*lines[starts[0] : starts[0] + 2], (lines[-1][0] + 1, "")][:2]
    for (number, line), layout in zip(pair, _LAYOUTS, strict=True):
        with at_place(f"line {number}"):
            _check_line(line[:69], layout)
    first, second = (line[:69] for _, line in pair)
    if first[2:7] != second[2:7]:
        raise InputError(
            "the two lines have different catalogue numbers. Copy both from one set.", (f"line {pair[1][0]}",)
        )
    if first[62] == "4":
        raise InputError(_NOT_XP)
    return ElementSet(Satrec.twoline2rv(first, second))


def _check_line(line: str, layout: re.Pattern[str]) -> None:
    if not layout.fullmatch(line):
        raise InputError(
            "a TLE's fields stand in fixed columns, and these do not. Copy it again, with every space."
        )
    if len(line) == 69 and int(line[68]) != compute_checksum(line):
        raise InputError(
            f"the checksum is {line[68]}, but the line adds up to {compute_checksum(line)}. Copy it again."
        )


def read_omm(text: str) -> ElementSet:
    message = read_message(text, "OMM")
    message.require_earth()
    theory = message.text("MEAN_ELEMENT_THEORY")
    if theory.upper().replace(" ", "") not in ("SGP4", "SGP/SGP4") or message.frame() != "TEME":
        raise InputError(
            f'mean elements of the theory "{theory[:40]}" in {message.frame()} are not supported. Use SGP4 in TEME.'
        )
    if message.text("EPHEMERIS_TYPE", "0") == "4" or "BTERM" in message or "AGOM" in message:
        raise InputError(_NOT_XP)
    epoch = as_epoch(message.time("EPOCH", message.text("TIME_SYSTEM"))[0])
    motion = message.number("MEAN_MOTION")
    eccentricity = message.number("ECCENTRICITY")
    if not (0.01 < motion < 20 and 0 <= eccentricity < 1):
        raise InputError(
            "MEAN_MOTION must be 0.01 to 20 revolutions a day, and ECCENTRICITY 0 to 1. Check them."
        )
    perigee, tilt, anomaly, node = (
        message.quantity(key, ANGLE, "deg")
        for key in ("ARG_OF_PERICENTER", "INCLINATION", "MEAN_ANOMALY", "RA_OF_ASC_NODE")
    )
    satellite, days = Satrec(), (epoch - _SGP4_DAY_ZERO) / timedelta(1)
    # SGP4 makes no use of the mean motion's derivatives.
    elements = eccentricity, perigee, tilt, anomaly, motion * math.tau / 1440, node
    satellite.sgp4init(WGS72, "i", 0, days, message.number("BSTAR", 0.0), 0.0, 0.0, *elements)
    return ElementSet(satellite, message)
