"""One self-contained page: the verdict, the budget, the checks and a player."""

import base64
import json
import math
import re
from collections.abc import Container, Iterable, Sequence
from html import escape
from pathlib import Path

from burnproof.formats.values.epochs import utc_text
from burnproof.report.drawing.track import track_of
from burnproof.report.markup import escaped
from burnproof.report.page.player_data import Spans, player_data, radians_kept
from burnproof.report.topics.checks import check_figures, worst_of_each_kind
from burnproof.report.topics.firings import firing_tables
from burnproof.report.topics.station_keeping import budget_tables, is_keeping, sums_by_step
from burnproof.report.topics.summary import assumptions, constants, outcome, scope
from burnproof.report.topics.tables import ReportTable
from sim.errors import InputError
from validation.checks.check import Check
from validation.record import FlightRecord
from validation.wording import clock, counted

LARGEST_PAGE = 6_000_000
# The player interpolates between knots this many radians apart: to a millimetre at best, and metres at worst.
_SPACINGS = (0.12, 0.2, 0.35, 0.6)
_BYTES_PER_KNOT = 75
_FIT_A_PHONE = 5  # columns
_MOST_CHECKS_LISTED = 3000
_UNLISTED = (
    '<p class="key">There is no room to list each station-keeping burn. The JSON of the verdict has them.</p>'
)


def report_page(record: FlightRecord) -> str:
    parts, lasting = _parts(record), track_of(record).lasting
    # Years are thinned to stills before the rest is made any coarser.
    choices: list[tuple[float, Spans]] = [(_SPACINGS[0], {})] if lasting else []
    choices += [(spacing, lasting) for spacing in _SPACINGS]
    for spacing, thinned in choices:
        if radians_kept(record, thinned) / spacing * _BYTES_PER_KNOT < LARGEST_PAGE:
            data = json.dumps(player_data(record, spacing, thinned), allow_nan=False).replace("<", "\\u003c")
            own = parts | {"data": data, "thinned": _thinned_note(thinned)}
            for listed in (parts["keeping"], _UNLISTED if parts["keeping"] else ""):
                page = _fill(_asset("template.html"), own | {"keeping": listed})
                if len(page.encode()) < LARGEST_PAGE:
                    return page
    raise InputError(
        f"this flight and its targets make {radians_kept(record, {}) / math.tau:,.0f} revolutions, too many for a "
        f"page of {LARGEST_PAGE / 1e6:g} MB. Use `burnproof plot`, or a shorter mission."
    )


def _thinned_note(thinned: Spans) -> str:
    if not thinned:
        return ""
    steps = f"step{'s' if len(thinned) > 1 else ''} {', '.join(map(str, thinned))}"
    return (
        f'<p id="thinned" class="key">Of {steps} this page holds only single states, a day or more apart, drawn as '
        "dots. The player moves from one to the next, and each read-out is exact for the time shown. "
        "<code>burnproof replay --at</code> gives any other moment.</p>"
    )


