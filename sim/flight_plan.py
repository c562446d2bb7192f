"""The flight plan: all that the replay is told. It holds start states, triggers and Δv, and no prediction."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from sim.body import Body
from sim.dynamics import Dynamics
from sim.ephemeris import Ephemeris
from sim.errors import InputError
from sim.local_frames import Frame
from sim.spacecraft import Spacecraft
from sim.state import State
from sim.steering import Steering
from sim.vectors import Vector, norm, unit

# An apsis or a node less than this angle ahead is the one the spacecraft stands on, not the next.
STANDING_ON = 1e-6
# Below this eccentricity there is no apsis, and below this tilt no node.
DEGENERATE = 1e-9
# Beyond this share of a revolution, a burn is no longer an impulse spread out but another kind of manoeuvre.
LONGEST_BURN = 0.25
LONGEST_FLIGHT = 11_323 * 86400.0  # 31 years: thirty on station, and the way there and away
MOST_REVOLUTIONS = 50_000  # spacecraft and targets together: the replay's work


def limit_work(revolutions: float) -> None:
    if revolutions > MOST_REVOLUTIONS:
        raise InputError(
            f"the spacecraft and its targets would fly {revolutions:,.0f} revolutions in all, and the limit "
            f"is {MOST_REVOLUTIONS:,}. Shorten the mission, or check the units."
        )


@dataclass(frozen=True)
class After:
    """A time after the leg's start."""

    duration: float


@dataclass(frozen=True)
class AtTime:
    """A time after the epoch."""

    time: float


@dataclass(frozen=True)
class AfterAngle:
    """An angle swept about the body's centre, whole revolutions included."""

    angle: float


@dataclass(frozen=True)
class AtApsis:
    """The next periapsis, or the next apoapsis."""

    periapsis: bool


@dataclass(frozen=True, eq=False)
class AtNode:
    """The next crossing of the plane with this unit normal: ascending, descending, or either (None)."""

    normal: Vector
    ascending: bool | None


@dataclass(frozen=True, eq=False)
class AtShadow:
    """The next edge of the body's cylindrical shadow. The Sun lies along `sun + rate × (t − time)`."""

    entering: bool
    time: float
    sun: Vector
    rate: Vector


# The engine stops this far (of the radius) inside the edge and lights as far outside, so no edge is found twice.
SHADOW_EDGE = 1e-9
Event = AfterAngle | AtApsis | AtNode | AtShadow


@dataclass(frozen=True)
class Before:
    """`lead` seconds before coasting would bring the event."""

    event: Event
    lead: float


Trigger = After | AtTime | Event | Before


class BurnKind(StrEnum):
    """What a burn is for. Code goes by this, and reports show the burn's `label`."""

    OWN = "burn"
    LIFT_OFF = "lift-off"
    CIRCULARISE = "circularise"
    DEPARTURE = "departure"
    MIDCOURSE = "midcourse"  # the far burn of a bi-elliptic transfer
    ARRIVAL = "arrival"
    PLANE_CHANGE = "plane change"
    MANOEUVRE = "manoeuvre"  # a free impulse between the departure and the arrival
    START_PHASING = "start phasing"
    END_PHASING = "end phasing"
    TRIM = "trim"  # it only mends what the others leave
    SPIRAL = "spiral"
    NORTH_SOUTH = "north-south"
    EAST_WEST = "east-west"
    ESTIMATE = "station-keeping, estimated"
    RAISE_APOGEE = "raise apogee"
    RAISE_PERIGEE = "raise perigee"
    LOWER_APOGEE = "lower apogee"
    DE_ORBIT = "de-orbit"


PHASING = (BurnKind.START_PHASING, BurnKind.END_PHASING)


