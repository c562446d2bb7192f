"""Go to another orbit."""

import math
from dataclasses import replace

from analytic.mechanics.conic import NO_ANGLE, Conic, plane_axes
from analytic.mechanics.longitudes import meridian, require_nearly_stationary
from analytic.steps.course import Course, require_above_floor
from analytic.steps.manoeuvres import add_route, routes_for
from analytic.steps.spreading import Spreading, advise_on_whole_burns, spread
from analytic.transfers.ellipses import ellipse_for, require_ellipse
from analytic.transfers.routes import SAME_COST, Route, departure_points
from analytic.transfers.split_burn import Loop, choose_loop
from sim.mission.goals import FLAT, ReachCircle, ReachEllipse, ReachOrbit
from sim.mission.steps import Transfer
from sim.vectors import POLE, Vector, angle_between, cross, norm


def plan_transfer(step: Transfer, course: Course) -> None:
    mission, orbit, equator = course.mission, course.orbit, course.equator
    goal = step.orbit.from_start(course.start, course.body)
    if goal.node_rate and goal.raan is not None:
        goal = replace(goal, raan=goal.raan + goal.node_rate * course.likely_end())
    if isinstance(goal, ReachEllipse):
        orbit.require_closed()
        require_ellipse(goal, orbit, mission.body.radius)
    orbits = [one.turned(equator.T) for one in goal_orbits(goal, orbit.turned(equator))]
    require_above_floor(mission, step.radius or orbits[0].periapsis_radius, "the new orbit")
    route, *others = routes_for(step, course, orbits)
    slot = None
    if step.longitude is not None:
        require_nearly_stationary(route.goal, mission.body)
        slot = meridian(course.body, step.longitude).after(course.time)
    keeps_turns = step.plane_change != "optimal"
    _add_burns(step, course, Spreading(route, course.rules, step.burns, keeps_turns, slot, others))
    tilt = math.degrees(angle_between(equator[2], route.goal.normal))
    if step.raan is not None and math.sin(math.radians(tilt)) <= FLAT and step.argument_of_perigee is None:
        course.note("raan or ltan is not used, as an equatorial orbit has no node.")
    if step.radius == mission.body.stationary_radius and step.inclination is None and tilt > 1e-6:
        course.note(f'the orbit keeps its {tilt:.4g}° tilt. Add inclination = "0 deg" to be stationary.')


def _add_burns(step: Transfer, course: Course, spreading: Spreading) -> None:
    route, slot, rules = spreading.route, spreading.target, spreading.rules
    has_loop_keys = bool(step.phasing or step.revolutions or step.loop_period)
    if not has_loop_keys and spreading.is_called_for:
        spread(course, spreading)
        return
    advise_on_whole_burns(course, spreading)
    loop = _loop(step, route, slot, rules.floor) if slot else None
    if loop and rules.max_burn and not has_loop_keys:
        # A loop that is not free makes the parts longer than the whole.
        longest = rules.craft.burn_time(route.costs[loop.burn.index] + loop.extra_dv)
        if not rules.allows(loop.burn.before, longest):
            spread(course, spreading)
            return
    add_route(course, route, step.via_radius, loop)


def _loop(step: Transfer, route: Route, slot: Conic, floor: float) -> Loop | None:
    """By default the departure is split, unless it is the smaller burn and splitting it costs more."""
    loop = choose_loop(route, step.phasing or "departure", slot, floor, step.revolutions, step.loop_period)
    if step.phasing or step.loop_period or loop is None or route.costs[0] >= route.costs[-1]:
        return loop
    other = choose_loop(route, "arrival", slot, floor, step.revolutions, None)
    return other if other and other.extra_dv < loop.extra_dv - SAME_COST else loop


def goal_orbits(goal: ReachOrbit, orbit: Conic) -> list[Conic]:
    """List the orbits that meet the goal from `orbit`. There are several if the node or the apsides are free."""
    planes = _planes(goal, orbit)
    if isinstance(goal, ReachCircle):
        return [Conic.circle(orbit.mu, goal.radius, normal, node) for node, normal in planes]
    ellipses = []
    for node, normal in planes:
        lines = departure_points(orbit, Conic.circle(orbit.mu, orbit.state.radius, normal, node))
        is_free = goal.apsides_are_free and goal.argument is None
        apsides = [*lines, -lines[0]] if is_free else lines[:1]
        ellipses += [ellipse_for(goal, orbit.mu, orbit.state, normal, apsis) for apsis in apsides]
    return ellipses


def _planes(goal: ReachOrbit, orbit: Conic) -> list[tuple[Vector, Vector]]:
    """Give a line in each plane that meets the goal, and its normal."""
    if goal.inclination is None and goal.raan is None:
        return [(orbit.outward, orbit.normal)]
    inclination = angle_between(POLE, orbit.normal) if goal.inclination is None else goal.inclination
    if goal.raan is not None:
        return [plane_axes(inclination, goal.raan)]
    node = cross(POLE, orbit.normal)
    nodes = [node] if norm(node) > NO_ANGLE else departure_points(orbit, orbit)
    return [plane_axes(inclination, math.atan2(node[1], node[0])) for node in nodes]
