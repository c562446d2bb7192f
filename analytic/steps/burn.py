"""The user's own burn."""

from dataclasses import dataclass

import numpy as np

from analytic.steps.course import Course
from sim.errors import InputError
from sim.flight_plan import Burn
from sim.local_frames import Frame
from sim.mission.goals import Fires, Term
from sim.mission.spec import Step
from sim.spacecraft import Spacecraft


@dataclass(frozen=True, kw_only=True)
class CustomBurn(Step):
    """If it goes `by_length`, `dv` is only a direction."""

    do = "burn"
    dv: tuple[float, float, float]
    frame: Frame = "VNB"
    label: str = "burn"
    duration: float | None = None
    by_length: bool = False
    centred: bool = False

    @property
    def burn(self) -> Burn:
        return Burn(
            self.label,
            np.array(self.dv),
            self.frame,
            False,
            self.isp,
            self.duration,
            self.thrust,
            self.by_length,
            self.centred,
        )

    def terms(self) -> list[Term]:
        return [Fires(self.burn)]

    def plan(self, course: Course) -> None:
        if self.frame != "inertial" and not course.state.has_plane:
            raise InputError(
                f'the {self.frame} frame does not exist at rest or in vertical flight. Use frame = "inertial".'
            )
        if self.by_length:
            self._require_engine(course.rules.craft)
        if self.centred and course.mission.finite:
            self._require_wait(course)
        # As an impulse it stands at its middle, and it lights no sooner than the one before cuts off.
        half = (self.duration or 0.0) / 2
        if not self.centred and (to_middle := max(course.cut_off - course.time, 0.0) + half):
            course.wait(to_middle)
            course.overrun += to_middle
        course.burn(self.burn)
        course.cut_off = course.time + half

    def _require_engine(self, craft: Spacecraft) -> None:
        if not craft.has_engine or craft.mass is None:
            raise InputError(
                'a burn by its duration needs a mass and a thrust. Add them to [spacecraft], such as mass = "2000 kg" '
                'and thrust = "450 N".'
            )
        if craft.mass_flow * (self.duration or 0.0) >= craft.mass:
            raise InputError(
                f"the engine would burn the whole {craft.mass:,.6g} kg of the spacecraft in "
                f"{craft.mass / craft.mass_flow:,.0f} s. Shorten the duration."
            )

    def _require_wait(self, course: Course) -> None:
        wait = course.mission.steps[course.step - 2] if course.step > 1 else None
        if wait is None or wait.do != "wait" or wait.expect:
            raise InputError(
                "a centred burn lights before the step ahead of it ends, so that must be a wait with no claims. "
                "Add one, or leave out centred."
            )
        waited = course.time - (course.predictions[-2].time if len(course.legs) > 1 else 0.0)
        lead = self.burn.lasts(course.craft) / 2 if self.burn.engine(course.craft).has_engine else 0.0
        if lead > waited and not course.is_rough:
            raise InputError(
                f"a centred burn lights {lead:,.1f} s before its moment, and the wait is only {waited:,.1f} s. "
                "Wait a revolution more, or leave out centred."
            )
