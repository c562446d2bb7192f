"""The body, the paths and the burns, in space."""

from functools import partial
from itertools import compress
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from numpy.typing import NDArray

from burnproof.report.drawing.burn_list import listed_burns
from burnproof.report.drawing.canvas import draw_phase
from burnproof.report.drawing.colours import COAST, GLOBE, GREY, INK, THRUST
from burnproof.report.drawing.labels import Label, burn_labels
from burnproof.report.drawing.land import draw_north
from burnproof.report.drawing.track import Track
from sim.body import Body
from sim.vectors import POLE, Array


def draw_from_above(ax: Axes, track: Track) -> list[Label]:
    """The body, the paths and the burns. Returns the burns' labels."""
    ax.add_patch(Circle((0, 0), track.body.radius, facecolor=GLOBE, linewidth=0))
    draw_north(ax, track.body)
    ax.add_patch(Circle((0, 0), track.body.radius, fill=False, edgecolor=COAST, linewidth=0.7, zorder=1.2))
    draw_paths(ax, track)
    labels = draw_burns(ax, track)
    ax.set(xlabel="x (km)", ylabel="y (km)")
    ax.margins(0.08)
    ax.set_aspect("equal", adjustable="datalim")
    return labels


def toward_eye(elevation: float, azimuth: float) -> Array:
    up, around = np.radians([elevation, azimuth])
    return np.array([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])


def is_hidden(ax: Any, body: Body, points: Array) -> NDArray[np.bool_]:
    """Whether each point is behind the body."""
    depth = points @ (toward_eye(ax.elev, ax.azim) if ax.name == "3d" else POLE)
    is_in_line = np.sum(points**2, axis=-1) - depth**2 < body.radius**2
    return np.asarray((depth < -1e-6 * body.radius) & is_in_line)


def on_axes(ax: Axes, points: Array) -> Array:
    """The two or three coordinates that the Axes have."""
    return points[..., : 3 if ax.name == "3d" else 2]


def in_sight(ax: Axes, body: Body, points: Array) -> Array:
    """A row for each coordinate, with gaps for what lies behind the body."""
    return on_axes(ax, np.where(is_hidden(ax, body, points)[:, None], np.nan, points)).T


def draw_paths(ax: Any, track: Track) -> None:
    visible = partial(in_sight, ax, track.body)
    for path in track.target_paths.values():
        long = len(path) > 8000
        ax.plot(*visible(path), color="#D0D0D0", lw=4, label="target's orbit", zorder=1.5, rasterized=long)
    label = "final orbit" if len(track.next_revolution) else ""
    ax.plot(*visible(track.next_revolution), ":", color=GREY, linewidth=1, label=label, zorder=1.7)
    for burn in track.placed_burns.values():
        if burn.duration:
            times = np.linspace(burn.time, min(burn.time + burn.duration, track.flight.duration), 400)
            arc = visible(track.flight.sample(times)[:, :3])
            ax.plot(*arc, color=THRUST, linewidth=6, solid_capstyle="butt", label="engine on", zorder=1.8)
    for phase in track.outlines:
        draw_phase(ax, phase, *visible(phase.states[:, :3]))


def draw_burns(ax: Any, track: Track) -> list[Label]:
    """Draw a dot for each burn, and an arrow for those that are numbered. Returns the numbers' labels."""
    if not track.placed_burns:
        return []
    places = np.array([burn.before.r for burn in track.placed_burns.values()])
    hidden = is_hidden(ax, track.body, places)
    for own, face, label in [(~hidden, INK, "burn"), (hidden, "none", "burn on the far side")]:
        if own.any():
            ax.plot(*on_axes(ax, places[own]).T, "o", color=INK, mfc=face, ms=4, zorder=6, label=label)
    listed = listed_burns(track)
    starts = np.reshape([burn.before.r for burn in listed.values()], (-1, 3))
    reach = reach_of(track)
    arrows = _arrows(np.reshape([burn.dv for burn in listed.values()], (-1, 3)), reach)
    if (shown := ~is_hidden(ax, track.body, starts) & ~_is_covered(starts, arrows, reach)).any():
        style: dict[str, Any] = (
            {"linewidth": 1.1, "arrow_length_ratio": 0.25}
            if ax.name == "3d"
            else {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.003, "headwidth": 4}
        )
        ax.quiver(*on_axes(ax, starts[shown]).T, *on_axes(ax, arrows[shown]).T, color=INK, zorder=5, **style)
        if ax.name != "3d":
            ax.update_datalim((starts + arrows)[shown, :2])
    # Those that share a listed burn's place join its label, which then reads 1–116.
    is_near = (np.linalg.norm(places[:, None] - starts, axis=2) < 0.005 * reach).any(axis=1)
    return burn_labels(compress(track.placed_burns, is_near), on_axes(ax, places[is_near]))


def all_points(track: Track) -> Array:
    corners = track.body.radius * np.vstack([np.eye(3), -np.eye(3)])
    own = [phase.states[:, :3] for phase in track.outlines]
    points = np.concatenate([corners, *own, track.next_revolution, *track.target_paths.values()])
    return np.compress(~np.isnan(points[:, 0]), points, axis=0)


def reach_of(track: Track) -> float:
    return float(np.ptp(all_points(track), axis=0).max() / 2)


def _arrows(dv: Array, reach: float) -> Array:
    """An arrow for each Δv. Its length goes with √Δv, so that small burns still show."""
    size = np.linalg.norm(dv, axis=1, keepdims=True) + 1e-30
    return np.asarray(dv / size * reach * (0.04 + 0.2 * np.sqrt(size / size.max(initial=1e-30))))


def _is_covered(starts: Array, arrows: Array, reach: float) -> NDArray[np.bool_]:
    """Whether a longer arrow goes the same way from the same place. A row of heads would only blot it."""
    sizes = np.linalg.norm(arrows, axis=1)
    same_place = np.linalg.norm(starts[:, None] - starts, axis=2) < 0.02 * reach
    same_way = arrows @ arrows.T > 0.95 * np.outer(sizes, sizes)
    return np.asarray((same_place & same_way & (sizes > sizes[:, None])).any(axis=1))
