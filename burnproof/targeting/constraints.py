"""A step's goals as numbers to drive to zero, and its limits and terms as numbers to keep positive.

All are in m/s, or the like of it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from analytic.mechanics.conic import Conic, plane_axes
from analytic.plan import ManoeuvrePlan, PlannedStep
from analytic.transfers.ellipses import ellipse_for
from analytic.transfers.phasing import gap_to
from analytic.transfers.routes import FLOOR_SLACK
from burnproof.targeting.controls import Control
from burnproof.targeting.firing_margins import firing_margins
from burnproof.targeting.followers import Follower
from burnproof.targeting.measures import (
    IN_A_KM_S,
    IN_A_RADIAN,
    claim_error,
    climb_and_heading,
    far_point,
    offset,
    raan_of,
)
from burnproof.targeting.proximity import Trailing, least_distances
from burnproof.targeting.route_margins import route_margins
from burnproof.targeting.stationary import stationary_at
from sim.engines import Engine
from sim.flight import FlownLeg
from sim.flight_plan import LONGEST_FLIGHT, AfterAngle
from sim.mission.goals import (
    Claim,
    Goal,
    KeepOrbit,
    LiftOff,
    Meet,
    PassThrough,
    ReachCircle,
    ReachEllipse,
    ReachLongitude,
    ReachOrbit,
    Shift,
    first_of,
)
from sim.mission.spec import MissionSpec
from sim.mission.terms import Lasts, Term
from sim.state import State
from sim.vectors import (
    POLE,
    Array,
    Vector,
    angle_about,
    angle_between,
    cross,
    in_plane,
    norm,
    rotated,
    unit,
    wrapped,
)

# Aim a little inside each limit and claim, so that the fresh flight is inside them too.
_INSIDE = 0.9
_SMALL_MOVE = 0.2  # of keep_out
_UNDER_THE_FLOOR = 2e-4  # km: so that a start on the floor itself has room to move


def _off_orbit(state: State, orbit: Conic) -> Array:
    nearest = orbit.toward(unit(in_plane(state.r, orbit.normal)))
    return np.delete(offset(state, nearest.state), 1)


def latest_end(plan: ManoeuvrePlan, step: PlannedStep) -> float:
    """Only phasing can make up time, so only it, and the last stretch, is held to the deadline."""
    deadline, own = plan.mission.limits.deadline, plan.mission.goals[step.number - 1]
    phases = any(goal.fixes_place for goal in own)
    if deadline is None or deadline < plan.duration or not (phases or step.number == len(plan.steps)):
        return math.inf
    return deadline - (plan.duration - plan.end_of(step).time)


def last_in_files(plan: ManoeuvrePlan, step: PlannedStep) -> float:
    """Say when the step has to be over, for the later steps to end within the targets' files."""
    end = min((ephemeris.end for ephemeris in plan.mission.ephemerides.values()), default=math.inf)
    return end - (plan.duration - plan.end_of(step).time)


