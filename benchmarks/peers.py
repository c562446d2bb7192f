"""The main example, flown by other tools with its burns at fixed times. Each function returns the end position."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import solve_ivp

from sim.flight import Flight
from sim.state import State
from sim.vectors import Array

Stops = list[tuple[float, Array]]
Flier = Callable[[], Array]


def burns_of(flight: Flight) -> Stops:
    return [(burn.time, burn.dv) for burn in flight.burns]


def _through(coast: Callable[[Array, float], Array], start: State, stops: Stops) -> Array:
    time, values = 0.0, start.as_array()
    for until, dv in stops:
        if until > time:
            values = coast(values, until - time)
        time, values = until, values + np.concatenate([np.zeros(3), dv])
    return values[:3]


def cowell(flight: Flight) -> Flier:
    """poliastro's Cowell, as its fork boinor has it, at its default tolerance."""
    from boinor.core.propagation import cowell as propagate

    def coast(values: Array, duration: float) -> Array:
        (r,), (v,) = propagate(flight.plan.body.mu, values[:3], values[3:], [duration], rtol=1e-11)
        return np.concatenate([r, v])

    return lambda: _through(coast, flight.plan.start, burns_of(flight))


def bare_solve_ivp(flight: Flight, tolerance: float) -> Flier:
    """No events and no records, but the same work: the spacecraft and each target."""
    mu, radius = flight.plan.body.mu, flight.plan.body.radius

    def rates(_: float, values: Array) -> Array:
        x, y, z, vx, vy, vz = values.tolist()
        pull = -mu * (x * x + y * y + z * z) ** -1.5
        return np.array([vx, vy, vz, pull * x, pull * y, pull * z])

    def coast(values: Array, duration: float) -> Array:
        atol = 0.1 * tolerance * np.repeat([radius, np.linalg.norm(values[3:])], 3)
        return solve_ivp(rates, (0, duration), values, method="DOP853", rtol=tolerance, atol=atol).y[:, -1]

    def fly() -> Array:
        for target in flight.plan.targets.values():
            coast(target.as_array(), flight.duration)
        return _through(coast, flight.plan.start, burns_of(flight))

    return fly


def bare_heyoka(flight: Flight, tolerance: float) -> tuple[Flier, int]:
    """One batch of the machine's own width, and how many flights that is."""
    import heyoka as hy

    x, y, z, vx, vy, vz = hy.make_vars("x", "y", "z", "vx", "vy", "vz")
    pull = -flight.plan.body.mu * hy.sum([x**2, y**2, z**2]) ** -1.5
    width = 2 * hy.recommended_simd_size()
    equations = [(x, vx), (y, vy), (z, vz), (vx, pull * x), (vy, pull * y), (vz, pull * z)]
    integrator = hy.taylor_adaptive_batch(equations, np.ones((6, width)), tol=tolerance)
    state, start = integrator.state, flight.plan.start.as_array()[:, None]
    stops = [(time, dv[:, None]) for time, dv in burns_of(flight)]

    def fly() -> Array:
        state[:] = start
        integrator.set_time(0.0)
        for until, dv in stops:
            integrator.propagate_until(until)
            state[3:] += dv
        return state[:3, 0].copy()

    return fly, width


def orekit(flight: Flight) -> Flier:
    """Orekit's DOP853 on Cartesian coordinates, asked for a micrometre."""
    import orekit_jpype

    orekit_jpype.initVM()
    from org.hipparchus.geometry.euclidean.threed import Vector3D
    from org.hipparchus.ode.nonstiff import DormandPrince853Integrator
    from org.orekit.frames import FramesFactory
    from org.orekit.orbits import CartesianOrbit, OrbitType
    from org.orekit.propagation import SpacecraftState
    from org.orekit.propagation.numerical import NumericalPropagator
    from org.orekit.time import AbsoluteDate
    from org.orekit.utils import PVCoordinates

    frame, epoch = FramesFactory.getGCRF(), AbsoluteDate.J2000_EPOCH
    integrator = DormandPrince853Integrator(1e-3, 1e5, [1e-6] * 3 + [1e-9] * 3 + [1e-6], [1e-13] * 7)
    propagator = NumericalPropagator(integrator)
    propagator.setOrbitType(OrbitType.CARTESIAN)

    def coast(values: Array, duration: float) -> Array:
        metres = (values * 1000).tolist()
        orbit = CartesianOrbit(
            PVCoordinates(Vector3D(*metres[:3]), Vector3D(*metres[3:])),
            frame,
            epoch,
            flight.plan.body.mu * 1e9,
        )
        propagator.setInitialState(SpacecraftState(orbit))
        end = propagator.propagate(epoch.shiftedBy(duration)).getPVCoordinates()
        return np.array([*end.getPosition().toArray(), *end.getVelocity().toArray()]) / 1000

    return lambda: _through(coast, flight.plan.start, burns_of(flight))
