"""Standing on a launch pad."""

from dataclasses import replace

import numpy as np

from sim.body import Body
from sim.columns import about_pole
from sim.flight import Arc, Flight
from sim.flight_plan import After, FlightPlan
from sim.following import without_followed_targets
from sim.state import State
from sim.vectors import Array


def stand(body: Body, time: float, state: State, until: float) -> Arc:
    def at(times: Array) -> Array:
        turns = body.rotation_rate * (times - time)
        return np.vstack([about_pole(vector[:, None], turns) for vector in (state.r, state.v)]).T

    end = State.from_array(at(np.array([until]))[0])
    return Arc(time, until, state, end, "time", 0.0, (), lambda: at, on_pad=True)


def from_lift_off(flight: Flight) -> FlightPlan:
    """The flight's plan with its epoch at lift-off, for tools that know no pad. The legs keep their numbers."""
    plan, (time, state) = without_followed_targets(flight).plan, flight.lift_off
    waits = {index for index, leg in enumerate(flight.legs) if any(arc.on_pad for arc in leg.arcs)}
    legs = [replace(leg, trigger=After(0.0)) if n in waits else leg for n, leg in enumerate(plan.legs)]
    targets = {name: State.from_array(flight.sample(time, name)[0]) for name in plan.targets}
    body, epoch = plan.body.since(time), plan.epoch + time / 86400
    return replace(plan, body=body, epoch=epoch, start=state, targets=targets, legs=tuple(legs))
