"""Write a route or a phasing loop into the course."""

import math
from collections.abc import Callable

from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.plan import PlannedTransfer
from analytic.steps.course import Course, require_above_floor
from analytic.transfers.cheapest import choose_routes
from analytic.transfers.firings import MOST_PASSES
from analytic.transfers.phasing import WORTH_THE_PERIAPSIS, fewest_revolutions, phasing_orbit, stays_above
from analytic.transfers.routes import Route
from analytic.transfers.split_burn import Loop
from sim.errors import InputError
from sim.flight_plan import BurnKind
from sim.mission.steps import RoutedStep


def routes_for(step: RoutedStep, course: Course, orbits: list[Conic]) -> list[Route]:
    """List the routes to any of `orbits` that the step's keys allow, the cheapest first."""
    if step.via_radius is not None:
        require_above_floor(course.mission, step.via_radius, "the via point")
    keys = step.plane_change, step.via_radius, step.leave_from
    routes = choose_routes(course.orbit, orbits, course.mission.floor, *keys, course.is_rough)
    course.route_end = (routes[0].approaches[-1] if routes[0].impulses else course).state.radius
    return routes


def add_route(course: Course, route: Route, via_radius: float | None, loop: Loop | None = None) -> None:
    first_leg = len(course.legs)
    for index, impulse in enumerate(route.impulses):
        course.sweep_to_burn(impulse.sweep, route.goal.normal)
        if loop and loop.burn.index == index:
            course.burn_to(impulse.kind, loop.burn.loop_velocity(loop.period), name=f"{impulse.kind}, part 1")
            course.loop(loop.revolutions, loop.extra_dv)
            course.burn_to(impulse.kind, impulse.velocity, name=f"{impulse.kind}, part 2")
        else:
            course.burn_to(impulse.kind, impulse.velocity)
    if route.impulses and not loop:
        legs = range(first_leg, len(course.legs))
        course.transfers.append(PlannedTransfer(legs, course.state.radius, via_radius))


def add_phasing(
    course: Course, gain: float, revolutions: int | None, other_way: Callable[[float], str]
) -> None:
    """Move `gain` ahead. `other_way` words, for an error, how to ask for the same place by another angle."""
    course.orbit.require_closed()
    if abs(gain) < NO_ANGLE:
        return
    if course.orbit.eccentricity > WORTH_THE_PERIAPSIS:
        course.sweep_to_burn(course.orbit.angle_to(course.orbit.eccentricity_vector))
    enough = loop_revolutions(course, gain)
    if revolutions and revolutions < enough:
        course.advise(f"with revolutions = {enough} or more, its burns are short enough.")
    revolutions = revolutions or enough
    rest_engine(course, gain, revolutions)
    orbit, floor = course.orbit, course.mission.floor
    loop = phasing_orbit(orbit, gain, revolutions)
    if loop is None or not stays_above(loop, floor):
        raise InputError(_why_unsafe(course, loop, gain, revolutions, other_way))
    course.burn_to(BurnKind.START_PHASING, loop.state.v)
    course.loop(revolutions, 2 * abs(loop.state.speed - orbit.state.speed))
    course.burn_to(BurnKind.END_PHASING, orbit.state.v)


def loop_revolutions(course: Course, gain: float) -> int:
    """Find the fewest revolutions that stay above the floor and, if that can be had, keep the burns short enough."""
    fewest, rules = fewest_revolutions(course.orbit, gain, course.mission.floor) or 1, course.rules
    counts = range(fewest, max(fewest, MOST_PASSES) + 1) if rules.craft.has_engine else ()
    short_enough = (count for count in counts if rules.allows(course.orbit, _lasts(course, gain, count)))
    return next(short_enough, fewest)


def rest_engine(course: Course, gain: float, revolutions: int) -> None:
    """Coast a revolution, if the loop's first burn would join the one before in a firing that is too long."""
    rules = course.rules
    may_join = rules.max_burn and rules.running
    if may_join and not rules.allows(course.orbit, _lasts(course, gain, revolutions), rules.running):
        course.sweep(math.tau)


def _lasts(course: Course, gain: float, revolutions: int) -> float:
    loop = phasing_orbit(course.orbit, gain, revolutions)
    return course.rules.craft.burn_time(abs(loop.state.speed - course.state.speed)) if loop else math.inf


def _why_unsafe(
    course: Course, loop: Conic | None, gain: float, revolutions: int, other_way: Callable[[float], str]
) -> str:
    orbit, floor, limit = course.orbit, course.mission.floor, course.mission.limits.min_altitude
    move = f"{'gaining' if gain > 0 else 'losing'} {abs(math.degrees(gain)):.6g}°"
    move += f" in {revolutions} revolution{'s' if revolutions > 1 else ''}"
    if loop is None:
        cause = "needs a shorter period than any orbit through this point has"
    else:
        cause = f"needs a perigee {floor - loop.periapsis_radius:,.0f} km below min_altitude ({limit:g} km)"
    fixes = []
    if fewest := fewest_revolutions(orbit, gain, floor):
        fixes.append(f"revolutions = {fewest} or more")
    if gain > 0 and stays_above(orbit, floor):
        fixes.append(other_way(gain % math.tau - math.tau))
    return f"{move} {cause}. Use {', or '.join(fixes or ['a lower min_altitude in [limits]'])}."
