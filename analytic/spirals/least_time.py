"""The steering that reaches an orbit soonest, by SLSQP on the averaged equations."""

import math
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from analytic.mechanics.conic import plane_axes
from analytic.numerics import cached, damped_newton, least_step, slsqp
from analytic.spirals.averaging import (
    AXIS,
    LIT,
    NODE,
    NORMAL,
    PERIGEE,
    PHASE,
    SHAPE,
    SPEED,
    WEIGHTS,
    Spiralling,
    frames,
    from_parts,
)
from sim.columns import crosses, dots, units
from sim.flight_plan import LONGEST_FLIGHT
from sim.steering import Steering
from sim.vectors import POLE, Array, angle_between, cross, norm, wrapped

_NODES, _STEPS, _MOST_STEPS = 5, 20, 80
_PROBE = 1e-6
FLAT = 1e-6  # an eccentricity or a tilt this small is none
_MOST_ITERATIONS, _NEWTON_STEPS = 40, 8
_SIZE_COSTS = 0.05
_MENDED_SLIP = 2e-4  # rad: the last turns can make up so much
_STEERED_SHARE = 0.1  # of the longitude that a climb drifts through: steering changes that much cheaply
_LONGEST_WAIT = 3.0  # times the climb
PLAIN_ELLIPSE = 0.02  # with more eccentricity, J2 leaves the apogee in its place
_TURN_IN_A_STEP, _TURN_IN_A_ROW = 0.5, 0.1  # rad of J2's precession


@dataclass(frozen=True)
class MeanOrbit:
    """An angle that is None is free. On the equator, `argument` counts from the x axis.

    `meridian` is where the longitude to end over is at the start. The perigee stays above the radius `floor`.
    If it `coasts` on to a set place, `raan` is the one there. Where J2's `slip` of the node in half a revolution
    matters, the thrust is made to end that far before.
    """

    semi_major_axis: float
    eccentricity: float
    inclination: float
    raan: float | None = None
    argument: float | None = None
    meridian: float | None = None
    floor: float = 0.0
    coasts: bool = False
    slip: float = 0.0

    @property
    def fixes_phase(self) -> bool:
        return self.meridian is not None or (
            self.raan is not None and abs(self.slip) * math.sin(self.inclination) > _MENDED_SLIP
        )

    @property
    def is_equatorial(self) -> bool:
        return math.sin(self.inclination) < FLAT


@dataclass(frozen=True, eq=False)
class Climb:
    """A spiral's weights at their `nodes`, and its averaged `states`. `miss` is what is left of the goal, in km/s."""

    spiral: Spiralling
    duration: float
    nodes: Array
    states: Array
    miss: float

    @property
    def thrust_time(self) -> float:
        return float(self.states[-1, LIT])

    @property
    def dv(self) -> float:
        return self.spiral.craft.dv_after(self.thrust_time)

    @property
    def arrives(self) -> bool:
        return self.miss < 1e-3 * self.dv + 1e-5

    @property
    def turns(self) -> Array:
        """The revolutions that have been flown by each state."""
        turns: Array = (self.states[:, PHASE] - self.states[0, PHASE]) / math.tau
        return turns

    def at(self, times: Array) -> Array:
        """The averaged states at these times, as columns."""
        states: Array = CubicSpline(np.linspace(0, self.duration, len(self.states)), self.states)(times).T
        return states

    def weights(self, times: Array) -> Array:
        nodes = np.linspace(0, self.duration, len(self.nodes))
        return np.array([np.interp(times, nodes, column) for column in self.nodes.T])

    def rest(self, time: float) -> "Climb":
        """The rest of this climb from `time` on, as a first guess for planning it again."""
        nodes = self.weights(np.linspace(time, self.duration, len(self.nodes))).T
        return replace(
            self, duration=self.duration - time, nodes=nodes / np.linalg.norm(nodes, axis=1).mean()
        )

    def steering(self, axes: Array) -> Steering:
        """The steering law, in a frame in which this spiral's axes are the rows of `axes`."""
        body, precessed = self.spiral.body, np.ptp(self.states[:, [NODE, PERIGEE]], axis=0).sum()
        pieces = len(self.nodes) - 1
        count = pieces * math.ceil(max(min(self.turns[-1] / 2, 48), precessed / _TURN_IN_A_ROW, 1) / pieces)
        times = np.linspace(0, self.duration, count + 1)
        states, weights = self.at(times), self.weights(times)
        first, turned, normal = frames(states)
        speed = states[SPEED] / math.sqrt(body.mu / body.radius)
        shape, plane = (
            from_parts(weights[1:3], turned, normal) * speed,
            from_parts(weights[3:], first, normal) * speed**2,
        )
        return Steering(
            times, np.vstack([weights[0] / speed, axes.T @ shape, axes.T @ plane]).T, self.spiral.eclipses
        )


