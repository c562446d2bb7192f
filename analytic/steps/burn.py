"""The user's own burn."""

from dataclasses import dataclass

import numpy as np

from analytic.mission import Step
from analytic.steps.course import Course
from sim.errors import InputError
from sim.local_frames import Frame


@dataclass(frozen=True, kw_only=True)
class CustomBurn(Step):
    do = "burn"
    dv: tuple[float, float, float]
    frame: Frame = "VNB"
    label: str = "burn"

    def plan(self, course: Course) -> None:
        if self.frame != "inertial" and not course.state.has_plane:
            raise InputError(
                f'the {self.frame} frame does not exist at rest or in vertical flight. Use frame = "inertial".'
            )
        course.burn(self.label, np.array(self.dv), self.frame)
