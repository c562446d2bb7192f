"""All that acts on one vehicle during one arc, as plain data."""

from dataclasses import dataclass, field
from typing import Literal

from sim.body import Body
from sim.local_frames import Frame
from sim.spacecraft import Spacecraft
from sim.vectors import Vector

# With drag, a flight ends at this altitude: nothing in orbit comes back from it.
REENTRY_ALTITUDE = 80.0
# Otherwise it ends a little under the surface, so that a launch does not end at once.
_UNDER_THE_SURFACE = 1 - 1e-7


Aiming = Frame | Literal["steered"]


@dataclass(frozen=True, eq=False)
class Thrust:
    """The engine runs from `ignition`, along a unit vector that is fixed in `frame`.

    If it is "steered", `direction` has a steering law's weights at ignition, and then their rates.
    """

    direction: Vector
    frame: Aiming
    ignition: float


@dataclass(frozen=True)
class Dynamics:
    """`epoch` is in days of TT since J2000. `craft.mass` is the mass now, or at ignition."""

    body: Body
    forces: tuple[str, ...] = ()
    epoch: float = 0.0
    craft: Spacecraft = field(default_factory=Spacecraft)
    thrust: Thrust | None = None

    @property
    def is_two_body(self) -> bool:
        return not self.forces and self.thrust is None

    @property
    def steering(self) -> Aiming | None:
        return self.thrust.frame if self.thrust else None

    @property
    def lowest_radius(self) -> float:
        surface = self.body.radius
        return surface + REENTRY_ALTITUDE if "drag" in self.forces else surface * _UNDER_THE_SURFACE

    @property
    def fate(self) -> str:
        """What reaching `lowest_radius` is called."""
        re_entered = f"re-entered (fell below {REENTRY_ALTITUDE:g} km)"
        return re_entered if "drag" in self.forces else "hit the surface"
