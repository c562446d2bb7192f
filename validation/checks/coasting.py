"""Did each wait and stay last as it was written, and each of the user's own burns fire so?"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from sim.columns import dots, lengths, units
from sim.elements import period_of
from sim.flight import Arc, FlownLeg
from sim.flight_plan import STANDING_ON, BurnKind
from sim.mission.goals import Claim, StayBeside, first_of
from sim.mission.terms import Coasts, Fires, OrbitPoint, Varied
from sim.sampling import sample_arc
from sim.vectors import Vector, norm, unit
from validation.checks.check import Check, Finding, Tolerances
from validation.checks.flown_mission import JudgedStep
from validation.checks.flown_step import FlownStep
from validation.checks.script_stops import stop_notes
from validation.wording import counted, show

_GIVES_WAY = "the next burn is centred on its impulse, so it lights before this wait ends."
_SAMPLED_EVERY = 0.05  # rad


def coast_findings(flown: FlownStep, coast: Coasts) -> Iterator[Finding]:
    # Thrust arcs make a stay longer, and it follows its target only to within so far.
    stay = first_of(StayBeside, flown.step.goals)
    trims = [leg.burn.magnitude for leg in flown.legs if leg.burn]
    check = partial(flown.supporting, bound="at least" if stay and trims else "equal")
    arc = _planned_arc_after(flown)
    if trims and not stay:
        added = f"{counted(len(trims), 'trim')} of {show(sum(trims), 'km/s')} in all"
        yield flown.note(f"the corrector added {added} to this wait, for min_altitude or a claim.")
        if flown.mission.varied_runs or not _needs_trims(flown):
            why = (
                "vary does not allow"
                if flown.mission.varied_runs
                else "neither min_altitude nor a claim needs"
            )
            subject = f"Δv in a wait that {why}"
            yield flown.check("trims", subject, 0, sum(trims), Tolerances.velocity, "km/s")
    run_on = _to_centre(flown)
    if coast.until:
        yield from _at_point(flown, coast.until, np.array(coast.pole or flown.equator[2]), run_on)
        yield from _on_script_stop(flown)
    elif varied := _may_vary(flown):
        end = run_on[0].end_time if run_on else flown.end.time
        yield from _in_bounds(flown, varied[0], end - flown.start_time)
    elif coast.revolutions is not None:
        wanted = 360 * coast.revolutions
        swept = math.degrees(sum(arc.swept for arc in [*_arcs(flown), *run_on]))
        allowed = flown.allowed_angle
        if stay and trims:
            strays = stay.within or flown.allowed.position
            allowed += 2 * math.degrees(strays / flown.elements.periapsis_radius)
        if arc and allowed < wanted - swept < math.degrees(arc.swept):
            yield flown.note(_GIVES_WAY)
            swept = wanted
        yield check("angle coasted", "angle coasted", wanted, swept, allowed, "deg")
    elif coast.duration is not None:
        since = flown.start_time if flown.step.written.clock_time is None else _clock_before(flown)
        due, end = since + coast.duration, run_on[0].end_time if run_on else flown.end.time
        if due < flown.start_time - flown.allowed.time:
            yield flown.note(
                f"this wait counts from the ignition before it, and that burn runs {show(flown.start_time - due, 's')} "
                "past its end. What follows is that much late."
            )
            end += due - flown.start_time
        elif arc and end + flown.allowed.time < due < arc.time:
            yield flown.note(_GIVES_WAY)
            end = due
        yield check("time coasted", "time coasted", coast.duration, end - since, flown.allowed.time, "s")


def _on_script_stop(flown: FlownStep) -> Iterator[Finding]:
    """The first step that a script's line makes speaks for all that it makes."""
    stops = flown.mission.script_stops
    if own := stops.get(flown.step.number):
        numbers = [number for number, stop in stops.items() if stop.line == own.line]
        if numbers[0] == flown.step.number:
            yield from stop_notes(
                flown.mission, flown.flight, (flown.steps[number - 1] for number in numbers)
            )


def _may_vary(flown: FlownStep) -> tuple[Varied, ...]:
    return flown.step.written.vary if flown.mission.correct and flown.mission.varied_runs else ()


