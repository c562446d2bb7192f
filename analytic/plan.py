"""What the planner hands over: the flight plan for the replay, and the predictions for the checks."""

from dataclasses import dataclass

from sim.errors import InputError
from sim.flight_plan import FlightPlan
from sim.mission.spec import MissionSpec
from sim.mission.step import Step
from sim.notes import Note
from sim.state import State
from sim.vectors import norm


@dataclass(frozen=True)
class Prediction:
    """A prediction is the time and the state at the end of a leg, after its burn."""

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
    """What the planner did for a step. It holds no goal: those are the mission's.

    `legs` indexes the flight plan's legs, and is never empty. `phasing_dv` is what its loop adds to its cost. If its
    burns are spread over passes, `overtime` is how much longer than the closed form a flight may take.
    """

    number: int
    written: Step
    legs: range
    phasing_dv: float = 0.0
    overtime: float | None = None
    averaged: AveragedSpiral | None = None
    windows: tuple[LaunchWindow, ...] = ()  # the one taken, and the next
    route_end: float = 0.0  # the radius at which its transfer arrives
    node_lead: float = 0.0  # by which a launch aims east of its target's node
    lowers_perigee: bool = False  # for disposal
    refusal: InputError | None = None  # why a guessed start would not do, so that it waits for the flown one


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
    notes: tuple[Note, ...] = ()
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
        """The Δv, with the estimated loss if the burns are to be thrust arcs."""
        loss = sum(burn.estimated_loss_km_s or 0.0 for burn in self.budget)
        return self.total_dv + loss if self.mission.finite else self.total_dv

    @property
    def likely_duration(self) -> float:
        return self.duration + sum(step.overtime or 0.0 for step in self.steps)

    @property
    def has_passes(self) -> bool:
        return any(step.overtime is not None for step in self.steps)

    @property
    def time_on_station(self) -> float:
        return sum(self.duration_of(step) for step in self.steps if step.written.holds_station)

    @property
    def time_in_spirals(self) -> float:
        burns = (leg.burn for leg in self.flight_plan.legs if leg.burn)
        return sum(burn.steering.duration for burn in burns if burn.steering)

    @property
    def re_entry_steps(self) -> set[int]:
        return self.mission.re_entry_steps(step.number for step in self.steps if step.lowers_perigee)

    def duration_of(self, step: PlannedStep) -> float:
        return self.end_of(step).time - self.before_leg(step.legs[0])[0]

    def end_of(self, step: PlannedStep) -> Prediction:
        return self.predictions[step.legs[-1]]

    def dv_of(self, step: PlannedStep, with_loss: bool = False) -> float:
        own = [burn for burn in self.budget if burn.step == step.number]
        if with_loss:
            return sum(burn.magnitude_km_s + (burn.estimated_loss_km_s or 0.0) for burn in own)
        return sum(burn.magnitude_km_s for burn in own)

    def leg_duration(self, index: int) -> float:
        return self.predictions[index].time - self.before_leg(index)[0]

    def before_leg(self, index: int) -> tuple[float, State]:
        end = self.predictions[index - 1] if index else Prediction(0.0, self.mission.start)
        return end.time, end.state
