"""Find the burns of a whole mission on the flight, step after step, each in the way that the step declares."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from threadpoolctl import threadpool_limits

from analytic.plan import ManoeuvrePlan, PlannedStep, Prediction
from analytic.planner import budget_of
from analytic.steps.starting_orbit import starting_orbit
from burnproof.targeting.constraints import Constraints, last_in_files, latest_end
from burnproof.targeting.corrector import correct_planned, correct_written, legs_of, why_unconverged
from burnproof.targeting.disposal import dispose
from burnproof.targeting.followers import followers
from burnproof.targeting.guesses import from_flown_state
from burnproof.targeting.keeping.keeper import keep_station
from burnproof.targeting.pilot import Pilot, Ticks, fly_on
from burnproof.targeting.shooting import Shooter, Shot
from burnproof.targeting.spirals.climber import spiral
from sim.engines import Engine
from sim.errors import InputError, at_place
from sim.flight import FlownLeg
from sim.flight_plan import After, Leg
from sim.mission.goals import Goal
from sim.mission.registry import complete
from sim.mission.step import Planning
from sim.mission.steps import ALL_STEPS, Dispose, Keep, Spiral
from sim.notes import Note, NoteKind

# Each flies its step, and says why if that could not be done.
_PILOTS: dict[type, Callable[[Pilot, Any], str | None]] = {
    Keep: keep_station,
    Spiral: spiral,
    Dispose: dispose,
}
complete(_PILOTS, [kind for kind in ALL_STEPS if kind.planning.is_on_flight], "Targeting")


def target(
    plan: ManoeuvrePlan, engine: Engine, replay: Engine, ticks: Ticks, commanded: Sequence[Leg] | None
) -> ManoeuvrePlan:
    """Make a plan for the mission's forces. Whether it is right is for a fresh flight on `replay` to say.

    If correction was not asked for, the `commanded` legs stand up to the first step that is planned on the flight.
    The steps after that are corrected, as the closed form cannot know where they begin.
    """
    targeter = _Targeter(plan, engine, replay, ticks, commanded)
    # The matrices are small, and on a busy machine threads that wait for each other make them far slower.
    with threadpool_limits(1, "blas"):
        for steps in _stretches(plan):
            targeter.add(steps)
            for _ in steps:
                ticks.step()
    return targeter.result()


def _stretches(plan: ManoeuvrePlan) -> Iterator[list[PlannedStep]]:
    """Give the runs of steps that end in a goal or a claim. A step that states a goal is a run to itself."""
    run: list[PlannedStep] = []
    solved_with_last = {number for varied in plan.mission.varied_runs for number in varied[1:]}
    for step in plan.steps:
        ends = run and (step.written.states_goal or run[-1].written.states_goal or run[-1].written.expect)
        if ends and step.number not in solved_with_last:
            yield run
            run = []
        run.append(step)
    yield run


class _Targeter:
    def __init__(
        self,
        plan: ManoeuvrePlan,
        engine: Engine,
        replay: Engine,
        ticks: Ticks,
        commanded: Sequence[Leg] | None,
    ) -> None:
        self.plan, self.mission, self.commanded = plan, plan.mission, commanded
        self.engine, self.replay, self.ticks = engine, replay, ticks
        setup = plan.flight_plan
        self.targets = followers(setup, engine)
        # Trials never run dry, so that a tank which is too small can be told by how much.
        dynamics = replace(setup.dynamics(), craft=replace(setup.spacecraft, dry_mass=None))
        self.here = FlownLeg(0, (), None, 0.0, setup.start, dynamics, {})
        self.began: dict[int, float] = {}
        self.steps, self.notes = list(plan.steps), list(plan.notes)
        self.legs: list[Leg] = []
        self.predictions: list[Prediction] = []
        self.failures: dict[int, str] = {}  # why each step that failed did, by its number
        self.replayed = [self.here]  # the start, and then legs as the replay will fly them
        self.halted = False  # the replay stops in the last of those

    @property
    def _may_correct(self) -> bool:
        """Correction goes on after a pilot's failure if the flight does, but never after a failure of its own."""
        failed = [self.mission.steps[number - 1] for number in self.failures]
        return not any(self.halted or not step.planning.is_on_flight for step in failed)

    def add(self, steps: Sequence[PlannedStep]) -> None:
        last = steps[-1]
        if last.written.planning.is_on_flight:
            self._pilot(last)
        elif self.commanded is not None and not self.mission.follows_a_guess(last.number):
            indices = slice(steps[0].legs.start, last.legs.stop)
            self.legs += self.commanded[indices]
            self.predictions += self.plan.predictions[indices]
        else:
            self._correct(steps)

    def _after_step(self, number: int) -> Prediction:
        """Find where the step ended: as the replay flies it, if that is known."""
        count = bisect_right(self.legs, number, key=lambda leg: leg.step)
        end = self.replayed[count] if count < len(self.replayed) else self.predictions[count - 1]
        return Prediction(end.time, end.state)

    def _goals(self, step: PlannedStep) -> tuple[Goal, ...]:
        """Read the step's goals from the mission, as they stand for the flown start.

        Apsides that the closed form keeps are kept here too, even where the judge would call the orbit round.
        """
        mission, plan = self.mission, self.plan
        start = starting_orbit(mission, step.number, self._after_step, as_flown=True)
        planned = starting_orbit(
            mission, step.number, lambda n: Prediction(*plan.before_leg(plan.steps[n].legs[0]))
        )
        start = replace(start, is_round=start.is_round and planned.is_round)
        return tuple(goal.from_start(start, mission.body) for goal in mission.goals[step.number - 1])

    def _catch_up(self) -> None:
        """Fly the legs so far just as the replay will, to go on from its very state."""
        for leg in self.legs[len(self.replayed) - 1 :]:
            if not self.halted:
                flown, stopped = fly_on(self.replayed[-1], leg, self.replay, self.mission.finite)
                self.replayed.append(flown)
                self.halted = stopped is not None
        self.here = self.replayed[-1]

    def _pilot(self, step: PlannedStep) -> None:
        self._catch_up()
        pilot = Pilot(self.plan, step, self.replayed, self.replay, self.ticks)
        if not self.halted:
            self._plan_afresh(step)
            if problem := _PILOTS[type(step.written)](pilot, self._goals(step)[0]):
                self.failures[step.number] = str(Note(problem, step.number))
        if not pilot.legs:
            pilot.fly(After(0.0))
        self.steps[step.number - 1] = replace(step, averaged=pilot.averaged)
        self.notes += [Note(text, step.number) for text in pilot.notes]
        self.legs += pilot.legs
        self.predictions += [Prediction(leg.time, leg.state) for leg in pilot.flown]
        self.replayed += pilot.flown
        self.here, self.halted = pilot.here, self.halted or pilot.stopped is not None

    def _plan_afresh(self, step: PlannedStep) -> ManoeuvrePlan | None:
        """Plan the step in closed form from the flown state, if the first plan could only guess at its start.

        It is refused only if it can be planned from neither.
        """
        is_stale = step.written.planning is Planning.CORRECTED and self.mission.follows_a_guess(step.number)
        if not (is_stale or step.refusal) or step.written.only_coasts or self.failures or self.halted:
            return None
        try:
            fresh = from_flown_state(self.plan, step, self.here, self.targets)
        except InputError as error:
            if not step.refusal:
                return None
            with at_place(self.mission.place_of(step.number)):
                raise InputError(error.problem, error.place[1:]) from None
        self._outdate(step, NoteKind.REMARK, NoteKind.ADVICE)
        self.notes += [replace(note, step=step.number) for note in fresh.notes if note.step]
        return fresh

    def _outdate(self, step: PlannedStep, *kinds: NoteKind) -> None:
        self.notes = [note for note in self.notes if not (note.step == step.number and note.kind in kinds)]

    def _correct(self, steps: Sequence[PlannedStep]) -> None:
        last, finite = steps[-1], self.mission.finite
        planned_dv = self.plan.dv_of(last, with_loss=finite)
        if fresh := self._plan_afresh(last):
            (own,) = fresh.steps
            last, planned_dv = replace(last, overtime=own.overtime), fresh.dv_of(own, with_loss=finite)
            self.steps[last.number - 1] = last
        goals, terms = self._goals(last), tuple(last.written.terms())
        ends = latest_end(self.plan, last), last_in_files(self.plan, last)
        constraints = Constraints(self.mission, last, goals, terms, self.targets, self.engine, *ends)
        shooter = Shooter(self.here, dict(self.began), constraints, self.engine)
        may_change = self._may_correct
        if last.written.planning is Planning.CORRECTED:
            shot, note = correct_planned(self.plan, shooter, planned_dv, may_change)
            if note:
                self._outdate(last, NoteKind.TWO_BODY_PRICE)
                self.notes.append(Note(note, last.number))
        else:
            may_change &= self.commanded is None and last.number not in self.plan.re_entry_steps
            shot = correct_written(self.plan, steps, shooter, may_change)
        if may_change and not shot.nearly_holds:
            rest = "" if last.number == len(self.steps) else " Later steps are left as planned."
            why = why_unconverged(shot, self.mission)
            self.failures[last.number] = (
                f"The correction did not converge in step {last.number}: {why}.{rest}"
            )
        self._accept(shooter, shot)

    def _accept(self, shooter: Shooter, shot: Shot) -> None:
        for leg, end in legs_of(shooter, shot):
            last = self.legs[-1] if self.legs else None
            joins = last and (last.step, last.is_loop, last.burn) == (leg.step, leg.is_loop, None)
            if last and joins and isinstance(last.trigger, After) and isinstance(leg.trigger, After):
                leg = replace(leg, trigger=After(last.trigger.duration + leg.trigger.duration))
                del self.legs[-1], self.predictions[-1]
            self.legs.append(leg)
            self.predictions.append(Prediction(end.time, end.state))
        self.here, self.began = shot.legs[-1], shooter.starts(shot.controls, shot.legs)

    def result(self) -> ManoeuvrePlan:
        steps = []
        for step in self.steps:
            own = [index for index, leg in enumerate(self.legs) if leg.step == step.number]
            steps.append(replace(step, legs=range(own[0], own[-1] + 1), refusal=None))
        flight_plan = replace(self.plan.flight_plan, legs=tuple(self.legs))
        return ManoeuvrePlan(
            mission=self.mission,
            flight_plan=flight_plan,
            predictions=tuple(self.predictions),
            steps=tuple(steps),
            budget=tuple(budget_of(flight_plan, self.predictions, self.mission)),
            notes=tuple(self.notes),
            is_targeted=True,
            unconverged=" ".join(self.failures.values()) or None,
        )
