"""Decide whether a step's burns are spread over passes, and write those into the course."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, takewhile

from analytic.mechanics.conic import Conic
from analytic.steps.course import Course
from analytic.transfers.firings import (
    MOST_PASSES,
    FiringRules,
    LongBurn,
    ever_more_passes,
    long_burns,
    working,
)
from analytic.transfers.passes import Passes, PassPlanner
from analytic.transfers.routes import Route
from sim.errors import InputError
from sim.flight_plan import BurnKind

_MORE_FOR_PHASING = 2  # passes beyond those that pay
_WORTH_BEING_IN_TIME = 0.03  # of the Δv
_FEWER_FOR_TIME = 6  # counts that are tried, when a deadline presses


@dataclass(frozen=True, eq=False)
class Spreading:
    """`count` is the step's `burns`, of which `elsewhere` are not the route's. `target` is to be met on arrival."""

    route: Route
    rules: FiringRules
    count: int | None
    keeps_turns: bool
    target: Conic | None = None
    dearer: Sequence[Route] = ()  # other routes, which may be quicker
    elsewhere: int = 0

    @cached_property
    def burns(self) -> list[LongBurn]:
        return long_burns(self.route, self.rules, self.keeps_turns)

    @property
    def is_called_for(self) -> bool:
        """The user, a limit or the saving asks for passes. An engine that is far too weak is left to fail in flight."""
        if self.count or not self.route.impulses or not self.rules.craft.has_engine:
            return bool(self.count)
        burns = self.burns
        if self.why_too_many:
            return bool(self.rules.max_burn)
        if self.rules.max_burn and any(PassPlanner(self.route, burns, [1] * len(burns)).waits):
            return True
        return any(paid and max(counts) > 1 for counts, paid in islice(ever_more_passes(burns), 2))

    @property
    def why_too_many(self) -> str | None:
        counts = [burn.fewest for burn in self.burns]
        if sum(counts) <= MOST_PASSES:
            return None
        enough = (self.rules.craft.thrust or 0.0) * 1030 * sum(counts) / (MOST_PASSES - len(counts))
        or_longer = ", or a longer max_burn" if self.rules.max_burn else ""
        return (
            f"this would take {sum(counts):,} passes, and the limit is {MOST_PASSES}. Use a thrust of "
            f"{enough:.3g} N or more{or_longer}."
        )

    def best(self, latest: float) -> Passes | None:
        """Find the cheapest passes that end by `latest`, or else the soonest. Give None if none meet the target."""
        found = [self._best_on_route(latest)]
        for route in self.dearer:
            is_too_dear = route.dv > self.route.dv * (1 + _WORTH_BEING_IN_TIME)
            if is_too_dear or not found[-1] or found[-1].duration <= latest:
                break
            with suppress(InputError):
                found += filter(None, [replace(self, route=route, dearer=()).best(latest)])
        return _first(filter(None, found), latest)

    def _best_on_route(self, latest: float) -> Passes | None:
        found = list[Passes]()
        for choices in self._counts():
            for counts in choices:
                planner = PassPlanner(self.route, self.burns, counts)
                passes = planner.phased(self.target, latest) if self.target else planner.unphased()
                found += [passes] if passes else []
            if any(passes.duration <= latest for passes in found):
                break
        return _first(found, latest)

    def _counts(self) -> tuple[list[list[int]], list[list[int]]]:
        """List the counts of passes that are worth trying, and fewer ones for when time is short."""
        self._require_possible()
        burns, paying, beyond = self.burns, list[list[int]](), list[list[int]]()
        for counts, paid in ever_more_passes(burns):
            if self.count and working(burns, counts) + self.elsewhere == self.count:
                return [counts], []
            (paying if paid and not beyond else beyond).append(counts)
            if not self.count and len(beyond) >= _MORE_FOR_PHASING:
                break
        if self.count:
            most = working(burns, [*paying, *beyond][-1]) + self.elsewhere
            raise InputError(
                f"these burns cannot be split so often above min_altitude. Use burns = {most} or fewer."
            )
        fewer = paying[-2::-1]
        if self.target and len(fewer) > _FEWER_FOR_TIME:
            fewer = [*fewer[: -1 : len(fewer) // _FEWER_FOR_TIME + 1], fewer[-1]]
        return [paying[-1], *(beyond if self.target else [])], fewer

    def _require_possible(self) -> None:
        if not (burns := self.burns):
            raise InputError(
                "the spacecraft is on that orbit already, so there is no burn to spread. Leave out burns."
            )
        counts = [burn.fewest for burn in burns]
        if reason := self.why_too_many:
            raise InputError(reason)
        if stuck := [burn for burn in burns if burn.fewest > 1 and not burn.can_split(burn.fewest)]:
            enough = (self.rules.craft.thrust or 0.0) * 1010 * stuck[0].duration / stuck[0].longest
            raise InputError(
                f"the {stuck[0].kind} burn is too long for one pass, and the orbit between two would dip below "
                f"min_altitude. Raise the perigee first, or use a thrust of {enough:.3g} N or more."
            )
        fewest = working(burns, counts) + self.elsewhere
        if self.count and self.count < fewest:
            cause = "the route has that many"
            if max(counts) > 1:
                longest = min(burn.longest for burn in burns if burn.fewest > 1)
                total = sum(burn.duration for burn in burns)
                cause = f"the engine has to run for {total / 60:,.0f} min, and at most {longest / 60:,.1f} at a time"
            raise InputError(
                f"burns = {self.count} is too few. Use burns = {self.enough(fewest)} or more, as {cause}."
            )

    def enough(self, least: int) -> int:
        """Find the fewest burns, from `least`, that meet the target."""
        counts = range(least, least + 4) if self.target else ()
        return next((count for count in counts if replace(self, count=count).best(math.inf)), least)


def _first(found: Iterable[Passes], latest: float) -> Passes | None:
    return min(found, key=lambda passes: (max(passes.duration, latest), passes.price), default=None)


def add_passes(course: Course, spreading: Spreading, passes: Passes) -> None:
    began = course.time
    rows = zip(passes.burns, passes.waits, passes.durations, passes.revolutions, strict=True)
    for burn, wait, durations, revolutions in rows:
        if wait:
            course.sweep(math.tau * wait + burn.sweep)
        else:
            course.sweep_to_burn(burn.sweep, passes.route.goal.normal)
        kind = BurnKind.TRIM if burn.is_trim else burn.kind
        orbits = zip(burn.between(durations), revolutions.tolist(), strict=True)
        for number, (velocity, turns) in enumerate(orbits, 1):
            course.burn_to(kind, velocity, burn.frame, pass_number=number)
            course.sweep(math.tau * turns)
        if len(durations) > 1:
            course.burn_to(kind, burn.velocity, burn.frame, pass_number=len(durations))
        else:
            course.burn_to(kind, burn.velocity)
    course.overtime = began + passes.duration - course.time
    if any(len(durations) > 1 for durations in passes.durations):
        _note_passes(course, spreading, passes)
    if spreading.count and spreading.rules.finite:
        paying = takewhile(lambda way: way[1], ever_more_passes(passes.burns))
        better = max(working(passes.burns, counts) for counts, _ in paying) + spreading.elsewhere
        if better > spreading.count:
            course.advise(f"its firings are long. With burns = {better} they are easier to aim.")


def _note_passes(course: Course, spreading: Spreading, passes: Passes) -> None:
    firings = working(passes.burns, [len(durations) for durations in passes.durations])
    note = f"the closed form spreads {passes.route.dv * 1000:,.1f} m/s over {firings} firings"
    if spreading.rules.craft.has_engine:
        note += f", and estimates their loss as thrust arcs at {passes.loss * 1000:,.1f} m/s"
    course.note(f"{note}.")


def spread(course: Course, spreading: Spreading) -> None:
    passes = spreading.best(course.latest - course.time)
    if passes is None and spreading.count and (enough := spreading.enough(spreading.count)) > spreading.count:
        raise InputError(
            f"burns = {spreading.count} leaves too few orbits between the firings to do the phasing. "
            f"Use burns = {enough} or more."
        )
    if passes is None:
        raise InputError(
            "the orbits between these burns are too like the last one to do the phasing. Leave out longitude, and "
            "follow this step with a relocate."
        )
    add_passes(course, spreading, passes)


def advise_on_whole_burns(course: Course, spreading: Spreading) -> None:
    if reason := spreading.why_too_many:
        course.advise(f"its burns are not spread, as {reason}")
    elif spreading.is_called_for:
        course.advise(
            "the keys of its phasing loop keep its burns whole. Leave out phasing, revolutions "
            "and loop_period, and long burns are spread over several passes."
        )
