"""Differential correction of a two-body plan, for perturbations and thrust arcs.

Each goal fixes where the spacecraft is when it is met, so the plan is corrected one stretch at a time, from
one goal to the next. Waits are never moved: they end as the user wrote them.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from analytic.plan import AveragedSpiral, ManoeuvrePlan, PlannedStep, Prediction
from analytic.planner import budget_of
from burnproof.targeting.constraints import Constraints
from burnproof.targeting.controls import Control, with_trims, written_control
from burnproof.targeting.disposal import dispose
from burnproof.targeting.free_impulses import free_chain
from burnproof.targeting.guesses import chain_guess, first_guesses, on_time
from burnproof.targeting.keeping.keeper import keep_station
from burnproof.targeting.measures import Follower
from burnproof.targeting.pilot import Pilot, fly_on
from burnproof.targeting.shooting import NEAR_ENOUGH, Shooter, Shot
from burnproof.targeting.solver import DifferentialCorrector
from burnproof.targeting.spirals.climber import spiral
from burnproof.targeting.stays import keep_beside
from sim.engines import Engine
from sim.flight import FlownLeg
from sim.flight_plan import After, AfterAngle, Leg
from sim.mission.goals import (
    CountsBurns,
    Disposal,
    HoldBox,
    Meet,
    ReachBySpiral,
    ReachLongitude,
    Shift,
    StayBeside,
)
from sim.vectors import norm

# A result that adds no more than this share and this much (km/s) to the planned Δv ends the search for a better.
_FAIR_SHARE, _FAIR_DV = 0.02, 0.002
_WRITTEN = ("wait", "stay", "burn")


@dataclass(frozen=True)
class Errand:
    """`replay` is the engine that will fly the plan. `tick` is called after each step, `kept` with time on station, and
    `climbed` with time in a spiral.

    If correction was not asked for, the `commanded` legs stand up to the first step that targets itself. The planned
    steps after that are corrected, as the closed form cannot know where they begin.
    """

    replay: Engine
    tick: Callable[[], None]
    kept: Callable[[float], None]
    climbed: Callable[[float], None]
    commanded: Sequence[Leg] | None = None


def correct(plan: ManoeuvrePlan, engine: Engine, errand: Errand) -> ManoeuvrePlan:
    """The corrected plan. Whether it is right is for a fresh flight to say."""
    corrector = _Corrector(plan, engine, errand)
    # The matrices are small, and on a busy machine threads that wait for each other make them far slower.
    with threadpool_limits(1, "blas"):
        for steps in _stretches(plan.steps):
            corrector.add(steps)
            for _ in steps:
                errand.tick()
    return corrector.result()


def _stretches(steps: Sequence[PlannedStep]) -> Iterator[list[PlannedStep]]:
    """Runs of steps that end in a goal. The user's own steps before a planned one are a run to themselves."""
    run: list[PlannedStep] = []
    for step in steps:
        if run and step.do not in ("wait", "burn"):
            yield run
            run = []
        run.append(step)
        if step.goals:
            yield run
            run = []
    if run:
        yield run


