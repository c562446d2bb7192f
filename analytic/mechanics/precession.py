"""The steady turning of an orbit under J2, to first order (Kozai 1959)."""

import math

from analytic.mechanics.conic import Conic
from sim.body import Body
from sim.state import State
from sim.vectors import POLE, rotated


def mean_axis(orbit: Conic, body: Body) -> float:
    """The energy is constant, so the osculating axis swings with J2's potential about that potential's mean.

    ā = a − J₂ R² a² [(1 − 3 sin² φ)/r³ − (3 cos² i − 1) / (2 (a p)^1.5)], at the latitude φ.
    """
    axis, radius, j2_r_squared = 1 / orbit.inverse_axis, orbit.state.radius, body.j2 * body.radius**2
    here = (1 - 3 * orbit.outward[2] ** 2) / radius**3
    mean = (1.5 * orbit.normal[2] ** 2 - 0.5) / (axis * orbit.semi_latus) ** 1.5
    return float(axis - j2_r_squared * axis**2 * (here - mean))


def node_per_radian(orbit: Conic, body: Body) -> float:
    """dΩ/dM = −3/2 J₂ (R/p)² cos i."""
    semi_latus = orbit.semi_latus * orbit.inverse_axis * mean_axis(orbit, body)
    return node_turn(body, semi_latus, float(orbit.normal[2]), 1.0)


def node_turn(body: Body, semi_latus: float, cos_inclination: float, swept: float) -> float:
    """ΔΩ = −3/2 J₂ (R/p)² cos i × the angle swept."""
    return -1.5 * body.j2 * (body.radius / semi_latus) ** 2 * cos_inclination * swept


def node_rate(orbit: Conic, body: Body) -> float:
    """dΩ/dt = −3/2 J₂ (R/p)² n cos i."""
    return node_per_radian(orbit, body) * math.sqrt(orbit.mu / mean_axis(orbit, body) ** 3)


def with_node_turned(orbit: Conic, angle: float) -> Conic:
    return Conic(State(rotated(orbit.state.r, POLE, angle), rotated(orbit.state.v, POLE, angle)), orbit.mu)


def in_plane_rates(orbit: Conic, body: Body) -> tuple[float, float]:
    """With K = ¾ J₂ (R/p)² n, dM/dt = n + K √(1 − e²) (3 cos² i − 1) and dω/dt = K (5 cos² i − 1)."""
    axis, squared, shape = mean_axis(orbit, body), orbit.normal[2] ** 2, 1 - orbit.eccentricity**2
    motion = math.sqrt(orbit.mu / axis**3)
    drift = 0.75 * motion * body.j2 * (body.radius / axis / shape) ** 2
    return motion + drift * math.sqrt(shape) * (3 * squared - 1), drift * (5 * squared - 1)


def precessed(orbit: Conic, body: Body, time: float) -> Conic:
    """The orbit `time` later, with the node, the perigee and the mean anomaly moved at their mean rates."""
    anomaly_rate, perigee_rate = in_plane_rates(orbit, body)
    later = orbit.after(anomaly_rate * time / math.tau * orbit.period).state
    turned = (rotated(part, orbit.normal, perigee_rate * time) for part in (later.r, later.v))
    return with_node_turned(Conic(State(*turned), orbit.mu), node_rate(orbit, body) * time)
