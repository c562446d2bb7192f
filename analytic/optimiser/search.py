"""Chain the segments, in the mission's order or in the best one."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

from analytic.mechanics.anomalies import lag_for
from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.mechanics.kernels import period
from analytic.mechanics.longitudes import meridian, require_nearly_stationary
from analytic.optimiser.departures import departures
from analytic.optimiser.front import FixedSegment, Front, Move, Segment
from analytic.optimiser.itinerary import Itinerary
from analytic.optimiser.other_orbit import ArrivalSegment, TransferSegment
from analytic.optimiser.same_orbit import LongitudeSegment, PhasingSegment, Scope, StaySegment
from analytic.optimiser.stretches import rewound
from analytic.plan import ManoeuvrePlan
from analytic.planner import draft_mission
from analytic.steps.course import require_above_floor
from analytic.steps.transfer import goal_orbits
from analytic.transfers.phasing import gap_to
from sim.body import Body
from sim.errors import InputError, at_place
from sim.flight_plan import DEGENERATE
from sim.mission.step import Step
from sim.mission.steps import Relocate, Rendezvous, Stay, Transfer
from sim.mission.terms import Direction
from sim.vectors import POLE, angle_between, wrapped

MOST_IN_ANY_ORDER = 12
LONGEST_SEARCH = 730 * 86400.0
MOST_REVOLUTIONS_SEARCHED = 2000
# Orders × revolutions², which the time of a search in any order follows: about a minute.
_MOST_WORK = 2e9

OnProgress = Callable[[int, int], None]


class Search:
    """A search of one mission's goals."""

    def __init__(self, itinerary: Itinerary, any_order: bool) -> None:
        self.itinerary, self.mission = itinerary, itinerary.mission
        self.opening, self.visits, self.closing = (
            _arrange(itinerary) if any_order else (itinerary.moves, [], ())
        )
        if len(self.visits) > MOST_IN_ANY_ORDER:
            raise InputError(
                f"there are {len(self.visits)} rendezvous, and at most {MOST_IN_ANY_ORDER} can be tried in any "
                "order. Split the tour, or keep its order."
            )
        if itinerary.kept:
            opening = draft_mission(replace(self.mission, steps=tuple(move.step for move in itinerary.kept)))
            self.start = Front.single(opening.duration, opening.likely_dv)
            self.first_slot = self._slot_after(opening)
        else:
            self.start = Front.single(0.0, 0.0)
            self.first_slot = Conic(self.mission.start, self.mission.body.mu)
        self.first_slot.require_closed()
        # Whether any segment starts from a slot that is only roughly known, so that the prices must be checked.
        self.is_rough = False

    @property
    def longest_horizon(self) -> float:
        """How far ahead the search will look."""
        steps = [move.step for move in self.itinerary.moves]
        periods = [self._place(step).period for step in steps if step.meeting]
        periods += [self.first_slot.period] if steps[0].changes_slot else []
        periods += [
            float(period(self.mission.body.mu, step.radius))
            for step in steps
            if isinstance(step, Transfer) and len(steps) > 1
        ]
        shortest, count = min(periods, default=math.inf), len(self.visits)
        revolutions = min(
            MOST_REVOLUTIONS_SEARCHED, math.sqrt(_MOST_WORK / max(1, count * (count - 1) * 2 ** (count - 2)))
        )
        return min(LONGEST_SEARCH, revolutions * shortest)

    def front(self, horizon: float, report: OnProgress) -> Front | None:
        """Find every plan within `horizon` that no other beats."""
        scope = Scope(self.mission, horizon)
        segments, slot = self._segments(
            scope, self.first_slot, self.opening, bool(self.visits or self.closing), first=True
        )
        front = _through(self.start, segments, horizon)
        if front is None or not self.visits:
            return front
        ends = self._tours(scope, front, slot, report)
        finished = [
            _through(tour, self._segments(scope, end, self.closing, False)[0], horizon) for tour, end in ends
        ]
        return Front.extending([(tour, FixedSegment(horizon)) for tour in finished if tour], horizon)

    def moves(self, front: Front, index: int) -> list[Move]:
        return [*self.itinerary.kept, *front.moves(index)]

    def _tours(
        self, scope: Scope, start: Front, slot: Conic | None, report: OnProgress
    ) -> list[tuple[Front, Conic | None]]:
        """Held and Karp's recursion: the best plans for each set of visits made and the last among them."""
        count = len(self.visits)
        # After its rendezvous a visit goes the same way, whatever came before.
        tails = [self._segments(scope, self._place(visit[0].step), visit[1:], True) for visit in self.visits]
        total = count * count + 2**count
        arrivals = dict[tuple[int | None, int], Segment]()
        for before, origin in [(None, slot), *((number, tail[1]) for number, tail in enumerate(tails))]:
            for visit in set(range(count)) - {before}:
                arrivals[before, visit] = self._segments(scope, origin, self.visits[visit][:1], True)[0][0]
                report(len(arrivals), total)
        fronts: dict[frozenset[int], dict[int | None, Front]] = {frozenset(): {None: start}}
        for size in range(1, count + 1):
            for made in map(frozenset, combinations(range(count), size)):
                fronts[made] = {}
                for last in sorted(made):
                    earlier = fronts[made - {last}].items()
                    origins = [
                        (front, arrivals[before, last])
                        for before, front in earlier
                        if self._may_follow(before, last)
                    ]
                    if front := _through(
                        Front.extending(origins, scope.horizon), tails[last][0], scope.horizon
                    ):
                        fronts[made][last] = front
                report(len(arrivals) + len(fronts), total)
        return [(front, tails[last or 0][1]) for last, front in fronts[frozenset(range(count))].items()]

    def _may_follow(self, before: int | None, visit: int) -> bool:
        """Two visits to one target must not fall together, unless the user wrote them so."""
        if before is None or visit == before + 1:
            return True
        first, second = (self.visits[number][0].step.meeting for number in (before, visit))
        return not (first and second and first.target == second.target)

    def _segments(
        self, scope: Scope, slot: Conic | None, moves: Sequence[Move], more_follow: bool, first: bool = False
    ) -> tuple[list[Segment], Conic | None]:
        """Make the segments for these goals, and give the slot after them, or None if that depends on the choices."""
        segments = []
        for number, move in enumerate(moves):
            place_matters = more_follow or any(one.step.moves_by is None for one in moves[number + 1 :])
            with at_place(f"step {(move.origin or 0) + 1} ({move.step.do})"):
                if slot is None:
                    raise InputError(
                        "the optimiser cannot go on from the step before, whose end is no fixed slot. "
                        "Make that step a rendezvous with a target, or optimise the two parts separately."
                    )
                segment, slot = self._segment(scope, slot, move, place_matters, first and number == 0)
            segments.append(segment)
        return segments, slot

    def _segment(
        self, scope: Scope, slot: Conic, move: Move, place_matters: bool, first: bool
    ) -> tuple[Segment, Conic | None]:
        match step := move.step:
            case Stay():
                return StaySegment(scope, slot, move), slot
            case Relocate():
                return self._relocation(scope, slot, step, move.origin)
            case Rendezvous():
                return self._rendezvous(scope, slot, step, move.origin)
            case Transfer(radius=radius) if radius:
                require_above_floor(self.mission, radius, "the new orbit")
                if step.longitude is not None:
                    return self._to_longitude(scope, slot, step, move.origin)
                if place_matters and first:
                    return self._fixed_transfer(scope, replace(move, step=step.plain))
                slot_after = None if place_matters else goal_orbits(step.orbit, slot)[0]
                return TransferSegment(scope, slot, step, move.origin), slot_after
        raise NotImplementedError(
            f"{step.do} says that it may be optimised, but the search has no segment for it."
        )

    def _rendezvous(
        self, scope: Scope, slot: Conic, step: Rendezvous, origin: int | None
    ) -> tuple[Segment, Conic]:
        target = self._place(step)
        self.is_rough |= bool(step.behind) and target.eccentricity > DEGENERATE
        require_above_floor(self.mission, target.periapsis_radius, f'target "{step.target}"')
        if ways := departures(scope, slot, lambda _: [target], math.sqrt(2)):
            return ArrivalSegment(scope, slot, target, ways, step, origin), target

        def step_for(gain: float, count: int) -> Step:
            return replace(step.plain, revolutions=count, direction=_direction(gain))

        return PhasingSegment(scope, slot, gap_to(slot, target), step_for, origin), target

    def _relocation(
        self, scope: Scope, slot: Conic, step: Relocate, origin: int | None
    ) -> tuple[Segment, Conic | None]:
        body = self.mission.body
        if step.by is not None:
            gap = wrapped(step.by)
        elif _stays_over_one_place(slot, body):
            gap = wrapped((step.longitude or 0.0) - body.longitude(slot.state.r, 0.0))
        else:
            return LongitudeSegment(scope, slot, step, origin), self._slot_at(slot, step.longitude or 0.0)

        def step_for(gain: float, count: int) -> Step:
            if step.by is None:
                return replace(step, revolutions=count, direction=_direction(gain))
            return replace(step, revolutions=count, by=step.by if abs(gain - step.by) < NO_ANGLE else gain)

        moved = slot.after(gap % math.tau / math.tau * slot.period)
        return PhasingSegment(scope, slot, gap, step_for, origin), moved

    def _to_longitude(
        self, scope: Scope, slot: Conic, step: Transfer, origin: int | None
    ) -> tuple[Segment, Conic | None]:
        body = self.mission.body
        longitude = step.longitude or 0.0
        orbit = goal_orbits(step.orbit, slot)[0]
        require_nearly_stationary(orbit, body)
        if ways := departures(scope, slot, partial(goal_orbits, step.orbit), math.sqrt(2)):
            segment = ArrivalSegment(scope, slot, meridian(body, longitude), ways, step, origin)
            return segment, self._slot_at(orbit, longitude)
        return self._relocation(scope, slot, Relocate(longitude=longitude, expect=step.expect), origin)

    def _slot_at(self, orbit: Conic, longitude: float) -> Conic:
        """The slot is exact on a stationary orbit. On one that drifts or nods, it depends on when it is reached."""
        self.is_rough |= not _stays_over_one_place(orbit, self.mission.body)
        return orbit.swept(orbit.angle_to(meridian(self.mission.body, longitude).outward))

    def _fixed_transfer(self, scope: Scope, direct: Move) -> tuple[Segment, Conic]:
        """Later goals count from where this transfer arrives, so it takes the first direct route."""
        steps = tuple(one.step for one in (*self.itinerary.kept, direct))
        plan = draft_mission(replace(self.mission, steps=steps))
        segment = FixedSegment(
            scope.horizon, plan.duration - self.start.time[0], plan.likely_dv - self.start.dv[0], (direct,)
        )
        return segment, self._slot_after(plan)

    def _place(self, step: Step) -> Conic:
        """Find the target or the hold point that the step meets. On an ellipse the lag depends on when it is met."""
        assert step.meeting
        target = Conic(self.mission.targets[step.meeting.target], self.mission.body.mu)
        return target.after(-lag_for(target, step.meeting.behind)) if step.meeting.behind else target

    def _slot_after(self, plan: ManoeuvrePlan) -> Conic:
        return rewound(Conic(plan.predictions[-1].state, self.mission.body.mu), plan.duration)


