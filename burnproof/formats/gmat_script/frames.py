"""GMAT's epochs and coordinate systems, and how they stand to the working frame."""

import re
from dataclasses import replace
from datetime import datetime
from typing import Any

import erfa
import numpy as np
from astropy.time import Time, TimeDelta

from burnproof.formats.gmat_script.arithmetic import ScriptValue
from burnproof.formats.gmat_script.resources import Resource, Resources, as_constant
from burnproof.formats.gmat_script.statements import refusal
from burnproof.formats.orbit_data.reference_frames import rotation, to_working
from burnproof.formats.orbit_data.time_systems import as_epoch, later, moments, offline, seconds_after
from sim.body import EARTH
from sim.errors import InputError, at_place
from sim.vectors import Array
from validation.wording import in_words

DATE_FORMAT = re.compile(r"(A1|TAI|UTC|TT|TDB)(ModJulian|Gregorian)")
_GREGORIAN = re.compile(r"(\d\d?) +([A-Za-z]{3}) +(\d{4}) +(\d\d:\d\d:\d\d(?:\.\d{1,20})?)", re.ASCII)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_JULIAN_DAY_ZERO = 2430000.0  # GMAT's own, 5 January 1941
_FIRST_DAY, _LAST_DAY = 6116.0, 58127.5
_A1_LESS_TAI = 0.0343817
_SAME_MOMENT = 1.0  # s: in which the equator moves by millionths of an arcsecond
_OBLIQUITY = np.radians(84381.448 / 3600)  # IAU 1976, at J2000

# A mission file knows these by name.
_FIXED = {"MJ2000Eq": "EME2000", "BodyInertial": "EME2000", "ICRF": "GCRF"}
_OF_EPOCH, _OF_DATE = {"TOEEq": "TOD", "MOEEq": "MOD"}, {"TODEq": "TOD", "MODEq": "MOD", "TEME": "TEME"}
_INERTIAL = ("MJ2000Eq", "MJ2000Ec", "BodyInertial", "ICRF")
_ORBITAL = {("V", "N", ""): "VNB", ("R", "", "N"): "RTN"}


def moment_of(value: ScriptValue, date_format: str, what: str, line: int) -> Any:
    """Read an epoch, as an astropy Time."""
    if not (named := DATE_FORMAT.fullmatch(date_format)):
        raise refusal(line, f'"{date_format[:40]}" is not a DateFormat. Use one such as UTCGregorian.')
    scale = "TAI" if named[1] == "A1" else named[1]
    if named[2] == "Gregorian":
        date = _GREGORIAN.fullmatch(value.strip()) if isinstance(value, str) else None
        if not date or date[2].lower() not in _MONTHS:
            raise refusal(
                line, f"{what} is not a {date_format} date. Write it as '20 Mar 2026 12:00:00.000'."
            )
        with at_place(f"line {line}"):
            time = moments(
                [f"{date[3]}-{_MONTHS.index(date[2].lower()) + 1:02}-{date[1]:0>2}T{date[4]}"], scale
            )[0]
    else:
        day = as_constant(value, f"{what}, as {date_format},", line)
        if not _FIRST_DAY <= day <= _LAST_DAY:
            raise refusal(
                line,
                f"GMAT's days run from {_FIRST_DAY:g} to {_LAST_DAY:g}, and {what} is {day:g}. Correct it.",
            )
        with offline():
            time = Time(_JULIAN_DAY_ZERO, day, format="jd", scale=scale.lower()).tai
    return time - TimeDelta(_A1_LESS_TAI if named[1] == "A1" else 0.0, format="sec")


def epoch_of(craft: Resource) -> datetime:
    """An epoch is in the DateFormat that was set before it. A later format only changes how it is shown."""
    date_format, time = "TAIModJulian", moment_of("21545", "TAIModJulian", "", 0)
    written = None
    for one in craft.history:
        if one.field == "DateFormat":
            date_format = str(one.value)
        elif one.field == "Epoch":
            written = one, date_format
    if written:
        time = moment_of(written[0].value, written[1], f"{craft.name}.Epoch", written[0].line)
    with at_place(f"line {craft.line_of('Epoch')}"):
        return as_epoch(time)


