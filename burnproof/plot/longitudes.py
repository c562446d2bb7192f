"""Longitude against time, on the way to a slot."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analytic.mechanics.conic import Conic
from burnproof.api.verify import Flown, record_of
from burnproof.plot.ground import LONGITUDES, over_ground, wrapped_about
from burnproof.report.drawing.canvas import (
    broken_at_wraps,
    draw_history,
    literal,
    panels,
    titled,
    with_legend,
)
from burnproof.report.drawing.colours import GREY
from burnproof.report.drawing.labels import Label, Labels
from burnproof.report.drawing.showing import showable
from burnproof.report.drawing.stations import longitude_name
from burnproof.report.drawing.time_axis import draw_goal, hold_still, mark_burns
from burnproof.report.drawing.track import Track, track_of
from sim.body import Body
from sim.columns import lengths
from sim.elements import elements_of
from sim.mission.goals import Claim, ReachBySpiral, ReachLongitude, Shift
from sim.state import State

_HIGH = 0.4  # of the stationary radius. Lower down the longitude only spins, and would hide the slow drift


def near_stationary(state: State, body: Body) -> bool:
    orbit = elements_of(state, body.mu)
    has_the_size = abs(orbit.semi_major_axis / body.stationary_radius - 1) < 0.05
    return has_the_size and orbit.eccentricity < 0.1 and orbit.inclination < 0.5


@showable
def longitude(flown: Flown, ax: Axes | None = None) -> Figure:
    """Longitude against time, with each goal, for the spacecraft and for any target that is nearly stationary."""
    record = record_of(flown)
    figure, (chart,) = panels(ax, titled(record, "longitude"))
    track, body = track_of(record), record.body
    scale = mark_burns([chart], track)
    goals = list(_goals(track))
    flight = track.flight
    middle = goals[-1][2] if goals else math.degrees(body.longitude(flight.final.r, flight.duration))
    # The line breaks on the far side of the body, and never at a slot near 180°.
    near_middle = partial(wrapped_about, middle)
    times = np.linspace(0, track.flight.duration, 2000)
    stationary = [name for name, state in track.flight.plan.targets.items() if near_stationary(state, body)]
    for index, name in enumerate(stationary):
        east = near_middle(over_ground(body, times, track.flight.sample(times, name))[0])
        label = f'"{literal(name)}"' if len(stationary) <= 3 else "targets"
        dashes = ["--", "-.", "-"][index if len(stationary) <= 3 else 0]
        chart.plot(*broken_at_wraps(east, times / scale)[::-1], color=GREY, lw=1, ls=dashes, label=label)
    # Beside the climb to orbit, the years that follow would be a flat line.
    first = min(track.lasting, default=1)
    since, is_cut = _last_lap(track, middle), False
    for phase in track.phases:
        if phase.step == first > 1:
            chart.dataLim.intervaly = (np.inf, -np.inf)
        east = near_middle(over_ground(body, phase.times, phase.states)[0])
        high = lengths(phase.states.T[:3]) > _HIGH * body.stationary_radius
        is_cut |= not high[phase.times >= since].all()
        if phase.lasting and record.steps[phase.step - 1].written.holds_station:
            draw_history(chart, phase, scale, np.unwrap(east, period=360))
        elif (shown := high & (phase.times >= since)).any() and np.ptp(phase.times):
            east, at = broken_at_wraps(np.where(shown, east, np.nan), phase.times / scale)
            chart.plot(at, east, color=phase.colour, label=phase.label, linewidth=1.5)
    labels = {}
    for start, end, goal in goals:
        span, level = [max(start, since) / scale, end / scale], float(near_middle(goal))
        draw_goal(chart, span, level)
        labels[longitude_name(goal)] = Label((span[1], level), longitude_name(goal))
    Labels(chart, list(labels.values()))
    if since:
        chart.set_xlim(since / scale, (1.04 * track.flight.duration - 0.04 * since) / scale)
    remarks = ["The end of the spiral"] if since else []
    if first > 1:
        remarks.append(f"Scaled to step {first} and after")
    elif is_cut:
        remarks.append("Not drawn in low orbit, where it only spins")
    chart.set_title(". ".join(remarks), loc="left", fontsize=9, color=GREY)
    hold_still(chart, "East longitude (°)", 1e-3, is_signed=True)
    chart.yaxis.set_major_formatter(LONGITUDES)
    if np.abs(chart.get_ylim()).max() > 180:  # the ticks must be round on both sides of it
        chart.yaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 3, 6, 10]))
    return with_legend(figure, [chart], ax is None)


def _last_lap(track: Track, middle: float) -> float:
    """If the flight begins with a spiral, when that last passes the far side of the body from `middle`."""
    first = track.phases[0]
    if not any(one.burn.step == first.step for one in track.record.spirals):
        return 0.0
    east = (over_ground(track.body, first.times, first.states)[0] - middle + 180) % 360
    laps = np.flatnonzero(np.abs(np.diff(east)) > 180)
    return float(first.times[laps[-1] + 1]) if len(laps) > 1 else 0.0


def _goals(track: Track) -> Iterator[tuple[float, float, float]]:
    """The start and end of each step that was asked for a longitude, and that longitude in degrees."""
    body, boxes = track.body, {one.step: one.slot for one in track.stations}
    for number, leg in {leg.step: leg for leg in track.flight.legs}.items():
        step = track.record.steps[number - 1]
        start, state = track.flight.before_leg(step.legs[0])
        asked: list[float | None] = [boxes.get(number)]
        for goal in step.goals:
            if isinstance(goal, ReachLongitude | ReachBySpiral):
                asked.append(goal.longitude)
            elif isinstance(goal, Claim) and goal.quantity == "longitude":
                asked.append(goal.value)
            elif isinstance(goal, Shift) and near_stationary(state, body):
                # So far ahead of where coasting would have led.
                dynamics = track.flight.dynamics_before_leg(step.legs[0])
                twin = Conic(track.record.engine.coast(dynamics, start, state, leg.time).end, body.mu)
                asked.append(
                    body.longitude(twin.after(goal.angle / math.tau * twin.period).state.r, leg.time)
                )
        yield from ((start, leg.time, math.degrees(one)) for one in asked if one is not None)
