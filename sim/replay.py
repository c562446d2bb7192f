"""Fly a flight plan: coast to each trigger, fire, and carry the flown state on."""

import math
from collections.abc import Callable
from dataclasses import replace

from sim.dynamics import Dynamics, Thrust
from sim.elements import elements_of, mean_motion
from sim.engines import Engine
from sim.flight import Arc, Flight, FlownBurn, FlownLeg
from sim.flight_plan import (
    DEGENERATE,
    LONGEST_BURN,
    LONGEST_FLIGHT,
    STANDING_ON,
    After,
    AfterAngle,
    AtApsis,
    AtNode,
    AtTime,
    Before,
    Burn,
    FlightPlan,
    Leg,
    Trigger,
)
from sim.following import with_followed_targets
from sim.local_frames import NEARLY_VERTICAL
from sim.pad import stand
from sim.spiral import fly_spiral
from sim.state import State
from sim.vectors import cross, norm, unit


def fly(
    plan: FlightPlan,
    engine: Engine,
    tick: Callable[[float], None] = lambda _: None,
    begun: Flight | None = None,
) -> Flight:
    """The flight stops at the first leg that cannot be finished, and says why. `tick` is given each leg's length.

    `begun` is a flight of the plan's first legs, which are then not flown again. A flight that outlasts a target's
    file is refused.
    """
    begun = begun or Flight(plan, (), dict.fromkeys(plan.targets, ()))
    legs, stopped = list(begun.legs), begun.stopped
    time, state, dynamics = begun.duration, begun.final, begun.dynamics_before_leg(len(legs))
    states = legs[-1].targets if legs else plan.targets
    targets = {name: state for name, state in states.items() if name not in plan.ephemerides}
    target_arcs = {name: list(arcs) for name, arcs in begun.target_arcs.items()}
    target_dynamics = {name: plan.dynamics(name) for name in targets}
    for leg in plan.legs[len(legs) :]:
        if stopped:
            break
        flown, stopped = fly_leg(leg, engine, dynamics, time, state, plan.finite)
        arcs = _coast_targets(engine, target_dynamics, targets, time, flown.time)
        if fallen := [(arc.end_time, name) for name, arc in arcs.items() if arc.ending == "surface"]:
            when, name = min(fallen)
            stopped = f'target "{name}" {dynamics.fate} at {when:,.1f} s'
            # The flight ends then, unless the engine is running.
            if not flown.burn or when <= flown.burn.time:
                flown = fly_leg(Leg(leg.step, AtTime(when)), engine, dynamics, time, state, False)[0]
                arcs = _coast_targets(engine, target_dynamics, targets, time, when)
        for name, arc in arcs.items():
            target_arcs[name].append(arc)
            targets[name] = arc.end
        legs.append(replace(flown, targets=dict(targets)))
        tick(flown.time - time)
        time, state, dynamics = flown.time, flown.state, flown.dynamics
    flight = Flight(plan, tuple(legs), {name: tuple(arcs) for name, arcs in target_arcs.items()}, stopped)
    return with_followed_targets(flight, len(begun.legs))


def _coast_targets(
    engine: Engine, dynamics: dict[str, Dynamics], states: dict[str, State], time: float, until: float
) -> dict[str, Arc]:
    if until <= time:
        return {}
    return {name: engine.coast(dynamics[name], time, state, until) for name, state in states.items()}


def fly_leg(
    leg: Leg, engine: Engine, dynamics: Dynamics, time: float, state: State, finite: bool
) -> tuple[FlownLeg, str | None]:
    """Fly one leg of the spacecraft alone, and give the reason if it could not be finished."""
    arcs, stopped = _coast_to(leg.trigger, engine, dynamics, time, state)
    if arcs:
        time, state = arcs[-1].end_time, arcs[-1].end
    burn, fired = leg.burn and leg.burn.sized_for(dynamics.craft), None
    if burn and not stopped and burn.frame != "inertial" and not state.has_plane:
        stopped = f"the {burn.frame} frame does not exist in vertical flight"
    if burn and not stopped:
        if burn.steering or (finite and burn.lasts(dynamics.craft) > 0):
            fire = fly_spiral if burn.steering else _thrust
            burning, fired, stopped = fire(burn, leg.step, engine, dynamics, time, state)
            if burning:
                arcs, time, state = (*arcs, *burning), burning[-1].end_time, burning[-1].end
        else:
            fired = FlownBurn(burn, leg.step, time, state, burn.dv @ state.axes(burn.frame))
            state = State(state.r, state.v + fired.dv)
        if fired:
            dynamics = replace(dynamics, craft=burn.leaves(dynamics.craft, fired.magnitude))
    return FlownLeg(leg.step, arcs, fired, time, state, dynamics, {}), stopped


