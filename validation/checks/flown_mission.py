"""Match a flight's legs to the mission's steps, and give each step its goals as they stand for its flown start."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from sim.elements import elements_of
from sim.engines import Engine
from sim.flight import Flight
from sim.mission.goals import Goal, LiftOff, LowerPerigee, PassThrough, StartingOrbit, first_of
from sim.mission.spec import MissionSpec
from sim.mission.step import Step
from sim.mission.terms import Lasts, Term
from validation.checks.check import Allowance


@dataclass(frozen=True)
class JudgedStep:
    """`legs` indexes the flight plan's legs. The step `is_finished` if it has some, and they were all flown."""

    number: int
    written: Step
    legs: range
    goals: tuple[Goal, ...]
    terms: tuple[Term, ...]
    is_finished: bool

    @property
    def do(self) -> str:
        return self.written.do


def re_entry_steps(mission: MissionSpec, steps: Iterable[JudgedStep]) -> set[int]:
    """Find the steps that min_altitude spares: each that lowers the perigee for disposal, and the waits after it."""
    return mission.re_entry_steps(step.number for step in steps if first_of(LowerPerigee, step.goals))


@dataclass(frozen=True, eq=False)
class FlownMission:
    """All that the judge is given. The goals are the mission's, and whoever planned the flight has no say in them.

    With `given`, the burns are another's. They are held to that allowance, and may take any route.
    """

    mission: MissionSpec
    flight: Flight
    engine: Engine
    given: Allowance | None = None

    @cached_property
    def steps(self) -> tuple[JudgedStep, ...]:
        steps, legs, stop = list[JudgedStep](), self.flight.plan.legs, 0
        for number, (step, goals) in enumerate(
            zip(self.mission.steps, self.mission.goals, strict=True), start=1
        ):
            first = stop
            while stop < len(legs) and legs[stop].step == number:
                stop += 1
            if step.states_goal and first < len(self.flight.legs):
                start = self._starting_orbit(steps, first)
                goals = tuple(goal.from_start(start, self.mission.body) for goal in goals)
            is_finished = first < stop <= len(self.flight.finished_legs)
            terms = tuple(step.terms())
            if self.given:
                goals = tuple(goal for goal in goals if not _is_route(goal))
                terms = tuple(term for term in terms if isinstance(term, Lasts))
            steps.append(JudgedStep(number, step, range(first, stop), goals, terms, is_finished))
        return tuple(steps)

    @property
    def finished_steps(self) -> list[JudgedStep]:
        return [step for step in self.steps if step.is_finished]

    @cached_property
    def re_entry_steps(self) -> set[int]:
        return re_entry_steps(self.mission, self.steps)

    def _starting_orbit(self, earlier: list[JudgedStep], first_leg: int) -> StartingOrbit:
        mission, body = self.mission, self.mission.body
        time, state = self.flight.before_leg(first_leg)
        if body.is_on_surface(state):
            return StartingOrbit(body.radius, abs(body.latitude(state.r, time)))

        def tilt_and_eccentricity(step: int) -> tuple[float, float]:
            then, end = self.flight.before_leg(earlier[step - 1].legs.stop) if step else (0.0, mission.start)
            orbit = elements_of(body.of_date(end, then), body.mu)
            # What another's plan may leave in place of none is no node or perigee to keep.
            none = self.given.distance / end.radius if self.given and step else 0.0
            tilt, shape = math.sin(orbit.inclination), orbit.eccentricity
            return tilt if tilt > none else 0.0, shape if shape > none else 0.0

        now = elements_of(body.of_date(state, time), body.mu)
        lacks = mission.is_flat_and_round(len(earlier) + 1, tilt_and_eccentricity)
        angles = now.inclination, now.raan, now.argument_of_periapsis
        return StartingOrbit(now.periapsis_radius, *angles, *lacks, now.apoapsis_radius)


def _is_route(goal: Goal) -> bool:
    """A lift-off is the planner's own choice, unless the user gave its azimuth or elevation."""
    return isinstance(goal, PassThrough) or goal == LiftOff(0.0, None)
