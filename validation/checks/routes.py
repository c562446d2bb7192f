"""Did each transfer and phasing loop take the route that the user chose?

Perturbations and thrust arcs have to bend a route a little, so off the closed form these allow more than a goal does.
"""

import math
from collections.abc import Iterator

import numpy as np

from sim.elements import elements_of, period_of
from sim.flight import FlownBurn
from sim.flight_plan import PHASING, BurnKind
from sim.mission.goals import Meet, ReachLongitude
from sim.mission.terms import CountsBurns, Lasts, LeavesFrom, Loops, TurnsPlane
from sim.state import State
from sim.vectors import angle_between, cross, norm
from validation.checks.check import Check, Finding
from validation.checks.flown_step import FlownStep
from validation.wording import counted, lapse

_STRAY_TURN, _STRAY_SHARE = math.radians(0.1), 0.1  # of a plane change, made where it was not asked for
_PAST_THE_HALF = 5.0  # degrees
_WOBBLE = 2e-3  # of an eccentricity or a tilt, under forces
_OFF_ORBIT, _OFF_ORBIT_SHARE = 5e-3, 0.1  # of the radius, and of the transfer's change in it
_PART_OF_A_LOOP = 80.0  # degrees
_NEARLY_ROUND = math.radians(359)
_SLIGHT_TRIMS = 5e-3  # of the orbit's speed
_TRIMS_SHARE, _TRIMS_LEAST = 0.05, 1e-3  # of a step's Δv, and km/s
_TURNED_BY = {"with_departure": BurnKind.DEPARTURE, "with_arrival": BurnKind.ARRIVAL}
_TRANSFER_BURNS = (BurnKind.DEPARTURE, BurnKind.MIDCOURSE, BurnKind.ARRIVAL, BurnKind.PLANE_CHANGE)

Fired = tuple[BurnKind, FlownBurn, State]


def _burns(flown: FlownStep) -> list[Fired]:
    """List each burn's kind, the burn, and the state after it."""
    return [(leg.burn.kind, leg.burn, leg.state) for leg in flown.legs if leg.burn]


def _transfer_burns(flown: FlownStep) -> list[Fired]:
    """List the burns up to the transfer's last, with any trims on the way."""
    burns = _burns(flown)
    count = max((n for n, (kind, *_) in enumerate(burns, start=1) if kind in _TRANSFER_BURNS), default=0)
    return burns[:count]


def _no_transfer(flown: FlownStep, note: str) -> Finding:
    """A route's key has nothing to hold if no transfer was needed. It fails if other burns have made one instead."""
    trims = sum(burn.magnitude for kind, burn, _ in _burns(flown) if kind not in PHASING)
    most, subject = _SLIGHT_TRIMS * flown.end.state.speed, "Δv of the trims, in place of the route asked for"
    check = flown.check("trims", subject, most, trims, 0.0, "km/s", bound="at most")
    return flown.note(note) if check.passed else check


def count_findings(flown: FlownStep, term: CountsBurns) -> Iterator[Finding]:
    burns = [burn for _, burn, _ in _burns(flown) if burn.magnitude > 1e-11]
    trims = [burn.magnitude for burn in burns if burn.kind is BurnKind.TRIM]
    yield flown.supporting("burn count", "firings, trims aside", term.count, len(burns) - len(trims), 0, "")
    whole = sum(burn.magnitude for burn in burns)
    most = max(_TRIMS_SHARE * whole, _TRIMS_LEAST)
    yield flown.supporting("trims", "Δv of the trims", most, sum(trims), 1e-9, "km/s", bound="at most")
    if sum(trims) > _TRIMS_SHARE * whole:
        yield flown.note(
            f"trims fire besides its {counted(term.count, 'burn')}, with {sum(trims) / whole:.0%} of the Δv."
        )


def duration_findings(flown: FlownStep, term: Lasts) -> Iterator[Finding]:
    """If it burns at all, the last firing ends the step: it may not be there early and idle. Another's plan may."""
    if flown.given:
        taken = flown.end.time - flown.start_time
        subject, late = "time taken to arrive", flown.allowed.position / flown.end.state.speed
        yield flown.check("arrival time", subject, term.duration, taken, late, "s", bound="at most")
        if term.duration - taken > max(late, 1.0):
            yield flown.note(f"the plan arrives {lapse(term.duration - taken)} before the duration is up.")
        return
    firings = [burn for _, burn, _ in _burns(flown)]
    end = firings[-1].time + firings[-1].duration if firings else flown.end.time
    for time in dict.fromkeys([end, flown.end.time]):
        taken = time - flown.start_time
        yield flown.check(
            "arrival time", "time taken to arrive", term.duration, taken, flown.allowed.time, "s"
        )


