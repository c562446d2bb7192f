"""The report of `verify`."""

from collections.abc import Iterable
from dataclasses import replace

from rich.table import Table
from rich.text import Text

from burnproof.report.firings import firing_tables
from burnproof.report.station_keeping import budget_tables, is_keeping, sums_by_kind
from burnproof.report.summary import assumptions, check_figures, constants, outcome, scope, worst_of_each_kind
from burnproof.report.terminal.console import Report, add_row, heading, line, mark, note, table
from burnproof.report.terminal.perturbations import perturbation_report
from burnproof.report.terminal.tables import tables_report
from validation.checks.ephemeris import AXES, Comparison
from validation.peers.process import title_of
from validation.record import FlightRecord
from validation.wording import clock, counted, show_error

_MOST_FAILURES_SHOWN = 8


def verdict_report(
    record: FlightRecord, all_checks: bool = False, written: Iterable[str] = (), all_burns: bool = False
) -> Report:
    yield line(record.mission.name, "bold")
    yield line(constants(record.body), "dim")
    yield line(assumptions(record), "dim")
    if record.unused:
        yield line(f"Not used in this flight: {', '.join(record.unused)}", "dim")
    yield heading("Timeline, as flown")
    yield timeline(record, all_burns)
    if not all_burns and any(is_keeping(record, burn) for burn in record.flight.burns):
        yield line("verify --all-burns lists each station-keeping burn.", "dim")
    yield from tables_report(firing_tables(record, all_burns))
    yield from perturbation_report(record)
    yield from tables_report(budget_tables(record))
    if other := record.comparison:
        yield from _comparison(other)
    yield heading("Checks" if all_checks else "Checks: the worst of each kind")
    grid = table("Check", ">Step", ">Expected", ">Off by", ">Allowed", ">")
    every = ((check.family, check) for check in record.checks)
    for title, check in every if all_checks else worst_of_each_kind(record.checks):
        add_row(grid, title, *check_figures(check), mark(check.passed))
    yield grid
    if peer := record.cross_check:
        yield line("")
        apart = show_error(peer.max_position, "km")
        who = f"{title_of(peer.peer)} {peer.version}"
        yield line(f"Cross-check: {who} flew the same burns, and ended up {apart} away at most.")
        for shift in peer.shifts:
            yield line(f"  {shift.model}, {show_error(shift.position, 'km')}. {shift.reason}", "dim")
    yield from closing_lines(record, all_checks, written)


def closing_lines(record: FlightRecord, all_checks: bool = False, written: Iterable[str] = ()) -> Report:
    """The notes, what failed, what was written, and last of all the verdict."""
    yield line("")
    yield from map(note, record.notes)
    failures = record.failures
    shown = failures if all_checks else failures[:_MOST_FAILURES_SHOWN]
    for check in shown:
        place = "" if check.step is None else f"step {check.step}  "
        yield Text.assemble(mark(False), line(f"  {place}{check.explanation}"))
    if len(shown) < len(failures):
        yield line(f"      and {len(failures) - len(shown)} more; verify --all-checks lists them.")
    word = ("Verdict: PASS", "bold green") if record.passed else ("Verdict: FAIL", "bold red")
    yield from map(line, written)
    yield line(outcome(record))
    yield Text.assemble(word, f". {scope(record)}")


def _comparison(other: Comparison) -> Report:
    yield heading(
        f"Against {other.source}: {counted(other.points, 'state')}, {clock(max(other.start, 0))} to {clock(other.end)}"
    )
    grid = table("Error", ">Largest", ">RMS")
    for axis, largest, rms in zip(AXES, other.largest, other.rms, strict=True):
        add_row(grid, axis.replace("_", "-"), show_error(largest, "km"), show_error(rms, "km"))
    add_row(grid, "velocity", show_error(other.max_velocity, "km/s"))
    yield grid
    if other.left_out:
        yield note(f"{other.left_out:,} more lie outside the flight's time, and were not compared.")


def timeline(record: FlightRecord, all_burns: bool = False) -> Table:
    flight = record.flight
    radius = record.body.radius
    fuel = record.flight.total_propellant
    grid = table("Step", ">Time", "Event", ">Altitude km", ">Δv m/s", *[">Fuel kg"] * (fuel is not None))
    burnt = dict(zip(flight.burns, flight.propellants, strict=True))
    for step in record.steps:
        title = f"{step.number} {step.do}"
        legs = flight.legs[step.legs.start : step.legs.stop]
        if step.do == "keep" and not all_burns:
            for kind, one in sums_by_kind(record, step.number).items():
                if one.count:
                    add_row(
                        grid,
                        title,
                        "",
                        f"{kind} × {one.count:,}",
                        "",
                        f"{one.dv * 1000:,.3f}",
                        *_kg(one.propellant),
                    )
                    title = ""
            legs = tuple(replace(leg, burn=None) for leg in legs[-1:])
        for leg in [leg for leg in legs if leg.burn or leg is legs[-1]]:
            time, state = (leg.burn.time, leg.burn.before) if leg.burn else (leg.time, leg.state)
            label = (
                "flight stopped"
                if flight.stopped and step.number == flight.legs[-1].step
                else "end of wait"
                if record.body.is_standing(state)
                else "end of coast"
            )
            costs = [f"{leg.burn.magnitude * 1000:,.3f}", *_kg(burnt[leg.burn])] if leg.burn else []
            altitude = f"{round(state.radius - radius, 1) + 0.0:,.1f}"
            add_row(grid, title, clock(time), leg.burn.label if leg.burn else label, altitude, *costs)
            title = ""
        for met in record.rendezvous:
            if met.step == step.number:
                add_row(grid, "", "", line(f"{show_error(met.distance, 'km')} from {met.place}", "cyan"))
    totals = [f"{flight.total_dv * 1000:,.3f}", *_kg(fuel)]
    add_row(grid, "Total", clock(flight.duration), "", "", *totals, style="bold")
    return grid


def _kg(mass: float | None) -> list[str]:
    return [] if mass is None else [f"{mass:,.2f}"]
