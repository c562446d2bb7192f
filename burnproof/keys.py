"""The mission file's tables as types, for editors and type checkers. At run time each is a plain dict."""

from collections.abc import Sequence
from datetime import date, time, timedelta
from os import PathLike
from typing import Any, Literal, Protocol, TypedDict

__all__ = [
    "BodyKeys",
    "ClaimKeys",
    "DispersionKeys",
    "LimitKeys",
    "MarginKeys",
    "SpacecraftKeys",
    "StartKeys",
    "TargetKeys",
    "VaryKeys",
]


class AstropyValue(Protocol):
    """A Quantity, a Time or a TimeDelta. astropy ships no types, and naming it would let a bare number through."""

    def to_value(self, unit: Any, /) -> Any: ...


# One type under several names, which say in a signature what the unit must measure.
Amount = str | AstropyValue
Length = Amount
Angle = Amount
Speed = Amount
Mass = Amount
Duration = Amount | timedelta
Moment = Amount | date
TimeOfDay = str | time
Components = Sequence[Amount] | AstropyValue

BodyName = Literal[
    "sun", "mercury", "venus", "earth", "moon", "mars", "jupiter", "saturn", "uranus", "neptune"
]


class BodyKeys(TypedDict, total=False):
    """The central body. The other keys override the constants that go with its `name`."""

    name: BodyName | None
    mu: Amount | None
    radius: Length | None
    rotation_rate: Amount | None
    j2: float | None


class _BuildKeys(TypedDict, total=False):
    mass: Mass | None
    area: Amount | None
    drag_coefficient: float | None
    reflectivity: float | None


class SpacecraftKeys(_BuildKeys, total=False):
    """`mass` and `isp` give the propellant, and `dry_mass` makes it a limit."""

    dry_mass: Mass | None
    isp: Duration | None
    thrust: Amount | None


class LimitKeys(TypedDict, total=False):
    """What must hold throughout the flight."""

    min_altitude: Length | None
    max_dv: Speed | None
    deadline: Duration | None
    max_burn: Duration | None
    keep_out: Length | None


class MarginKeys(TypedDict, total=False):
    """Shares, such as "5 %", that are added to each Δv and to the propellant."""

    dv: Amount | None
    residuals: Amount | None


class DispersionKeys(TypedDict, total=False):
    """The 1-sigma errors that `disperse` draws. `burn_magnitude` and `thrust` are shares."""

    burn_magnitude: Amount | None
    burn_pointing: Angle | None
    thrust: Amount | None
    position: Length | None
    velocity: Speed | None
    navigation_position: Length | None
    navigation_velocity: Speed | None


class _OrbitKeys(TypedDict, total=False):
    altitude: Length | None
    radius: Length | None
    perigee_altitude: Length | None
    apogee_altitude: Length | None
    semi_major_axis: Length | None
    eccentricity: float | None
    inclination: Angle | None
    raan: Angle | None
    ltan: TimeOfDay | None
    argument_of_perigee: Angle | None
    true_anomaly: Angle | None
    mean_anomaly: Angle | None
    longitude: Angle | None
    position: Components | None
    velocity: Components | None
    frame: str | None
    tle: str | PathLike[str] | None
    omm: str | PathLike[str] | None
    opm: str | PathLike[str] | None
    ephemeris: str | PathLike[str] | None
    object: str | int | None


class StartKeys(_OrbitKeys, total=False):
    """A circle, an ellipse, a state or an orbit file. With `latitude`, a pad on the ground."""

    latitude: Angle | None


class TargetKeys(_OrbitKeys, _BuildKeys, total=False):
    """A target's orbit and build. `lead` puts it that far ahead of the spacecraft."""

    lead: Angle | None


class ClaimKeys(TypedDict, total=False):
    """An entry of a step's `expect`: one quantity as the step ends, and `within` how near it must be."""

    within: Amount | timedelta | float | None
    distance_to: str | None
    speed_relative_to: str | None
    behind: Length | None
    frame: Literal["EME2000", "GCRF"] | None
    radius: Length | None
    altitude: Length | None
    geodetic_altitude: Length | None
    speed: Speed | None
    semi_major_axis: Length | None
    period: Duration | None
    c3: Amount | None
    eccentricity: float | None
    perigee_altitude: Length | None
    apogee_altitude: Length | None
    inclination: Angle | None
    raan: Angle | None
    argument_of_perigee: Angle | None
    longitude: Angle | None
    latitude: Angle | None
    elapsed: Duration | None
    total_dv: Speed | None


Claims = Sequence[ClaimKeys] | ClaimKeys


class VaryKeys(TypedDict, total=False):
    """An entry of a step's `vary`: the `key` that the corrector may change, and between which bounds."""

    key: Literal["duration", "dv_1", "dv_2", "dv_3"]
    lower: Amount | timedelta | None
    upper: Amount | timedelta | None
    for_step: int | None
    max_step: Amount | timedelta | None
    perturbation: Amount | timedelta | None
    max_iterations: int | None


Variables = Sequence[VaryKeys] | VaryKeys
