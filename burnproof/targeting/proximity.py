"""Hold points, and how near a trial flight comes to each target."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analytic.mechanics.anomalies import lag_for
from analytic.mechanics.conic import Conic
from analytic.numerics import sampled_minimum
from burnproof.targeting.followers import Follower
from sim.columns import lengths
from sim.dynamics import Dynamics
from sim.flight import Arc, FlownLeg, sample_arcs
from sim.state import State
from sim.vectors import Array, norm

_SAMPLES_IN_A_RADIAN = 10


@dataclass(frozen=True, eq=False)
class Trailing:
    """A target's own path, `lag` seconds late."""

    target: Follower
    lag: float

    @classmethod
    def by(cls, target: Follower, distance: float, time: float) -> "Trailing":
        """The point that is `distance` behind the target at `time`."""
        if not distance:
            return cls(target, 0.0)
        here = target.at(time)
        first = cls(target, lag_for(Conic(here, target.dynamics.body.mu), distance))
        return cls(target, first.lag * abs(distance) / norm(first.at(time).r - here.r))

    @property
    def dynamics(self) -> Dynamics:
        return self.target.dynamics

    def at(self, time: float) -> State:
        if time >= self.lag:
            return self.target.at(time - self.lag)
        start = self.target.at(0.0)
        back = self.target.engine.coast(self.dynamics, 0.0, State(start.r, -start.v), self.lag - time).end
        return State(back.r, -back.v)

    def farthest_from(self, arc: Arc) -> float:
        """The greatest distance of a trial's arc from this point."""
        times = np.linspace(arc.start_time, arc.end_time, int(8 + 5 * arc.swept))
        knots = self.target.knots(arc.start_time - self.lag, arc.end_time - self.lag)
        times = np.sort(np.append(times, knots + self.lag))
        places = [self.at(time).as_array() for time in times[times < self.lag]]
        if len(then := times[times >= self.lag] - self.lag):
            beside = self.target.arcs(then[0], then[-1])
            places += list(sample_arcs(beside, then, then[-1], beside[-1].end))
        return float(lengths((arc.at(times) - places).T[:3]).max())


def least_distances(legs: Sequence[FlownLeg], targets: Mapping[str, Follower]) -> Iterator[float]:
    """The least distance from each target, in each leg."""
    for leg in legs:
        for target in targets.values():
            yield min([norm(leg.state.r - target.at(leg.time).r), *(_least(arc, target) for arc in leg.arcs)])


@lru_cache(maxsize=256)  # trials share their arcs, up to the first burn that differs
def _least(arc: Arc, target: Follower) -> float:
    return min(_least_beside(arc, beside, target) for beside in target.arcs(arc.start_time, arc.end_time))


def _least_beside(arc: Arc, beside: Arc, target: Follower) -> float:
    """The judge wants the distance to hold wherever a file's target may truly be."""

    def distances(times: Array) -> Array:
        return lengths((arc.at(times) - beside.at(times)).T[:3]) - target.error_at(times)

    count = 9 + int(_SAMPLES_IN_A_RADIAN * max(arc.swept, beside.swept))
    return sampled_minimum(distances, np.linspace(beside.start_time, beside.end_time, count))[1]
