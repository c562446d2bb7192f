"""What the user wrote, as the checks hold the flight to it. A goal says where a step ends, and a term how."""

from dataclasses import dataclass
from typing import Literal

from sim.flight_plan import Burn

MIDCOURSE = "midcourse"  # the label of a bi-elliptic transfer's far burn
TRIM = "trim"  # that of a burn which only mends what the others leave
NORTH_SOUTH, EAST_WEST = "north-south", "east-west"  # the labels of station-keeping burns
MOST_STATIONARY_TILT = 1.5707  # rad: on a polar or a retrograde orbit, "geo" is only a size
PERTURBED_MISS = 0.1  # km: how nearly a goal must hold under perturbations or thrust arcs


def kind_of(label: str) -> str:
    """The passes and the parts of one burn have one kind."""
    return label.partition(",")[0]


@dataclass(frozen=True)
class ReachCircle:
    """An inclination or a raan that is left out is kept: it is that of a twin which does not burn.

    A start from the ground or the equator has no node to keep, and so `node_is_free`. A raan that follows the
    Sun grows at `node_rate` from the epoch. The plane may instead be a target's, with the node `node_lead` east of its.
    """

    radius: float
    inclination: float | None
    raan: float | None = None
    node_is_free: bool = False
    node_rate: float = 0.0
    plane_of: str | None = None
    node_lead: float = 0.0


@dataclass(frozen=True)
class ReachEllipse:
    """The radii and the argument of perigee that are left out are kept, like the plane of a `ReachCircle`.

    A circle has no apsides to keep, nor an equatorial orbit that is to be tilted, and so `apsides_are_free`.
    The argument counts from the x axis, or from `raan`, if the orbit to be reached `is_equatorial`.
    """

    perigee: float | None
    apogee: float | None
    argument: float | None
    inclination: float | None
    raan: float | None = None
    node_is_free: bool = False
    apsides_are_free: bool = False
    is_equatorial: bool = False
    node_rate: float = 0.0


ReachOrbit = ReachCircle | ReachEllipse


@dataclass(frozen=True)
class Meet:
    """End at the target or at its hold point: where it was when `behind` from here, in a straight line."""

    target: str
    behind: float = 0.0


@dataclass(frozen=True)
class StayBeside:
    """A hold point trails its target by a constant time: that which put it `behind` at the end of step `since`."""

    target: str
    within: float | None = None
    behind: float = 0.0
    since: int = 0


# The most that a spacecraft may be off a hold point, as it arrives and as it stays, in shares of `behind`.
HOLD_ARRIVAL, HOLD_STAY = 0.01, 0.1


@dataclass(frozen=True)
class Shift:
    """End on the same orbit, `angle` of mean anomaly ahead of where coasting would have led."""

    angle: float


@dataclass(frozen=True)
class ReachLongitude:
    longitude: float


@dataclass(frozen=True)
class KeepOrbit:
    """End on the path of a twin that does not burn."""


@dataclass(frozen=True)
class PassThrough:
    """Make the midcourse burn at this radius and, if it lies beyond both orbits, go no farther."""

    radius: float


@dataclass(frozen=True)
class LiftOff:
    """Leave the ground at this flight-path angle and, if one is given, on this azimuth."""

    elevation: float
    azimuth: float | None


@dataclass(frozen=True)
class ReachBySpiral:
    """The radii and the inclination that are left out are those at the step's start. The other angles are free.

    On the equator, `argument` counts from the x axis.
    """

    perigee: float | None
    apogee: float | None
    inclination: float | None
    raan: float | None
    argument: float | None
    longitude: float | None
    eclipses: bool


# How nearly a spiral's goal must hold: the semi-major axis in km, the eccentricity, and any angle in rad.
SPIRAL_SIZE, SPIRAL_SHAPE, SPIRAL_ANGLE = 1.0, 1e-4, 1.745e-4


@dataclass(frozen=True)
class HoldBox:
    """Stay within `box` of a longitude and, with `north_south`, of the equator.

    With no `longitude`, it is the one under the spacecraft when step `since` began.
    """

    duration: float
    box: float
    longitude: float | None
    north_south: bool
    since: int


@dataclass(frozen=True)
class ReachGraveyard:
    """End on a nearly round orbit, with the perigee as high as the rule wants, and as any radius that is given."""

    perigee: float | None


@dataclass(frozen=True)
class LowerPerigee:
    """End with the perigee at this radius, or under it."""

    perigee: float


Disposal = ReachGraveyard | LowerPerigee
MOST_GRAVEYARD_ECCENTRICITY = 0.003
ASSUMED_AREA_TO_MASS = 0.01  # m²/kg, for the graveyard's height if the spacecraft's is not known


Claimed = Literal[
    "distance_to",
    "speed_relative_to",
    "radius",
    "altitude",
    "semi_major_axis",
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


@dataclass(frozen=True)
class Claim:
    """An `expect` entry. A quantity whose name ends in "to" names a target, and its value is 0."""

    quantity: Claimed
    value: float
    within: float
    target: str | None = None
    is_geo: bool = False  # its value was written as "geo"
    behind: float = 0.0  # it is about the target's hold point


Goal = (
    ReachOrbit
    | Meet
    | StayBeside
    | Shift
    | ReachLongitude
    | KeepOrbit
    | PassThrough
    | LiftOff
    | ReachBySpiral
    | HoldBox
    | Disposal
    | Claim
)


OrbitPoint = Literal["apoapsis", "periapsis", "ascending_node", "descending_node", "node"]


@dataclass(frozen=True)
class Coasts:
    """For a duration, for revolutions, or until a point: exactly one is given."""

    duration: float | None = None
    revolutions: float | None = None
    until: OrbitPoint | None = None


@dataclass(frozen=True)
class Fires:
    burn: Burn


@dataclass(frozen=True)
class TurnsPlane:
    """At the named place or, given an angle, by so much at departure."""

    where: str | float


@dataclass(frozen=True)
class LeavesFrom:
    """From the half of the orbit around an apsis, or around a node on the new plane; or `exactly` from there."""

    point: str
    exactly: bool = False


@dataclass(frozen=True)
class Loops:
    """What was said of the phasing loop."""

    revolutions: int | None = None
    direction: str | None = None
    place: str | None = None
    period: float | None = None

    @property
    def is_default(self) -> bool:
        return self in (Loops(), Loops(direction="shortest"))


@dataclass(frozen=True)
class CountsBurns:
    """So many firings do the work, and trims do little of it."""

    count: int


@dataclass(frozen=True)
class Lasts:
    """The last firing ends so long after the step begins."""

    duration: float


Term = Coasts | Fires | TurnsPlane | LeavesFrom | Loops | CountsBurns | Lasts