class _Corrector:
    def __init__(self, plan: ManoeuvrePlan, engine: Engine, errand: Errand) -> None:
        self.plan, self.engine, self.errand, flight_plan = plan, engine, errand, plan.flight_plan
        self.targets = {
            name: Follower(engine, flight_plan.dynamics(name), 0.0, state)
            for name, state in flight_plan.targets.items()
        }
        # Trials never run dry, so that a tank which is too small can be told by how much.
        dynamics = replace(flight_plan.dynamics(), craft=replace(flight_plan.spacecraft, dry_mass=None))
        self.here = FlownLeg(0, (), None, 0.0, flight_plan.start, dynamics, {})
        self.began: dict[int, float] = {}
        self.legs: list[Leg] = []
        self.predictions: list[Prediction] = []
        self.unconverged: str | None = None
        self.notes: list[str] = []
        self.outdated: list[str] = []  # how the plan's notes begin that no longer hold
        self.replayed = [self.here]  # the start, and then legs as the replay will fly them
        self.halted = False
        self.averaged: dict[int, AveragedSpiral | None] = {}

    def add(self, steps: Sequence[PlannedStep]) -> None:
        commanded, own = self.errand.commanded, self.plan.mission.steps[: steps[-1].number]
        if own[-1].targets_itself:
            self._pilot(steps[-1])
        elif commanded is not None and not any(step.targets_itself for step in own):
            indices = slice(steps[0].legs.start, steps[-1].legs.stop)
            self.legs += commanded[indices]
            self.predictions += self.plan.predictions[indices]
        else:
            self._correct(steps)

    def _pilot(self, step: PlannedStep) -> None:
        mission, engine = self.plan.mission, self.errand.replay
        for leg in self.legs[len(self.replayed) - 1 :]:
            if not self.halted:
                flown, stopped = fly_on(self.replayed[-1], leg, engine, mission.finite)
                self.replayed, self.halted = [*self.replayed, flown], stopped is not None
        pilot = Pilot(mission, step.number, self.replayed[-1], engine)
        problem = None if self.halted else self._fly(pilot, step)
        self.averaged[step.number] = pilot.averaged
        if not pilot.legs:
            pilot.fly(After(0.0))
        if problem:
            self.unconverged = f"{self.unconverged or ''} Step {step.number}: {problem}".lstrip()
        self.notes += [f"Step {step.number}: {note}" for note in pilot.notes]
        self.legs += pilot.legs
        self.predictions += [Prediction(leg.time, leg.state) for leg in pilot.flown]
        self.replayed += pilot.flown
        self.here, self.halted = pilot.here, self.halted or pilot.stopped is not None

    def _fly(self, pilot: Pilot, step: PlannedStep) -> str | None:
        """Says why, if the step could not be done."""
        goal = step.goals[0]
        if isinstance(goal, Disposal):
            return dispose(pilot, goal)
        if isinstance(goal, ReachBySpiral):
            return spiral(pilot, goal, self.errand.climbed)
        assert isinstance(goal, HoldBox)
        slot = self._slot(goal)
        if goal.longitude is None and goal.since > 1 and self.plan.steps[goal.since - 2].do in _WRITTEN:
            pilot.notes.append(f"the slot is where the steps before left it, at {math.degrees(slot):.4f}°E.")
        problem = keep_station(pilot, goal, slot, self._next_keep(step), self.errand.kept)
        pilot.notes += [] if problem else self._if_dear(pilot)
        return problem

    def _if_dear(self, pilot: Pilot) -> list[str]:
        flown = sum(leg.burn.magnitude for leg in pilot.flown if leg.burn)
        estimate = sum(burn.magnitude_km_s for burn in self.plan.budget if burn.step == pilot.number)
        note = (
            f"this takes {flown * 1000:,.1f} m/s, where the net drift alone needs {estimate * 1000:,.1f}. A tight box, "
            "a weak engine or a start off centre costs the rest."
        )
        return [note] * (0 < estimate < (flown - _FAIR_DV) / 1.1)

    def _slot(self, goal: HoldBox) -> float:
        then = next(leg for leg in reversed(self.replayed) if leg.step < goal.since)
        return (
            self.plan.mission.body.longitude(then.state.r, then.time)
            if goal.longitude is None
            else goal.longitude
        )

    def _next_keep(self, step: PlannedStep) -> tuple[float, HoldBox] | None:
        """How long after this step it begins, and its goal."""
        end = self.plan.predictions[step.legs[-1]].time
        for later in self.plan.steps[step.number :]:
            if isinstance(goal := later.goals[0] if later.goals else None, HoldBox):
                return self.plan.before_leg(later.legs[0])[0] - end, goal
        return None

    def _correct(self, steps: Sequence[PlannedStep]) -> None:
        last = steps[-1]
        stay = next((goal for goal in last.goals if isinstance(goal, StayBeside)), None)
        aimed = replace(last, goals=()) if stay else last
        constraints = Constraints(self.plan.mission, aimed, self.targets, self.engine, self._latest(last))
        shooter = Shooter(self.here, dict(self.began), constraints, self.engine)
        if last.do in _WRITTEN:
            shot = shooter.shoot([written_control(self.plan, step) for step in steps])
            if self.errand.commanded is not None or last.number in self.plan.re_entry_steps:
                self._accept(shooter, shot)
                return
            if self.unconverged is None:
                shot = keep_beside(shooter, shot, stay) if stay else _adjust_written(shooter, shot)
        else:
            shot = self._adjust_planned(shooter)
        if not shot.nearly_holds and self.unconverged is None:
            rest = "" if last is self.plan.steps[-1] else " Later steps are left as planned."
            self.unconverged = (
                f"The correction did not converge in step {last.number}: {self._why(shot)}.{rest}"
            )
        self._accept(shooter, shot)

    def _latest(self, step: PlannedStep) -> float:
        """Only phasing can make up time, so only it, and the last stretch, is held to the deadline."""
        deadline, plan = self.plan.mission.limits.deadline, self.plan
        phases = any(isinstance(goal, Meet | Shift | ReachLongitude) for goal in step.goals)
        if deadline is None or deadline < plan.duration or not (phases or step is plan.steps[-1]):
            return math.inf
        return deadline - (plan.duration - plan.predictions[step.legs[-1]].time)

    def _adjust_planned(self, shooter: Shooter) -> Shot:
        """From each first guess in turn, until one gives a fair price. Else the best of them."""
        constraints, shots = shooter.constraints, []
        planned = sum(
            burn.magnitude_km_s + (burn.estimated_loss_km_s or 0.0) * constraints.mission.finite
            for burn in self.plan.budget
            if burn.step == constraints.step.number
        )
        if not self.unconverged and (impulses := free_chain(self.here, constraints, planned)):
            shots.append(_solved(shooter, shooter.shoot(chain_guess(impulses, shooter))))
            if shots[0].nearly_holds:
                if not constraints.set_time:
                    self.outdated.append(f"Step {constraints.step.number}: as two-body impulses")
                    self.notes.append(_drifting_note(constraints, shots[0], planned))
                return shots[0]
        for controls in first_guesses(self.plan, shooter):
            shot = shooter.shoot(controls)
            if self.unconverged:
                return shot
            if not (planned or constraints.set_time):
                idle = shooter.shoot([Control(constraints.step.number, After(0.0))])
                if idle.nearly_holds and not constraints.settle(self.here):
                    return idle
            shots.append(shot := _solved(shooter, on_time(shooter, shot)))
            if shot.nearly_holds and shot.dv <= planned * (1 + _FAIR_SHARE) + _FAIR_DV:
                break
        return min(
            shots, key=lambda shot: (max(shot.shortfall, NEAR_ENOUGH), 0.0 if shot.stopped else shot.dv)
        )

    def _why(self, shot: Shot) -> str:
        if shot.stopped:
            in_air = "drag" in self.plan.mission.forces and any(control.is_loop for control in shot.controls)
            return shot.stopped + ". If the phasing loop dips into the air, give it more revolutions" * in_air
        if not any(control.burn and not control.fixed for control in shot.controls):
            return "there is no burn to adjust between the goal before and this one"
        if broken := [
            name for name, room in zip(shot.guarded, shot.margins, strict=True) if room < -NEAR_ENOUGH
        ]:
            return f"no burns were found that keep to {' and '.join(dict.fromkeys(broken))}"
        return (
            f"the nearest burns that were found still miss the goal by the worth of {np.linalg.norm(shot.errors):.3g} "
            "m/s. The flight is too far from the two-body plan: shorten the coasts, or give more thrust"
        )

    def _accept(self, shooter: Shooter, shot: Shot) -> None:
        """The planner's coasts become times. A wait keeps the event that it ends on."""
        for index, control in enumerate(shot.controls):
            # A stretch that could not be flown to its end still needs a leg for each control.
            before, flown = (shot.legs[min(n, len(shot.legs) - 1)] for n in (index, index + 1))
            made = shooter.leg(shot.controls, shot.legs[: index + 1], index)
            trigger = made.trigger
            if isinstance(control.coast, AfterAngle) and index + 1 < len(shot.legs) - bool(shot.stopped):
                trigger = After((flown.burn.time if flown.burn else flown.time) - before.time)
            is_idle = control.is_trim and made.burn and not made.burn.dv.any()
            leg = replace(made, trigger=trigger, burn=None if is_idle else made.burn)
            last = self.legs[-1] if self.legs else None
            joins = last and (last.step, last.is_loop, last.burn) == (leg.step, leg.is_loop, None)
            if last and joins and isinstance(last.trigger, After) and isinstance(trigger, After):
                leg = replace(leg, trigger=After(last.trigger.duration + trigger.duration))
                del self.legs[-1], self.predictions[-1]
            self.legs.append(leg)
            self.predictions.append(Prediction(flown.time, flown.state))
        self.here, self.began = shot.legs[-1], shooter.starts(shot.controls, shot.legs)

    def result(self) -> ManoeuvrePlan:
        plan, legs, steps = self.plan, tuple(self.legs), []
        for step in plan.steps:
            own = [index for index, leg in enumerate(legs) if leg.step == step.number]
            steps.append(
                replace(step, legs=range(own[0], own[-1] + 1), averaged=self.averaged.get(step.number))
            )
        flight_plan = replace(plan.flight_plan, legs=legs)
        return ManoeuvrePlan(
            mission=plan.mission,
            flight_plan=flight_plan,
            predictions=tuple(self.predictions),
            steps=tuple(steps),
            budget=tuple(budget_of(flight_plan, self.predictions, plan.mission)),
            notes=(*(note for note in plan.notes if not note.startswith(tuple(self.outdated))), *self.notes),
            advice=plan.advice,
            is_targeted=True,
            unconverged=self.unconverged,
        )


