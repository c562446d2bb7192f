"""The last revolutions of a spiral, unaveraged: the Gauss-Newton method on its duration and its weights."""

import math
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from analytic.mechanics.conic import Conic, plane_axes
from analytic.numerics import cached, damped_newton, least_step
from analytic.spirals.averaging import WEIGHTS
from analytic.spirals.least_time import FLAT, PLAIN_ELLIPSE, Climb, MeanOrbit
from analytic.spirals.problem import ends_at_geo, spiral_burn
from burnproof.targeting.mean_orbits import mean_orbit
from burnproof.targeting.pilot import Pilot, fly_on
from burnproof.targeting.stationary import stationary_at, stationary_near
from sim.engines import Engine
from sim.flight import FlownLeg
from sim.flight_plan import After, AtApsis, AtNode, Leg, Trigger
from sim.forces import gravity_alone
from sim.mission.goals import SPIRAL_ANGLE, SPIRAL_SHAPE, SPIRAL_SIZE, ReachBySpiral
from sim.state import State
from sim.steering import Steering
from sim.vectors import POLE, Array, angle_about, angle_between, cross, norm, wrapped

_NODES = 3
_PROBE = 1e-4
_NEAR_ENOUGH = 0.02  # of a tolerance
_MOST_ROUNDS = 25
_LONGEST_STEP = 0.5
_TIME_COSTS = 0.3  # a change of the duration is preferred this much less than one of the weights


