"""Choose the cheapest route to another orbit."""

import math
from collections.abc import Sequence
from typing import get_args

from analytic.mechanics.conic import Conic
from analytic.transfers.apsis_burns import PlaneChange
from analytic.transfers.routes import (
    FLOOR_SLACK,
    NO_BURN,
    SAME_COST,
    Route,
    coplanar,
    departure_points,
    line_route,
    routes_with_turn_apart,
)
from analytic.transfers.two_burn import two_burn_routes
from sim.errors import InputError
from sim.flight_plan import DEGENERATE, BurnKind
from sim.mission.terms import Apsis, Node
from sim.vectors import Vector, cross, norm, unit


def choose_routes(
    start: Conic,
    goals: Sequence[Conic],
    floor: float,
    plane_change: PlaneChange = "optimal",
    via_radius: float | None = None,
    leave_from: Apsis | Node | None = None,
    is_rough: bool = False,
) -> list[Route]:
    """List the routes to any of `goals` that stay above the radius `floor`, the cheapest first.

    If `start` `is_rough`, a point to leave from that it lacks is left for the corrector to find on the flown orbit.
    """
    start.require_closed()
    routes: list[Route] = []
    for goal in goals:
        lacks_it = coplanar(start, goal) if leave_from in get_args(Node) else start.eccentricity < DEGENERATE
        point = None if is_rough and lacks_it else leave_from
        routes += _routes_to(start, goal, floor, plane_change, via_radius, point)
    safe = [route for route in routes if route.lowest_radius >= floor - FLOOR_SLACK]
    if not safe:
        raise InputError(_why_no_route(routes, floor))
    least = min(route.dv for route in safe)
    cheapest = [route for route in safe if route.dv <= least + SAME_COST]
    best = min(cheapest, key=lambda route: route.impulses[0].sweep if route.impulses else 0.0)
    return [best, *sorted((route for route in safe if route is not best), key=lambda route: route.dv)]


def _routes_to(
    start: Conic,
    goal: Conic,
    floor: float,
    plane_change: PlaneChange,
    via_radius: float | None,
    leave_from: Apsis | Node | None,
) -> list[Route]:
    """List the routes on one line and, where the apsides are off that line, others that may be cheaper."""
    half = _half_of_orbit(start, goal, leave_from)
    points = departure_points(start, goal)
    if half is not None:
        points = [max(points, key=lambda point: float(point @ half))]
    tried = (line_route(start, goal, point, plane_change, via_radius) for point in points)
    on_line = [route for route in tried if route]
    if leave_from in get_args(Node) and on_line and _only_turns_opposite(on_line[0]):
        on_line = [route for route in [line_route(start, goal, points[0], "before", via_radius)] if route]
    others: list[Route] = []
    if _radial_speeds(start, goal) > SAME_COST:
        if plane_change in ("before", "after") and not coplanar(start, goal):
            at_node, turn_first = leave_from in get_args(Node), plane_change == "before"
            side = None if at_node else half
            for node in points if at_node else departure_points(start, goal):
                others += routes_with_turn_apart(start, goal, node, turn_first, via_radius, side)
        elif via_radius is None and (plane_change == "optimal" or coplanar(start, goal)):
            others = two_burn_routes(start, goal, floor, on_line, half)
    safe = (route.dv for route in on_line if route.lowest_radius >= floor - FLOOR_SLACK)
    best = min(safe, default=math.inf)
    return on_line + [route for route in others if route.dv < best - SAME_COST]


def _only_turns_opposite(route: Route) -> bool:
    """Between orbits of one size the departure is no burn, and the plane change after it would be at the other node."""
    kinds = [one.kind for one, cost in zip(route.impulses, route.costs, strict=True) if cost > NO_BURN]
    return kinds == [BurnKind.PLANE_CHANGE] and route.impulses[0].kind is BurnKind.DEPARTURE


def _half_of_orbit(start: Conic, goal: Conic, point: Apsis | Node | None) -> Vector | None:
    """Give the direction of the point to leave from."""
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


def _radial_speeds(start: Conic, goal: Conic) -> float:
    """Add up the radial speeds on the best line that both planes share. No other route can save more."""
    own, wanted = (orbit.mu / orbit.momentum * orbit.eccentricity_vector for orbit in (start, goal))
    lines = departure_points(start, goal)
    return min(norm(cross(own, line)) + norm(cross(wanted, line)) for line in lines)


def _why_no_route(routes: list[Route], floor: float) -> str:
    if not routes:
        return "no closed orbit joins these two by this route. Leave out any of plane_change, from and node."
    shortfall = floor - max(route.lowest_radius for route in routes)
    return (
        f"every route passes at least {shortfall:,.1f} km below min_altitude. Raise the orbit first, "
        "start the transfer earlier, or lower min_altitude in [limits]."
    )
