"""Rise from the ground to a circular orbit."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analytic.mechanics import launch
from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.mechanics.precession import node_per_radian, node_rate, node_turn
from analytic.mechanics.windows import TurningPlane, launch_moments
from analytic.plan import LaunchWindow
from analytic.steps.course import Course, require_above_floor
from sim.errors import InputError
from sim.flight_plan import DEGENERATE, BurnKind
from sim.mission.goals import ReachCircle
from sim.mission.step import Step
from sim.mission.steps import Launch, Rendezvous
from sim.vectors import POLE, Vector, angle_about, angle_between, cross, unit

_LEAD_ROUNDS = 4
_FAR_OUT_OF_PLANE = math.radians(1)


def plan_launch(step: Launch, course: Course, plan_later: Callable[[Step, Course], None]) -> None:
    """`plan_later` plans the steps that follow, for a look at the chase."""
    if not course.on_ground:
        raise InputError(
            "only a spacecraft on the ground can launch. Give [start] a latitude, and put nothing but waits "
            "before this step."
        )
    require_above_floor(course.mission, step.radius, "the orbit")
    if step.target is not None:
        _to_target(step, course, step.target, plan_later)
        return
    level = _level_velocity(step, course)
    if step.raan is None:
        _ascend(step, course, *level)
        _note_a_missed_plane(course)
        return
    inclination = abs(_latitude(course)) if step.inclination is None else step.inclination
    if step.azimuth is not None:
        inclination = float(launch.inclination_reached(_latitude(course), *level))
    if math.sin(inclination) < DEGENERATE:
        raise InputError("an equatorial orbit has no node to wait for. Leave out raan or ltan.")
    only_north = None if step.azimuth is None else level[1] >= 0
    _in_window(step, course, TurningPlane(inclination, step.raan, step.node_rate), only_north)


def _to_target(step: Launch, course: Course, name: str, plan_later: Callable[[Step, Course], None]) -> None:
    """Under J2 the node is set off by what the chase will turn it: ΔΩ = 7/3 (dΩ/dM) times the angle gained."""
    mission, lead, met_in = course.mission, 0.0, course.goal(ReachCircle).met_in
    target, has_j2 = course.target_at(name, 0.0), "j2" in mission.forces
    if not target.is_closed:
        raise InputError(f'target "{name}" is on an escape path. Give it a closed orbit.')
    tilt = angle_between(POLE, target.normal)
    _require_reachable(tilt, _latitude(course), name)
    for _ in range(_LEAD_ROUNDS):
        tried, node = course.copy(), math.atan2(target.node[1], target.node[0])
        plane = TurningPlane(tilt, node + lead, node_rate(target, mission.body) if has_j2 else 0.0)
        _in_window(step, tried, plane, None)
        if not has_j2:
            break
        # The closed form has no precession, so it is shown the two in the one plane that they will share.
        tried.see(name, angle_about(POLE, tried.target_at(name, tried.time).node, tried.orbit.node))
        gain = _gain_on(tried, name, met_in, plan_later) if met_in else 0.0
        used, lead = lead, -7 / 3 * node_per_radian(target, mission.body) * gain
    course.adopt(tried)
    if not has_j2 or abs(used) * math.sin(tilt) < 1e-6:
        return
    course.node_lead = used
    course.note(
        f'the node is put {abs(math.degrees(used)):.3f}° {"east" if used > 0 else "west"} of that of "{name}", '
        "as J2 closes that gap during the rendezvous."
    )


def _in_window(step: Launch, course: Course, plane: TurningPlane, only_north: bool | None) -> None:
    body, level_speed = course.mission.body, _speed(step, course) * math.cos(step.elevation)
    _ascend(step, trial := course.copy(), level_speed, 0.0)
    climb, slip = trial.time - course.time, 0.0
    if "j2" in course.mission.forces:
        ascent = Conic(trial.predictions[len(course.legs)].state, body.mu)
        swept = ascent.angle_to(trial.state.r)
        slip = node_turn(body, max(ascent.semi_latus, body.radius), math.cos(plane.inclination), swept)
    plane = replace(plane, raan=plane.raan + plane.rate * climb - slip)
    moments = launch_moments(body, course.state, course.time, plane, only_north)
    east, north = launch.level_velocity_for_inclination(level_speed, _latitude(course), plane.inclination)
    for time, northbound in _within_files(course, moments):
        azimuth = math.atan2(east - _ground_speed(course), north if northbound else -north)
        course.windows.append(LaunchWindow(time, northbound, azimuth % math.tau))
    if (wait := moments[0][0] - course.time) > 0:
        course.wait(wait)
    east_way, north_way, up = _compass(course)
    ahead = level_speed * unit(cross(plane.normal(body, course.time), up))
    _ascend(step, course, float(ahead @ east_way), float(ahead @ north_way))


def _within_files(course: Course, moments: list[tuple[float, bool]]) -> list[tuple[float, bool]]:
    """Leave out the windows after a target's file ends. The first stays, so that its flight is refused."""
    shortest = min(course.mission.ephemerides.values(), key=lambda file: file.end, default=None)
    if shortest is None or moments[-1][0] <= shortest.end:
        return moments
    course.note(f"later launch windows are not listed, as {shortest.source} ends before them.")
    return [moments[0], *(moment for moment in moments[1:] if moment[0] <= shortest.end)]


def _speed(step: Launch, course: Course) -> float:
    body = course.mission.body
    return float(launch.liftoff_speed(body.mu, body.radius, step.radius, step.elevation))


def _ascend(step: Launch, course: Course, east: float, north: float) -> None:
    parts = np.array([east, north, _speed(step, course) * math.sin(step.elevation)])
    course.burn_to(BurnKind.LIFT_OFF, parts @ np.array(_compass(course)), "inertial")
    course.sweep_to_burn(course.orbit.angle_to(-course.orbit.eccentricity_vector))
    circle = Conic.circle(course.orbit.mu, step.radius, course.orbit.normal, course.orbit.outward)
    course.burn_to(BurnKind.CIRCULARISE, circle.state.v)


def _level_velocity(step: Launch, course: Course) -> tuple[float, float]:
    """Give the eastward and northward parts of the velocity at lift-off."""
    latitude, ground_speed = _latitude(course), _ground_speed(course)
    level_speed = _speed(step, course) * math.cos(step.elevation)
    if step.inclination is not None:
        _require_reachable(step.inclination, latitude)
        return launch.level_velocity_for_inclination(level_speed, latitude, step.inclination)
    if step.azimuth is None:
        return level_speed, 0.0
    if level_speed <= abs(ground_speed):
        raise InputError(
            "this ascent is so steep that the ground's own speed decides the heading. Lower the "
            "elevation, or give an inclination in place of the azimuth."
        )
    return launch.level_velocity_for_azimuth(level_speed, ground_speed, step.azimuth)


def _latitude(course: Course) -> float:
    x, y, z = course.equator @ course.state.r
    return math.atan2(z, math.hypot(x, y))


def _ground_speed(course: Course) -> float:
    return course.body.rotation_rate * course.body.radius * math.cos(_latitude(course))


def _compass(course: Course) -> tuple[Vector, Vector, Vector]:
    """Give the unit vectors east, north and up."""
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


def _gain_on(launched: Course, name: str, met_in: int, plan_later: Callable[[Step, Course], None]) -> float:
    """Find the angle by which the spacecraft outruns the target, until step `met_in` meets it."""
    course, steps = launched.copy(), launched.mission.steps[launched.step : met_in]
    try:
        for step in steps:
            course = course.ending_at(course.time)
            course.step += 1
            plan_later(step, course)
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