@dataclass(frozen=True, eq=False)
class Burn:
    """An impulse or a thrust arc. It is steered along `dv`, held in `frame`, which is taken from the flown state.

    `isp` and `thrust` replace the spacecraft's. A `duration` sets the thrust or, if the burn goes `by_length`, the Δv.
    """

    kind: BurnKind
    dv: Vector
    frame: Frame
    name: str = ""  # for reports, in place of the kind
    pass_number: int = 0  # from 1, if the burn is one of several passes
    isp: float | None = None
    duration: float | None = None
    thrust: float | None = None
    by_length: bool = False
    centred: bool = False  # the wait before it ends early, by half of its length
    # A spiral follows this to its end, and `dv` only says what that should cost.
    steering: Steering | None = None

    @property
    def label(self) -> str:
        name = self.name or self.kind.value
        return f"{name}, pass {self.pass_number}" if self.pass_number else name

    @property
    def planned(self) -> bool:
        """It stands for an impulse, so as a thrust arc it has to be short. Any other may be of any length."""
        return self.duration is None and self.kind not in (BurnKind.OWN, BurnKind.SPIRAL, BurnKind.ESTIMATE)

    def engine(self, craft: Spacecraft) -> Spacecraft:
        """Give `craft` the engine that fires this burn. With no mass, a kilogram gives the same acceleration."""
        craft = craft.with_engine(self.thrust, self.isp)
        if not self.duration or self.by_length:
            return craft
        craft = replace(craft, mass=craft.mass or 1.0, thrust=1.0)
        return replace(craft, thrust=craft.burn_time(norm(self.dv)) / self.duration)

    def sized_for(self, craft: Spacecraft) -> "Burn":
        """A burn by its length gives a Δv that depends on the mass."""
        if not self.by_length:
            return self
        return replace(self, dv=unit(self.dv) * self.engine(craft).dv_after(self.duration or 0.0))

    def lasts(self, craft: Spacecraft) -> float:
        """Say how long it takes as a thrust arc."""
        if not self.dv.any():
            return 0.0
        return self.engine(craft).burn_time(norm(self.dv)) if self.duration is None else self.duration

    def lead_time(self, craft: Spacecraft) -> float:
        """Say how long before the impulse that it stands for the engine has to light."""
        return self.engine(craft).lead_time(norm(self.dv))

    def leaves(self, craft: Spacecraft, dv: float | None = None) -> Spacecraft:
        """Give the spacecraft after the burn, or after `dv` of it."""
        if craft.mass is None or (self.isp or craft.isp) is None:
            return craft
        return replace(craft, mass=self.engine(craft).after(norm(self.dv) if dv is None else dv).mass)


@dataclass(frozen=True)
class Leg:
    """Coast until the trigger, then fire the burn if there is one. `step` counts the mission's from 1.

    `is_loop` marks a coast as part of a phasing loop.
    """

    step: int
    trigger: Trigger
    burn: Burn | None = None
    is_loop: bool = False


@dataclass(frozen=True)
class FlightPlan:
    """`epoch` is in days of TT since J2000. With `finite`, a trigger lights the engine in place of an impulse.

    A target that has one of the `ephemerides` follows it, and the others coast from their states.
    """

    body: Body
    start: State
    targets: Mapping[str, State]
    legs: tuple[Leg, ...]
    forces: tuple[str, ...] = ()
    finite: bool = False
    epoch: float = 0.0
    spacecraft: Spacecraft = field(default_factory=Spacecraft)
    target_craft: Mapping[str, Spacecraft] = field(default_factory=dict)
    ephemerides: Mapping[str, Ephemeris] = field(default_factory=dict)

    @cached_property
    def is_ideal(self) -> bool:
        """Two bodies, impulses and targets on conics, as the planner assumes."""
        is_steered = any(leg.burn and leg.burn.steering for leg in self.legs)
        return not (self.forces or self.finite or self.ephemerides or is_steered)

    @property
    def knows_propellant(self) -> bool:
        isps = [self.spacecraft.isp, *(leg.burn.isp for leg in self.legs if leg.burn)]
        return self.spacecraft.mass is not None and any(isps)

    def dynamics(self, target: str | None = None) -> Dynamics:
        """Give the spacecraft's or a target's dynamics at the epoch. By default a target has the spacecraft's build."""
        assert target not in self.ephemerides, "a target that follows a file is never propagated"
        craft = self.spacecraft if target is None else self.target_craft.get(target, self.spacecraft)
        return Dynamics(self.body, self.forces, self.epoch, craft)
