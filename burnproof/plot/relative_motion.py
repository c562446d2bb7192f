"""The view that turns with a target, or with a slot."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from burnproof.api.verify import Flown, record_of
from burnproof.formats.values.table import choose
from burnproof.plot.proximity import draw_proximity
from burnproof.plot.ranges import as_range, ranges_to
from burnproof.report.drawing.burn_list import listed_burns
from burnproof.report.drawing.canvas import (
    Panels,
    draw_phase,
    literal,
    panel_count,
    panels,
    titled,
    with_legend,
)
from burnproof.report.drawing.colours import COAST, GLOBE, GREY, INK, TARGET_NAME
from burnproof.report.drawing.labels import Label, Labels, burn_labels
from burnproof.report.drawing.showing import showable
from burnproof.report.drawing.slots import OrbitSlot
from burnproof.report.drawing.time_axis import mark_burns
from burnproof.report.drawing.track import Phase, Track, track_of
from sim.columns import in_rtn, lengths
from sim.errors import InputError
from sim.vectors import Array

_MOST_ROWS = 4
_LEVEL = 0.12  # of the height: a flight that keeps within this is only a thin ring round the body
_NEAR = 0.5  # degrees, under which a distance says more

Centre = str | OrbitSlot  # a target's name, or a slot
Piece = tuple[Phase, Array, Array, Array]  # with its times, degrees ahead, and km above


@showable
def relative(flown: Flown, ax: Panels = None, *, target: str | None = None) -> Figure:
    """Two panels for each target, or for the one named: the whole flight, and the approach. Here loops show.
    A hold point or a keep_out adds a third, the close-up.

    A mission with no targets is seen from the slot that each `relocate` reaches, or else from its last orbit.
    At most four targets or slots are drawn.
    """
    record = record_of(flown)
    track, given = track_of(record), panel_count(ax)
    known = list(dict.fromkeys([*(met.target for met in record.rendezvous), *track.flight.plan.targets]))
    centres: list[Centre] = [*known[:_MOST_ROWS]] or [*track.slots[-1 if given == 2 else -_MOST_ROWS :]]
    if target is not None:
        centres = [target if target in known else choose(target, known, "target")]
    if not centres:
        raise InputError("there is no target, and no closed orbit, to turn with.")
    subject = f"turning with the {'target' if known else 'slot'}{'s' if len(centres) > 1 else ''}"
    has_close_up = record.approaches and (ax is None or given > 2 * len(centres))
    widths = [1.1, 1.2, 1.1] if has_close_up else [1.1, 1.3]
    size = (4 * sum(widths) + (not has_close_up), 1 + 3.8 * len(centres))
    figure, axes = panels(ax, titled(record, subject), len(centres), len(widths), size, width_ratios=widths)
    for row, centre in enumerate(centres):
        whole, near, *close = axes[row * len(widths) : (row + 1) * len(widths)]
        _whole_flight(whole, track, centre)
        _approach(near, track, centre)
        if close and isinstance(centre, str):
            draw_proximity(close[0], track, centre)
        for panel, title in zip([near, *close], ["The approach", "Close up"], strict=False):
            panel.set_title(title, loc="left", fontsize=10)
    return with_legend(figure, axes, ax is None)


def _states_of(track: Track, centre: Centre, times: Array) -> Array:
    return track.flight.sample(times, centre) if isinstance(centre, str) else centre.states(times)


def _called(centre: Centre) -> str:
    return f'"{literal(centre)}"' if isinstance(centre, str) else centre.name


def _pieces(track: Track, centre: Centre, start: float, end: float, arrival: float) -> list[Piece]:
    """Each phase as seen from the centre. The angle has no break, and is within half a turn of 0 at `arrival`."""
    parts = []
    for phase in track.outlines:
        inside = (phase.times >= start) & (phase.times <= end)
        if inside.any() and np.ptp(times := phase.times[inside]) > 0:
            own, other = phase.states[inside].T[:3], _states_of(track, centre, times).T
            outward, forward, _ = in_rtn(own, other)
            parts.append((phase, times, np.arctan2(forward, outward), lengths(own) - lengths(other[:3])))
    if not parts:
        return []
    times, angles = (np.concatenate([part[column] for part in parts]) for column in (1, 2))
    angles = np.degrees(np.unwrap(angles))
    angles -= 360 * np.round(np.interp(arrival, times, angles) / 360)
    split = np.split(angles, np.cumsum([len(part[1]) for part in parts])[:-1])
    return [(phase, at, ahead, above) for (phase, at, _, above), ahead in zip(parts, split, strict=True)]


def _whole_flight(ax: Axes, track: Track, centre: Centre) -> None:
    """Draw the flight round the body if it climbs far enough for that to show, and otherwise against time."""
    flight, (start, end, arrival) = track.flight, _window(track, centre)
    height = float(np.linalg.norm(_states_of(track, centre, np.array([arrival]))[0, :3]))
    parts = _pieces(track, centre, flight.lift_off[0], flight.duration, arrival)
    ax.set_title("The whole flight", loc="left", fontsize=10)
    if any(np.abs(above).max() > _LEVEL * height for *_, above in parts):
        _round_the_body(ax, track, centre, parts, height)
    elif isinstance(centre, str):
        scale = mark_burns([ax], track)
        for phase, _, distance in ranges_to(track, centre):
            draw_phase(ax, phase, phase.times / scale, distance)
        as_range(ax, track, f"Range to {_called(centre)}")
    else:
        scale = mark_burns([ax], track)
        for phase, times, ahead, _ in _pieces(track, centre, start, end, arrival):
            draw_phase(ax, phase, times / scale, ahead)
        ax.axhline(0, color=GREY, linewidth=0.6)
        ax.set_title("The move", loc="left", fontsize=10)
        ax.set_ylabel(f"Ahead of {_called(centre)} (°)")


def _round_the_body(ax: Axes, track: Track, centre: Centre, parts: list[Piece], height: float) -> None:
    """Other planes are laid flat on the target's, so that no path seems to cross the body."""
    ax.add_patch(Circle((0, 0), track.body.radius, facecolor=GLOBE, edgecolor=COAST, linewidth=0.7))
    for phase, times, ahead, _ in parts:
        radius = lengths(phase.states[-len(times) :].T[:3])
        draw_phase(ax, phase, radius * np.sin(np.radians(ahead)), radius * np.cos(np.radians(ahead)))
    ax.plot(0, height, "D", color=GREY, markersize=6, zorder=4)
    Labels(ax, [Label((0, height), _called(centre), colour=TARGET_NAME)])
    ax.set(xlabel="Forward (km)", ylabel="Outward (km)")
    ax.margins(0.12)
    ax.set_aspect("equal", adjustable="datalim")
    ax.locator_params(nbins=5)


