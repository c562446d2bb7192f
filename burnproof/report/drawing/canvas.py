"""The look that all figures share, and how they are saved. Nothing here needs a display or pyplot."""

import math
import textwrap
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter
from matplotlib.transforms import Bbox

from burnproof.formats.files import StrPath, require_writable, write_file
from burnproof.formats.text import printable
from burnproof.report.drawing.colours import GREY, INK
from burnproof.report.drawing.rendering import render
from burnproof.report.drawing.showing import ShowableFigure
from burnproof.report.drawing.track import Phase
from burnproof.report.drawing.years import envelope
from sim.errors import InputError
from sim.statement import YEAR
from sim.vectors import Array
from validation.record import FlightRecord

Panels = Axes | Sequence[Axes] | None

FORMATS = ("png", "svg", "pdf")
THOUSANDS = FuncFormatter(lambda value, _: f"{round(value, 9) + 0.0:,.10g}".replace("-", "−"))
POWERS = FuncFormatter(lambda value, _: f"{value:,g}".replace("e-0", "e-").replace("e+0", "e"))


def literal(text: str, most: int = 28) -> str:
    """Users' text, kept from being read as mathematics or from crowding out the figure."""
    shown = printable(text)
    return (shown if len(shown) <= most else shown[: most - 1] + "…").replace("$", r"\$")


def panels(
    given: Panels,
    title: str,
    rows: int = 1,
    columns: int = 1,
    size: tuple[float, float] = (9, 5),
    **options: Any,
) -> tuple[Figure, list[Axes]]:
    """The user's Axes, or a new titled figure's."""
    if given is None:
        figure: Figure = ShowableFigure(figsize=size, layout="constrained")
        figure.suptitle(textwrap.fill(title, int(size[0] * 9.5)), fontsize=12, fontweight="bold", color=INK)
        axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    else:
        axes = list(np.ravel(np.array(given, dtype=object)))
        if len(axes) != rows * columns:
            raise InputError(
                f"this figure has {rows * columns} panels, and ax gives {len(axes)}. Pass that many."
            )
        figure = cast(Figure, axes[0].get_figure(root=True))
    for ax in axes:
        ax.grid(color="#E6E6E6", linewidth=0.6)
        ax.set_axisbelow(True)
        ax.tick_params(labelsize=9, color=GREY)
        ax.xaxis.set_major_formatter(THOUSANDS)
        ax.yaxis.set_major_formatter(THOUSANDS)
        for side, spine in ax.spines.items():
            spine.set(visible=side in ("left", "bottom"), color=GREY, zorder=1.6)
    return figure, axes


def panel_count(given: Panels) -> int:
    return 0 if given is None else np.size(np.array(given, dtype=object))


def titled(record: FlightRecord, subject: str) -> str:
    whose = f", by {literal(record.given.name, 60)}" if record.given else ""
    return f"{literal(record.mission.name, 120)}{whose}: {subject}{'' if record.passed else ' (FAIL)'}"


def time_unit(duration: float) -> tuple[float, str]:
    if duration > 2 * YEAR - 86400:
        return YEAR, "years"
    if duration > 2 * 86400:
        return 86400.0, "days"
    return (3600.0, "hours") if duration > 7200 else (60.0, "minutes")


def line_weight(phase: Phase) -> dict[str, Any]:
    """Hundreds of revolutions read best as a pale band, and would bloat a vector file."""
    if len(phase.times) > 30_000:
        return {"linewidth": 0.6, "alpha": 0.6, "rasterized": True}
    return {"linewidth": 0.9 if len(phase.times) > 8_000 else 1.5}


def draw_phase(ax: Axes, phase: Phase, *coordinates: Array) -> None:
    if np.ptp(phase.times) > 0 or np.nanmax(np.ptp(coordinates, axis=1), initial=0) > 0:
        ax.plot(*coordinates, color=phase.colour, label=phase.label, **line_weight(phase))


def draw_history(ax: Axes, phase: Phase, scale: float, values: Array) -> None:
    """Draw values against time, in units of `scale`. A lasting phase is a band, from least to greatest."""
    if phase.lasting:
        times, low, high = envelope(phase.times, values, max(86400, np.ptp(phase.times) / 1000))
        # The edge keeps a band of no height in sight.
        ax.fill_between(times / scale, low, high, color=phase.colour, linewidth=1.2, label=phase.label)
    elif len(known := values[~np.isnan(values)]) and np.abs(np.diff(known)).sum() < 30 * np.ptp(known):
        # However many the revolutions, what does not swing with them is a plain line.
        ax.plot(phase.times / scale, values, color=phase.colour, label=phase.label, linewidth=1.5)
    else:
        draw_phase(ax, phase, phase.times / scale, values)


def use_log_scale(ax: Axes, formatter: FuncFormatter = POWERS) -> None:
    ax.set_yscale("log")
    ax.yaxis.set_major_formatter(formatter)
    ax.yaxis.set_minor_formatter(NullFormatter())


def with_legend(figure: Figure, axes: Sequence[Axes], own_figure: bool, beside: Bbox | None = None) -> Figure:
    """Add an entry for each label: in the user's first Axes, or `beside` a figure of ours if it fits, or under it."""
    entries = {
        label: handle for ax in axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    if not entries:
        return figure
    add = partial(figure.legend, entries.values(), entries, frameon=False, fontsize=9)
    if beside is not None and beside.height > 0.21 * len(entries):
        legend = add(loc="upper left", bbox_to_anchor=beside.bounds, bbox_transform=figure.dpi_scale_trans)
    elif own_figure:
        widths, room = [len(label) + 7 for label in entries], figure.get_figwidth() * 13
        rows = 1 if sum(widths) < room else math.ceil(len(widths) / max(1, room // max(widths)))
        legend = add(loc="outside lower center", ncols=math.ceil(len(widths) / rows))
    else:
        legend = axes[0].legend(entries.values(), entries, fontsize=8)
    for sample in legend.get_lines():
        sample.set(linewidth=max(sample.get_linewidth(), 1.5), alpha=1)
    return figure


def broken_at_wraps(angle: Array, *others: Array) -> list[Array]:
    """Gaps where an angle in degrees wraps, so that no line is drawn across the figure."""
    jumps = np.flatnonzero(np.abs(np.diff(angle)) > 180) + 1
    return [np.insert(values, jumps, np.nan) for values in (angle, *others)]


def figure_format(path: StrPath) -> str:
    """The format that a file's name asks for. Call it before any long work."""
    kind = Path(path).suffix.lstrip(".").casefold()
    if kind not in FORMATS:
        raise InputError("the name must end in .png, .svg or .pdf.", (str(path),))
    require_writable(path)
    return kind


def save_figure(figure: Figure, path: StrPath) -> Path:
    return write_file(path, render(figure, figure_format(path)))
