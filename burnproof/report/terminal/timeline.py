"""The flight, step by step."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from burnproof.report.topics.events import RE_ENTRY, re_entered_as_asked
from burnproof.report.topics.station_keeping import is_keeping, sums_by_kind
from burnproof.report.topics.tables import ReportColumn, ReportTable, figure_text
from burnproof.report.topics.times import time_column, utc_second
from sim.flight import FlownBurn
from sim.state import State
from validation.checks.flown_mission import JudgedStep
from validation.record import FlightRecord
from validation.wording import show_error


@dataclass(frozen=True)
class _TimelineRow:
    event: str
    time: float | None = None
    state: State | None = None
    dv: float | None = None
    fuel: float | None = None
    number: str = ""
    step: str = ""


def timeline_table(
    record: FlightRecord, title: str = "Timeline", all_burns: bool = False, with_misses: bool = True
) -> ReportTable:
    """The burns have the numbers that the figures and the tables of firings give them."""
    mission, flight = record.mission, record.flight
    fired = {
        burn: _TimelineRow(burn.label, burn.time, burn.before, burn.magnitude, fuel, str(number))
        for number, (burn, fuel) in enumerate(zip(flight.burns, flight.propellants, strict=True), start=1)
    }
    rows = []
    for step in record.steps:
        own = list(_rows(record, step, fired, all_burns))
        misses = [met for met in record.rendezvous if met.step == step.number and with_misses]
        own += [_TimelineRow(f"{show_error(met.distance, 'km')} from {met.place}") for met in misses]
        rows += [replace(row, step=f"{step.number} {step.do}") for row in own[:1]] + own[1:]

    def cells(values: list[float | None], decimals: int, scale: float = 1.0) -> list[str]:
        return ["" if value is None else figure_text(value, decimals, scale) for value in values]

    heights = [row.state.radius - record.body.radius if row.state else None for row in rows]
    columns = [
        ReportColumn("Step", "", [row.step for row in rows], is_text=True),
        time_column(mission, [row.time for row in rows]),
        ReportColumn("#", "", [row.number for row in rows]),
        ReportColumn("Event", "", [row.event for row in rows], is_text=True),
        ReportColumn("Alt. km", "", cells(heights, 1), spare=True),
        ReportColumn("Δv m/s", "", cells([row.dv for row in rows], 3, 1000)),
        ReportColumn("Fuel kg", "", cells([row.fuel for row in rows], 2), spare=True),
    ]
    if mission.is_dated:
        title += f", from {utc_second(mission, 0)} UTC"
    is_summed = not all_burns and any(is_keeping(record, burn) for burn in flight.burns)
    key = ["verify --all-burns lists each station-keeping burn."] if is_summed else []
    return ReportTable(title, [column for column in columns if any(column.cells)], key)


def _rows(
    record: FlightRecord, step: JudgedStep, fired: dict[FlownBurn, _TimelineRow], all_burns: bool
) -> Iterator[_TimelineRow]:
    flight, written = record.flight, step.written
    if not (legs := flight.legs[step.legs.start : step.legs.stop]):
        return
    last, is_summed = legs[-1], written.holds_station and not all_burns
    if is_summed:
        for kind, one in sums_by_kind(record, step.number).items():
            if one.count:
                yield _TimelineRow(f"{kind} × {one.count:,}", dv=one.dv, fuel=one.propellant)
    else:
        yield from (fired[leg.burn] for leg in legs if leg.burn)
    if flight.stopped and last is flight.legs[-1]:
        yield _TimelineRow(
            RE_ENTRY if re_entered_as_asked(record) else "flight stopped", last.time, last.state
        )
    elif is_summed or not last.burn or last.burn.firings is not None:
        ended = step.do if written.only_coasts or written.holds_station or written.is_steered else "coast"
        yield _TimelineRow(f"end of {ended}", last.time, last.state)
    elif last.burn.duration and last is flight.legs[-1]:
        yield _TimelineRow("cut-off", last.time, last.state)
