"""Find the cheapest plan that meets a deadline, or the fastest within a budget."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, cast

from analytic.optimiser.bounds import floor_of
from analytic.optimiser.front import Front
from analytic.optimiser.itinerary import itinerary_of
from analytic.optimiser.search import Search
from analytic.optimiser.stretches import primer_notes
from analytic.planner import ever_sooner, plan_mission
from burnproof.api.mission import Mission, MissionLike, document_of, load, mission_of
from burnproof.api.optimum import Candidate, FrontRows, Optimum
from burnproof.api.plan import closed_form_plan
from burnproof.api.refinements import Refinements
from burnproof.api.verify import Verdict, record_of, verify
from burnproof.formats.mission_file.optimised import rewritten
from burnproof.formats.mission_file.unused import chosen_afresh
from burnproof.formats.values.quantities import SPEED, TIME
from burnproof.formats.values.table import Table
from burnproof.keys import LimitKeys
from burnproof.report.progress import Progress
from sim.errors import InputError, at_place
from sim.mission.spec import Margins, MissionSpec
from validation.wording import show

_DAY = 86400.0
_FRONT_DAYS = 30
_MOST_FLOWN = 8
# A plan on a limit is inside it, whichever way it was rounded.
_TIME_SLACK, _DV_SLACK = 1e-6, 1e-10


def optimize(
    mission: MissionLike,
    *,
    deadline: Any = None,
    max_dv: Any = None,
    any_order: bool = False,
    front: bool = False,
    progress: Progress | None = None,
) -> Optimum:
    """Find and fly the cheapest plan by `deadline` or, given `max_dv` alone, the fastest within it.

    With neither, the deadline is the mission's own, or else the time that its plan takes. `front` searches at
    least 30 days when there is no deadline, so that the whole trade shows.
    """
    loaded = load(mission)
    spec, place = document_of(loaded).spec, document_of(loaded).origin.place
    if followed := next(iter(spec.ephemerides), None):
        raise InputError(
            f'the optimiser prices targets that only coast, and "{followed}" follows a file. Give the rendezvous a '
            "duration, for which verify --correct seeks the least Δv, or give the target an orbit.",
            (place,) if place else (),
        )
    if (spec.forces or spec.finite) and not spec.correct:
        raise InputError(
            "the optimiser plans two-body impulses, which must then be corrected. Add correct = true, or remove "
            "forces and finite.",
            (place,) if place else (),
        )
    asked = Table({"deadline": deadline, "max_dv": max_dv})
    by_time = asked.positive("deadline", TIME, or_zero=True)
    by_dv = asked.positive("max_dv", SPEED, or_zero=True)
    with at_place(place):
        return _Optimisation(loaded, by_time, by_dv, any_order, progress).run(front)


class _Optimisation:
    def __init__(
        self,
        mission: Mission,
        deadline: float | None,
        max_dv: float | None,
        any_order: bool,
        progress: Progress | None,
    ) -> None:
        self.mission, self.progress, self.notes = mission, progress, list[str]()
        spec = document_of(mission).spec
        self.itinerary = itinerary_of(spec)
        # The search in any order looks less far ahead, and the mission's own order takes over from there.
        orders = [True, False] if any_order else [False]
        self.searches = [Search(self.itinerary, order) for order in orders if self.itinerary.moves]
        self.is_estimate = bool(spec.forces or spec.finite)
        if self.is_estimate:
            self.notes.append(
                "The search prices two-body impulses and their estimated loss, and frees those of a rendezvous "
                "only. Its answer is then corrected."
            )
        self._fronts: dict[tuple[Search, float], Front | None] = {}
        self._verdicts: dict[str, Verdict] = {}
        self.is_own = False
        self.wants_speed = max_dv is not None and deadline is None
        self.asked = {"deadline": deadline, "max_dv": max_dv}
        self.deadline = self._tightest(deadline, spec.limits.deadline, "deadline", "s")
        budget = self._tightest(max_dv, spec.limits.max_dv, "max_dv", "km/s")
        self.max_dv = self._tightest(budget, _usable_dv(spec), "propellant", "km/s")
        self.original = self._users_plan()
        self.transfers: float | None = None  # what the closed form costs with all the time for phasing
        self.floor = floor_of(self.itinerary, any_order)
        self.refinements = Refinements(mission, self.itinerary, self.floor, progress)

    def _tightest(self, asked: float | None, own: float | None, name: str, unit: str) -> float | None:
        if asked is not None and own is not None and own < asked:
            self.notes.append(
                f"The mission's own {name} limit, {show(own, unit, 7)}, is the tighter one, and is kept."
            )
        return min((value for value in (asked, own) if value is not None), default=None)

    def _users_plan(self) -> Candidate | None:
        try:
            plan = closed_form_plan(document_of(self.mission))
        except InputError as error:
            self.notes.append(f"Your own plan cannot be flown: {error}")
            return None
        # Being too slow or too dear is what the search is for. Any other failure spoils the comparison.
        verdict = self._verified(self.mission)
        if missed := [check for check in verdict.failures if check.bound != "at most"]:
            self.notes.append(f"Your own plan fails, so there is no saving to show: {missed[0].explanation}")
            return None
        if self.is_estimate:
            return Candidate(verdict.duration_s, verdict.total_dv_km_s, lambda: self.mission)
        return Candidate(plan.duration, plan.total_dv, lambda: self.mission)

    def _verified(self, mission: Mission) -> Verdict:
        """Correction is slow, so no mission is flown twice."""
        if (text := mission.to_toml()) not in self._verdicts:
            self._verdicts[text] = verify(mission)
        return self._verdicts[text]

    def run(self, whole_front: bool) -> Optimum:
        own = self.original
        usual = own.duration_s if own else _FRONT_DAYS * _DAY
        if whole_front:
            usual = max(usual, _FRONT_DAYS * _DAY)
        if self.deadline is None and own and not self._affordable(own):
            self.wants_speed = True
        if self.deadline is None and not self.wants_speed:
            self.deadline = usual
            self.notes.append(f"No deadline was given, so it is {show(usual, 's', 7)}.")
        closed = self._front_that_answers(usual if self.deadline is None else self.deadline)
        front, chosen = self._decide(closed)
        self.is_own = chosen is not None and chosen is own
        verdict, in_time = self._held_to_limits(chosen) if chosen else None, self._in_time(front)
        notes = (*self._changes(chosen, verdict), *dict.fromkeys(self.notes), *self._primer_notes(verdict))
        # The user's own burns may meet loose claims for less than the goals cost exactly.
        least, floor = front[-1].total_dv_km_s if front else math.inf, self.floor
        return Optimum(
            name=self.mission.name,
            verdict=verdict,
            nearest=None if chosen else self._nearest(front, in_time),
            original=own,
            front=FrontRows(in_time or front),
            floor_dv_km_s=None if floor is None or least < floor - 10 * _DV_SLACK else min(floor, least),
            deadline_s=self.deadline,
            max_dv_km_s=self.max_dv,
            notes=notes,
            transfers_dv_km_s=self.transfers,
        )

    def _in_time(self, front: list[Candidate]) -> list[Candidate]:
        latest = math.inf if self.deadline is None else self.deadline + _TIME_SLACK
        return [one for one in front if one.duration_s <= latest]

    def _choice(self, front: list[Candidate]) -> Candidate | None:
        allowed = [one for one in self._in_time(front) if self._affordable(one)]
        return allowed[0 if self.wants_speed else -1] if allowed else None

    def _refined(self, closed: list[Candidate]) -> list[Candidate]:
        if not self.searches:
            return []
        if not self.wants_speed:
            return self.refinements.by(self.deadline or 0.0)
        known, longest = self._choice(closed), self.searches[-1].longest_horizon
        latest = longest if self.deadline is None else self.deadline
        return self.refinements.soonest(self.max_dv or 0.0, known.duration_s if known else None, latest)

    def _decide(self, closed: list[Candidate]) -> tuple[list[Candidate], Candidate | None]:
        """Give the front, and the plan to answer with.

        The search knows nothing of keep_out, claims or correction, so its best plan may meet an objection in flight.
        It then gives way: free impulses to the closed form, that to the next few plans, and those to the user's own.
        """
        front, own = _pareto_front([*closed, *self._refined(closed)]), self.original
        best, plain = self._choice(front), self._choice(closed)
        if best and best.is_refined:
            rival = self._held_to_limits(plain) if plain and self.is_estimate else None
            is_outdone = bool(rival and not self._is_worse(rival, self._held_to_limits(best)))
            if why := self._objection(best, is_outdone):
                self.notes.append(f"A plan of free impulses is left out, as it {why}")
                front, best = closed, plain
        if document_of(self.mission).spec.limits.keep_out:
            self.notes.append(
                "The plan that is flown is checked against keep_out. The rest of the front is not."
            )
        if best and (why := self._objection(best)) and (found := self._next_that_passes(front, best)):
            self.notes.append(f"A better plan is left out, as it {why}")
            front, best = found
        if best and own and best is not own:
            is_allowed = self._affordable(own) and own.duration_s <= (self.deadline or math.inf)
            is_outdone = is_allowed and self._is_worse(self._held_to_limits(best), own)
            if (why := self._objection(best, is_outdone)) and not self._objection(own):
                self.notes.append(f"Your own plan is kept, as the best that was found {why}")
                best = own
        return front, best

    def _objection(self, plan: Candidate, is_outdone: bool = False) -> str | None:
        """Fly the plan, and say why it will not do. A rival that outdoes it counts only where prices are estimates."""
        if not (verdict := self._held_to_limits(plan)):
            return f"fails: {verdict.failures[0].explanation}"
        return "is no better once corrected." if is_outdone and self.is_estimate else None

    def _next_that_passes(
        self, front: list[Candidate], failed: Candidate
    ) -> tuple[list[Candidate], Candidate] | None:
        """Fly the next few plans, unless each needs correcting. The front that is given back lacks the failures."""
        for _ in range(0 if self.is_estimate else _MOST_FLOWN - 1):
            front = [one for one in front if one is not failed]
            if (plan := self._choice(front)) is None or plan is self.original:
                break
            if not self._objection(plan):
                return front, plan
            failed = plan
        return None

    def _is_worse(self, one: Verdict | Candidate, other: Verdict | Candidate) -> bool:
        if self.wants_speed:
            return one.duration_s > other.duration_s
        return one.total_dv_km_s > other.total_dv_km_s

    def _changes(self, chosen: Candidate | None, verdict: Verdict | None) -> Iterator[str]:
        if chosen is None or verdict is None or self.is_own:
            return
        freed, document = self.refinements.freed_in(chosen), document_of(self.mission)
        yield from chosen_afresh(document, document_of(verdict.mission), self._kept, freed)
        yield from self.itinerary.notes
        if freed:
            steps = "goals of steps" if len(freed) > 1 else "goal of step"
            yield f"Free impulses meet the {steps} {', '.join(str(index + 1) for index in sorted(freed))}."

    def _primer_notes(self, verdict: Verdict | None) -> Iterator[str]:
        if self.original and not self.is_own:
            yield from primer_notes(closed_form_plan(document_of(self.mission)), "Your plan")
        if verdict:
            yield from primer_notes(record_of(verdict).plan, "This plan")

    def _affordable(self, candidate: Candidate) -> bool:
        return self.max_dv is None or candidate.total_dv_km_s <= self.max_dv + _DV_SLACK

    def _nearest(self, front: list[Candidate], in_time: list[Candidate]) -> Candidate | None:
        """Of the two limits, the one that was asked for gives way, and the other is kept if it can be."""
        soonest = next(filter(self._affordable, front), None)
        cheapest = in_time[-1] if in_time else None
        choices = [cheapest, soonest] if self.wants_speed else [soonest, cheapest]
        return next((one for one in [*choices, *front] if one), None)

    def _front_that_answers(self, horizon: float) -> list[Candidate]:
        """Look further ahead until a plan is within the budget, unless more time cannot help."""
        if not self.searches:
            return self._front(horizon)
        longest = self.searches[-1].longest_horizon
        while True:
            front = self._front(horizon)
            seen = [one for one in front if one.duration_s <= horizon + _TIME_SLACK]
            hopeless = self.transfers is not None and self.max_dv is not None and self.transfers > self.max_dv
            is_far_enough = seen and self.deadline is not None and (hopeless or self.wants_speed)
            if is_far_enough or any(map(self._affordable, seen)):
                return front
            if horizon >= longest:
                self.notes.append(f"The search looks {longest / _DAY:,.0f} days ahead at most.")
                return front
            horizon = min(max(3 * horizon, _DAY), longest)

    def _front(self, horizon: float) -> list[Candidate]:
        """The user's plan may lie outside the family that is searched, and the answer must never be worse."""
        candidates = list(self._hurried)
        for search in self.searches:
            reach = min(horizon, search.longest_horizon)
            manner = " in any order" if search.visits else ""
            candidates += self._found_by(search, reach)
            if reach == horizon:
                break
            self.notes.append(f"The search{manner} looks {reach / _DAY:,.0f} days ahead at most.")
        front = _pareto_front([*candidates, *filter(None, [self.original])])
        if self.transfers is not None and front:
            self.transfers = min(self.transfers, front[-1].total_dv_km_s)
        return front

    @property
    def _kept(self) -> int:
        return len(self.itinerary.kept)

    @cached_property
    def _hurried(self) -> list[Candidate]:
        """The user's own steps, whose passes the planner fits to a deadline."""
        spec, found = document_of(self.mission).spec, []
        with suppress(InputError):
            for plan in ever_sooner(replace(spec, limits=replace(spec.limits, deadline=self.deadline))):
                by = max(plan.mission.limits.deadline or 0, math.ceil(plan.likely_duration))
                write = partial(_with_deadline, self.mission, by if plan.mission.limits.deadline else None)
                if not self.searches:
                    self.transfers = min(plan.total_dv, self.transfers or math.inf)
                found.append(Candidate(plan.likely_duration, plan.likely_dv, write))
        return found

    def _found_by(self, search: Search, horizon: float) -> Iterator[Candidate]:
        if (search, horizon) not in self._fronts:
            task = f"searching {horizon / _DAY:,.4g} days"
            report = partial(self.progress or (lambda *_: None), task)
            self._fronts[search, horizon] = search.front(horizon + _TIME_SLACK, report)
        if (found := self._fronts[search, horizon]) is None:
            return
        self.transfers = min(found.least_dv, math.inf if self.transfers is None else self.transfers)

        def written(index: int) -> Mission:
            return mission_of(rewritten(document_of(self.mission), search.moves(found, index), self._kept))

        for index, (time, dv) in enumerate(zip(found.time.tolist(), found.dv.tolist(), strict=True)):
            if search.is_rough:
                try:
                    steps = tuple(move.step for move in search.moves(found, index))
                    plan = plan_mission(replace(self.itinerary.mission, steps=steps))
                except InputError:
                    continue
                time, dv = plan.duration, plan.likely_dv
            self.refinements.offer(time, dv, partial(search.moves, found, index))
            yield Candidate(time, dv, partial(written, index))

    def _held_to_limits(self, candidate: Candidate) -> Verdict:
        """What was asked for goes into the file, so that every later flight is held to it."""
        mission = candidate.mission
        limits = _limits_of(mission)
        if self.deadline is not None and self.asked["deadline"] == self.deadline:
            own = document_of(mission).spec.limits.deadline
            limits["deadline"] = f"{min(self.deadline, math.inf if own is None else own):.12g} s"
        if self.max_dv is not None and self.asked["max_dv"] == self.max_dv:
            limits["max_dv"] = f"{self.max_dv * 1000:.12g} m/s"
        return self._verified(mission.replace(limits=limits or None))


