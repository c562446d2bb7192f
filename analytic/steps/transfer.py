"""Go to a circular orbit."""

import math
from dataclasses import dataclass

from analytic.goals import Loops, ReachCircle, ReachLongitude, Term
from analytic.mechanics.conic import NO_ANGLE, Conic, plane_axes
from analytic.mechanics.longitudes import meridian, require_nearly_stationary
from analytic.mission import MissionSpec, Step
from analytic.steps.course import Course
from analytic.steps.manoeuvres import add_route, route_terms
from analytic.transfers.apsis_burns import PlaneChange
from analytic.transfers.cheapest import Apsis, Node, choose_route
from analytic.transfers.routes import SAME_COST, Route, departure_points
from analytic.transfers.split_burn import FLOOR_SLACK, Loop, SplitPlace, choose_loop
from sim.errors import InputError
from sim.vectors import POLE, angle_between, cross, norm


@dataclass(frozen=True, kw_only=True)
class Transfer(Step):
    do = "transfer"
    radius: float
    inclination: float | None = None
    raan: float | None = None
    plane_change: PlaneChange = "optimal"
    via_radius: float | None = None
    leave_from: Apsis | Node | None = None
    longitude: float | None = None  # to arrive over, by phasing inside a split burn
    phasing: SplitPlace | None = None
    revolutions: int | None = None
    loop_period: float | None = None

    def plan(self, course: Course) -> None:
        mission, orbit = course.mission, course.orbit
        require_above_floor(mission, self.radius, "the new orbit")
        if self.via_radius is not None:
            require_above_floor(mission, self.via_radius, "the via point")
        goals = self.goal_orbits(orbit)
        route = choose_route(
            orbit, goals, mission.floor, self.plane_change, self.via_radius, self.leave_from, course.is_rough
        )
        loop = None
        if self.longitude is not None:
            require_nearly_stationary(route.goal, mission.body)
            slot = meridian(mission.body, self.longitude).after(course.time)
            loop = self._loop(route, slot, mission.floor)
            course.goals.append(ReachLongitude(self.longitude))
        add_route(course, route, self.via_radius, loop)
        course.goals.append(
            ReachCircle(self.radius, self.inclination, self.raan, norm(cross(POLE, orbit.normal)) <= NO_ANGLE)
        )
        course.companion = None
        tilt = math.degrees(angle_between(POLE, route.goal.normal))
        if self.raan is not None and math.sin(math.radians(tilt)) <= 1e-6:
            course.note("raan is not used, as an equatorial orbit has no node.")
        if self.radius == mission.body.stationary_radius and self.inclination is None and tilt > 1e-6:
            course.note(f'the orbit keeps its {tilt:.4g}° tilt. Add inclination = "0 deg" to be stationary.')

    def terms(self) -> list[Term]:
        loop = Loops(self.revolutions, None, self.phasing, self.loop_period)
        keeps_plane = self.inclination is None and self.raan is None
        return route_terms(self.plane_change, self.leave_from, loop, exactly=keeps_plane)

    def _loop(self, route: Route, slot: Conic, floor: float) -> Loop | None:
        """By default the departure is split, unless it is the smaller burn and splitting it costs more."""
        loop = choose_loop(
            route, self.phasing or "departure", slot, floor, self.revolutions, self.loop_period
        )
        if self.phasing or self.loop_period or loop is None or route.costs[0] >= route.costs[-1]:
            return loop
        other = choose_loop(route, "arrival", slot, floor, self.revolutions, None)
        return other if other and other.extra_dv < loop.extra_dv - SAME_COST else loop

    def goal_orbits(self, orbit: Conic) -> list[Conic]:
        """One circle; or several, when an equatorial orbit may put the new node wherever it leaves from."""
        if self.inclination is None and self.raan is None:
            return [Conic.circle(orbit.mu, self.radius, orbit.normal, orbit.outward)]
        inclination = angle_between(POLE, orbit.normal) if self.inclination is None else self.inclination
        if self.raan is not None:
            raans = [self.raan]
        else:
            node = cross(POLE, orbit.normal)
            nodes = [node] if norm(node) > NO_ANGLE else departure_points(orbit, orbit)
            raans = [math.atan2(node[1], node[0]) for node in nodes]
        planes = [plane_axes(inclination, raan) for raan in raans]
        return [Conic.circle(orbit.mu, self.radius, normal, node) for node, normal in planes]


def require_above_floor(mission: MissionSpec, radius: float, what: str) -> None:
    if radius < mission.floor - FLOOR_SLACK:
        raise InputError(
            f"{what} comes down to an altitude of {radius - mission.body.radius:,.6g} km, below min_altitude "
            f"({mission.limits.min_altitude:g} km). Raise it, or lower min_altitude in [limits]."
        )
