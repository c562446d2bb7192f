"""Fly one chunk of runs. A chunk's errors depend only on the seed and its number, never on who flies it."""

from dataclasses import dataclass

import numpy as np

from sim.columns import crosses, in_space, lengths, shape_of_orbits, units
from sim.engines import engine_named
from sim.errors import at_place
from sim.flight_plan import FlightPlan
from sim.mission.spec import Dispersions
from sim.state import State
from sim.vectors import Array
from validation.dispersion.guidance import guided_burn
from validation.dispersion.retargeting import retargeted_burn
from validation.dispersion.schedule import Stop
from validation.dispersion.swarm import Swarm, dv_given

CHUNK = 2048
# The rows of a chunk's result. Each meeting adds two more: its distance and its relative speed.
HIT, DV, LOWEST, AXIS, ECCENTRICITY, INCLINATION = range(6)
PROPELLANT, FIRING, END, LONGITUDE, DRIFT, MEETINGS = range(6, 12)


@dataclass(frozen=True)
class Slot:
    """The last longitude that the mission asks for, and the step and the leg that end there."""

    longitude: float
    step: int
    leg: int


@dataclass(frozen=True, eq=False)
class MeetingPoint:
    """The place to be met at the end of a leg. It is on the target's path, `lag` seconds late."""

    leg: int
    place: State
    target: str
    lag: float


