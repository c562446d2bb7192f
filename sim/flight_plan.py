"""The flight plan: all that the replay is told. It holds start states, triggers and Δv, and no prediction."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sim.body import Body
from sim.dynamics import Dynamics
from sim.local_frames import Frame
from sim.spacecraft import Spacecraft
from sim.state import State
from sim.vectors import Vector

# An apsis or a node less than this angle ahead is the one the spacecraft stands on, not the next.
STANDING_ON = 1e-6
# Below this eccentricity there is no apsis, and below this tilt no node.
DEGENERATE = 1e-9
LONGEST_FLIGHT = 3653 * 86400.0  # ten years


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


Event = AfterAngle | AtApsis | AtNode
Trigger = After | AtTime | Event


@dataclass(frozen=True, eq=False)
class Burn:
    """An impulse. A local frame is taken from the flown state at the moment of firing."""

    label: str
    dv: Vector
    frame: Frame


@dataclass(frozen=True)
class Leg:
    """Coast until the trigger, then fire the burn if there is one. `step` counts the mission's from 1."""

    step: int
    trigger: Trigger
    burn: Burn | None = None


@dataclass(frozen=True)
class FlightPlan:
    """`epoch` is in days of TT since J2000. With `finite`, a trigger lights the engine in place of an impulse."""

    body: Body
    start: State
    targets: Mapping[str, State]
    legs: tuple[Leg, ...]
    forces: tuple[str, ...] = ()
    finite: bool = False
    epoch: float = 0.0
    spacecraft: Spacecraft = field(default_factory=Spacecraft)
    target_craft: Mapping[str, Spacecraft] = field(default_factory=dict)

    @property
    def is_ideal(self) -> bool:
        """Two bodies and impulses, as the planner assumes."""
        return not self.forces and not self.finite

    def dynamics(self, target: str | None = None) -> Dynamics:
        """The spacecraft's or a target's, at the epoch. A target is built like the spacecraft unless it says not."""
        craft = self.spacecraft if target is None else self.target_craft.get(target, self.spacecraft)
        return Dynamics(self.body, self.forces, self.epoch, craft)
