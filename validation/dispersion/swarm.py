"""Many runs in flight together, each with its own state, mass and clock."""

import math
from dataclasses import replace

import numpy as np

from sim.columns import crosses, dots, lengths, next_periapsis, time_to_sweep, units
from sim.dynamics import Dynamics, Thrust
from sim.engines import Engine
from sim.engines.batches import Fleet, Times, of_columns
from sim.local_frames import NEARLY_VERTICAL
from sim.state import State
from sim.vectors import Array, Indices
from validation.checks.limits import SHORTEST_REST
from validation.dispersion.cylinder import Cylinder
from validation.dispersion.lowest import is_short_and_clear, lowest_on_arcs, until_low
from validation.dispersion.schedule import Stop

_THRUST_ARC = 0.15  # rad
_MOST_BURNT = 0.999  # of the mass, in one firing


class Swarm:
    """The runs in flight. `lag` is how far each is behind the nominal flight's times.

    Runs that hit the body are marked `lost`, and carried on as nominal ones so that no batch meets its centre.
    An ascent is judged only by where it ends, since a level lift-off aimed a hair low grazes the ground.
    """

    def __init__(
        self, engine: Engine, states: Array, time: Times, mass: float | None, finite: bool, ascent_ends: float
    ) -> None:
        count = states.shape[1]
        self.engine, self.finite, self.ascent_ends = engine, finite, ascent_ends
        self.states, self.time, self.mass = states, time, np.full(count, mass or 1.0)
        # Guidance that has gone astray can burn all there is, and a firing would then be too brief to integrate.
        self._least_mass = (1 - _MOST_BURNT) * (mass or 1.0)
        self.lag: Times = 0.0
        self.lost = np.zeros(count, dtype=bool)
        self.lowest = np.full(count, np.inf) if ascent_ends else lengths(states[:3])
        self.spent, self.longest_firing = np.zeros(count), np.zeros(count)
        self._running, self._engine_off = np.zeros(count), np.full(count, -np.inf)
        self._free_from, self._is_in_orbit = time, ascent_ends <= 0

    def coast_to(self, stop: Stop) -> None:
        """A run whose engine is still running at the stop's time gets there late."""
        if not stop.follows:
            self._coast(stop, np.maximum(stop.time + self.lag, self._free_from))

    def slide_to(
        self, place: State, stop: Stop, unknown: Array | float = 0.0, earliest: Times | None = None
    ) -> None:
        """Coast on, or take some of the coast back, to where each run believes that it is abreast of `place`."""
        believed = self.states + unknown
        wait = time_to_sweep(believed, stop.dynamics.body.mu, -Cylinder(place).angle(believed))
        lap = math.tau * place.radius / place.speed  # a run that has gone astray waits no longer
        earliest = self._free_from if earliest is None else earliest
        self._coast(stop, np.maximum(self.time + np.minimum(wait, lap), earliest))

    def kick(self, stop: Stop, dv: Array, stretch: Times = 1.0) -> None:
        """An inertial impulse. Against `max_burn` it lasts as long as its engine would take, times `stretch`."""
        self.states[3:] += dv
        size = lengths(dv)
        if stop.craft.has_engine and not stop.dynamics.body.is_on_surface(stop.before):
            lasts = self._burn_time(stop, size * stretch) * stop.slower
            self._log_firing(self.time - lasts / 2, lasts)
        self._spend(stop, size, self.mass)

    def thrust(self, stop: Stop, dv: Array, strength: Times = 1.0) -> None:
        """Hold `dv`'s direction in the burn's frame, for as long as the rated thrust would need to give it.

        The real thrust is `strength` times that. An empty tank does not stop it, so that the need can be told.
        """
        craft, frame, loaded = stop.craft, stop.frame, self.mass
        force, aim = np.full(len(loaded), craft.thrust) * strength, units(dv)
        flow = force / craft.exhaust_speed
        lasts = np.minimum(self._burn_time(stop, lengths(dv)), _MOST_BURNT * loaded / np.maximum(flow, 1e-99))
        dynamics = replace(stop.dynamics, craft=craft, thrust=Thrust(np.zeros(3), frame, stop.time))
        ignition, cut_off = self.time, self.time + lasts
        while np.any((self.time < cut_off) & ~self.lost):
            r, v = self.states[:3], self.states[3:]
            fastest = np.maximum(lengths(v), np.sqrt(dynamics.body.mu / lengths(r)))
            until = np.minimum(cut_off, self.time + _THRUST_ARC * lengths(r) / fastest)
            mass = loaded - flow * (self.time - ignition)
            if frame != "inertial":
                # The frame flips where the level speed is gone, and no integrator gets past that. Such a run falls.
                level = lengths(crosses(units(r), v))
                self.lost |= level < NEARLY_VERTICAL
                to_halve = mass * _push_for(level / 2, craft.exhaust_speed) / force
                until = np.minimum(until, self.time + to_halve)
            self._advance(dynamics, until, Fleet(mass, force, aim), stop.after)
        self.time = np.where(self.lost, stop.cut_off, cut_off)
        self._log_firing(ignition, lasts * stop.slower)
        self._spend(stop, dv_given(force * lasts / loaded, craft.exhaust_speed), loaded)

    def _burn_time(self, stop: Stop, dv: Array) -> Array:
        thrust = stop.craft.thrust or math.inf
        return np.asarray(self.mass * _push_for(dv, stop.craft.exhaust_speed) / thrust)

    def _spend(self, stop: Stop, dv: Array, loaded: Array) -> None:
        self.spent += dv
        self._free_from = self.time
        if stop.dynamics.craft.mass is not None:
            self.mass = np.maximum(loaded * np.exp(-dv / stop.craft.exhaust_speed), self._least_mass)

    def _log_firing(self, ignition: Times, lasts: Array) -> None:
        self._running = lasts + self._running * (ignition < self._engine_off + SHORTEST_REST)
        self._engine_off = ignition + lasts
        self.longest_firing = np.maximum(self.longest_firing, self._running)

    def _coast(self, stop: Stop, until: Times) -> None:
        dynamics, fleet = stop.dynamics, Fleet(self.mass) if self.finite else None
        while self._is_in_orbit and dynamics.forces:
            left = until - self.time
            stride = until_low(self.states, dynamics.body.mu, left, self.lowest, dynamics.lowest_radius)
            if not (is_cut := (stride < left) & ~self.lost).any():
                break
            self._advance(dynamics, np.where(is_cut, self.time + stride, until), fleet, stop.before)
        self._advance(dynamics, until, fleet, stop.before)
        if not self._is_in_orbit and stop.time >= self.ascent_ends:
            self._is_in_orbit = True
            self._mind_the_ground(stop.dynamics, lengths(self.states[:3]), stop.before)

    def _advance(self, dynamics: Dynamics, until: Times, fleet: Fleet | None, spare: State) -> None:
        mu, duration, is_short = dynamics.body.mu, until - self.time, np.zeros(len(self.lost), bool)
        if self._is_in_orbit and not dynamics.is_two_body:
            is_short = is_short_and_clear(self.states, mu, duration, dynamics.lowest_radius)
        falling = np.flatnonzero(is_short & (dots(self.states[:3], self.states[3:]) < 0))
        before, began = self.states[:, falling], self.time
        if self._is_in_orbit:
            lows, others = lengths(self.states[:3]), np.flatnonzero(~is_short)
            if len(others):
                wait, periapsis = next_periapsis(self.states[:, others], mu)
                lows[others] = np.where(wait < of_columns(duration, others), periapsis, lows[others])
            self._mind_the_ground(dynamics, lows, spare)
        if len(live := np.flatnonzero(~self.lost & (duration != 0))):
            start, end = of_columns(self.time, live), of_columns(until, live)
            self.states[:, live] = self.engine.coast_many(
                dynamics, start, self.states[:, live], end, fleet and fleet[live]
            )
        self.time = until
        self.lost |= np.isnan(self.states[0])
        lows = lengths(self.states[:3])
        if len(falling):
            after = self.states[:, falling]
            dips = ~self.lost[falling] & (dots(after[:3], after[3:]) > 0)
            runs, before = falling[dips], before[:, dips]

            def fly_part(some: Indices, share: Array) -> Array:
                start, lasts = of_columns(began, runs[some]), of_columns(duration, runs[some])
                return self.engine.coast_many(
                    dynamics, start, before[:, some], start + share * lasts, fleet and fleet[runs[some]]
                )

            lows[runs] = lowest_on_arcs(before, after[:, dips], mu, self.lowest[runs], fly_part)
        self._mind_the_ground(dynamics, lows if self._is_in_orbit else np.inf, spare)

    def _mind_the_ground(self, dynamics: Dynamics, radius: Times, spare: State) -> None:
        self.lowest = np.minimum(self.lowest, radius)
        self.lost |= radius < dynamics.lowest_radius
        self.states[:, self.lost] = spare.as_array()[:, None]


def _push_for(dv: Array, exhaust_speed: float) -> Array:
    """The inverse of `dv_given`."""
    return dv if math.isinf(exhaust_speed) else -exhaust_speed * np.expm1(-dv / exhaust_speed)


def dv_given(push: Array, exhaust_speed: float) -> Array:
    """The rocket equation. `push` is thrust × time over the mass at ignition."""
    if math.isinf(exhaust_speed):
        return push
    return -exhaust_speed * np.log1p(-np.minimum(push / exhaust_speed, _MOST_BURNT))
