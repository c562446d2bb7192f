"""A mission: where it starts, what it must do, and within which limits."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from typing import Any, ClassVar

from sim.body import EARTH, Body
from sim.errors import InputError
from sim.flight_plan import Burn
from sim.mission.goals import Claim, Term
from sim.spacecraft import Spacecraft
from sim.state import State

DEFAULT_EPOCH = datetime(2026, 1, 1, tzinfo=UTC)


@dataclass(frozen=True, kw_only=True)
class Step(ABC):
    """One `[[steps]]` table. `do` is its name there. `thrust` and `isp` replace the spacecraft's."""

    do: ClassVar[str]
    targets_itself: ClassVar[bool] = False  # it plans for the mission's forces, with no need of correction
    expect: tuple[Claim, ...] = ()
    thrust: float | None = None
    isp: float | None = None

    @abstractmethod
    def plan(self, course: Any) -> None:
        """Add this step's coasts, burns and goals to the `Course`, which plain data may not import."""

    def terms(self) -> list[Term]:
        """How it was told to do its work. These come from its keys alone, whatever was planned."""
        return []

    def powering(self, burn: Burn) -> Burn:
        return (
            replace(burn, thrust=burn.thrust or self.thrust, isp=self.isp)
            if self.thrust or self.isp
            else burn
        )


@dataclass(frozen=True)
class Limits:
    min_altitude: float = 100.0
    max_dv: float | None = None
    deadline: float | None = None
    max_burn: float | None = None
    keep_out: float | None = None


@dataclass(frozen=True)
class Margins:
    """The share added to every Δv, and the share of the propellant that is added for what cannot be burnt."""

    dv: float = 0.0
    residuals: float = 0.0


@dataclass(frozen=True)
class Dispersions:
    """1-sigma errors. `burn_magnitude` is a share of each burn's Δv, and `thrust` a share of its engine's thrust."""

    burn_magnitude: float = 0.0
    burn_pointing: float = 0.0
    position: float = 0.0
    velocity: float = 0.0
    thrust: float = 0.0
    navigation_position: float = 0.0
    navigation_velocity: float = 0.0


@dataclass(frozen=True)
class MissionSpec:
    """`notes` are cautions about the input, for the report."""

    name: str
    start: State
    steps: tuple[Step, ...]
    targets: Mapping[str, State] = field(default_factory=dict)
    body: Body = EARTH
    epoch: datetime = DEFAULT_EPOCH
    spacecraft: Spacecraft = field(default_factory=Spacecraft)
    limits: Limits = field(default_factory=Limits)
    dispersions: Dispersions | None = None
    notes: tuple[str, ...] = ()
    forces: tuple[str, ...] = ()
    finite: bool = False
    correct: bool = False
    target_craft: Mapping[str, Spacecraft] = field(default_factory=dict)
    epoch_tt: float = 0.0  # the epoch again, in days of TT since J2000
    at_geo: tuple[str | None, ...] = ()  # the targets, and None for the start, whose size is "geo"
    margins: Margins | None = None
    is_dated: bool = False  # the user or an orbit file gave the epoch

    @property
    def has_own_burns_only(self) -> bool:
        """Then the burns were worked out for one start, which must not move with the forces."""
        return {step.do for step in self.steps} - {"wait", "stay"} == {"burn"}

    @property
    def keeps_station(self) -> bool:
        return any(step.do == "keep" for step in self.steps)

    @property
    def spirals(self) -> bool:
        return any(step.do == "spiral" for step in self.steps)

    def refuse_spirals(self, what: str, fix: str) -> None:
        for number, step in enumerate(self.steps, start=1):
            if step.do == "spiral":
                raise InputError(
                    f"{what} cannot follow a spiral's steering. {fix}", (f"step {number} (spiral)",)
                )

    def date_at(self, time: float) -> str:
        return f"{self.epoch + timedelta(seconds=time):%Y-%m-%d}"

    @property
    def starts_on_ground(self) -> bool:
        return self.body.is_on_surface(self.start)

    @property
    def floor(self) -> float:
        """The least radius that the limits allow."""
        return self.body.radius + self.limits.min_altitude