def _in_bounds(flown: FlownStep, varied: Varied, value: float) -> Iterator[Finding]:
    guess, unit_of = flown.step.written.value_of(varied), varied.unit
    allowed = Tolerances.velocity if varied.along else Tolerances.time
    if abs(value - guess) > allowed:
        yield flown.note(
            f"{varied.name} was varied from {show(guess, unit_of, 6)} to {show(value, unit_of, 7)}."
        )
    for bound, side in ((varied.lower, "at least"), (varied.upper, "at most")):
        if math.isfinite(bound):
            yield flown.supporting(
                "varied", f"varied {varied.name}", bound, value, allowed, unit_of, bound=side
            )


def _needs_trims(flown: FlownStep) -> bool:
    """A claim follows, or a twin that only coasts comes under min_altitude. Later waits may share that work."""
    earlier = {burn.step for burn in flown.flight.burns if burn.step < flown.step.number}
    if _is_for_a_claim(flown) or any(flown.mission.steps[number - 1].is_wait for number in earlier):
        return True
    twin = flown.twin(flown.end.time + period_of(flown.start, flown.body.mu))
    return twin.lowest_radius < flown.mission.floor


def _arcs(flown: FlownStep) -> list[Arc]:
    return [arc for leg in flown.legs for arc in leg.arcs]


def _lead_after(flown: FlownStep, step: JudgedStep) -> float:
    """Give half the flown length of the burn after `step` if the user centred it."""
    terms = [term for later in flown.steps[step.number :][:1] for term in later.terms]
    is_centred = any(isinstance(term, Fires) and term.burn.centred for term in terms)
    fired = [leg.burn for leg in flown.flight.legs[step.legs.stop :][:1] if leg.burn]
    return fired[0].duration / 2 if is_centred and fired else 0.0


def _to_centre(flown: FlownStep) -> list[Arc]:
    """Before a centred burn, the wait is held to where coasting on to the burn's middle would have led."""
    end, lead = flown.end, _lead_after(flown, flown.step)
    return [flown.engine.coast(end.dynamics, end.time, end.state, end.time + lead)] if lead else []


def _planned_arc_after(flown: FlownStep) -> FlownLeg | None:
    """Find the planner's thrust arc that lights as this wait ends. A wait with a claim may not give way to it."""
    for leg in flown.flight.legs[flown.step.legs.stop :][:1] if not flown.step.goals else ():
        if leg.burn and leg.burn.time == flown.end.time and leg.burn.kind is not BurnKind.OWN:
            return leg
    return None


def _clock_before(flown: FlownStep) -> float:
    """A timed wait counts from the end of the step before, but the user's own burns take none of its time."""
    waited = 0.0
    for step in reversed(flown.steps[: flown.step.number - 1]):
        if step.written.clock_time is None:
            return flown.flight.legs[step.legs[-1]].time + _lead_after(flown, step) + waited
        waited += step.written.clock_time
    return waited


def _at_point(flown: FlownStep, point: OrbitPoint, pole: Vector, run_on: list[Arc]) -> Iterator[Finding]:
    """The height over the equator, or the climb rate, rises through zero there, and did not on the way."""
    samples = [sample_arc(arc, flown.body.mu, _SAMPLED_EVERY)[1] for arc in [*_arcs(flown), *run_on]]
    states = np.vstack([flown.start.as_array(), *samples]).T
    name = point.replace("_", " ")
    if point in ("periapsis", "apoapsis"):
        values, noise = dots(units(states[:3]), states[3:]), Tolerances.velocity
        sign = 1.0 if point == "periapsis" else -1.0
        subject, allowed, units_of = f"climb rate at the {name}", flown.allowed.velocity, "km/s"
    else:
        values, noise = pole @ states[:3], Tolerances.position
        rising = pole @ states[3:, -1]
        sign = {"ascending_node": 1.0, "descending_node": -1.0}.get(point) or math.copysign(1, rising)
        subject, allowed, units_of = f"height over the equator at the {name}", flown.allowed.position, "km"
    yield flown.supporting("point waited for", subject, 0, float(values[-1]), allowed, units_of)
    # The point that it stood on does not count.
    beyond_start = lengths(units(states[:3]) - unit(flown.start.r)[:, None]) > 2 * STANDING_ON
    sides = np.sign(sign * values[np.maximum.accumulate(beyond_start) & (np.abs(values) > noise)][:-1])
    crossings = np.diff(sides)
    rises = np.sum(crossings > 0) + np.sum(sides[-1:] > 0)
    passed = int(np.count_nonzero(crossings) if point == "node" else rises)
    yield flown.supporting("point passed", f"times that the {name} was passed or mistaken", 0, passed, 0, "")


