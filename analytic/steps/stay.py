"""Keep a target company."""

import math
from dataclasses import dataclass

from analytic.goals import Coasts, StayBeside, Term
from analytic.mission import Step
from analytic.steps.course import Course
from sim.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Stay(Step):
    """Either `duration` or `revolutions` is given. The target is by default the one last met."""

    do = "stay"
    duration: float | None = None
    revolutions: float | None = None
    target: str | None = None
    within: float | None = None

    def plan(self, course: Course) -> None:
        target = course.companion if self.target is None else self.target
        if target is None:
            raise InputError(
                "there is no target to stay beside. Put a rendezvous before this step or name a target; "
                'to coast alone, use do = "wait".'
            )
        if self.duration is not None:
            course.wait(self.duration)
        elif self.revolutions is not None:
            course.sweep(math.tau * self.revolutions)
        course.goals.append(StayBeside(target, self.within))
        course.companion = target

    def terms(self) -> list[Term]:
        return [Coasts(self.duration, self.revolutions)]
