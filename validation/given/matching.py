"""Count a given plan's burns to the mission's steps. A step ends at the first cut-off from which its goals hold."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile

from sim.flight import Flight
from sim.mission.goals import first_of
from sim.mission.step import Step
from sim.mission.steps import Keep
from sim.mission.terms import Coasts
from sim.notes import Note
from validation.checks.check import Allowance, Check, Finding, Tolerances
from validation.checks.flown_mission import FlownMission
from validation.checks.flown_step import FlownStep
from validation.checks.goals import goal_findings
from validation.given.flying import GivenFlight
from validation.wording import counted, lapse, show

# A bound has no tolerance, so its miss is counted in this share of its value.
_SCALE_OF_A_BOUND = 1e-3
_WORTH_A_NOTE = 1.0  # s


@dataclass(frozen=True)
class NearestMiss:
    """The cut-off at which a step came nearest to its goals, and the check that was then farthest from holding.

    With no `worst`, the goals held there, and later burns undid them.
    """

    time: float
    burns_flown: int
    worst: Check | None


@dataclass
class Matching:
    """The flight, with each leg counted to a step. `misses` is by step, for those whose goals do not hold."""

    allowance: Allowance
    findings: list[Finding] = field(default_factory=list)
    misses: dict[int, NearestMiss] = field(default_factory=dict)

    def fly(self, flown: GivenFlight) -> Flight:
        steps = flown.mission.steps
        # A plain wait at the end is flown after the plan. If it took burns, they could undo the last goal unseen.
        last = next((n for n in range(len(steps), 0, -1) if not steps[n - 1].may_end_early), len(steps))
        for number, step in enumerate(steps, start=1):
            if coast := length_of(step):
                flown = self._timed(flown, number, coast, is_last=number == last)
                self._note_burns_in_wait(flown, number)
            elif flown.mission.goals[number - 1]:
                flown = self._to_goals(flown, number, takes_all=number == last)
            else:  # One of the user's own burns: the plan's next stands in for it.
                flown = flown.firing(number) if flown.has_burns_left else flown
                flown = _to_last_cut_off(flown, number) if number == last else flown
                self._note_stand_in(flown, number)
            flown = flown.marked(number)
        beyond = 0.0 if flown.flight.stopped or flown.has_burns_left else flown.next.moment - flown.time
        if beyond > _WORTH_A_NOTE:
            self._note(f"The plan coasts on for {lapse(beyond)} after the mission. That is not judged.")
        return flown.flight

    def _note(self, text: str, step: int | None = None) -> None:
        self.findings.append(Note(text, step))

    def _note_burns_in_wait(self, flown: GivenFlight, number: int) -> None:
        sizes = flown.sizes_in(number)
        if sizes and flown.mission.steps[number - 1].is_wait:
            self._note(f"the plan fires {_in_all(sizes)} in this wait.", number)

    def _note_stand_in(self, flown: GivenFlight, number: int) -> None:
        sizes = flown.sizes_in(number)
        if not sizes:
            self._note("the plan has no burn left for this step.", number)
        elif len(sizes) > 1:
            self._note(
                f"the plan fires {_in_all(sizes)} in place of this one. No goal says where they must lead.",
                number,
            )

    def _timed(self, flown: GivenFlight, number: int, coast: Coasts, is_last: bool) -> GivenFlight:
        """A step with goals lasts its time, and takes the burns in it. A plain wait gives way to the next burn."""
        has_goals = bool(flown.mission.goals[number - 1])
        # Claims are for the moment that its time is up, so later burns cannot make such a step longer.
        takes_all = is_last and not flown.mission.steps[number - 1].expect
        # A burn at the very end is the next step's, if there is one to take it.
        leeway = Tolerances.time if is_last else -Tolerances.time
        end, problem = _end_of(flown, number, coast)
        # A burn may give a circle the apsis that it lacks.
        while problem and has_goals and flown.has_burns_left:
            flown = flown.firing(number)
            end, problem = _end_of(flown, number, coast)
        if problem and has_goals:
            return flown.waiting(number, coast)
        if problem:
            self._note(f"this wait is left out, as {problem}.", number)
            return _to_last_cut_off(flown, number) if takes_all else flown
        while flown.has_burns_left:
            firing_step = number if has_goals or takes_all else _next_to_fire(flown, number)
            ignition = flown.next_leg(firing_step)[0]
            # An impulse that the mission makes into an arc lights late, rather than cut into a step with goals.
            due = flown.next.moment if has_goals and flown.next.is_impulse else ignition
            if due > end + leeway and not takes_all:
                return flown.coasting(number, min(end, due))
            if firing_step != number:
                early = f"the plan fires {lapse(end - ignition)} before this wait would end."
                self._note(f"{early} A wait is not asked of another's plan.", number)
                return flown.coasting(number, ignition)
            flown = flown.firing(number)
            if coast.until and ignition < end:  # The burn has moved the point.
                end = _end_of(flown, number, coast)[0]
            if flown.mission.steps[number - 1].expect and flown.time > end + Tolerances.time:
                hint = "Its claims cannot be judged in the middle of a burn. Make the step longer or shorter."
                subject, late = "time that a burn runs past the step's end", flown.time - end
                self.findings.append(
                    Check("burn past the end", subject, 0, late, Tolerances.time, "s", number, hint=hint)
                )
        return flown.coasting(number, end) if end > flown.time else flown

    def _to_goals(self, flown: GivenFlight, number: int, takes_all: bool) -> GivenFlight:
        begun, tried = flown, list[GivenFlight]()
        for flown in _endings(begun, number):
            if flown.flight.stopped:
                break
            tried.append(flown)
            if not (takes_all and flown.has_burns_left) and not self._failures(flown, number, beyond=0.0):
                if len(flown.flight.burns) == len(begun.flight.burns):
                    within = show(self.allowance.distance, "km")
                    self._note(f"its goals hold within {within} with no burn of its own.", number)
                return flown
        if not tried:
            return flown
        nearest, worst = self._nearest(tried, number)
        self.misses[number] = NearestMiss(nearest.time, len(nearest.flight.burns), worst)
        if not (takes_all and nearest.has_burns_left):
            return nearest
        return next((one for one in tried if not one.has_burns_left), flown)

    def _nearest(self, tried: list[GivenFlight], number: int) -> tuple[GivenFlight, Check | None]:
        """The nearest has the least sum of its errors, each counted in tolerances."""
        nearest, failures, least = tried[0], list[Check](), math.inf
        for flown in tried:
            found = self._failures(flown, number, beyond=least)
            if (total := sum(map(_miss, found))) < least or flown is nearest:
                nearest, failures, least = flown, found, total
        return nearest, max(failures, key=_miss, default=None)

    def _failures(self, flown: GivenFlight, number: int, beyond: float) -> list[Check]:
        """List what fails if the step ends here. Checks can be slow, so the list stops once its miss is `beyond`."""
        whole = FlownMission(flown.mission, flown.flight, flown.engine, self.allowance)
        failures = list[Check]()
        for found in goal_findings(FlownStep(whole, whole.steps[number - 1])):
            if isinstance(found, Check) and not found.passed:
                failures.append(found)
                if sum(map(_miss, failures)) > beyond:
                    break
        return failures


def _in_all(sizes: list[float]) -> str:
    return f"{counted(len(sizes), 'burn')} of {show(sum(sizes), 'km/s')} in all"


def _miss(check: Check) -> float:
    """Give a failed check's error in tolerances, which is over 1."""
    if check.tolerance:
        return check.severity
    return 1 + check.error / (_SCALE_OF_A_BOUND * abs(check.expected or 1.0))


