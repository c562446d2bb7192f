"""Move to another slot on the same orbit."""

import math

from analytic.mechanics.conic import NO_ANGLE
from analytic.mechanics.longitudes import gain_to_move_east, require_nearly_stationary
from analytic.steps.course import Course
from analytic.steps.manoeuvres import add_phasing, loop_revolutions, rest_engine
from analytic.steps.rendezvous import directed
from sim.mission.steps import Relocate
from sim.vectors import wrapped


def plan_relocate(step: Relocate, course: Course) -> None:
    if step.by is not None:
        add_phasing(course, step.by, step.revolutions, lambda angle: f'by = "{math.degrees(angle):.6g} deg"')
    elif step.longitude is not None:
        rest_engine(course, *_gain_to(step, course, step.longitude))
        gain, revolutions = _gain_to(step, course, step.longitude)
        add_phasing(course, gain, revolutions, lambda _: 'direction = "behind"')


def _gain_to(step: Relocate, course: Course, longitude: float) -> tuple[float, int]:
    orbit, body = course.orbit, course.body
    require_nearly_stationary(orbit, body, is_goal=False)
    east = directed(wrapped(longitude - body.longitude(course.state.r, course.time)), step.direction)
    revolutions = step.revolutions or loop_revolutions(course, east)
    if abs(east) < NO_ANGLE:
        return 0.0, revolutions
    return gain_to_move_east(orbit, body, east, revolutions), revolutions
