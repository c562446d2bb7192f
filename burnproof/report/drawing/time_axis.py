"""Panels against mission time: their burns, their goals and their scale."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox, TransformedBbox

from burnproof.report.drawing.canvas import (
    time_unit,
)
from burnproof.report.drawing.colours import FLAME, GREY, INK
from burnproof.report.drawing.labels import Label, Labels, burn_labels
from burnproof.report.drawing.track import Track

_MOST_NUMBERED_BURNS = 12
_ROOM_FOR_A_NUMBER = 0.05  # of the time axis


def mark_burns(axes: Sequence[Axes], track: Track, until: float | None = None) -> float:
    """Make the panels a time axis, with each burn a numbered line or shaded band. Returns the unit, in seconds."""
    duration = until or track.flight.duration
    scale, unit = time_unit(duration)
    marked = {number: burn for number, burn in track.placed_burns.items() if burn.time <= duration}
    fired, end = marked.values(), duration / scale or 1.0
    impulses = [burn.time / scale for burn in fired if not burn.duration]
    arcs = [(burn.time / scale, burn.duration / scale) for burn in fired if burn.duration]
    for ax in axes:
        # The edge of a band keeps a short arc in sight.
        style: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "linewidth": 0.7, "zorder": 1}
        if impulses:
            ax.vlines(impulses, 0, 1, color=GREY, linestyle=":", label="burn", **style)
        if arcs:
            ax.broken_barh(arcs, (0, 1), color=FLAME, label="engine on", **style)
        ax.set_xlim(-0.02 * end, 1.04 * end)
        ax.margins(y=0.18)
    axes[-1].set_xlabel(f"Mission time ({unit})")
    numbers = burn_labels(marked, [(burn.time / scale, 1.0) for burn in fired])
    if len(numbers) > _MOST_NUMBERED_BURNS:
        numbers = _spaced(numbers, _ROOM_FOR_A_NUMBER * end)
    Labels(axes[0], numbers, axes[0].get_xaxis_transform().transform)
    return scale


def _spaced(numbers: Sequence[Label], room: float) -> list[Label]:
    """The first, the last, and those between that have room."""
    first, *between, last = numbers
    kept = [first]
    for label in between:
        if kept[-1].anchor[0] + room <= label.anchor[0] <= last.anchor[0] - room:
            kept.append(label)
    return [*kept, last]


def hold_still(panel: Axes, name: str, least_span: float, is_signed: bool = False) -> None:
    """Name a panel's quantity. One that holds still must not be blown up until its rounding fills the panel."""
    panel.set_ylabel(name)
    low, high = panel.dataLim.intervaly
    if np.isfinite(low) and high - low < least_span:
        panel.set_ylim(low - least_span, high + least_span)
    if not is_signed and panel.get_ylim()[0] < 0 and low > -1e-3 * least_span:
        panel.set_ylim(bottom=0)
        # What lies at zero must not be lost in the edge.
        panel.spines["bottom"].set_position(("outward", 4))
        for drawn in [*panel.lines, *panel.collections]:
            if drawn.get_transform() is panel.transData:
                drawn.set_clip_box(TransformedBbox(Bbox.from_extents(0, -0.04, 1, 1), panel.transAxes))


def draw_goal(ax: Axes, span: Sequence[float], level: float, **style: Any) -> None:
    ax.plot(span, [level] * 2, "--o", color=INK, lw=0.8, mfc="none", markevery=[1], label="goal", **style)
