"""Where a nearly stationary spacecraft will drift, by Gauss's variational equations. Nothing is flown.

The forces are taken along a synchronous circle, which is never more than a box away from the spacecraft.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import uniform_filter1d

from analytic.mechanics.conic import Conic
from sim import forces
from sim.body import Body
from sim.columns import dots
from sim.dynamics import Dynamics
from sim.flight import FlownLeg
from sim.orientation import onto_equator
from sim.vectors import Array, norm

_SPACING = 1800.0
_HALF_A_YEAR = 183  # sidereal days


@dataclass(frozen=True, eq=False)
class Forecast:
    """Equinoctial elements on `axes`, which lie along and across the orbit at the start.

    `along` is the mean longitude. `shape` is the eccentricity vector, and `lean` the tip of the orbit's normal.
    """

    body: Body
    times: Array
    axes: Array
    along: Array
    shape: Array
    lean: Array

    @property
    def speed(self) -> float:
        return self.body.rotation_rate * self.body.stationary_radius

    def angles(self, times: Array) -> Array:
        return np.interp(times, self.times, self.along)

    def over_ground(self) -> tuple[Array, Array]:
        angle = self.along + 2 * (self.shape[0] * np.sin(self.along) - self.shape[1] * np.cos(self.along))
        place = onto_equator(-self.lean[0], -self.lean[1], np.cos(angle), np.sin(angle), 0.0)
        return self.body.over_ground(np.transpose(place) @ self.axes, self.times)

    def tilts(self) -> Array:
        """Give the orbit's normal less the pole of date, along the working frame's x and y."""
        normals = np.vstack([self.lean, np.sqrt(1 - np.sum(self.lean**2, axis=0))])
        tilts: Array = (self.axes.T @ normals)[:2] - self.body.deviation(self.times)[:2]
        return tilts

    def turned_by(self, time: float, dv: float) -> "Forecast":
        """Give the forecast after a burn along the normal."""
        angle = float(self.angles(np.array(time)))
        change = dv / self.speed * np.outer([math.sin(angle), -math.cos(angle)], self.times > time)
        return replace(self, lean=self.lean + change)


def forecast(here: FlownLeg, duration: float) -> Forecast:
    body, axes = here.dynamics.body, here.state.axes("RTN")
    orbit, rate = Conic(here.state, body.mu), body.rotation_rate
    times = here.time + np.arange(math.ceil(duration / _SPACING) + 1) * _SPACING
    shape = (axes @ orbit.eccentricity_vector)[:2]
    angle = 2 * shape[1] + rate * (times - here.time)
    up, forward, normal = pulls(here.dynamics, axes, times, angle) / (rate * body.stationary_radius)
    cos, sin = np.cos(angle), np.sin(angle)

    def summed(*rates: Array) -> Array:
        total: Array = CubicSpline(times - times[0], rates, axis=1).antiderivative()(times - times[0])
        return total

    growth, *changes = summed(
        2 * forward, 2 * forward * cos + up * sin, 2 * forward * sin - up * cos, normal * sin, -normal * cos
    )
    (gained,) = summed(math.tau / orbit.period * (1 + growth) ** -1.5 - rate - 2 * up)
    return Forecast(body, times, axes, angle + gained, shape[:, None] + changes[:2], np.array(changes[2:]))


def tilt_of(here: FlownLeg) -> float:
    """Measure the tilt from the equator of date."""
    return norm(here.state.normal - here.dynamics.body.equator(here.time)[2])


def pulls(dynamics: Dynamics, axes: Array, times: Array, angles: Array) -> Array:
    """Give the perturbations up, forward and along the normal, at these angles round the synchronous circle."""
    body, cos, sin = dynamics.body, np.cos(angles), np.sin(angles)
    if not dynamics.forces:
        return np.zeros((3, len(times)))
    up, forward = axes[:2].T @ [cos, sin], axes[:2].T @ [-sin, cos]
    length = forces.span_of(dynamics)
    spans, owners = np.unique(times // length if length < math.inf else 0 * times, return_inverse=True)
    each = [forces.constants(dynamics, int(span)) for span in spans]
    given = dict(zip(each[0], np.array([list(one.values()) for one in each])[owners].T, strict=True))
    state = body.stationary_radius * np.vstack([up, body.rotation_rate * forward])
    pull = np.array(forces.acceleration(np, dynamics.forces, None, given, times, list(state)))
    radial = dots(pull, up) + body.mu / body.stationary_radius**2
    return np.array([radial, dots(pull, forward), axes[2] @ pull])


class TiltDrift:
    """What the Sun and the Moon do to an equatorial orbit's normal: a net drift, and a wobble about it.

    The net drift is the mean over half a year, which is the Sun's wobble once and the Moon's thirteen times.
    """

    def __init__(self, dynamics: Dynamics, start: float, end: float) -> None:
        body, day = dynamics.body, math.tau / dynamics.body.rotation_rate
        tides = replace(dynamics, forces=tuple(name for name in dynamics.forces if name in ("sun", "moon")))
        days = np.arange(-(_HALF_A_YEAR // 2) - 2, (end - start) / day + _HALF_A_YEAR // 2 + 2)
        # Four places in a day cancel all that goes round once, twice or three times in it.
        times = start + day * (days[:, None] + np.arange(0.125, 1, 0.25)).ravel()
        angles = body.rotation_rate * times
        normal = pulls(tides, np.eye(3), times, angles)[2] / (body.rotation_rate * body.stationary_radius)
        rates = (normal * [np.sin(angles), -np.cos(angles)]).reshape(2, -1, 4).mean(axis=2)
        path = np.cumsum(rates, axis=1) * day
        net = uniform_filter1d(path, _HALF_A_YEAR, axis=1)
        self._times = start + day * (days + 1)
        self._wobble, self._rate = path - net, np.gradient(net, day, axis=1)
        self.widest_wobble = float(np.hypot(*self.wobble(np.arange(start, end, day))).max())

    def wobble(self, times: Array) -> Array:
        return np.array([np.interp(times, self._times, row) for row in self._wobble])

    def rate(self, time: float) -> Array:
        return np.array([np.interp(time, self._times, row) for row in self._rate])
