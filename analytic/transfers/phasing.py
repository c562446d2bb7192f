"""Phasing orbits: leave an orbit, fly whole revolutions of another period, and rejoin it further along."""

import math
from bisect import bisect_left

from analytic.mechanics import kernels
from analytic.mechanics.conic import Conic
from analytic.transfers.routes import FLOOR_SLACK
from sim.vectors import unit, wrapped

MOST_PHASING_REVOLUTIONS = 10_000
# On a rounder orbit, waiting for the periapsis would save under 2 % of the Δv.
WORTH_THE_PERIAPSIS = 0.02


def gap_to(chaser: Conic, target: Conic) -> float:
    """Find the mean anomaly, in [−π, π], by which `target` leads on the same orbit."""
    return wrapped(math.tau * chaser.time_to_sweep(chaser.angle_to(target.outward)) / chaser.period)


def phasing_orbit(orbit: Conic, gain: float, revolutions: int) -> Conic | None:
    """Give the orbit after a burn along the velocity, or None if no orbit through this point is so short."""
    period = kernels.phasing_period(orbit.period, gain, revolutions)
    axis = float(kernels.axis_for_period(orbit.mu, period))
    if period <= 0 or 2 * axis <= orbit.state.radius * (1 + 1e-9):
        return None
    speed = kernels.vis_viva_speed(orbit.mu, orbit.state.radius, axis)
    return orbit.with_velocity(speed * unit(orbit.state.v))


def fewest_revolutions(orbit: Conic, gain: float, floor: float) -> int | None:
    """Find the fewest revolutions that keep the phasing orbit above the radius `floor`, if any do."""
    if not stays_above(phasing_orbit(orbit, gain, MOST_PHASING_REVOLUTIONS), floor):
        return None
    counts = range(1, MOST_PHASING_REVOLUTIONS + 1)
    return counts[bisect_left(counts, True, key=lambda n: stays_above(phasing_orbit(orbit, gain, n), floor))]


def stays_above(loop: Conic | None, floor: float) -> bool:
    return loop is not None and loop.periapsis_radius >= floor - FLOOR_SLACK
