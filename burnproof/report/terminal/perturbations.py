"""The parts of a verdict's report that forces and corrections add."""

from rich.table import Table

from analytic.plan import ManoeuvrePlan
from burnproof.report.terminal.console import Report, add_row, heading, line, table
from validation.record import FlightRecord
from validation.wording import show


def perturbation_report(record: FlightRecord) -> Report:
    if record.effects:
        yield heading("Each perturbation alone, with the burns as planned")
        yield _effects(record)
        if not record.passed:
            yield line("Add --correct to run the differential corrector under this force model.", "dim")
    if record.plan.uncorrected and record.correction_is_whole:
        yield heading("The budget, before and after differential correction")
        yield _correction(record.plan.uncorrected, record)


def _effects(record: FlightRecord) -> Table:
    meets = any(effect.worst_miss is not None for effect in record.effects)
    grid = table("Cause", ">Moves the end by", *[">Worst miss of a target"] * meets, "")
    for effect in record.effects:
        distances = ["" if km is None else show(km, "km") for km in (effect.end_shift, effect.worst_miss)]
        add_row(grid, effect.cause, *distances[: 1 + meets], effect.stopped or "")
    return grid


def _correction(before: ManoeuvrePlan, record: FlightRecord) -> Table:
    grid = table("Step", ">Before m/s", ">After m/s", ">Added m/s", "")
    for step in before.steps:
        old = sum(burn.magnitude_km_s for burn in before.budget if burn.step == step.number)
        new = sum(burn.magnitude for burn in record.flight.burns if burn.step == step.number)
        if old or new:
            add_row(grid, f"{step.number} {step.do}", _speed(old), _speed(new), _speed(new - old, "+"))
    old, new = before.total_dv, record.flight.total_dv
    share = f"{new / old - 1:+.2%}" if new < 2 * old else ""  # of a first guess, a share means nothing
    add_row(grid, "Total", _speed(old), _speed(new), _speed(new - old, "+"), share, style="bold")
    return grid


def _speed(km_s: float, sign: str = "") -> str:
    return f"{round(km_s * 1000, 3) + 0.0:{sign},.3f}"
