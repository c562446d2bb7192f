"""Find the cheapest plan that meets a deadline, or the fastest within a budget."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from analytic.optimiser.goals import goals_of
from analytic.optimiser.search import Search
from burnproof.mission import Mission, MissionLike, load
from burnproof.planning import plan_inside
from burnproof.progress import Progress
from burnproof.reading.quantities import SPEED, TIME
from burnproof.reading.table import Table
from burnproof.rewriting import rewritten
from burnproof.verifying import Verdict, verify
from sim.errors import InputError, at_place
from validation.wording import counted, show

_DAY = 86400.0
_FRONT_DAYS = 30
# A plan on a limit is inside it, whichever way it was rounded.
_TIME_SLACK, _DV_SLACK = 1e-6, 1e-10


@dataclass(frozen=True)
class Candidate:
    """A plan's price. `mission` writes it out; it has not been flown."""

    duration_s: float
    total_dv_km_s: float
    mission: Callable[[], Mission] = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, float]:
        return {"duration_s": self.duration_s, "total_dv_km_s": self.total_dv_km_s}


@dataclass(frozen=True)
class Optimum:
    """True if a plan was found and passed its flight. If none meets the limits, `nearest` is the closest one.

    `original` is the user's own plan, if it meets its goals. `front` holds every plan that no other beats.
    """

    name: str
    verdict: Verdict | None
    nearest: Candidate | None
    original: Candidate | None
    front: tuple[Candidate, ...]
    floor_dv_km_s: float | None
    deadline_s: float | None
    max_dv_km_s: float | None
    notes: tuple[str, ...]

    @property
    def mission(self) -> Mission | None:
        return None if self.verdict is None else self.verdict.mission

    @property
    def saved_dv_km_s(self) -> float | None:
        if self.verdict is None or self.original is None:
            return None
        return self.original.total_dv_km_s - self.verdict.total_dv_km_s

    def to_dict(self) -> dict[str, Any]:
        """The document that `optimize --json` prints."""
        flown = None if self.verdict is None else self.verdict.to_dict()
        return {
            "format": 1,
            "name": self.name,
            "verdict": "pass" if self else "fail",
            "total_dv_km_s": flown and flown["total_dv_km_s"],
            "duration_s": flown and flown["duration_s"],
            "saved_dv_km_s": self.saved_dv_km_s,
            "deadline_s": self.deadline_s,
            "max_dv_km_s": self.max_dv_km_s,
            "floor_dv_km_s": self.floor_dv_km_s,
            "original": self.original and self.original.to_dict(),
            "nearest": self.nearest and self.nearest.to_dict(),
            "front": [candidate.to_dict() for candidate in self.front],
            "mission": self.mission and self.mission.to_toml(),
            "flown": flown,
            "notes": list(self.notes),
        }

    def __bool__(self) -> bool:
        return bool(self.verdict)


