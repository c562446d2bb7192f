"""The look that all figures share, and how they are saved. Nothing here needs a display or pyplot."""

import io
import textwrap
import warnings
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter
from PIL import Image

from analytic.statement import YEAR
from burnproof.formats.files import StrPath, require_writable, write_file
from burnproof.formats.text import printable
from burnproof.report.drawing.colours import GREY, INK
from burnproof.report.drawing.track import Phase
from burnproof.report.drawing.years import envelope
from sim.errors import InputError
from sim.vectors import Array
from validation.record import FlightRecord

Panels = Axes | Sequence[Axes] | None

FORMATS = ("png", "svg", "pdf")
THOUSANDS = FuncFormatter(lambda value, _: f"{round(value, 9) + 0.0:,.10g}".replace("-", "−"))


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
        figure = Figure(figsize=size, layout="constrained")
        figure.suptitle(textwrap.fill(title, int(size[0] * 9.5)), fontsize=12, fontweight="bold", color=INK)
        axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    else:
        axes = list(np.ravel(np.array(given, dtype=object)))
        if len(axes) != rows * columns:
            raise InputError(
                f"this figure has {rows * columns} panels, and ax gives {len(axes)}. Pass that many."
            )
        root = axes[0].get_figure(root=True)
        assert root is not None
        figure = root
    for ax in axes:
        ax.grid(color="#E6E6E6", linewidth=0.6)
        ax.set_axisbelow(True)
        ax.tick_params(labelsize=9, color=GREY)
        ax.xaxis.set_major_formatter(THOUSANDS)
        ax.yaxis.set_major_formatter(THOUSANDS)
        for side, spine in ax.spines.items():
            spine.set(visible=side in ("left", "bottom"), color=GREY)
    return figure, axes


def titled(record: FlightRecord, subject: str) -> str:
    return f"{literal(record.mission.name, 120)}: {subject}{'' if record.passed else ' (FAIL)'}"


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
    """Against time, in units of `scale`. A lasting phase is a band, from the least value to the greatest."""
    if phase.lasting:
        times, low, high = envelope(phase.times, values, max(86400, np.ptp(phase.times) / 1000))
        # The edge keeps a band of no height in sight.
        ax.fill_between(times / scale, low, high, color=phase.colour, linewidth=1.2, label=phase.label)
    else:
        draw_phase(ax, phase, phase.times / scale, values)


def add_legend(axes: Iterable[Axes], own_figure: bool) -> None:
    """One entry for each label: under a figure of ours, or inside the user's first Axes."""
    axes = list(axes)
    entries = {
        label: handle for ax in axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    if not entries:
        return
    figure = axes[0].get_figure(root=True)
    if own_figure and figure is not None:
        columns = max(1, min(len(entries), int(figure.get_figwidth() * 11 / (max(map(len, entries)) + 7))))
        legend = figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=columns, frameon=False, fontsize=9
        )
    else:
        legend = axes[0].legend(entries.values(), entries, fontsize=8)
    for sample in legend.get_lines():
        sample.set(linewidth=max(sample.get_linewidth(), 1.5), alpha=1)


def broken_at_wraps(angle: Array, *others: Array) -> list[Array]:
    """Gaps where an angle in degrees wraps, so that no line is drawn across the figure."""
    jumps = np.flatnonzero(np.abs(np.diff(angle)) > 180) + 1
    return [np.insert(values, jumps, np.nan) for values in (angle, *others)]


def render(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "burnproof", "agg.path.chunksize": 10_000}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for text in figure.findobj(Text):
            use_fonts_that_fit(text)
        figure.savefig(buffer, format=kind, dpi=130, facecolor="white")
    return buffer.getvalue()


def small_png(figure: Figure) -> bytes:
    """In 256 colours, which is enough for a chart and a third of the size."""
    buffer = io.BytesIO()
    picture = Image.open(io.BytesIO(render(figure, "png"))).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        buffer, "PNG", optimize=True
    )
    return buffer.getvalue()


def figure_format(path: StrPath) -> str:
    """The format that a file's name asks for. Call it before any long work."""
    kind = Path(path).suffix.lstrip(".").casefold()
    if kind not in FORMATS:
        raise InputError("the name must end in .png, .svg or .pdf.", (str(path),))
    require_writable(path)
    return kind


def save_figure(figure: Figure, path: StrPath) -> Path:
    return write_file(path, render(figure, figure_format(path)))


def use_fonts_that_fit(text: Text) -> None:
    """Add any installed font that has a character which the usual one lacks."""
    extra = {_font_with(character) for character in text.get_text() if ord(character) > 0x2FF}
    if families := sorted(family for family in extra if family):
        text.set_fontfamily([*text.get_fontfamily(), *families])


@cache
def _font_with(character: str) -> str | None:
    fonts = sorted(font_manager.fontManager.ttflist, key=lambda font: font.name != "DejaVu Sans")
    for font in fonts:
        if font.style == "normal" and "Last Resort" not in font.name and _has(font.fname, character):
            return None if font.name == "DejaVu Sans" else font.name
    return None


def _has(path: str, character: str) -> bool:
    try:
        return bool(FT2Font(path).get_char_index(ord(character)))
    except (OSError, RuntimeError):
        return False
