"""The trajectory in space."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d import proj3d

from burnproof.api.verify import Flown, record_of
from burnproof.report.drawing import paths
from burnproof.report.drawing.canvas import THOUSANDS, add_legend, literal, panels, titled
from burnproof.report.drawing.colours import GLOBE, GREY, INK, RED
from burnproof.report.drawing.labels import Label, Labels, burn_labels
from burnproof.report.drawing.track import Track, track_of
from burnproof.report.timeline import RE_ENTRY, re_entered_as_asked
from sim.errors import InputError
from validation.wording import show

_ELEVATION = 30.0


def trajectory(flown: Flown, ax: Axes | None = None) -> Figure:
    """From above the north pole, with the body to scale."""
    record = record_of(flown)
    figure, (plan,) = panels(ax, titled(record, "from above"), size=(8, 8.4))
    track = track_of(record)
    Labels(plan, [*paths.draw_from_above(plan, track), *_draw_ends(plan, track, 2)])
    add_legend([plan], ax is None)
    return figure


def trajectory_3d(flown: Flown, ax: Axes | None = None) -> Figure:
    """In three dimensions, to one scale. Your own `ax` must have `projection="3d"`."""
    record = record_of(flown)
    if ax is not None and ax.name != "3d":
        raise InputError('this figure needs Axes made with projection="3d".')
    figure, axes = panels(
        ax, titled(record, "in three dimensions"), size=(10, 8), subplot_kw={"projection": "3d"}
    )
    space: Any = axes[0]
    track = track_of(record)
    reach, radius = paths.reach_of(track), track.body.radius
    space.computed_zorder = False
    space.view_init(*_viewpoint(track))
    longitude, latitude = np.meshgrid(np.linspace(0, 2 * np.pi, 37), np.linspace(-np.pi / 2, np.pi / 2, 19))
    globe = radius * np.array(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
    space.plot_surface(*globe, color=GLOBE, edgecolor="#AFC6D8", linewidth=0.2, shade=False, zorder=1)
    paths.draw_paths(space, track, 3)
    starts, arrows = paths.burn_arrows(track, reach)
    if len(starts):
        space.quiver(*starts.T, *arrows.T, color=INK, linewidth=1.2, zorder=5)
        space.plot(*starts.T, "o", color=INK, markersize=3.5, zorder=6, label="burn")
    labels = [*burn_labels(track.marked_burns, list(starts)), *_draw_ends(space, track, 3)]

    points = paths.all_points(track)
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
        key=lambda turn: round(abs(float(paths.toward_eye(_ELEVATION, turn) @ first.normal)), 3),
    )


def _draw_ends(ax: Any, track: Track, dimensions: int) -> list[Label]:
    """The start, each target at the epoch, and any miss."""
    flight, labels = track.flight, []
    start = flight.plan.start.r[:dimensions]
    ax.plot(*start, "s", color="white", markeredgecolor=INK, markersize=7, zorder=4, label="start")
    for name, state in flight.plan.targets.items():
        ax.plot(*state.r[:dimensions], "D", color=GREY, markersize=6, zorder=4, label="target at the start")
        labels.append(Label(state.r[:dimensions], f'"{literal(name)}"', colour="#555555"))
    failed_steps = {check.step for check in track.record.failures if check.unit == "km"}
    for met in track.record.rendezvous:
        if met.step in failed_steps:
            ends = np.array([flight.sample(met.time, who)[0, :dimensions] for who in (None, met.target)])
            ax.plot(*ends.T, "--X", color=RED, markevery=[1], markersize=9, zorder=7, label="miss")
            labels.append(
                Label(ends[1], f'"{literal(met.target)}" missed by {show(met.distance, "km")}', colour=RED)
            )
    if flight.stopped:
        end, as_asked = flight.final.r[:dimensions], re_entered_as_asked(track.record)
        colour = INK if as_asked else RED
        ax.plot(*end, "v" if as_asked else "X", color=colour, markersize=9, zorder=7)
        labels.append(Label(end, RE_ENTRY if as_asked else literal(flight.stopped, 60), colour=colour))
    return labels
