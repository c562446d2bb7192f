"""Differential correction of a two-body plan, for perturbations and thrust arcs.

Each goal fixes where the spacecraft is when it is met, so the plan is corrected one stretch at a time, from
one goal to the next.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from analytic.goals import PERTURBED_MISS, KeepOrbit, Meet, ReachLongitude, Shift, StayBeside
from analytic.plan import ManoeuvrePlan, PlannedStep, Prediction
from analytic.planner import budget_of
from burnproof.targeting.constraints import Constraints, Follower
from burnproof.targeting.controls import TRIM, Control, first_guess, with_trims
from burnproof.targeting.solver import DifferentialCorrector, Shot, shoot
from sim.elements import period_of
from sim.engines import Engine
from sim.flight import FlownLeg
from sim.vectors import norm

_MOST_HOPS = 2000
_NEAR_ENOUGH = 1e-3  # m/s: 14 m at GEO, well inside what a goal allows


def correct(plan: ManoeuvrePlan, engine: Engine, tick: Callable[[], None] = lambda: None) -> ManoeuvrePlan:
    """The corrected plan, as coasts of set length and burns. A stretch that cannot be corrected is noted.

    Whether the result is right is for a fresh flight to say. `tick` is called after each step.
    """
    corrector = _Corrector(plan, engine)
    for steps in _stretches(plan.steps):
        corrector.correct(steps)
        for _ in steps:
            tick()
    return corrector.result()


def _stretches(steps: Sequence[PlannedStep]) -> Iterator[list[PlannedStep]]:
    """Runs of steps that end in a goal. A goal that counts from its step's start has a run to itself."""
    run: list[PlannedStep] = []
    for step in steps:
        if run and any(isinstance(goal, Shift | KeepOrbit | StayBeside) for goal in step.goals):
            yield run
            run = []
        run.append(step)
        if step.goals:
            yield run
            run = []
    if run:
        yield run


