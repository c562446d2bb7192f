"""The user's own burn."""

from dataclasses import dataclass

import numpy as np

from analytic.goals import Fires, Term
from analytic.mission import Step
from analytic.steps.course import Course
from sim.errors import InputError
from sim.flight_plan import Burn
from sim.local_frames import Frame


@dataclass(frozen=True, kw_only=True)
class CustomBurn(Step):
    do = "burn"
    dv: tuple[float, float, float]
    frame: Frame = "VNB"
    label: str = "burn"
    isp: float | None = None
    duration: float | None = None

    @property
    def burn(self) -> Burn:
        return Burn(self.label, np.array(self.dv), self.frame, False, self.isp, self.duration)

    def terms(self) -> list[Term]:
        return [Fires(self.burn)]

    def plan(self, course: Course) -> None:
        if self.frame != "inertial" and not course.state.has_plane:
            raise InputError(
                f'the {self.frame} frame does not exist at rest or in vertical flight. Use frame = "inertial".'
            )
        if self.duration:  # as an impulse, it stands at its middle
            course.wait(self.duration / 2)
            course.overrun += self.duration / 2
        course.burn(self.burn)
