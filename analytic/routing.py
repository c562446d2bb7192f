"""Choose a route to another orbit, and write it into the course."""

import math
from collections.abc import Sequence
from typing import Literal

from analytic.conic import NO_ANGLE, Conic
from analytic.course import Course
from analytic.plan import PlannedTransfer
from analytic.routes import Route, coplanar, departure_points, line_route
from analytic.split_burn import FLOOR_SLACK, Loop
from analytic.stages import PlaneChange
from analytic.two_burn import two_burn_routes
from sim.errors import InputError
from sim.plan import DEGENERATE
from sim.vectors import Vector, cross, norm, unit

Apsis = Literal["periapsis", "apoapsis"]
Node = Literal["ascending", "descending"]  # through the plane of the orbit to be reached

# Routes within 1 mm/s cost the same, and the one that starts first is taken.
SAME_COST = 1e-6


def choose_route(
    start: Conic,
    goals: Sequence[Conic],
    floor: float,
    plane_change: PlaneChange = "optimal",
    via_radius: float | None = None,
    leave_from: Apsis | Node | None = None,
) -> Route:
    """The cheapest route to any of `goals` that stays above the radius `floor`."""
    start.require_closed()
    routes: list[Route] = []
    for goal in goals:
        half, points = _half_of_orbit(start, goal, leave_from), departure_points(start, goal)
        if half is not None:
            points = [max(points, key=lambda point: float(point @ half))]
        on_line = [line_route(start, goal, point, plane_change, via_radius) for point in points]
        seeds = [route for route in on_line if route]
        routes += seeds
        if plane_change == "optimal" and via_radius is None and _apsides_are_off_the_nodes(start, goal):
            best = min((route.dv for route in seeds if route.lowest_radius >= floor), default=float("inf"))
            found = two_burn_routes(start, goal, floor, seeds, half)
            routes += [route for route in found if route.dv < best - SAME_COST]
    safe = [route for route in routes if route.lowest_radius >= floor - FLOOR_SLACK]
    if not safe:
        raise InputError(_why_no_route(routes, floor))
    least = min(route.dv for route in safe)
    cheapest = [route for route in safe if route.dv <= least + SAME_COST]
    return min(cheapest, key=lambda route: route.impulses[0].sweep if route.impulses else 0.0)


def follow(course: Course, route: Route, via_radius: float | None = None, loop: Loop | None = None) -> None:
    first_leg = len(course.legs)
    for index, impulse in enumerate(route.impulses):
        course.sweep_to_burn(impulse.sweep, route.goal.normal)
        if loop and loop.burn.index == index:
            course.burn_to(f"{impulse.label}, part 1", loop.burn.loop_velocity(loop.period))
            course.sweep(math.tau * loop.revolutions)
            course.burn_to(f"{impulse.label}, part 2", impulse.velocity)
        else:
            course.burn_to(impulse.label, impulse.velocity)
    if route.impulses and not loop:
        legs = range(first_leg, len(course.legs))
        course.transfers.append(PlannedTransfer(legs, course.state.radius, via_radius))


def _half_of_orbit(start: Conic, goal: Conic, point: Apsis | Node | None) -> Vector | None:
    """The direction of the point to leave from."""
    if point is None:
        return None
    if point in ("ascending", "descending"):
        if coplanar(start, goal):
            raise InputError(
                f'node = "{point}" needs a plane change, but both orbits are in one plane. Leave it out.'
            )
        return departure_points(start, goal)[point == "descending"]
    if start.eccentricity < DEGENERATE:
        raise InputError(f'from = "{point}" needs an ellipse, but the orbit is circular here. Leave it out.')
    return unit(start.eccentricity_vector) * (1 if point == "periapsis" else -1)


def _apsides_are_off_the_nodes(start: Conic, goal: Conic) -> bool:
    nodes = cross(start.normal, goal.normal)
    if norm(nodes) < 1e4 * NO_ANGLE:
        return False
    # The search cannot save more than the radial speeds at the nodes.
    radial = [
        orbit.mu / orbit.momentum * norm(cross(orbit.eccentricity_vector, unit(nodes)))
        for orbit in (start, goal)
    ]
    return sum(radial) > SAME_COST


def _why_no_route(routes: list[Route], floor: float) -> str:
    if not routes:
        return 'no closed orbit joins these two with this plane change. Use plane_change = "optimal".'
    shortfall = floor - max(route.lowest_radius for route in routes)
    return (
        f"every route passes at least {shortfall:,.1f} km below min_altitude. Raise the orbit first, "
        "start the transfer earlier, or lower min_altitude in [limits]."
    )
