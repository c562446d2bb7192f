"""The fast engine: Taylor's method, compiled by heyoka. Its error is that of rounding."""

import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import heyoka as hy
import numpy as np

from sim import forces
from sim.dynamics import Dynamics
from sim.engines import CLIMBING, GIVE_UP_ANGLE
from sim.engines.batches import Fleet, Times, stretches
from sim.errors import InputError
from sim.flight import Arc, Ending, Interpolant
from sim.flight_plan import SHADOW_EDGE, AfterAngle, AtApsis, AtNode, AtShadow, Event
from sim.forces.situation import cross, dot, plus, times
from sim.shadow import sunlight
from sim.state import State
from sim.vectors import Array

# A little short of rounding error, which saves some of the work in a Monte Carlo run.
BATCH_TOLERANCE = 1e-14
_BATCH = 16  # wider ones outgrow the processor's nearest cache
_MAGNIFIED = 1e2
# In the order of the integrator's terminal events, whose outcomes are −1, −2 and −3.
_ENDINGS: tuple[Ending, ...] = ("surface", "event", "no event")

# An integrator holds the state that it works on, so each thread compiles its own.
_compiled = threading.local()


class _EventTerms(NamedTuple):
    """The events' parameters. The one that is waited for is a sum of terms, of which one is switched on."""

    floor: float
    climb_scale: float
    give_up: float = 0
    by_angle: float = 0
    by_climb: float = 0
    by_x: float = 0
    by_y: float = 0
    by_z: float = 0
    offset: float = 0
    by_light: float = 0  # with the rest only where a shadow is watched for, and then by_x to by_z are the Sun
    radius: float = 0
    since: float = 0
    rate_x: float = 0
    rate_y: float = 0
    rate_z: float = 0


_WATCH_PARAMETERS = len(_EventTerms._fields)


@dataclass(frozen=True)
class TaylorEngine:
    @property
    def description(self) -> str:
        return f"heyoka {hy.__version__}, Taylor's method"

    def finer(self) -> None:
        return None

    def rougher(self) -> "TaylorEngine":
        return self

    def coast(
        self, dynamics: Dynamics, time: float, state: State, until: float, event: Event | None = None
    ) -> Arc:
        system = _system(dynamics, batch=False, shadow=isinstance(event, AtShadow))
        ending = system.run(dynamics, time, state, until, event)
        end_time = until if ending == "time" else float(system.integrator.time)

        def build_interpolant() -> Interpolant:
            pieces: list[Any] = []
            _system(dynamics, batch=False).run(dynamics, time, state, end_time, None, pieces)
            ends = [piece.bounds[1] for piece in pieces]

            def interpolate(moments: Array) -> Array:
                owners = np.minimum(np.searchsorted(ends, moments), len(pieces) - 1)
                states = np.empty((len(moments), 6))
                for owner in np.unique(owners):
                    states[owners == owner] = pieces[owner](moments[owners == owner])[:, :6]
                return states

            return interpolate

        end, swept = State.from_array(system.values), float(system.values[-1])
        return Arc(time, end_time, state, end, ending, swept, tuple(system.periapses), build_interpolant)

    def coast_many(
        self, dynamics: Dynamics, time: Times, states: Array, until: Times, fleet: Fleet | None = None
    ) -> Array:
        system, count = _system(dynamics, batch=True), states.shape[1]
        integrator, values = system.integrator, system.values
        # The last state fills its batch.
        columns = np.minimum(np.arange(count + -count % _BATCH), count - 1).reshape(-1, _BATCH)
        batches = np.zeros((len(columns), *values.shape))
        batches[:, :6] = states[:, columns].swapaxes(0, 1)
        clock, reached = integrator.time, np.empty(columns.shape)
        for start, end, given in stretches(dynamics, time, until, fleet):
            rows = list(enumerate(given.values()))
            own = {row: value[columns] for row, value in rows if isinstance(value, np.ndarray)}
            system.parameters[:] = [[0.0 if row in own else value] for row, value in rows]
            starts, ends = (
                edge[columns] if np.ndim(edge) else [float(edge)] * len(columns)
                for edge in map(np.asarray, (start, end))
            )
            batches[:, 6:] = 0.0
            for number, batch in enumerate(batches):
                values[:] = batch
                for row, value in own.items():
                    system.parameters[row] = value[number]
                integrator.set_time(starts[number])
                integrator.propagate_until(ends[number])
                batch[:], reached[number] = values, clock
            # One state that blows up stops its whole batch, and must not pass for a finished one.
            batches[~(np.abs(reached - np.reshape(ends, (len(columns), -1))).max(axis=1) < 1e-6)] = np.nan
        return batches[:, :6].swapaxes(0, 1).reshape(6, -1)[:, :count]


