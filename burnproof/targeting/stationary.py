"""What "geo" means under perturbations: no drift and no mean eccentricity over the next turn of the body."""

import math
from dataclasses import replace

import numpy as np

from analytic.mechanics.conic import Conic
from analytic.plan import ManoeuvrePlan
from sim.dynamics import Dynamics
from sim.engines import Engine, engine_named
from sim.flight import FlownLeg
from sim.forces import gravity_alone
from sim.mission.goals import MOST_STATIONARY_TILT
from sim.notes import Note
from sim.state import State
from sim.vectors import angle_about, cross, unit

_SAMPLES = 24


def stationary_near(state: State, time: float, dynamics: Dynamics, engine: Engine) -> State:
    """Find the stationary state in this direction and plane, by Newton's method on Hill's equations.

    Drag and radiation pressure are left out, so that vehicles in one slot start in one place.
    """
    gravity, body = gravity_alone(dynamics), dynamics.body
    if not gravity.forces or state.normal[2] <= math.cos(MOST_STATIONARY_TILT):
        return state
    day, (up, along, normal) = math.tau / abs(body.rotation_rate), state.axes("RTN")
    for _ in range(2):  # each round leaves a ten-thousandth of the error
        arc = engine.coast(gravity, time, state, time + day)
        # The node's own motion counts towards the longitude too.
        drift = angle_about(normal, state.r, arc.end.r) + cross(normal, arc.end.normal)[2] / (1 + normal[2])
        samples = arc.at(np.linspace(time, time + day, _SAMPLES + 1))
        shapes = [Conic(State.from_array(sample), body.mu).eccentricity_vector for sample in samples]
        shape, growth = np.trapezoid(shapes, axis=0) / _SAMPLES, drift / (3 * math.pi)
        state = State(
            state.r * (1 + growth + shape @ up),
            state.v * (1 - growth / 2 - shape @ up) + state.speed * (shape @ along) * up,
        )
    return state


def stationary_at(end: FlownLeg, radius: float, engine: Engine) -> tuple[State, State]:
    """Give the stationary state where a flight ends, and the two-body circle's state that it replaces."""
    circle = Conic.circle(end.dynamics.body.mu, radius, end.state.normal, unit(end.state.r)).state
    return stationary_near(circle, end.time, end.dynamics, engine), circle


def with_stationary_starts(plan: ManoeuvrePlan, engine: Engine | None = None) -> ManoeuvrePlan:
    """The spacecraft and the targets that were put at "geo" start stationary under the forces flown.

    By default scipy finds the start, so that it is the same whichever engine then flies.
    """
    flight_plan, at_geo = plan.flight_plan, plan.mission.at_geo
    if not at_geo or not gravity_alone(flight_plan.dynamics()).forces:
        return plan
    if plan.mission.has_own_burns_only:
        text = (
            'As every burn is your own, "geo" is the two-body circle here, which drifts under these forces.'
        )
        return replace(plan, notes=(*plan.notes, Note(text)))
    finder = engine or engine_named("scipy")

    def placed(name: str | None, state: State) -> State:
        return stationary_near(state, 0.0, flight_plan.dynamics(), finder) if name in at_geo else state

    targets = {name: placed(name, state) for name, state in flight_plan.targets.items()}
    start = placed(None, flight_plan.start)
    return replace(plan, flight_plan=replace(flight_plan, start=start, targets=targets))