class ScriptFrames:
    """The spacecraft's own coordinate system gives the central body and, if that is not the Earth, the axes."""

    def __init__(self, resources: Resources, craft: Resource) -> None:
        self.resources, self.craft, self.epoch = resources, craft, epoch_of(craft)
        self._own = resources.one_named_by(craft, "CoordinateSystem", "CoordinateSystem")
        self.centre = resources.one_named_by(self._own, "Origin", "Planet")
        self.is_earth = self.centre.name == "Earth"
        self.own_axes = self._own.word("Axes", () if self.is_earth else _INERTIAL)
        self._turns: dict[Resource, Array] = {}

    @property
    def turns_as_earth(self) -> bool:
        """An Earth with another size or mass is flown as any other body is."""
        body = replace(EARTH, mu=self.centre.positive("Mu"), radius=self.centre.positive("EquatorialRadius"))
        return self.is_earth and body.is_like(EARTH)

    def require_centre(self, body: str, what: str, line: int) -> None:
        if body != self.centre.name:
            raise refusal(
                line,
                f"{what} is about {body[:40]}, and {self.craft.name}'s state about {self.centre.name}. A mission "
                "has one central body. Use that one in both.",
            )

    def system(self, name: str, line: int) -> Resource:
        system = self.resources.use(name, line, "CoordinateSystem")
        self.require_centre(system.word("Origin"), name, line)
        return system

    def working_state(self, state: Array, system: Resource, line: int) -> Array:
        axes, now = system.word("Axes"), later(self.epoch, [0.0])
        if self.is_earth and axes == "BodyFixed":
            return np.asarray(to_working(state[None], "ITRF", now, self.epoch)[0])
        # GMAT takes axes of date as standing still.
        is_dated = self.is_earth and axes in _OF_DATE
        turn = rotation(_OF_DATE[axes], now[0], self.epoch) if is_dated else self.turn(system, line)
        return (state.reshape(2, 3) @ turn.T).ravel()

    def turn(self, system: Resource, line: int) -> Array:
        """Give the matrix from a system's fixed axes to the working frame."""
        if system not in self._turns:
            self._turns[system] = self._turn(system, line)
        return self._turns[system]

    def _turn(self, system: Resource, line: int) -> Array:
        axes, now = system.word("Axes"), later(self.epoch, 0.0)
        if not self.is_earth and axes == self.own_axes:
            return np.eye(3)
        if self.is_earth and axes in _OF_EPOCH:
            then = moment_of(
                system.value("Epoch"), "A1ModJulian", f"{system.name}.Epoch", system.line_of("Epoch")
            )
            is_ours = axes == "TOEEq" and abs(seconds_after(self.epoch, then)) < _SAME_MOMENT
            return np.eye(3) if is_ours else rotation(_OF_EPOCH[axes], then, self.epoch)
        if self.is_earth and axes in _INERTIAL:
            tilt = erfa.rx(-_OBLIQUITY, np.eye(3)) if axes == "MJ2000Ec" else np.eye(3)
            return np.asarray(rotation(_FIXED.get(axes, "EME2000"), now, self.epoch) @ tilt)
        raise self._unread(system, line, [*_INERTIAL, *_OF_EPOCH])

    def _unread(self, system: Resource, line: int, choices: list[str]) -> InputError:
        fix = in_words(choices if self.is_earth else [self.own_axes], "or")
        return refusal(
            line,
            f"{system.name} has {system.word('Axes')[:40]} axes, which burnproof does not read here. Use {fix}.",
        )

    def equator(self, system: Resource, line: int, has_equinox: bool = False) -> dict[str, str]:
        """Give the `frame` key, if any, by which a node or an angle is measured in this system."""
        axes = system.word("Axes")
        if self.is_earth and axes in _FIXED:
            return {"frame": _FIXED[axes]}
        if self.is_earth and axes in ("TODEq", "TEME", "BodyFixed") and not has_equinox:
            return {}
        if (axes == "TOEEq" or not self.is_earth) and np.array_equal(self.turn(system, line), np.eye(3)):
            return {}
        raise self._unread(system, line, list(_FIXED))

    def burn_axes(self, burn: Resource) -> tuple[str, Array | None]:
        """Give the frame of a burn or a thruster, and the matrix onto it if the script's axes are others."""
        name, line = burn.word("CoordinateSystem"), burn.line_of("CoordinateSystem")
        if name == "Local":
            axes = burn.word("Axes", ("VNB", "LVLH", "MJ2000Eq"))
            if axes != "MJ2000Eq":
                self.require_centre(burn.word("Origin"), burn.name, burn.line_of("Origin"))
                return "VNB" if axes == "VNB" else "RTN", None
            name, line = "EarthMJ2000Eq", burn.line_of("Axes")
        system = self.resources.use(name, line, "CoordinateSystem")
        axes = system.word("Axes")
        pair = system.word("Primary"), system.word("Secondary")
        pointing = system.word("XAxis"), system.word("YAxis"), system.word("ZAxis")
        if (
            axes == "ObjectReferenced"
            and pair == (self.centre.name, self.craft.name)
            and pointing in _ORBITAL
        ):
            return _ORBITAL[pointing], None
        if axes == "BodyInertial":  # the only fixed axes that depend on the origin
            self.require_centre(system.word("Origin"), name, line)
        if self.is_earth and axes in _FIXED:
            return _FIXED[axes], None
        turn = self.turn(system, line)
        return "inertial", None if np.array_equal(turn, np.eye(3)) else turn
