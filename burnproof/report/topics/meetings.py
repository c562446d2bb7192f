"""Launch windows, and the closest approaches to targets."""

import math
from collections.abc import Iterator
from typing import Any

from burnproof.formats.values.epochs import utc_text
from burnproof.report.topics.tables import ReportColumn, ReportTable, figure_column
from burnproof.report.topics.times import time_column, utc_second
from validation.checks.proximity import Approach
from validation.record import FlightRecord
from validation.wording import clock


def meeting_tables(record: FlightRecord) -> Iterator[ReportTable]:
    if windows := list(windows_document(record)):
        times = [one["t_s"] for one in windows]
        columns = [
            ReportColumn("UTC", "", [utc_second(record.mission, time) for time in times], is_text=True),
            ReportColumn("Elapsed", "", [clock(time) for time in times]),
            ReportColumn("Heading", "", [one["heading"] for one in windows], is_text=True),
            *figure_column("Azimuth", "°", [one["azimuth_deg"] for one in windows], 2),
        ]
        choice = "The first is flown; a wait takes a later one. " if windows[1:] else ""
        key = f"{choice}A real ascent takes time, and leaves some minutes sooner."
        yield ReportTable("Launch windows", columns, [key])
    if shown := _worth_showing(record):
        columns = [
            ReportColumn("Target", "", [one.target for one in shown], is_text=True),
            ReportColumn("Step", "", [str(one.step) for one in shown]),
            time_column(record.mission, [one.time for one in shown]),
            *figure_column("Distance", "km", [one.distance for one in shown], 4),
            *figure_column("Speed", "m/s", [one.relative_speed for one in shown], 3, 1000),
        ]
        yield ReportTable("Closest approaches", columns, [])


def _worth_showing(record: FlightRecord) -> list[Approach]:
    """Each target's closest of all, and that of each step that meets it or stays with it."""
    every = record.approaches
    least = {one.target: one for one in sorted(every, key=lambda one: (-one.distance, -one.step))}

    def is_about(one: Approach) -> bool:
        return any(getattr(goal, "target", None) == one.target for goal in record.steps[one.step - 1].goals)

    return [one for one in every if one is least[one.target] or is_about(one)]


def windows_document(record: FlightRecord) -> Iterator[dict[str, Any]]:
    for step in record.plan.steps:
        for window in step.windows:
            yield {
                "step": step.number,
                "t_s": window.time,
                "utc": utc_text(record.mission.epoch, window.time),
                "heading": "northbound" if window.northbound else "southbound",
                "azimuth_deg": math.degrees(window.azimuth),
            }


def approaches_document(record: FlightRecord) -> Iterator[dict[str, Any]]:
    for one in record.approaches:
        yield {
            "target": one.target,
            "step": one.step,
            "t_s": one.time,
            "distance_km": one.distance,
            "relative_speed_km_s": one.relative_speed,
        }
