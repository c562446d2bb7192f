"""Make the record of a given plan's flight."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from analytic.plan import ManoeuvrePlan, PlannedStep, Prediction
from analytic.planner import budget_of
from sim.notes import Note
from validation.checks.check import CheckKind, Finding
from validation.checks.conservation import conservation_checks
from validation.checks.flown_mission import FlownMission
from validation.given.matching import NearestMiss
from validation.predictions import burn_count_check
from validation.record import FlightRecord
from validation.verification import record_flight
from validation.wording import clock


@dataclass(frozen=True, eq=False)
class MatchedFlight:
    """The plan has so many `burns`. `findings` are on the plan itself, and `misses` on the steps that fail."""

    flown: FlownMission
    burns: int
    findings: tuple[Finding, ...]
    misses: Mapping[int, NearestMiss]

    def until(self, last_step: int) -> "MatchedFlight":
        """Cut it after this step. The burns stay counted as they were to the steps of the whole mission."""
        whole = self.flown
        mission = replace(whole.mission, steps=whole.mission.steps[:last_step])
        flight = whole.flight.until_leg(whole.steps[last_step - 1].legs.stop)
        return MatchedFlight(
            replace(whole, mission=mission, flight=flight),
            sum(leg.burn is not None for leg in flight.plan.legs),
            tuple(found for found in self.findings if (found.step or 0) <= last_step),
            {number: miss for number, miss in self.misses.items() if number <= last_step},
        )


def record_given(matched: MatchedFlight) -> FlightRecord:
    flown = matched.flown
    counted = burn_count_check(matched.burns, flown.flight)
    if not flown.flight.stopped:
        hint = "The plan still has burns when the last step's time is up. Make that step longer, or add one."
        counted = replace(counted, hint=hint)
    self_checks = [counted]
    self_checks += conservation_checks(flown.flight) if flown.flight.plan.is_ideal else ()
    record = record_flight(flown, _as_flown(flown), matched.findings, lambda _: self_checks, lambda _: None)
    for number, miss in matched.misses.items():
        if not record.passed:
            record = _with_miss(record, number, miss)
    return record


def _as_flown(flown: FlownMission) -> ManoeuvrePlan:
    """Reports read the budget from a plan. A given one predicts nothing, so its states are those of the flight."""
    flight = flown.flight
    ends = [Prediction(leg.time, leg.state) for leg in flight.legs]
    predictions = (*ends, *ends[-1:] * (len(flight.plan.legs) - len(ends)))
    steps = tuple(PlannedStep(step.number, step.written, step.legs) for step in flown.steps)
    budget = tuple(budget_of(flight.plan, predictions, flown.mission))
    return ManoeuvrePlan(flown.mission, flight.plan, predictions, steps, budget)


def _with_miss(record: FlightRecord, number: int, miss: NearestMiss) -> FlightRecord:
    """Tell of the nearest miss beside the step's worst failure or, if the step was cut short, in a note."""
    step, failures = record.steps[number - 1], [check for check in record.failures if check.step == number]
    when = f"after burn {miss.burns_flown}" if miss.burns_flown else "before the first burn"
    when = f"at {clock(miss.time)}, {when}"
    ends_there = step.is_finished and record.flight.legs[step.legs[-1]].time == miss.time
    if miss.worst is None:
        text = f"The goals held {when}, but not at the last cut-off. This step takes all the burns that are left."
    else:
        text = f"The goals are never met. The nearest miss is {when}"
        text += "." if ends_there else f": {replace(miss.worst, hint='').explanation}"
    if not failures:
        return replace(record, notes=(*record.notes, Note(text[0].lower() + text[1:], number)))
    told = next((check for check in failures if check.kind is not CheckKind.SUPPORTING), failures[0])
    hinted = replace(told, hint=f"{text} {told.hint}".rstrip())
    return replace(record, checks=tuple(hinted if check is told else check for check in record.checks))
