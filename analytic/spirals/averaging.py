"""Gauss's variational equations under continuous thrust, averaged over a revolution. Each column is one trial.

The thrust points along the gradient, by the velocity, of a weighted sum of the slow elements (Bᵀλ):

    d = wₐ v + 2 (wₑ · r) v − (wₑ · v) r − (r · v) wₑ + wₕ × r,

in units where a = μ = 1. The weights lie in the orbit's plane, on axes that the plane carries along with no twist and
that turn with J2's node; wₑ turns with its perigee too. So the weights change slowly, and no orbit is singular.
"""

import math
from dataclasses import dataclass

import numpy as np

from analytic.mechanics.anomalies import mean_less_true
from analytic.mechanics.conic import Conic
from sim.body import Body
from sim.columns import about_pole, crosses, dots, units
from sim.forces.atmosphere import log_density
from sim.spacecraft import Spacecraft
from sim.vectors import Array, Vector, angle_about, cross, rotated, unit

# The rows of a state: √(μ/a), the eccentricity vector, the plane's first axis and normal, J2's turn of the node and of
# the perigee, the time of thrust, and the mean longitude from the perigee's turned axes.
SPEED, SHAPE, AXIS, NORMAL, NODE, PERIGEE, LIT, PHASE = (
    0,
    slice(1, 3),
    slice(3, 6),
    slice(6, 9),
    9,
    10,
    11,
    12,
)
WEIGHTS = 5  # size, shape and plane
_CELLS = 64
_ROUND = (np.arange(_CELLS) + 0.5) * math.tau / _CELLS
_COS, _SIN = np.cos(_ROUND)[:, None], np.sin(_ROUND)[:, None]
_MOST_ECCENTRICITY = 0.99


@dataclass(frozen=True, eq=False)
class Spiralling:
    """A spiral from the mean orbit `start`, at `epoch` in days of TT since J2000, on axes whose z is the pole.

    `place` points to its mean longitude. The plane's first axis lies along `axis`, and the eccentricity's axes are
    turned from there by `turned`.
    """

    body: Body
    craft: Spacecraft
    start: Conic
    place: Vector
    forces: tuple[str, ...]
    epoch: float
    eclipses: bool
    axis: Vector | None = None
    turned: float = 0.0

    def first_state(self) -> Array:
        start, normal = self.start, self.start.normal
        axis = start.node if self.axis is None else unit(cross(cross(normal, self.axis), normal))
        first = rotated(axis, normal, self.turned)
        shape = [line @ start.eccentricity_vector for line in (first, cross(normal, first))]
        speed, phase = math.sqrt(start.mu * start.inverse_axis), angle_about(normal, first, self.place)
        return np.array([speed, *shape, *axis, *normal, 0.0, self.turned, 0.0, phase])

    def path(self, durations: Array, nodes: Array, steps: int) -> Array:
        """Integrate by classical Runge-Kutta, with weights linear between `nodes`. Indexed by step, row and trial."""
        shares = np.linspace(0, 1, 2 * steps + 1)
        hats = [np.interp(shares, np.linspace(0, 1, len(nodes)), row) for row in np.eye(len(nodes))]
        weights, length = np.tensordot(np.transpose(hats), nodes, 1), durations / steps
        suns = _sun(self.epoch + np.outer(shares, durations) / 86400).swapaxes(0, 1)
        states = [np.tile(self.first_state()[:, None], len(durations))]
        for step in range(steps):
            state, stages = states[-1], [0.0 * states[-1]]
            for half in (0, 1, 1, 2):
                at = 2 * step + half
                stages.append(self._rates(state + stages[-1] * length * half / 2, weights[at], suns[at]))
            states.append(state + length / 6 * (stages[1] + 2 * stages[2] + 2 * stages[3] + stages[4]))
        return np.array(states)

    def _rates(self, state: Array, weights: Array, sun: Array) -> Array:
        body, speed = self.body, np.maximum(state[SPEED], 1e-3)
        shape = state[SHAPE] / np.maximum(np.hypot(*state[SHAPE]) / _MOST_ECCENTRICITY, 1)
        (ex, ey), root = shape, np.sqrt(1 - shape[0] ** 2 - shape[1] ** 2)
        normal = units(state[NORMAL])
        second = units(crosses(normal, state[AXIS]))
        first = crosses(second, normal)
        # The grid is even in eccentric longitude, on axes that have turned with the perigee.
        cos, sin = np.cos(state[PERIGEE]), np.sin(state[PERIGEE])
        first_turned, second_turned = cos * first + sin * second, cos * second - sin * first
        along, across = ex * _COS + ey * _SIN, ex * _SIN - ey * _COS
        radius, squeeze = 1 - along, 1 / (1 + root)
        x, y = _COS - ex + squeeze * ey * across, _SIN - ey - squeeze * ex * across
        vx, vy = (squeeze * ey * along - _SIN) / radius, (_COS - squeeze * ex * along) / radius

        size, wx, wy, hx, hy = weights
        forward, outward = size + 2 * (wx * x + wy * y), wx * vx + wy * vy
        dx, dy = forward * vx - outward * x - across * wx, forward * vy - outward * y - across * wy
        dz = (hx * cos + hy * sin) * y - (hy * cos - hx * sin) * x
        dwell = radius / _CELLS
        if self.eclipses:
            sun = about_pole(sun, -state[NODE])
            behind = -(x * dots(sun, first_turned) + y * dots(sun, second_turned)) / radius
            dwell = dwell * _sunlit(behind, body.radius * speed**2 / body.mu / radius)
        # Where the thrust flips between two cells, the small term keeps the mean smooth.
        scale = dwell / np.sqrt(dx * dx + dy * dy + dz * dz + 1e-4 * np.sum(weights**2, axis=0))
        craft = self.craft
        mass = np.maximum((craft.mass or 0.0) - craft.mass_flow * state[LIT], 1e-3)
        scale = scale * (craft.thrust or 0.0) / mass
        fx, fy, fz = dx * scale, dy * scale, dz * scale
        if "drag" in self.forces:
            drag = self._drag(radius, np.hypot(vx, vy), speed, root * normal[2]) / mass * radius / _CELLS
            fx, fy = fx - drag * vx, fy - drag * vy

        power, radial = vx * fx + vy * fy, x * fx + y * fy
        rates, motion = np.zeros_like(state), speed**3 / body.mu
        rates[SPEED], rates[LIT] = -power.sum(axis=0), dwell.sum(axis=0)
        rates[SHAPE] = (
            np.sum(
                [2 * power * x - radial * vx - across * fx, 2 * power * y - radial * vy - across * fy], axis=1
            )
            / speed
        )
        rates[NORMAL] = (
            ((y * fz).sum(axis=0) * first_turned - (x * fz).sum(axis=0) * second_turned) / speed / root
        )
        rates[AXIS] = -dots(first, rates[NORMAL]) * normal
        rates[PHASE] = (
            motion - 2 * radial.sum(axis=0) / speed + squeeze * (ex * rates[SHAPE][1] - ey * rates[SHAPE][0])
        )
        if "j2" in self.forces:
            rate = 0.75 * body.j2 * (body.radius * speed**2 / body.mu / root**2) ** 2 * motion
            rates[NODE], rates[PERIGEE] = -2 * rate * normal[2], rate * (5 * normal[2] ** 2 - 1)
            rates[PHASE] += rate * root * (3 * normal[2] ** 2 - 1)
        return rates

    def _drag(self, radius: Array, speeds: Array, speed: Array, polar_momentum: Array) -> Array:
        """The force against each unit of the velocity, less what the air's own turning takes off."""
        body, craft, axis = self.body, self.craft, self.body.mu / speed**2
        density = np.exp(log_density(np.maximum(radius * axis - body.radius, 60.0)))
        through = 1 - body.rotation_rate * axis / speed * polar_momentum / speeds**2
        force: Array = (
            0.5 * density * craft.drag_coefficient * (craft.area or 0.0) * (speed * through) ** 2 * speeds
        )
        return force


