"""The cheapest two burns between orbits whose apsides are off the line of nodes.

Three numbers fix a transfer: where the first burn is, how far it tilts the plane, and the radial speed it
leaves. The second burn is where that plane meets the goal's, and the conic through both points follows in
closed form. Any three numbers therefore reach the goal exactly, and the search only lowers the cost.
In one plane there is no tilt, and the second number is the angle to the second burn.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import minimize

from analytic.mechanics.conic import Conic
from analytic.mechanics.kernels import Real
from analytic.transfers.routes import Impulse, Route, coplanar, departure_points
from sim.flight_plan import BurnKind
from sim.vectors import Vector, angle_about, angle_between, cross, rotated, unit

_REFUSED = 1e6  # km/s: dearer than any real route
_GRID_SEEDS = 2


@dataclass(frozen=True)
class _Family:
    """The transfers that arrive at one of the two crossings (`side` is ±1) of the goal's plane."""

    start: Conic
    goal: Conic
    side: int
    floor: float
    half: Vector | None
    flat: bool

    def solve(self, lead_in: Real, aim: Real, climb: Real) -> tuple[Real, Real, Real]:
        """The cost, the transfer's angle and its angular momentum."""
        start, mu, tilt = self.start, self.start.mu, 0.0 if self.flat else aim
        axes = start.state.axes("RTN")
        cos_lead = np.cos(lead_in)
        sin_lead = np.sin(lead_in)
        cos_tilt = np.cos(tilt)
        sin_tilt = np.sin(tilt)

        def local(vector: Vector) -> tuple[Real, Real, Real]:
            """Radial, transverse and normal parts on the transfer orbit, at the first burn."""
            x, y, z = (axes @ vector).tolist()
            ahead = y * cos_lead - x * sin_lead
            return (
                x * cos_lead + y * sin_lead,
                ahead * cos_tilt + z * sin_tilt,
                z * cos_tilt - ahead * sin_tilt,
            )

        ex, ey, _ = (axes @ start.eccentricity_vector).tolist()
        radius = start.semi_latus / (1 + ex * cos_lead + ey * sin_lead)
        old_climb = mu / start.momentum * (ex * sin_lead - ey * cos_lead)
        old_speed = start.momentum / radius

        pole, shape = local(self.goal.normal), local(self.goal.eccentricity_vector)
        sweep = (aim if self.flat else np.arctan2(self.side * pole[0], -self.side * pole[1])) % math.tau
        cos_sweep, sin_sweep = np.cos(sweep), np.sin(sweep)
        end_radius = self.goal.semi_latus / (1 + shape[0] * cos_sweep + shape[1] * sin_sweep)
        rise = local(cross(self.goal.normal, self.goal.eccentricity_vector))
        goal_climb = mu / self.goal.momentum * (rise[0] * cos_sweep + rise[1] * sin_sweep)
        goal_speed = self.goal.momentum / end_radius

        # The orbit equation through both points is a quadratic in 1/h.
        a = mu * (1 - cos_sweep)
        b = climb * sin_sweep
        c = cos_sweep / radius - 1 / end_radius
        momentum = 2 * a / (b + np.sqrt(b * b - 4 * a * c))
        speed, end_speed = momentum / radius, momentum / end_radius
        end_climb = climb * cos_sweep + (speed - mu / momentum) * sin_sweep
        first = np.sqrt(
            (climb - old_climb) ** 2 + (speed * cos_tilt - old_speed) ** 2 + (speed * sin_tilt) ** 2
        )
        second = np.sqrt(
            (goal_climb - end_climb) ** 2
            + (goal_speed * pole[2] - end_speed) ** 2
            + goal_speed**2 * (pole[0] ** 2 + pole[1] ** 2)
        )

        e_cos, e_sin = momentum * speed / mu - 1, momentum * climb / mu
        eccentricity = np.hypot(e_cos, e_sin)
        dips = np.arctan2(-e_sin, e_cos) % math.tau < sweep
        lowest = np.where(dips, momentum**2 / mu / (1 + eccentricity), radius)
        allowed = (momentum > 0) & (eccentricity < 0.999) & (lowest >= self.floor) & (sweep > 1e-2)
        allowed &= sweep < math.tau - 1e-2
        if self.half is not None:
            hx, hy, _ = (axes @ self.half).tolist()
            allowed &= hx * cos_lead + hy * sin_lead >= 0
        return np.where(allowed, first + second, _REFUSED), sweep, momentum

    def route(self, here: Conic, lead_in: float, aim: float, climb: float) -> Route | None:
        cost, sweep, momentum = (float(value) for value in self.solve(lead_in, aim, climb))
        if cost >= _REFUSED:
            return None
        leaving = self.start.swept(lead_in)
        forward = rotated(cross(leaving.normal, leaving.outward), leaving.outward, 0.0 if self.flat else aim)
        velocity = climb * leaving.outward + momentum / leaving.state.radius * forward
        arrival = self.goal.toward(leaving.with_velocity(velocity).swept(sweep).outward)
        impulses = [
            Impulse(BurnKind.DEPARTURE, here.angle_to(leaving.outward), velocity),
            Impulse(BurnKind.ARRIVAL, sweep, arrival.state.v),
        ]
        return Route.along(here, impulses, self.goal)


