"""Hold a slot, cycle after cycle, each from the state that the last one left.

Near a slot that the Earth's field pushes away from, a rounding error grows e-fold in some five months. So the burns
are flown here exactly as the replay will fly them, on its engine, and the two agree to the last bit.
"""

import math
from collections import Counter

import numpy as np

from analytic.mechanics.conic import Conic
from analytic.steps.keep import why_out_of_reach
from burnproof.targeting.keeping.cycle import DAY, REST, Cycle, Push, Station, plan_cycle
from burnproof.targeting.keeping.forecast import TiltDrift, tilt_of
from burnproof.targeting.pilot import Pilot
from sim.flight_plan import AtTime, Burn, BurnKind
from sim.mission.goals import HoldBox, first_of
from sim.mission.step import Planning
from sim.vectors import norm, wrapped

_WORTH_A_NOTE = 0.002  # km/s
_NEARLY = 0.97  # of max_burn
_LONGEST_GAP = 40 * DAY  # the inclination can be biased for no longer a relocation


def keep_station(pilot: Pilot, goal: HoldBox) -> str | None:
    """Fly the step, or as much of it as the box can be held for, and then say why not."""
    mission, here, slot = pilot.mission, pilot.here, _slot(pilot, goal)
    if problem := why_out_of_reach(goal, slot, Conic(here.state, mission.body.mu), mission.body, here.time):
        return problem
    station, lengths = _station(pilot, goal, slot), Counter[int]()
    ready = here.time + REST + (pilot.running / 2 if not mission.finite and mission.limits.max_burn else 0.0)
    while pilot.here.time < station.end and not pilot.stopped:
        began = pilot.here.time
        cycle = plan_cycle(station, pilot.here, pilot.craft, max(ready, began + REST))
        if max(cycle.excursions.values()) > goal.box:
            return _why_too_small(pilot, station, cycle)
        for push in cycle.pushes:
            ready = _fire(pilot, station, push, ready)
        if (until := min(began + cycle.days * DAY, station.end)) > pilot.here.time:
            pilot.fly(AtTime(until))
        lengths[cycle.days] += 1
        pilot.ticks.on_station(pilot.here.time - began)
    (usual, _), *others = lengths.most_common() or [(0, 0)]
    if any(leg.burn for leg in pilot.legs):
        also = f", and at times {' or '.join(str(days) for days, _ in others)}" if others else ""
        pilot.notes.append(f"the station-keeping cycle is {usual} {'day' if usual == 1 else 'days'}{also}.")
    _note_if_dear(pilot)
    return None


def _slot(pilot: Pilot, goal: HoldBox) -> float:
    if goal.longitude is not None:
        return goal.longitude
    then = pilot.after_step(goal.since - 1)
    slot = pilot.mission.body.longitude(then.state.r, then.time)
    if then.step and pilot.mission.steps[then.step - 1].planning is Planning.AS_WRITTEN:
        pilot.notes.append(f"the slot is where the steps before left it, at {math.degrees(slot):.4f}°E.")
    return slot


def _note_if_dear(pilot: Pilot) -> None:
    flown = sum(leg.burn.magnitude for leg in pilot.flown if leg.burn)
    estimate = pilot.plan.dv_of(pilot.planned)
    if 0 < estimate < (flown - _WORTH_A_NOTE) / 1.1:
        pilot.notes.append(
            f"this takes {flown * 1000:,.1f} m/s, where the net drift alone needs {estimate * 1000:,.1f}. A tight box, "
            "a weak engine or a start off centre costs the rest."
        )


def _next_keep(pilot: Pilot) -> tuple[float, HoldBox] | None:
    """Say how long after this step the next keep begins, and give its goal."""
    plan = pilot.plan
    for later in plan.steps[pilot.number :]:
        if goal := first_of(HoldBox, plan.mission.goals[later.number - 1]):
            return plan.before_leg(later.legs[0])[0] - plan.end_of(pilot.planned).time, goal
    return None


def _station(pilot: Pilot, goal: HoldBox, slot: float) -> Station:
    mission, here = pilot.mission, pilot.here
    gap, then = _next_keep(pilot) or (math.inf, goal)
    is_same_slot = not gap and (then.longitude is None or abs(wrapped(then.longitude - slot)) < 1e-6)
    next_east = then.box if is_same_slot else goal.box
    next_north = then.box if not gap and then.north_south else goal.box
    gap = gap if gap < _LONGEST_GAP and then.north_south else 0.0
    end, longest = here.time + goal.duration, math.inf
    if pilot.craft.has_engine and (mission.finite or mission.limits.max_burn):
        longest = min(_NEARLY * (mission.limits.max_burn or math.inf), DAY)
    drift = TiltDrift(here.dynamics, here.time, end + 30 * DAY + gap)
    leeway = max(tilt_of(here) - drift.widest_wobble, 0.0)
    return Station(goal, slot, end, gap, (next_east, next_north), longest, drift, leeway)


def _fire(pilot: Pilot, station: Station, push: Push, ready: float) -> float:
    """Fire the burn, and say when the engine is ready again."""
    mission, craft, speed = pilot.mission, pilot.craft, pilot.here.state.speed
    dv = np.array([push.dv, 0.0, 0.0])
    if push.kind is BurnKind.NORTH_SOUTH:
        # An impulse that only turns the velocity has a little against it. A thrust arc turns with it.
        turn = push.dv / speed
        impulse = [speed * (math.cos(turn) - 1), speed * math.sin(turn), 0]
        dv = np.array([0, push.dv, 0] if mission.finite else impulse)
    lasts = craft.burn_time(norm(dv)) if station.longest < math.inf else 0.0
    ignition = max(push.time - lasts / 2, ready, pilot.here.time)
    if ignition + lasts >= station.end or pilot.stopped:
        return ready
    pilot.fly(AtTime(ignition if mission.finite else ignition + lasts / 2), Burn(push.kind, dv, "VNB"))
    return ignition + lasts + REST


def _why_too_small(pilot: Pilot, station: Station, cycle: Cycle) -> str:
    mission, here, box = pilot.mission, pilot.here, station.goal.box
    angle, off = max(cycle.excursions.items(), key=lambda item: item[1])
    problem = (
        f"the box of ±{math.degrees(box):g}° cannot be held from {mission.date_at(here.time)}: even with burns every "
        f"day, the {angle} would be {math.degrees(off):.3g}° off."
    )
    tilt = tilt_of(here)
    if not station.goal.north_south and tilt**2 / 4 > box / 2:
        growth = norm(station.drift.rate(here.time)) * 1.1 * (station.end - here.time)
        last = min(tilt + growth, math.radians(15.5))
        enough = math.ceil(100 * (math.degrees(max(last, tilt) ** 2 / 4) * 1.1 + 0.03)) / 100
        return (
            f"{problem} The tilt, by then {math.degrees(tilt):.2g}°, draws a figure of eight. Use "
            f'box = "{enough:g} deg", a shorter duration, or north_south = true.'
        )
    cures = ["Widen the box"]
    if station.longest < math.inf:
        cures.append("give the step more thrust")
    if here.time + 3 * DAY > station.end - station.goal.duration > here.time - 3 * DAY:
        cures.append("arrive nearer to its centre and to rest")
    return f"{problem} {', or '.join(cures)}."
