"""Plan a stay beside a target."""

import math

from analytic.steps.course import Course
from analytic.steps.rendezvous import require_hold_point
from sim.errors import InputError
from sim.mission.goals import StayBeside
from sim.mission.steps import Stay


def plan_stay(step: Stay, course: Course) -> None:
    place = course.goal(StayBeside)
    if place.behind:
        require_hold_point(course, place.target, place.behind)
    if course.on_ground:
        raise InputError('the spacecraft is still on the ground. Use do = "wait", or launch first.')
    if step.duration is not None:
        course.wait(step.duration)
    elif step.revolutions is not None:
        course.sweep(math.tau * step.revolutions)