def frames(states: Array) -> tuple[Array, Array, Array]:
    """Give three inertial axes for each column: the plane's first, that one turned with the perigee, and the normal."""
    normal = units(about_pole(states[NORMAL], states[NODE]))
    second = units(crosses(normal, about_pole(states[AXIS], states[NODE])))
    first = crosses(second, normal)
    return first, np.cos(states[PERIGEE]) * first + np.sin(states[PERIGEE]) * second, normal


def from_parts(parts: Array, first: Array, normal: Array) -> Array:
    """Vectors in the plane, from their parts along `first` and a quarter turn on."""
    vectors: Array = parts[0] * first + parts[1] * crosses(normal, first)
    return vectors


def mean_place(orbit: Conic) -> Vector:
    shape = orbit.eccentricity_vector
    lead = mean_less_true(shape @ orbit.outward, -shape @ cross(orbit.normal, orbit.outward))
    return rotated(orbit.outward, orbit.normal, float(lead))


def _sun(days: Array) -> Array:
    """The Sun's direction, to 0.01°, from its mean longitude and the equation of the centre."""
    anomaly, tilt = np.radians(357.528 + 0.9856003 * days), np.radians(23.439)
    longitude = np.radians(280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
    return np.array([np.cos(longitude), np.cos(tilt) * np.sin(longitude), np.sin(tilt) * np.sin(longitude)])


def _sunlit(behind: Array, body_size: Array) -> Array:
    """The share of each cell outside a cylindrical shadow, from the cosine of its angle off the axis, and R/r."""
    clear = np.arccos(np.clip(behind, -1, 1)) - np.arcsin(np.minimum(body_size, 1))
    change = np.abs(np.roll(clear, 1, axis=0) - np.roll(clear, -1, axis=0)) / 2
    cells = np.clip(clear / np.maximum(change, 0.02), -1, 1)
    share: Array = 0.5 + cells * (1 - np.abs(cells) / 2)  # spread over two cells, so that it has no corners
    return share
