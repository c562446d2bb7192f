"""What an analyst asks of a spiral."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from burnproof.report.topics.tables import ReportColumn, ReportTable, figure_column
from validation.checks.spirals import INNER_BELT
from validation.record import FlightRecord


def spiral_tables(record: FlightRecord) -> Iterator[ReportTable]:
    if not (tracks := record.spirals):
        return
    (fuel,) = figure_column("Fuel", "kg", [one.propellant for one in tracks], 2)
    columns = [
        ReportColumn("Step", "", [str(one.burn.step) for one in tracks]),
        *figure_column("Time", "days", [one.burn.duration for one in tracks], 2, 1 / 86400),
        *figure_column("Revs", "", [one.revolutions for one in tracks], 1),
        replace(fuel, in_timeline=True),
        *figure_column("Thrust", "h", [one.thrust_time for one in tracks], 1, 1 / 3600),
        *figure_column("Firings", "", [len(one.burn.firings or ()) for one in tracks], 0),
        *figure_column("Longest eclipse", "min", [one.longest_eclipse for one in tracks], 1, 1 / 60),
        *figure_column("In the belt", "days", [one.time_in_belt for one in tracks], 2, 1 / 86400),
    ]
    low, high = INNER_BELT
    belt = f"The inner radiation belt is taken as {low:,.0f} to {high:,.0f} km of altitude."
    has_belt = any(one.time_in_belt is not None for one in tracks)
    yield ReportTable("Spirals", columns, [belt] if has_belt else [])


def spirals_document(record: FlightRecord) -> Iterator[dict[str, Any]]:
    for track in record.spirals:
        yield {
            "step": track.burn.step,
            "t_s": track.burn.time,
            "duration_s": track.burn.duration,
            "revolutions": track.revolutions,
            "dv_km_s": track.burn.magnitude,
            "propellant_kg": track.propellant,
            "thrust_time_s": track.thrust_time,
            "longest_eclipse_s": track.longest_eclipse,
            "time_in_belt_s": track.time_in_belt,
        }
