"""Choose which closed-form plans to refine with free impulses, and by when."""

from collections.abc import Callable
from functools import partial

from analytic.optimiser.front import Move
from analytic.optimiser.itinerary import Itinerary
from analytic.optimiser.refinement import Refinement, refinement_of
from burnproof.api.mission import Mission, document_of, mission_of
from burnproof.api.optimum import Candidate
from burnproof.formats.mission_file.optimised import rewritten
from burnproof.report.progress import Progress

_WORTH_HURRYING, _NEAR_ENOUGH = 0.02, 0.005  # of the time
_MOST_HALVINGS, _FEWEST_HALVINGS, _HALVINGS_IN_ALL = 9, 2, 16  # the last is shared among the goals
_LONGER = (1, 4, 16, 64)  # times the soonest plan's time


class Refinements:
    def __init__(
        self, mission: Mission, itinerary: Itinerary, floor: float | None, progress: Progress | None
    ) -> None:
        self.mission, self.itinerary, self.floor, self.progress = mission, itinerary, floor, progress
        self._offers: dict[tuple[float, float], Callable[[], list[Move]]] = {}
        self._made: dict[Candidate, Refinement] = {}

    def offer(self, time: float, dv: float, moves: Callable[[], list[Move]]) -> None:
        """Record a closed-form plan that a refinement may start from."""
        self._offers.setdefault((time, dv), moves)

    def freed_in(self, candidate: Candidate) -> set[int]:
        """The indices of the user's steps whose goals it meets by free impulses."""
        return {move.origin or 0 for move in self._made[candidate].freed} if candidate.is_refined else set()

    def by(self, deadline: float, as_burns_only: bool = False) -> list[Candidate]:
        """Refine the cheapest plan that is in time, or else the soonest. The list is empty if nothing is gained."""
        if not self._offers:
            return []
        in_time = [price for price in self._offers if price[0] <= deadline + 1e-6]
        base = min(in_time, key=lambda price: price[1]) if in_time else min(self._offers)
        found = refinement_of(self.itinerary, self._offers[base](), deadline, as_burns_only)
        if found is None:
            return []
        plan = found.plan
        candidate = Candidate(plan.likely_duration, plan.likely_dv, partial(self._written, found), True)
        self._made[candidate] = found
        return [candidate]

    def soonest(self, max_dv: float, known: float | None, latest: float) -> list[Candidate]:
        """Find plans within the budget, by bisection on the deadline. One that ends at `known` is within it."""
        if not self._offers or max_dv < (self.floor or 0.0):
            return []

        def within(deadline: float, as_burns_only: bool = True) -> list[Candidate]:
            return [one for one in self.by(deadline, as_burns_only) if one.total_dv_km_s <= max_dv]

        longer = sorted({min(times * min(self._offers)[0], latest) for times in _LONGER})
        tries = longer if known is None else [known * (1 - _WORTH_HURRYING)]
        found, too_soon = next(filter(None, map(within, tries)), []), 0.0
        count = max(_FEWEST_HALVINGS, min(_MOST_HALVINGS, _HALVINGS_IN_ALL // len(self.itinerary.moves)))
        for done in range(count if found else 0):
            if too_soon < (enough := found[-1].duration_s) * (1 - _NEAR_ENOUGH):
                found += (sooner := within(middle := (too_soon + enough) / 2))
                too_soon = too_soon if sooner else middle
            if self.progress:
                self.progress("hurrying with free impulses", done + 1, count)
        # The answer is written again, in the form that reads best.
        if found and (again := within(min(found[-1].duration_s + 1, latest), False)):
            found[-1:] = again
        return found

    def _written(self, found: Refinement) -> Mission:
        return mission_of(rewritten(document_of(self.mission), found.moves, len(self.itinerary.kept)))
