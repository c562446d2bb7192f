"""The burns as a list, to stand beside a figure that only numbers them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any
from unicodedata import east_asian_width

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.offsetbox import AnchoredOffsetbox, DrawingArea
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from burnproof.report.drawing.canvas import literal
from burnproof.report.drawing.colours import GREY, INK
from burnproof.report.drawing.labels import badge
from burnproof.report.drawing.track import Track, step_styles
from burnproof.report.topics.station_keeping import is_keeping
from sim.flight import FlownBurn
from sim.flight_plan import BurnKind
from validation.wording import clock

_MOST_ROWS = 20
_LETTER, _LINE = 0.6, 1.95  # in sizes of the font


@dataclass(frozen=True)
class BurnRun:
    """Burns that follow one another, and share a line. `first` is the number of the first."""

    first: int
    burns: Sequence[FlownBurn]
    name: str

    @property
    def last(self) -> int:
        return self.first + len(self.burns) - 1


def burn_runs(track: Track) -> list[BurnRun]:
    """A line for each burn if there is room; or else for each kind, or each step; and the last takes any rest."""
    record = track.record
    namings: list[Callable[[FlownBurn], str]] = [
        lambda burn: burn.label,
        lambda burn: burn.label if burn.kind is BurnKind.OWN else burn.kind.value,
        lambda burn: record.steps[burn.step - 1].do,
    ]
    runs: list[BurnRun] = []
    for level, naming in enumerate(namings):
        keys = [
            (burn.step, "station-keeping", 0)
            if is_keeping(record, burn)
            else (burn.step, naming(burn), 0 if level else index)
            for index, burn in enumerate(track.flight.burns)
        ]
        runs, done = [], 0
        for (_, name, _), same in groupby(keys):
            burns = track.flight.burns[done : done + len(list(same))]
            runs.append(BurnRun(done + 1, burns, name if len(burns) > 1 else burns[0].label))
            done += len(burns)
        if len(runs) <= _MOST_ROWS:
            return runs
    first = runs[_MOST_ROWS - 1].first
    return [*runs[: _MOST_ROWS - 1], BurnRun(first, track.flight.burns[first - 1 :], "the rest")]


def listed_burns(track: Track) -> dict[int, FlownBurn]:
    """The burns to number on the figure, which are those whose numbers are in the list."""
    ends = {number for run in burn_runs(track) for number in (run.first, run.last)}
    return {number: burn for number, burn in track.placed_burns.items() if number in ends}


def speed_text(dv: float, total: float) -> str:
    """A Δv in m/s, with decimals to suit the flight's `total`, and more for a trim that would read as nothing."""
    decimals = 1 if total >= 0.1 else 2 if total >= 1e-3 else 3
    return f"{dv * 1000:,.{decimals}f}" if round(dv * 1000, decimals) else f"{dv * 1000:.1g}"


def add_burn_list(ax: Axes, track: Track, own_figure: bool) -> Bbox | None:
    """Add the list and return the inches under it, but not to a user's Axes, where it would hide the picture."""
    figure, runs = ax.get_figure(root=True), burn_runs(track)
    if not own_figure or figure is None or not runs:
        return None
    record, styles, total = track.record, step_styles(track.record), track.flight.total_dv
    when = record.mission.date_at if track.lasting else clock
    rows = [
        ("#", "Burn", "Date" if track.lasting else "Time", "Δv (m/s)"),
        *(
            (
                f"{run.first}–{run.last}" if len(run.burns) > 1 else str(run.first),
                literal(run.name, 24) + (f" × {len(run.burns):,}" if len(run.burns) > 1 else ""),
                when(run.burns[0].time),
                speed_text(sum(burn.magnitude for burn in run.burns), total),
            )
            for run in runs
        ),
        ("", "Total", when(track.flight.duration), speed_text(total, total)),
    ]
    table = _table(rows, [styles[run.burns[0].step][1] for run in runs], 9)
    # The figure grows to the right, and its panel keeps the room that it had.
    width, height = figure.get_size_inches()
    wider, taller = width + table.width / 72 + 0.35, max(height, table.height / 72 + 1.5)
    figure.set_size_inches(wider, taller)
    figure.set_layout_engine("constrained", rect=(0, 0, width / wider, 1))
    place: dict[str, Any] = {"bbox_to_anchor": (1, 1 - 0.45 / taller), "bbox_transform": figure.transFigure}
    figure.add_artist(AnchoredOffsetbox("upper right", child=table, frameon=False, **place))
    return Bbox.from_extents(width + 0.2, 0, wider, taller - 0.8 - table.height / 72)


def _table(rows: Sequence[Sequence[str]], colours: Sequence[str], size: float) -> DrawingArea:
    """Four columns, under a line of titles and over a total. `colours` are those of the steps between."""

    def width(text: str) -> float:
        return size * _LETTER * (len(text) + sum(east_asian_width(letter) == "W" for letter in text) + 1.5)

    number, name, time, dv = (max(map(width, column)) for column in zip(*rows, strict=True))
    right, line = number + name + time + dv, size * _LINE
    places = [(number / 2, "center"), (number + size, "left"), (right - dv, "right"), (right, "right")]
    area = DrawingArea(right, line * len(rows))
    for index, row in enumerate(reversed(rows)):
        height, is_burn = line * (index + 0.5), 0 < index < len(rows) - 1
        cells = [
            Text(x, height, cell, fontsize=size, ha=side, va="center_baseline", color=INK)
            for cell, (x, side) in zip(row, places, strict=True)
        ]
        for cell in cells:
            area.add_artist(cell)
            if not is_burn:
                cell.set(**{"color": GREY} if index else {"fontweight": "bold"})
        if is_burn:
            badge(cells[0], size - 1.5)
            ends = [height - 0.33 * line, height + 0.33 * line]
            area.add_artist(Line2D([number + 0.3 * size] * 2, ends, color=colours[-index], linewidth=2.5))
    for height in (line, line * (len(rows) - 1)):
        area.add_artist(Line2D([0, right], [height] * 2, color=GREY, linewidth=0.5))
    return area
