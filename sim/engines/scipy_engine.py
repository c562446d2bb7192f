"""The reference engine: Newton's law in Cartesian coordinates, by scipy's `solve_ivp`."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
import scipy
from scipy.integrate import DOP853, DenseOutput, solve_ivp

from sim import forces
from sim.dynamics import Dynamics
from sim.engines import CLIMBING, GIVE_UP_ANGLE
from sim.engines.batches import Fleet, Times, of_columns, stretches
from sim.engines.tracing import Acceleration, written_out
from sim.errors import InputError
from sim.flight import Arc, Ending, Interpolant
from sim.flight_plan import SHADOW_EDGE, AfterAngle, AtApsis, AtNode, AtShadow, Event
from sim.shadow import sunlight
from sim.state import State
from sim.vectors import Array

FINEST = 1e-16
_BATCH = 512
_MAGNIFIED = 1e3  # the abrupt forces' Δv. Without it, 40 days in a transfer orbit's shadows are 20 m off
_Rates = Callable[[float, Array], Array]


@dataclass(frozen=True)
class ScipyEngine:
    """The integrated values are position, velocity, the angle swept since the arc began, and any abrupt forces' Δv."""

    tolerance: float = 1e-13

    @property
    def description(self) -> str:
        return f"scipy DOP853, tolerance {self.tolerance:g}"

    def finer(self) -> "ScipyEngine | None":
        return ScipyEngine(FINEST) if self.tolerance > FINEST else None

    def rougher(self) -> "ScipyEngine":
        return ScipyEngine(1e-9)

    def coast(
        self, dynamics: Dynamics, time: float, state: State, until: float, event: Event | None = None
    ) -> Arc:
        floor, radius = dynamics.lowest_radius, dynamics.body.radius
        stops: dict[Ending, _Watch] = {"surface": _Watch(lambda _, y: math.hypot(*y[:3]) - floor, -1)}
        if event is not None:
            stops["event"] = _watch_for(event, dynamics)
        if isinstance(event, AtApsis | AtNode):
            stops["no event"] = _watch_for(AfterAngle(GIVE_UP_ANGLE), dynamics)
        periapsis = _Watch(lambda _, y: _climb(y) - CLIMBING, +1, terminal=False)
        watches = list(stops.values())
        if isinstance(event, AtShadow) and event.entering:
            watches.append(_darkest(event, radius))
        run = self._solve(dynamics, time, state, until, events=[*watches, periapsis])
        if isinstance(event, AtShadow) and event.entering:
            # One step can leap a short shadow. A run that ends in its middle cannot.
            for when, values in zip(run.t_events[-2], run.y_events[-2], strict=True):
                if when < until and _light(event, radius, when, values.tolist()) < -2 * SHADOW_EDGE:
                    return self.coast(dynamics, time, state, float(when), event)
        end_time = float(run.t[-1])

        def build_interpolant() -> Interpolant:
            dense = self._solve(dynamics, time, state, end_time, dense_output=True).sol
            return lambda times: dense(times)[:6].T

        reached = [ending for ending, times in zip(stops, run.t_events, strict=False) if len(times)]
        passages = zip(run.t_events[-1], run.y_events[-1], strict=True)
        return Arc(
            start_time=time,
            end_time=end_time,
            start=state,
            end=State.from_array(run.y[:, -1]),
            ending=reached[0] if reached else "time",
            swept=float(run.y[6, -1]),
            periapses=tuple((float(t), math.hypot(*y[:3])) for t, y in passages),
            build_interpolant=build_interpolant,
        )

    def coast_many(
        self, dynamics: Dynamics, time: Times, states: Array, until: Times, fleet: Fleet | None = None
    ) -> Array:
        """Each batch is one system of equations, so that Python's cost for a step is shared."""
        ends = states.copy()
        batches = [slice(first, first + _BATCH) for first in range(0, states.shape[1], _BATCH)]
        if fleet is None and np.ndim(time) == np.ndim(until) == 0:
            for batch in batches:
                rates = _on_one_clock(dynamics)
                ends[:, batch] = self._carry(dynamics, rates, float(time), ends[:, batch], float(until))
            return ends
        for start, end, given in stretches(dynamics, time, until, fleet):
            for batch in batches:
                own = {name: of_columns(value, batch) for name, value in given.items()}
                rates = _on_own_clocks(dynamics, own, of_columns(start, batch), of_columns(end, batch))
                ends[:, batch] = self._carry(dynamics, rates, 0.0, ends[:, batch], 1.0)
        return ends

    def _carry(self, dynamics: Dynamics, rates: _Rates, start: float, batch: Array, end: float) -> Array:
        scale = np.repeat(_scale(dynamics, State.from_array(batch[:, 0])), batch.shape[1])
        values = np.pad(batch.ravel(), (0, len(scale) - batch.size))
        run = self._integrate(rates, start, end, values, scale, t_eval=[end])
        return np.asarray(run.y[: batch.size, -1].reshape(6, -1))

    def _solve(self, dynamics: Dynamics, time: float, state: State, until: float, **options: Any) -> Any:
        scale = np.insert(_scale(dynamics, state), 6, 1.0)  # with the angle swept
        values = np.pad(state.as_array(), (0, len(scale) - 6))
        return self._integrate(_equations_of_motion(dynamics), time, until, values, scale, **options)

    def _integrate(
        self, rates: Any, time: float, until: float, values: Array, scale: Array, **options: Any
    ) -> Any:
        _require_known_internals()
        # The absolute tolerance follows the relative one, or it would quietly rule instead.
        options |= {"method": _Dop853, "rtol": self.tolerance, "atol": 0.1 * self.tolerance * scale}
        run = solve_ivp(rates, (time, until), values, **options)
        if not run.success:
            raise InputError(f"the integrator gave up after {time:,.0f} s ({run.message}) Check the sizes.")
        return run


