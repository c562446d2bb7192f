"""Did a spiral arrive, and with its engine off in the dark?"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sim.body import EARTH
from sim.columns import dots, lengths, units
from sim.elements import elements_of
from sim.flight import Arc, FlownBurn
from sim.forces import gravity_alone
from sim.forces.ephemeris import positions
from sim.mission.goals import MOST_STATIONARY_TILT, SPIRAL_ANGLE, SPIRAL_SHAPE, SPIRAL_SIZE, ReachBySpiral
from sim.sampling import sample_arc
from sim.vectors import Array, angle_about, wrapped
from validation.checks.check import Check
from validation.checks.flown_step import FlownStep, over_a_day

INNER_BELT = 1000.0, 6000.0  # km of altitude
_SPACING = 0.04  # rad
_SHADOW_SLACK = 1.0  # km


@dataclass(frozen=True, eq=False)
class SpiralTrack:
    """A spiral as flown. Times are in s, and the two that need the Earth are None about another body."""

    burn: FlownBurn
    revolutions: float
    propellant: float
    longest_eclipse: float | None
    time_in_belt: float | None
    deepest_firing: float  # km inside the shadow

    @property
    def thrust_time(self) -> float:
        return self.burn.fired_by(math.inf)


def spiral_findings(flown: FlownStep, goal: ReachBySpiral) -> Iterator[Check | SpiralTrack]:
    yield from _arrival(flown, goal)
    if track := spiral_track(flown):
        yield track
    if goal.eclipses and (track or flown.given):
        deepest = track.deepest_firing if track else _deepest_thrust_arc(flown)
        subject = "depth in the shadow with the engine on"
        hint = "If the engine may run in the shadow, give the spiral eclipses = false." if flown.given else ""
        yield flown.supporting("thrust in shadow", subject, 0, deepest, _SHADOW_SLACK, "km", hint=hint)


def _arrival(flown: FlownStep, goal: ReachBySpiral) -> Iterator[Check]:
    body, reached = flown.body, flown.elements
    start = elements_of(body.of_date(flown.start, flown.start_time), body.mu)
    low, high = goal.perigee or start.periapsis_radius, goal.apogee or start.apoapsis_radius
    axis, shape, gravity = (low + high) / 2, (high - low) / (high + low), gravity_alone(flown.end.dynamics)
    tilt, found = start.inclination if goal.inclination is None else goal.inclination, reached.eccentricity
    scale = flown.given.distance / SPIRAL_SIZE if flown.given else 1.0

    def angle(family: str, subject: str, expected: float, actual: float, spread: float = 1.0) -> Check:
        nearest = math.degrees(expected + wrapped(actual - expected))
        allowed = math.degrees(SPIRAL_ANGLE) * spread * scale
        return flown.check(family, subject, math.degrees(expected), nearest, allowed, "deg")

    if gravity.forces and low == high == body.stationary_radius and tilt < MOST_STATIONARY_TILT:
        drift, found = over_a_day(flown.engine, gravity, flown.end.time, flown.end.state, scale * SPIRAL_SIZE)
        yield replace(drift, step=flown.step.number)
    else:
        size = reached.semi_major_axis
        yield flown.check("goal size", "semi-major axis reached", axis, size, scale * SPIRAL_SIZE, "km")
    yield flown.check("goal shape", "eccentricity reached", shape, found, scale * SPIRAL_SHAPE, "")
    yield angle("goal inclination", "inclination reached", tilt, reached.inclination)
    if goal.raan is not None:
        yield angle("goal node", "raan reached", goal.raan, reached.raan, 1 / max(math.sin(tilt), 1e-6))
    if goal.argument is not None:
        argument = reached.argument_of_periapsis
        if math.sin(tilt) < 1e-6:
            argument = angle_about(reached.normal, np.array([1.0, 0.0, 0.0]), reached.eccentricity_vector)
        spread = max(1.0, SPIRAL_SHAPE / SPIRAL_ANGLE / max(shape, 1e-6))
        yield angle("goal apsides", "argument of perigee reached", goal.argument, argument, spread)
    if goal.longitude is not None:
        longitude = body.longitude(flown.end.state.r, flown.end.time)
        yield angle("longitude", "longitude reached", goal.longitude, longitude)


def spiral_track(flown: FlownStep) -> SpiralTrack | None:
    leg = next((leg for leg in flown.legs if leg.burn and leg.burn.firings is not None), None)
    if leg is None or not (burn := leg.burn) or not leg.arcs:
        return None
    burnt, turns = (flown.dynamics.craft.mass or 0.0) - (leg.dynamics.craft.mass or 0.0), leg.swept / math.tau
    if not flown.body.is_like(EARTH):
        return SpiralTrack(burn, turns, burnt, None, None, 0.0)
    times, radii, depth = _shadow_depths(flown, leg.arcs)
    is_firing = np.searchsorted(np.ravel(burn.firings or ()), times) % 2 == 1
    altitudes = radii - flown.body.radius
    in_belt = sum(_spells(times, altitudes - INNER_BELT[0])) - sum(_spells(times, altitudes - INNER_BELT[1]))
    deepest = float(depth[is_firing].max(initial=0.0))
    return SpiralTrack(burn, turns, burnt, max(_spells(times, depth), default=0.0), in_belt, deepest)


def _deepest_thrust_arc(flown: FlownStep) -> float:
    """Another's plan climbs by thrust arcs, in place of a steering law."""
    arcs = [arc for leg in flown.legs for arc in leg.arcs if leg.burn and arc.start_time >= leg.burn.time]
    return (
        max(0.0, float(_shadow_depths(flown, arcs)[2].max())) if arcs and flown.body.is_like(EARTH) else 0.0
    )


def _shadow_depths(flown: FlownStep, arcs: Sequence[Arc]) -> tuple[Array, Array, Array]:
    """Sample the arcs. Give the times, the radii, and how far inside the cylindrical shadow each place is."""
    samples = [sample_arc(arc, flown.body.mu, _SPACING) for arc in arcs]
    times = np.concatenate([when for when, _ in samples])
    places = np.vstack([rows for _, rows in samples]).T[:3]
    grid = np.linspace(times[0], times[-1] + 1, math.ceil((times[-1] - times[0]) / 21600) + 2)
    on_grid = positions("sun", flown.dynamics.epoch, grid)
    sun = units(np.array([np.interp(times, grid, row) for row in on_grid.T]))
    sunward, radii = dots(places, sun), lengths(places)
    return times, radii, flown.body.radius - np.sqrt(radii**2 - np.minimum(sunward, 0) ** 2)


def _spells(times: Array, values: Array) -> list[float]:
    """Give the length of each stretch in which the values are positive, with straight lines between the samples."""
    before = np.flatnonzero((values[:-1] > 0) != (values[1:] > 0))
    edges = times[before] + np.diff(times)[before] * values[before] / (values[before] - values[before + 1])
    edges = np.concatenate([times[:1][values[:1] > 0], edges, times[-1:][values[-1:] > 0]])
    spells: list[float] = (edges[1::2] - edges[::2]).tolist()
    return spells
