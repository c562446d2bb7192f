"""A first guess by free impulses from the flown state: for a set time, or to let J2 turn the node."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from analytic.impulses.chain import Chain, Orbiter
from analytic.impulses.search import cheapest_chain
from analytic.mechanics.conic import Conic
from analytic.mechanics.precession import node_rate
from analytic.steps.set_time import problem_for
from burnproof.targeting.constraints import Constraints
from burnproof.targeting.mean_orbits import mean_orbit
from burnproof.targeting.proximity import Trailing
from sim.dynamics import Dynamics
from sim.engines import Engine
from sim.flight import FlownLeg
from sim.mission.steps import Rendezvous
from sim.state import State
from sim.vectors import POLE, angle_about, cross, norm

_LOW, _NEAR_CIRCLE = 2.0, 0.1  # body radii; eccentricity
_FAR, _LONG = 50.0, 2.0  # km, and revolutions: within these, J2 acts on both vehicles nearly alike
_WORTH_DRIFTING, _SHARE_LEFT = 0.005, 0.9  # km/s of plane change, and of the plan's Δv
_UNASKED_WAIT, _LONGEST_DRIFT, _LONGEST_PHASING = (days * 86400.0 for days in (60, 120, 5))


def free_chain(here: FlownLeg, constraints: Constraints, planned_dv: float) -> Chain | None:
    mission, step, body = constraints.mission, constraints.step.written, constraints.mission.body
    if not isinstance(step, Rendezvous) or not here.state.has_plane:
        return None
    start, goal = Conic(here.state, body.mu), Conic(constraints.targets[step.target].at(here.time), body.mu)
    if not goal.is_closed:
        return None
    duration, has_j2 = step.duration, "j2" in mission.forces
    if duration is None and has_j2 and step.is_free:
        duration = _time_to_drift(start, goal, constraints, here.time)
    if duration is None:
        return None
    # A hold point is where the target was a little earlier, so the targets coast from before the step.
    since = max(here.time - goal.period, 0.0)
    targets = {name: one.bound_for(here.time + duration, since) for name, one in constraints.targets.items()}
    target = targets[step.target]
    place = Trailing.by(target, step.behind, here.time + (step.duration or 0.0)).at(here.time)
    goal, craft = Conic(place, body.mu), here.dynamics.craft.with_engine(step.thrust, step.isp)
    others = [Conic(one.at(here.time), body.mu) for one in targets.values()]
    problem = problem_for(mission, craft, start, goal, duration, others, step.behind)
    if has_j2 and start.is_closed and duration > _LONG * goal.period and norm(here.state.r - place.r) > _FAR:
        problem = replace(
            problem,
            start=_mean(here.state, here.time, here.dynamics, constraints.engine),
            goal=_mean(place, here.time, target.dynamics, constraints.engine),
            j2_r2=body.j2 * body.radius**2,
            is_deadline=step.duration is None,
            obstacles=(),
        )
    chain = cheapest_chain(problem, step.burns)
    is_worth_it = chain and (step.duration or (problem.j2_r2 and chain.dv < _SHARE_LEFT * planned_dv))
    return chain if is_worth_it else None


def are_low(*orbits: Conic, radius: float) -> bool:
    return all(one.eccentricity < _NEAR_CIRCLE and one.semi_latus < _LOW * radius for one in orbits)


def _time_to_drift(start: Conic, goal: Conic, constraints: Constraints, now: float) -> float | None:
    """Drift until the deadline or, with none, until the nodes come together of themselves. No file is outlasted."""
    body = constraints.mission.body
    gap = angle_about(POLE, start.node, goal.node)
    tilt = min(norm(cross(POLE, one.normal)) for one in (start, goal))
    if not are_low(start, goal, radius=body.radius) or abs(gap) * tilt * goal.state.speed < _WORTH_DRIFTING:
        return None
    spare = min(min(constraints.latest, constraints.last_in_files) - now - goal.period / 10, _LONGEST_DRIFT)
    if constraints.mission.limits.deadline is not None:
        return spare if math.isfinite(constraints.latest) and spare > _LONG * goal.period else None
    closing = node_rate(start, body) - node_rate(goal, body)
    if not 0 < abs(gap) < _UNASKED_WAIT * closing * math.copysign(1, gap):
        return None
    phasing = min(1 / abs(1 / start.period - 1 / goal.period + 1e-30), _LONGEST_PHASING)
    return min(gap / closing + phasing, spare) if spare > _LONG * goal.period else None


def _mean(state: State, time: float, dynamics: Dynamics, engine: Engine) -> Conic:
    """Average the orbit over the next revolution, and carry it back from the middle of that."""
    body, period = dynamics.body, Conic(state, dynamics.body.mu).period
    arc = engine.coast(dynamics, time, state, time + period)
    orbit, place = mean_orbit([arc], time + period / 2, period, body.mu)
    placed = orbit.after(orbit.angle_to(place) / math.tau * orbit.period)
    middle = Orbiter.on(placed, body.j2 * body.radius**2)
    back = brentq(lambda angle: middle.coasted(np.array([angle])).time[0] + period / 2, -2 * math.tau, 0)
    then = middle.coasted(np.array([back]))
    return Conic(State((then.radius * then.outward)[:, 0], then.velocity[:, 0]), body.mu)
