"""A term says how a step must do its work. A goal says only where the step ends."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from sim.flight_plan import Burn, BurnKind

OrbitPoint = Literal["apoapsis", "periapsis", "ascending_node", "descending_node", "node"]
Apsis = Literal["periapsis", "apoapsis"]
Node = Literal["ascending", "descending"]  # through the plane of the orbit to be reached
Placement = Literal["optimal", "with_departure", "with_arrival", "before", "before_arrival", "after"]
Direction = Literal["shortest", "ahead", "behind"]
SplitPlace = Literal["departure", "arrival"]
Phasing = Literal["separate", "departure", "arrival"]


@dataclass(frozen=True)
class Varied:
    """A number that the corrector may change: the part of a burn's Δv `along` an axis, or else the duration.

    It serves the claims up to step `for_step`, by default the next that has any. The rest guide Newton's method.
    """

    name: str
    along: tuple[float, float, float] | None
    perturbation: float
    lower: float = -math.inf
    upper: float = math.inf
    max_step: float = math.inf
    max_iterations: int = 50
    for_step: int | None = None

    @property
    def unit(self) -> str:
        return "km/s" if self.along else "s"


@dataclass(frozen=True)
class ScriptStop:
    """The apsis or node that ends a GMAT script's `Propagate`, with what decides whether GMAT stops there too.

    GMAT is sure to leave an apsis behind only if this `repeats_apsis`: the Propagate before it had the same stop.
    """

    line: int
    repeats_apsis: bool = False
    equator: Literal["fixed", "of date", "of the ground"] = "fixed"


class Term:
    """Each subclass needs a check in the judge and an entry in the corrector's margins."""


@dataclass(frozen=True)
class Coasts(Term):
    """The step coasts for a duration, for revolutions, or until a point. Exactly one is given.

    A node is on the plane normal to `pole`, by default the equator of date.
    """

    duration: float | None = None
    revolutions: float | None = None
    until: OrbitPoint | None = None
    pole: tuple[float, float, float] | None = None


@dataclass(frozen=True)
class Fires(Term):
    burn: Burn


@dataclass(frozen=True)
class TurnsPlane(Term):
    """The plane turns at the named place or, given an angle, by so much at departure."""

    where: Placement | float


@dataclass(frozen=True)
class LeavesFrom(Term):
    """The transfer leaves from the half of the orbit around this point, or `exactly` from the point."""

    point: Apsis | Node
    exactly: bool = False

    @property
    def is_apsis(self) -> bool:
        return self.point in ("periapsis", "apoapsis")

    def is_about(self, kind: BurnKind, fired: Collection[BurnKind]) -> bool:
        """Say whether a burn of this kind may be the one that leaves, in a transfer that has `fired` those.

        A plane change may, unless it only goes with an arrival, half a revolution after a departure that took no Δv.
        """
        if kind is BurnKind.PLANE_CHANGE:
            return not self.is_apsis and (BurnKind.DEPARTURE in fired or BurnKind.ARRIVAL not in fired)
        return kind is BurnKind.DEPARTURE

    @property
    def sign(self) -> int:
        """The point lies along the eccentricity vector or the line of nodes (+1), or against it (−1)."""
        return 1 if self.point in ("periapsis", "ascending") else -1


@dataclass(frozen=True)
class Loops(Term):
    """The phasing loop is flown as these keys say."""

    revolutions: int | None = None
    direction: Direction | None = None
    place: Phasing | None = None
    period: float | None = None

    @property
    def is_default(self) -> bool:
        return self in (Loops(), Loops(direction="shortest"))


@dataclass(frozen=True)
class CountsBurns(Term):
    """So many firings do the work, and trims do little of it."""

    count: int


@dataclass(frozen=True)
class Lasts(Term):
    """The last firing ends so long after the step begins."""

    duration: float
