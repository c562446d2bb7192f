"""Plan to leave the orbit for good."""

from collections import Counter

from analytic.steps.course import Course
from analytic.transfers.disposal import graveyard_perigee, next_burn
from sim.errors import InputError
from sim.flight_plan import BurnKind
from sim.mission.goals import TOP_OF_LEO, LeaveOrbit, LowerPerigee, ReachGraveyard, is_near_geo
from sim.mission.steps import Dispose


def plan_dispose(step: Dispose, course: Course) -> None:
    course.orbit.require_closed()
    goal, made = LeaveOrbit(step.perigee).from_start(course.start, course.body), Counter[BurnKind]()
    course.lowers_perigee = isinstance(goal, LowerPerigee)
    if is_near_geo(course.orbit.periapsis_radius, course.body):
        _weigh_from_geo(step, course)
    else:
        _weigh_lowering(step, course)
    while coming := next_burn(goal, course.orbit, course.body, course.rules, not made):
        made[coming.kind] += 1
        course.sweep(coming.angle)
        course.burn(coming.first_pass(course.orbit, made[coming.kind]))
    if course.mission.limits.deadline is not None and made:
        course.advise(
            "a disposal waits for the apsides and fires once at each, whatever the deadline. "
            "If it is late, give a later deadline, or more thrust for fewer passes."
        )


def _weigh_from_geo(step: Dispose, course: Course) -> None:
    """Refuse a perigee_altitude under the graveyard, or note that it brings the spacecraft down."""
    body = course.body
    least = graveyard_perigee(ReachGraveyard(None), course.orbit, body, course.rules.craft)
    if course.lowers_perigee:
        course.note(
            "perigee_altitude counts from the surface, so this comes down from GEO. Leave it out for the "
            f"graveyard, at {least - body.radius:,.0f} km."
        )
    elif step.perigee is not None and step.perigee < least - 1:
        raise InputError(
            f"the graveyard begins {least - body.stationary_radius:,.0f} km above GEO for this spacecraft. Give "
            f'perigee_altitude = "{least - body.radius + 0.5:.0f} km" or more, or leave it out.'
        )


def _weigh_lowering(step: Dispose, course: Course) -> None:
    """Refuse a perigee_altitude that is no lowering, or note how far the perigee has to come down."""
    radius, perigee = course.body.radius, course.orbit.periapsis_radius
    highest = min(max(perigee, radius + TOP_OF_LEO), course.orbit.apoapsis_radius)
    if step.perigee is not None and step.perigee > highest:
        raise InputError(
            f"away from GEO this step lowers the perigee, and perigee_altitude is above the present one of "
            f'{perigee - radius:,.0f} km. Give a lower one, or use do = "transfer".'
        )
    if step.perigee is None and perigee > radius + TOP_OF_LEO:
        course.note(
            f"only the Earth's GEO has a graveyard, so the perigee comes down from {perigee - radius:,.0f} km."
        )
