"""One comparison, and the tolerances that comparisons use."""

import math
from dataclasses import astuple, dataclass, field
from enum import StrEnum
from typing import Literal

from sim.mission.goals import PERTURBED_MISS, Claimed
from sim.notes import Note
from sim.state import State
from validation.wording import digits_to_tell, show

WEEK = 7 * 86400.0
_LONGEST_GROWTH = 3653 * 86400.0  # only high orbits fly longer, and their errors grow far more slowly


class CheckKind(StrEnum):
    """How much a check means to a reader. Code goes by this, and never by a check's name."""

    GOAL = "goals and limits"
    CLAIM = "claims"
    SUPPORTING = "supporting checks"  # Reports show one only if it fails.
    COMPLETION = "steps and burns flown"  # This and the next two are the self-checks.
    PREDICTION = "predictions"
    CONSERVATION = "conservation"


@dataclass(frozen=True)
class Check:
    """`family` groups like checks in a report. A check whose `actual` is NaN fails.

    `quantity` is the key by which a claim would state the same, if there is one.
    """

    family: str
    subject: str
    expected: float
    actual: float
    tolerance: float
    unit: str
    step: int | None = None
    bound: Literal["equal", "at most", "at least"] = "equal"
    hint: str = ""
    kind: CheckKind = field(default=CheckKind.GOAL, repr=False)
    quantity: Claimed | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        return self.subject if self.step is None else f"step {self.step}: {self.subject}"

    @property
    def error(self) -> float:
        """How far `actual` lies from what is wanted: 0 on the right side of a bound."""
        difference = self.actual - self.expected
        if not math.isfinite(difference):
            return math.inf
        errors = {
            "equal": abs(difference),
            "at most": max(difference, 0.0),
            "at least": max(-difference, 0.0),
        }
        return errors[self.bound]

    @property
    def passed(self) -> bool:
        return bool(self.error <= self.tolerance)

    @property
    def severity(self) -> float:
        """The error in tolerances."""
        return self.error / self.tolerance if self.tolerance else math.inf if self.error else 0.0

    def digits(self, value: float, least: int) -> int:
        """Give enough digits that a failure never reads as if it were within the tolerance."""
        return digits_to_tell(value, self.error - self.tolerance, least)

    @property
    def explanation(self) -> str:
        def shown(value: float, least: int = 4) -> str:
            return show(value, self.unit, self.digits(value, least))

        allowed = shown(self.tolerance)
        if self.bound != "equal":
            finding = f"{shown(self.actual, 7)}, but must be {self.bound} {shown(self.expected, 7)}"
        elif self.expected == 0:
            finding = f"{shown(self.actual)}, allowed {allowed}"
        else:
            finding = f"{shown(self.actual, 8)}, expected {shown(self.expected, 8)}"
            if self.tolerance:
                finding += f": off by {shown(self.error)}, allowed {allowed}"
        return f"{self.subject}: {finding}. {self.hint}".rstrip()


# A check, or a note where what the user wrote could not be held to.
Finding = Check | Note


@dataclass(frozen=True)
class Tolerances:
    """Limits on position (km), velocity (km/s), time (s), and the relative drift of what a coast conserves."""

    position: float = 1e-3
    velocity: float = 1e-6
    time: float = 1e-2
    drift: float = 1e-10

    def at(self, time: float) -> "Tolerances":
        """Loosen them to what integration needs: the defaults for a week, and after that growing as rounding
        error does, with t^1.5 (Brouwer's law).
        """
        growth = max(1.0, min(time, _LONGEST_GROWTH) / WEEK) ** 1.5
        pairs = zip(astuple(self), astuple(Tolerances()), strict=True)
        return Tolerances(*(max(own, least * growth) for own, least in pairs))

    def angle(self, radius: float) -> float:
        """Give the angle, in degrees, that the position tolerance spans at `radius`."""
        return math.degrees(self.position / radius)


# What a goal allows once other forces or thrust arcs are flown.
PERTURBED = Tolerances(position=PERTURBED_MISS, velocity=1e-5)


@dataclass(frozen=True)
class Allowance:
    """How nearly another's plan must meet the goals, in km. The user may choose the `distance`."""

    distance: float = 1.0
    is_chosen: bool = False

    def at(self, state: State, mu: float) -> Tolerances:
        """Two places on one orbit differ in velocity by their distance times the angular rate."""
        rate = max(state.speed / state.radius, math.sqrt(mu / state.radius**3))
        return Tolerances(self.distance, self.distance * rate)
