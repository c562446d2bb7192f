"""Did the spacecraft stay in its box, at every moment?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sim.body import Body
from sim.flight import Arc
from sim.mission.goals import HoldBox
from sim.vectors import Array, wrapped
from validation.checks.check import Check, Tolerances
from validation.checks.flown_step import FlownStep, greatest

# The quickest swing is the figure of eight, twice a day. At this spacing a sample is within 1 % of each peak.
_SPACING = 1800.0


@dataclass(frozen=True, eq=False)
class BoxTrack:
    """A step on station, half an hour apart or less. `east` is from the `slot`, and `states` has rows of six.

    `widest` is the greatest size of `east` and of `north`, between the samples too.
    """

    step: int
    goal: HoldBox
    slot: float
    times: Array
    states: Array
    east: Array
    north: Array
    widest: tuple[float, float]


def box_checks(flown: FlownStep, track: BoxTrack) -> Iterator[Check]:
    goal = track.goal
    kept = flown.end.time - flown.start_time
    on_station = flown.check("time on station", "time on station", goal.duration, kept, Tolerances.time, "s")
    # Another's last step takes all the burns that are left, and may be longer.
    yield replace(on_station, bound="at least") if flown.given else on_station
    held = [("longitude", f"longitude off {math.degrees(track.slot):.7g}°E", track.east, track.widest[0])]
    if goal.north_south:
        held.append(("latitude", "latitude", track.north, track.widest[1]))
    for name, subject, angles, widest in held:
        first = track.times[np.argmax(np.abs(angles) >= min(goal.box, np.abs(angles).max()))]
        hint = f"It is outside the box on {flown.mission.date_at(float(first))}."
        box, off = math.degrees(goal.box), math.degrees(widest)
        yield flown.check(
            f"box {name}", f"greatest {subject}", box, off, 0.0, "deg", bound="at most", hint=hint
        )


def box_track(flown: FlownStep, goal: HoldBox) -> BoxTrack:
    body, slot = flown.body, goal.longitude
    if slot is None:
        time, state = flown.flight.before_leg(flown.steps[goal.since - 1].legs.start)
        slot = body.longitude(state.r, time)
    times, states = [np.array([flown.start_time])], [flown.start.as_array()[None]]
    widest = np.abs(off_station(body, slot, states[0], times[0]))[:, 0]
    for arc in (arc for leg in flown.legs for arc in leg.arcs if arc.end_time > arc.start_time):
        moments, rows, widest = _along(arc, body, slot, widest)
        times.append(moments[1:])
        states.append(rows[1:])
        flown.tick(arc.end_time - arc.start_time)
    when, where = np.concatenate(times), np.vstack(states)
    east, north = off_station(body, slot, where, when)
    return BoxTrack(flown.step.number, goal, wrapped(slot), when, where, east, north, tuple(widest.tolist()))


def _along(arc: Arc, body: Body, slot: float, widest: Array) -> tuple[Array, Array, Array]:
    """Sample the arc, and update the greatest angles. Its dense output is dropped, as years of it fill the memory."""
    at = arc.build_interpolant()
    count = 3 + math.ceil((arc.end_time - arc.start_time) / _SPACING)
    times = np.linspace(arc.start_time, arc.end_time, count)
    states, peaks = at(times), widest.copy()

    def size(axis: int, when: Array) -> Array:
        return np.asarray(np.abs(off_station(body, slot, at(when), when)[axis]))

    for axis, sampled in enumerate(np.abs(off_station(body, slot, states, times)).max(axis=1)):
        if not sampled < 0.95 * widest[axis]:
            found = greatest(partial(size, axis), times)
            peaks[axis] = np.max([found, sampled, widest[axis]])
    return times, states, peaks


def off_station(body: Body, slot: float, states: Array, times: Array) -> Array:
    """Give the angles east of the slot, and those north of the equator."""
    east, north = body.over_ground(states, times)
    return np.array([(east - slot + math.pi) % math.tau - math.pi, north])