def _stays_over_one_place(orbit: Conic, body: Body) -> bool:
    drift = abs(orbit.period * body.rotation_rate / math.tau - 1)
    return drift + orbit.eccentricity + angle_between(POLE, orbit.normal) < 1e-13


def _direction(gain: float) -> Direction:
    return "shortest" if abs(gain) < math.pi - 1e-6 else "ahead" if gain > 0 else "behind"


def _through(front: Front | None, segments: Sequence[Segment], horizon: float) -> Front | None:
    for segment in segments:
        front = front and Front.extending([(front, segment)], horizon)
    return front


def _arrange(itinerary: Itinerary) -> tuple[Sequence[Move], list[Sequence[Move]], Sequence[Move]]:
    """Split the moves: those before any target, each rendezvous with its own steps, and the final orbit or slot."""
    moves = itinerary.moves
    starts = [n for n, move in enumerate(moves) if move.step.meeting]
    if len(starts) < 2:
        return moves, [], ()

    def is_final(step: Step) -> bool:
        return not step.only_coasts and step.moves_by is None

    end = next((n for n in range(starts[-1] + 1, len(moves)) if is_final(moves[n].step)), len(moves))
    return (
        moves[: starts[0]],
        [moves[a:b] for a, b in zip(starts, [*starts[1:], end], strict=True)],
        moves[end:],
    )
