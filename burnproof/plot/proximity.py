"""The last kilometres to a target: its keep-out sphere, the hold points and the closest approach."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from burnproof.report.drawing.burn_list import listed_burns
from burnproof.report.drawing.canvas import draw_phase, literal
from burnproof.report.drawing.colours import GREY, INK, RED, TARGET_NAME
from burnproof.report.drawing.labels import Label, Labels, burn_labels
from burnproof.report.drawing.track import Phase, Track
from sim.columns import in_rtn, lengths
from sim.vectors import Array
from validation.wording import show

_REACH = 1.6  # times the farthest thing that has to show
_REFININGS, _FINE = 3, 0.03  # of the reach, between samples


def draw_proximity(ax: Axes, track: Track, name: str) -> None:
    """In the target's orbit plane, so a path that is out of that plane may seem to cross the sphere."""
    record, keep_out = track.record, track.record.mission.limits.keep_out or 0.0
    nearest = min((one for one in record.approaches if one.target == name), key=lambda one: one.distance)
    holds = [met for met in record.rendezvous if met.target == name and met.behind]
    reach = _REACH * max(keep_out, nearest.distance, *(abs(met.behind) for met in holds), 0.004)
    scale, unit = (1000.0, "m") if reach < 2 else (1.0, "km")

    def seen(times: Array) -> Array:
        target = track.flight.sample(times, name).T
        return in_rtn(track.flight.sample(times).T[:3] - target[:3], target)

    for phase in track.outlines:
        outward, forward, _ = places = seen(times := _refined(phase, seen, reach, nearest.time))
        if (is_near := lengths(places) < 3 * reach).any() and np.ptp(times) > 0:
            draw_phase(ax, phase, np.where(is_near, forward * scale, np.nan), outward * scale)
    if keep_out:
        sphere = Circle((0, 0), keep_out * scale, color=RED, alpha=0.15, linewidth=0, label="keep_out sphere")
        ax.add_patch(sphere)
    ax.plot(0, 0, "D", color=GREY, markersize=6, zorder=4)
    points = seen(np.array([nearest.time, *(met.time for met in holds)]))[[1, 0]].T * scale
    ax.plot(*points[1:].T, "s", color=INK, mfc="white", markersize=7, label="hold point" if holds else "")
    ax.plot(*points[0], "o", color=INK, markerfacecolor="none", markersize=9, label="closest approach")
    listed = listed_burns(track)
    spots = seen(np.array([burn.time for burn in listed.values()]))[[1, 0]].T * scale
    ax.plot(*spots.T, "o", color=INK, markersize=3.5)
    target = Label((0, 0), f'"{literal(name)}"', colour=TARGET_NAME)
    Labels(ax, [target, Label(points[0], show(nearest.distance, "km", 3)), *burn_labels(listed, spots)])
    span = (-reach * scale, reach * scale)
    ax.set(xlim=span, ylim=span, aspect="equal", xlabel=f"Ahead ({unit})", ylabel=f"Above ({unit})")
    ax.locator_params(nbins=5)


def _refined(phase: Phase, seen: Callable[[Array], Array], reach: float, moment: float) -> Array:
    """The phase's times, with more of them wherever it may pass through the view."""
    times = np.union1d(phase.times, np.clip(moment, phase.times[0], phase.times[-1]))
    for _ in range(_REFININGS):
        places = seen(times)
        steps, distances = lengths(np.diff(places)), lengths(places)
        may_show = np.minimum(distances[1:], distances[:-1]) < 3 * reach + steps
        coarse = np.flatnonzero((steps > _FINE * reach) & may_show)
        times = np.union1d(times, np.linspace(times[coarse], times[coarse + 1], 12))
    return times
