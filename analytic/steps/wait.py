"""Plan a coast."""

import math

import numpy as np

from analytic.steps.course import WELL_DEFINED, Course, next_angle
from sim.errors import InputError
from sim.flight_plan import DEGENERATE, AtApsis, AtNode
from sim.mission.steps import Wait
from sim.orientation import EVEN_FOR
from sim.vectors import Vector, cross, norm


def plan_wait(step: Wait, course: Course) -> None:
    if course.on_ground and step.duration is None:
        raise InputError("a pad has no revolutions, apsides or nodes. Wait for a duration.")
    if course.on_ground and course.body.orientation and course.time + (step.duration or 0.0) > EVEN_FOR:
        raise InputError(
            f"a pad turns about the pole of the epoch, which holds for {EVEN_FOR / 86400:g} days. "
            "Set the epoch nearer to the launch."
        )
    if step.duration is not None:
        course.wait(max(step.duration - course.overrun, 0.0))
        course.overrun = max(course.overrun - step.duration, 0.0)
    elif step.revolutions is not None:
        course.sweep(math.tau * step.revolutions)
    elif step.until in ("apoapsis", "periapsis"):
        _wait_for_apsis(course, periapsis=step.until == "periapsis")
    else:
        pole = np.array(step.pole or course.equator[2])
        _wait_for_node(course, pole, None if step.until == "node" else step.until == "ascending_node")


def _wait_for_apsis(course: Course, periapsis: bool) -> None:
    orbit = course.orbit
    if (is_round := orbit.eccentricity < DEGENERATE) and not course.is_rough:
        raise InputError(
            f"the orbit is circular here, so it has no {'periapsis' if periapsis else 'apoapsis'}. "
            "Wait for a duration, for revolutions or for a node."
        )
    apsis = orbit.eccentricity_vector * (1 if periapsis else -1)
    angle = math.pi if is_round else next_angle(orbit.angle_to(apsis))
    course.sweep(angle, AtApsis(periapsis) if orbit.eccentricity > WELL_DEFINED else None)


def _wait_for_node(course: Course, pole: Vector, ascending: bool | None) -> None:
    orbit = course.orbit
    node = cross(pole, orbit.normal)
    if (is_flat := norm(node) < DEGENERATE) and not course.is_rough:
        raise InputError(
            "the orbit is equatorial here, so it has no node. Wait for a duration or for revolutions, "
            "or give the orbit an inclination."
        )
    ahead = orbit.angle_to(-node if ascending is False else node)
    angle = math.pi if is_flat else next_angle(ahead, math.pi if ascending is None else math.tau)
    course.sweep(angle, AtNode(pole, ascending) if norm(node) > WELL_DEFINED else None)
