"""Leave the orbit for good."""

from collections import Counter
from dataclasses import dataclass

from analytic.steps.course import Course
from analytic.transfers.disposal import graveyard_perigee, next_burn
from sim.body import EARTH
from sim.errors import InputError
from sim.mission.goals import Disposal, LowerPerigee, ReachGraveyard
from sim.mission.spec import Step

_RE_ENTRY_ALTITUDE = 50.0
_NEAR_GEO = 0.95  # of its radius: an orbit whose perigee is as high goes to the graveyard
_TOP_OF_LEO = 2000.0


@dataclass(frozen=True, kw_only=True)
class Dispose(Step):
    """`perigee` is a radius."""

    do = "dispose"
    targets_itself = True
    perigee: float | None = None

    def plan(self, course: Course) -> None:
        course.orbit.require_closed()
        goal, made = self._goal(course), Counter[str]()
        while coming := next_burn(goal, course.orbit, course.body, course.rules, not made):
            made[coming.label] += 1
            course.sweep(coming.angle)
            course.burn(coming.first_pass(course.orbit, made[coming.label]))
        if course.mission.limits.deadline is not None and made:
            course.advice.append(
                f"Step {course.step}: a disposal waits for the apsides and fires once at each, whatever the deadline. "
                "If it is late, give a later deadline, or more thrust for fewer passes."
            )
        course.goals.append(goal)
        course.companion = None

    def _goal(self, course: Course) -> Disposal:
        body, orbit = course.body, course.orbit
        if not body.is_like(EARTH) or orbit.periapsis_radius < _NEAR_GEO * body.stationary_radius:
            return self._lowering(course)
        least = graveyard_perigee(ReachGraveyard(None), orbit, body, course.rules.craft)
        if self.perigee is not None and self.perigee <= body.radius + _TOP_OF_LEO:
            course.note(
                "perigee_altitude counts from the surface, so this comes down from GEO. Leave it out for the "
                f"graveyard, at {least - body.radius:,.0f} km."
            )
            return LowerPerigee(self.perigee)
        if self.perigee is not None and self.perigee < least - 1:
            raise InputError(
                f"the graveyard begins {least - body.stationary_radius:,.0f} km above GEO for this spacecraft. Give "
                f'perigee_altitude = "{least - body.radius + 0.5:.0f} km" or more, or leave it out.'
            )
        return ReachGraveyard(self.perigee)

    def _lowering(self, course: Course) -> LowerPerigee:
        radius, perigee = course.body.radius, course.orbit.periapsis_radius
        if self.perigee is not None and self.perigee > min(
            max(perigee, radius + _TOP_OF_LEO), course.orbit.apoapsis_radius
        ):
            raise InputError(
                f"away from GEO this step lowers the perigee, and perigee_altitude is above the present one of "
                f'{perigee - radius:,.0f} km. Give a lower one, or use do = "transfer".'
            )
        if self.perigee is None and perigee > radius + _TOP_OF_LEO:
            course.note(
                f"only the Earth's GEO has a graveyard, so the perigee comes down from {perigee - radius:,.0f} km."
            )
        return LowerPerigee(radius + _RE_ENTRY_ALTITUDE if self.perigee is None else self.perigee)
