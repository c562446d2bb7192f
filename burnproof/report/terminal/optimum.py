"""The report of `optimize`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from rich.table import Table
from rich.text import Text

from burnproof.report.terminal.console import Report, add_row, heading, line, note, prose, table
from burnproof.report.terminal.tables import tables_report
from burnproof.report.terminal.timeline import timeline_table
from burnproof.report.terminal.verdict import closing_lines
from burnproof.report.topics.summary import tally
from validation.record import FlightRecord
from validation.wording import clock, lapse


class Price(Protocol):
    @property
    def duration_s(self) -> float: ...
    @property
    def total_dv_km_s(self) -> float: ...


class Offer(Price, Protocol):
    @property
    def is_refined(self) -> bool: ...


@dataclass(frozen=True)
class Trade:
    """What a search found. `front` holds each plan that no other of them beats.

    No plan at all costs less than `floor_dv_km_s`. `transfers_dv_km_s` bounds only those of the closed form.
    """

    name: str
    verdict: Price | None
    nearest: Price | None
    original: Offer | None
    front: Sequence[Offer]
    floor_dv_km_s: float | None
    deadline_s: float | None
    max_dv_km_s: float | None
    notes: tuple[str, ...]
    transfers_dv_km_s: float | None = None


def optimum_report(
    optimum: Trade, record: FlightRecord | None, with_front: bool, written: Sequence[str]
) -> Report:
    yield line(optimum.name, "bold")
    if with_front and optimum.front:
        yield heading("The front: the cheapest plan found that ends by then")
        yield _front(optimum)
        yield prose("Only plans marked so were refined. Give a time as the deadline, and it may cost less.")
    if record is None or optimum.verdict is None:
        yield line("")
        yield from map(note, optimum.notes)
        yield from map(line, written)
        yield Text.assemble(("No plan meets the limits", "bold red"), ", of those found.")
        yield prose(_nearest(optimum))
        return
    yield from tables_report([timeline_table(record, "The new plan, as flown")])
    yield line("")
    yield from map(note, optimum.notes)
    if own := optimum.original:
        yield line(f"Your plan: {_price(own)}")
    burnt = record.flight.total_propellant
    fuel = f", on {burnt:,.2f} kg of propellant" if burnt else ""
    yield prose(f"This plan: {_price(optimum.verdict)}{fuel}")
    if own:
        yield line(_saving(own, optimum.verdict), "bold")
    if optimum.floor_dv_km_s:
        floor = math.floor(optimum.floor_dv_km_s * 1e6) / 1000
        yield prose(f"Floor: no plan costs less than {floor:,.3f} m/s, which leaves out planes and phasing.")
    yield from closing_lines(record, written, tally(record))


def _price(plan: Price) -> str:
    return f"{plan.total_dv_km_s * 1000:,.3f} m/s in {lapse(plan.duration_s, 0)}"


def _saving(own: Price, new: Price) -> str:
    dv = round((own.total_dv_km_s - new.total_dv_km_s) * 1000, 3)
    time = own.duration_s - new.duration_s
    way = "sooner" if time > 0 else "later"
    when = "at the same time" if abs(time) < 0.5 else f"{lapse(abs(time), 0)} {way}"
    return f"It {'saves' if dv >= 0 else 'spends a further'} {abs(dv):,.3f} m/s, and ends {when}."


def _nearest(optimum: Trade) -> str:
    nearest = optimum.nearest
    if nearest is None:
        return "None was found at all. Lower min_altitude, or shorten the stays."
    # Rounded up, so that the figure shown can be asked for.
    seconds = int(nearest.duration_s) + 1
    time = f'{lapse(seconds, 0)} ("{seconds} s")' if seconds >= 3600 else f"{seconds} s"
    dv = f"{int(nearest.total_dv_km_s * 1e6 + 1) / 1000:.3f} m/s"
    late = optimum.deadline_s is not None and nearest.duration_s > optimum.deadline_s + 1e-6
    if late and optimum.max_dv_km_s is not None and nearest.total_dv_km_s > optimum.max_dv_km_s:
        return f"Neither can be met alone. The fastest plan takes {time} and {dv}."
    if late:
        return f"The nearest deadline that can be met is {time}, for {dv}."
    return f"The nearest budget that can be met is {dv}, in {time}."


def _is_same(one: Price, other: Price) -> bool:
    return abs(one.duration_s - other.duration_s) + abs(one.total_dv_km_s - other.total_dv_km_s) * 1e4 < 0.1


def _front(optimum: Trade) -> Table:
    grid = table(">Ends at", ">Days", ">Δv m/s", "")
    own, chosen = optimum.original, optimum.verdict
    rows = [*optimum.front, *([own] if own and not any(one is own for one in optimum.front) else [])]
    for one in sorted(rows, key=lambda row: (round(row.duration_s, 3), row.total_dv_km_s)):
        taken = chosen is not None and _is_same(one, chosen)
        marks = {"refined": one.is_refined, "your plan": one is own, "chosen": taken}
        style = "green" if taken else "yellow" if one is own else ""
        remark = ", ".join(mark for mark, applies in marks.items() if applies)
        cost = f"{one.total_dv_km_s * 1000:,.3f}"
        days = f"{math.ceil(one.duration_s / 8.64) / 1e4:.4f}"  # rounded up, to be given as a deadline
        add_row(grid, clock(one.duration_s), days, cost, remark, style=style)
    return grid
