"""Osculating elements from a state, and back. The planner has its own, so that its faults cannot move a goal."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from sim.flight_plan import DEGENERATE
from sim.state import State
from sim.vectors import POLE, Vector, angle_about, angle_between, cross, norm, rotated, unit


@dataclass(frozen=True, eq=False)
class Elements:
    """Angles that an orbit lacks are 0: an equatorial one counts from the x axis, a circle from its node."""

    semi_major_axis: float  # negative on a hyperbola, infinite on a parabola
    eccentricity: float
    inclination: float
    raan: float
    argument_of_periapsis: float
    true_anomaly: float
    periapsis_radius: float
    normal: Vector
    eccentricity_vector: Vector

    @property
    def apoapsis_radius(self) -> float:
        return 2 * self.semi_major_axis - self.periapsis_radius if self.semi_major_axis > 0 else math.inf


def mean_motion(state: State, mu: float) -> float:
    """The mean motion in rad/s, or 0 if the orbit is not closed."""
    return math.sqrt(mu * max(2 / state.radius - state.speed**2 / mu, 0.0) ** 3)


def period_of(state: State, mu: float) -> float:
    """The period of the orbit or, if that is not closed, of a circle at this radius."""
    return math.tau / (mean_motion(state, mu) or math.sqrt(mu / state.radius**3))


def true_anomaly_of(mean: float, e: float) -> float:
    """Solve M = E − e sin E. Then tan(ν/2) = √((1 + e)/(1 − e)) tan(E/2)."""
    eccentric = brentq(lambda angle: angle - e * math.sin(angle) - mean, mean - 1, mean + 1, xtol=1e-15)
    return 2 * math.atan(math.sqrt((1 + e) / (1 - e)) * math.tan(eccentric / 2))


def elements_of(state: State, mu: float) -> Elements:
    momentum = cross(state.r, state.v)
    normal = unit(momentum) if state.has_plane else POLE
    eccentricity_vector = cross(state.v, momentum) / mu - unit(state.r)
    eccentricity = norm(eccentricity_vector)
    node = cross(POLE, normal)
    if norm(node) < DEGENERATE:
        node = np.array([1.0, 0.0, 0.0])
    periapsis = eccentricity_vector if eccentricity >= DEGENERATE else node
    inverse_axis = 2 / state.radius - state.speed**2 / mu
    return Elements(
        semi_major_axis=1 / inverse_axis if inverse_axis else math.inf,
        eccentricity=eccentricity,
        inclination=angle_between(POLE, normal),
        raan=math.atan2(node[1], node[0]) % math.tau,
        argument_of_periapsis=angle_about(normal, node, periapsis) % math.tau,
        true_anomaly=angle_about(normal, periapsis, state.r) % math.tau,
        periapsis_radius=norm(momentum) ** 2 / mu / (1 + eccentricity),
        normal=normal,
        eccentricity_vector=eccentricity_vector,
    )


def state_of(
    mu: float, axis: float, eccentricity: float, tilt: float, raan: float, periapsis: float, anomaly: float
) -> State:
    """r = p / (1 + e cos ν), and the velocity is √(μ/p) times e sin ν outward and 1 + e cos ν onward."""
    node = np.array([math.cos(raan), math.sin(raan), 0.0])
    normal = rotated(POLE, node, tilt)
    outward, closeness = rotated(node, normal, periapsis + anomaly), 1 + eccentricity * math.cos(anomaly)
    semi_latus = axis * (1 - eccentricity) * (1 + eccentricity)
    velocity = eccentricity * math.sin(anomaly) * outward + closeness * cross(normal, outward)
    return State(semi_latus / closeness * outward, math.sqrt(mu / semi_latus) * velocity)
