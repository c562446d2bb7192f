"""The flight as the ground sees it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from burnproof.api.verify import Flown, record_of
from burnproof.plot.histories import mark_burns
from burnproof.report.drawing.canvas import (
    add_legend,
    broken_at_wraps,
    draw_history,
    draw_phase,
    literal,
    panels,
    titled,
)
from burnproof.report.drawing.colours import GREY, INK
from burnproof.report.drawing.labels import Labels, burn_labels
from burnproof.report.drawing.track import track_of
from sim.body import Body
from sim.elements import elements_of
from sim.state import State
from sim.vectors import Array


def near_stationary(state: State, body: Body) -> bool:
    orbit = elements_of(state, body.mu)
    return (
        abs(orbit.semi_major_axis / body.stationary_radius - 1) < 0.05
        and orbit.eccentricity < 0.1
        and orbit.inclination < 0.5
    )


def _over_ground(body: Body, times: Array, positions: Array) -> tuple[Array, Array]:
    east, north = body.over_ground(positions, times)
    return np.degrees(east), np.degrees(north)


def ground_track(flown: Flown, ax: Axes | None = None) -> Figure:
    """Latitude against longitude."""
    record = record_of(flown)
    figure, (chart,) = panels(ax, titled(record, "ground track"), size=(10, 5.6))
    track = track_of(record)
    burns = track.marked_burns.values()
    for phase in track.outlines:
        draw_phase(chart, phase, *broken_at_wraps(*_over_ground(track.body, phase.times, phase.states)))
    if burns:
        spots = _over_ground(
            track.body, np.array([burn.time for burn in burns]), np.array([burn.before.r for burn in burns])
        )
        chart.plot(*spots, "o", color=INK, markersize=4, label="burn")
        Labels(chart, burn_labels(track.marked_burns, list(np.transpose(spots)), True))
    highest = max(
        np.abs(_over_ground(track.body, phase.times, phase.states)[1]).max() for phase in track.outlines
    )
    limit = min(90, 15 * (highest // 15 + 2))
    chart.set(xlabel="East longitude (°)", ylabel="Latitude (°)", xlim=(-180, 180), ylim=(-limit, limit))
    chart.set_xticks(range(-180, 181, 60))
    add_legend([chart], ax is None)
    return figure


def longitude(flown: Flown, ax: Axes | None = None) -> Figure:
    """Longitude against time, for the spacecraft and for any target that is nearly stationary."""
    record = record_of(flown)
    figure, (chart,) = panels(ax, titled(record, "longitude"))
    track = track_of(record)
    scale = mark_burns([chart], track)
    times = np.linspace(0, track.flight.duration, 2000)
    stationary = [
        name for name, state in track.flight.plan.targets.items() if near_stationary(state, track.body)
    ]
    for index, name in enumerate(stationary):
        east, at = broken_at_wraps(
            _over_ground(track.body, times, track.flight.sample(times, name))[0], times / scale
        )
        label = f'"{literal(name)}"' if len(stationary) <= 3 else "targets"
        dashes = ["--", "-.", "-"][index if len(stationary) <= 3 else 0]
        chart.plot(at, east, color=GREY, linewidth=1, linestyle=dashes, label=label)
    for phase in track.phases:
        # In a low orbit the longitude only spins, and would hide the slow drift that matters here.
        high = np.linalg.norm(phase.states[:, :3], axis=1) > 0.4 * track.body.stationary_radius
        if phase.lasting and record.steps[phase.step - 1].do == "keep":
            east = np.unwrap(_over_ground(track.body, phase.times, phase.states)[0], period=360)
            draw_history(chart, phase, scale, east)
        elif high.any():
            east = np.where(high, _over_ground(track.body, phase.times, phase.states)[0], np.nan)
            draw_phase(chart, phase, *broken_at_wraps(east, phase.times / scale)[::-1])
    chart.set_ylabel("East longitude (°)")
    if np.ptp(chart.dataLim.intervaly) > 240:
        chart.set_yticks(range(-180, 181, 60))
    add_legend([chart], ax is None)
    return figure
