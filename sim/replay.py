"""Fly a flight plan: coast to each trigger, fire, and carry the flown state on."""

from sim.body import Body
from sim.elements import elements_of
from sim.engines import Engine
from sim.flight import Arc, Flight, FlownBurn, FlownLeg
from sim.plan import (
    DEGENERATE,
    LONGEST_FLIGHT,
    STANDING_ON,
    After,
    AfterAngle,
    AtApsis,
    AtNode,
    AtTime,
    FlightPlan,
    Leg,
    Trigger,
)
from sim.state import State
from sim.vectors import cross, norm


def fly(plan: FlightPlan, engine: Engine) -> Flight:
    """The flight stops at the first leg that cannot be finished, and says why."""
    time, state, targets = 0.0, plan.start, dict(plan.targets)
    legs: list[FlownLeg] = []
    target_arcs: dict[str, list[Arc]] = {name: [] for name in targets}
    stopped = None
    for leg in plan.legs:
        arcs, stopped = _coast_to(leg.trigger, engine, plan.body, time, state)
        if arcs:
            for name, target in targets.items():
                arc = engine.coast(plan.body, time, target, arcs[-1].end_time)
                target_arcs[name].append(arc)
                targets[name] = arc.end
                if arc.ending == "surface":
                    stopped = f'target "{name}" hit the surface at {arc.end_time:,.1f} s'
            time, state = arcs[-1].end_time, arcs[-1].end
        stopped = stopped or _why_burn_cannot_fire(leg, state)
        burn = None
        if leg.burn and not stopped:
            burn = FlownBurn(leg.burn.label, leg.step, time, state, leg.burn.dv @ state.axes(leg.burn.frame))
            state = State(state.r, state.v + burn.dv)
        legs.append(FlownLeg(leg.step, arcs, burn, time, state, dict(targets)))
        if stopped:
            break
    return Flight(plan, tuple(legs), {name: tuple(arcs) for name, arcs in target_arcs.items()}, stopped)


def _coast_to(
    trigger: Trigger, engine: Engine, body: Body, time: float, state: State
) -> tuple[tuple[Arc, ...], str | None]:
    """The arcs flown, and the reason if the trigger was not reached."""
    if isinstance(trigger, After | AtTime):
        until = time + trigger.duration if isinstance(trigger, After) else trigger.time
        if until <= time:
            return (), None if until == time else f"the time {until:,.3f} s had already passed"
        arc = engine.coast(body, time, state, until)
        return (arc,), _why_cut_short(arc, "time")
    if reason := _why_event_is_meaningless(trigger, state, body):
        return (), reason
    # Step off first, or the apsis or node that the spacecraft stands on would fire at once.
    events = [trigger] if isinstance(trigger, AfterAngle) else [AfterAngle(STANDING_ON), trigger]
    arcs: list[Arc] = []
    for event in events:
        arcs.append(engine.coast(body, time, state, time + LONGEST_FLIGHT, event))
        if reason := _why_cut_short(arcs[-1], "event"):
            break
        time, state = arcs[-1].end_time, arcs[-1].end
    return tuple(arcs), reason


def _why_cut_short(arc: Arc, wanted: str) -> str | None:
    if arc.ending == "surface":
        return f"the spacecraft hit the surface at {arc.end_time:,.1f} s"
    return None if arc.ending == wanted else "the point that it waited for never came"


def _why_event_is_meaningless(trigger: Trigger, state: State, body: Body) -> str | None:
    """Here an event function is pure noise, and its roots would fire the burn at random."""
    if isinstance(trigger, AtApsis) and elements_of(state, body.mu).eccentricity < DEGENERATE:
        return "it waited for an apsis on a circular orbit"
    if isinstance(trigger, AtNode) and (
        not state.has_plane or norm(cross(state.normal, trigger.normal)) < DEGENERATE
    ):
        return "it waited to cross a plane that it was flying in"
    return None


def _why_burn_cannot_fire(leg: Leg, state: State) -> str | None:
    if leg.burn and leg.burn.frame != "inertial" and not state.has_plane:
        return f"the {leg.burn.frame} frame does not exist in vertical flight"
    return None
