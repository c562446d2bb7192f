"""The routes worth trying from one orbit to another, each as the planner itself would fly it."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from analytic.mechanics.conic import Conic
from analytic.mechanics.kernels import Real, period
from analytic.optimiser.front import Move
from analytic.optimiser.same_orbit import Scope
from analytic.transfers.apsis_burns import coplanar_burns, place_turn
from analytic.transfers.cheapest import choose_routes
from analytic.transfers.routes import SAME_COST, Route, coplanar, departure_points
from sim.errors import InputError
from sim.flight_plan import DEGENERATE
from sim.mission.steps import Wait
from sim.mission.terms import Node
from sim.vectors import Vector, angle_between

# About the edge of the Earth's sphere of influence, beyond which two-body flight means little.
FARTHEST_IN_RADII = 150
_NODES: tuple[Node, ...] = ("ascending", "descending")


@dataclass(frozen=True, eq=False)
class Departure:
    """A route, and the keys that make a step choose it. With no `node`, it must be led to its first burn."""

    route: Route
    node: Node | None
    via_radius: float | None

    @property
    def direction(self) -> Vector:
        return self.route.approaches[0].outward

    def wait(self, slot: Conic, now: float, leave: float) -> list[Move]:
        turns: float = math.floor((leave - now) / slot.period + 1e-11)
        if self.node is None:
            part = slot.after(now).angle_to(self.direction) / math.tau
            # Rounded to a tidy number only where that is exact to the planner.
            turns = round(
                round((leave - now - slot.after(now).time_to_sweep(part * math.tau)) / slot.period) + part, 13
            )
        return [Move(Wait(revolutions=turns))] if turns > 0 else []


def departures(
    scope: Scope, slot: Conic, goals_from: Callable[[Conic], list[Conic]], via_ratio: float
) -> list[Departure]:
    """Direct routes from each node, and bi-elliptic ones where they are cheaper. Empty if there is nothing to do.

    In one plane, a circle may be left at any quarter of a revolution.
    """
    goals, floor = goals_from(slot), scope.mission.floor
    starts: list[tuple[Conic, Node | None]] = [(slot, node) for node in _NODES]
    if coplanar(slot, goals[0]) or len(goals) > 1 or _node_is_free(slot, goals_from):
        if not (usual := choose_routes(slot, goals, floor)[0]).impulses:
            return []
        points = [slot.swept(quarter * math.pi / 2) for quarter in range(4)]
        if max(slot.eccentricity, goals[0].eccentricity) > DEGENERATE:
            shape = goals[0] if coplanar(slot, goals[0]) else slot
            points += [slot.toward(point) for point in departure_points(slot, shape)[1:]]
            points.append(usual.approaches[0])
        starts = [(point, None) for point in points]

    def routes(via: float | None) -> Iterator[Departure]:
        for start, node in starts:
            with suppress(InputError):  # this way passes under the floor
                route = choose_routes(start, goals_from(start), floor, "optimal", via, node)[0]
                if route.impulses and (node or route.times[0] == 0):
                    yield Departure(route, node, via)

    found = list(routes(None))
    if not found:
        choose_routes(slot, goals, floor)  # raises, with the reason
        return []
    best = min(found, key=lambda one: one.route.dv).route
    least = best.dv
    for via, estimate in _via_ladder(scope, best, via_ratio):
        if estimate < least - SAME_COST:
            cheaper = [one for one in routes(via) if one.route.dv < least - SAME_COST]
            found += cheaper
            least = min([least, *(one.route.dv for one in cheaper)])
    return found


def _node_is_free(slot: Conic, goals_from: Callable[[Conic], list[Conic]]) -> bool:
    """Say whether the goal's plane follows the spacecraft, as when it leaves the equator with no raan given."""
    return not coplanar(goals_from(slot)[0], goals_from(slot.swept(1.0))[0])


def _via_ladder(scope: Scope, direct: Route, ratio: float) -> Iterator[tuple[float, float]]:
    """Yield the far points that fit the horizon, each with a quick estimate of its cost that errs low."""
    start, goal, body = direct.approaches[0], direct.goal, scope.mission.body
    lowest = max(orbit.apoapsis_radius for orbit in (start, goal))
    rungs = math.floor(math.log(FARTHEST_IN_RADII * body.radius / lowest) / math.log(ratio))
    far = np.ceil(lowest * ratio ** np.arange(1, rungs + 1))
    far = far[period(body.mu, far / 2) <= scope.horizon]
    estimates = np.full(len(far), np.inf)
    for leaving in (start, start.swept(math.pi)) if len(far) else ():
        arriving = goal.swept(goal.angle_to(leaving.outward))
        radii: list[Real] = [leaving.state.radius, far, arriving.state.radius]
        burns = coplanar_burns(body.mu, radii, leaving.momentum / radii[0], arriving.momentum / radii[-1])
        turned = place_turn(burns, angle_between(start.normal, goal.normal), "optimal")
        estimates = np.minimum(estimates, sum(burn.dv for burn in turned))
    yield from zip(far.tolist(), estimates.tolist(), strict=True)
