"""Fly half of the averaged optimum, plan the rest again from the mean orbit reached, and so on to the last turns."""

import math
from dataclasses import replace
from functools import reduce

import numpy as np

from analytic.mechanics.conic import Conic
from analytic.plan import AveragedSpiral
from analytic.spirals.averaging import PERIGEE, SPEED, frames
from analytic.spirals.least_time import Climb, MeanOrbit, least_time, wait_and_climb
from analytic.spirals.problem import (
    after_waiting,
    end_of,
    is_there,
    mean_goal,
    require_sound,
    spiral_burn,
    spiralling,
)
from burnproof.targeting.mean_orbits import mean_orbit
from burnproof.targeting.pilot import Pilot
from burnproof.targeting.spirals.arrival import Arrival, fly_steering
from sim.errors import InputError
from sim.flight import FlownLeg
from sim.flight_plan import After
from sim.mission.goals import ReachBySpiral
from sim.steering import Steering
from sim.vectors import Array

_LAST_TURNS, _MOST_LAST_TURNS = 7.0, 100.0
_LAST_DV = 0.008  # km/s: the last turns must be able to mend the daily wobble of a low orbit
_MOST_PLANS = 20


def spiral(pilot: Pilot, goal: ReachBySpiral) -> str | None:
    """Fly the step, and say why if it does not arrive."""
    mission, here = pilot.mission, pilot.here
    start = Conic(mission.body.of_date(here.state, here.time), mission.body.mu)
    if not start.is_closed:
        return "the spacecraft is on an escape path, and a spiral needs a closed orbit."
    wanted = mean_goal(goal, start, mission, here.time)
    if is_there(wanted, start):
        return None
    wait, climb = wait_and_climb(spiralling(mission, pilot.craft, start, here.time, goal.eclipses), wanted)
    if wait:
        pilot.fly(After(wait))
        here, wanted = pilot.here, after_waiting(wanted, wait, mission)
        start = Conic(mission.body.of_date(here.state, here.time), mission.body.mu)
        if pilot.stopped:
            return None
        climb = least_time(spiralling(mission, pilot.craft, start, here.time, goal.eclipses), wanted)
    try:
        require_sound(climb, wanted)
    except InputError as error:
        return error.problem
    pilot.averaged = _foretold(climb, wanted)
    arrival = Arrival(pilot, goal, wanted)
    pieces, problem = _pieces(arrival, climb)
    steering = reduce(Steering.then, pieces)
    pilot.fly(After(0.0), spiral_burn(steering))
    if fired := pilot.here.burn:
        as_flown = pilot.step.powering(spiral_burn(steering, fired.magnitude))
        pilot.legs[-1] = replace(pilot.legs[-1], burn=as_flown)
    if not pilot.stopped and (coast := arrival.coast(pilot.here.time)):
        pilot.fly(coast)
    return problem


def _foretold(climb: Climb, wanted: MeanOrbit) -> AveragedSpiral:
    spiral, body = climb.spiral, climb.spiral.body
    orbits = spiral.start, end_of(climb, wanted)
    # J2 moves the osculating elements by about the work of this much Δv, at each end.
    j2 = body.j2 if "j2" in spiral.forces else 0.0
    wobble = sum(
        3 * j2 * (body.radius / one.semi_latus) ** 2 * math.sqrt(body.mu * one.inverse_axis) for one in orbits
    )
    unseen = 2 * max(one.period for one in orbits) + wobble / climb.dv * climb.duration
    return AveragedSpiral(climb.duration, spiral.craft.mass_flow * climb.thrust_time, unseen)


def _pieces(arrival: Arrival, climb: Climb) -> tuple[list[Steering], str | None]:
    pilot, body = arrival.pilot, arrival.pilot.mission.body
    here, pieces, axes = pilot.here, list[Steering](), body.equator(pilot.here.time)
    target = arrival.as_mean(end_of(climb, arrival.wanted), here.time)
    for number in range(_MOST_PLANS):
        turns, steering = climb.turns, climb.steering(axes)
        last = np.clip(_LAST_DV / climb.dv * turns[-1], _LAST_TURNS, _MOST_LAST_TURNS)
        if number and turns[-1] < last + 1.5:
            break
        # The first piece only finds the mean orbit, for which the start's osculating one has stood.
        times = np.linspace(0, climb.duration, len(turns))
        cut = float(np.interp(min(turns[-1] / 2, turns[-1] - last) if number else 0.55, turns, times))
        period = math.tau * body.mu / float(climb.at(np.array([cut]))[SPEED, 0]) ** 3
        pieces.append(steering.between(0.0, cut))
        there, stopped = fly_steering(pilot, here, pieces[-1], pilot.engine)
        beyond, later = fly_steering(pilot, there, steering.between(cut, cut + period / 2), pilot.engine)
        if stopped or later or not Conic(beyond.state, body.mu).is_closed:
            return [*pieces, steering.between(cut, climb.duration)], None
        pilot.ticks.in_spiral(cut)
        end_axes = body.equator(here.time + climb.duration)
        again = _planned_again(arrival, target, climb, cut, there, beyond, period, axes, end_axes)
        here = there
        if again.arrives:
            climb, axes = again, end_axes
        else:
            climb = replace(climb.rest(cut), states=climb.at(np.linspace(cut, climb.duration, len(turns))).T)
    last_piece, miss = arrival.steering(here, climb, axes)
    pilot.ticks.in_spiral(last_piece.duration)
    problem = (
        "the steering of the last revolutions did not converge. Leave an angle of the goal free, or end with a short "
        "transfer."
    )
    return [*pieces, last_piece], problem if miss > 1 else None


def _planned_again(
    arrival: Arrival,
    target: MeanOrbit,
    climb: Climb,
    cut: float,
    there: FlownLeg,
    beyond: FlownLeg,
    period: float,
    axes: Array,
    new_axes: Array,
) -> Climb:
    mission, step = arrival.pilot.mission, arrival.pilot.step
    orbit, place = mean_orbit([*there.arcs, *beyond.arcs], there.time, period, mission.body.mu)
    state, craft = climb.at(np.array([cut])), there.dynamics.craft.with_engine(step.thrust, step.isp)
    spiral = replace(
        spiralling(mission, craft, orbit.turned(new_axes), there.time, climb.spiral.eclipses),
        place=new_axes @ place,
        axis=new_axes @ axes.T @ frames(state)[0][:, 0],
        turned=float(state[PERIGEE, 0]),
    )
    if arrival.goal.longitude is not None:
        facing = mission.body.held_at(there.time + climb.duration - cut)
        target = replace(target, meridian=facing.meridian_at(there.time) + arrival.goal.longitude)
    floor = min(target.floor, orbit.periapsis_radius - 1)
    return least_time(spiral, replace(target, floor=floor), climb.rest(cut))
