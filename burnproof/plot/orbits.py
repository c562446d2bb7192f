"""The trajectory in space."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d import proj3d

from burnproof.plot.canvas import (
    EARTH,
    GREY,
    INK,
    RED,
    THOUSANDS,
    Flown,
    add_legend,
    draw_phase,
    literal,
    panels,
    titled,
)
from burnproof.plot.labels import Label, Labels, burn_labels
from burnproof.track import Track
from burnproof.verifying import verdict_of
from sim.errors import InputError
from sim.vectors import Array
from validation.wording import show

_ELEVATION = 30.0


def trajectory(flown: Flown, ax: Axes | None = None) -> Figure:
    """From above the north pole, with the body to scale."""
    verdict = verdict_of(flown)
    figure, (plan,) = panels(ax, titled(verdict, "from above"), size=(8, 8.4))
    track = verdict._track
    Labels(plan, [*draw_from_above(plan, track), *_draw_ends(plan, track, 2)])
    add_legend([plan], ax is None)
    return figure


def draw_from_above(ax: Axes, track: Track) -> list[Label]:
    """The body, the paths and the burns. Returns the burns' labels."""
    reach = _reach(track)
    ax.add_patch(Circle((0, 0), track.body.radius, facecolor=EARTH, edgecolor=GREY, linewidth=0.5))
    _draw_paths(ax, track, 2)
    starts, arrows = _arrows(track, reach)
    if len(starts):
        style: Any = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.004, "zorder": 5}
        ax.quiver(*starts.T[:2], *arrows.T[:2], color=INK, **style)
        ax.plot(*starts.T[:2], "o", color=INK, markersize=3.5, zorder=6, label="burn")
    ax.set(xlabel="x (km)", ylabel="y (km)")
    ax.margins(0.14)
    ax.set_aspect("equal", adjustable="datalim")
    return burn_labels(track.flight, list(starts[:, :2]))


