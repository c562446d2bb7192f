"""Two-line element sets, with or without a line for the name."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial

from sgp4.api import Satrec
from sgp4.io import compute_checksum

from burnproof.formats.orbit_data.catalogues import Listing
from burnproof.formats.orbit_data.element_sets import ElementSet, require_sgp4, satellite_of
from burnproof.formats.text import with_plain_signs
from sim.errors import InputError, at_place

_ANGLE = r"[ \d]{3}\.\d{4}"
# An exponent of two digits pushes the sign into the space before it.
_SMALL = r"(?: [-+ ][ \d]{5}[-+ ]\d|[- ]\d{5}-\d\d)"
_LAYOUTS = (
    re.compile(
        rf"1 [ \w]{{5}}. .{{8}} \d\d[ \d]{{3}}\.\d{{8}} [-+ 0]\.\d{{8}}{_SMALL}{_SMALL} . [ \d]{{4}}\d?", re.A
    ),
    re.compile(
        rf"2 [ \w]{{5}} {_ANGLE} {_ANGLE} [ \d]{{7}} {_ANGLE} {_ANGLE} [ \d]{{2}}\.\d{{8}}[ \d]{{5}}\d?", re.A
    ),
)
_LONG_EXPONENT = re.compile(r"([- ])(\d{5})(-\d\d)")
# The column at which each starts, and its greatest value in degrees.
_ANGLES = {
    "inclination": (8, 180),
    "node": (17, 360),
    "argument of perigee": (34, 360),
    "mean anomaly": (43, 360),
}

Line = tuple[int, str]


def tle_listings(text: str) -> Iterator[Listing]:
    numbered = enumerate(with_plain_signs(text).split("\n"), start=1)
    lines = [(number, line.strip()) for number, line in numbered if line.strip()]
    starts = [index for index, (_, line) in enumerate(lines) if _is_line(line, "1")]
    if not starts:
        is_omm = "MEAN_MOTION" in text[:4000].upper()
        fix = "give this file as omm" if is_omm else "give two lines that start with 1 and 2"
        raise InputError(f"there are no element sets in TLE form: {fix}.")
    for index in starts:
        above, first = lines[index - 1][1] if index else "", lines[index][1]
        name = "" if _is_line(above, "2") else above.removeprefix("0 ")
        designator = f"{_century(first[9:11])}-{first[11:17].strip()}" if first[9:14].isdecimal() else ""
        pair = [*lines[index : index + 2], (lines[-1][0] + 1, "")][:2]
        yield Listing(name, first[2:7], designator, _epoch_text(first[18:32]), partial(_read, pair))


def _is_line(line: str, number: str) -> bool:
    return line.startswith(f"{number} ") and len(line) > 40


def _century(year: str) -> int:
    return int(year) + (1900 if int(year) >= 57 else 2000)


def _epoch_text(field: str) -> str:
    try:
        return (datetime(_century(field[:2]), 1, 1) + timedelta(float(field[2:]) - 1)).isoformat()
    except (ValueError, OverflowError):
        return ""


def _read(pair: list[Line]) -> ElementSet:
    for (number, line), layout in zip(pair, _LAYOUTS, strict=True):
        with at_place(f"line {number}"):
            _check_line(line[:69], layout)
    first, second = (line[:69] for _, line in pair)
    with at_place(f"line {pair[0][0]}"):
        require_sgp4(first[62])
        if not 0 <= float(first[20:32].replace(" ", "0")) < 367:
            raise InputError(f"the year has no day {first[20:23]}. Copy it again.")
    with at_place(f"line {pair[1][0]}"):
        if first[2:7] != second[2:7]:
            raise InputError("the two lines have different catalogue numbers. Copy both from one set.")
        for name, (column, most) in _ANGLES.items():
            if (angle := float(second[column : column + 8].replace(" ", "0"))) > most:
                raise InputError(f"the {name}, {angle:g}°, is over {most}°. Copy it again.")
    # The library would read 87000-10 as 0.87. SGP4 makes no use of the field before it.
    long = _LONG_EXPONENT.fullmatch(first[52:61])
    drag = "  00000+0" if long else first[52:61]
    read = Satrec.twoline2rv(f"{first[:43]}  00000+0{drag}{first[61:]}", second)
    if not long:
        return ElementSet(read)
    elements = read.ecco, read.argpo, read.inclo, read.mo, read.no_kozai, read.nodeo
    bstar = float("{}0.{}e{}".format(*long.groups()))
    return ElementSet(satellite_of(ElementSet(read).epoch, bstar, *elements))


def _check_line(line: str, layout: re.Pattern[str]) -> None:
    if not layout.fullmatch(line):
        raise InputError(
            "a TLE's fields stand in fixed columns, and these do not. Copy it again, with every space."
        )
    if len(line) == 69 and int(line[68]) != compute_checksum(line):
        raise InputError(
            f"the checksum is {line[68]}, but the line adds up to {compute_checksum(line)}. Copy it again."
        )