def _approach(ax: Axes, track: Track, centre: Centre) -> None:
    start, end, arrival = _window(track, centre)
    parts = _pieces(track, centre, start, end, arrival)
    ax.plot(0, 0, "D", color=GREY, markersize=8, zorder=1.9)
    labels, factor, unit = [Label((0, 0), _called(centre), colour=TARGET_NAME)], 1.0, "°"
    if parts:
        times, angles, heights = (np.concatenate([part[column] for part in parts]) for column in (1, 2, 3))
        if np.abs(angles).max() < _NEAR:
            factor, unit = math.radians(np.linalg.norm(_states_of(track, centre, times[-1:])[0, :3])), "km"
        for phase, _, ahead, above in parts:
            draw_phase(ax, phase, ahead * factor, above)
        spots = {
            number: (factor * np.interp(burn.time, times, angles), np.interp(burn.time, times, heights))
            for number, burn in track.placed_burns.items()
            if start <= burn.time <= end
        }
        places = np.reshape(list(spots.values()), (-1, 2))
        ax.plot(*places.T, "o", color=INK, ms=3.5, label="burn" if spots else "")
        listed = [number for number in listed_burns(track) if number in spots]
        labels += burn_labels(listed, [spots[number] for number in listed])
    Labels(ax, labels)
    ax.margins(0.12)
    # Beside a target nothing moves, and rounding must not be blown up to fill the panel.
    if np.ptp(ax.get_xlim()) < 0.01:
        ax.set_xlim(-0.01, 0.01)
    if np.ptp(ax.get_ylim()) < 0.01:
        ax.set_ylim(-0.01, 0.01)
    ax.set(xlabel=f"Ahead of {_called(centre)} ({unit})", ylabel="Above it (km)")


def _window(track: Track, centre: Centre) -> tuple[float, float, float]:
    """The start and end of the approach, and the arrival.

    It runs from reaching the target's height, or leaving the target before it, until setting off for the next.
    """
    flight, meetings, steps = track.flight, track.record.rendezvous, track.record.steps
    start, end, arrival = flight.lift_off[0], flight.duration, flight.duration
    if isinstance(centre, OrbitSlot):
        end = arrival = centre.time
        if steps[centre.step - 1].written.changes_slot:
            return flight.before_leg(steps[centre.step - 1].legs.start)[0], end, arrival
    elif own := next((met for met in meetings if met.target == centre), None):
        arrival, start = own.time, max([start, *(met.time for met in meetings if met.time < own.time)])
        leaving = [met.step for met in meetings if met.target != centre]
        leaving += [step.number for step in steps if step.written.changes_orbit]
        if later := [number for number in leaving if own.step < number <= flight.legs[-1].step]:
            end = flight.before_leg(steps[min(later) - 1].legs.start)[0]
        # Years on station would bury the approach.
        end = min([end, *(began for began, _ in track.lasting.values() if began >= own.time)])
    return _level_since(track, centre, start, arrival), end, arrival


def _level_since(track: Track, centre: Centre, start: float, arrival: float) -> float:
    """The first burn at the target's height or, with no phasing there, the last of the climb."""

    def off_level(times: Array) -> Array:
        own, other = track.flight.sample(times), _states_of(track, centre, times)
        return np.abs(lengths(own.T[:3]) / lengths(other.T[:3]) - 1)

    for burn in track.flight.burns:
        if start <= burn.time < arrival and off_level(np.array([burn.time]))[0] < 0.05:
            return burn.time
    times = np.linspace(start, arrival, 2000)
    far = times[:-1][off_level(times)[:-1] > 0.25]
    return float(far[-1]) if len(far) and far[-1] < times[-2] else start