def _fill(template: str, parts: dict[str, str]) -> str:
    """In one pass, so that nothing filled in is ever read as a placeholder."""
    return re.sub(r"\{\{(\w+)\}\}", lambda name: parts[name[1]], template)


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def _parts(record: FlightRecord) -> dict[str, str]:
    mission, flight, failures = record.mission, record.flight, record.failures
    fuel = flight.total_propellant
    fuelled = fuel is not None

    def costs(time: float, dv: float, burnt: float | None) -> list[str]:
        return [clock(time), f"{dv * 1000:,.3f}", *([f"{burnt or 0:,.2f}"] if fuelled else [])]

    burns, keeping = [], []
    for n, (burn, burnt) in enumerate(zip(flight.burns, flight.propellants, strict=True), start=1):
        row = [str(n), burn.label, str(burn.step), *costs(burn.time, burn.magnitude, burnt)]
        if is_keeping(record, burn):
            keeping.append([*row[:3], utc_text(mission.epoch, burn.time, 0), *row[4:]])
        else:
            burns.append(row)
    burns += [
        ["", counted(one.count, f"{kind} burn"), str(step), "", *costs(0, one.dv, one.propellant)[1:]]
        for step, kind, one in sums_by_step(record)
    ]
    burns.sort(key=lambda row: int(row[2]))
    titles = ["#", "Burn", "Step", "Time", "Δv (m/s)", *(["Fuel (kg)"] if fuelled else [])]
    summary = f"<summary>Station-keeping's {counted(len(keeping), 'burn')}, one by one</summary>"
    burns.append(["", "Total", "", *costs(flight.duration, flight.total_dv, fuel)])
    remarks = [
        ("fail", f"{'' if check.step is None else f'Step {check.step}: '}{check.explanation}")
        for check in failures[:10]
    ]
    listed = [*failures, *(check for check in record.checks if check.passed)][:_MOST_CHECKS_LISTED]
    return {
        "style": _asset("style.css"),
        "script": _asset("flight.js") + _asset("scene.js") + _asset("player.js"),
        "name": escaped(mission.name),
        "verdict": "pass" if record.passed else "fail",
        "outcome": escaped(f"{outcome(record)} {scope(record)}"),
        "remarks": "".join(
            f'<li class="{kind}">{escaped(text)}</li>'
            for kind, text in [*remarks, *(("note", str(note)) for note in record.notes)]
        ),
        "budget": _table(titles, burns),
        "keeping": f"<details>{summary}{_table(titles, keeping)}</details>" if keeping else "",
        "box": _box(record),
        "statement": "".join(_section(table, "statement") for table in budget_tables(record)),
        "firings": "".join(_section(table, "firings") for table in firing_tables(record)),
        "worst": _checks(worst_of_each_kind(record.checks)),
        "listed": "All " + counted(len(listed), "check")
        if len(listed) == len(record.checks)
        else f"The first {len(listed):,} checks",
        "checks": _checks((check.subject, check) for check in listed),
        "constants": escaped(f"{constants(mission.body)}. {assumptions(record)}."),
    }


def _box(record: FlightRecord) -> str:
    if not track_of(record).stations:
        return ""
    from burnproof.report.drawing.box import box_figure  # noqa: PLC0415 (start-up time)
    from burnproof.report.drawing.rendering import small_png  # noqa: PLC0415

    picture = base64.b64encode(small_png(box_figure(record))).decode()
    words = "Longitude and latitude against time, with the edges of the box"
    return (
        '<section class="box"><h2>In the box</h2>'
        f'<img alt="{words}" src="data:image/png;base64,{picture}"></section>\n'
    )


def _section(table: ReportTable, kind: str) -> str:
    titles = [f"{one.title} ({one.unit})" if one.unit else one.title for one in table.columns]
    rows = list(zip(*(one.cells for one in table.columns), strict=True))
    if summed := any(one.total for one in table.columns):
        rows.append(tuple(one.total for one in table.columns))
    findings = f'<p class="findings">{escaped(" ".join(table.findings))}</p>' if table.findings else ""
    figures = _table(titles, rows, cards=len(titles) > _FIT_A_PHONE, headed=table.is_headed)
    return (
        f'<section class="{kind}{" summed" if summed else ""}"><h2>{table.title}</h2>{figures}'
        f'{findings}<p class="key">{escaped(" ".join(table.key))}</p></section>\n'
    )


def _checks(rows: Iterable[tuple[str, Check]]) -> str:
    listed = list(rows)
    cells = [["pass" if check.passed else "FAIL", title, *check_figures(check)] for title, check in listed]
    failed = {index for index, (_, check) in enumerate(listed) if not check.passed}
    titles = ["Result", "Check", "Step", "Expected", "Off by", "Allowed"]
    return _table(titles, cells, failed, cards=True, headed=True)


def _table(
    titles: Sequence[str],
    rows: Iterable[Sequence[str]],
    failed: Container[int] = (),
    cards: bool = False,
    headed: bool = False,
) -> str:
    """With `cards`, a phone shows each row as a card. If they are `headed`, two cells are each one's heading."""
    head = "".join(f"<th>{title}</th>" for title in titles)
    cells = ("".join(f"<td>{escaped(cell)}</td>" for cell in row) for row in rows)
    body = "\n".join(
        f'<tr class="fail">{row}</tr>' if n in failed else f"<tr>{row}</tr>" for n, row in enumerate(cells)
    )
    named = (f"--title{n}:{json.dumps(title, ensure_ascii=False)}" for n, title in enumerate(titles, start=1))
    looks = f' class="cards{" headed" if headed else ""}" style="{escape(";".join(named))}"' if cards else ""
    return f"<table{looks}><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>"
