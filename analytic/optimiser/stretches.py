"""A plan from one goal to the next, as a chain of impulses, and what its primer says of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analytic.impulses.chain import Chain
from analytic.impulses.primer import Primer, primer_of
from analytic.impulses.problem import ImpulseProblem
from analytic.impulses.search import bettered
from analytic.mechanics.anomalies import angles_swept
from analytic.mechanics.conic import Conic
from analytic.mechanics.kernels import period
from analytic.optimiser.departures import FARTHEST_IN_RADII
from analytic.plan import ManoeuvrePlan, PlannedStep
from analytic.planner import before_burn
from analytic.steps.set_time import problem_for
from analytic.steps.targets import target_orbit
from sim.mission.goals import Claim, PassThrough, ReachOrbit
from sim.mission.step import Step

# More burns must save this share of the Δv, and this much (km/s).
WORTH_MORE_BURNS, _LEAST_WORTH = 1e-3, 1e-6
_MOST_CONFIRMED = 2


@dataclass(frozen=True, eq=False)
class Stretch:
    """It begins at `time`, and its problem is to do the same no later."""

    steps: Sequence[PlannedStep]
    time: float
    problem: ImpulseProblem
    chain: Chain

    @cached_property
    def primer(self) -> Primer:
        return primer_of(self.problem, self.chain, lowest=True)

    @property
    def peak(self) -> float:
        return float(self.primer.sizes.max())

    @property
    def promise(self) -> float:
        """The most that impulses within its time could save, were the problem linear."""
        return self.chain.dv * (1 - 1 / max(self.peak, 1.0))

    @cached_property
    def saving(self) -> float:
        """The Δv that a better chain saves. The primer alone may promise what a limit forbids, or next to nothing."""
        better = bettered(self.problem, self.chain)
        return self.chain.dv - better.dv if better else 0.0

    @property
    def name(self) -> str:
        first, last = self.steps[0].number, self.steps[-1].number
        return f"step {last}" if first == last else f"steps {first} to {last}"


def stretches_of(plan: ManoeuvrePlan) -> list[Stretch]:
    """Find the stretches that burn and end on a closed orbit. A launch, or a step planned in flight, has none."""
    found, run = [], []
    for step in plan.steps:
        run.append(step)
        if plan.mission.goals[step.number - 1] or step is plan.steps[-1]:
            found.append(stretch_of(plan, run))
            run = []
    return [one for one in found if one]


def stretch_of(plan: ManoeuvrePlan, steps: Sequence[PlannedStep]) -> Stretch | None:
    mission, legs = plan.mission, range(steps[0].legs.start, steps[-1].legs.stop)
    (began, state), end, mu = plan.before_leg(legs[0]), plan.predictions[legs[-1]], mission.body.mu
    states = [state, *(plan.predictions[index].state for index in legs)]
    if (
        end.time <= began
        or mission.body.is_on_surface(state)
        or steps[-1].written.planning.is_on_flight
        or not all(one.has_plane for one in states)
        or not (reached := Conic(end.state, mu)).is_closed
    ):
        return None
    angles, dvs, time = [], [], began
    for index in legs:
        if plan.flight_plan.legs[index].burn:
            before, after = before_burn(plan, index), plan.predictions[index]
            angles.append(angles_swept(Conic(state, mu), np.array([after.time - time]))[0])
            dvs.append(before.axes("RTN") @ (after.state.v - before.v))
            time, state = after.time, after.state
    if not np.any(dvs):
        return None
    goals = [
        goal for goal in mission.goals[steps[-1].number - 1] if not isinstance(goal, Claim | PassThrough)
    ]
    problem = problem_in(plan, steps, rewound(reached, end.time - began), end.time - began, steps[-1].written)
    is_phased = not goals or not all(isinstance(goal, ReachOrbit) for goal in goals)
    return Stretch(
        steps, began, replace(problem, is_phased=is_phased), Chain(np.array(angles), np.array(dvs))
    )


def problem_in(
    plan: ManoeuvrePlan, steps: Sequence[PlannedStep], goal: Conic, duration: float, aim: Step
) -> ImpulseProblem:
    """Pose the goal of `aim` from where these steps begin, with their engine and within the mission's limits."""
    mission, mu = plan.mission, plan.mission.body.mu
    time, state = plan.before_leg(steps[0].legs.start)
    step, craft = steps[-1].written, mission.spacecraft
    for leg in plan.flight_plan.legs[: steps[0].legs.start]:
        craft = leg.burn.leaves(craft) if leg.burn else craft
    craft = craft.with_engine(step.thrust, step.isp)
    start = Conic(state, mu)
    targets = [target_orbit(mission, name, time + duration).after(time) for name in mission.targets]
    behind = aim.meeting.behind if aim.meeting else 0.0
    problem = problem_for(mission, craft, start, goal, duration, targets, behind)
    return _within_reach(replace(problem, is_deadline=True), mission.body.radius)


def _within_reach(problem: ImpulseProblem, body_radius: float) -> ImpulseProblem:
    """No farther out than the closed form goes. If time is too short for that, escape arcs stay allowed."""
    ceiling = max(
        FARTHEST_IN_RADII * body_radius, problem.start.apoapsis_radius, problem.goal.apoapsis_radius
    )
    there_and_back = period(problem.start.mu, ceiling / 2)
    return replace(problem, ceiling=ceiling) if problem.duration > there_and_back else problem


def rewound(orbit: Conic, duration: float) -> Conic:
    return orbit.after(-duration % orbit.period)


def least_saving(stretch: Stretch, stretches: Sequence[Stretch]) -> float:
    """That is worth more burns: a share of this stretch, and of the mean one."""
    mean = sum(one.chain.dv for one in stretches) / len(stretches)
    return max(WORTH_MORE_BURNS * max(stretch.chain.dv, mean), _LEAST_WORTH)


def wasteful(stretches: Sequence[Stretch]) -> Iterator[Stretch]:
    """Of the few whose primers promise most, those for which a cheaper chain is then found."""
    for one in sorted(stretches, key=lambda one: -one.promise)[:_MOST_CONFIRMED]:
        if one.promise > (least := least_saving(one, stretches)) and one.saving > least:
            yield one


def primer_notes(plan: ManoeuvrePlan, whose: str) -> Iterator[str]:
    if plan.flight_plan.is_ideal and (one := next(wasteful(stretches_of(plan)), None)):
        yield (
            f"{whose} can be bettered: the primer reaches {one.peak:,.4g} in {one.name}, and other impulses "
            f"do the same for {one.saving * 1000:,.4g} m/s less, no later."
        )
