"""Where a peer's models are not ours, and how much that may matter.

Each difference has a known bound. The peer flies again with that much changed, and how far its flight moves is
allowed. Our own flight has no part in this, so a fault in it cannot widen the allowance.
"""

import cmath
import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import erfa
import numpy as np

from sim.forces.ephemeris import SPAN
from sim.vectors import Array
from validation.peers.air import table_error
from validation.peers.moon import MOON_ERROR, from_celestial
from validation.peers.scenario import ASTRONOMICAL_UNIT, Scenario

_ARCSECOND = math.radians(1 / 3600)
_EARTH_RATE = math.tau * 1.00273781191135448 / 86400  # of the Earth rotation angle
_COARSER = 10
# Before 1961, where their tables of UTC start, the peers' clocks are up to this far from ERFA's.
_UTC_FROM, _EARLY_UTC_ERROR = -14244.5, 1.5
_SUN_ERROR = 11.2  # km, the worst of ERFA's epv00 by its own notes
_CLOCK_ERROR = 3e-3  # s: TDB is within 2 ms of TT, and our Moon's polynomials follow its series to a metre
_SHADOW_SHARE = 0.001


@dataclass(frozen=True, eq=False)
class Variant:
    """A scenario that is slightly changed. Its vectors are the original ones times `axes`."""

    scenario: Scenario
    axes: Array = field(default_factory=lambda: np.eye(3))


@dataclass(frozen=True)
class Difference:
    """Unless it is `allowed`, the peer flies our model, and the variants only show what its own would do."""

    model: str
    reason: str
    variants: tuple[Variant, ...]
    allowed: bool = True
    built_up: Array | float = 1.0  # the share of it that there is by each waypoint


def differences(scenario: Scenario) -> Iterator[Difference]:
    yield Difference(
        "integration",
        f"The peer's own error: how far it moves at a tolerance {_COARSER} times as coarse.",
        (Variant(replace(scenario, accuracy=scenario.accuracy * _COARSER)),),
    )
    if scenario.own_earth and scenario.harmonics:
        yield _equator(scenario)
    if scenario.own_earth and "tesseral" in scenario.forces:
        yield _rotation(scenario)
    if scenario.third_bodies:
        yield _ephemeris(scenario)
    if scenario.moon:
        yield Difference(
            "Moon",
            f"Ours is a series, good to {MOON_ERROR:.0f} km. The peer flies it as a table, and checks it against "
            "JPL's ephemeris. Allowed: nothing. JPL's Moon would move the flight this far.",
            (Variant(replace(scenario, moon=())),),
            allowed=False,
        )
    if scenario.sunlight:
        yield Difference(
            "shadow",
            "Ours is a cylinder with a soft edge, and the peer's a cone with a penumbra. "
            f"Allowed: what {_SHADOW_SHARE:.1%} more light does.",
            (Variant(replace(scenario, sunlight=scenario.sunlight * (1 + _SHADOW_SHARE))),),
        )
    if scenario.air:
        yield _drag(scenario)


def _days(scenario: Scenario) -> Array:
    """Days since J2000 over the flight, close enough together to follow the fortnightly nutation."""
    duration = scenario.waypoints[-1].time / 86400
    return scenario.epoch + np.linspace(0, duration, math.ceil(duration) + 2)


def _equator(scenario: Scenario) -> Difference:
    days = _days(scenario)
    theirs = erfa.pnm06a(erfa.DJ00, days)[:, 2] @ erfa.pnm06a(erfa.DJ00, scenario.epoch).T
    ours = _our_deviation(scenario, days)[:2].T
    drifts = np.maximum.accumulate(np.linalg.norm(theirs[:, :2] - ours, axis=1))
    so_far = np.interp([scenario.epoch + point.time / 86400 for point in scenario.waypoints], days, drifts)
    drift = float(drifts[-1])
    if ours.any():
        cause = f"Both precess and nutate, and ours is up to {drift / _ARCSECOND:.2g}″ from the peer's."
    else:
        cause = (
            f"Ours is frozen at the epoch, and the peer's precesses and nutates by {drift / _ARCSECOND:.2g}″."
        )
        if frozen := _frozen(scenario):
            reason = f"{cause} Allowed: what freezing the peer's does."
            return Difference("equator", reason, (Variant(frozen),))
    return Difference(
        "equator",
        f"{cause} Allowed: what that tilt of the gravity field does, about either axis.",
        tuple(_tilted(scenario, turn(drift, np.eye(3))) for turn in (erfa.rx, erfa.ry)),
        built_up=so_far[:, None, None] / drift if drift else 0.0,
    )


