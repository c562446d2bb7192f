"""Labels that keep clear of one another. They are placed as the figure is drawn, when sizes are known."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox, IdentityTransform

from burnproof.report.drawing.colours import GREY, INK
from burnproof.report.drawing.rendering import use_fonts_that_fit
from sim.vectors import Array

_SAME_PLACE = 9  # points
_DIRECTIONS = np.radians([45, 135, -45, -135, 0, 180, 90, -90])


@dataclass(frozen=True)
class Label:
    """`burn` is a burn's number: burns in one place share a label."""

    anchor: Sequence[float] | Array
    text: str
    burn: int | None = None
    colour: str = INK


class Labels(Artist):
    def __init__(
        self, ax: Axes, labels: Sequence[Label], to_display: Callable[[Any], Any] | None = None
    ) -> None:
        super().__init__()
        self.ax = ax
        self.labels = labels
        self.to_display = to_display or ax.transData.transform
        self.boxes: list[Bbox] = []
        self.set(zorder=20, in_layout=False)
        ax.add_artist(self)

    def draw(self, renderer: Any) -> None:
        point = renderer.points_to_pixels(1.0)
        groups = self._groups(point)
        self.boxes, ink = [], self._ink()
        marks = [Bbox([at - 4 * point, at + 4 * point]) for at, _ in groups]
        if self.ax.name == "3d":  # there the tick labels are inside the frame
            axes = [getattr(self.ax, f"{name}axis") for name in "xyz"]
            marks += [tick.label1.get_window_extent(renderer) for axis in axes for tick in axis.majorTicks]
        for at, group in groups:
            text = Text(text=_wording(group), color=group[0].colour, fontsize=8.5, figure=self.ax.figure)
            text.set(transform=IdentityTransform(), ha="center", va="center", multialignment="left")
            text.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1})
            if group[0].burn:
                badge(text, 7.5)
            use_fonts_that_fit(text)
            half = np.array(text.get_window_extent(renderer).size) / 2 + (3 if group[0].burn else 2) * point
            box = self._free_box(at, half, point, marks, ink)
            if box is not None:
                self.boxes.append(box)
                nearest = np.clip(at, *box.padded(-2 * point).get_points())
                Line2D([at[0], nearest[0]], [at[1], nearest[1]], color=GREY, linewidth=0.5).draw(renderer)
                text.set_position((box.x0 + box.width / 2, box.y0 + box.height / 2))
                text.draw(renderer)

    def _groups(self, point: float) -> list[tuple[Array, list[Label]]]:
        groups: list[tuple[Array, list[Label]]] = []
        for label in self.labels:
            at = np.asarray(self.to_display(label.anchor), dtype=float)
            if not self.ax.bbox.padded(1).contains(*at):
                continue
            near = (group for place, group in groups if math.dist(place, at) < _SAME_PLACE * point)
            if label.burn and (group := next((one for one in near if one[0].burn), None)):
                group.append(label)
            else:
                groups.append((at, [label]))
        return groups

    def _ink(self) -> Array:
        """Points along all that is drawn, in pixels."""
        paths = [(line.get_transform(), line.get_path()) for line in self.ax.lines]
        paths += [(patch.get_transform(), patch.get_path()) for patch in self.ax.patches]
        points = [np.empty((0, 2))]
        for transform, path in paths:
            corners = transform.transform(path.vertices)
            along = np.linspace(0, len(corners) - 1, 600)
            if len(corners):
                resampled = [np.interp(along, range(len(corners)), axis) for axis in corners.T]
                points.append(np.transpose(resampled))
        return np.concatenate(points)

    def _free_box(self, at: Array, half: Array, point: float, marks: list[Bbox], ink: Array) -> Bbox | None:
        """A near place inside the Axes, over no label or marked point and few curves. None if it is full."""
        frame, choices = self.ax.bbox, []
        # What marks a moment on the top edge hangs straight under it, if it can.
        directions = _DIRECTIONS[::-1] if at[1] > frame.y1 - 1 else _DIRECTIONS
        for reach in (7, 18, 32, 50, 75):
            for angle in directions:
                way = np.array([math.cos(angle), math.sin(angle)])
                centre = at + way * reach * point + np.sign(way.round(6)) * half
                box = Bbox([centre - half, centre + half])
                inside = frame.contains(*box.min) and frame.contains(*box.max)
                if inside and not box.count_overlaps(self.boxes + marks):
                    covered = np.all(np.abs(ink - centre) < half, axis=1).sum()
                    choices.append((reach + 22 * math.log1p(covered), box))
        return min(choices, key=lambda choice: choice[0])[1] if choices else None


def badge(number: Text, size: float) -> None:
    """A burn's number looks the same wherever it stands, and like no tick."""
    number.set(color="white", fontsize=size, fontweight="bold")
    number.set_bbox({"boxstyle": "round,pad=0.28,rounding_size=0.5", "facecolor": "#444444", "linewidth": 0})


def burn_labels(numbers: Iterable[int], anchors: Iterable[Any]) -> list[Label]:
    return [Label(anchor, str(number), number) for number, anchor in zip(numbers, anchors, strict=True)]


def _wording(group: list[Label]) -> str:
    if len(group) == 1:
        return group[0].text
    numbers = [label.burn or 0 for label in group]
    runs = np.split(np.array(numbers), np.flatnonzero(np.diff(numbers) > 1) + 1)
    listed = [f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs]
    return ", ".join(listed if len(listed) < 5 else [*listed[:3], "…"])