@np.errstate(all="ignore")  # a trial may fall into the air or the centre, and then only counts as infeasible
def least_time(spiral: Spiralling, goal: MeanOrbit, guess: Climb | None = None) -> Climb:
    """The quickest climb. With no `guess`, it is solved with a free phase, and then for the nearest revolution."""
    if guess is None:
        duration, nodes = _first_guess(spiral, goal)
        lit = spiral.path(np.array([duration]), nodes[..., None], _STEPS)[-1, LIT, 0] / duration
        guess = Climb(
            spiral, duration / float(np.clip(np.nan_to_num(lit), 0.5, 1)), nodes, np.empty(0), math.inf
        )
        if goal.fixes_phase:
            guess = _solve(spiral, replace(goal, meridian=None, slip=0.0), guess)
    found = _solve(spiral, goal, guess)
    return found if found.arrives else min(found, _solve(spiral, goal, found), key=lambda one: one.miss)


def wait_and_climb(spiral: Spiralling, goal: MeanOrbit) -> tuple[float, Climb]:
    """A climb too short to be steered to its longitude needs a coast first, and is to be planned again after that."""
    drift = math.tau / spiral.start.period - spiral.body.rotation_rate
    free = least_time(spiral, replace(goal, meridian=None))
    if goal.meridian is None or not free.arrives:
        return 0.0, free
    past = float(_past_the_place(spiral, goal, free.states[-1], free.duration))
    wait = (-past * math.copysign(1, drift)) % math.tau / max(abs(drift), 1e-12)
    drifted = math.tau * free.turns[-1] - spiral.body.rotation_rate * free.duration
    if abs(wrapped(past)) > _STEERED_SHARE * abs(drifted) and wait < _LONGEST_WAIT * free.duration:
        return wait, free
    steered = least_time(spiral, goal, free)
    return (0.0 if steered.arrives or wait > LONGEST_FLIGHT else wait), steered


def _solve(spiral: Spiralling, goal: MeanOrbit, guess: Climb) -> Climb:
    start = np.array([0.0, *guess.nodes.ravel()])
    count, dv = len(start), spiral.craft.dv_after(guess.duration)
    rough = spiral.path(np.array([guess.duration]), guess.nodes[..., None], _STEPS)
    precessed = np.nan_to_num(np.ptp(rough[:, [NODE, PERIGEE], 0], axis=0).sum()) if spiral.eclipses else 0
    steps = int(np.clip(precessed / _TURN_IN_A_STEP, _STEPS, _MOST_STEPS))
    motion = math.sqrt(spiral.body.mu / goal.semi_major_axis**3)
    turns = np.round(_past_the_place(spiral, goal, rough[-1], guess.duration) / math.tau)

    def fly(columns: Array) -> tuple[Array, Array, Array]:
        durations = guess.duration * np.exp(columns[0])
        states = spiral.path(durations, columns[1:].reshape(_NODES, WEIGHTS, -1), steps)
        residuals = _residuals(spiral, goal, states[-1]) / dv
        if goal.fixes_phase:
            past = _past_the_place(spiral, goal, states[-1], durations) - math.tau * turns
            residuals = np.vstack([residuals, past / (3 * motion * guess.duration) * 10])
        return states, residuals, _margins(spiral, goal, states) / dv

    @cached
    def constraints(unknowns: Array) -> list[Array]:
        return [np.nan_to_num(part[:, 0], nan=1e3) for part in fly(unknowns[:, None])[1:]]

    @cached
    def jacobians(unknowns: Array) -> list[Array]:
        parts = fly(unknowns[:, None] + _PROBE * np.eye(count, count + 1))[1:]
        return [np.nan_to_num(part[:, :-1] - part[:, -1:]) / _PROBE for part in parts]

    bounds = [(-1.5, 1.5), *[(-5.0, 5.0)] * (count - 1)]
    found = slsqp(_cost, start, constraints, jacobians, bounds, maxiter=_MOST_ITERATIONS, ftol=1e-3)
    # Newton's method removes the residuals that SLSQP leaves.
    iterates = damped_newton(
        found,
        lambda x: constraints(x)[0],
        lambda x: jacobians(x)[0],
        lambda x, jacobian: least_step(jacobian, constraints(x)[0], 1e-6),
        broyden=False,
    )
    for found in islice(iterates, _NEWTON_STEPS + 1):
        if norm(constraints(found)[0]) < 1e-5:
            break
    states, residuals, margins = fly(found[:, None])
    miss = float(np.nan_to_num(norm(np.append(residuals, np.minimum(margins, 0))) * dv, nan=math.inf))
    return Climb(
        spiral, guess.duration * math.exp(found[0]), found[1:].reshape(_NODES, WEIGHTS), states[..., 0], miss
    )


def _cost(unknowns: Array) -> tuple[float, Array]:
    """The logarithm of the time. Only the weights' ratios steer, so a second term keeps their size near 1."""
    nodes = unknowns[1:].reshape(_NODES, WEIGHTS)
    excess = np.sum(nodes**2, axis=1) - 1
    gradient = 4 * _SIZE_COSTS * excess[:, None] * nodes
    return 10 * unknowns[0] + _SIZE_COSTS * float(excess @ excess), np.append(10.0, gradient)


