"""The parts of a verdict's report that forces, thrust arcs and corrections add."""

from rich.table import Table

from analytic.plan import Plan
from burnproof.terminal.console import Report, add_row, heading, line, table
from validation.verdict import Verdict
from validation.wording import clock, show


def real_sky_report(verdict: Verdict) -> Report:
    if any(burn.duration for burn in verdict.flight.burns):
        yield heading("Thrust arcs")
        yield _thrust_arcs(verdict)
    if verdict.effects:
        yield heading("What each cause does alone, with the burns at their planned times")
        yield _effects(verdict)
        if not verdict.passed:
            yield line("Add --correct to mend the plan for this sky.", "dim")
    if verdict.uncorrected and not verdict.flight.stopped:
        yield heading("The budget, before and after correction")
        yield _correction(verdict.uncorrected, verdict)


def _thrust_arcs(verdict: Verdict) -> Table:
    grid = table("Burn", ">Ignition", ">Lasts s", ">Δv m/s", ">Gravity loss m/s")
    for burn, loss in zip(verdict.flight.burns, verdict.gravity_losses, strict=True):
        add_row(
            grid, burn.label, clock(burn.time), f"{burn.duration:,.1f}", _speed(burn.magnitude), _speed(loss)
        )
    add_row(
        grid,
        "Total",
        "",
        "",
        _speed(verdict.flight.total_dv),
        _speed(sum(verdict.gravity_losses)),
        style="bold",
    )
    return grid


def _effects(verdict: Verdict) -> Table:
    meets = any(effect.worst_miss is not None for effect in verdict.effects)
    grid = table("Cause", ">Moves the end by", *[">Worst miss of a target"] * meets, "")
    for effect in verdict.effects:
        distances = ["" if km is None else show(km, "km") for km in (effect.end_shift, effect.worst_miss)]
        add_row(grid, effect.cause, *distances[: 1 + meets], effect.stopped or "")
    return grid


def _correction(before: Plan, verdict: Verdict) -> Table:
    grid = table("Step", ">Before m/s", ">After m/s", ">Added m/s", "")
    for step in before.steps:
        old = sum(burn.dv for burn in before.budget if burn.step == step.number)
        new = sum(burn.magnitude for burn in verdict.flight.burns if burn.step == step.number)
        if old or new:
            add_row(grid, f"{step.number} {step.do}", _speed(old), _speed(new), _speed(new - old, "+"))
    old, new = before.total_dv, verdict.flight.total_dv
    share = f"{new / old - 1:+.2%}" if old else ""
    add_row(grid, "Total", _speed(old), _speed(new), _speed(new - old, "+"), share, style="bold")
    return grid


def _speed(km_s: float, sign: str = "") -> str:
    return f"{round(km_s * 1000, 3) + 0.0:{sign},.3f}"