def length_of(step: Step) -> Coasts | None:
    """Say how long a step lasts, if the mission sets that."""
    return Coasts(step.duration) if isinstance(step, Keep) else first_of(Coasts, step.terms())


def _end_of(flown: GivenFlight, number: int, coast: Coasts) -> tuple[float, str | None]:
    if flown.flight.stopped:
        return flown.time, None
    steps = flown.mission.steps
    if steps[number - 1].varies_duration:  # It takes up whatever the next waits leave of the plan's coast.
        coasts_until = flown.next_leg(number)[0] if flown.has_burns_left else flown.next.moment
        later = takewhile(lambda step: step.is_wait, steps[number:])
        return max(coasts_until - sum(step.clock_time or 0.0 for step in later), flown.time), None
    if coast.duration is None:
        return flown.time_of(coast, flown.time)
    # A wait's clock runs through the user's own burns.
    first = number
    while first > 1 and steps[first - 2].is_own_burn and steps[number - 1].clock_time is not None:
        first -= 1
    lit = (burn.time for burn in flown.flight.burns if burn.step >= first)
    return next(lit, flown.time) + coast.duration, None


def _next_to_fire(flown: GivenFlight, number: int) -> int:
    """Find the step that would take a burn which cuts this wait short. Its engine says when that lights."""
    mission = flown.mission
    later = range(number + 1, len(mission.steps) + 1)
    return next((n for n in later if mission.goals[n - 1] or not mission.steps[n - 1].is_wait), number)


def _endings(flown: GivenFlight, number: int) -> Iterator[GivenFlight]:
    """List where a step may end: as it begins, at each cut-off, and where the plan itself ends."""
    yield flown.marked(number)
    while flown.has_burns_left:
        yield (flown := flown.firing(number))
    if flown.next.moment > flown.time + Tolerances.time and not flown.flight.stopped:
        yield flown.coasting(number, flown.next.moment)


def _to_last_cut_off(flown: GivenFlight, number: int) -> GivenFlight:
    while flown.has_burns_left:
        flown = flown.firing(number)
    return flown