def _past_the_place(spiral: Spiralling, goal: MeanOrbit, end: Array, duration: Array | float) -> Array:
    """The angle by which the climb ends past its place. It counts whole turns, so that it has no jumps."""
    if goal.meridian is None:
        if goal.eccentricity > PLAIN_ELLIPSE:
            anomaly: Array = end[PHASE] - np.arctan2(end[SHAPE][1], end[SHAPE][0])
            return anomaly
        (x, y, _), axis = end[NORMAL], end[AXIS]
        from_node: Array = np.arctan2(axis[2], x * axis[1] - y * axis[0]) + end[PERIGEE] + end[PHASE]
        return from_node - math.pi
    first = spiral.first_state()[AXIS]
    carried = np.arctan2(first[0] * end[AXIS][1] - first[1] * end[AXIS][0], first[:2] @ end[AXIS][:2])
    ascension = math.atan2(first[1], first[0]) + carried + end[NODE] + end[PERIGEE] + end[PHASE]
    past: Array = ascension - goal.meridian - spiral.body.rotation_rate * duration
    return past


def _residuals(spiral: Spiralling, goal: MeanOrbit, end: Array) -> Array:
    """The errors in size, shape and plane, each scaled to about the Δv that would remove it."""
    speed, (_, turned, normal) = math.sqrt(spiral.body.mu / goal.semi_major_axis), frames(end)
    shape: Any = end[SHAPE]
    if goal.eccentricity > FLAT and goal.argument is None:
        shape = [np.hypot(*shape) - goal.eccentricity]
    elif goal.eccentricity > FLAT and goal.argument is not None:
        line = np.array([0.0, math.cos(goal.inclination), 0.0]) if goal.is_equatorial else POLE
        node = units(crosses(line[:, None], normal))
        vector = from_parts(shape, turned, normal)
        wanted = goal.eccentricity * np.array([[math.cos(goal.argument)], [math.sin(goal.argument)]])
        shape = [dots(vector, node), dots(vector, crosses(normal, node))] - wanted
    plane: Any = [np.arctan2(np.hypot(*normal[:2]), normal[2]) - goal.inclination]
    if goal.is_equatorial:
        plane = end[NORMAL][:2]
    elif goal.raan is not None:
        line, pole = plane_axes(goal.inclination, goal.raan - goal.slip)
        plane = np.array([line, cross(pole, line)]) @ normal * 2 / np.maximum(1 + pole @ normal, 0.1)
    return np.vstack([end[SPEED] - speed, 0.65 * speed * np.array(shape), 1.5 * speed * np.array(plane)])


def _margins(spiral: Spiralling, goal: MeanOrbit, states: Array) -> Array:
    on_the_way = states[1:-1:2].swapaxes(0, 1)
    perigees = spiral.body.mu / on_the_way[SPEED] ** 2 * (1 - np.hypot(*on_the_way[SHAPE]))
    margins: Array = (perigees - goal.floor) * math.sqrt(spiral.body.mu / spiral.body.radius**3)
    return margins


def _first_guess(spiral: Spiralling, goal: MeanOrbit) -> tuple[float, Array]:
    """The shortest time in which the thrust can do what J2 leaves of the node's turn."""
    if goal.raan is None or "j2" not in spiral.forces:
        return _pull(spiral, goal)
    duration, nodes = _pull(spiral, replace(goal, raan=None))
    duration = max(duration, spiral.start.period)
    rate = spiral.path(np.array([duration]), nodes[..., None], _STEPS)[-1, NODE, 0] / duration
    while (pull := _pull(spiral, replace(goal, raan=goal.raan - rate * duration)))[0] > duration:
        duration *= 1.005
    return duration, pull[1]


def _pull(spiral: Spiralling, goal: MeanOrbit) -> tuple[float, Array]:
    """Guess a duration and constant weights, each in proportion to the Δv that its element needs."""
    state, start = spiral.first_state(), spiral.start
    speed, final = state[SPEED], math.sqrt(spiral.body.mu / goal.semi_major_axis)
    mean, axes = math.sqrt(speed * final), np.array([state[AXIS], cross(start.normal, state[AXIS])])
    raan = math.atan2(start.node[1], start.node[0]) if goal.raan is None else goal.raan
    pole = plane_axes(goal.inclination, raan)[1]
    angle, toward = angle_between(start.normal, pole), axes @ pole
    turn = 2 * mean * math.sin(min(math.pi / 4 * angle, 1.5))
    argument = math.atan2(*state[SHAPE][::-1]) if goal.argument is None else goal.argument
    wanted = goal.eccentricity * np.array([math.cos(argument), math.sin(argument)])
    shape = 0.75 * mean * (wanted - state[SHAPE])
    weights = np.array([speed - final, *(0.65 * shape), *(1.5 * turn * toward / max(norm(toward), 1e-12))])
    dv = max(math.hypot(speed - final, norm(shape), turn), 1e-9)
    return spiral.craft.burn_time(dv), np.tile(weights / max(norm(weights), 1e-300), (_NODES, 1))