def burn_findings(flown: FlownStep, term: Fires) -> Iterator[Finding]:
    written, varied = term.burn, _may_vary(flown)
    yield from _mistimed(flown, term)
    own = [leg for leg in flown.legs if leg.burn and leg.burn.kind is BurnKind.OWN]
    leg = own[0] if len(own) == 1 else flown.end
    command = leg.burn.command if leg.burn and len(own) == 1 else None
    given = np.full(3, math.nan)
    if command and leg.burn and not leg.burn.duration:
        given = leg.burn.before.axes(written.frame) @ (leg.state.v - leg.burn.before.v)
    elif command and leg.burn and command.frame == written.frame:
        given = unit(command.dv) * leg.burn.spent_by(leg.time)
    # What may vary is taken as it was flown, and all the rest is held to what was written.
    for one in varied:
        if one.along:
            value = float(given @ one.along)
            written = replace(written, dv=written.dv + (value - written.dv @ one.along) * np.array(one.along))
        else:
            value = leg.burn.duration if leg.burn and flown.flight.plan.finite else written.duration or 0.0
            written = replace(written, duration=value)
        yield from _in_bounds(flown, one, value)
    written = written.sized_for(flown.dynamics.craft)
    error, is_free = norm(given - written.dv), flown.mission.correct and not flown.mission.varied_runs
    if error > Tolerances.velocity and is_free and _is_for_a_claim(flown):
        parts = ", ".join(f"{round(part * 1000, 3) + 0.0:,.3f}" for part in given.tolist())
        yield flown.note(
            f"the corrector changed your burn by {show(error, 'km/s')} to meet a claim. It is [{parts}] m/s."
        )
        if written.duration and command and command.duration is None:
            yield flown.note(f"so it lasts {show(command.lasts(flown.dynamics.craft), 's', 6)}.")
            return
    else:
        yield flown.supporting("own burn", "Δv less that written", 0, error, Tolerances.velocity, "km/s")
    if written.duration and written.dv.any() and leg.burn:
        stated = written.thrust or flown.dynamics.craft.thrust
        used = written.engine(flown.dynamics.craft).thrust
        if stated and used and flown.dynamics.craft.mass and used < 0.99 * stated:
            yield flown.note(
                f"this burn's duration gives it a thrust of {show(used * 1000, 'N', 3)}, less than the engine's."
            )
        if flown.flight.plan.finite:
            durations = written.duration, leg.burn.duration
            yield flown.supporting(
                "own burn's length", "length of the burn", *durations, Tolerances.time, "s"
            )
        else:
            yield flown.note(
                f"this burn lasts {show(written.duration, 's')}, but is flown as an impulse at its middle."
            )


def _mistimed(flown: FlownStep, term: Fires) -> Iterator[Check]:
    """A burn lights at once. An impulse stands at its middle, or later by up to half an earlier burn's length."""
    idle = flown.end.time - flown.start_time - sum(leg.burn.duration for leg in flown.legs if leg.burn)
    due = 0.0
    if not (flown.flight.plan.finite or term.burn.centred):
        terms = (one for step in flown.steps[: flown.step.number] for one in step.terms)
        *earlier, half = ((one.burn.duration or 0.0) / 2 for one in terms if isinstance(one, Fires))
        due = min(max(idle, half), half + max(earlier, default=0.0))
    check = flown.supporting("own burn's time", "coast around the burn", due, idle, Tolerances.time, "s")
    if not check.passed:  # Any sound plan passes it, so only a failure is listed.
        yield check


def _is_for_a_claim(flown: FlownStep) -> bool:
    goals = next((step.goals for step in flown.steps[flown.step.number - 1 :] if step.goals), ())
    return bool(goals) and all(isinstance(goal, Claim) for goal in goals)
