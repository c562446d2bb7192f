"""What a step declares about itself. All other code asks the step, and never goes by its name."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import ClassVar

from sim.flight_plan import Burn
from sim.mission.goals import Claim, Goal, Meet
from sim.mission.terms import Term, Varied


class Planning(Enum):
    """How a step's burns are found when the flight has perturbations or thrust arcs."""

    AS_WRITTEN = auto()  # The user gave the coast or the burn, and it changes only to meet a claim.
    CORRECTED = auto()  # The closed form is the first guess of the differential corrector.
    ON_FLIGHT = auto()  # Each burn is planned from the flown state. In ideal flight the closed form serves.
    ALWAYS_ON_FLIGHT = auto()  # So it is in ideal flight too, as the closed form only estimates the cost.

    @property
    def is_on_flight(self) -> bool:
        return self in (Planning.ON_FLIGHT, Planning.ALWAYS_ON_FLIGHT)


@dataclass(frozen=True)
class StepContext:
    """The rest of the mission, as step `number` sees it. `earlier` has the goals of each step before it."""

    steps: Sequence["Step"]
    number: int
    earlier: Sequence[Sequence[Goal]]
    forces: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Step:
    """One `[[steps]]` table. `do` is its name there. `thrust` and `isp` replace the spacecraft's."""

    do: ClassVar[str]
    planning: ClassVar[Planning]
    states_goal: ClassVar[bool] = True  # Otherwise it is only a means to a later goal.
    only_coasts: ClassVar[bool] = False
    changes_orbit: ClassVar[bool] = False  # It leaves for another orbit, and any companion behind.
    changes_slot: ClassVar[bool] = False  # It moves along its orbit, and leaves any companion behind.
    is_ascent: ClassVar[bool] = False  # Its burns are ideal impulses, free of the engine's limits.
    is_steered: ClassVar[bool] = False  # It thrusts by a steering law, which a list of burns cannot hold.
    holds_station: ClassVar[bool] = False  # Its many small burns suit one flight alone. Reports sum them.
    is_disposal: ClassVar[bool] = False
    tracked_by: ClassVar[str] = ""  # If someone replans it from tracking, `disperse` stops before it.

    expect: tuple[Claim, ...] = ()
    thrust: float | None = None
    isp: float | None = None
    vary: tuple[Varied, ...] = ()

    def goals(self, context: StepContext) -> list[Goal]:
        """Say where the step must end, its claims aside."""
        return []

    def terms(self) -> list[Term]:
        """Say how the step must do its work."""
        return []

    @property
    def may_be_optimised(self) -> bool:
        """The optimiser may rewrite this step. If not, it keeps this step and all before it as they were written."""
        return False

    @property
    def meeting(self) -> Meet | None:
        """The target, or the hold point, that the step goes to."""
        return None

    @property
    def moves_by(self) -> float | None:
        """The angle that the step moves along the orbit, if its goal is the same wherever it begins."""
        return None

    @property
    def keeps_plane(self) -> bool:
        return self.only_coasts or self.changes_slot

    @property
    def keeps_shape(self) -> bool:
        return self.only_coasts or self.changes_slot

    @property
    def is_wait(self) -> bool:
        return self.only_coasts and not self.states_goal

    @property
    def is_own_burn(self) -> bool:
        return self.planning is Planning.AS_WRITTEN and not self.only_coasts

    @property
    def may_end_early(self) -> bool:
        """A wait with no claim gives way to a burn that has to light before its moment."""
        return self.is_wait and not self.expect

    @property
    def clock_time(self) -> float | None:
        """Timed waits run one clock, and the user's own burns are made while it runs.

        This is the time that the step adds to that clock, or None if the step ends it. A duration that varies does.
        """
        return 0.0 if self.is_own_burn and not self.varies_duration else None

    @property
    def varies_duration(self) -> bool:
        return any(varied.along is None for varied in self.vary)

    def value_of(self, varied: Varied) -> float:
        raise NotImplementedError(f"{type(self).__name__} has nothing to vary.")

    def with_value(self, varied: Varied, value: float) -> "Step":
        raise NotImplementedError(f"{type(self).__name__} has nothing to vary.")

    def powering(self, burn: Burn) -> Burn:
        """Give the burn this step's engine."""
        return replace(burn, thrust=burn.thrust or self.thrust, isp=self.isp)
