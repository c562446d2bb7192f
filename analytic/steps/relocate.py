"""Move to another slot on the same orbit."""

import math
from dataclasses import dataclass

from analytic.conic import NO_ANGLE, Conic
from analytic.course import Course
from analytic.goals import ReachLongitude, Shift
from analytic.kernels import Real
from analytic.mission import Step
from analytic.phasing import fewest_revolutions, phase
from analytic.steps.rendezvous import Direction, directed
from sim.body import Body
from sim.errors import InputError
from sim.vectors import POLE, angle_between, wrapped

# How far from stationary an orbit may be, and still be said to have a longitude.
_MOST_DRIFT = 0.02
_MOST_ECCENTRICITY = 0.02
_MOST_INCLINATION = math.radians(20)


@dataclass(frozen=True, kw_only=True)
class Relocate(Step):
    """Either `by` or `longitude` is given. `direction` goes with `longitude`."""

    do = "relocate"
    by: float | None = None
    longitude: float | None = None
    revolutions: int | None = None
    direction: Direction = "shortest"

    def plan(self, course: Course) -> None:
        if self.by is not None:
            phase(course, self.by, self.revolutions, lambda angle: f'by = "{math.degrees(angle):.6g} deg"')
            course.goals.append(Shift(self.by))
        elif self.longitude is not None:
            gain, revolutions = self._gain_to(course, self.longitude)
            phase(course, gain, revolutions, lambda _: 'direction = "behind"')
            course.goals.append(ReachLongitude(self.longitude))
        course.companion = None

    def _gain_to(self, course: Course, longitude: float) -> tuple[float, int]:
        orbit, body = course.orbit, course.mission.body
        require_nearly_stationary(orbit, body)
        east = directed(wrapped(longitude - body.longitude(course.state.r, course.time)), self.direction)
        revolutions = self.revolutions or fewest_revolutions(orbit, east, course.mission.floor) or 1
        if abs(east) < NO_ANGLE:
            return 0.0, revolutions
        return gain_to_move_east(orbit, body, east, revolutions), revolutions


def gain_to_move_east(orbit: Conic, body: Body, east: Real, revolutions: Real) -> Real:
    """The loops end where they began in space, so they must last until the longitude has turned there."""
    turns = math.tau * revolutions
    return turns - (turns - east) * math.tau / (body.rotation_rate * orbit.period)


def require_nearly_stationary(orbit: Conic, body: Body) -> None:
    if (
        abs(body.rotation_rate * orbit.period / math.tau - 1) > _MOST_DRIFT
        or orbit.eccentricity > _MOST_ECCENTRICITY
        or angle_between(POLE, orbit.normal) > _MOST_INCLINATION
    ):
        raise InputError(
            'only a nearly stationary orbit has a longitude. Transfer to altitude = "geo" and '
            'inclination = "0 deg" first, or give the move as an angle with by.'
        )