class _Corrector:
    def __init__(self, plan: ManoeuvrePlan, engine: Engine) -> None:
        self.plan, self.engine, self.finite = plan, engine, plan.flight_plan.finite
        flight_plan = plan.flight_plan
        self.targets = {
            name: Follower(engine, flight_plan.dynamics(name), 0.0, state)
            for name, state in flight_plan.targets.items()
        }
        self.here = FlownLeg(0, (), None, 0.0, flight_plan.start, flight_plan.dynamics(), {})
        self.controls: list[Control] = []
        self.flown: list[FlownLeg] = []
        self.trouble: str | None = None

    def correct(self, steps: Sequence[PlannedStep]) -> None:
        last = steps[-1]
        stay = next((goal for goal in last.goals if isinstance(goal, StayBeside)), None)
        goals = () if stay else last.goals
        constraints = Constraints(
            self.plan.mission, last.number, goals, self.targets, self.engine, self._latest(last)
        )
        controls = first_guess(self.plan, steps, self.here, constraints, self.engine.rougher())
        shot = shoot(controls, self.here, constraints, self.engine, self.finite)
        if self.trouble is None and not shot.stopped:
            shot = self._keep_station(shot, constraints, stay) if stay else self._solve(shot, constraints)
        if shot.shortfall > _NEAR_ENOUGH and self.trouble is None:
            self.trouble = (
                f"The correction did not converge in step {last.number}. Later steps are left as planned."
            )
            if shot.stopped and "drag" in self.plan.mission.forces:
                self.trouble += (
                    " If a phasing loop dips into the air, give it more revolutions or raise min_altitude."
                )
        self._accept(shot)

    def _latest(self, step: PlannedStep) -> float:
        """Only phasing can make up time, so only it, and the last stretch, is held to the deadline."""
        deadline, plan = self.plan.mission.limits.deadline, self.plan
        phases = any(isinstance(goal, Meet | Shift | ReachLongitude) for goal in step.goals)
        if deadline is None or deadline < plan.duration or not (phases or step is plan.steps[-1]):
            return math.inf
        return deadline - (plan.duration - plan.predictions[step.legs[-1]].time)

    def _solve(self, shot: Shot, constraints: Constraints) -> Shot:
        if shot.holds and not len(shot.errors):
            return shot
        if len(shot.errors) and not any(control.burn and control.role == "free" for control in shot.controls):
            if shot.shortfall <= _NEAR_ENOUGH:
                return shot
            # The plan had nothing to do here, but the perturbations do: give it a loop to work with.
            loop = Control(
                constraints.step,
                period_of(shot.legs[-1].state, constraints.mission.body.mu),
                TRIM,
                movable=True,
            )
            longer = [*shot.controls, Control(constraints.step, 0.0, TRIM), loop]
            shot = shoot(longer, self.here, constraints, self.engine, self.finite, shot)
        controls = with_trims(shot.controls, shot.legs[1:], constraints.mission.floor, constraints.steers)
        return DifferentialCorrector(self.here, constraints, self.engine, self.finite, controls).solve()

    def _keep_station(self, shot: Shot, constraints: Constraints, stay: StayBeside) -> Shot:
        """Coast if that stays near enough. If not, hop from beside the target to beside it, in ever shorter hops."""
        duration = shot.legs[-1].time - self.here.time
        allowed = 0.9 * (stay.within or PERTURBED_MISS)
        hops = math.ceil(duration / (0.3 * period_of(self.here.state, constraints.mission.body.mu)))
        constraints = replace(constraints, latest=math.inf)
        if norm(self.here.state.r - self.targets[stay.target].at(self.here.time).r) > allowed:
            return shot
        for count in (hops * 2**doubling for doubling in range(5)):
            if self._farthest(shot, stay.target) <= allowed or not 0 < count <= _MOST_HOPS:
                break
            controls, legs = list[Control](), [self.here]
            for hop in range(count):
                is_last = hop == count - 1
                hop_constraints = replace(constraints, goals=[Meet(stay.target)], position_only=not is_last)
                pair = [
                    Control(constraints.step, 0.0, TRIM),
                    Control(constraints.step, duration / count, TRIM if is_last else None),
                ]
                shot = DifferentialCorrector(
                    legs[-1], hop_constraints, self.engine, self.finite, pair
                ).solve()
                controls, legs = [*controls, *shot.controls], [*legs, *shot.legs[1:]]
                if not shot.holds:
                    return replace(shot, controls=controls, legs=legs)
            shot = replace(shot, controls=controls, legs=legs)
        return shot

    def _farthest(self, shot: Shot, target: str) -> float:
        follower, farthest = self.targets[target], 0.0
        for arc in (arc for leg in shot.legs[1:] for arc in leg.arcs):
            beside = self.engine.coast(
                follower.dynamics, arc.start_time, follower.at(arc.start_time), arc.end_time
            )
            count = 8 + 32 * (arc.end_time - arc.start_time) / period_of(arc.start, follower.dynamics.body.mu)
            times = np.linspace(arc.start_time, arc.end_time, int(count))
            farthest = max(
                farthest, float(np.linalg.norm((arc.at(times) - beside.at(times))[:, :3], axis=1).max())
            )
        return farthest

    def _accept(self, shot: Shot) -> None:
        # A stretch that could not be flown to its end still needs an entry for each control.
        legs = [*shot.legs[1:], *[shot.legs[-1]] * (len(shot.controls) + 1 - len(shot.legs))]
        for control, leg in zip(shot.controls, legs, strict=True):
            if control.is_trim and control.burn and not control.burn.dv.any():
                control = replace(control, burn=None)
            if self.controls and self.controls[-1].burn is None and self.controls[-1].step == control.step:
                control = replace(control, duration=self.controls.pop().duration + control.duration)
                self.flown.pop()
            self.controls.append(control)
            self.flown.append(leg)
        self.here = legs[-1]

    def result(self) -> ManoeuvrePlan:
        plan, legs = self.plan, tuple(control.leg for control in self.controls)
        predictions = tuple(Prediction(leg.time, leg.state) for leg in self.flown)
        steps = []
        for step in plan.steps:
            own = [index for index, leg in enumerate(legs) if leg.step == step.number]
            steps.append(replace(step, legs=range(own[0], own[-1] + 1)))
        return ManoeuvrePlan(
            plan.mission,
            replace(plan.flight_plan, legs=legs),
            predictions,
            tuple(steps),
            tuple(budget_of(legs, predictions, plan.mission.spacecraft)),
            notes=(*plan.notes, *([self.trouble] if self.trouble else [])),
        )
