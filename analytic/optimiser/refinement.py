"""Fly each stretch of a closed-form plan by free impulses, where that is cheaper."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from analytic.impulses.chain import Chain
from analytic.impulses.problem import ImpulseProblem
from analytic.impulses.search import best_from, cheapest_chain, far_starts, is_clear, steered_clear
from analytic.optimiser.bounds import apsides_of, least_between
from analytic.optimiser.freed_steps import FreedGoal
from analytic.optimiser.front import Move
from analytic.optimiser.itinerary import Itinerary
from analytic.optimiser.stretches import WORTH_MORE_BURNS, Stretch, least_saving, stretch_of
from analytic.plan import ManoeuvrePlan
from analytic.planner import plan_mission
from analytic.transfers.routes import coplanar
from sim.errors import InputError
from sim.flight_plan import DEGENERATE
from sim.mission.step import Step
from sim.mission.steps import Wait
from sim.notes import NoteKind

_SPARE = 0.05  # s before the deadline, for the flight's rounding
_SPARE_TO_CORRECT = 0.002  # of the stays and loops that follow, whose periods the forces change


@dataclass(frozen=True)
class Refinement:
    """`freed` has the moves of the closed form that free impulses replace."""

    moves: tuple[Move, ...]
    plan: ManoeuvrePlan
    freed: tuple[Move, ...]


def refinement_of(
    itinerary: Itinerary, moves: Sequence[Move], deadline: float, as_burns_only: bool = False
) -> Refinement | None:
    """Free the impulses, or return None if too little is gained. `moves` that end too late are hurried.

    A rendezvous reads best with a set time, but `as_burns_only` is quicker, as it is not searched for twice.
    """
    with suppress(InputError):
        return _Refiner(itinerary, moves, deadline, as_burns_only).run()
    return None


class _Refiner:
    def __init__(
        self, itinerary: Itinerary, moves: Sequence[Move], deadline: float, as_burns_only: bool
    ) -> None:
        self.mission, self.kept, self.moves = itinerary.mission, len(itinerary.kept), moves
        self.deadline, self.base = deadline, self._plan(moves)
        # Only then is the state at each burn known well enough to write the burn down.
        self.is_exact = self.base.flight_plan.is_ideal and not any(
            move.step.planning.is_on_flight for move in moves
        )
        self.sets_times = not (as_burns_only and self.is_exact)
        self.runs = list(self._runs())
        found = {run: stretch_of(self.base, self.base.steps[run.start : run.stop]) for run in self.runs}
        self.stretches = {run: one for run, one in found.items() if one}

    def _plan(self, moves: Sequence[Move]) -> ManoeuvrePlan:
        def powered(move: Move) -> Step:
            own = move.step if move.origin is None else self.mission.steps[move.origin]
            return replace(move.step, thrust=own.thrust, isp=own.isp)

        return plan_mission(replace(self.mission, steps=tuple(map(powered, moves))))

    def _runs(self) -> Iterator[range]:
        """Yield the indices of each step with a goal, together with the wait before it."""
        first = self.kept
        for index in range(self.kept, len(self.moves)):
            if not self.moves[index].step.is_wait:
                yield range(first, index + 1)
                first = index + 1

    def run(self) -> Refinement | None:
        done, freed = list(self.moves[: self.kept]), list[Move]()
        slack, lucky = self.deadline - self.base.likely_duration, self._gets_the_slack()
        for run in self.runs:
            own = list(self.moves[run.start : run.stop])
            if stretch := self.stretches.get(run):
                end = stretch.time + stretch.problem.duration
                spare = _SPARE + _SPARE_TO_CORRECT * (self.base.duration - end) * (not self.is_exact)
                if better := self._freed(done, run, end + (slack - spare) * (run.start >= lucky)):
                    own = better
                    freed.append(self.moves[run[-1]])
                elif freed and run.start <= lucky:  # its waits and loops were chosen for that moment
                    early = stretch.time - self._plan(done).duration
                    own[:0] = [Move(Wait(duration=early))] if early > 0 else []
            done += own
        if not freed or (plan := self._plan(done)).likely_duration > self.deadline:
            return None
        worth = WORTH_MORE_BURNS * sum(one.chain.dv for one in self.stretches.values())
        may_fail = any(note.kind is NoteKind.ADVICE for note in self.base.notes)
        is_better = plan.likely_dv < self.base.likely_dv - worth or slack < 0 or may_fail
        return Refinement(tuple(done), plan, tuple(freed)) if is_better else None

    def _gets_the_slack(self) -> int:
        """The stretch that spends fastest, of those after which everything may as well begin later."""
        rates = {}
        for run, one in reversed(self.stretches.items()):
            start, goal = one.problem.start, one.problem.goal
            phasing = one.steps[-1].phasing_dv
            if self._may_free(run):
                rates[run.start] = (phasing + self._far_saving(one)) / one.problem.duration
            is_loop = math.isclose(phasing, one.chain.dv, rel_tol=1e-6)
            is_hohmann = not one.problem.is_phased and coplanar(start, goal)
            if start.eccentricity > DEGENERATE or not (is_loop or is_hohmann):
                break
        return max(rates, key=lambda start: rates[start], default=len(self.moves))

    def _far_saving(self, stretch: Stretch) -> float:
        longer = stretch.problem.duration + max(self.deadline - self.base.likely_duration, 0)
        starts = far_starts(replace(stretch.problem, duration=longer), stretch.chain.dv)
        return max([0.0, *(stretch.chain.dv - one.dv for one in starts)])

    def _may_free(self, run: range) -> bool:
        return self.is_exact or self.moves[run[-1]].step.meeting is not None

    def _freed(self, done: list[Move], run: range, end: float) -> list[Move] | None:
        """The steps that take the place of `run`, and are over by `end`."""
        if not self._may_free(run):
            return None
        stretch, move = self.stretches[run], self.moves[run[-1]]
        later = [one.step for one in self.moves[run.stop :]]
        place_is_free = all(one.moves_by is not None for one in later)
        # The empty wait stands for the new step, and has its engine.
        before = self._plan([*done, Move(Wait(duration=0.0), move.origin)])
        aim = FreedGoal(before, move, stretch, stretch.problem.is_phased or not place_is_free)
        if end <= before.duration:
            return None
        is_usable = end > stretch.time + stretch.problem.duration - 2 * _SPARE
        is_usable &= not stretch.problem.obstacles or is_clear(stretch.problem, stretch.chain)
        least = least_saving(stretch, list(self.stretches.values()))
        problem, to_beat = aim.problem_by(end), stretch.chain.dv - least if is_usable else math.inf
        if (chain := _cheaper(problem, stretch, to_beat)) is None:
            return None
        duration = math.floor(problem.times(chain)[-1] * 1000) / 1000
        burns = aim.as_burns(chain, duration) if self.is_exact and duration else None
        timed = aim.in_set_time(duration) if duration and (self.sets_times or not burns) else None
        # The planner seeks its own arcs for a set time, and must find ones as cheap.
        as_cheap = min(to_beat, chain.dv * (1 + WORTH_MORE_BURNS)) if burns else to_beat
        for way, most in [(timed, as_cheap), (burns, to_beat)]:
            with suppress(InputError):
                plan = self._plan([*done, *way]) if way else None
                if plan and plan.total_dv - before.total_dv < most and plan.duration < end + _SPARE / 2:
                    return way
        return None


def _cheaper(problem: ImpulseProblem, stretch: Stretch, to_beat: float) -> Chain | None:
    """The search is slow, so it is made only where the primer or a quick estimate shows something to gain."""
    start, goal, old = problem.start, problem.goal, stretch.chain
    if least_between(start.mu, apsides_of(start), apsides_of(goal)) >= to_beat:
        return None
    phasing, is_round = stretch.steps[-1].phasing_dv, max(start.eccentricity, goal.eccentricity) < DEGENERATE
    if is_round and math.isclose(phasing, old.dv, rel_tol=1e-6):  # a loop's cost goes as 1 / its time
        phasing *= 1 - stretch.problem.duration / problem.duration
    loose = replace(problem, obstacles=())
    if is_round and old.dv - stretch.promise - phasing >= to_beat:
        found = best_from(loose, far_starts(loose, to_beat))
    else:
        found = cheapest_chain(loose, known=(old,))
    found = steered_clear(problem, found) if found and found.dv < to_beat else None
    return found if found and found.dv < to_beat else None
