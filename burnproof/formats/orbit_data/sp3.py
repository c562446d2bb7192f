"""Read an SP3 file, of edition a to d: the precise orbits of the IGS, the ILRS and the IDS. Its columns are fixed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from burnproof.formats.orbit_data.tabulated import StatedArc, Tabulated, Wanted, numbers_of, require_few
from burnproof.formats.orbit_data.time_systems import moments, shifted
from sim.errors import InputError, at_place
from validation.wording import counted

# Each as a system that we have, and the seconds by which it lags that. Editions a and b have "ccc", for GPS.
_TIME_SYSTEMS = {
    **dict.fromkeys(("GPS", "GAL", "QZS", "IRN", "CCC", ""), ("GPS", 0.0)),
    "BDT": ("GPS", 14.0),
    "TAI": ("TAI", 0.0),
    "UTC": ("UTC", 0.0),
}
# The format is Earth-fixed, whatever the edition of the frame is called, but some tools write these.
_INERTIAL = {"GCRF": "GCRF", "ICRF": "GCRF", "J2000": "EME2000", "EME00": "EME2000", "EME2K": "EME2000"}
_VAGUELY_INERTIAL = re.compile("ECI|INER|CR[FS]|EME|J2|[MT]OD")
_EPOCH = re.compile(r"\* +(\d{4}) +(\d\d?) +(\d\d?) +(\d\d?) +(\d\d?) +(\d{0,2})(\.\d*)? *", re.A)
_IGNORED = ("#", "+", "%", "/*", "EP", "EV")  # the header, comments and correlations
_DECIMETRE = 1e-4  # km
_MANOEUVRE_COLUMN, _PREDICTION_COLUMN = 78, 79


@dataclass
class _Record:
    """One satellite at one epoch. A bad or absent vector is written as zeros."""

    stamp: str
    position: list[float]
    is_after_manoeuvre: bool
    is_predicted: bool
    velocity: list[float] | None = None


def read_sp3(text: str, name: str, wanted: Wanted) -> Tabulated:
    lines = text.split("\n")
    header = next(line for line in lines if line.strip())
    notes, cut_short = list[str](), list(_on_length(lines, header))
    satellites = {_satellite(line): () for line in lines if line.startswith("P")}
    if not satellites:
        return Tabulated([])
    chosen = wanted.among(satellites)
    records = list(_records(lines, chosen))
    good = [record for record in records if any(record.position)]
    if not good:
        raise InputError(
            f"every position of {chosen} is marked as bad or absent. Choose another object or file."
        )
    require_few(len(good))
    if absent := sum(line.startswith("*") for line in lines) - len(good):
        notes.append(f"{chosen} has no position at {counted(absent, 'epoch')}.")
    states = np.array([record.position for record in good])
    velocities = [record.velocity for record in good if record.velocity and any(record.velocity)]
    if len(velocities) == len(good):
        states = np.hstack([states, _DECIMETRE * np.array(velocities)])
    elif velocities:
        notes.append(
            f"{chosen} has no velocity at {counted(len(good) - len(velocities), 'epoch')}, so none is used."
        )
    if burns := [record.stamp for record in records if record.is_after_manoeuvre]:
        more = f", and in {counted(len(burns) - 1, 'later one')}" if burns[1:] else ""
        notes.append(f"{chosen} is flagged as manoeuvring in the step before {burns[0][:19]}{more}.")
    if predicted := [record.stamp for record in good if record.is_predicted]:
        notes.append(f"From {predicted[0][:19]}, the orbit of {chosen} is a prediction.")
    arc = StatedArc(_times([record.stamp for record in good], lines), states, _frame(header))
    return Tabulated([arc], notes, chosen if len(satellites) > 1 else None, cut_short)


def _on_length(lines: list[str], header: str) -> Iterator[str]:
    with at_place("line 1"):
        (stated,) = numbers_of([header[32:39]])
    count, is_ended = (
        sum(line.startswith("*") for line in lines),
        any(line.startswith("EOF") for line in lines),
    )
    found = f"{counted(count, 'epoch')}, where its first line says {stated:,.0f}"
    if count < stated and not is_ended:
        raise InputError(f"it has been cut short: it has {found}. Download it again.")
    if count != stated or not is_ended:
        yield f"It has {found if is_ended else 'no EOF'}. Check that the file is whole."


def _satellite(line: str) -> str:
    """Edition a has only GPS satellites, and gives them no letter."""
    return (line[1:2].strip() or "G") + line[2:4].replace(" ", "0")


def _records(lines: list[str], satellite: str) -> Iterator[_Record]:
    stamp, record, is_ended = None, None, False
    for number, line in enumerate(lines, start=1):
        if (
            not line.strip()
            or line.startswith(_IGNORED)
            or (line[0] in "PV" and _satellite(line) != satellite)
        ):
            continue
        with at_place(f"line {number}"):
            if is_ended:
                raise InputError("this follows EOF. Give one SP3 file, and not several joined.")
            if line.startswith("EOF"):
                is_ended = True
            elif line[0] == "*":
                stamp, record = _stamp(line), None
            elif line[0] == "P" and stamp and not record:
                flags = line.ljust(80)
                record = _Record(
                    stamp, _vector(line), flags[_MANOEUVRE_COLUMN] == "M", flags[_PREDICTION_COLUMN] == "P"
                )
                yield record
            elif line[0] == "V" and record and not record.velocity:
                record.velocity = _vector(line)
            else:
                raise InputError(
                    f'"{line[:40]}" is not an SP3 record, or is out of its place. Check the file.'
                )


def _stamp(line: str) -> str:
    if not (parts := _EPOCH.fullmatch(line)):
        raise InputError(f'"{line[:40]}" is not an SP3 epoch. Write it as "*  2026  3 20 12  0  0.00000000".')
    year, month, day, hour, minute, second = (part.zfill(2) for part in parts.groups()[:6])
    return f"{year}-{month}-{day}T{hour}:{minute}:{second}{parts[7] or ''}"


def _vector(line: str) -> list[float]:
    fields = [line[first : first + 14] for first in (4, 18, 32)]
    if any(len(field) < 14 or field[7] != "." for field in fields):
        raise InputError("an SP3's numbers stand in fixed columns, and these do not. Download it again.")
    return numbers_of(fields)


def _times(stamps: list[str], lines: list[str]) -> Any:
    named = next((line[9:12].strip().upper() for line in lines if line.startswith("%c")), "")
    if named not in _TIME_SYSTEMS:
        # GLO is UTC to some tools, and three hours ahead of it to others.
        known = ", ".join(name for name in _TIME_SYSTEMS if name not in ("CCC", ""))
        raise InputError(f'the time system "{named}" is not supported. Use one of {known}.')
    system, lag = _TIME_SYSTEMS[named]
    return shifted(moments(stamps, system), lag)


def _frame(header: str) -> str:
    label = header[46:51].strip().upper()
    if label not in _INERTIAL and _VAGUELY_INERTIAL.search(label):
        problem = f'the frame "{label}" is not supported. Use an Earth-fixed one, GCRF or J2000.'
        raise InputError(problem, ("line 1",))
    return _INERTIAL.get(label, "ITRF")
