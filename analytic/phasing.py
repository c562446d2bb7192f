"""Phasing orbits: leave an orbit, fly whole revolutions of another period, and rejoin it further along."""

import math
from bisect import bisect_left
from collections.abc import Callable

from analytic import kernels
from analytic.conic import NO_ANGLE, Conic
from analytic.course import Course
from analytic.split_burn import FLOOR_SLACK
from sim.errors import InputError
from sim.vectors import unit, wrapped

MOST_PHASING_REVOLUTIONS = 10_000
# On a rounder orbit, waiting for the periapsis would save under 2 % of the Δv.
WORTH_THE_PERIAPSIS = 0.02


def gap_to(chaser: Conic, target: Conic) -> float:
    """The mean anomaly, in [−π, π], by which `target` leads on the same orbit."""
    return wrapped(math.tau * chaser.time_to_sweep(chaser.angle_to(target.outward)) / chaser.period)


def phasing_orbit(orbit: Conic, gain: float, revolutions: int) -> Conic | None:
    """The orbit after a burn along the velocity. None if no orbit through this point is so short."""
    period = kernels.phasing_period(orbit.period, gain, revolutions)
    axis = float(kernels.axis_for_period(orbit.mu, period))
    if period <= 0 or 2 * axis <= orbit.state.radius * (1 + 1e-9):
        return None
    return orbit.with_velocity(
        kernels.vis_viva_speed(orbit.mu, orbit.state.radius, axis) * unit(orbit.state.v)
    )


def fewest_revolutions(orbit: Conic, gain: float, floor: float) -> int | None:
    """The fewest revolutions that keep the phasing orbit above the radius `floor`, if any do."""
    if not _is_safe(phasing_orbit(orbit, gain, MOST_PHASING_REVOLUTIONS), floor):
        return None
    counts = range(1, MOST_PHASING_REVOLUTIONS + 1)
    return counts[bisect_left(counts, True, key=lambda n: _is_safe(phasing_orbit(orbit, gain, n), floor))]


def phase(course: Course, gain: float, revolutions: int | None, other_way: Callable[[float], str]) -> None:
    """Move `gain` ahead. `other_way` words, for an error, how to ask for the same place by another angle."""
    course.orbit.require_closed()
    if abs(gain) < NO_ANGLE:
        return
    if course.orbit.eccentricity > WORTH_THE_PERIAPSIS:
        course.sweep_to_burn(course.orbit.angle_to(course.orbit.eccentricity_vector))
    orbit, floor = course.orbit, course.mission.floor
    revolutions = revolutions or fewest_revolutions(orbit, gain, floor) or 1
    loop = phasing_orbit(orbit, gain, revolutions)
    if loop is None or not _is_safe(loop, floor):
        raise InputError(_why_unsafe(course, loop, gain, revolutions, other_way))
    course.burn_to("start phasing", loop.state.v)
    course.sweep(math.tau * revolutions)
    course.burn_to("end phasing", orbit.state.v)


def _is_safe(loop: Conic | None, floor: float) -> bool:
    return loop is not None and loop.periapsis_radius >= floor - FLOOR_SLACK


def _why_unsafe(
    course: Course, loop: Conic | None, gain: float, revolutions: int, other_way: Callable[[float], str]
) -> str:
    orbit = course.orbit
    floor = course.mission.floor
    limit = course.mission.limits.min_altitude
    move = f"{'gaining' if gain > 0 else 'losing'} {abs(math.degrees(gain)):.6g}°"
    move += f" in {revolutions} revolution{'s' if revolutions > 1 else ''}"
    if loop is None:
        cause = "needs a shorter period than any orbit through this point has"
    else:
        cause = f"needs a perigee {floor - loop.periapsis_radius:,.0f} km below min_altitude ({limit:g} km)"
    fixes = []
    if fewest := fewest_revolutions(orbit, gain, floor):
        fixes.append(f"revolutions = {fewest} or more")
    if gain > 0 and _is_safe(orbit, floor):
        fixes.append(other_way(gain % math.tau - math.tau))
    return f"{move} {cause}. Use {', or '.join(fixes or ['a lower min_altitude in [limits]'])}."
