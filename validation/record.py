"""The one record of a flight, which reports, plots and exports read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from analytic.plan import ManoeuvrePlan
from sim.body import Body
from sim.dynamics import Dynamics
from sim.elements import period_of
from sim.engines import Engine
from sim.flight import Arc, Flight
from sim.mission.goals import Claim, Claimed
from sim.mission.spec import MissionSpec
from sim.notes import Note
from sim.statement import Statement
from validation.checks.box import BoxTrack
from validation.checks.check import Check, CheckKind
from validation.checks.ephemeris import Comparison
from validation.checks.flown_mission import JudgedStep, re_entry_steps
from validation.checks.flown_step import Encounter
from validation.checks.proximity import Approach
from validation.checks.spirals import SpiralTrack
from validation.firings import FlownFiring, firings_of
from validation.peers.cross_check import CrossCheck
from validation.perturbations import Effect, WeakEngine


@dataclass(frozen=True)
class OurCost:
    """What our own plan for the mission takes. If it has a `problem`, there is no such plan, and no figures."""

    dv: float | None = None
    duration: float | None = None
    propellant: float | None = None
    is_finite: bool = False
    problem: str | None = None


@dataclass(frozen=True)
class GivenFile:
    """The file whose burns were flown in place of ours, and the distance within which they had to meet the goals.

    No output may replace its `inputs`.
    """

    name: str
    inputs: tuple[Path | None, ...]
    within: float
    ours: OurCost | None = None


@dataclass(frozen=True, eq=False)
class FlightRecord:
    mission: MissionSpec
    flight: Flight
    engine: Engine
    steps: tuple[JudgedStep, ...]
    plan: ManoeuvrePlan
    checks: tuple[Check, ...]
    rendezvous: tuple[Encounter, ...]
    notes: tuple[Note, ...]
    gravity_losses: tuple[float | None, ...]
    statement: Statement
    box_tracks: tuple[BoxTrack, ...]
    spirals: tuple[SpiralTrack, ...]
    approaches: tuple[Approach, ...]
    weak_engine: WeakEngine | None = None
    unused: tuple[str, ...] = ()  # the keys that have no part in this kind of flight
    effects: tuple[Effect, ...] = ()
    cross_check: CrossCheck | None = None
    comparison: Comparison | None = None
    given: GivenFile | None = None

    @property
    def body(self) -> Body:
        return self.mission.body

    @property
    def re_entry_steps(self) -> set[int]:
        return re_entry_steps(self.mission, self.steps)

    def goal_checks(self, step: int) -> dict[Claimed, Check]:
        """Find the checks of a step's goals that a claim could state too, by the claim's key."""
        own = (check for check in self.checks if check.step == step and check.kind is CheckKind.GOAL)
        return {check.quantity: check for check in own if check.quantity}

    def noting(self, *texts: str) -> "FlightRecord":
        return replace(self, notes=(*self.notes, *map(Note, texts)))

    @property
    def failures(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if not check.passed)

    @property
    def passed(self) -> bool:
        return not self.failures

    @property
    def goal_count(self) -> int:
        """A step that says where to go counts once, and so does each claim."""
        claims = [[isinstance(goal, Claim) for goal in step.goals] for step in self.steps]
        return sum(sum(own) + (0 if all(own) else 1) for own in claims)

    @property
    def correction_is_whole(self) -> bool:
        """Whether the correction reached the end. If not, its Δv is that of no mission."""
        return not self.flight.stopped and (self.passed or not self.plan.unconverged)

    @property
    def has_passes(self) -> bool:
        """A step that is spread over passes has begun to fire."""
        return any(self.plan.steps[burn.step - 1].overtime is not None for burn in self.flight.burns)

    @cached_property
    def firings(self) -> tuple[FlownFiring, ...]:
        """The firings, one for each burn. Under perturbations they take more flying, so they are found on demand."""
        return tuple(firings_of(self.plan, self.flight, self.engine, self.gravity_losses))

    def next_revolution(self) -> Arc:
        """Fly the final orbit once round, with no perturbations."""
        final = self.flight.final
        return self.engine.coast(Dynamics(self.body), 0.0, final, period_of(final, self.body.mu))


# More to hold a judged flight against, or to learn from it.
Study = Callable[[FlightRecord], FlightRecord]
