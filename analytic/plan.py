"""What the planner hands over: the flight plan for the replay, and the predictions for the checks."""

from dataclasses import dataclass

from sim.flight_plan import FlightPlan
from sim.mission.goals import Goal, HoldBox, LowerPerigee, Term
from sim.mission.spec import MissionSpec
from sim.state import State
from sim.vectors import norm


@dataclass(frozen=True)
class Prediction:
    """The end of a leg, after its burn."""

    time: float
    state: State


@dataclass(frozen=True)
class AveragedSpiral:
    """What the averaged equations foretell. `unseen` is the time that they cannot: the last turns, and J2's wobble."""

    duration: float
    propellant: float
    unseen: float


@dataclass(frozen=True)
class LaunchWindow:
    """A moment at which the pad is in the plane. `azimuth` is the impulse's, over the ground."""

    time: float
    northbound: bool
    azimuth: float


@dataclass(frozen=True)
class PlannedStep:
    """`legs` indexes the flight plan's legs, and is never empty. `phasing_dv` is what its loop adds to its cost.

    If its burns are spread over passes, `overtime` is how much longer than the closed form a flight may take.
    """

    number: int
    do: str
    legs: range
    goals: tuple[Goal, ...]
    terms: tuple[Term, ...] = ()
    phasing_dv: float = 0.0
    overtime: float | None = None
    averaged: AveragedSpiral | None = None
    windows: tuple[LaunchWindow, ...] = ()  # the one taken, and the next


@dataclass(frozen=True)
class PlannedTransfer:
    """Where a transfer lies among the legs, so that a peer can price the same one."""

    legs: range
    radius: float
    via_radius: float | None


@dataclass(frozen=True)
class PlannedBurn:
    """A line of the budget. `propellant_kg` is None unless the spacecraft has a mass and an Isp.

    Given its thrust too, a planned burn has its `duration_s`, and the `estimated_loss_km_s` of so long a thrust arc.
    """

    step: int
    label: str
    t_s: float
    magnitude_km_s: float
    propellant_kg: float | None
    duration_s: float | None = None
    estimated_loss_km_s: float | None = None


@dataclass(frozen=True)
class ManoeuvrePlan:
    """`predictions` has one entry for each leg of `flight_plan`. `uncorrected` is what targeting began from."""

    mission: MissionSpec
    flight_plan: FlightPlan
    predictions: tuple[Prediction, ...]
    steps: tuple[PlannedStep, ...]
    budget: tuple[PlannedBurn, ...]
    transfers: tuple[PlannedTransfer, ...] = ()
    notes: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()  # notes for a flight that fails
    uncorrected: "ManoeuvrePlan | None" = None
    is_targeted: bool = False  # its burns are targeting's, and no longer the closed form's
    unconverged: str | None = None  # why targeting stopped short

    @property
    def total_dv(self) -> float:
        return sum((norm(leg.burn.dv) for leg in self.flight_plan.legs if leg.burn), 0.0)

    @property
    def duration(self) -> float:
        return self.predictions[-1].time if self.predictions else 0.0

    @property
    def likely_dv(self) -> float:
        """With the estimated loss, if the burns are to be thrust arcs."""
        return (
            self.total_dv + sum(burn.estimated_loss_km_s or 0.0 for burn in self.budget) * self.mission.finite
        )

    @property
    def likely_duration(self) -> float:
        return self.duration + sum(step.overtime or 0.0 for step in self.steps)

    @property
    def has_passes(self) -> bool:
        return any(step.overtime is not None for step in self.steps)

    @property
    def time_on_station(self) -> float:
        return sum(goal.duration for step in self.steps for goal in step.goals if isinstance(goal, HoldBox))

    @property
    def time_in_spirals(self) -> float:
        return sum(
            leg.burn.steering.duration for leg in self.flight_plan.legs if leg.burn and leg.burn.steering
        )

    @property
    def re_entry_steps(self) -> set[int]:
        """Each that lowers the perigee for disposal, and the plain waits that follow it."""
        numbers = set[int]()
        for step in self.steps:
            follows = step.do == "wait" and step.number - 1 in numbers
            if follows or any(isinstance(goal, LowerPerigee) for goal in step.goals):
                numbers.add(step.number)
        return numbers

    def before_leg(self, index: int) -> tuple[float, State]:
        return (
            (self.predictions[index - 1].time, self.predictions[index - 1].state)
            if index
            else (0.0, self.mission.start)
        )