@dataclass(frozen=True, eq=False)
class Job:
    """All that a worker needs."""

    plan: FlightPlan
    start: tuple[float, State]  # of free flight
    stops: tuple[Stop, ...]
    meetings: tuple[MeetingPoint, ...]
    slot: Slot | None
    errors: Dispersions
    by_place: bool  # guidance moves the ignitions
    ascent_ends: float
    engine: str
    seed: int
    runs: int

    @property
    def chunks(self) -> int:
        return -(-self.runs // CHUNK)

    @property
    def width(self) -> int:
        return MEETINGS + 2 * len(self.meetings)


class _Dice:
    """Thrust and navigation have streams of their own, so that adding one leaves a run's other errors as they were."""

    def __init__(self, job: Job, number: int) -> None:
        self.count = min(CHUNK, job.runs - number * CHUNK)
        self.streams = [np.random.default_rng([job.seed, number, *key]) for key in ([], [1], [2])]

    def draw(self, rows: int, stream: int = 0) -> Array:
        """Normal draws. A whole chunk's are made, so that a run's errors do not depend on how many runs there are."""
        return self.streams[stream].standard_normal((rows, CHUNK))[:, : self.count]

    def state_errors(self, position: float, velocity: float, stream: int = 0) -> Array:
        if stream and not (position or velocity):
            return np.zeros((6, 1))
        return np.asarray(np.repeat([position, velocity], 3)[:, None] * self.draw(6, stream))


def fly_chunk(job: Job, number: int) -> Array:
    plan, dice = job.plan, _Dice(job, number)
    states = job.start[1].as_array()[:, None] + dice.state_errors(job.errors.position, job.errors.velocity)
    engine = engine_named(job.engine)
    swarm = Swarm(engine, states, job.start[0], plan.spacecraft.mass, plan.finite, job.ascent_ends)
    result = np.zeros((job.width, dice.count))
    for stop in job.stops:
        swarm.coast_to(stop)
        if stop.burn or stop.gain is not None:
            _fire(swarm, stop, _wanted(job, swarm, stop, dice), job.errors, dice)
        for row, point in enumerate(job.meetings):
            if point.leg == stop.leg:
                result[MEETINGS + 2 * row : MEETINGS + 2 * row + 2] = _miss(swarm, stop, point, plan)
        if job.slot and job.slot.leg == stop.leg:
            result[LONGITUDE:MEETINGS] = _over_the_ground(swarm, stop, job.slot)
    of_date = np.kron(np.eye(2), plan.body.equator(job.stops[-1].cut_off)) @ swarm.states
    result[DV], result[AXIS:PROPELLANT] = swarm.spent, shape_of_orbits(of_date, plan.body.mu)
    result[PROPELLANT] = (plan.spacecraft.mass or 1.0) - swarm.mass
    result[FIRING], result[END] = swarm.longest_firing, swarm.time
    result[DV:LONGITUDE, swarm.lost], result[HIT] = np.inf, swarm.lost
    ground = max(job.stops[-1].dynamics.lowest_radius, plan.body.radius)
    lowest = np.minimum(swarm.lowest, lengths(swarm.states[:3]))
    result[LOWEST] = np.where(swarm.lost, ground, lowest) - plan.body.radius
    return result


def _wanted(job: Job, swarm: Swarm, stop: Stop, dice: _Dice) -> Array:
    """The command: for a thrust arc in the burn's frame, and for an impulse in space."""
    if stop.gain is not None:
        unknown = dice.state_errors(job.errors.navigation_position, job.errors.navigation_velocity, stream=2)
        if not job.by_place:
            return guided_burn(stop, stop.gain, swarm.states + unknown)
        dv = retargeted_burn(swarm, stop, stop.gain, unknown)
    else:
        assert stop.burn
        dv = np.repeat(stop.burn.dv[:, None], dice.count, axis=1)
        if stop.is_arc and stop.burn.by_length:
            push = (stop.craft.thrust or 0.0) * (stop.burn.duration or 0.0) / swarm.mass
            dv = units(dv) * dv_given(push, stop.craft.exhaust_speed)
    return dv if stop.is_arc else in_space(dv, stop.frame, swarm.states)


def _fire(swarm: Swarm, stop: Stop, wanted: Array, errors: Dispersions, dice: _Dice) -> None:
    """The size is off by a share, and the aim by `burn_pointing` about each of the two axes across the burn."""
    draws = dice.draw(4)
    tilt = errors.burn_pointing * crosses(draws[1:], units(wanted))
    angle = lengths(tilt)
    turned = wanted * np.cos(angle) + lengths(wanted) * tilt * np.sinc(angle / np.pi)
    size = 1 + errors.burn_magnitude * draws[0]
    strength = np.maximum(1 + errors.thrust * dice.draw(1, stream=1)[0], 1e-9) if errors.thrust else 1.0
    if stop.is_arc:
        swarm.thrust(stop, turned * np.maximum(size, 0), strength)
    else:
        swarm.kick(stop, turned * size * strength, 1 / strength)


def _miss(swarm: Swarm, stop: Stop, point: MeetingPoint, plan: FlightPlan) -> Array:
    """The distance and the relative speed, at each run's own time."""
    targets = point.place.as_array()[:, None]
    if np.ndim(swarm.time):
        until = np.where(swarm.lost, stop.cut_off, swarm.time)
        if ephemeris := plan.ephemerides.get(point.target):
            with at_place(f'a run that meets "{point.target}" late'):
                targets = ephemeris.at(until - point.lag).T
        else:
            targets = np.repeat(targets, len(swarm.lost), axis=1)
            targets = swarm.engine.coast_many(plan.dynamics(point.target), stop.cut_off, targets, until)
    apart = swarm.states - targets
    return np.where(swarm.lost, np.inf, [lengths(apart[:3]), lengths(apart[3:])])


def _over_the_ground(swarm: Swarm, stop: Stop, slot: Slot) -> Array:
    """How far east of the slot each run is, and how much faster than the nominal flight it drifts east."""
    body, states = stop.dynamics.body, np.hstack([swarm.states, stop.after.as_array()[:, None]])
    east = body.over_ground(swarm.states.T, np.nan_to_num(swarm.time))[0]
    motion = np.sqrt(body.mu * np.maximum(1 / shape_of_orbits(states, body.mu)[0], 0) ** 3)
    beside = (east - slot.longitude + np.pi) % (2 * np.pi) - np.pi
    return np.where(swarm.lost, np.inf, [beside, (motion[:-1] - motion[-1]) * np.sign(body.rotation_rate)])
