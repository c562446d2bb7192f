"""Read an STK ephemeris (.e): keywords, and then a table of Cartesian states."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from burnproof.formats.orbit_data.ccsds import Block, Field
from burnproof.formats.orbit_data.tabulated import (
    COVARIANCE_UNUSED,
    StatedArc,
    Tabulated,
    Wanted,
    numbers_of,
    require_few,
)
from burnproof.formats.orbit_data.time_systems import gregorian_stamp, moments, shifted
from burnproof.formats.values.table import choose, unknown
from sim.errors import InputError, at_place
from sim.segment import SAME_TIME
from sim.vectors import Array

# How many numbers follow the time. The last two are the names of STK 4 and before.
_FORMS = {
    "EphemerisTimePos": 3,
    "EphemerisTimePosVel": 6,
    "EphemerisTimePosVelAcc": 9,
    "EphemerisEciTimePosVel": 6,
    "EphemerisEcfTimePosVel": 6,
}
_FRAMES = {
    "ICRF": "GCRF",
    "Inertial": "GCRF",
    "J2000": "EME2000",
    "Fixed": "ITRF",
    **dict.fromkeys((f"ITRF{year}" for year in (2000, 2005, 2008, 2014, 2020)), "ITRF"),
    "MeanOfDate": "MOD",
    "TrueOfDate": "TOD",
    "TEMEOfDate": "TEME",
}
_FROZEN_FRAMES = {"MeanOfEpoch": "MOD", "TrueOfEpoch": "TOD", "TEMEOfEpoch": "TEME"}
_KILOMETRES = {"Meters": 1e-3, "Kilometers": 1.0, "Feet": 0.3048e-3, "NauticalMiles": 1.852}
_GREGORIAN = {"UTCG": "UTC", "TAIG": "TAI", "GPSG": "GPS", "TDTG": "TT"}
_TIME_FORMATS = ("EpSec", "ISO-YMD", *_GREGORIAN)
_USED = """ScenarioEpoch CentralBody CoordinateSystem CoordinateSystemEpoch DistanceUnit TimeFormat
    NumberOfEphemerisPoints"""
# These say how STK should interpolate, or describe the covariance.
_UNUSED = """InterpolationMethod InterpolationOrder InterpolationSamplesM1 BlockingFactor ComputeVelocity MessageLevel
    CovarianceFormat CovarianceCoordinateSystem CovarianceInterpolationMethod CovarianceInterpolationOrder
    CovarianceInterpolationSamplesM1 NumberOfCovariancePoints"""
_KEYWORDS = {name.lower(): name for name in f"{_USED} {_UNUSED}".split()}
_UNUSED_TABLES = ("covariancetimepos", "covariancetimeposvel", "stateerrortransition")
_LONGEST = 200 * 365.25 * 86400  # s, from the ScenarioEpoch

Line = tuple[int, list[str]]


@dataclass
class _Sections:
    keywords: list[Field] = field(default_factory=list)
    boundaries: list[Line] = field(default_factory=list)
    rows: list[Line] = field(default_factory=list)
    columns: int = 0
    has_covariance: bool = False


def read_stk(text: str, name: str, wanted: Wanted) -> Tabulated:
    wanted.refuse_a_name("an STK ephemeris")
    sections = _sections_of(text)
    about = Block(tuple(sections.keywords))
    if about.text("CentralBody", "Earth").lower() != "earth":
        problem = (
            f'the centre "{about.text("CentralBody")[:40]}" is not supported. Give states about the Earth.'
        )
        raise InputError(problem, (about.field("CentralBody").place,))
    notes = [COVARIANCE_UNUSED] if sections.has_covariance else []
    rows, cut_short = sections.rows, []
    if "NumberOfEphemerisPoints" in about:
        stated = int(about.number("NumberOfEphemerisPoints", (1, np.inf)))
        if stated != len(rows):
            then = (
                "As in STK, the rest are not used." if stated < len(rows) else "Check that the file is whole."
            )
            cut_short.append(
                f"It has {len(rows):,} states, and NumberOfEphemerisPoints is {stated:,}. {then}"
            )
        rows = rows[:stated]
    if not rows:
        return Tabulated([])
    require_few(len(rows), len(sections.boundaries))
    times, states = _timed(rows, sections.columns, about)
    states = states[:, :6] * _KILOMETRES[_choice(about, "DistanceUnit", _KILOMETRES, "Meters")]
    frame, frozen_at = _frame_of(about)
    boundaries = _timed(sections.boundaries, 0, about)[0] if sections.boundaries else times[:0]
    parts = _parts((times - times[0]).sec, (boundaries - times[0]).sec)
    arcs = [StatedArc(times[part], states[part], frame, frozen_at) for part in parts]
    return Tabulated(
        arcs, notes, cut_short=cut_short, units="Check its DistanceUnit, which is Meters by default."
    )


def _sections_of(text: str) -> _Sections:
    numbered = enumerate((line.partition("#")[0].split() for line in text.split("\n")), start=1)
    lines = ((number, words) for number, words in numbered if words)
    next(lines)  # the version stamp
    sections, table = _Sections(), None
    for number, words in lines:
        word, phrase = words[0].lower(), " ".join(words[:3]).lower()
        if not word[0].isalpha() and table is not None:
            table.append((number, words))
        elif phrase == "end ephemeris":
            if rest := next(lines, None):
                raise InputError(
                    "this follows END Ephemeris. Keep one ephemeris to a file.", (f"line {rest[0]}",)
                )
            return sections
        elif phrase in ("begin ephemeris", "end segmentboundarytimes"):
            table = None
        elif phrase == "begin segmentboundarytimes":
            table = sections.boundaries
        elif phrase == "begin trendingcontrol":  # where STK samples its own graphs
            next((line for line in lines if " ".join(line[1]).lower() == "end trendingcontrol"), None)
        elif word in _UNUSED_TABLES:
            table, sections.has_covariance = [], True
        elif word in _KEYWORDS:
            sections.keywords.append(Field(_KEYWORDS[word], " ".join(words[1:]).strip('"'), number))
        else:
            with at_place(f"line {number}"):
                if not word.startswith("ephemeris"):
                    raise unknown("keyword", " ".join(words[:2]), _KEYWORDS.values(), list_choices=False)
                if sections.columns:
                    raise InputError("this is a second table of states. Keep one to a file.")
                table, sections.columns = sections.rows, _FORMS[choose(words[0], _FORMS, "data form")]
    raise InputError("it has no END Ephemeris, so it has been cut short. Export or download it again.")


def _choice(about: Block, key: str, choices: Any, default: str | None = None) -> str:
    written = about.text(key, default)
    with at_place(about.field(key).place if key in about else ""):
        return str(choose(written, choices))


def _date(about: Block, key: str) -> Any:
    stated = about.field(key)
    with at_place(stated.place):
        return moments([gregorian_stamp(stated.value)], "UTC")


def _frame_of(about: Block) -> tuple[str, Any]:
    name = _choice(about, "CoordinateSystem", _FRAMES | _FROZEN_FRAMES)
    if name in _FROZEN_FRAMES:
        return _FROZEN_FRAMES[name], _date(about, "CoordinateSystemEpoch")
    return _FRAMES[name], None


def _timed(lines: list[Line], columns: int, about: Block) -> tuple[Any, Array]:
    """The time that begins each line, and the numbers after it."""
    form = _choice(about, "TimeFormat", _TIME_FORMATS, "EpSec")
    width = 4 if form in _GREGORIAN else 1
    stamps, rows = [], []
    for number, words in lines:
        with at_place(f"line {number}"):
            if len(words) != width + columns:
                raise InputError(
                    f"a line here is a time in {form} and {columns} numbers, which is {width + columns} words, and "
                    f"this has {len(words)}. Correct it."
                )
            rows.append(numbers_of(words if form == "EpSec" else words[width:]))
            if form == "EpSec" and abs(rows[-1][0]) > _LONGEST:
                raise InputError("this time is over 200 years from the ScenarioEpoch. Correct it.")
            stamp = re.sub('"', "", " ".join(words[:width]))
            stamps.append(gregorian_stamp(stamp) if form in _GREGORIAN else stamp)
    table = np.array(rows)
    if form == "EpSec":
        return shifted(_date(about, "ScenarioEpoch"), table[:, 0]), table[:, 1:]
    return moments(stamps, _GREGORIAN.get(form, "UTC")), table


def _parts(seconds: Array, boundaries: Array) -> Iterator[slice]:
    """Part the rows at each boundary that has one state, which both sides then share. Two states part themselves."""
    order = np.argsort(seconds, kind="stable")
    firsts, lasts = (np.searchsorted(seconds[order], boundaries + side * SAME_TIME) for side in (-1, 1))
    shared = set(order[firsts[lasts - firsts == 1]].tolist()) - {0, len(seconds) - 1}
    return (slice(first, last + 1) for first, last in pairwise([0, *sorted(shared), len(seconds) - 1]))
