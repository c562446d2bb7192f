"""Lower bounds on Δv that hold for any number of impulses and any time."""

import math
from collections.abc import Iterable
from itertools import pairwise

from analytic.mechanics.conic import Conic
from analytic.mechanics.kernels import vis_viva_speed
from analytic.optimiser.itinerary import Itinerary
from sim.mission.steps import Transfer

Apsides = tuple[float, float]


def apsides_of(orbit: Conic) -> Apsides:
    return orbit.periapsis_radius, orbit.apoapsis_radius


def least_between(mu: float, first: Apsides, last: Apsides) -> float:
    """Give the least Δv from one size and shape to another, with the plane, the apsides and the place all free.

    That problem is solved: the best is Hohmann's transfer between the higher apoapsis and the other orbit's periapsis,
    or else a parabola out and another back.
    """
    (low, inner), (outer, high) = sorted([first, last], key=lambda apsides: apsides[1])

    def speed(radius: float, opposite: float) -> float:
        return float(vis_viva_speed(mu, radius, (radius + opposite) / 2))

    hohmann = speed(low, high) - speed(low, inner) + abs(speed(high, outer) - speed(high, low))
    parabolic = sum(math.sqrt(2 * mu / near) - speed(near, far) for near, far in (first, last))
    return min(hohmann, parabolic)


def floor_of(itinerary: Itinerary, any_order: bool) -> float | None:
    """Give a lower bound on the Δv, if the whole mission is two-body impulses from a known orbit.

    With `any_order`, only the dearest goal is counted.
    """
    mission = itinerary.mission
    if itinerary.kept or mission.forces or mission.finite:
        return None
    mu = mission.body.mu
    orbits = [apsides_of(Conic(mission.start, mu))]
    for step in (move.step for move in itinerary.moves):
        if step.meeting:
            orbits.append(apsides_of(Conic(mission.targets[step.meeting.target], mu)))
        elif isinstance(step, Transfer) and step.radius:
            orbits.append((step.radius, step.radius))

    def through(way: Iterable[Apsides]) -> float:
        return sum(least_between(mu, *pair) for pair in pairwise(way))

    return max(through([orbits[0], one]) for one in orbits) if any_order else through(orbits)
