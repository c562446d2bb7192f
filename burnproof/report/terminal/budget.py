"""The report of `budget`."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from rich.table import Table

from analytic.budgets import Sheet
from analytic.budgets.life import LifeSheet
from burnproof.formats.values.quantities import name_and_unit
from burnproof.report.terminal.console import Report, add_row, heading, line, note, prose, table
from burnproof.report.terminal.tables import tables_report
from burnproof.report.terminal.timeline import timeline_table
from burnproof.report.terminal.verdict import closing_lines
from burnproof.report.topics.statement import statement_table
from burnproof.report.topics.summary import constants
from burnproof.report.topics.tables import ReportColumn, ReportTable, figure_column
from validation.record import FlightRecord
from validation.wording import clock, readable

# The figures of an option that earn a column: its title, and its format.
_COLUMNS: dict[str, tuple[str, Callable[[float], str]]] = {
    "drift_deg_day": ("Drift °/d", "{:+,.2f}".format),
    "period_s": ("Period", clock),
    "apogee_altitude_km": ("Apogee km", "{:,.0f}".format),
    "inclination_deg": ("Incl. °", "{:.2f}".format),
}


def budget_report(budget: Sheet) -> Report:
    yield line(budget.title, "bold")
    yield line(constants(budget.body), "dim")
    yield line("")
    if isinstance(budget, LifeSheet):
        yield from _life(budget)
        return
    yield _figures(budget.figures)
    if budget.windows:
        yield heading("Departure windows")
        yield _windows(budget.windows)
    yield line("")
    yield _options(budget)
    yield line("")
    for name, dv in budget.allowances_km_s.items():
        yield line(f"Allowance for {name}: {dv * 1000:,.1f} m/s (not flown)")
    yield from map(note, budget.notes)
    chosen = budget.options[budget.chosen]
    names = (burn.replace(" ", "_") for burn in chosen.burns_km_s)
    angles = {name: chosen.figures.get(f"{name}_turn_deg", 0) for name in names}
    if turns := [f"{angle:.3f}° at {name}" for name, angle in angles.items() if angle > 5e-4]:
        yield line(f"The plane turns {' and '.join(turns)}.")
    fuel = "" if budget.propellant_kg is None else f", {budget.propellant_kg:,.2f} kg of propellant"
    plus = " and allowances" if budget.allowances_km_s else ""
    yield line(f"Total: {budget.total_dv_km_s * 1000:,.2f} m/s{fuel} ({budget.chosen}{plus})", "bold")


def flown_report(record: FlightRecord) -> Report:
    yield from tables_report([timeline_table(record, "Flown")])
    yield from closing_lines(record)


def _life(budget: LifeSheet) -> Report:
    figures = budget.figures
    yield prose(
        f"{figures['years']:.4g} yr from {budget.epoch[:10]}, at longitude {figures['longitude_deg']:g}° "
        f"± {figures['box_deg']:g}°. The graveyard is {figures['graveyard_height_km']:,.0f} km above GEO."
    )
    yield from tables_report([_by_year(budget), statement_table(budget.statement)])
    yield line("")
    yield from map(note, budget.notes)
    fuel = "" if budget.propellant_kg is None else f"; {budget.propellant_kg:,.2f} kg of propellant in all"
    yield line(f"Total: {budget.total_dv_km_s * 1000:,.2f} m/s without margins{fuel}", "bold")


def _by_year(budget: LifeSheet) -> ReportTable:
    years = budget.by_year
    columns = [ReportColumn("Year", "", [str(year.number) for year in years], "Total", is_text=True)]
    for kind in years[0].dv:
        costs = [year.dv[kind] for year in years]
        if any(costs) or kind == "east-west":
            columns += figure_column(kind.capitalize(), "m/s", costs, 2, 1000, summed=True)
    columns += figure_column("Propellant", "kg", [year.propellant for year in years], 2, summed=True)
    columns += figure_column("Mass left", "kg", [year.mass for year in years], 2, spare=True)
    return ReportTable("On station, by year", columns, ())


def _figures(figures: Mapping[str, float]) -> Table:
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="dim")
    grid.add_column(justify="right")
    for figure, value in figures.items():
        name, unit = name_and_unit(figure)
        title = name.replace("_", " ").replace("dv", "Δv").replace("geo", "GEO")
        add_row(grid, title, readable(round(value, 10), unit, 6))
    return grid


def _options(budget: Sheet) -> Table:
    options = list(budget.options.values())
    extras = [name for name in _COLUMNS if name in options[0].figures]
    fuelled = budget.propellant_kg is not None
    titles = [f">{_COLUMNS[name][0]}" for name in extras] + ([">Fuel kg"] if fuelled else [])
    # A phasing loop's two burns are equal, so their column would say nothing.
    itemised = budget.kind != "phasing"
    grid = table("Option", *(["Burns m/s"] if itemised else []), ">Total m/s", ">Time", *titles, ">")
    grid.columns[0].no_wrap = True
    for option in options:
        chosen = option.name == budget.chosen
        possible = math.isfinite(option.total_dv_km_s)
        cells = [f"{option.total_dv_km_s * 1000:,.2f}", clock(option.duration_s)]
        cells += [_COLUMNS[name][1](option.figures[name]) if possible else "" for name in extras]
        cells += [f"{option.propellant_kg:,.1f}"] if fuelled else []
        remark = "<" if chosen else "" if option.feasible else "too low" if possible else "no orbit"
        style = "bold green" if chosen else "" if option.feasible else "dim"
        cells = cells if possible else ["-"] * len(cells)
        burns = "+".join(f"{dv * 1000:.0f}" for dv in option.burns_km_s.values())
        add_row(grid, option.name, *([burns] if itemised else []), *cells, remark, style=style)
    return grid


def _windows(rows: Sequence[Mapping[str, Any]]) -> Table:
    grid = table(">Revolutions", "Node", ">Departure", ">Target leads by", "")
    for row in rows:
        cells = (
            f"{row['wait_revolutions']:g}",
            row["node"],
            clock(row["departure_s"]),
            f"{row['gap_deg']:+.3f}°",
        )
        inside = row["within_tolerance"]
        add_row(grid, *cells, "inside the tolerance" if inside else "", style="green" if inside else "")
    return grid
