"""Routes between two orbits whose burns all lie on one line through the centre.

Hohmann and bi-elliptic transfers are the case where that line holds the apsides. In general each half
revolution still has the transverse speeds of the Hohmann ellipse, and the velocity along the line does not
change in a coast. So the burns share the change in that component, at least cost, in proportion to their size.
A bi-elliptic route cannot: its via point is an apsis only while that component is zero.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.transfers.apsis_burns import PlaneChange, coplanar_burns, place_turn
from sim.flight_plan import BurnKind
from sim.vectors import Vector, angle_about, cross, in_plane, norm, rotated, unit

# A Δv this small is rounding: left out, it moves the spacecraft 2 cm in a week.
NO_BURN = 1e-11
# Routes within 1 mm/s cost the same, and the one that starts first is taken.
SAME_COST = 1e-6
# An orbit that just touches the floor is allowed, whichever way it was rounded.
FLOOR_SLACK = 1e-6


@dataclass(frozen=True, eq=False)
class Impulse:
    """Coast through `sweep` since the last impulse, then take on `velocity`."""

    kind: BurnKind
    sweep: float
    velocity: Vector


@dataclass(frozen=True, eq=False)
class Route:
    """`approaches` is the orbit just before each impulse, and `times` is when, from the start."""

    impulses: Sequence[Impulse]
    approaches: Sequence[Conic]
    times: Sequence[float]
    costs: Sequence[float]
    goal: Conic
    lowest_radius: float

    @classmethod
    def along(cls, start: Conic, impulses: list[Impulse], goal: Conic) -> "Route | None":
        """Price the impulses, less any at the end that do nothing. None if one leads to an escape."""
        orbit, time = start, 0.0
        approaches, times, costs, lows = [], [], [], []
        for impulse in impulses:
            lows.append(orbit.lowest_radius(impulse.sweep))
            time += orbit.time_to_sweep(impulse.sweep)
            orbit = orbit.swept(impulse.sweep)
            approaches.append(orbit)
            times.append(time)
            costs.append(norm(impulse.velocity - orbit.state.v))
            orbit = orbit.with_velocity(impulse.velocity)
            if not orbit.is_closed:
                return None
        count = max((number for number, cost in enumerate(costs, start=1) if cost > NO_BURN), default=0)
        lowest = min(lows[:count], default=start.state.radius)
        return cls(impulses[:count], approaches[:count], times[:count], costs[:count], goal, lowest)

    @property
    def dv(self) -> float:
        return sum(self.costs)

    @property
    def flight_time(self) -> float:
        return self.times[-1] - self.times[0] if self.times else 0.0


def coplanar(first: Conic, second: Conic) -> bool:
    return norm(cross(first.normal, second.normal)) <= NO_ANGLE / 100


def departure_points(start: Conic, goal: Conic) -> list[Vector]:
    """List the two nodes on the goal's plane or, if the planes are one, this place and the likely apsides."""
    if not coplanar(start, goal):
        return _both_ends(start, [cross(goal.normal, start.normal)])
    own, wanted = start.eccentricity_vector, goal.eccentricity_vector
    lines = [line for line in (own, wanted, wanted - own) if norm(line) > NO_ANGLE]
    return [start.outward, *_both_ends(start, lines)]


def _both_ends(start: Conic, lines: list[Vector]) -> list[Vector]:
    # A short vector's direction is noisy, so put it back in the plane.
    return [sign * unit(in_plane(line, start.normal)) for line in lines for sign in (1, -1)]


def line_route(
    start: Conic, goal: Conic, departure: Vector, plane_change: PlaneChange, via_radius: float | None = None
) -> Route | None:
    """Find the route that leaves in the direction `departure`, which must lie in both planes."""
    lead_in = start.angle_to(departure)
    leaving = start.swept(lead_in)
    axis = leaving.outward
    arriving = goal.toward(-axis if via_radius is None else axis)
    radii = [leaving.state.radius, *([] if via_radius is None else [via_radius]), arriving.state.radius]
    signed_turn = angle_about(axis, start.normal, goal.normal)
    burns = coplanar_burns(start.mu, radii, leaving.momentum / radii[0], arriving.momentum / radii[-1])
    burns = place_turn(burns, abs(signed_turn), plane_change)

    along_axis = float(leaving.state.v @ axis)
    to_change = float(arriving.state.v @ axis) - along_axis
    total = sum(burn.dv for burn in burns)
    impulses, turned, point = [], 0.0, 0
    for index, burn in enumerate(burns):
        if via_radius is None:
            along_axis += to_change * (burn.dv / total if total > NO_BURN else float(index == 0))
        elif burn.kind is not BurnKind.PLANE_CHANGE:
            along_axis = float(arriving.state.v @ axis) if burn.kind is BurnKind.ARRIVAL else 0.0
        turned += math.copysign(burn.turn, signed_turn)
        forward = (-1) ** burn.point * cross(rotated(start.normal, axis, turned), axis)
        sweep = (burn.point - point) * math.pi if index else lead_in
        impulses.append(Impulse(burn.kind, sweep, along_axis * axis + burn.after * forward))
        point = burn.point
    return Route.along(start, impulses, goal)


def routes_with_turn_apart(
    start: Conic, goal: Conic, node: Vector, turn_first: bool, via_radius: float | None, half: Vector | None
) -> Iterator[Route]:
    """The plane turns at `node`, and the transfer is flown before or after it, from wherever suits it in `half`."""
    turn = angle_about(node, start.normal, goal.normal)

    def turned(orbit: Conic, angle: float) -> Conic:
        there = orbit.toward(node)
        return there.with_velocity(rotated(there.state.v, node, angle))

    leaving, arriving = (turned(start, turn), goal) if turn_first else (start, turned(goal, -turn))
    for point in departure_points(leaving, arriving):
        if half is not None and point @ (rotated(half, node, turn) if turn_first else half) < 0:
            continue
        if flat := line_route(leaving, arriving, point, "optimal", via_radius):
            if turn_first:
                first = Impulse(BurnKind.PLANE_CHANGE, start.angle_to(node), leaving.state.v)
                impulses = [first, *flat.impulses]
            else:
                end = arriving.toward(flat.approaches[-1].outward) if flat.impulses else start
                last = Impulse(BurnKind.PLANE_CHANGE, end.angle_to(node), goal.toward(node).state.v)
                impulses = [*flat.impulses, last]
            if route := Route.along(start, impulses, goal):
                yield route
