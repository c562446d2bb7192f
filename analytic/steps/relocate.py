"""Move to another slot on the same orbit."""

import math
from dataclasses import dataclass

from analytic.mechanics.conic import NO_ANGLE
from analytic.mechanics.longitudes import gain_to_move_east, require_nearly_stationary
from analytic.steps.course import Course
from analytic.steps.manoeuvres import add_phasing, loop_revolutions, rest_engine
from analytic.steps.rendezvous import Direction, directed
from sim.mission.goals import KeepOrbit, Loops, ReachLongitude, Shift, Term
from sim.mission.spec import Step
from sim.vectors import wrapped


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
            add_phasing(
                course, self.by, self.revolutions, lambda angle: f'by = "{math.degrees(angle):.6g} deg"'
            )
            course.goals.append(Shift(self.by))
        elif self.longitude is not None:
            rest_engine(course, *self._gain_to(course, self.longitude))
            gain, revolutions = self._gain_to(course, self.longitude)
            add_phasing(course, gain, revolutions, lambda _: 'direction = "behind"')
            course.goals += [ReachLongitude(self.longitude), KeepOrbit()]
        course.companion = None

    def terms(self) -> list[Term]:
        direction = self.direction if not self.by else "ahead" if self.by > 0 else "behind"
        return [Loops(self.revolutions, None if self.by == 0 else direction)]

    def _gain_to(self, course: Course, longitude: float) -> tuple[float, int]:
        orbit, body = course.orbit, course.body
        require_nearly_stationary(orbit, body, is_goal=False)
        east = directed(wrapped(longitude - body.longitude(course.state.r, course.time)), self.direction)
        revolutions = self.revolutions or loop_revolutions(course, east)
        if abs(east) < NO_ANGLE:
            return 0.0, revolutions
        return gain_to_move_east(orbit, body, east, revolutions), revolutions