@dataclass(eq=False)
class Constraints:
    """What must hold at the end of `step`. `latest` is its deadline. A list of legs begins with the one before."""

    mission: MissionSpec
    step: PlannedStep
    goals: Sequence[Goal]
    terms: Sequence[Term]
    targets: dict[str, Follower]
    engine: Engine
    latest: float = math.inf
    last_in_files: float = math.inf
    position_only: bool = False
    keeps_out: bool = False  # that is slow to measure, so it waits until it is needed
    hold_point: Trailing | None = None  # of a stay
    # How far the stationary orbit is from the two-body circle: in height, climb and speed.
    lift: Array = field(default_factory=lambda: np.zeros(3))
    _twins: dict[float, Follower] = field(default_factory=dict, init=False)
    _lap: float | None = field(default=None, init=False)
    _moved: float | None = field(default=None, init=False)

    @property
    def met(self) -> str | None:
        return next((goal.target for goal in self.goals if isinstance(goal, Meet)), None)

    @property
    def set_time(self) -> float | None:
        return next((term.duration for term in self.terms if isinstance(term, Lasts)), None)

    @property
    def orbit(self) -> ReachOrbit | None:
        return next((goal for goal in self.goals if isinstance(goal, ReachOrbit)), None)

    @property
    def claims(self) -> list[Claim]:
        """These are to be met. A goal leaves no freedom for a claim, so beside one a claim is only checked."""
        claims = [goal for goal in self.goals if isinstance(goal, Claim)]
        return [one for one in claims if one.quantity != "total_dv" and len(claims) == len(self.goals)]

    def own_legs(self, legs: Sequence[FlownLeg]) -> tuple[FlownLeg, Sequence[FlownLeg]]:
        """Give the leg before the step, and the step's own."""
        first = next(index for index, leg in enumerate(legs) if index and leg.step == self.step.number)
        return legs[first - 1], legs[first:]

    def twin(self, start: FlownLeg) -> Follower:
        """Give a twin that sets out with the step, and never burns."""
        key = start.time + start.state.speed  # a trim before the step moves its start
        if key not in self._twins:
            self._twins[key] = Follower(self.engine, start.dynamics, start.time, start.state)
        return self._twins[key]

    def plane_at(self, start: FlownLeg, time: float, goal: ReachOrbit | None = None) -> Vector | None:
        """Give the normal of the orbit to be reached, if the goal fixes it."""
        goal = goal or self.orbit
        if self.met is not None or goal is None:
            return None if self.met is None else self.targets[self.met].at(time).normal
        equator = self.mission.body.equator(time)
        if isinstance(goal, ReachCircle) and goal.plane_of is not None:
            return rotated(self.targets[goal.plane_of].at(time).normal, equator[2], self.step.node_lead)
        raan = None if goal.raan is None else goal.raan + goal.node_rate * time
        if goal.inclination is not None and (raan is not None or math.sin(goal.inclination) < 1e-9):
            return plane_axes(goal.inclination, raan or 0.0)[1] @ equator
        if self.step.written.is_ascent or (goal.inclination is not None and goal.node_is_free):
            return None
        kept = (self.twin(start).at(time) if start.dynamics.forces else start.state).turned(equator)
        inclination = angle_between(POLE, kept.normal) if goal.inclination is None else goal.inclination
        return plane_axes(inclination, raan_of(kept.normal) if raan is None else raan)[1] @ equator

    def aim_at_stationary(self, end: FlownLeg) -> bool:
        """Find the stationary orbit where the flight now ends. True if the goal has moved."""
        body, goal = self.mission.body, first_of(ReachCircle, self.goals)
        if goal is None or goal.radius != body.stationary_radius:
            return False
        before, self.lift = self.lift, offset(*stationary_at(end, goal.radius, self.engine))[[0, 3, 4]]
        return bool(np.abs(self.lift - before).max() > 2e-5)

    def gap(self, legs: Sequence[FlownLeg]) -> tuple[float, float] | None:
        """Give the mean anomaly by which any place to be reached leads at the end, and its period."""
        (start, own), body = self.own_legs(legs), self.mission.body
        end = own[-1]
        for goal in self.goals:
            if isinstance(goal, ReachLongitude):
                east = wrapped(goal.longitude - body.longitude(end.state.r, end.time))
                return east, math.tau / body.rotation_rate
            if isinstance(goal, Meet | Shift):
                place = Conic(self._place(goal, start, end.time), body.mu)
                here = unit(in_plane(end.state.r, place.normal))
                return (gap_to(place.toward(here), place), place.period) if place.is_closed else None
        return None

    def _place(self, goal: Meet | Shift, start: FlownLeg, time: float) -> State:
        if isinstance(goal, Meet):
            return (self.hold_point or Trailing.by(self.targets[goal.target], goal.behind, time)).at(time)
        return self.twin(start).at(time + goal.angle / math.tau * self._lap_from(start))

    def residuals(self, legs: Sequence[FlownLeg]) -> Array:
        return np.concatenate([np.empty(0), *self._residuals(*self.own_legs(legs))])

    def _residuals(self, start: FlownLeg, legs: Sequence[FlownLeg]) -> Iterator[Array]:
        body, end, state = self.mission.body, legs[-1], legs[-1].state
        if self.set_time is not None:
            late = end.time - start.time - self.set_time
            yield np.array([late * state.speed / state.radius * IN_A_RADIAN])
        for goal in self.goals:
            match goal:
                case Meet() | Shift():
                    yield offset(state, self._place(goal, start, end.time))[: 3 if self.position_only else 6]
                case ReachCircle():
                    yield self._off_circle(goal, start, legs)
                case ReachEllipse():
                    yield self._off_ellipse(goal, start, end)
                case KeepOrbit():
                    yield _off_orbit(state, Conic(self._twin_passing(start, end), body.mu))
                case LiftOff(elevation, azimuth):
                    climb, heading = climb_and_heading(legs, body.equator(end.time)[2])
                    turns = [climb - elevation, *([] if azimuth is None else [wrapped(heading - azimuth)])]
                    yield np.array(turns) * state.speed * IN_A_KM_S
                case PassThrough(radius) if abs(radius - self.step.route_end) <= FLOOR_SLACK:
                    pass  # The route ends there, so it has no far point.
                case PassThrough(radius):
                    reached, rising, falling = far_point(legs, radius)
                    rate = math.sqrt(body.mu / radius**3)
                    climbs = [rising + falling] if self.mission.finite else [rising, falling]
                    yield np.array([(reached - radius) * rate, *climbs]) * IN_A_KM_S
                case ReachLongitude(longitude):
                    east = wrapped(body.longitude(state.r, end.time) - longitude)
                    yield np.array([east * state.speed * IN_A_KM_S])
                case Claim():
                    pass  # A claim has room to spare, so it is among the margins.
                case _:
                    name = type(goal).__name__
                    raise NotImplementedError(f"The corrector has no residual for {name}. Add one.")

    def _off_circle(self, goal: ReachCircle, start: FlownLeg, legs: Sequence[FlownLeg]) -> Array:
        end, state = legs[-1], legs[-1].state
        pole = self.mission.body.equator(end.time)[2]
        if goal.inclination is None and goal.plane_of is None and self.step.written.is_ascent:
            lift_off = next(leg.state for leg in legs if leg.burn)
            goal = replace(goal, inclination=angle_between(pole, lift_off.normal))
        normal = self.plane_at(start, end.time, goal)
        plane = state.normal if normal is None else normal
        outward = unit(cross(cross(plane, state.r), plane))
        residuals = _off_orbit(state, Conic.circle(self.mission.body.mu, goal.radius, plane, outward))
        residuals[[0, 2, 3]] -= self.lift
        if normal is None:
            tilt = angle_between(pole, state.normal) - (goal.inclination or 0.0)
            return np.append(residuals[[0, 2, 3]], tilt * state.speed * IN_A_KM_S)
        return residuals

    def _off_ellipse(self, goal: ReachEllipse, start: FlownLeg, end: FlownLeg) -> Array:
        """What is free is taken as it was reached."""
        mu, equator = self.mission.body.mu, self.mission.body.equator(end.time)
        state, wanted = end.state.turned(equator), self.plane_at(start, end.time)
        free = plane_axes(goal.inclination or 0.0, raan_of(state.normal))[1]
        normal = free if wanted is None else equator @ wanted
        kept = self.twin(start).at(end.time) if start.dynamics.forces else start.state
        apsis = Conic(state, mu).eccentricity_vector + 1e-14 * unit(state.r)
        return _off_orbit(state, ellipse_for(goal, mu, kept.turned(equator), normal, apsis))

    def _lap_from(self, start: FlownLeg) -> float:
        if self._lap is None:
            once_round = AfterAngle(math.tau)
            arc = self.engine.coast(start.dynamics, start.time, start.state, 2 * LONGEST_FLIGHT, once_round)
            self._lap = arc.end_time - start.time
        return self._lap

    def _twin_passing(self, start: FlownLeg, end: FlownLeg) -> State:
        """Find the twin as it passes the place where the spacecraft ends. Every trial takes the same pass."""
        if not start.dynamics.forces:
            return start.state
        twin, time = self.twin(start), end.time
        for turn in range(3):
            there = twin.at(time)
            ahead = angle_about(there.normal, there.r, end.state.r)
            if turn == 0:
                self._moved = ahead if self._moved is None else self._moved
                ahead = self._moved + wrapped(ahead - self._moved)
            time += ahead * there.radius / there.speed
        return twin.at(time)

    def margins(self, controls: Sequence[Control], legs: Sequence[FlownLeg]) -> list[tuple[str, float]]:
        """List the room that is left inside each limit and term, with what it guards."""
        mission, end, found = self.mission, legs[-1], []
        rate = math.sqrt(mission.body.mu / mission.floor**3) * IN_A_KM_S
        on_ground = mission.body.is_on_surface(legs[0].state)
        if on_ground and not self.step.written.is_ascent:
            found.append(("the ground", float(legs[1].state.v @ unit(legs[1].state.r)) * IN_A_KM_S + 1e-6))
        ascent = next((n for n, leg in enumerate(legs) if leg.burn and n > 1), len(legs)) if on_ground else 1
        for leg in legs[ascent:]:
            passages = (passage for arc in leg.arcs for passage in arc.periapses)
            lows = [radius for time, radius in passages if not on_ground or time > legs[1].time + 1]
            lowest = min([leg.state.radius, *lows, *(arc.end.radius for arc in leg.arcs)])
            found.append(("min_altitude", (lowest - mission.floor + _UNDER_THE_FLOOR) * rate))
        if math.isfinite(self.latest):
            spare = self.latest - end.time
            found.append(("the deadline", spare * end.state.speed**2 / end.state.radius * IN_A_KM_S))
        if self.keeps_out:
            found += [("keep_out", room) for room in self.clearances(legs)]
        for claim in self.claims:
            errors = self.claim_errors(claim, end) / claim.within
            # A box inside the claim's sphere, as its faces are flat.
            errors *= math.sqrt(len(errors))
            rooms = [*(_INSIDE - errors), *(_INSIDE + errors)]
            found += [(f"the claim of {claim.quantity}", room) for room in rooms]
        flown = zip(controls, legs[1:], strict=True)
        own = [(control, leg) for control, leg in flown if control.step == self.step.number]
        found += route_margins(self.terms, own, mission.body.mu)
        return [*found, *firing_margins(mission, self.step, controls, legs)]

    def clearances(self, legs: Sequence[FlownLeg]) -> list[float]:
        """List the room beyond keep_out, in shares of it."""
        if not (least := self.mission.limits.keep_out):
            return []
        return [math.asinh(one / least - 1) + 5e-4 for one in least_distances(legs[1:], self.targets)]

    def linear_range(self, end: FlownLeg) -> float:
        """A distance from a target is linear only in a move that is small beside it. Give that move, in m/s."""
        if not (self.keeps_out and (least := self.mission.limits.keep_out)):
            return math.inf
        return _SMALL_MOVE * least * end.state.speed / end.state.radius * IN_A_KM_S

    def claims_hold(self, end: FlownLeg) -> bool:
        return all(norm(self.claim_errors(claim, end)) < 0.99 * claim.within for claim in self.claims)

    def claim_errors(self, claim: Claim, end: FlownLeg) -> Array:
        if claim.target is None:
            return np.array([claim_error(claim, self.mission.body, end.time, end.state)])
        target = Trailing.by(self.targets[claim.target], claim.behind, end.time).at(end.time)
        if claim.quantity == "distance_to":
            return offset(end.state, target)[:3] / IN_A_KM_S * target.radius / target.speed
        return target.axes("RTN") @ (end.state.v - target.v)