@dataclass(eq=False)
class Arrival:
    """`wanted` is osculating, on the axes of date. `lift` is what the stationary orbit's size and shape add to it."""

    pilot: Pilot
    goal: ReachBySpiral
    wanted: MeanOrbit
    lift: Array = field(default_factory=lambda: np.zeros(3))

    @property
    def is_stationary(self) -> bool:
        return ends_at_geo(self.goal, self.wanted.inclination, self.pilot.mission)

    def coast(self, time: float) -> Trigger | None:
        """Give the coast that ends the step: to an ellipse's apogee, or else to the ascending node or the x axis.

        Under J2 the elements swing round the orbit by more than a last turn of thrust can mend.
        """
        if not self.wanted.coasts:
            return None
        if self.wanted.eccentricity > PLAIN_ELLIPSE:
            return AtApsis(periapsis=False)
        _, y, pole = self.pilot.mission.body.equator(time)
        return AtNode(y * math.cos(self.wanted.inclination) if self.wanted.is_equatorial else pole, True)

    def as_mean(self, like: Conic, time: float) -> MeanOrbit:
        """The mean orbit that osculates the goal where the step ends. What is free is as `like` has it."""
        wanted, gravity = self.wanted, gravity_alone(self.pilot.here.dynamics)
        if "j2" not in gravity.forces:
            return wanted
        raan = 0.0 if wanted.is_equatorial else math.atan2(like.node[1], like.node[0])
        argument = like.argument_of_periapsis if wanted.argument is None else wanted.argument
        argument = argument if wanted.eccentricity > FLAT else 0.0
        anomaly = math.pi if wanted.eccentricity > PLAIN_ELLIPSE else -argument
        shape = wanted.semi_major_axis, wanted.eccentricity, wanted.inclination
        end = Conic.from_elements(like.mu, *shape, raan, argument, anomaly)
        j2_alone = replace(gravity, forces=("j2",), body=replace(gravity.body, orientation=None))
        state = (
            stationary_near(end.state, time, j2_alone, self.pilot.engine) if self.is_stationary else end.state
        )
        arc = self.pilot.engine.coast(j2_alone, time, state, time + end.period)
        mean, _ = mean_orbit([arc], time + end.period / 2, end.period, like.mu)
        found = replace(wanted, semi_major_axis=1 / mean.inverse_axis)
        if self.coast(time) is None:
            return found
        found = replace(found, eccentricity=mean.eccentricity, inclination=angle_between(POLE, mean.normal))
        is_free = wanted.argument is None and wanted.eccentricity > PLAIN_ELLIPSE
        return found if is_free else replace(found, argument=mean.argument_of_periapsis)

    def steering(self, here: FlownLeg, climb: Climb, axes: Array) -> tuple[Steering, float]:
        """The steering from `here` to the goal, and its largest residual as a multiple of the tolerance."""
        fine, rough = self.pilot.engine, self.pilot.engine.rougher()
        spread = np.array(
            [
                np.interp(np.linspace(0, 1, len(climb.nodes)), np.linspace(0, 1, _NODES), row)
                for row in np.eye(_NODES)
            ]
        ).T

        def law(change: Array) -> Steering:
            steering = replace(
                climb, nodes=climb.nodes + spread @ change[1:].reshape(_NODES, WEIGHTS)
            ).steering(axes)
            return replace(steering, times=steering.times * math.exp(_TIME_COSTS * change[0]))

        @cached
        def end(change: Array) -> FlownLeg | None:
            return self._end(here, law(change), fine)

        def residuals(change: Array) -> Array:
            return self._residuals(end(change))

        def jacobian(change: Array) -> Array:
            probes = change + _PROBE * np.eye(len(change) + 1, len(change))
            *probed, base = (self._residuals(self._end(here, law(probe), rough)) for probe in probes)
            return np.nan_to_num(np.array(probed) - base, posinf=0).T / _PROBE

        def scaled(change: Array, jacobian: Array) -> tuple[Array, Array]:
            """The Jacobian and the residuals, with each row weighted by the steering that would remove it."""
            lengths = np.maximum(np.linalg.norm(jacobian, axis=1), 1e-9)
            return jacobian / lengths[:, None], residuals(change) / lengths

        def step(change: Array, jacobian: Array) -> Array:
            full = least_step(*scaled(change, jacobian), 1e-5)
            return full * _LONGEST_STEP / max(norm(full), _LONGEST_STEP)

        start = np.zeros(1 + _NODES * WEIGHTS)
        self._aim_at_stationary(end(start))
        iterates = damped_newton(start, residuals, jacobian, step, lambda *at: norm(scaled(*at)[1]))
        for change in islice(iterates, _MOST_ROUNDS + 1):
            if np.abs(residuals(change)).max() < 30:
                self._aim_at_stationary(end(change))
            if not _NEAR_ENOUGH <= (worst := float(np.abs(residuals(change)).max())) < math.inf:
                break
        return law(change), worst

    def _end(self, here: FlownLeg, steering: Steering, engine: Engine) -> FlownLeg | None:
        end, stopped = fly_steering(self.pilot, here, steering, engine)
        if not stopped and (coast := self.coast(end.time)):
            end, stopped = fly_on(end, Leg(0, coast), engine)
        return None if stopped or not Conic(end.state, end.dynamics.body.mu).is_closed else end

    def _aim_at_stationary(self, end: FlownLeg | None) -> None:
        """Find the stationary orbit where the flight now ends."""
        if end is None or not self.is_stationary or not gravity_alone(end.dynamics).forces:
            return
        mu = end.dynamics.body.mu
        state, circle = stationary_at(end, self.wanted.semi_major_axis, self.pilot.engine)
        self.lift = np.array([1 / Conic(state, mu).inverse_axis - circle.radius, *_shape(state, mu)])

    def _residuals(self, end: FlownLeg | None) -> Array:
        """The errors at the end, each divided by its tolerance. They are infinite if the flight stopped."""
        wanted, body = self.wanted, self.pilot.mission.body
        orbit = (
            Conic(body.of_date(end.state, end.time), body.mu)
            if end
            else Conic.from_elements(body.mu, body.radius)
        )
        size = [(1 / orbit.inverse_axis - wanted.semi_major_axis - self.lift[0]) / SPIRAL_SIZE]
        shape = [orbit.eccentricity - wanted.eccentricity]
        line = np.array([1.0, 0.0, 0.0]) if wanted.is_equatorial else orbit.node
        if wanted.eccentricity < FLAT:
            # On axes that are fixed in space, as the spacecraft's own turn with the duration.
            lift = self.lift[1:] @ orbit.state.axes("RTN")[:2]
            shape = list(np.array([line, cross(orbit.normal, line)]) @ (orbit.eccentricity_vector - lift))
        elif wanted.argument is not None:
            turn = wrapped(angle_about(orbit.normal, line, orbit.eccentricity_vector) - wanted.argument)
            shape.append(turn * max(SPIRAL_SHAPE / SPIRAL_ANGLE, wanted.eccentricity))
        angles = [angle_between(POLE, orbit.normal) - wanted.inclination]
        if wanted.is_equatorial or wanted.raan is not None:
            line, pole = plane_axes(wanted.inclination, wanted.raan or 0.0)
            angles = list(np.array([line, cross(pole, line)]) @ orbit.normal)
        if self.goal.longitude is not None:
            angles.append(
                wrapped(body.longitude(end.state.r, end.time) - self.goal.longitude) if end else 0.0
            )
        residuals = np.concatenate([size, np.array(shape) / SPIRAL_SHAPE, np.array(angles) / SPIRAL_ANGLE])
        return residuals if end else np.full_like(residuals, math.inf)


def _shape(state: State, mu: float) -> Array:
    """The radial and transverse parts of the eccentricity vector."""
    return (state.axes("RTN") @ Conic(state, mu).eccentricity_vector)[:2]


def fly_steering(
    pilot: Pilot, here: FlownLeg, steering: Steering, engine: Engine
) -> tuple[FlownLeg, str | None]:
    leg = Leg(pilot.number, After(0.0), pilot.step.powering(spiral_burn(steering)))
    return fly_on(here, leg, engine)
