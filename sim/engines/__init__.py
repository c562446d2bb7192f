"""Integrators, behind one small interface."""

import math
from typing import Protocol

from sim.body import Body
from sim.flight import Arc
from sim.plan import Event
from sim.state import State

# A flight ends this far down, as a share of the body's radius, so that a launch does not end at once.
SURFACE = 1 - 1e-7
# A periapsis counts once the flight path has risen by this angle. On a circle, noise then finds none.
CLIMBING = 1e-10
# An apsis or a node that has not come within this angle never will.
GIVE_UP_ANGLE = 3 * math.pi


class Engine(Protocol):
    @property
    def description(self) -> str:
        """The method and its tolerance, for reports."""

    def coast(self, body: Body, time: float, state: State, until: float, event: Event | None = None) -> Arc:
        """Integrate to the time `until`, the event or the surface, whichever comes first."""

    def finer(self) -> "Engine | None":
        """The same engine with rounding as its only error, or None if it is that already."""