class _System:
    """A compiled integrator. All numbers are parameters, so one serves every flight with the same forces."""

    def __init__(self, dynamics: Dynamics, batch: bool, shadow: bool) -> None:
        variables = hy.make_vars("x", "y", "z", "vx", "vy", "vz")
        given = {name: hy.par[index] for index, name in enumerate(forces.constants(dynamics, 0))}
        pulls = forces.acceleration(hy, dynamics.forces, dynamics.steering, given, hy.time, variables, hy.sum)
        equations = list(zip(variables, [*variables[3:], *pulls], strict=True))
        abrupt = forces.abrupt_acceleration(hy, dynamics.forces, given, hy.time, variables, hy.sum)
        equations += [(hy.make_vars(f"abrupt{axis}"), _MAGNIFIED * pull) for axis, pull in enumerate(abrupt)]
        # Compact code runs slower, but large equations compile far sooner that way.
        options: dict[str, Any] = {"compact_mode": bool(set(dynamics.forces) - {"j2"} or dynamics.thrust)}
        self.periapses: list[tuple[float, float]] = []
        if batch:
            pars: Array = np.zeros((len(given), _BATCH))
            options["tol"] = BATCH_TOLERANCE
        else:
            r, v, swept = tuple(variables[:3]), tuple(variables[3:]), hy.make_vars("swept")
            momentum = cross(r, v)
            equations.append((swept, hy.sqrt(dot(momentum, momentum) + 1e-30) / dot(r, r)))
            terms = _EventTerms(*(hy.par[len(given) + k] for k in range(_WATCH_PARAMETERS)))
            pars = np.zeros(len(given) + _WATCH_PARAMETERS)
            options |= self._events(r, v, swept, terms, shadow)
        kind = hy.taylor_adaptive_batch if batch else hy.taylor_adaptive
        self.integrator = _build(kind, equations, pars, options)
        self.values, self.parameters = self.integrator.state, self.integrator.pars

    def _events(self, r: Any, v: Any, swept: Any, terms: _EventTerms, shadow: bool) -> dict[str, Any]:
        """Each function is of order 1, because heyoka's error control is relative to the largest."""
        climb, passages = dot(r, v) * terms.climb_scale, self.periapses
        by_place = terms.by_x, terms.by_y, terms.by_z
        rising, falling = hy.event_direction.positive, hy.event_direction.negative

        def at_periapsis(integrator: Any, time: float, _: int) -> None:
            passages.append((time, math.hypot(*integrator.update_d_output(time)[:3])))

        if not shadow:
            awaited = terms.by_angle * swept + terms.by_climb * climb + dot(r, by_place)
        else:
            sun = plus(by_place, times(hy.time - terms.since, (terms.rate_x, terms.rate_y, terms.rate_z)))
            awaited = terms.by_light * sunlight(hy, r, sun, terms.radius)
        stops = [
            hy.t_event(hy.sqrt(dot(r, r)) / terms.floor - 1, direction=falling),
            hy.t_event(awaited - terms.offset, direction=rising),
            hy.t_event(terms.give_up * swept - 1, direction=rising),
        ]
        periapsis = hy.nt_event(climb - CLIMBING, at_periapsis, direction=rising)
        return {"t_events": stops, "nt_events": [periapsis]}

    def run(
        self,
        dynamics: Dynamics,
        time: float,
        state: State,
        until: float,
        event: Event | None,
        dense: list[Any] | None = None,
    ) -> Ending:
        integrator, watch = self.integrator, _watch(dynamics, state, event)
        self.values[:3], self.values[3:6], self.values[6:] = state.r, state.v, 0.0
        integrator.time = time
        integrator.reset_cooldowns()
        self.periapses.clear()
        for end, given in _spans(dynamics, time, until):
            self.parameters[:] = [*given, *watch]
            outcome, _, _, _, output, _ = integrator.propagate_until(end, c_output=dense is not None)
            if dense is not None and output is not None:
                dense.append(output)
            if -len(_ENDINGS) <= int(outcome) < 0:
                return _ENDINGS[-int(outcome) - 1]
            if outcome != hy.taylor_outcome.time_limit:
                raise InputError(f"the integrator gave up at {integrator.time:,.0f} s. Check the sizes.")
        return "time"


def _build(kind: Any, equations: list[Any], parameters: Array, options: dict[str, Any]) -> Any:
    """heyoka sizes its parameters by the last one in use, so unused ones at the end need a term that keeps them."""
    variable, rate = equations[-1]
    equations[-1] = variable, rate + 1e-300 * hy.par[len(parameters) - 1]
    return kind(equations, np.ones((len(equations), *parameters.shape[1:])), pars=parameters, **options)


def _system(dynamics: Dynamics, batch: bool, shadow: bool = False) -> _System:
    key = dynamics.forces, dynamics.steering, batch, shadow
    systems: dict[Any, _System] = _compiled.__dict__.setdefault("systems", {})
    if key not in systems:
        systems[key] = _System(dynamics, batch, shadow)
    return systems[key]


def _spans(dynamics: Dynamics, time: float, until: float) -> Iterator[tuple[float, list[float]]]:
    length = forces.span_of(dynamics)
    while time < until:
        span = int(time // length)
        time = min(until, (span + 1) * length)
        yield time, list(forces.constants(dynamics, span).values())


def _watch(dynamics: Dynamics, state: State, event: Event | None) -> _EventTerms:
    climb_scale = 1 / math.sqrt(dynamics.body.mu * state.radius)
    watch = _EventTerms(dynamics.lowest_radius, climb_scale)
    match event:
        case None:
            return watch._replace(offset=1)
        case AfterAngle(angle):
            return watch._replace(by_angle=1 / max(angle, 1), offset=min(angle, 1))
        case AtApsis(periapsis):
            return watch._replace(give_up=1 / GIVE_UP_ANGLE, by_climb=1 if periapsis else -1)
        case AtShadow(entering, since, sun, rate):
            watch = watch._replace(by_x=sun[0], by_y=sun[1], by_z=sun[2], since=since)
            watch = watch._replace(rate_x=rate[0], rate_y=rate[1], rate_z=rate[2])
            sign = -1 if entering else 1
            return watch._replace(by_light=sign, radius=dynamics.body.radius, offset=SHADOW_EDGE)
        case AtNode(normal, ascending):
            rises = float(normal @ state.r) < 0 if ascending is None else ascending
            x, y, z = (normal * ((1 if rises else -1) / state.radius)).tolist()
            return watch._replace(give_up=1 / GIVE_UP_ANGLE, by_x=x, by_y=y, by_z=z)
