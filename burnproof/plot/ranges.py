"""The angle and the range to each target."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from burnproof.api.verify import Flown, record_of
from burnproof.report.drawing.canvas import (
    Panels,
    broken_at_wraps,
    line_weight,
    literal,
    panels,
    titled,
    use_log_scale,
    with_legend,
)
from burnproof.report.drawing.colours import GREY, INK, PALETTE, RED
from burnproof.report.drawing.labels import Label, Labels
from burnproof.report.drawing.showing import showable
from burnproof.report.drawing.time_axis import mark_burns
from burnproof.report.drawing.track import Phase, Track, track_of
from sim.columns import in_rtn, lengths
from sim.errors import InputError
from sim.vectors import Array
from validation.wording import show, show_error

NEAREST = 1e-3  # km: the foot of the scale, or a miss of a micron would take most of it


@showable
def approach(flown: Flown, ax: Panels = None) -> Figure:
    """Two panels: the angle and the range to each target, against time."""
    record = record_of(flown)
    track = track_of(record)
    if not track.flight.plan.targets:
        raise InputError("this mission has no targets to approach.")
    title = titled(record, "closing on the targets")
    figure, axes = panels(ax, title, 2, size=(9, 7), sharex=True, height_ratios=[2, 3])
    (angles, distances), scale = axes, mark_burns(axes, track)
    for index, name in enumerate(track.flight.plan.targets):
        dashes = ["-", "--", ":"][index // len(PALETTE) % 3]
        for phase, target, distance in ranges_to(track, name):
            outward, forward, _ = in_rtn(phase.states.T[:3], target.T)
            lead, times = broken_at_wraps(-np.degrees(np.arctan2(forward, outward)), phase.times / scale)
            style = {"color": PALETTE[index % len(PALETTE)], "linestyle": dashes, **line_weight(phase)}
            angles.plot(times, lead, label=f'"{literal(name)}"', **style)
            distances.plot(phase.times / scale, distance, **style)
    failed, labels = {check.step for check in record.failures}, []
    for met in record.rendezvous:
        colour, marker = (RED, "X") if met.step in failed else (INK, "o")
        apart = track.flight.sample(met.time)[0, :3] - track.flight.sample(met.time, met.target)[0, :3]
        spot = met.time / scale, max(float(np.linalg.norm(apart)), NEAREST)
        distances.plot(*spot, marker, color=colour, markersize=6)
        words = f"{show_error(met.distance, 'km')} from {literal(met.place, 50)}"
        labels.append(Label(spot, words, colour=colour))
    Labels(distances, labels)
    angles.axhline(0, color=GREY, linewidth=0.6)
    angles.set_ylabel("Target leads by (°)")
    if np.ptp(angles.dataLim.intervaly) > 240:
        angles.set_yticks(range(-180, 181, 90))
    as_range(distances, track, "Range")
    figure.align_ylabels(axes)
    return with_legend(figure, axes, ax is None)


def ranges_to(track: Track, name: str) -> Iterator[tuple[Phase, Array, Array]]:
    """Each phase, with the target's states and the range. A short one gets more samples, as the target moves too."""
    closest = [one.time for one in track.record.approaches if one.target == name]
    for phase in track.phases:
        if len(phase.times) > 20_000:
            own, target = phase, track.reference(phase, name)
        else:
            start, end = phase.times[[0, -1]]
            times = np.unique([*phase.times, *np.linspace(start, end, 500), *np.clip(closest, start, end)])
            own = replace(phase, times=times, states=track.flight.sample(times))
            target = track.flight.sample(times, name)
        yield own, target, np.maximum(lengths((target - own.states).T[:3]), NEAREST)


def as_range(ax: Axes, track: Track, title: str) -> None:
    """A scale on which the first thousand kilometres and the last metres both show."""
    if keep_out := track.record.mission.limits.keep_out:
        label = f"keep_out, {show(keep_out, 'km')}"
        ax.axhline(keep_out, color=RED, linestyle="--", linewidth=1, label=label)
    use_log_scale(ax, FuncFormatter(lambda km, _: ("≤ " if km < 1.01 * NEAREST else "") + show(km, "km")))
    low, high = np.clip(ax.dataLim.intervaly, NEAREST, None) if ax.lines else (NEAREST, 1.0)
    bottom = max(min(low, keep_out or low) / 4, 0.5 * NEAREST)
    ax.set(ylabel=title, ylim=(bottom, 4 * max(high, keep_out or 0)))
