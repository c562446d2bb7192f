"""The propellant statement, of a flight or of a budget."""

from collections.abc import Iterator
from typing import Any

from burnproof.report.topics.tables import ReportColumn, ReportTable, figure_column
from sim.statement import YEAR, Statement


def statement_table(statement: Statement) -> ReportTable:
    lines = statement.lines
    margins = [line.margin for line in lines] if statement.margins.dv else []
    columns = [
        ReportColumn("Step", "", [line.label for line in lines], "Total", is_text=True),
        *figure_column("Δv", "m/s", [line.dv for line in lines], 2, 1000, summed=True),
        *figure_column("Margin", "m/s", margins, 2, 1000, summed=True),
        *figure_column("Propellant", "kg", [line.propellant for line in lines], 2, summed=True),
        *figure_column("Mass left", "kg", [line.mass for line in lines], 2),
    ]
    return ReportTable("Propellant statement", columns, (), list(_findings(statement)))


def _findings(statement: Statement) -> Iterator[str]:
    margins, needed, spare = statement.margins, statement.needed, statement.spare
    if needed is None:
        yield "Give a mass, and an isp for every burn, to see the propellant."
        return
    if margins.dv:
        yield f"Propellant and mass are for the Δv and its margin of {margins.dv * 100:g} %."
    if margins.residuals:
        share = margins.residuals * 100
        yield f"Residuals, {share:g} %: {statement.residuals:,.2f} kg. Needed in all: {needed:,.2f} kg."
    if spare is None:
        yield "Give a dry mass to see what the tank allows."
        return
    yield f"The tank holds {needed + spare:,.2f} kg: {abs(spare):,.2f} kg {'to spare' if spare >= 0 else 'too little'}."
    if statement.life is not None:
        yield f"It allows {statement.life / YEAR:,.2f} years on station. {statement.basis}".rstrip()
    elif statement.basis:
        yield statement.basis


def statement_document(statement: Statement) -> dict[str, Any]:
    lines = [
        {
            "label": line.label,
            "step": line.step,
            "dv_km_s": line.dv,
            "margin_km_s": line.margin,
            "propellant_kg": line.propellant,
            "mass_after_kg": line.mass,
        }
        for line in statement.lines
    ]
    return {
        "lines": lines,
        "dv_margin": statement.margins.dv,
        "residuals_share": statement.margins.residuals,
        "residuals_kg": statement.residuals,
        "needed_kg": statement.needed,
        "spare_kg": statement.spare,
        "life_years": None if statement.life is None else statement.life / YEAR,
    }