def two_burn_routes(
    start: Conic, goal: Conic, floor: float, seeds: list[Route], half: Vector | None
) -> list[Route]:
    """The local optima from `seeds` and from a grid. With `half`, the first burn is on that side of the orbit."""
    # The search counts from a node or an apsis, so that it finds the same routes from anywhere on the orbit.
    here, flat = start, coplanar(start, goal)
    start = start.toward(departure_points(start, goal)[1 if flat else 0])
    turn = angle_between(start.normal, goal.normal)
    speed = math.sqrt(start.mu * start.inverse_axis)
    aims = np.linspace(0.3, math.tau - 0.3, 21) if flat else np.linspace(-turn, turn, 21)
    lead_in, aim, share = np.meshgrid(
        np.linspace(0, math.tau, 72, endpoint=False), aims, np.linspace(-1, 1, 21)
    )
    grid = np.array([lead_in.ravel(), aim.ravel(), (speed * share * np.abs(share)).ravel()])
    steps = np.diag([0.03, 0.2 * (aims[1] - aims[0]), 0.01 * speed])
    routes = []
    with np.errstate(invalid="ignore", divide="ignore"):
        for side in (1,) if flat else (1, -1):
            family = _Family(start, goal, side, floor, half, flat)
            costs = family.solve(*grid)[0]
            # The best of each quarter of the orbit, so that the guesses do not all share one valley.
            quarters = [np.where(grid[0] // (math.pi / 2) == k, costs, np.inf).argmin() for k in range(4)]
            guesses = [grid[:, index] for index in sorted(quarters, key=costs.__getitem__)[:_GRID_SEEDS]]
            guesses += [_numbers_of(start, seed, flat) for seed in seeds if seed.impulses]
            for guess in guesses:
                if family.solve(*guess)[0] < 2 * costs.min():
                    routes.append(family.route(here, *_polish(family.solve, guess, steps)))
    return [route for route in routes if route]


def _polish(solve: Callable[..., tuple[Real, Real, Real]], guess: Vector, steps: Real) -> list[float]:
    options: Any = {
        "initial_simplex": np.vstack([guess, guess + steps]),
        "xatol": 1e-6,
        "fatol": 1e-9,
        "maxfev": 600,
    }

    def cost(numbers: Vector) -> float:
        return float(solve(*numbers)[0])

    found = minimize(cost, guess, method="Nelder-Mead", options=options)
    return [float(number) for number in found.x]


def _numbers_of(start: Conic, route: Route, flat: bool) -> Vector:
    first, leaving = route.impulses[0], route.approaches[0]
    tilt = angle_about(leaving.outward, leaving.normal, unit(cross(leaving.outward, first.velocity)))
    return np.array(
        [start.angle_to(leaving.outward), math.pi if flat else tilt, float(first.velocity @ leaving.outward)]
    )
