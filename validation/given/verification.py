"""Make the record of a given plan's flight."""

from collections.abc import Iterable
from dataclasses import replace

from analytic.plan import ManoeuvrePlan, PlannedStep, Prediction
from analytic.planner import budget_of
from sim.notes import Note
from validation.checks.check import Check, CheckKind
from validation.checks.conservation import conservation_checks
from validation.checks.flown_mission import FlownMission
from validation.given.matching import NearestMiss
from validation.predictions import burn_count_check
from validation.record import FlightRecord
from validation.verification import record_flight
from validation.wording import clock


def record_given(
    flown: FlownMission,
    burns: int,
    findings: Iterable[Check | Note],
    misses: dict[int, NearestMiss],
) -> FlightRecord:
    """The plan has so many `burns`. `findings` are on the plan itself, and `misses` on the steps that fail."""
    counted = burn_count_check(burns, flown.flight)
    if not flown.flight.stopped:
        hint = "The plan still has burns when the last step's time is up. Make that step longer, or add one."
        counted = replace(counted, hint=hint)
    self_checks = [counted]
    self_checks += conservation_checks(flown.flight) if flown.flight.plan.is_ideal else ()
    record = record_flight(flown, _as_flown(flown), findings, lambda _: self_checks, lambda _: None)
    for number, miss in misses.items():
        if number <= len(record.steps) and not record.passed:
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
