"""Published Lambert arcs and close chases, and the primer of a plan that leaves too soon."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analytic.impulses.chain import Chain
from analytic.impulses.primer import primer_of
from analytic.impulses.problem import ImpulseProblem
from analytic.mechanics.conic import Conic
from analytic.transfers.lambert import lambert_arcs
from sim.body import EARTH
from sim.dynamics import Dynamics
from sim.engines import Engine
from sim.state import State
from sim.vectors import POLE, Vector, angle_about, cross, norm, unit
from validation.suites.case import Case, measured

_VALLADO = (15945.34, 0, 0), (12214.83399, 10249.46731, 0), 4560.0
_DER = (22592.145603, -1599.915239, -19783.950506), (1922.067697, 4054.157051, -8925.727465), 36000.0
# The two places in km, the time in s, whole revolutions, the first velocity in km/s, and how nearly that is given.
# They are as poliastro's tests give them.
_ARCS = {
    "Vallado 7-5": (*_VALLADO, 0, (2.058925, 2.915956, 0), 3e-5),
    "Curtis 5.2": ((5000, 10000, 2100), (-14600, 2500, 7000), 3600.0, 0, (-5.9925, 1.9254, 3.2456), 1e-4),
    "Curtis 5.3, a hyperbola": ((273378, 0, 0), (145820, 12758, 0), 48600.0, 0, (-2.4356, 0.26741, 0), 1e-4),
    "Der's Molniya": (*_DER, 0, (2.000652697, 0.387688615, -2.666947760), 1e-6),
    "Der's Molniya, once round, high": (*_DER, 1, (0.50335770, 0.61869408, -1.57176904), 1e-5),
    "Der's Molniya, once round, low": (*_DER, 1, (-2.45759553, 1.16945801, 0.43161258), 1e-5),
}


def lambert_suite(engine: Engine) -> Iterator[Case]:
    point_mass = Dynamics(replace(EARTH, radius=1.0))  # some of these arcs pass through the Earth
    for name, (first, last, time, turns, printed, within) in _ARCS.items():
        start, end = np.array(first, float), np.array(last, float)
        leaving = [one for one, _ in _velocities(EARTH.mu, start, end, time, turns)]
        found = min(leaving, key=lambda one: norm(one - printed))
        yield measured("lambert", f"{name}: first velocity", norm(found - printed), within, "km/s")
        flown = engine.coast(point_mass, 0.0, State(start, found), time).end
        yield measured("lambert", f"{name}: miss as flown", norm(flown.r - end), 1e-3, "km")
    yield _close_chase()
    yield from _leaving_at_once()


def _velocities(
    mu: float, start: Vector, end: Vector, time: float, turns: int
) -> Iterator[tuple[Vector, Vector]]:
    """The velocities at the two ends of each prograde arc."""
    normal = unit(cross(start, end)) * math.copysign(1, cross(start, end) @ POLE)
    angle = angle_about(normal, start, end) % math.tau + math.tau * turns
    _, *ends = lambert_arcs(mu, *np.array([[norm(start)], [norm(end)], [angle], [time]]))
    axes = [np.array([unit(place), cross(normal, unit(place))]) for place in (start, end)]
    yield from zip(*(parts.T @ frame for parts, frame in zip(ends, axes, strict=True)), strict=True)


def _close_chase() -> Case:
    """Curtis's example 7.4, from 35 km away in 8 h. His equations are linear, which is good to 1 % here."""
    seen = State(np.array([1622.39, 5305.10, 3717.44]), np.array([-7.29936, 0.492329, 2.48304]))
    station = Conic(seen, 398600.0)
    chaser = State(np.array([1612.75, 5310.19, 3750.33]), np.array([-7.35170, 0.463828, 2.46906]))
    end = station.after(28800.0).state
    arcs = _velocities(station.mu, chaser.r, end.r, 28800.0, 5)
    dv = min(norm(leaving - chaser.v) + norm(end.v - arriving) for leaving, arriving in arcs)
    return _figure("Curtis 7.4, by Clohessy and Wiltshire: Δv", 0.109609, dv, 0.0011, "km/s")


def _leaving_at_once() -> Iterator[Case]:
    """From the unit circle to a target at 1.6 that leads by 90°, in 0.9 of a period. These were worked out apart."""
    start, target = Conic.from_elements(1, 1), Conic.from_elements(1, 1.6, true_anomaly=math.pi / 2)
    time = 0.9 * math.tau
    end = target.after(time).state
    ((leaving, arriving),) = _velocities(1, start.state.r, end.r, time, 0)
    dvs = start.state.axes("RTN") @ (leaving - start.state.v), end.axes("RTN") @ (end.v - arriving)
    chain = Chain(np.array([0, start.angle_to(end.r)]), np.array(dvs))
    peak = float(primer_of(ImpulseProblem(start, target, time, 0.5), chain).sizes.max())
    yield _figure("leaving at once: Δv", 0.374659, chain.dv, 1e-6, "")
    yield _figure("leaving at once: the primer's peak", 3.1794, peak, 1e-4, "")


def _figure(name: str, printed: float, computed: float, within: float, unit: str) -> Case:
    return measured("lambert", f"{name}, less {printed:g}", computed - printed, within, unit)
