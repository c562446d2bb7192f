"""Plan the user's own burn."""

from analytic.steps.course import Course
from sim.errors import InputError
from sim.mission.steps import CustomBurn
from sim.spacecraft import Spacecraft


def plan_burn(step: CustomBurn, course: Course) -> None:
    if step.frame != "inertial" and not course.state.has_plane:
        raise InputError(
            f'the {step.frame} frame does not exist at rest or in vertical flight. Use frame = "inertial".'
        )
    if step.by_length:
        _require_engine(step, course.rules.craft)
    if step.centred and course.mission.finite:
        _require_wait(step, course)
    # As an impulse it stands at its middle, and it lights no sooner than the one before cuts off.
    half = (step.duration or 0.0) / 2
    if not step.centred and (to_middle := max(course.cut_off - course.time, 0.0) + half):
        course.wait(to_middle)
        course.overrun += 0.0 if step.varies_duration else to_middle
    course.burn(step.burn)
    course.cut_off = course.time + half


def _require_engine(step: CustomBurn, craft: Spacecraft) -> None:
    if not craft.has_engine or craft.mass is None:
        raise InputError(
            'a burn by its duration needs a mass and a thrust. Add them to [spacecraft], such as mass = "2000 kg" '
            'and thrust = "450 N".'
        )
    if craft.mass_flow * (step.duration or 0.0) >= craft.mass:
        raise InputError(
            f"the engine would burn the whole {craft.mass:,.6g} kg of the spacecraft in "
            f"{craft.mass / craft.mass_flow:,.0f} s. Shorten the duration."
        )


def _require_wait(step: CustomBurn, course: Course) -> None:
    wait = course.mission.steps[course.step - 2] if course.step > 1 else None
    if wait is None or not wait.may_end_early:
        raise InputError(
            "a centred burn lights before the step ahead of it ends, so that must be a wait with no claims. "
            "Add one, or leave out centred."
        )
    waited = course.time - (course.predictions[-2].time if len(course.legs) > 1 else 0.0)
    lead = step.burn.lasts(course.craft) / 2 if step.burn.engine(course.craft).has_engine else 0.0
    if lead > waited and not course.is_rough:
        raise InputError(
            f"a centred burn lights {lead:,.1f} s before its moment, and the wait is only {waited:,.1f} s. "
            "Wait a revolution more, or leave out centred."
        )