def _our_deviation(scenario: Scenario, days: Array) -> Array:
    """Our Earth's deviation as the gravity field has it, which is that of the middle of each span."""
    return scenario.body.deviation(((days - scenario.epoch) * 86400 // SPAN + 0.5) * SPAN)


def _frozen(scenario: Scenario) -> Scenario | None:
    """GMAT can hold still only the pole of a body that is not its Earth, and that serves for J2 alone."""
    if scenario.peer == "orekit":
        return replace(scenario, frozen_pole=True)
    return replace(scenario, own_earth=False) if scenario.forces == ("j2",) else None


def _tilted(scenario: Scenario, axes: Array) -> Variant:
    """GMAT's Earth cannot be tilted, so all else is: the vehicles, their burns, the Sun and the Moon."""

    def tilt(parts: tuple[float, ...]) -> tuple[float, ...]:
        return tuple((np.reshape(parts, (-1, 3)) @ axes).ravel().tolist())

    vehicles = tuple(replace(vehicle, start=tilt(vehicle.start)) for vehicle in scenario.vehicles)
    waypoints = tuple(
        replace(point, firing=replace(point.firing, dv=tilt(point.firing.dv)))
        if point.firing and point.firing.frame == "inertial"
        else point
        for point in scenario.waypoints
    )
    working = from_celestial(scenario.peer, scenario.epoch)
    turn = working.T @ axes.T @ working
    moon = tuple((day, (turn @ series).tolist()) for day, series in scenario.moon)
    tilted = replace(_sun_turned(scenario, turn), vehicles=vehicles, waypoints=waypoints, moon=moon)
    return Variant(tilted, axes)


def _sun_turned(scenario: Scenario, turn: Array) -> Scenario:
    if "sun" not in scenario.third_bodies:
        return scenario
    return replace(scenario, sun_turn=(turn @ (scenario.sun_turn or np.eye(3))).tolist())


def _rotation(scenario: Scenario) -> Difference:
    days = _days(scenario)
    with warnings.catch_warnings(action="ignore", category=erfa.ErfaWarning):  # leap seconds yet to come
        ut1 = erfa.utcut1(*erfa.taiutc(*erfa.tttai(erfa.DJ00, days)), 0.0)
    gained = erfa.era00(*ut1) - scenario.body.rotation_rate * 86400 * (days - days[0])
    lead = erfa.anpm(gained - gained[0] - _our_deviation(scenario, days)[2])
    # GMAT's sidereal time is by the theory of 1982.
    theories = erfa.gst94(*ut1) - erfa.gst06a(*ut1, erfa.DJ00, days)
    angle = float(np.abs(lead).max() + np.abs(erfa.anpm(theories)).max())
    if scenario.epoch < _UTC_FROM:
        angle += _EARLY_UTC_ERROR * _EARTH_RATE
    return Difference(
        "rotation",
        f"Our Earth and the peer's, which turns by its own sidereal time, are up to {angle / _ARCSECOND:.2g}″ "
        "apart. Allowed: what turning the gravity field so far does.",
        (Variant(_field_turned(scenario, angle)),),
    )


def _field_turned(scenario: Scenario, angle: float) -> Scenario:
    """The scenario with its gravity field turned east by `angle`."""
    turned = [(n, m, complex(c, s) * cmath.exp(1j * m * angle)) for n, m, c, s in scenario.harmonics]
    return replace(scenario, harmonics=tuple((n, m, term.real, term.imag) for n, m, term in turned))


def _ephemeris(scenario: Scenario) -> Difference:
    share = _SUN_ERROR / ASTRONOMICAL_UNIT
    # A tide goes as the inverse cube of its source's distance.
    masses = {name: mu * (1 + 3 * share * (name == "sun")) for name, mu in scenario.third_bodies.items()}
    changed = [replace(scenario, third_bodies=masses, epoch=scenario.epoch + _CLOCK_ERROR / 86400)]
    if "sun" in masses:
        # A Sun that is set aside turns its tide, which no change of mass can stand for.
        earth = erfa.epv00(erfa.DJ00, _days(scenario).mean())[0]
        axes = np.cross(earth["p"], earth["v"]), earth["v"]
        changed += [_sun_turned(scenario, erfa.rv2m(share * axis / np.linalg.norm(axis))) for axis in axes]
    return Difference(
        "ephemeris",
        f"The peer reads JPL's, by its own clock: the Sun may be {_SUN_ERROR:.0f} km from ours in any direction, "
        f"and the time {_CLOCK_ERROR * 1000:g} ms. Allowed: what that does.",
        tuple(map(Variant, changed)),
    )


def _drag(scenario: Scenario) -> Difference:
    # Drag goes as the square of the speed through the air, whose own speed is under a tenth of that.
    wind = 0.2 * abs(scenario.body.rotation_rate / _EARTH_RATE - 1) if scenario.own_earth else 0.0
    share = table_error(scenario.air) + wind
    thicker = tuple((altitude, value * (1 + share)) for altitude, value in scenario.air)
    return Difference(
        "drag",
        "Our atmosphere is a mean over the globe and the year, which the peer lacks. It flies ours as a table, and "
        f"its own checks the density. Allowed: what the table's error, {share:.1e} of the drag, does.",
        (Variant(replace(scenario, air=thicker)),),
    )
