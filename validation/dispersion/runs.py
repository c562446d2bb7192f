"""Fly one chunk of runs. A chunk's errors depend only on the seed and its number, never on who flies it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytic.mission import Dispersions
from sim.columns import crosses, in_space, lengths, periapsis_within, shape_of_orbits, units
from sim.engines import Engine, engine_named
from sim.state import State
from sim.vectors import Array
from validation.dispersion.guidance import guided_burn
from validation.dispersion.schedule import Stop

CHUNK = 2048
# The rows of a chunk's result. Each meeting adds two more: its distance and its relative speed.
HIT, DV, LOWEST, AXIS, ECCENTRICITY, INCLINATION, MEETINGS = range(7)


@dataclass(frozen=True, eq=False)
class Job:
    """All that a worker needs. `meetings` are a leg, and the target's state at its end."""

    start: State
    stops: tuple[Stop, ...]
    meetings: tuple[tuple[int, State], ...]
    errors: Dispersions
    ascent_ends: float
    engine: str
    seed: int
    runs: int

    @property
    def chunks(self) -> int:
        return -(-self.runs // CHUNK)


def fly_chunk(job: Job, number: int) -> Array:
    count = min(CHUNK, job.runs - number * CHUNK)
    engine = engine_named(job.engine)
    random = np.random.default_rng([job.seed, number])

    def draw(rows: int) -> Array:
        """Always a whole chunk's worth, so that a run's errors do not depend on how many runs there are."""
        return random.standard_normal((rows, CHUNK))[:, :count]

    spread = np.repeat([job.errors.position, job.errors.velocity], 3)[:, None]
    states = job.start.as_array()[:, None] + spread * draw(6)
    result = np.zeros((MEETINGS + 2 * len(job.meetings), count))
    result[LOWEST] = np.inf if job.ascent_ends else lengths(states[:3])
    time, lost = 0.0, np.zeros(count, dtype=bool)
    for stop in job.stops:
        if stop.time > time:
            states, lowest = _coast(engine, stop, time, states, lost, job.ascent_ends)
            result[LOWEST] = np.minimum(result[LOWEST], lowest)
            time = stop.time
        if stop.burn or stop.gain is not None:
            wanted = _wanted(stop, states)
            fired = _fired(wanted, job.errors, draw(4))
            states[3:] += fired
            result[DV] += lengths(fired)
        for row, (leg, target) in enumerate(job.meetings):
            if leg == stop.leg:
                apart = states - target.as_array()[:, None]
                result[MEETINGS + 2 * row : MEETINGS + 2 * row + 2] = np.where(
                    lost, np.inf, [lengths(apart[:3]), lengths(apart[3:])]
                )
    body = job.stops[-1].dynamics.body
    result[AXIS:MEETINGS] = np.where(lost, np.inf, shape_of_orbits(states, body.mu))
    result[HIT], result[DV, lost] = lost, np.inf
    ground = max(job.stops[-1].dynamics.lowest_radius, body.radius)
    result[LOWEST] = np.where(lost, ground, np.minimum(result[LOWEST], lengths(states[:3]))) - body.radius
    return result


def _coast(
    engine: Engine, stop: Stop, time: float, states: Array, lost: NDArray[np.bool_], ascent_ends: float
) -> tuple[Array, Array]:
    """The states at the stop, and the lowest radius on the way.

    Runs that hit the body are marked in `lost`, and carried on as nominal ones so that no batch meets its centre.
    An ascent is judged only by where it ends, since a level lift-off aimed a hair low grazes the ground.
    """
    ground, lowest = stop.dynamics.lowest_radius, np.full(len(lost), np.inf)
    if time >= ascent_ends:
        lowest = np.minimum(
            periapsis_within(states, stop.dynamics.body.mu, stop.time - time), lengths(states[:3])
        )
        lost |= lowest < ground
    ends = np.repeat(stop.before.as_array()[:, None], len(lost), axis=1)
    if not lost.all():
        ends[:, ~lost] = engine.coast_many(stop.dynamics, time, states[:, ~lost], stop.time)
    if stop.time >= ascent_ends:
        lowest = np.minimum(lowest, lengths(ends[:3]))
    lost |= ~(lowest >= ground) | np.isnan(ends[0])
    ends[:, lost] = stop.before.as_array()[:, None]
    return ends, lowest


def _wanted(stop: Stop, states: Array) -> Array:
    if stop.gain is not None:
        return guided_burn(stop, stop.gain, states)
    assert stop.burn
    return in_space(stop.burn.dv, stop.burn.frame, states)


def _fired(wanted: Array, errors: Dispersions, draws: Array) -> Array:
    """The size is off by a share, and the aim by `burn_pointing` about each of the two axes across the burn."""
    tilt = errors.burn_pointing * crosses(draws[1:], units(wanted))
    angle = lengths(tilt)
    turned: Array = wanted * np.cos(angle) + lengths(wanted) * tilt * np.sinc(angle / np.pi)
    return turned * (1 + errors.burn_magnitude * draws[0:1])
