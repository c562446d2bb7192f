"""Where the corrector's trials find a target, or a twin of the spacecraft."""

from bisect import bisect_right

import numpy as np

from sim.dynamics import Dynamics
from sim.engines import Engine
from sim.ephemeris import Ephemeris
from sim.flight import Arc
from sim.flight_plan import FlightPlan
from sim.following import arcs_of, state_of
from sim.state import State
from sim.vectors import Array


class Follower:
    """A vehicle that only coasts. It keeps waypoints, since it is asked about nearly the same time many times."""

    def __init__(self, engine: Engine, dynamics: Dynamics, time: float, state: State) -> None:
        self.engine, self.dynamics = engine, dynamics
        self.times, self.states = [time], [state]

    def at(self, time: float) -> State:
        index = max(bisect_right(self.times, time) - 1, 0)
        if time - self.times[index] > 1200:
            self.states.insert(index + 1, self._from(index, time - 600))
            self.times.insert(index + 1, time - 600)
            index += 1
        return self._from(index, time)

    def _from(self, index: int, time: float) -> State:
        if time <= self.times[index]:
            return self.states[index]
        return self.engine.coast(self.dynamics, self.times[index], self.states[index], time).end

    def arcs(self, time: float, until: float) -> list[Arc]:
        return [self.engine.coast(self.dynamics, time, self.at(time), until)]

    def bound_for(self, met: float, since: float) -> "Follower":
        """Give the vehicle that only coasts `since` then, and is with this one when it is `met`. Guesses aim at it."""
        return self

    def error_at(self, times: Array) -> Array:
        """Say how far off its positions may be."""
        return np.zeros(len(times))

    def knots(self, start: float, end: float) -> Array:
        """Give the times in this span at which it may burn."""
        return np.empty(0)

    def impulses(self, start: float, end: float) -> list[tuple[float, float]]:
        """Give the time and the Δv of each impulse in this span."""
        return []


class FileFollower(Follower):
    """A target that follows its file. `dynamics` are the spacecraft's.

    A trial that runs past the file's end sees the target coast on. That cannot pass, as the replay refuses so long
    a flight, and it lets the refusal say how much longer the file has to be.
    """

    def __init__(self, engine: Engine, dynamics: Dynamics, ephemeris: Ephemeris) -> None:
        super().__init__(engine, dynamics, ephemeris.end, state_of(ephemeris, ephemeris.end))
        self.ephemeris = ephemeris

    def at(self, time: float) -> State:
        return state_of(self.ephemeris, time) if time < self.ephemeris.end else super().at(time)

    def arcs(self, time: float, until: float) -> list[Arc]:
        end = self.ephemeris.end
        read = list(arcs_of(self.ephemeris, time, min(until, end), self.dynamics.body.mu))
        return (
            read if read and until <= end else [*read, *super().arcs(max(time, end) if read else time, until)]
        )

    def bound_for(self, met: float, since: float) -> Follower:
        back = self.engine.coast_many(self.dynamics, met, self.at(met).as_array()[:, None], since)
        return Follower(self.engine, self.dynamics, since, State.from_array(back[:, 0]))

    def error_at(self, times: Array) -> Array:
        return self.ephemeris.error_at(np.clip(times, self.ephemeris.start, self.ephemeris.end))

    def knots(self, start: float, end: float) -> Array:
        return self.ephemeris.knots(start, end)

    def impulses(self, start: float, end: float) -> list[tuple[float, float]]:
        return self.ephemeris.impulses(start, end)


def followers(setup: FlightPlan, engine: Engine) -> dict[str, Follower]:
    """Give a follower for each target."""
    return {
        name: FileFollower(engine, setup.dynamics(), setup.ephemerides[name])
        if name in setup.ephemerides
        else Follower(engine, setup.dynamics(name), 0.0, state)
        for name, state in setup.targets.items()
    }