def trajectory_3d(flown: Flown, ax: Axes | None = None) -> Figure:
    """In three dimensions, to one scale. Your own `ax` must have `projection="3d"`."""
    verdict = verdict_of(flown)
    if ax is not None and ax.name != "3d":
        raise InputError('this figure needs Axes made with projection="3d".')
    figure, axes = panels(
        ax, titled(verdict, "in three dimensions"), size=(10, 8), subplot_kw={"projection": "3d"}
    )
    space: Any = axes[0]
    track = verdict._track
    reach, radius = _reach(track), track.body.radius
    space.computed_zorder = False
    space.view_init(*_viewpoint(track))
    longitude, latitude = np.meshgrid(np.linspace(0, 2 * np.pi, 37), np.linspace(-np.pi / 2, np.pi / 2, 19))
    globe = radius * np.array(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
    space.plot_surface(*globe, color=EARTH, edgecolor="#AFC6D8", linewidth=0.2, shade=False, zorder=1)
    _draw_paths(space, track, 3)
    starts, arrows = _arrows(track, reach)
    if len(starts):
        space.quiver(*starts.T, *arrows.T, color=INK, linewidth=1.2, zorder=5)
        space.plot(*starts.T, "o", color=INK, markersize=3.5, zorder=6, label="burn")
    labels = [*burn_labels(track.flight, list(starts)), *_draw_ends(space, track, 3)]

    points = _all_points(track)
    low = np.minimum(points.min(axis=0), -0.3 * reach) * 1.05
    high = np.maximum(points.max(axis=0), 0.3 * reach) * 1.05
    space.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    space.set_box_aspect(high - low, zoom=0.9)
    for name, axis, span in zip("xyz", (space.xaxis, space.yaxis, space.zaxis), high - low, strict=True):
        axis.set_major_formatter(THOUSANDS)
        axis.set_major_locator(MaxNLocator(max(2, round(4 * span / (high - low).max())), prune="both"))
        axis.set_pane_color("white")
        axis.set_label_text(f"{name} (km)")
        axis.labelpad = 14
    space.tick_params(labelsize=8)
    Labels(
        space, labels, lambda at: space.transData.transform(proj3d.proj_transform(*at, space.get_proj())[:2])
    )
    add_legend([space], ax is None)
    return figure


def _viewpoint(track: Track) -> tuple[float, float]:
    """Elevation and azimuth, in degrees: a corner from which the first orbit is not seen edge on."""
    first = next((leg.state for leg in track.flight.legs if leg.state.has_plane), None)
    if first is None:
        return _ELEVATION, -60.0
    return _ELEVATION, max(
        [-60.0, 30.0, 120.0, -150.0],
        key=lambda turn: round(abs(float(_toward_eye(_ELEVATION, turn) @ first.normal)), 3),
    )


def _toward_eye(elevation: float, azimuth: float) -> Array:
    up, around = np.radians([elevation, azimuth])
    return np.array([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])


def _draw_paths(ax: Any, track: Track, dimensions: int) -> None:
    def visible(points: Array) -> Array:
        """In three dimensions, leave out what lies behind the body."""
        if dimensions == 2:
            return points.T[:2]
        depth = points @ _toward_eye(ax.elev, ax.azim)
        hidden = (depth < 0) & (np.sum(points**2, axis=1) - depth**2 < track.body.radius**2)
        return np.where(hidden[:, None], np.nan, points).T

    for path in track.target_paths.values():
        ax.plot(
            *visible(path),
            color="#D0D0D0",
            linewidth=4,
            label="target's orbit",
            zorder=1.5,
            rasterized=len(path) > 8000,
        )
    ax.plot(
        *visible(track.next_revolution),
        ":",
        color=GREY,
        linewidth=1,
        label="final orbit" if len(track.next_revolution) else "",
        zorder=1.7,
    )
    for phase in track.phases:
        draw_phase(ax, phase, *visible(phase.states[:, :3]))


def _draw_ends(ax: Any, track: Track, dimensions: int) -> list[Label]:
    """The start, each target at the epoch, and any miss."""
    flight, labels = track.flight, []
    ax.plot(
        *flight.plan.start.r[:dimensions],
        "s",
        color="white",
        markeredgecolor=INK,
        markersize=7,
        zorder=4,
        label="start",
    )
    for name, state in flight.plan.targets.items():
        ax.plot(*state.r[:dimensions], "D", color=GREY, markersize=6, zorder=4, label="target at the start")
        labels.append(Label(state.r[:dimensions], f'"{literal(name)}"', colour="#555555"))
    failed_steps = {check.step for check in track.verdict.failures if check.unit == "km"}
    for met in track.verdict.rendezvous:
        if met.step in failed_steps:
            ends = np.array([flight.sample(met.time, who)[0, :dimensions] for who in (None, met.target)])
            ax.plot(*ends.T, "--X", color=RED, markevery=[1], markersize=9, zorder=7, label="miss")
            labels.append(
                Label(ends[1], f'"{literal(met.target)}" missed by {show(met.distance, "km")}', colour=RED)
            )
    if flight.stopped:
        ax.plot(*flight.final.r[:dimensions], "X", color=RED, markersize=9, zorder=7)
        labels.append(Label(flight.final.r[:dimensions], literal(flight.stopped, 60), colour=RED))
    return labels


def _all_points(track: Track) -> Array:
    corners = track.body.radius * np.vstack([np.eye(3), -np.eye(3)])
    return np.concatenate(
        [
            corners,
            *(phase.states[:, :3] for phase in track.phases),
            track.next_revolution,
            *track.target_paths.values(),
        ]
    )


def _reach(track: Track) -> float:
    return float(np.ptp(_all_points(track), axis=0).max() / 2)


def _arrows(track: Track, reach: float) -> tuple[Array, Array]:
    """Each burn's place and arrow. Lengths go with √Δv, so that small burns still show."""
    burns = track.flight.burns
    starts = np.array([burn.before.r for burn in burns])
    dv = np.array([burn.dv for burn in burns])
    if not burns:
        return np.empty((0, 3)), np.empty((0, 3))
    size = np.linalg.norm(dv, axis=1, keepdims=True) + 1e-30
    return starts, dv / size * reach * (0.06 + 0.2 * np.sqrt(size / size.max()))
