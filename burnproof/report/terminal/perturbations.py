"""The parts of a verdict's report that forces and corrections add."""

from itertools import compress

from burnproof.report.terminal.console import Report, add_row, heading, prose, table
from validation.record import FlightRecord
from validation.wording import in_days_and_hours, in_words, lapse, show


def perturbation_report(record: FlightRecord) -> Report:
    if not record.effects:
        return
    yield heading("Each perturbation alone, with the burns as planned")
    until = record.effects[0].until
    if not (until or record.flight.duration or record.flight.stopped):
        yield prose("The flight takes no time, so none has any effect. Add a wait, or give --against.")
        return
    meets = any(effect.worst_miss is not None for effect in record.effects)
    stops = any(effect.stopped for effect in record.effects)
    is_shown = [True, True, meets, stops]
    grid = table(*compress(["Cause", ">Moves the end by", ">Worst miss of a target", ""], is_shown))
    for effect in record.effects:
        distances = ["" if km is None else show(km, "km") for km in (effect.end_shift, effect.worst_miss)]
        cells = [effect.cause, *distances, in_days_and_hours(effect.stopped or "")]
        add_row(grid, *compress(cells, is_shown))
    yield grid
    if until:
        yield prose(f"The end is that of the comparison, {lapse(until)} after the start.")
    compared = record.comparison.checks if record.comparison else ()
    if any(failure not in compared for failure in record.failures):
        yield prose("Add --correct to run the differential corrector under this force model.", "dim")


def correction(record: FlightRecord) -> list[str]:
    """What the differential corrector did to the budget, in all and by step."""
    before = record.plan.uncorrected
    if not (before and record.correction_is_whole):
        return []
    added = dict.fromkeys((step.number for step in before.steps), 0.0)
    for planned in before.budget:
        added[planned.step] -= planned.magnitude_km_s
    for burn in record.flight.burns:
        added[burn.step] += burn.magnitude
    steps = [f"{_signed(dv)} in step {number}" for number, dv in added.items() if dv]
    old, new = before.total_dv, record.flight.total_dv
    # A share of a first guess would mean nothing.
    share = f" ({100 * (new / old - 1):+.2f} %)" if new < 2 * old else ""
    whose = "first guess's" if record.mission.varied_runs else "closed form's"
    whole = f"{_signed(new - old)} m/s{share} on the {whose} {old * 1000:,.3f} m/s"
    return [whole, in_words(steps)] if len(steps) > 1 else [whole]


def _signed(km_s: float) -> str:
    return f"{round(km_s * 1000, 3) + 0.0:+,.3f}"
