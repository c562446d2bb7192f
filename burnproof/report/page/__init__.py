"""One self-contained page: the verdict, the budget, the checks and a player."""

import base64
import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from burnproof.formats.text import printable
from burnproof.formats.values.epochs import leap_seconds_within
from burnproof.report.drawing.track import final_slot_rate, step_styles
from burnproof.report.firings import firing_tables
from burnproof.report.summary import assumptions, check_figures, constants, outcome, scope, worst_of_each_kind
from burnproof.report.tables import ReportTable
from burnproof.report.timeline import events_of
from sim.errors import InputError
from sim.flight import Arc
from sim.sampling import sample_arc, turning
from validation.checks.check import Check
from validation.record import FlightRecord
from validation.wording import clock, counted

MOST_BYTES = 6_000_000
# The player interpolates between knots this many radians apart: to a millimetre at best, and metres at worst.
_SPACINGS = (0.12, 0.2, 0.35, 0.6)
_BYTES_PER_KNOT = 75
_MOST_CHECKS_LISTED = 3000


def report_page(record: FlightRecord) -> str:
    flight, mu = record.flight, record.body.mu
    radians = sum(turning(arc, mu) for arcs in [flight.arcs, *flight.target_arcs.values()] for arc in arcs)
    parts = _parts(record)
    for spacing in _SPACINGS:
        if radians / spacing * _BYTES_PER_KNOT < MOST_BYTES:
            data = json.dumps(_player_data(record, spacing), allow_nan=False).replace("<", "\\u003c")
            page = _fill(_asset("template.html"), parts | {"data": data})
            if len(page.encode()) < MOST_BYTES:
                return page
    raise InputError(
        f"this flight and its targets make {radians / 6.283:,.0f} revolutions, too many for a page of "
        f"{MOST_BYTES / 1e6:g} MB. Use `burnproof plot`, or a shorter mission."
    )


def _fill(template: str, parts: dict[str, str]) -> str:
    """In one pass, so that nothing filled in is ever read as a placeholder."""
    return re.sub(r"\{\{(\w+)\}\}", lambda name: parts[name[1]], template)


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def _text(text: str) -> str:
    return escape(printable(text))


def _parts(record: FlightRecord) -> dict[str, str]:
    mission = record.mission
    flight = record.flight
    failures = record.failures
    fuel = flight.total_propellant
    fuelled = fuel is not None

    def costs(time: float, dv: float, burnt: float | None) -> list[str]:
        return [clock(time), f"{dv * 1000:,.3f}", *[f"{burnt or 0:,.2f}"] * fuelled]

    burns = [
        [str(n), burn.label, str(burn.step), *costs(burn.time, burn.magnitude, burnt)]
        for n, (burn, burnt) in enumerate(zip(flight.burns, flight.propellants, strict=True), start=1)
    ]
    burns.append(["", "Total", "", *costs(flight.duration, flight.total_dv, fuel)])
    remarks = [
        ("fail", f"{'' if check.step is None else f'Step {check.step}: '}{check.explanation}")
        for check in failures[:10]
    ]
    listed = [*failures, *(check for check in record.checks if check.passed)][:_MOST_CHECKS_LISTED]
    return {
        "style": _asset("style.css"),
        "script": _asset("flight.js") + _asset("scene.js") + _asset("player.js"),
        "name": _text(mission.name),
        "verdict": "pass" if record.passed else "fail",
        "outcome": _text(f"{outcome(record)} {scope(record)}"),
        "remarks": "".join(
            f'<li class="{kind}">{_text(text)}</li>'
            for kind, text in [*remarks, *(("note", note) for note in record.notes)]
        ),
        "budget": _table(["#", "Burn", "Step", "Time", "Δv (m/s)", *["Fuel (kg)"] * fuelled], burns),
        "firings": "".join(map(_firings, firing_tables(record))),
        "worst": _checks(worst_of_each_kind(record.checks)),
        "listed": "All " + counted(len(listed), "check")
        if len(listed) == len(record.checks)
        else f"The first {len(listed):,} checks",
        "checks": _checks((check.subject, check) for check in listed),
        "constants": _text(f"{constants(mission.body)}. {assumptions(record)}."),
    }


def _firings(table: ReportTable) -> str:
    titles = [f"{one.title} ({one.unit})" if one.unit else one.title for one in table.columns]
    rows = list(zip(*(one.cells for one in table.columns), strict=True))
    if summed := any(one.total for one in table.columns):
        rows.append(tuple(one.total for one in table.columns))
    return (
        f'<section class="firings{" summed" * summed}"><h2>{table.title}</h2>{_table(titles, rows)}'
        f'<p class="key">{_text(" ".join(table.key))}</p></section>\n'
    )


def _checks(rows: Iterable[tuple[str, Check]]) -> str:
    cells = [["pass" if check.passed else "FAIL", title, *check_figures(check)] for title, check in rows]
    return _table(["Result", "Check", "Step", "Expected", "Off by", "Allowed"], cells)


def _table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{title}</th>" for title in titles)
    body = "\n".join(
        ('<tr class="fail">' if row[0] == "FAIL" else "<tr>")
        + "".join(f"<td>{_text(cell)}</td>" for cell in row)
        + "</tr>"
        for row in rows
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>"


def _player_data(record: FlightRecord, spacing: float) -> dict[str, Any]:
    flight = record.flight
    mission = record.mission
    styles = step_styles(record)

    def path(arcs: Iterable[Arc]) -> list[str]:
        """For each arc, rows of time, position and velocity, as little-endian doubles."""
        knots = [
            np.column_stack(sample_arc(arc, mission.body.mu, spacing))
            for arc in arcs
            if arc.end_time > arc.start_time
        ]
        return [base64.b64encode(rows.astype("<f8").tobytes()).decode() for rows in knots]

    return {
        "epochMs": mission.epoch.timestamp() * 1000,
        "leaps": leap_seconds_within(mission.epoch, flight.duration),
        "duration": flight.duration,
        "mu": mission.body.mu,
        "radius": mission.body.radius,
        "slotRate": final_slot_rate(flight),
        "craft": {"arcs": path(flight.arcs), "final": flight.final.as_array().tolist()},
        "targets": [
            {
                "name": printable(name),
                "arcs": path(arcs),
                "final": flight.legs[-1].targets[name].as_array().tolist(),
            }
            for name, arcs in flight.target_arcs.items()
        ],
        "steps": [
            {
                "name": f"{step} {record.steps[step - 1].do}",
                "label": styles[step][0],
                "colour": styles[step][1],
                "end": end,
            }
            for step, end in {leg.step: leg.time for leg in flight.legs}.items()
        ],
        "burns": [{"time": burn.time, "spent": burn.spending()} for burn in flight.burns],
        "events": [asdict(event) | {"label": printable(event.label)} for event in events_of(record)],
    }
