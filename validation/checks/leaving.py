"""A stay and a box are judged by position, which a late burn has no time to move. So what it leaves is judged too."""

import math
from collections.abc import Iterator

import numpy as np

from sim.elements import period_of
from sim.mission.goals import Claim
from sim.vectors import norm
from validation.checks.box import BoxTrack, off_station
from validation.checks.check import Check
from validation.checks.flown_step import FlownStep
from validation.checks.proximity import HoldPoint

# A coast that stays within a distance moves at up to twice that times the angular rate. This leaves some room.
_SPEEDS = 3.0
_BOXES = 2.0
_SAMPLES = 49


def _has_late_last_burn(flown: FlownStep) -> bool:
    """Another's plan burns in the step's last revolution, and no later step says where to go."""
    last = next((leg.burn for leg in reversed(flown.legs) if leg.burn), None)
    later = (goal for step in flown.steps[flown.step.number :] for goal in step.goals)
    if not (flown.given and last) or any(not isinstance(goal, Claim) for goal in later):
        return False
    return flown.end.time - (last.time + last.duration) < period_of(last.before, flown.body.mu)


def still_beside(flown: FlownStep, point: HoldPoint, place: str, tolerance: float) -> Iterator[Check]:
    if _has_late_last_burn(flown):
        own = flown.end.state
        speed, allowed = (
            norm(own.v - point.state(flown.end.time).v),
            _SPEEDS * tolerance * own.speed / own.radius,
        )
        hint = "The step's last burn sends it away."
        yield flown.check(
            "stay speed", f"final speed relative to {place}", 0, speed, allowed, "km/s", hint=hint
        )


def still_on_station(flown: FlownStep, track: BoxTrack) -> Iterator[Check]:
    if not _has_late_last_burn(flown):
        return
    end, day = flown.end, math.tau / abs(flown.body.rotation_rate)
    arc = flown.engine.coast(end.dynamics, end.time, end.state, end.time + day)
    times = np.linspace(end.time, arc.end_time, _SAMPLES)
    angles = np.abs(off_station(flown.body, track.slot, arc.at(times), times))
    widest = math.degrees(angles.max() if track.goal.north_south else angles[0].max())
    subject, most = "greatest angle off station in the day after", math.degrees(_BOXES * track.goal.box)
    hint = "The step's last burn sends it out of the box."
    yield flown.check("box afterwards", subject, most, widest, 0.0, "deg", bound="at most", hint=hint)
