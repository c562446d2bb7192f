"""Rise from the ground to a circular orbit."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analytic.mechanics import launch
from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.mechanics.precession import node_per_radian, node_rate, precessed, with_node_turned
from analytic.mechanics.windows import TurningPlane, launch_moments
from analytic.plan import LaunchWindow
from analytic.steps.course import Course, require_above_floor
from analytic.steps.rendezvous import Rendezvous
from sim.errors import InputError
from sim.flight_plan import DEGENERATE
from sim.mission.goals import LiftOff, ReachCircle
from sim.mission.spec import Step
from sim.vectors import POLE, Vector, angle_about, angle_between, cross, unit

_LEAD_ROUNDS = 4
_FAR_OUT_OF_PLANE = math.radians(1)


@dataclass(frozen=True, kw_only=True)
class Launch(Step):
    """Due east, unless an azimuth or an inclination is given; an inclination is reached northbound.

    Given a `target`, or a `raan` that grows at `node_rate`, it waits for that plane, northbound or southbound.
    """

    do = "launch"
    radius: float
    inclination: float | None = None
    azimuth: float | None = None
    elevation: float = 0.0
    target: str | None = None
    raan: float | None = None
    node_rate: float = 0.0

    def plan(self, course: Course) -> None:
        if not course.on_ground:
            raise InputError(
                "only a spacecraft on the ground can launch. Give [start] a latitude, and put nothing but waits "
                "before this step."
            )
        require_above_floor(course.mission, self.radius, "the orbit")
        if self.target is not None:
            goal = self._to_target(course, self.target)
        else:
            level = self._level_velocity(course)
            inclination = abs(_latitude(course)) if self.inclination is None else self.inclination
            if self.azimuth is not None:  # that is then the goal, and the inclination only follows
                inclination = float(launch.inclination_reached(_latitude(course), *level))
            goal = ReachCircle(self.radius, inclination, self.raan, self.raan is None, self.node_rate)
            if self.raan is None:
                self._ascend(course, *level)
                _note_a_missed_plane(course)
            elif math.sin(inclination) < DEGENERATE:
                raise InputError("an equatorial orbit has no node to wait for. Leave out raan or ltan.")
            else:
                only_north = None if self.azimuth is None else level[1] >= 0
                self._in_window(course, TurningPlane(inclination, self.raan, self.node_rate), only_north)
        course.goals += [LiftOff(self.elevation, self.azimuth), goal]

    def _to_target(self, course: Course, name: str) -> ReachCircle:
        """Under J2 the node is set off by what the chase will turn it: ΔΩ = 7/3 (dΩ/dM) times the angle gained."""
        mission, lead = course.mission, 0.0
        target, has_j2 = Conic(mission.targets[name], mission.body.mu), "j2" in mission.forces
        if not target.is_closed:
            raise InputError(f'target "{name}" is on an escape path. Give it a closed orbit.')
        tilt = angle_between(POLE, target.normal)
        _require_reachable(tilt, _latitude(course), name)
        for _ in range(_LEAD_ROUNDS):
            tried, node = course.copy(), math.atan2(target.node[1], target.node[0])
            self._in_window(
                tried, TurningPlane(tilt, node + lead, has_j2 and node_rate(target, mission.body)), None
            )
            if not has_j2:
                break
            # The closed form has no precession, so it is shown the two in the one plane that they will share.
            seen = precessed(target, mission.body, tried.time)
            tried.see(name, with_node_turned(seen, angle_about(POLE, seen.node, tried.orbit.node)))
            used, lead = lead, -7 / 3 * node_per_radian(target, mission.body) * _gain_on(tried, name)
        course.adopt(tried)
        if not has_j2 or abs(used) * math.sin(tilt) < 1e-6:
            return ReachCircle(self.radius, None, plane_of=name)
        course.note(
            f'the node is put {abs(math.degrees(used)):.3f}° {"east" if used > 0 else "west"} of that of "{name}", '
            "as J2 closes that gap during the rendezvous."
        )
        return ReachCircle(self.radius, None, plane_of=name, node_lead=used)

    def _in_window(self, course: Course, plane: TurningPlane, only_north: bool | None) -> None:
        body, level_speed = course.mission.body, self._speed(course) * math.cos(self.elevation)
        self._ascend(trial := course.copy(), level_speed, 0.0)
        climb, slip = trial.time - course.time, 0.0
        if "j2" in course.mission.forces:
            ascent = Conic(trial.predictions[len(course.legs)].state, body.mu)
            swept = ascent.angle_to(trial.state.r)
            slip = (
                -1.5
                * body.j2
                * (body.radius / max(ascent.semi_latus, body.radius)) ** 2
                * math.cos(plane.inclination)
                * swept
            )
        plane = replace(plane, raan=plane.raan + plane.rate * climb - slip)
        moments = launch_moments(body, course.state, course.time, plane, only_north)
        east, north = launch.level_velocity_for_inclination(level_speed, _latitude(course), plane.inclination)
        for time, northbound in moments:
            azimuth = math.atan2(east - _ground_speed(course), north if northbound else -north)
            course.windows.append(LaunchWindow(time, northbound, azimuth % math.tau))
        if (wait := moments[0][0] - course.time) > 0:
            course.wait(wait)
        east_way, north_way, up = _compass(course)
        ahead = level_speed * unit(cross(plane.normal(body, course.time), up))
        self._ascend(course, float(ahead @ east_way), float(ahead @ north_way))

    def _speed(self, course: Course) -> float:
        body = course.mission.body
        return float(launch.liftoff_speed(body.mu, body.radius, self.radius, self.elevation))

    def _ascend(self, course: Course, east: float, north: float) -> None:
        parts = np.array([east, north, self._speed(course) * math.sin(self.elevation)])
        course.burn_to("lift-off", parts @ np.array(_compass(course)), "inertial")
        course.sweep_to_burn(course.orbit.angle_to(-course.orbit.eccentricity_vector))
        circle = Conic.circle(course.orbit.mu, self.radius, course.orbit.normal, course.orbit.outward)
        course.burn_to("circularise", circle.state.v)

    def _level_velocity(self, course: Course) -> tuple[float, float]:
        """East and north."""
        latitude, ground_speed = _latitude(course), _ground_speed(course)
        level_speed = self._speed(course) * math.cos(self.elevation)
        if self.inclination is not None:
            _require_reachable(self.inclination, latitude)
            return launch.level_velocity_for_inclination(level_speed, latitude, self.inclination)
        if self.azimuth is None:
            return level_speed, 0.0
        if level_speed <= abs(ground_speed):
            raise InputError(
                "this ascent is so steep that the ground's own speed decides the heading. Lower the "
                "elevation, or give an inclination in place of the azimuth."
            )
        return launch.level_velocity_for_azimuth(level_speed, ground_speed, self.azimuth)


def _latitude(course: Course) -> float:
    x, y, z = course.equator @ course.state.r
    return math.atan2(z, math.hypot(x, y))


def _ground_speed(course: Course) -> float:
    return course.body.rotation_rate * course.body.radius * math.cos(_latitude(course))


def _compass(course: Course) -> tuple[Vector, Vector, Vector]:
    """East, north and up."""
    up = unit(course.state.r)
    x, y, _ = course.equator @ up
    east = np.array([-math.sin(meridian := math.atan2(y, x)), math.cos(meridian), 0.0]) @ course.equator
    return east, cross(up, east), up


def _require_reachable(inclination: float, latitude: float, target: str | None = None) -> None:
    if not abs(latitude) - NO_ANGLE <= inclination <= math.pi - abs(latitude) + NO_ANGLE:
        least = abs(math.degrees(latitude))
        subject, step = f"an inclination of {math.degrees(inclination):g}°", "transfer"
        if target is not None:
            subject, step = f'"{target}" has {subject}, which', "rendezvous, leaving out target"
        raise InputError(
            f"{subject} cannot be reached from latitude {math.degrees(latitude):g}°. Launch to between {least:g}° "
            f"and {180 - least:g}°, and change the plane with a {step}."
        )


def _next_rendezvous(course: Course) -> tuple[int, Rendezvous] | None:
    steps = enumerate(course.mission.steps[course.step :], start=course.step + 1)
    return next(((number, step) for number, step in steps if isinstance(step, Rendezvous)), None)


def _gain_on(launched: Course, name: str) -> float:
    """The angle by which the spacecraft outruns the target, if the next rendezvous is with that."""
    found = _next_rendezvous(launched)
    if found is None or found[1].target != name:
        return 0.0
    course, steps = launched.copy(), launched.mission.steps[launched.step : found[0]]
    if any(step.targets_itself for step in steps):
        return 0.0
    try:
        for step in steps:
            course = course.ending_at(course.time)
            course.step += 1
            step.plan(course)
    except InputError:  # it is raised again in its own step
        return 0.0
    target_turns = (course.time - launched.time) / launched.target(name).period
    return math.tau * (course.revolutions - launched.revolutions - target_turns)


def _note_a_missed_plane(course: Course) -> None:
    if not (found := _next_rendezvous(course)):
        return
    name = found[1].target
    target, pad = course.target(name), course.mission.start
    latitude = abs(math.asin(pad.r[2] / pad.radius))
    off, tilt = angle_between(target.normal, course.orbit.normal), angle_between(POLE, target.normal)
    unavoidable = max(latitude - min(tilt, math.pi - tilt), 0.0)
    if off > unavoidable + _FAR_OUT_OF_PLANE:
        node = math.degrees(math.atan2(target.node[1], target.node[0])) % 360
        cure = f'raan = "{node:.6g} deg"' if unavoidable else f'target = "{name}"'
        course.note(
            f'this orbit is {math.degrees(off):.1f}° out of the plane of "{name}", which step {found[0]} pays for. '
            f"With {cure}, the launch waits for {'the nearest' if unavoidable else 'that'} plane."
        )