def optimize(
    mission: MissionLike,
    *,
    deadline: Any = None,
    max_dv: Any = None,
    any_order: bool = False,
    front: bool = False,
    progress: Progress | None = None,
) -> Optimum:
    """The cheapest plan by `deadline` or, given `max_dv` alone, the fastest within it. It is flown and checked.

    With neither, the deadline is the mission's own, or else the time that its plan takes. `front` searches at
    least 30 days when there is no deadline, so that the whole trade shows.
    """
    loaded = load(mission)
    if loaded._spec.forces or loaded._spec.finite:
        raise InputError(
            "the optimiser plans two-body impulses. Remove forces and finite, optimise, and then mend the result "
            "with `verify --forces … --correct`.",
            (loaded._place,) if loaded._place else (),
        )
    asked = Table({"deadline": deadline, "max_dv": max_dv})
    by_time, by_dv = (
        asked.positive("deadline", TIME, or_zero=True),
        asked.positive("max_dv", SPEED, or_zero=True),
    )
    with at_place(loaded._place):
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
        self.goals = goals_of(mission._spec)
        self.search = Search(self.goals, any_order)
        self.wants_speed = max_dv is not None and deadline is None
        limits, tank = mission._spec.limits, mission._spec.spacecraft.tank_dv
        self.asked = {"deadline": deadline, "max_dv": max_dv}
        self.deadline = self._tightest(deadline, limits.deadline, "deadline", "s")
        self.max_dv = self._tightest(
            self._tightest(max_dv, limits.max_dv, "max_dv", "km/s"), tank, "propellant", "km/s"
        )
        self.original = self._users_plan()
        self.floor: float | None = None

    def _tightest(self, asked: float | None, own: float | None, name: str, unit: str) -> float | None:
        if asked is not None and own is not None and own < asked:
            self.notes.append(
                f"The mission's own {name} limit, {show(own, unit, 7)}, is the tighter one, and is kept."
            )
        return min((value for value in (asked, own) if value is not None), default=None)

    def _users_plan(self) -> Candidate | None:
        try:
            plan = plan_inside(self.mission)
        except InputError as error:
            self.notes.append(f"Your own plan cannot be flown: {error}")
            return None
        # Being too slow or too dear is what the search is for. Any other failure spoils the comparison.
        if missed := [check for check in verify(self.mission).failures if check.bound != "at most"]:
            self.notes.append(f"Your own plan fails, so there is no saving to show: {missed[0].explanation}")
            return None
        return Candidate(plan.duration, plan.total_dv, lambda: self.mission)

    def run(self, whole_front: bool) -> Optimum:
        own_time = self.original.duration_s if self.original else _FRONT_DAYS * _DAY
        if self.deadline is None and not self.wants_speed:
            self.deadline = max(own_time, _FRONT_DAYS * _DAY) if whole_front else own_time
            self.notes.append(f"No deadline was given, so it is {show(self.deadline, 's', 7)}.")
        horizon = (
            self.deadline if self.deadline is not None else max(own_time, _FRONT_DAYS * _DAY * whole_front)
        )
        front = self._front_that_answers(horizon)
        in_time = [
            one for one in front if self.deadline is None or one.duration_s <= self.deadline + _TIME_SLACK
        ]
        allowed = [one for one in in_time if self._affordable(one)]
        verdict = nearest = None
        if allowed:
            verdict = verify(self._with_limits(allowed[0 if self.wants_speed else -1].mission()))
        elif front:
            nearest = in_time[-1] if in_time else next(filter(self._affordable, front), front[0])
        if verdict is not None and (dropped := _claim_count(self.mission) - _claim_count(verdict.mission)):
            self.notes.append(f"Left out: {counted(dropped, 'claim')} about the old plan and not its goals.")
        shown = tuple(in_time or front)
        return Optimum(
            self.mission.name,
            verdict,
            nearest,
            self.original,
            shown,
            self.floor,
            self.deadline,
            self.max_dv,
            tuple(self.notes),
        )

    def _affordable(self, candidate: Candidate) -> bool:
        return self.max_dv is None or candidate.total_dv_km_s <= self.max_dv + _DV_SLACK

    def _front_that_answers(self, horizon: float) -> list[Candidate]:
        """Look further ahead until there is a plan, or one within the budget if time is no object."""
        longest = self.search.longest_horizon
        while True:
            front = self._front(min(horizon, longest))
            answered = front and (self.deadline is not None or self._affordable(front[-1]))
            if horizon > longest or (horizon == longest and not answered):
                self.notes.append(f"The search looks {longest / _DAY:,.0f} days ahead at most.")
            if answered or horizon >= longest:
                return front
            horizon = min(max(3 * horizon, _DAY), longest)

    def _front(self, horizon: float) -> list[Candidate]:
        def report(done: int, total: int) -> None:
            if self.progress:
                self.progress(f"searching {horizon / _DAY:,.4g} days", done, total)

        found, candidates = self.search.front(horizon + _TIME_SLACK, report), []
        if found:
            self.floor = found.least_dv

            def written(index: int) -> Mission:
                return rewritten(self.mission, self.goals, self.search.moves(found, index))

            pairs = zip(found.time.tolist(), found.dv.tolist(), strict=True)
            candidates = [
                Candidate(time, dv, partial(written, index)) for index, (time, dv) in enumerate(pairs)
            ]
        # The user's plan may lie outside the family that is searched, and the answer must never be worse.
        own = self.original
        if (
            own
            and own.duration_s <= horizon + _TIME_SLACK
            and not any(_beats(one, own) for one in candidates)
        ):
            candidates = sorted(
                [own, *(one for one in candidates if not _beats(own, one))], key=lambda one: one.duration_s
            )
            self.floor = min(self.floor or math.inf, own.total_dv_km_s)
        return candidates

    def _with_limits(self, mission: Mission) -> Mission:
        """What was asked for goes into the file, so that every later flight is held to it."""
        limits = Table(mission._document.get("limits", {})).values
        if self.deadline is not None and self.asked["deadline"] == self.deadline:
            limits["deadline"] = f"{self.deadline:.12g} s"
        if self.max_dv is not None and self.asked["max_dv"] == self.max_dv:
            limits["max_dv"] = f"{self.max_dv * 1000:.12g} m/s"
        return mission.replace(limits=limits or None)


def _beats(one: Candidate, other: Candidate) -> bool:
    return (
        one.duration_s <= other.duration_s + _TIME_SLACK
        and one.total_dv_km_s <= other.total_dv_km_s + _DV_SLACK
    )


def _claim_count(mission: Mission) -> int:
    return sum(len(step.expect) for step in mission._spec.steps)
