"""The trajectory in space."""

from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d import proj3d

from burnproof.api.verify import Flown, record_of
from burnproof.report.drawing import paths
from burnproof.report.drawing.burn_list import add_burn_list
from burnproof.report.drawing.canvas import THOUSANDS, literal, panels, titled, with_legend
from burnproof.report.drawing.colours import GLOBE, GREY, INK, RED, TARGET_NAME
from burnproof.report.drawing.labels import Label, Labels
from burnproof.report.drawing.land import coasts_of, on_globe
from burnproof.report.drawing.showing import showable
from burnproof.report.drawing.track import Track, track_of
from burnproof.report.topics.events import RE_ENTRY, re_entered_as_asked
from sim.errors import InputError
from sim.vectors import Array
from validation.wording import show

_ELEVATION = 30.0


@showable
def trajectory(flown: Flown, ax: Axes | None = None) -> Figure:
    """From above the north pole, with the body to scale. The burns are numbered, and listed beside it."""
    record = record_of(flown)
    track = track_of(record)
    figure, (plan,) = panels(ax, titled(record, "from above"), size=(7.8, 7.6))
    Labels(plan, [*paths.draw_from_above(plan, track), *_draw_ends(plan, track)])
    return with_legend(figure, [plan], ax is None, add_burn_list(plan, track, ax is None))


@showable
def trajectory_3d(flown: Flown, ax: Axes | None = None) -> Figure:
    """Draw the trajectory in three dimensions, to one scale. Your own `ax` must have `projection="3d"`."""
    record = record_of(flown)
    if ax is not None and ax.name != "3d":
        raise InputError('this figure needs Axes made with projection="3d".')
    title = titled(record, "in three dimensions")
    with rc_context({"grid.color": "#E6E6E6"}):  # here the grid takes its colour only as it is made
        figure, axes = panels(ax, title, size=(8.6, 7.6), subplot_kw={"projection": "3d"})
    space: Any = axes[0]
    track = track_of(record)
    reach, radius = paths.reach_of(track), track.body.radius
    space.computed_zorder = False
    space.set_proj_type("ortho")
    space.view_init(*_viewpoint(track))
    longitude, latitude = np.meshgrid(np.linspace(0, 2 * np.pi, 37), np.linspace(-np.pi / 2, np.pi / 2, 19))
    level = np.cos(latitude)
    globe = radius * np.array([level * np.cos(longitude), level * np.sin(longitude), np.sin(latitude)])
    space.plot_surface(*globe, color=GLOBE, edgecolor=GLOBE, linewidth=0.3, shade=False, zorder=1)
    if coasts := [np.vstack([ring, [np.nan] * 2]) for ring in coasts_of(track.body)]:
        shore = on_globe(track.body, np.vstack(coasts))
        space.plot(*paths.in_sight(space, track.body, 0.9999 * shore), color="#8FA6B8", lw=0.5, zorder=1.2)
    paths.draw_paths(space, track)
    labels = [*paths.draw_burns(space, track), *_draw_ends(space, track)]

    points = paths.all_points(track)
    low = np.minimum(points.min(axis=0), -0.3 * reach) * 1.05
    high = np.maximum(points.max(axis=0), 0.3 * reach) * 1.05
    space.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    space.set_box_aspect(high - low, zoom=0.93 if np.argmax(high - low) < 2 else 0.82)
    for name, axis, span in zip("xyz", (space.xaxis, space.yaxis, space.zaxis), high - low, strict=True):
        axis.set_major_formatter(THOUSANDS)
        axis.set_major_locator(MaxNLocator(max(2, round(4 * span / (high - low).max())), prune="both"))
        axis.set_pane_color("white")
        axis.set_label_text(f"{name} (km)")
        axis.labelpad = 14
    space.tick_params(labelsize=8)
    space.zaxis.set_tick_params(pad=9)
    space.zaxis.labelpad = 20
    Labels(
        space, labels, lambda at: space.transData.transform(proj3d.proj_transform(*at, space.get_proj())[:2])
    )
    return with_legend(figure, [space], ax is None, add_burn_list(space, track, ax is None))


def _viewpoint(track: Track) -> tuple[float, float]:
    """Elevation and azimuth, in degrees: a corner from which the first orbit is not seen edge on."""
    first = next((leg.state for leg in track.flight.legs if leg.state.has_plane), None)
    if first is None:
        return _ELEVATION, -60.0
    corners = [-60.0, 30.0, 120.0, -150.0]
    facing = [round(abs(float(paths.toward_eye(_ELEVATION, turn) @ first.normal)), 3) for turn in corners]
    return _ELEVATION, corners[np.argmax(facing)]


def _draw_ends(ax: Any, track: Track) -> list[Label]:
    """The start, each target at the epoch, and any miss. What is behind the body is faint."""
    flight, labels, dimensions = track.flight, [], 3 if ax.name == "3d" else 2

    def mark(place: Array, marker: str, **style: Any) -> None:
        alpha = 0.35 if paths.is_hidden(ax, track.body, place) else 1
        ax.plot(*place[:dimensions], marker, alpha=alpha, zorder=4, **style)

    mark(flight.plan.start.r, "s", color="white", markeredgecolor=INK, markersize=7, label="start")
    for name, state in flight.plan.targets.items():
        mark(state.r, "D", color=GREY, markersize=6, label="target at the start")
        labels.append(Label(state.r[:dimensions], f'"{literal(name)}"', colour=TARGET_NAME))
    failed_steps = {check.step for check in track.record.failures if check.unit == "km"}
    for met in track.record.rendezvous:
        if met.step in failed_steps:
            ends = np.array([flight.sample(met.time, who)[0, :dimensions] for who in (None, met.target)])
            ax.plot(*ends.T, "--X", color=RED, markevery=[1], markersize=9, zorder=7, label="miss")
            words = f'"{literal(met.target)}" missed by {show(met.distance, "km")}'
            labels.append(Label(ends[1], words, colour=RED))
    if flight.stopped:
        end, as_asked = flight.final.r[:dimensions], re_entered_as_asked(track.record)
        colour = INK if as_asked else RED
        ax.plot(*end, "v" if as_asked else "X", color=colour, markersize=9, zorder=7)
        labels.append(Label(end, RE_ENTRY if as_asked else literal(flight.stopped, 60), colour=colour))
    return labels
