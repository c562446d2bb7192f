"""Keep a target company."""

import math
from dataclasses import dataclass, replace

from analytic.steps.course import Course
from analytic.steps.rendezvous import require_hold_point
from sim.errors import InputError
from sim.mission.goals import Coasts, StayBeside, Term
from sim.mission.spec import Step


@dataclass(frozen=True, kw_only=True)
class Stay(Step):
    """Either `duration` or `revolutions` is given. The target and the hold point are by default those last met.

    Its own `behind` is measured as it begins.
    """

    do = "stay"
    duration: float | None = None
    revolutions: float | None = None
    target: str | None = None
    within: float | None = None
    behind: float | None = None

    def plan(self, course: Course) -> None:
        place = course.companion
        if place is None and self.target is None:
            raise InputError(
                "there is no target to stay beside. Put a rendezvous before this step or name a target; "
                'to coast alone, use do = "wait".'
            )
        if place is None or self.target not in (None, place.target) or self.behind is not None:
            name = place.target if place and self.target is None else self.target or ""
            place = StayBeside(name, None, self.behind or 0.0, course.step - 1)
        if place.behind:
            require_hold_point(course, place.target, place.behind)
        if course.on_ground:
            raise InputError('the spacecraft is still on the ground. Use do = "wait", or launch first.')
        if self.duration is not None:
            course.wait(self.duration)
        elif self.revolutions is not None:
            course.sweep(math.tau * self.revolutions)
        course.goals.append(replace(place, within=self.within))
        course.companion = place

    def terms(self) -> list[Term]:
        return [Coasts(self.duration, self.revolutions)]
