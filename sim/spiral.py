"""Fly a steering law, with the mass falling and the engine off in the shadows that the flight meets."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from sim.dynamics import Dynamics, Thrust
from sim.engines import Engine
from sim.flight import Arc, FlownBurn
from sim.flight_plan import AtShadow, Burn
from sim.forces.ephemeris import positions
from sim.shadow import sunlight
from sim.state import State
from sim.steering import Steering
from sim.vectors import Array, unit

# The Sun moves along a chord for this long, which turns it under 0.1″ from where it is.
_SUN_SPAN = 86400.0


def fly_spiral(
    burn: Burn, step: int, engine: Engine, dynamics: Dynamics, time: float, state: State
) -> tuple[list[Arc], FlownBurn, str | None]:
    assert burn.steering
    craft = burn.engine(dynamics.craft)
    run = _Run(engine, replace(dynamics, craft=craft), burn.steering, time, time, state)
    for row in range(len(burn.steering.times) - 1):
        while not run.stopped and run.time < time + burn.steering.times[row + 1]:
            run.fly_on(row)
    dv = craft.dv_after(run.fired) * unit(state.v)
    firings = tuple((ignition, cut_off) for ignition, cut_off in run.firings)
    return run.arcs, FlownBurn(burn, step, time, state, dv, run.time - time, craft, firings), run.stopped


@dataclass(eq=False)
class _Run:
    engine: Engine
    dynamics: Dynamics
    steering: Steering
    began: float
    time: float
    state: State
    fired: float = 0.0
    stopped: str | None = None
    arcs: list[Arc] = field(default_factory=list)
    firings: list[list[float]] = field(default_factory=list)

    def fly_on(self, row: int) -> None:
        """To the law's next row, the shadow's edge or an empty tank."""
        craft, (start, end) = self.dynamics.craft, (self.began + self.steering.times[row : row + 2]).tolist()
        craft = replace(craft, mass=(craft.mass or 0.0) - craft.mass_flow * self.fired)
        dynamics, until, edge, dry = replace(self.dynamics, craft=craft), end, None, math.inf
        if self.steering.eclipses:
            edge = self._next_edge()
            until = min(until, edge.time + _SUN_SPAN)
        if is_lit := edge is None or edge.entering:
            first, last = self.steering.weights[row : row + 2]
            rates = (last - first) / (end - start)
            law = np.concatenate([first + rates * (self.time - start), rates])
            dynamics = replace(dynamics, thrust=Thrust(law, "steered", self.time))
            dry = self.time + max((craft.mass or 0.0) - (craft.dry_mass or 1e-3), 0.0) / craft.mass_flow
        arc = self.engine.coast(dynamics, self.time, self.state, min(until, dry), edge)
        self.arcs.append(arc)
        if is_lit:
            self.fired += arc.end_time - self.time
            if not (self.firings and self.firings[-1][1] == self.time):
                self.firings.append([self.time, self.time])
            self.firings[-1][1] = arc.end_time
        self.time, self.state = arc.end_time, arc.end
        if arc.ending == "surface":
            self.stopped = f"the spacecraft {dynamics.fate} at {self.time:,.1f} s"
        elif self.time >= dry:
            self.stopped = (
                f"the propellant ran out {(self.time - self.began) / 86400:,.1f} days into the spiral"
            )

    def _next_edge(self) -> AtShadow:
        day = int(self.time // _SUN_SPAN)
        first, last = (_sun_at(self.dynamics.epoch, one) for one in (day, day + 1))
        since, rate = day * _SUN_SPAN, (last - first) / _SUN_SPAN
        sun = tuple(first + rate * (self.time - since))
        return AtShadow(
            sunlight(math, tuple(self.state.r), sun, self.dynamics.body.radius) > 0, since, first, rate
        )


@lru_cache(maxsize=4096)
def _sun_at(epoch: float, day: int) -> Array:
    return unit(positions("sun", epoch, np.array([day * _SUN_SPAN]))[0])
