"""Integrators, behind one small interface."""

import math
from importlib.util import find_spec
from typing import Protocol

from sim.dynamics import Dynamics
from sim.engines.batches import Fleet, Times
from sim.flight import Arc
from sim.flight_plan import Event
from sim.state import State
from sim.vectors import Array

ENGINES = ("scipy", "taylor")
INSTALL_FAST = (
    'On Linux, install burnproof with its extra ".[fast]"; elsewhere, take heyoka.py from conda-forge.'
)
SLOWER = f"heyoka is not installed, so this ran on scipy, which is many times slower. {INSTALL_FAST}"

# A periapsis counts once the flight path has risen by about this angle. On a circle, noise then finds none.
CLIMBING = 1e-10
# An apsis or a node that has not come within this angle never will.
GIVE_UP_ANGLE = 3 * math.pi


class Engine(Protocol):
    @property
    def description(self) -> str:
        """The method and its tolerance, for reports."""

    def coast(
        self, dynamics: Dynamics, time: float, state: State, until: float, event: Event | None = None
    ) -> Arc:
        """Integrate forwards to the time `until`, the event or the surface, whichever comes first."""

    def coast_many(
        self, dynamics: Dynamics, time: Times, states: Array, until: Times, fleet: Fleet | None = None
    ) -> Array:
        """Integrate many states, which are the columns of six rows, forwards or back. Nothing stops them."""

    def finer(self) -> "Engine | None":
        """The same engine with rounding as its only error, or None if it is that already."""

    def rougher(self) -> "Engine":
        """An engine that is quicker, and good enough for derivatives."""


def has_fast_engine() -> bool:
    return find_spec("heyoka") is not None


def engine_named(name: str) -> Engine:
    """Without heyoka, scipy stands in. Each is imported only when it is used, as both are slow to load."""
    if name == "taylor" and has_fast_engine():
        from sim.engines.taylor_engine import TaylorEngine  # noqa: PLC0415 (an extra)

        return TaylorEngine()
    from sim.engines.scipy_engine import ScipyEngine  # noqa: PLC0415 (start-up time)

    return ScipyEngine()