def turn_findings(flown: FlownStep, term: TurnsPlane) -> Iterator[Finding]:
    burns, where = _transfer_burns(flown), term.where
    if not burns:
        yield _no_transfer(flown, "plane_change is not used, as there is no transfer to make.")
        return
    turns = [(kind, angle_between(burn.before.normal, after.normal)) for kind, burn, after in _burns(flown)]
    total = sum(turn for _, turn in turns)
    if math.degrees(total) < flown.allowed_angle:
        yield flown.note("plane_change has nothing to place, as the plane does not turn.")
    allowed = flown.allowed_angle if flown.is_exact else math.degrees(_STRAY_TURN + _STRAY_SHARE * total)
    if not isinstance(where, str):
        made = math.degrees(sum(turn for kind, turn in turns if kind is BurnKind.DEPARTURE))
        yield flown.supporting("plane change", "turn at departure", math.degrees(where), made, allowed, "deg")
        return
    order = list(dict.fromkeys(kind for kind, *_ in burns if kind is not BurnKind.TRIM))
    arrives_first = order[-2:] == [BurnKind.ARRIVAL, BurnKind.PLANE_CHANGE]
    before_arrival = [] if arrives_first else [kind for kind in order if kind is not BurnKind.ARRIVAL][-1:]
    in_place = {"before": order[:1], "before_arrival": before_arrival, "after": order[-1:]}.get(where)
    own = BurnKind.PLANE_CHANGE if in_place == [BurnKind.PLANE_CHANGE] else _TURNED_BY.get(where)
    stray = math.degrees(sum(turn for kind, turn in turns if kind != own))
    subject = f"turn made other than {where.replace('_', ' ')}"
    yield flown.supporting("plane change", subject, 0, stray, allowed, "deg")


def departure_findings(flown: FlownStep, term: LeavesFrom) -> Iterator[Finding]:
    burns, at_apsis = _transfer_burns(flown), term.is_apsis
    offsets = []
    for kind, burn, _ in burns:
        if term.is_about(kind, [other for other, *_ in burns]):
            if at_apsis:
                line = elements_of(burn.before, flown.body.mu).eccentricity_vector
            else:
                line = cross(burns[-1][2].normal, burns[0][1].before.normal)
            # Under forces, the apsides of a near circle and the nodes of a slight tilt wander all round it.
            if norm(line) > (_WOBBLE if flown.dynamics.forces else 1e-10):
                offsets.append(angle_between(term.sign * line, flown.at(burn.time + burn.duration / 2).r))
            if kind is BurnKind.DEPARTURE and at_apsis:
                break
    name = term.point if at_apsis else f"{term.point} node"
    if not offsets:
        note = f"leaving from the {name} is not checked, as this transfer has no such departure to speak of."
        yield flown.note(note) if burns else _no_transfer(flown, note)
        return
    allowed = flown.allowed_angle if flown.is_exact else _PAST_THE_HALF
    offset, reach = math.degrees(min(offsets)), 0.0 if term.exactly else 90.0
    if term.exactly and flown.dynamics.forces:
        reach = math.degrees(math.asin(min(_WOBBLE / norm(line), 1.0)))
    subject = f"departure's angle from the {name}"
    yield flown.supporting("departure point", subject, reach, offset, allowed, "deg", bound="at most")


def _loop_legs(flown: FlownStep) -> list[int]:
    """Find the loop's legs. It runs from burn to burn, trims aside, however little of it the plan has marked."""
    legs, indices = flown.flight.legs, flown.step.legs
    if marked := [index for index in indices if flown.flight.plan.legs[index].is_loop]:
        ends = [n for n in indices if (burn := legs[n].burn) and burn.kind is not BurnKind.TRIM]
        first = max((n + 1 for n in ends if n < marked[0]), default=marked[0])
        return list(range(first, min((n + 1 for n in ends if n >= marked[-1]), default=indices.stop)))
    if _burns(flown) and not _transfer_burns(flown):
        return list(indices)  # trims did its work
    whole = {one for kind, one, _ in _burns(flown) if not (kind is BurnKind.TRIM or one.command.pass_number)}
    between_burns = [n for n in indices[1:] if legs[n - 1].burn in whole and legs[n].burn in whole]
    return [n for n in between_burns if legs[n].swept > _NEARLY_ROUND]