def _thrust(
    burn: Burn, step: int, engine: Engine, dynamics: Dynamics, time: float, state: State
) -> tuple[list[Arc], FlownBurn | None, str | None]:
    """Run the engine until it has given the burn's Δv, or the tank is dry."""
    craft, needed = burn.engine(dynamics.craft), burn.lasts(dynamics.craft)
    # Near an apoapsis gravity turns more slowly than it does on average, and a burn there may be longer.
    rate = min(mean_motion(state, dynamics.body.mu), math.sqrt(dynamics.body.mu / state.radius**3))
    revolutions = needed * rate / math.tau
    if burn.planned and revolutions > LONGEST_BURN:
        reason = (
            f'the burn "{burn.label}" is too long for its orbit: {needed:,.0f} s is {revolutions:,.2f} of a '
            f"revolution, and the limit is {LONGEST_BURN:g}. Use a thrust of "
            f"{(craft.thrust or 0.0) * 1010 * revolutions / LONGEST_BURN:.3g} N or more to fly it whole"
        )
        return [], None, reason
    available = ((craft.mass or 0.0) - (craft.dry_mass or 0.0)) / (craft.mass_flow or 1e-300)
    thrusting = replace(dynamics, craft=craft, thrust=Thrust(unit(burn.dv), burn.frame, time))
    arcs, stopped = _steer(engine, thrusting, state, max(0.0, min(needed, available, LONGEST_FLIGHT)))
    arc = arcs[-1]
    duration = arc.end_time - time
    if needed > available and not stopped:
        stopped = (
            f'the propellant ran out at {arc.end_time:,.1f} s, {duration:,.1f} s into the burn "{burn.label}"'
        )
    size = craft.dv_after(duration) if stopped else norm(burn.dv)
    # Over half a turn the ends' directions cancel, and the first has to stand for the arc.
    axes = state.axes(burn.frame)
    is_short = sum(one.swept for one in arcs) < 3
    direction = unit(burn.dv @ (axes + arc.end.axes(burn.frame) if is_short else axes))
    return arcs, FlownBurn(burn, step, time, state, size * direction, duration, craft), stopped


def _steer(engine: Engine, dynamics: Dynamics, state: State, duration: float) -> tuple[list[Arc], str | None]:
    """A local frame flips over when the level speed passes through zero, and no integrator gets past that.

    So in such a frame the arc is flown in pieces, each too short to take away half of that speed.
    """
    craft = dynamics.craft
    assert dynamics.thrust is not None
    assert craft.mass is not None
    assert craft.thrust is not None
    time, frame = dynamics.thrust.ignition, dynamics.thrust.frame
    cut_off, arcs = time + duration, list[Arc]()
    hardest = craft.thrust / max(craft.mass - craft.mass_flow * duration, 1e-3 * craft.mass)
    while True:
        level_speed = norm(cross(unit(state.r), state.v))
        until = cut_off if frame == "inertial" else min(cut_off, time + level_speed / 2 / hardest)
        arcs.append(engine.coast(dynamics, time, state, until))
        if (stopped := _why_cut_short(arcs[-1], "time", dynamics)) or until == cut_off:
            return arcs, stopped
        if level_speed < NEARLY_VERTICAL:
            cause = f"the thrust stopped the orbital motion, where {frame} has no meaning"
            return arcs, f'{cause}. Use frame = "inertial"'
        time, state = until, arcs[-1].end


def _coast_to(
    trigger: Trigger, engine: Engine, dynamics: Dynamics, time: float, state: State
) -> tuple[tuple[Arc, ...], str | None]:
    """Give the arcs flown, and the reason if the trigger was not reached."""
    if state.radius < dynamics.lowest_radius:
        return (), f"the spacecraft {dynamics.fate} at {time:,.1f} s"
    if isinstance(trigger, Before):
        ahead, stopped = _coast_to(trigger.event, engine, dynamics, time, state)
        if stopped:
            return ahead, stopped
        if (ignition := ahead[-1].end_time - trigger.lead) < time:
            return (), f"the centred burn should have lit {time - ignition:,.1f} s before this wait began"
        trigger = AtTime(ignition)
    if isinstance(trigger, After | AtTime):
        until = time + trigger.duration if isinstance(trigger, After) else trigger.time
        if until <= time:
            return (), None if until == time else f"the time {until:,.3f} s had already passed"
        if dynamics.body.is_standing(state):
            return (stand(dynamics.body, time, state, until),), None
        arc = engine.coast(dynamics, time, state, until)
        return (arc,), _why_cut_short(arc, "time", dynamics)
    if reason := _why_event_is_meaningless(trigger, state, dynamics.body.mu):
        return (), reason
    # Step off first, or the apsis or node that the spacecraft stands on would fire at once.
    events = [trigger] if isinstance(trigger, AfterAngle) else [AfterAngle(STANDING_ON), trigger]
    arcs: list[Arc] = []
    for event in events:
        arcs.append(engine.coast(dynamics, time, state, time + LONGEST_FLIGHT, event))
        if reason := _why_cut_short(arcs[-1], "event", dynamics):
            # Decades of escape tell nothing, and every target would fly them too.
            if arcs[-1].ending != "surface":
                arcs.pop()
            break
        time, state = arcs[-1].end_time, arcs[-1].end
    return tuple(arcs), reason


def _why_cut_short(arc: Arc, wanted: str, dynamics: Dynamics) -> str | None:
    if arc.ending == "surface":
        return f"the spacecraft {dynamics.fate} at {arc.end_time:,.1f} s"
    return None if arc.ending == wanted else "the point that it waited for never came"


def _why_event_is_meaningless(trigger: Trigger, state: State, mu: float) -> str | None:
    """Here an event function is pure noise, and its roots would fire the burn at random."""
    if isinstance(trigger, AtApsis) and elements_of(state, mu).eccentricity < DEGENERATE:
        return "it waited for an apsis on a circular orbit"
    if isinstance(trigger, AtNode) and (
        not state.has_plane or norm(cross(state.normal, trigger.normal)) < DEGENERATE
    ):
        return "it waited to cross a plane that it was flying in"
    return None
