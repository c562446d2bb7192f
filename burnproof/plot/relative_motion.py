"""The view that turns with a target."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from burnproof.api.verify import Flown, record_of
from burnproof.formats.values.table import choose
from burnproof.plot.proximity import draw_proximity
from burnproof.report.drawing.canvas import Panels, add_legend, draw_phase, literal, panels, titled
from burnproof.report.drawing.colours import GLOBE, GREY, INK
from burnproof.report.drawing.labels import Label, Labels, burn_labels
from burnproof.report.drawing.track import Track, final_slot, final_slot_rate, track_of
from sim.columns import in_rtn
from sim.errors import InputError
from sim.vectors import Array

_MOST_TARGETS = 4


def relative(flown: Flown, ax: Panels = None, *, target: str | None = None) -> Figure:
    """Two panels for each target, or for the one named: the whole flight, and the approach. Here loops show.
    A hold point or a keep_out adds a third, the close-up.

    A mission with no targets is seen from the slot where it ends. At most the first four targets are drawn.
    """
    record = record_of(flown)
    track = track_of(record)
    known = list(
        dict.fromkeys([*(met.target for met in track.record.rendezvous), *track.flight.plan.targets])
    )
    names: list[str | None] = [*known[:_MOST_TARGETS]] or [None]
    if target is not None:
        names = [target if target in known else choose(target, known, "target")]
    if names == [None] and not final_slot_rate(track.flight):
        raise InputError("there is no target, and no closed final orbit, to turn with.")
    subject = "turning with " + ("the final slot" if names == [None] else "the target")
    widths = (
        [1, 1.5, 1.2]
        if record.approaches and (ax is None or np.size(np.array(ax, object)) > 2 * len(names))
        else [1, 1.5]
    )
    size = (4.4 * sum(widths), 1 + 4 * len(names))
    figure, axes = panels(ax, titled(record, subject), len(names), len(widths), size, width_ratios=widths)
    for row, name in enumerate(names):
        whole, near, *close = axes[row * len(widths) : (row + 1) * len(widths)]
        _whole_flight(whole, track, name)
        _approach(near, track, name)
        if close and name is not None:
            draw_proximity(close[0], track, name)
    add_legend(axes, ax is None)
    return figure


def _reference_at(track: Track, name: str | None, times: Array) -> Array:
    return final_slot(track.flight, times) if name is None else track.flight.sample(times, name)


def _called(name: str | None) -> str:
    return "the final slot" if name is None else f'"{literal(name)}"'


def _whole_flight(ax: Axes, track: Track, name: str | None) -> None:
    ax.add_patch(Circle((0, 0), track.body.radius, facecolor=GLOBE, edgecolor=GREY, linewidth=0.5))
    for phase in track.outlines:
        outward, forward, _ = in_rtn(phase.states.T[:3], track.reference(phase, name).T)
        draw_phase(ax, phase, forward, outward)
    height = float(np.linalg.norm(_reference_at(track, name, np.array([track.flight.duration]))[0, :3]))
    ax.plot(0, height, "D", color=GREY, markersize=6, zorder=4)
    Labels(ax, [Label((0, height), _called(name))])
    ax.set(xlabel="Forward (km)", ylabel="Outward (km)")
    ax.margins(0.12)
    ax.set_aspect("equal", adjustable="datalim")
    ax.locator_params(nbins=5)


def _approach(ax: Axes, track: Track, name: str | None) -> None:
    def place(reference: Array, positions: Array) -> tuple[Array, Array]:
        outward, forward, _ = in_rtn(positions.T, reference.T)
        above = np.linalg.norm(positions, axis=1) - np.linalg.norm(reference[:, :3], axis=1)
        return np.degrees(np.arctan2(forward, outward)), above

    start, end = _window(track, name)
    parts = []
    for phase in track.outlines:
        inside = (phase.times >= start) & (phase.times <= end)
        if inside.any() and np.ptp(phase.times[inside]) > 0:
            seen = place(track.reference(phase, name)[inside], phase.states[inside, :3])
            parts.append((phase, phase.times[inside], *seen))
    ax.plot(0, 0, "D", color=GREY, markersize=8, zorder=1.9)
    labels = [Label((0, 0), _called(name), colour="#555555")]
    if parts:
        times, angles, heights = (np.concatenate([part[column] for part in parts]) for column in (1, 2, 3))
        angles = np.unwrap(angles, period=360)
        angles -= 360 * np.round(angles[-1] / 360)
        pieces = np.split(angles, np.cumsum([len(part[1]) for part in parts])[:-1])
        for (phase, _, _, above), ahead in zip(parts, pieces, strict=True):
            draw_phase(ax, phase, ahead, above)
        marked = track.marked_burns
        spots = [
            (np.interp(burn.time, times, angles), np.interp(burn.time, times, heights))
            for burn in marked.values()
        ]
        shown = [
            label
            for label, burn in zip(burn_labels(marked, spots, True), marked.values(), strict=True)
            if start <= burn.time <= end
        ]
        anchors = np.reshape([label.anchor for label in shown], (-1, 2))
        ax.plot(*anchors.T, "o", color=INK, markersize=3.5, label="burn")
        labels += shown
    Labels(ax, labels)
    ax.margins(0.12)
    # Beside a target nothing moves, and rounding must not be blown up to fill the panel.
    if np.ptp(ax.get_xlim()) < 1e-3:
        ax.set_xlim(-1e-3, 1e-3)
    if np.ptp(ax.get_ylim()) < 0.1:
        ax.set_ylim(-0.1, 0.1)
    ax.set(xlabel=f"Ahead of {_called(name)} (°)", ylabel="Above it (km)")


def _window(track: Track, name: str | None) -> tuple[float, float]:
    """From reaching the target's height, or leaving the target before it, until setting off for the next."""
    flight, meetings = track.flight, track.record.rendezvous
    start, end = 0.0, flight.duration
    if own := next((met for met in meetings if met.target == name), None):
        start = max([0.0, *(met.time for met in meetings if met.step < own.step)])
        if later := next((met for met in meetings if met.step > own.step and met.target != name), None):
            end = flight.before_leg(track.record.steps[later.step - 1].legs.start)[0]
    if own:  # years on station would bury the approach
        end = min([end, *(began for began, _ in track.lasting.values() if began >= own.time)])
    goal = own.time if own else end
    for burn in flight.burns:
        if start <= burn.time < goal:
            height = np.linalg.norm(_reference_at(track, name, np.array([burn.time]))[0, :3])
            if abs(burn.before.radius / height - 1) < 0.05:
                return burn.time, end
    # There was no phasing at that height, so show the last of the climb.
    times = np.linspace(start, goal, 2000)
    heights = [
        np.linalg.norm(states[:, :3], axis=1)
        for states in (flight.sample(times), _reference_at(track, name, times))
    ]
    far = times[:-1][np.abs(heights[0] / heights[1] - 1)[:-1] > 0.25]
    return float(far[-1]) if len(far) and far[-1] < times[-2] else start, end
