"""What a step promises, in the user's own terms. The checks hold the flight to these, not only to the plan."""

from dataclasses import dataclass
from typing import Literal

MIDCOURSE = "midcourse"  # the label of a bi-elliptic transfer's far burn
PERTURBED_MISS = 0.1  # km: how nearly a goal must hold under perturbations or thrust arcs


@dataclass(frozen=True)
class ReachCircle:
    """Without an inclination, or a raan, the orbit keeps the one it had before the step."""

    radius: float
    inclination: float | None
    raan: float | None = None


@dataclass(frozen=True)
class Meet:
    target: str


@dataclass(frozen=True)
class StayBeside:
    target: str
    within: float | None = None


@dataclass(frozen=True)
class Shift:
    """End on the same orbit, `angle` of mean anomaly ahead of where coasting would have led."""

    angle: float


@dataclass(frozen=True)
class ReachLongitude:
    longitude: float


@dataclass(frozen=True)
class KeepOrbit:
    """End on the orbit that the step began on."""


@dataclass(frozen=True)
class PassThrough:
    """Make the midcourse burn at this radius."""

    radius: float


@dataclass(frozen=True)
class LiftOff:
    """Leave the ground at this flight-path angle and, if one is given, on this azimuth."""

    elevation: float
    azimuth: float | None


Claimed = Literal[
    "distance_to",
    "speed_relative_to",
    "radius",
    "altitude",
    "semi_major_axis",
    "eccentricity",
    "inclination",
    "raan",
    "longitude",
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


Goal = ReachCircle | Meet | StayBeside | Shift | ReachLongitude | KeepOrbit | PassThrough | LiftOff | Claim