def loop_findings(flown: FlownStep, term: Loops) -> Iterator[Finding]:
    inside, has_transfer = _loop_legs(flown), bool(_transfer_burns(flown))
    if not inside:
        if not term.is_default:
            yield flown.note("no phasing loop was needed, so its keys are not used.")
        return
    legs = [flown.flight.legs[index] for index in inside]
    start, end, swept = flown.flight.before_leg(inside[0])[0], legs[-1].time, sum(leg.swept for leg in legs)
    if term.revolutions:
        allowed = flown.allowed_angle if flown.is_exact else _PART_OF_A_LOOP
        angles = 360 * term.revolutions, math.degrees(swept)
        yield flown.supporting("loop revolutions", "angle swept in the loop", *angles, allowed, "deg")
    if term.direction:
        yield from _direction(flown, term.direction, _gain(flown, start, end, swept), has_transfer)
    if term.place and has_transfer:
        yield _start_of_loop(flown, term.place, inside)
    if term.place and term.place != "separate":
        times = [burn.time for kind, burn, _ in _transfer_burns(flown) if kind is not BurnKind.TRIM]
        last = legs[-1].burn.time if legs[-1].burn else end
        first = flown.flight.legs[inside[0] - 1].burn if inside[0] > flown.step.legs.start else None
        began = first.time if first else start
        beyond = sum(time < began if term.place == "departure" else time > last for time in times)
        side = "before" if term.place == "departure" else "after"
        yield flown.supporting("loop place", f"burns {side} the split {term.place} burn", 0, beyond, 0, "")
    if term.period:
        # The periods that meet the target are one of its own apart, shared among the revolutions.
        count = max(round(swept / math.tau), 1)
        period, apart = (end - start) / count, period_of(flown.end.state, flown.body.mu) / count
        is_shortest = term.period < period <= 1.05 * apart
        allowed = apart * (1.05 if is_shortest else 0.55)
        yield flown.supporting("loop period", "period of the loop", term.period, period, allowed, "s")


def _direction(flown: FlownStep, way: str, gain: float, has_transfer: bool) -> Iterator[Check]:
    """A corrected transfer does some of the phasing itself, so after one the shorter way is not held to."""
    moved = math.degrees(gain)
    allowed = flown.allowed_angle if flown.is_exact else 1.0 if has_transfer else 0.01
    if way != "shortest":
        moved *= 1 if way == "ahead" else -1
        subject = f"angle moved {way}"
        yield flown.supporting("loop direction", subject, 0, moved, allowed, "deg", bound="at least")
    if not has_transfer:
        most = 180 if way == "shortest" else 360
        allowed = allowed if flown.is_exact else 1.0
        yield flown.supporting(
            "loop length", "angle moved", most, abs(moved), allowed, "deg", bound="at most"
        )


def _start_of_loop(flown: FlownStep, place: str, inside: list[int]) -> Check:
    """A separate loop starts from the orbit that the step ends in. A split burn's parts are at one radius."""
    first, last = (flown.flight.legs[index] for index in (max(inside[0] - 1, 0), inside[-1]))
    before = first.burn.before if first.burn else first.state
    orbits = [elements_of(state, flown.body.mu) for state in (flown.start, before, flown.end.state)]
    began, left, ended = (np.array([orbit.periapsis_radius, orbit.apoapsis_radius]) for orbit in orbits)
    allowed = _OFF_ORBIT * ended[1] + _OFF_ORBIT_SHARE * float(np.abs(ended - began).max())
    if place == "separate":
        subject, off = "apsides before the loop, less those reached", float(np.abs(left - ended).max())
    else:
        subject = "radii of the split burn's parts, one less the other"
        off = before.radius - last.state.radius
    allowed = flown.allowed.position if flown.is_exact else allowed
    return flown.supporting("loop start", subject, 0, off, allowed, "km")


def _gain(flown: FlownStep, start: float, end: float, swept: float) -> float:
    """Measure what the loop gains on the target or the ground, or else what the step gains on its twin."""
    for goal in flown.step.goals:
        if isinstance(goal, Meet):
            arcs = flown.flight.target_arcs[goal.target]
            return swept - sum(arc.swept for arc in arcs if start <= arc.start_time < end)
        if isinstance(goal, ReachLongitude):
            return swept - flown.body.rotation_rate * (end - start)
    twin = flown.twin(flown.end.time)
    return sum(leg.swept for leg in flown.legs) - twin.swept
