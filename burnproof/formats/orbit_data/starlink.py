"""Read a Starlink ephemeris, which is in Space-Track's "modified ITC" form.

Four lines of header come first. Each state then has a line, in km, km/s and UTC, and three more for its covariance.
The header's "UVW" is the covariance's frame. That of the states begins the file's name: MEME, which is EME2000.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from burnproof.formats.orbit_data.reference_frames import frame_named
from burnproof.formats.orbit_data.tabulated import (
    COVARIANCE_UNUSED,
    StatedArc,
    Tabulated,
    Wanted,
    numbers_of,
    require_few,
)
from burnproof.formats.orbit_data.time_systems import moments
from sim.ephemeris import ROUNDING
from sim.errors import InputError, at_place

_NAME = re.compile(r"([A-Z][A-Z0-9]+)_(\d{5,9})_([^_]+)_\d{7}_")
_TIME = re.compile(r"(\d{4})(\d{3})(\d\d)(\d\d)(\d\d(?:\.\d*)?)", re.A)
_STOP = re.compile(r"ephemeris_stop: *(\S+ \S+) UTC", re.IGNORECASE)
_HEADER_LINES, _COVARIANCE_LINES = 4, 3


def read_starlink(text: str, name: str, wanted: Wanted) -> Tabulated:
    frame = "EME2000"
    if named := _NAME.match(name):
        wanted.among({named[3]: [named[2]]})
        with at_place("its name"):
            frame = frame if named[1] == "MEME" else frame_named(named[1])
    else:
        wanted.refuse_a_name("a Starlink file that has been renamed")
    lines = [(number, line.split()) for number, line in enumerate(text.split("\n"), start=1) if line.strip()]
    stamps, states, since_state = [], [], _COVARIANCE_LINES
    for index, (number, words) in enumerate(lines):
        with at_place(f"line {number}"):
            if time := _TIME.fullmatch(words[0]):
                if len(words) != 7:
                    raise InputError(
                        f"a state is a time and six numbers, and this has {len(words) - 1}. Correct it."
                    )
                stamps.append("{}-{}T{}:{}:{}".format(*time.groups()))
                states.append(numbers_of(words[1:]))
                since_state = 0
            elif since_state < _COVARIANCE_LINES and abs(numbers_of(words[:1])[0]) < 1e9:
                since_state += 1
            elif index >= _HEADER_LINES:
                raise InputError(f'"{words[0][:40]}" is not a time as YYYYDDDhhmmss.sss. Check the file.')
    if not states:
        return Tabulated([])
    require_few(len(states))
    times = moments(stamps, "UTC")
    notes = [COVARIANCE_UNUSED] if len(lines) > _HEADER_LINES + len(states) else []
    cut_short = list(_cut_short(text, times))
    if notes and not since_state and not cut_short:
        cut_short = ["Its last state has no covariance, unlike the others. Check that the file is whole."]
    return Tabulated([StatedArc(times, np.array(states), frame)], notes, cut_short=cut_short)


def _cut_short(text: str, times: Any) -> Iterator[str]:
    if stop := _STOP.search(text):
        with at_place("ephemeris_stop"):
            missing = (moments([stop[1]], "UTC") - times.max()).sec[0]
        if missing > 1 + ROUNDING:
            yield f"Its states end {missing:,.0f} s before its ephemeris_stop. Check that the file is whole."