def _scale(dynamics: Dynamics, state: State) -> Array:
    """The usual sizes of the position, the velocity and any abrupt forces' Δv."""
    speed = math.sqrt(dynamics.body.mu / state.radius)
    abrupt = [speed / _MAGNIFIED] if _has_abrupt_force(dynamics) else []
    return np.repeat([dynamics.body.radius, speed, *abrupt], 3)


def _has_abrupt_force(dynamics: Dynamics) -> bool:
    return any(forces.FORCES[name].abrupt for name in dynamics.forces)


def _batch_rates(dynamics: Dynamics, given: Mapping[str, Times], time: Times, values: Array) -> Array:
    rows = list(values.reshape(9 if _has_abrupt_force(dynamics) else 6, -1)[:6])
    pulls = forces.acceleration(np, dynamics.forces, dynamics.steering, given, time, rows)
    return np.array([*rows[3:], *pulls, *forces.abrupt_acceleration(np, dynamics.forces, given, time, rows)])


def _on_one_clock(dynamics: Dynamics) -> _Rates:
    given, length = cache(partial(forces.constants, dynamics)), forces.span_of(dynamics)
    return lambda now, values: _batch_rates(dynamics, given(int(now // length)), now, values).ravel()


def _on_own_clocks(dynamics: Dynamics, given: Mapping[str, Times], start: Times, end: Times) -> _Rates:
    """The rates against the share of its own time that each column has flown, so that all end together."""
    lasts = end - start
    rates = partial(_batch_rates, dynamics, given)
    return lambda share, values: (lasts * rates(start + share * lasts, values)).ravel()


def _equations_of_motion(dynamics: Dynamics) -> _Rates:
    mu, is_two_body, length = dynamics.body.mu, dynamics.is_two_body, forces.span_of(dynamics)

    @lru_cache(maxsize=4)
    def acceleration(span: int) -> Acceleration:
        given = forces.constants(dynamics, span)
        return written_out(dynamics.forces, dynamics.steering, tuple(given))(given)

    def rates(time: float, values: Array) -> Array:
        x, y, z, vx, vy, vz = state = values.tolist()[:6]
        squared = x * x + y * y + z * z
        if is_two_body:  # the usual case, spelt out because calls would double its cost
            pull = -mu / (squared * math.sqrt(squared))
            ax, ay, az, abrupt = pull * x, pull * y, pull * z, []
        else:
            ax, ay, az, *abrupt = acceleration(int(time // length))(float(time), state)
        momentum = math.hypot(y * vz - z * vy, z * vx - x * vz, x * vy - y * vx)
        return np.array([vx, vy, vz, ax, ay, az, momentum / squared, *abrupt])

    return rates


@dataclass(frozen=True)
class _Watch:
    """An event function in the form that `solve_ivp` asks for."""

    measure: Callable[[float, list[float]], float]
    direction: int
    terminal: bool = True

    def __call__(self, time: float, values: Array) -> float:
        return self.measure(time, values.tolist())


def _watch_for(event: Event, dynamics: Dynamics) -> _Watch:
    match event:
        case AfterAngle(angle):
            return _Watch(lambda _, y: y[6] - angle, +1)
        case AtApsis(periapsis):
            return _Watch(lambda _, y: _climb(y), +1 if periapsis else -1)
        case AtShadow(entering):
            sign, light = -1 if entering else 1, partial(_light, event, dynamics.body.radius)
            return _Watch(lambda time, y: sign * light(time, y) - SHADOW_EDGE, +1)
        case AtNode(normal, ascending):
            nx, ny, nz = normal.tolist()
            direction = 0 if ascending is None else +1 if ascending else -1
            return _Watch(lambda _, y: nx * y[0] + ny * y[1] + nz * y[2], direction)


def _light(event: AtShadow, radius: float, time: float, y: list[float]) -> float:
    sun = tuple((event.sun + event.rate * (time - event.time)).tolist())
    return float(sunlight(math, (y[0], y[1], y[2]), sun, radius))


def _darkest(event: AtShadow, radius: float) -> _Watch:
    def brightening(time: float, y: list[float]) -> float:
        before, after = ([y[axis] + lead * y[axis + 3] for axis in range(3)] for lead in (-1.0, 1.0))
        return _light(event, radius, time + 1, after) - _light(event, radius, time - 1, before)

    return _Watch(brightening, +1, terminal=False)


def _climb(y: list[float]) -> float:
    """The sine of the flight-path angle."""
    return (y[0] * y[3] + y[1] * y[4] + y[2] * y[5]) / (math.hypot(*y[:3]) * math.hypot(*y[3:6]) or 1.0)


class _Dop853(DOP853):
    """DOP853, less two habits that harm a verifier."""

    def __init__(self, *args: Any, rtol: float, **options: Any) -> None:
        # scipy raises any tolerance to 100 ε. Rounding error is far below that, so shorter steps still help.
        options["rtol"] = max(rtol, 100 * math.ulp(1.0))
        super().__init__(*args, **options)
        self.rtol = rtol

    def dense_output(self) -> Any:
        return _ExactAtEnd(super().dense_output(), self.y)


class _ExactAtEnd(DenseOutput):
    """Rounding can flip an event's sign at a step's end, and the root finder then loses its bracket."""

    def __init__(self, inner: DenseOutput, end: Array) -> None:
        super().__init__(inner.t_old, inner.t)
        self.inner, self.end = inner, end

    def _call_impl(self, t: Array) -> Any:
        return self.end if t.ndim == 0 and t == self.t else self.inner(t)


@cache
def _require_known_internals() -> None:
    """Both changes to DOP853 lean on what scipy does not promise, so see that they still take effect."""

    def swing(rtol: float) -> Any:
        options: Any = {"method": _Dop853, "rtol": rtol, "atol": 1e-30, "dense_output": True}
        return solve_ivp(lambda _, y: [y[1], -y[0]], (0, 0.7), [1.0, 0.1], **options)

    try:
        fine, coarse = swing(FINEST), swing(100 * math.ulp(1.0))
        pieces = fine.sol.interpolants
        holds = len(fine.t) > len(coarse.t) and all(piece(piece.t) is piece.end for piece in pieces)
    except (AttributeError, TypeError, NotImplementedError):
        holds = False
    if not holds:
        raise InputError(
            f"scipy {scipy.__version__} has changed inside, and its integrator can no longer be trusted to keep a "
            "fine tolerance or to find an event. Upgrade burnproof, install an earlier scipy, or use --engine taylor."
        )