def _solved(shooter: Shooter, first: Shot) -> Shot:
    constraints = shooter.constraints
    if first.stopped:
        return first
    is_counted = constraints.set_time and any(
        isinstance(term, CountsBurns) for term in constraints.step.terms
    )
    for steering in (False, True) if is_counted else (True,):
        controls = with_trims(first.controls, first.legs[1:], constraints.mission.floor, steering)
        if (shot := DifferentialCorrector(shooter, controls).solve()).nearly_holds:
            break
    if not shot.nearly_holds or min(constraints.clearances(shot.legs), default=0) >= 0:
        return shot
    # The search for less Δv has cut a corner that the first guess went round.
    return DifferentialCorrector(
        replace(shooter, constraints=replace(constraints, keeps_out=True)), controls
    ).solve()


def _drifting_note(constraints: Constraints, shot: Shot, planned: float) -> str:
    days = (shot.legs[-1].time - shot.legs[0].time) / 86400
    return (
        f"Step {constraints.step.number}: it lets J2 turn the node towards the target's, for {shot.dv * 1000:,.1f} m/s "
        f"in {days:,.1f} days. The two-body plan needs {planned * 1000:,.1f} m/s. A deadline or a duration sets how "
        "long it may take."
    )


def _adjust_written(shooter: Shooter, written: Shot) -> Shot:
    """The user's burns change only for a claim: in size if that will do, else in direction, else with a trim too."""
    constraints, controls = shooter.constraints, written.controls
    if not written.stopped and constraints.claims and constraints.claims_hold(written.legs[-1]):
        constraints = replace(constraints, step=replace(constraints.step, goals=()))
        shooter = replace(shooter, constraints=constraints)
        written = shooter.shoot(controls)
    if written.stopped or written.holds:
        return written
    has_target = any(claim.target for claim in constraints.claims)
    ways = [(True, False)] * (not has_target) + [(False, False)] + [(False, True)] * has_target
    shots = []
    for keeps_direction, steering in ways if constraints.claims else ways[:1]:
        freed = [
            _freed(one, before, keeps_direction) if constraints.claims else one
            for one, before in zip(controls, written.legs, strict=False)
        ]
        freed = with_trims(freed, written.legs[1:], constraints.mission.floor, steering)
        shots.append(DifferentialCorrector(shooter, freed).solve())
        if shots[-1].holds:
            return shots[-1]
    # Burns that still fail are no better than the user's own, so those are flown.
    nearest = min(shots, key=lambda shot: shot.shortfall)
    if nearest.nearly_holds:
        return nearest
    return replace(
        nearest, controls=[replace(one, fixed=not constraints.claims) for one in controls], legs=written.legs
    )


def _freed(control: Control, before: FlownLeg, keeps_direction: bool) -> Control:
    """A burn with a duration keeps its thrust, and so changes its length."""
    if not (burn := control.burn):
        return control
    craft = before.dynamics.craft
    if burn.duration and burn.dv.any() and craft.mass:
        thrust, stated = burn.engine(craft).thrust or 0.0, burn.thrust or craft.thrust or math.inf
        if thrust <= 1.01 * stated:  # otherwise the report must go on naming the engine that cannot fly it
            burn = replace(burn.sized_for(craft), by_length=False, duration=None, thrust=thrust)
    keeps_direction &= norm(burn.dv) > 0
    return replace(control, burn=burn, fixed=False, anchor=burn.dv, keeps_direction=keeps_direction)
