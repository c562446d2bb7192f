"""Coast."""

import math
from dataclasses import dataclass

from analytic.steps.course import WELL_DEFINED, Course, next_angle
from sim.errors import InputError
from sim.flight_plan import DEGENERATE, AtApsis, AtNode
from sim.mission.goals import Coasts, OrbitPoint, Term
from sim.mission.spec import Step
from sim.orientation import EVEN_FOR
from sim.vectors import cross, norm


@dataclass(frozen=True, kw_only=True)
class Wait(Step):
    """Exactly one of the three is given. A revolution is 360° swept."""

    do = "wait"
    duration: float | None = None
    revolutions: float | None = None
    until: OrbitPoint | None = None

    def plan(self, course: Course) -> None:
        if course.on_ground and self.duration is None:
            raise InputError("a pad has no revolutions, apsides or nodes. Wait for a duration.")
        if course.on_ground and course.body.orientation and course.time + (self.duration or 0.0) > EVEN_FOR:
            raise InputError(
                f"a pad turns about the pole of the epoch, which holds for {EVEN_FOR / 86400:g} days. "
                "Set the epoch nearer to the launch."
            )
        if self.duration is not None:
            course.wait(max(self.duration - course.overrun, 0.0))
            course.overrun = max(course.overrun - self.duration, 0.0)
        elif self.revolutions is not None:
            course.sweep(math.tau * self.revolutions)
        elif self.until in ("apoapsis", "periapsis"):
            _wait_for_apsis(course, periapsis=self.until == "periapsis")
        else:
            _wait_for_node(course, None if self.until == "node" else self.until == "ascending_node")

    def terms(self) -> list[Term]:
        return [Coasts(self.duration, self.revolutions, self.until)]


def _wait_for_apsis(course: Course, periapsis: bool) -> None:
    orbit = course.orbit
    if orbit.eccentricity < DEGENERATE:
        if course.is_rough:
            course.sweep(math.pi)
            return
        raise InputError(
            f"the orbit is circular here, so it has no {'periapsis' if periapsis else 'apoapsis'}. "
            "Wait for a duration, for revolutions or for a node."
        )
    angle = next_angle(orbit.angle_to(orbit.eccentricity_vector * (1 if periapsis else -1)))
    course.sweep(angle, AtApsis(periapsis) if orbit.eccentricity > WELL_DEFINED else None)


def _wait_for_node(course: Course, ascending: bool | None) -> None:
    orbit = course.orbit
    pole = course.equator[2]
    node = cross(pole, orbit.normal)
    if norm(node) < DEGENERATE:
        if course.is_rough:
            course.sweep(math.pi)
            return
        raise InputError(
            "the orbit is equatorial here, so it has no node. Wait for a duration or for revolutions, "
            "or give the orbit an inclination."
        )
    ahead = orbit.angle_to(-node if ascending is False else node)
    angle = next_angle(ahead, math.pi if ascending is None else math.tau)
    course.sweep(angle, AtNode(pole, ascending) if norm(node) > WELL_DEFINED else None)
