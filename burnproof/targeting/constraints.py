"""A step's goals as numbers to drive to zero, or to keep positive. All are in m/s, or the like of it."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from analytic.goals import (
    Claim,
    Goal,
    KeepOrbit,
    LiftOff,
    Meet,
    PassThrough,
    ReachCircle,
    ReachLongitude,
    Shift,
)
from analytic.mechanics.conic import Conic, plane_axes
from analytic.mission import MissionSpec
from burnproof.targeting.measures import claim_error, climb_and_heading, far_point
from sim.dynamics import Dynamics
from sim.engines import Engine
from sim.flight import FlownLeg
from sim.flight_plan import LONGEST_FLIGHT, AfterAngle
from sim.state import State
from sim.vectors import POLE, Array, Vector, angle_about, angle_between, cross, unit, wrapped

_IN_A_KM_S = 1000.0
# Aim a little inside each limit and claim, so that the fresh flight is inside them too.
_INSIDE = 0.9
_FLOOR_SLACK = 2e-4


class Follower:
    """A vehicle that only coasts. It keeps waypoints, since it is asked about nearly the same time many times."""

    def __init__(self, engine: Engine, dynamics: Dynamics, time: float, state: State) -> None:
        self.engine = engine
        self.dynamics = dynamics
        self.times = [time]
        self.states = [state]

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


def offset(state: State, wanted: State) -> Array:
    """Up, along and across, then the same for velocity. Curved with the orbit, so it stays nearly linear."""
    normal, rate = wanted.normal, wanted.speed / wanted.radius

    def motion(of: State) -> Array:
        outward = unit(of.r)
        return np.array([of.v @ outward, of.v @ cross(normal, outward), of.v @ normal])

    place = [
        state.radius - wanted.radius,
        wanted.radius * angle_about(normal, wanted.r, state.r),
        state.r @ normal,
    ]
    return np.concatenate([rate * np.array(place), motion(state) - motion(wanted)]) * _IN_A_KM_S


def _off_orbit(state: State, orbit: Conic) -> Array:
    nearest = orbit.toward(unit(state.r - float(state.r @ orbit.normal) * orbit.normal))
    return np.delete(offset(state, nearest.state), 1)


@dataclass(eq=False)
class Constraints:
    """What must hold at the end of `step`. `latest` is its deadline."""

    mission: MissionSpec
    step: int
    goals: Sequence[Goal]
    targets: dict[str, Follower]
    engine: Engine
    latest: float = math.inf
    position_only: bool = False
    _twin: tuple[Follower, float] | None = field(default=None, init=False)

    @property
    def met(self) -> str | None:
        return next((goal.target for goal in self.goals if isinstance(goal, Meet)), None)

    @property
    def claims(self) -> list[Claim]:
        """Those to be met. Beside a goal, which leaves no freedom for it, a claim is only checked afterwards."""
        claims = [goal for goal in self.goals if isinstance(goal, Claim)]
        return (
            [claim for claim in claims if claim.quantity != "total_dv"]
            if len(claims) == len(self.goals)
            else []
        )

    @property
    def steers(self) -> bool:
        return any(not isinstance(goal, Claim) or goal.target is not None for goal in self.goals)

    def plane_at(self, time: float, planned: Vector) -> Vector:
        return planned if self.met is None else self.targets[self.met].at(time).normal

    def errors(self, legs: Sequence[FlownLeg]) -> Array:
        """`legs` begins with the one before the stretch."""
        first = next(index for index, leg in enumerate(legs) if index and leg.step == self.step)
        parts = [np.empty(0), *self._errors(legs[first - 1], legs[first:])]
        return np.concatenate(parts)

    def _errors(self, start: FlownLeg, legs: Sequence[FlownLeg]) -> Iterator[Array]:
        body, end, state = self.mission.body, legs[-1], legs[-1].state
        if self.met is not None:
            yield offset(state, self.targets[self.met].at(end.time))[: 3 if self.position_only else 6]
        for goal in self.goals:
            match goal:
                case ReachCircle():
                    yield self._off_circle(goal, start.state, state)
                case Shift(angle):
                    twin, period = self._twin_of(start)
                    yield offset(state, twin.at(end.time + angle / math.tau * period))
                case KeepOrbit():
                    yield _off_orbit(state, Conic(start.state, body.mu))
                case LiftOff(elevation, azimuth):
                    climb, heading = climb_and_heading(legs)
                    turns = [climb - elevation, *([] if azimuth is None else [wrapped(heading - azimuth)])]
                    yield np.array(turns) * state.speed * _IN_A_KM_S
                case PassThrough(radius):
                    rate = math.sqrt(body.mu / radius**3)
                    yield np.array([(far_point(legs) - radius) * rate * _IN_A_KM_S])
                case ReachLongitude(longitude):
                    yield np.array(
                        [wrapped(body.longitude(state.r, end.time) - longitude) * state.speed * _IN_A_KM_S]
                    )

    def _off_circle(self, goal: ReachCircle, before: State, state: State) -> Array:
        mu = self.mission.body.mu
        inclination = angle_between(POLE, before.normal) if goal.inclination is None else goal.inclination
        if goal.raan is not None or math.sin(inclination) < 1e-9:
            normal = plane_axes(inclination, goal.raan or 0.0)[1]
        elif goal.inclination is None and math.sin(inclination) < 1e-2:
            normal = before.normal  # so near the pole, the inclination alone is no smooth thing to aim at
        else:
            in_plane = _off_orbit(state, Conic.circle(mu, goal.radius, state.normal, unit(state.r)))[
                [0, 2, 3]
            ]
            return np.append(
                in_plane, (angle_between(POLE, state.normal) - inclination) * state.speed * _IN_A_KM_S
            )
        return _off_orbit(
            state, Conic.circle(mu, goal.radius, normal, unit(cross(cross(normal, state.r), normal)))
        )

    def _twin_of(self, start: FlownLeg) -> tuple[Follower, float]:
        """A twin that never burns, and the time of its first revolution."""
        if self._twin is None:
            lap = self.engine.coast(
                start.dynamics, start.time, start.state, 2 * LONGEST_FLIGHT, AfterAngle(math.tau)
            )
            self._twin = (
                Follower(self.engine, start.dynamics, start.time, start.state),
                lap.end_time - start.time,
            )
        return self._twin

    def margins(self, legs: Sequence[FlownLeg]) -> Array:
        mission, end, found = self.mission, legs[-1], []
        rate = math.sqrt(mission.body.mu / mission.floor**3) * _IN_A_KM_S
        on_ground = mission.body.is_on_surface(legs[0].state)
        if on_ground and not any(isinstance(goal, LiftOff) for goal in self.goals):
            found.append(float(legs[1].state.v @ unit(legs[1].state.r)) * _IN_A_KM_S + 1e-6)
        ascent = next((n for n, leg in enumerate(legs) if leg.burn and n > 1), len(legs)) if on_ground else 1
        for leg in legs[ascent:]:
            lows = [
                leg.state.radius,
                *(radius for arc in leg.arcs for time, radius in arc.periapses if time > 1 or not on_ground),
            ]
            found.append((min(lows) - mission.floor + _FLOOR_SLACK) * rate)
        if math.isfinite(self.latest):
            found.append((self.latest - end.time) * end.state.speed**2 / end.state.radius * _IN_A_KM_S)
        for claim in self.claims:
            errors = self._claim_errors(claim, end) / claim.within
            found += [*(_INSIDE - errors), *(_INSIDE + errors)]
        return np.array(found)

    def _claim_errors(self, claim: Claim, end: FlownLeg) -> Array:
        if claim.target is None:
            return np.array([claim_error(claim, self.mission.body, end.time, end.state)])
        # A box inside the claim's sphere, as its faces are flat.
        target = self.targets[claim.target].at(end.time)
        place, motion = np.split(offset(end.state, target) * math.sqrt(3) / _IN_A_KM_S, 2)
        return place * target.radius / target.speed if claim.quantity == "distance_to" else motion
