"""Fly legs as they are chosen, for a step that plans each burn from the flown state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from analytic.plan import AveragedSpiral, ManoeuvrePlan, PlannedStep
from sim.engines import Engine
from sim.flight import FlownLeg
from sim.flight_plan import Burn, Leg, Trigger
from sim.replay import fly_leg
from sim.spacecraft import Spacecraft


def fly_on(here: FlownLeg, leg: Leg, engine: Engine, finite: bool = False) -> tuple[FlownLeg, str | None]:
    """Fly the leg from where `here` ends, and give the reason if it could not be finished."""
    return fly_leg(leg, engine, here.dynamics, here.time, here.state, finite)


@dataclass(frozen=True)
class Ticks:
    """These are called to show progress: after each step, and with each spell of time that has been planned."""

    step: Callable[[], None]
    on_station: Callable[[float], None]
    in_spiral: Callable[[float], None]


class Pilot:
    """Flies one step of `plan`, after the legs `before`, which begin with the start.

    `flown` has each of `legs` as it was flown, and `stopped` says why the last could not be finished.
    """

    def __init__(
        self,
        plan: ManoeuvrePlan,
        planned: PlannedStep,
        before: Sequence[FlownLeg],
        engine: Engine,
        ticks: Ticks,
    ) -> None:
        self.plan, self.planned, self.before, self.engine, self.ticks = plan, planned, before, engine, ticks
        self.mission, self.number, self.step = plan.mission, planned.number, planned.written
        self.here = before[-1]
        self.legs: list[Leg] = []
        self.flown: list[FlownLeg] = []
        self.stopped: str | None = None
        self.notes: list[str] = []
        self.averaged: AveragedSpiral | None = None

    def after_step(self, number: int) -> FlownLeg:
        return next(leg for leg in reversed(self.before) if leg.step <= number)

    @property
    def craft(self) -> Spacecraft:
        """The spacecraft as it is now, with the step's engine."""
        return self.here.dynamics.craft.with_engine(self.step.thrust, self.step.isp)

    @property
    def running(self) -> float:
        """How long the firing that has just ended lasted, or would have."""
        if not (burn := self.here.burn):
            return 0.0
        if burn.firings is not None:
            return sum(end - start for start, end in burn.firings[-1:] if end == self.here.time)
        before = self.mission.steps[burn.step - 1]
        craft = self.here.dynamics.craft.with_engine(before.thrust, before.isp).after(-burn.magnitude)
        return burn.duration or (craft.burn_time(burn.magnitude) if craft.has_engine else 0.0)

    def trial(self, trigger: Trigger, burn: Burn | None = None) -> tuple[Leg, FlownLeg, str | None]:
        leg = Leg(self.number, trigger, burn and self.step.powering(burn))
        return leg, *fly_on(self.here, leg, self.engine, self.mission.finite)

    def fly(self, trigger: Trigger, burn: Burn | None = None) -> None:
        leg, self.here, self.stopped = self.trial(trigger, burn)
        self.legs.append(leg)
        self.flown.append(self.here)
