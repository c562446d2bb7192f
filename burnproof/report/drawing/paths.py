"""The body, the paths and the burns, in space."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from burnproof.report.drawing.canvas import draw_phase
from burnproof.report.drawing.colours import GLOBE, GREY, INK
from burnproof.report.drawing.labels import Label, burn_labels
from burnproof.report.drawing.track import Track
from sim.vectors import Array


def draw_from_above(ax: Axes, track: Track) -> list[Label]:
    """The body, the paths and the burns. Returns the burns' labels."""
    reach = reach_of(track)
    ax.add_patch(Circle((0, 0), track.body.radius, facecolor=GLOBE, edgecolor=GREY, linewidth=0.5))
    draw_paths(ax, track, 2)
    starts, arrows = burn_arrows(track, reach)
    if len(starts):
        style: Any = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.004, "zorder": 5}
        ax.quiver(*starts.T[:2], *arrows.T[:2], color=INK, **style)
        ax.plot(*starts.T[:2], "o", color=INK, markersize=3.5, zorder=6, label="burn")
    ax.set(xlabel="x (km)", ylabel="y (km)")
    ax.margins(0.14)
    ax.set_aspect("equal", adjustable="datalim")
    return burn_labels(track.marked_burns, list(starts[:, :2]))


def toward_eye(elevation: float, azimuth: float) -> Array:
    up, around = np.radians([elevation, azimuth])
    return np.array([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])


def draw_paths(ax: Any, track: Track, dimensions: int) -> None:
    def visible(points: Array) -> Array:
        """In three dimensions, leave out what lies behind the body."""
        if dimensions == 2:
            return points.T[:2]
        depth = points @ toward_eye(ax.elev, ax.azim)
        hidden = (depth < 0) & (np.sum(points**2, axis=1) - depth**2 < track.body.radius**2)
        return np.where(hidden[:, None], np.nan, points).T

    for path in track.target_paths.values():
        long = len(path) > 8000
        ax.plot(
            *visible(path), color="#D0D0D0", linewidth=4, label="target's orbit", zorder=1.5, rasterized=long
        )
    label = "final orbit" if len(track.next_revolution) else ""
    ax.plot(*visible(track.next_revolution), ":", color=GREY, linewidth=1, label=label, zorder=1.7)
    for phase in track.outlines:
        draw_phase(ax, phase, *visible(phase.states[:, :3]))


def all_points(track: Track) -> Array:
    corners = track.body.radius * np.vstack([np.eye(3), -np.eye(3)])
    own = [phase.states[:, :3] for phase in track.outlines]
    points = np.concatenate([corners, *own, track.next_revolution, *track.target_paths.values()])
    return np.compress(~np.isnan(points[:, 0]), points, axis=0)


def reach_of(track: Track) -> float:
    return float(np.ptp(all_points(track), axis=0).max() / 2)


def burn_arrows(track: Track, reach: float) -> tuple[Array, Array]:
    """Each burn's place and arrow. Lengths go with √Δv, so that small burns still show."""
    burns = track.marked_burns.values()
    starts = np.array([burn.before.r for burn in burns])
    dv = np.array([burn.dv for burn in burns])
    if not burns:
        return np.empty((0, 3)), np.empty((0, 3))
    size = np.linalg.norm(dv, axis=1, keepdims=True) + 1e-30
    return starts, dv / size * reach * (0.06 + 0.2 * np.sqrt(size / size.max()))
