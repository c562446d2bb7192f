"""What each perturbation, and burns that take time, do to a plan."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from analytic.plan import ManoeuvrePlan
from analytic.planner import clock_legs
from sim.dynamics import Dynamics
from sim.engines import Engine
from sim.flight import Flight
from sim.replay import fly
from sim.state import State
from sim.vectors import norm, unit
from validation.checks.goals import encounters


@dataclass(frozen=True)
class Effect:
    """The plan flown with one cause alone. The distances are None if that flight was cut short."""

    cause: str
    end_shift: float | None
    worst_miss: float | None
    stopped: str | None


def effects(plan: ManoeuvrePlan, whole: Flight, engine: Engine) -> Iterator[Effect]:
    """`whole` is the plan's flight with everything on. The shifts are from the two-body prediction."""
    mission = plan.mission
    causes = {name: replace(mission, forces=(name,), finite=False) for name in mission.forces}
    if mission.finite:
        causes["finite burns"] = replace(mission, forces=())
    for cause, alone in [*causes.items(), *([("all together", mission)] if len(causes) > 1 else [])]:
        flight = whole
        if (alone.forces, alone.finite) != (mission.forces, mission.finite):
            legs = clock_legs(plan, alone.finite)
            flight = fly(
                replace(plan.flight_plan, forces=alone.forces, finite=alone.finite, legs=legs), engine
            )
        if flight.stopped:
            yield Effect(cause, None, None, flight.stopped)
            continue
        ideal = plan.predictions[-1]
        # A last thrust arc ends after the impulse that it stands for.
        later = _coast(Dynamics(mission.body), ideal.state, flight.duration - ideal.time, engine)
        misses = [met.distance for met in encounters(plan, flight)]
        yield Effect(cause, norm(flight.final.r - later.r), max(misses, default=None), None)


def gravity_losses(flight: Flight, engine: Engine) -> Iterator[float]:
    """For each burn, its Δv less that of one impulse at its middle with the same effect on energy and direction."""
    two_body = Dynamics(flight.plan.body)
    for leg in flight.legs:
        if leg.burn and not leg.burn.duration:
            yield 0.0
        elif leg.burn:
            # The other forces act with or without the burn, so they are flown for both and cancel.
            idle = _coast(leg.dynamics, leg.burn.before, leg.burn.duration, engine, leg.burn.time)
            without, with_burn = (
                _coast(two_body, state, -leg.burn.duration / 2, engine) for state in (idle, leg.state)
            )
            gained = 2 * two_body.body.mu * (1 / without.radius - 1 / with_burn.radius)
            speed = math.sqrt(max(with_burn.speed**2 + gained, 0.0))
            yield leg.burn.magnitude - norm(speed * unit(with_burn.v) - without.v)


def _coast(dynamics: Dynamics, state: State, duration: float, engine: Engine, time: float = 0.0) -> State:
    """Backwards, which only two-body flight may go, is forwards with the velocity reversed."""
    if duration >= 0:
        return engine.coast(dynamics, time, state, time + duration).end if duration else state
    back = engine.coast(dynamics, time, State(state.r, -state.v), time - duration).end
    return State(back.r, -back.v)