def _pareto_front(candidates: list[Candidate]) -> list[Candidate]:
    front: list[Candidate] = []
    for one in sorted(candidates, key=lambda one: round(one.duration_s, 4)):
        if not front or one.total_dv_km_s < front[-1].total_dv_km_s - 10 * _DV_SLACK:
            while front and front[-1].duration_s >= one.duration_s - 1e-4:
                front.pop()
            front.append(one)
    return front


def _usable_dv(spec: MissionSpec) -> float | None:
    """Find what the tank gives, less the margins. Of several engines the best counts, and the flight tells."""
    isps = [step.isp or spec.spacecraft.isp or 0.0 for step in spec.steps if not step.only_coasts]
    craft = replace(spec.spacecraft, isp=max(isps, default=0.0) or spec.spacecraft.isp)
    margins = spec.margins or Margins()
    if not (craft.mass and craft.dry_mass):
        return None
    usable = (craft.mass - craft.dry_mass) / (1 + margins.residuals)
    tank = replace(craft, dry_mass=craft.mass - usable).tank_dv
    return None if tank is None else tank / (1 + margins.dv)


def _limits_of(mission: Mission) -> LimitKeys:
    return cast(LimitKeys, Table(document_of(mission).tables.get("limits", {})).values)


def _with_deadline(mission: Mission, deadline: float | None) -> Mission:
    if deadline is None:
        return mission
    return mission.replace(limits=_limits_of(mission) | {"deadline": f"{deadline:.12g} s"})
