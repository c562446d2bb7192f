"""Go to another orbit."""

import math
from dataclasses import dataclass, replace

from analytic.mechanics.conic import NO_ANGLE, Conic, plane_axes
from analytic.mechanics.longitudes import meridian, require_nearly_stationary
from analytic.steps.course import Course, require_above_floor
from analytic.steps.manoeuvres import add_route, add_via, route_terms
from analytic.steps.spreading import Spreading, advise_on_whole_burns, spread
from analytic.transfers.apsis_burns import PlaneChange
from analytic.transfers.cheapest import Apsis, Node, choose_routes
from analytic.transfers.ellipses import ellipse_for, require_ellipse
from analytic.transfers.routes import SAME_COST, Route, departure_points
from analytic.transfers.split_burn import Loop, SplitPlace, choose_loop
from sim.flight_plan import DEGENERATE
from sim.mission.goals import Loops, ReachCircle, ReachEllipse, ReachLongitude, ReachOrbit, Term
from sim.mission.spec import Step
from sim.vectors import POLE, Vector, angle_between, cross, norm


@dataclass(frozen=True, kw_only=True)
class Transfer(Step):
    """To a circle of `radius` or, with none, to an ellipse. `perigee` and `apogee` are radii."""

    do = "transfer"
    radius: float | None = None
    perigee: float | None = None
    apogee: float | None = None
    argument_of_perigee: float | None = None
    inclination: float | None = None
    raan: float | None = None
    node_rate: float = 0.0  # at which `raan` grows from the epoch, to follow the Sun
    plane_change: PlaneChange = "optimal"
    via_radius: float | None = None
    leave_from: Apsis | Node | None = None
    longitude: float | None = None  # to arrive over, by phasing inside a split burn
    phasing: SplitPlace | None = None
    revolutions: int | None = None
    loop_period: float | None = None
    burns: int | None = None

    def plan(self, course: Course) -> None:
        if self.node_rate and self.raan is not None:
            replace(self, raan=self.raan + self.node_rate * course.likely_end(), node_rate=0.0).plan(course)
            reached = course.goals[-1]
            assert isinstance(reached, ReachOrbit)
            course.goals[-1] = replace(reached, raan=self.raan, node_rate=self.node_rate)
            return
        mission, orbit = course.mission, course.orbit
        equator, of_date = course.equator, orbit.turned(course.equator)
        if isinstance(goal := self.goal(of_date), ReachEllipse):
            orbit.require_closed()
            require_ellipse(goal, orbit, mission.body.radius)
        orbits = [one.turned(equator.T) for one in self.goal_orbits(of_date)]
        require_above_floor(mission, self.radius or orbits[0].periapsis_radius, "the new orbit")
        if self.via_radius is not None:
            require_above_floor(mission, self.via_radius, "the via point")
        route, *others = choose_routes(
            orbit, orbits, mission.floor, self.plane_change, self.via_radius, self.leave_from, course.is_rough
        )
        slot = None
        if self.longitude is not None:
            require_nearly_stationary(route.goal, mission.body)
            slot = meridian(course.body, self.longitude).after(course.time)
            course.goals.append(ReachLongitude(self.longitude))
        add_via(course, route, self.via_radius)
        self._fly(
            course, Spreading(route, course.rules, self.burns, self.plane_change != "optimal", slot, others)
        )
        course.goals.append(goal)
        course.companion = None
        tilt = math.degrees(angle_between(equator[2], route.goal.normal))
        if (
            self.raan is not None
            and math.sin(math.radians(tilt)) <= 1e-6
            and self.argument_of_perigee is None
        ):
            course.note("raan or ltan is not used, as an equatorial orbit has no node.")
        if self.radius == mission.body.stationary_radius and self.inclination is None and tilt > 1e-6:
            course.note(f'the orbit keeps its {tilt:.4g}° tilt. Add inclination = "0 deg" to be stationary.')

    def _fly(self, course: Course, spreading: Spreading) -> None:
        route, slot, rules = spreading.route, spreading.target, spreading.rules
        has_loop_keys = bool(self.phasing or self.revolutions or self.loop_period)
        if not has_loop_keys and spreading.is_called_for:
            spread(course, spreading)
            return
        advise_on_whole_burns(course, spreading)
        loop = self._loop(route, slot, rules.floor) if slot else None
        if loop and rules.max_burn and not has_loop_keys:
            # A loop that is not free makes the parts longer than the whole.
            longest = rules.craft.burn_time(route.costs[loop.burn.index] + loop.extra_dv)
            if not rules.allows(loop.burn.before, longest):
                spread(course, spreading)
                return
        add_route(course, route, self.via_radius, loop)

    def terms(self) -> list[Term]:
        loop = Loops(self.revolutions, None, self.phasing, self.loop_period)
        is_hohmann = self.radius is not None and self.inclination is None and self.raan is None
        return route_terms(self.plane_change, self.leave_from, loop, self.burns, exactly=is_hohmann)

    @property
    def plain(self) -> "Transfer":
        """Its goal, without the user's choice of route or engine."""
        return Transfer(
            radius=self.radius,
            perigee=self.perigee,
            apogee=self.apogee,
            argument_of_perigee=self.argument_of_perigee,
            inclination=self.inclination,
            raan=self.raan,
            node_rate=self.node_rate,
            longitude=self.longitude,
            expect=self.expect,
        )

    def goal(self, orbit: Conic) -> ReachOrbit:
        node_is_free = norm(cross(POLE, orbit.normal)) <= NO_ANGLE
        if self.radius is not None:
            return ReachCircle(self.radius, self.inclination, self.raan, node_is_free)
        is_equatorial = node_is_free if self.inclination is None else math.sin(self.inclination) <= NO_ANGLE
        are_free = orbit.eccentricity < DEGENERATE or (node_is_free and not is_equatorial)
        shape = self.perigee, self.apogee, self.argument_of_perigee
        return ReachEllipse(*shape, self.inclination, self.raan, node_is_free, are_free, is_equatorial)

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
        """One; or several, where the node or the apsides are free to be wherever the spacecraft leaves from."""
        goal, planes = self.goal(orbit), self._planes(orbit)
        if isinstance(goal, ReachCircle):
            return [Conic.circle(orbit.mu, goal.radius, normal, node) for node, normal in planes]
        ellipses = []
        for node, normal in planes:
            lines = departure_points(orbit, Conic.circle(orbit.mu, orbit.state.radius, normal, node))
            is_free = goal.apsides_are_free and goal.argument is None
            apsides = [*lines, -lines[0]] if is_free else lines[:1]
            ellipses += [ellipse_for(goal, orbit.mu, orbit.state, normal, apsis) for apsis in apsides]
        return ellipses

    def _planes(self, orbit: Conic) -> list[tuple[Vector, Vector]]:
        """A line in each, and its normal."""
        if self.inclination is None and self.raan is None:
            return [(orbit.outward, orbit.normal)]
        inclination = angle_between(POLE, orbit.normal) if self.inclination is None else self.inclination
        if self.raan is not None:
            raans = [self.raan]
        else:
            node = cross(POLE, orbit.normal)
            nodes = [node] if norm(node) > NO_ANGLE else departure_points(orbit, orbit)
            raans = [math.atan2(node[1], node[0]) for node in nodes]
        return [plane_axes(inclination, raan) for raan in raans]
