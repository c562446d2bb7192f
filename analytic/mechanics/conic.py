"""Kepler's problem in closed form, in universal variables (Battin 1999): nothing here divides by e or by sin i."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from analytic.mechanics import kernels
from sim.errors import InputError
from sim.flight_plan import DEGENERATE
from sim.state import State
from sim.vectors import POLE, Array, Vector, angle_about, cross, norm, rotated, unit

# Angles this small are rounding: 4 mm at the geostationary radius.
NO_ANGLE = 1e-10


def plane_axes(inclination: float, raan: float) -> tuple[Vector, Vector]:
    """Unit vectors to the ascending node and along the orbit normal."""
    node = np.array([math.cos(raan), math.sin(raan), 0.0])
    return node, rotated(POLE, node, inclination)


@dataclass(frozen=True, eq=False)
class Conic:
    """An orbit and a place on it. Angles count forward from that place."""

    state: State
    mu: float

    def __post_init__(self) -> None:
        self.state.require_plane()

    @classmethod
    def circle(cls, mu: float, radius: float, normal: Vector, direction: Vector) -> "Conic":
        return cls(State(radius * direction, math.sqrt(mu / radius) * cross(normal, direction)), mu)

    @classmethod
    def from_elements(
        cls,
        mu: float,
        semi_major_axis: float,
        eccentricity: float = 0.0,
        inclination: float = 0.0,
        raan: float = 0.0,
        argument_of_periapsis: float = 0.0,
        true_anomaly: float = 0.0,
    ) -> "Conic":
        node, normal = plane_axes(inclination, raan)
        outward = rotated(node, normal, argument_of_periapsis + true_anomaly)
        semi_latus = semi_major_axis * (1 - eccentricity) * (1 + eccentricity)
        closeness = 1 + eccentricity * math.cos(true_anomaly)
        velocity = eccentricity * math.sin(true_anomaly) * outward + closeness * cross(normal, outward)
        return cls(State(semi_latus / closeness * outward, math.sqrt(mu / semi_latus) * velocity), mu)

    @cached_property
    def momentum(self) -> float:
        return norm(cross(self.state.r, self.state.v))

    @cached_property
    def normal(self) -> Vector:
        return self.state.normal

    @cached_property
    def outward(self) -> Vector:
        return unit(self.state.r)

    @cached_property
    def eccentricity_vector(self) -> Vector:
        r, v = self.state.r, self.state.v
        return (float(v @ v) * r - float(r @ v) * v) / self.mu - self.outward

    @property
    def eccentricity(self) -> float:
        return norm(self.eccentricity_vector)

    @property
    def semi_latus(self) -> float:
        return self.momentum**2 / self.mu

    @cached_property
    def inverse_axis(self) -> float:
        """1/a: positive on an ellipse, negative on a hyperbola."""
        return 2 / self.state.radius - self.state.speed**2 / self.mu

    @property
    def is_closed(self) -> bool:
        return self.inverse_axis > 0

    @property
    def period(self) -> float:
        self.require_closed()
        return float(kernels.period(self.mu, 1 / self.inverse_axis))

    @property
    def periapsis_radius(self) -> float:
        return self.semi_latus / (1 + self.eccentricity)

    @property
    def apoapsis_radius(self) -> float:
        return 2 / self.inverse_axis - self.periapsis_radius if self.is_closed else math.inf

    @property
    def node(self) -> Vector:
        """The unit vector to the ascending node or, on an equatorial orbit, along the x axis."""
        line = cross(POLE, self.normal)
        return unit(line) if norm(line) > DEGENERATE else np.array([1.0, 0.0, 0.0])

    @property
    def argument_of_periapsis(self) -> float:
        return angle_about(self.normal, self.node, self.eccentricity_vector)

    def require_closed(self) -> None:
        if not self.is_closed:
            raise InputError(
                f"the spacecraft is on an escape path (eccentricity {self.eccentricity:.4g}), and this step "
                "needs a closed orbit. Make the burn before it smaller, or slow down with another."
            )

    def angle_to(self, direction: Vector) -> float:
        """The angle ahead to `direction`, in [0, 2π). A point that only rounding has passed counts as here."""
        angle = angle_about(self.normal, self.outward, direction)
        return 0.0 if abs(angle) < NO_ANGLE else angle % math.tau

    def toward(self, direction: Vector) -> "Conic":
        """The same orbit, at the place that lies along the unit vector `direction`.

        r = p / (1 + e · r̂), and v = (μ/h) ĥ × (e + r̂).
        """
        radius = self.semi_latus / (1 + float(self.eccentricity_vector @ direction))
        velocity = self.mu / self.momentum * cross(self.normal, self.eccentricity_vector + direction)
        return Conic(State(radius * direction, velocity), self.mu)

    def swept(self, angle: float) -> "Conic":
        return self.toward(rotated(self.outward, self.normal, angle)) if angle else self

    def turned(self, axes: Array) -> "Conic":
        """The same orbit on other axes, which are the rows of `axes`."""
        return Conic(self.state.turned(axes), self.mu)

    def with_velocity(self, velocity: Vector) -> "Conic":
        return Conic(State(self.state.r, velocity), self.mu)

    def lowest_radius(self, angle: float) -> float:
        """The closest approach to the centre while sweeping `angle`."""
        if self.angle_to(self.eccentricity_vector) <= angle:
            return self.periapsis_radius
        return min(self.state.radius, self.swept(angle).state.radius)

    def time_to_sweep(self, angle: float) -> float:
        """Kepler's equation, at the χ for which √a tan(χ / 2√a) = r sin(θ/2) / (√p cos(θ/2) − σ sin(θ/2))."""
        revolutions, rest = divmod(angle, math.tau)
        rise = self.state.radius * math.sin(rest / 2)
        run = math.sqrt(self.semi_latus) * math.cos(rest / 2) - self._radial_term * math.sin(rest / 2)
        root = math.sqrt(abs(self.inverse_axis))
        if self.is_closed:
            return revolutions * self.period + self._time_at(2 * math.atan2(root * rise, run) / root)
        if revolutions or root * rise >= run:
            raise InputError(
                f"the spacecraft is on an escape path (eccentricity {self.eccentricity:.4g}) and never gets "
                "there. Wait for a duration, or make the burn before it smaller."
            )
        return self._time_at(2 * math.atanh(root * rise / run) / root if root else 2 * rise / run)

    def after(self, duration: float) -> "Conic":
        """The same orbit, `duration` (not negative) later: along (1 − U₂/r) r + (r U₁ + σ U₂) v/√μ."""
        if self.is_closed:
            duration %= self.period
        if duration == 0:
            return self
        high = 1.0
        while self._time_at(high) < duration:
            high *= 2
        anomaly = brentq(lambda trial: self._time_at(trial) - duration, 0.0, high, xtol=1e-14, maxiter=200)
        first, second, _ = _universal_functions(anomaly, self.inverse_axis)
        radius = self.state.radius
        along_velocity = (radius * first + self._radial_term * second) / math.sqrt(self.mu)
        return self.toward(unit((1 - second / radius) * self.state.r + along_velocity * self.state.v))

    @cached_property
    def _radial_term(self) -> float:
        return float(self.state.r @ self.state.v) / math.sqrt(self.mu)

    def _time_at(self, anomaly: float) -> float:
        """Kepler's equation: √μ t = r U₁ + σ U₂ + U₃, with σ = r · v/√μ."""
        first, second, third = _universal_functions(anomaly, self.inverse_axis)
        return (self.state.radius * first + self._radial_term * second + third) / math.sqrt(self.mu)


def _universal_functions(anomaly: float, inverse_axis: float) -> tuple[float, float, float]:
    """U₁, U₂ and U₃: Uₖ = χᵏ cₖ(χ²/a), with the Stumpff functions cₖ(z) = Σ (−z)ʲ / (2j + k)!."""
    z = inverse_axis * anomaly**2
    root = math.sqrt(abs(z))
    if abs(z) < 1:
        c2, c3 = (sum((-z) ** k / math.factorial(2 * k + n) for k in range(10)) for n in (2, 3))
    elif z > 0:
        c2, c3 = 2 * math.sin(root / 2) ** 2 / z, (root - math.sin(root)) / root**3
    else:
        c2 = -2 * math.sinh(root / 2) ** 2 / z
        c3 = (math.sinh(root) - root) / root**3
    return anomaly * (1 - z * c3), anomaly**2 * c2, anomaly**3 * c3
