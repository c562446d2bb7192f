"""A goal says where a step must end. Goals come from the mission's keys alone."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, Self, TypeVar

from sim.body import EARTH, Body

MOST_STATIONARY_TILT = 1.5707  # rad: on a polar or a retrograde orbit, "geo" is only a size
PERTURBED_MISS = 0.1  # km: how nearly a goal must hold under perturbations or thrust arcs
FLAT = 1e-6  # an eccentricity or a tilt this small is none
# The most that a spacecraft may be off a hold point, as it arrives and as it stays, in shares of `behind`.
HOLD_ARRIVAL, HOLD_STAY = 0.01, 0.1
# How nearly a spiral's goal must hold: the semi-major axis in km, the eccentricity, and any angle in rad.
SPIRAL_SIZE, SPIRAL_SHAPE, SPIRAL_ANGLE = 1.0, 1e-4, 1.745e-4
MOST_GRAVEYARD_ECCENTRICITY = 0.003
ASSUMED_AREA_TO_MASS = 0.01  # m²/kg, for the graveyard's height if the spacecraft's is not known
TOP_OF_LEO = 2000.0  # km
_RE_ENTRY_ALTITUDE = 50.0  # km
_NEAR_GEO = 0.95  # of its radius: an orbit whose perigee is as high goes to the graveyard

Kind = TypeVar("Kind")


def first_of(kind: type[Kind], items: Iterable[object]) -> Kind | None:
    """Find the first goal, term or step of this class."""
    return next((item for item in items if isinstance(item, kind)), None)


@dataclass(frozen=True)
class StartingOrbit:
    """The orbit of date in which a step begins. The planner predicts it, and the judge measures it on the flight.

    A flat orbit has no node to keep, and a round one no apsides. A pad is both, and its inclination is its latitude.
    """

    perigee: float
    inclination: float
    raan: float = 0.0
    argument: float = 0.0
    is_flat: bool = True
    is_round: bool = True
    apogee: float = math.inf


class Goal:
    """Each subclass needs a check in the judge."""

    fixes_place: ClassVar[bool] = False  # It says where along the orbit the step ends, so it takes phasing.

    def from_start(self, start: StartingOrbit, body: Body) -> "Goal":
        """Fill in whatever depends on where the step begins."""
        return self


@dataclass(frozen=True)
class ReachCircle(Goal):
    """An inclination or a raan that is left out is kept: it is that of a twin which does not burn.

    A launch keeps the inclination of its lift-off, unless it goes `due_east`. A raan that follows the Sun grows at
    `node_rate` from the epoch. The plane may instead be that of the target `plane_of`. Its node is then off the
    target's by what J2 will close before the step `met_in` is over.
    """

    radius: float
    inclination: float | None
    raan: float | None = None
    node_rate: float = 0.0
    due_east: bool = False
    plane_of: str | None = None
    met_in: int | None = None
    node_is_free: bool = False

    def from_start(self, start: StartingOrbit, body: Body) -> Self:
        inclination = start.inclination if self.due_east else self.inclination
        return replace(self, inclination=inclination, node_is_free=start.is_flat)


@dataclass(frozen=True)
class ReachEllipse(Goal):
    """The radii and the argument of perigee that are left out are kept, like the plane of a `ReachCircle`.

    The apsides are free if the start is a circle, or is equatorial and is to be tilted. If the orbit to be reached
    `is_equatorial`, the argument counts from `raan`, or else from the x axis.
    """

    perigee: float | None
    apogee: float | None
    argument: float | None
    inclination: float | None
    raan: float | None = None
    node_rate: float = 0.0
    node_is_free: bool = False
    apsides_are_free: bool = False
    is_equatorial: bool = False

    def from_start(self, start: StartingOrbit, body: Body) -> Self:
        ends_flat = start.is_flat if self.inclination is None else math.sin(self.inclination) < FLAT
        are_free = start.is_round or (start.is_flat and not ends_flat)
        return replace(self, node_is_free=start.is_flat, apsides_are_free=are_free, is_equatorial=ends_flat)


ReachOrbit = ReachCircle | ReachEllipse


@dataclass(frozen=True)
class Meet(Goal):
    """End at the target or at its hold point: where it was when `behind` from here, in a straight line."""

    fixes_place = True
    target: str
    behind: float = 0.0


@dataclass(frozen=True)
class StayBeside(Goal):
    """A hold point trails its target by a constant time: that which put it `behind` at the end of step `since`."""

    target: str
    within: float | None = None
    behind: float = 0.0
    since: int = 0


@dataclass(frozen=True)
class Shift(Goal):
    """End on the same orbit, `angle` of mean anomaly ahead of where coasting would have led."""

    fixes_place = True
    angle: float


@dataclass(frozen=True)
class ReachLongitude(Goal):
    fixes_place = True
    longitude: float


@dataclass(frozen=True)
class KeepOrbit(Goal):
    """End on the path of a twin that does not burn."""


@dataclass(frozen=True)
class PassThrough(Goal):
    """Make the midcourse burn at this radius and, if it lies beyond both orbits, go no farther."""

    radius: float


@dataclass(frozen=True)
class LiftOff(Goal):
    """Leave the ground at this flight-path angle and, if one is given, on this azimuth."""

    elevation: float
    azimuth: float | None


@dataclass(frozen=True)
class ReachBySpiral(Goal):
    """The radii and the inclination that are left out are those at the step's start.

    So are the node and the apsides if it `keeps_angles`, and otherwise they are free. On the equator, `argument`
    counts from the x axis.
    """

    perigee: float | None
    apogee: float | None
    inclination: float | None
    raan: float | None
    argument: float | None
    longitude: float | None
    eclipses: bool
    keeps_angles: bool

    def from_start(self, start: StartingOrbit, body: Body) -> Self:
        ends_flat = start.is_flat if self.inclination is None else math.sin(self.inclination) < FLAT
        raan, argument = None if ends_flat else self.raan, self.argument
        if ends_flat and argument is not None:
            argument += self.raan or 0.0
        if self.keeps_angles and self.raan is None and not (ends_flat or start.is_flat):
            raan = start.raan
        has_apsides = not (start.is_round or self.ends_round(start)) and ends_flat == start.is_flat
        if self.keeps_angles and argument is None and has_apsides:
            argument = start.argument
        return replace(self, raan=raan, argument=argument)

    def ends_round(self, start: StartingOrbit) -> bool:
        return (self.perigee or start.perigee) > (1 - FLAT) * (self.apogee or start.apogee)


@dataclass(frozen=True)
class HoldBox(Goal):
    """Stay within `box` of a longitude and, with `north_south`, of the equator.

    With no `longitude`, it is the one under the spacecraft when step `since` began.
    """

    duration: float
    box: float
    longitude: float | None
    north_south: bool
    since: int


@dataclass(frozen=True)
class ReachGraveyard(Goal):
    """End on a nearly round orbit, with the perigee as high as the rule wants, and as any radius that is given."""

    perigee: float | None


@dataclass(frozen=True)
class LowerPerigee(Goal):
    """End with the perigee at this radius, or under it."""

    perigee: float


Disposal = ReachGraveyard | LowerPerigee


@dataclass(frozen=True)
class LeaveOrbit(Goal):
    """Go to the graveyard from near GEO, unless `perigee` is a low one. From anywhere else, come down."""

    perigee: float | None

    def from_start(self, start: StartingOrbit, body: Body) -> Disposal:
        is_low = self.perigee is not None and self.perigee <= body.radius + TOP_OF_LEO
        if is_near_geo(start.perigee, body) and not is_low:
            return ReachGraveyard(self.perigee)
        return LowerPerigee(body.radius + _RE_ENTRY_ALTITUDE if self.perigee is None else self.perigee)


def is_near_geo(perigee: float, body: Body) -> bool:
    return body.is_like(EARTH) and perigee >= _NEAR_GEO * body.stationary_radius


Claimed = Literal[
    "distance_to",
    "speed_relative_to",
    "radius",
    "altitude",
    "geodetic_altitude",
    "speed",
    "semi_major_axis",
    "period",
    "c3",
    "eccentricity",
    "inclination",
    "raan",
    "perigee_altitude",
    "apogee_altitude",
    "argument_of_perigee",
    "longitude",
    "latitude",
    "elapsed",
    "total_dv",
]
ABOUT_A_TARGET: tuple[Claimed, ...] = ("distance_to", "speed_relative_to")


@dataclass(frozen=True)
class Claim(Goal):
    """An `expect` entry. If it is about a `target`, its value is 0."""

    quantity: Claimed
    value: float
    within: float
    target: str | None = None
    is_geo: bool = False  # its value was written as "geo"
    behind: float = 0.0  # it is about the target's hold point
    axes: tuple[tuple[float, ...], ...] | None = (
        None  # as rows: its angles count from these, not those of date
    )
