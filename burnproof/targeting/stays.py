"""Keep a target company."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from burnproof.targeting.controls import EMPTY_TRIM, Control, Rest
from burnproof.targeting.proximity import Trailing
from burnproof.targeting.shooting import Shooter, Shot
from burnproof.targeting.solver import DifferentialCorrector
from sim.elements import period_of
from sim.flight_plan import LONGEST_FLIGHT, After, AfterAngle
from sim.mission.goals import HOLD_STAY, PERTURBED_MISS, Meet, StayBeside
from sim.mission.terms import Coasts
from sim.vectors import angle_about, cross, norm

_MOST_HOPS, _MOST_HALVINGS, _MOST_JOINED = 2000, 6, 3
_LONGEST_HOP = 0.3  # revolutions
_LEAST_ROOM = 9e-4  # of keep_out
_ON_TIME = 1e-4  # s
_ROOM_FOR_A_TRIM = 2.0  # times its length


def keep_beside(shooter: Shooter, coast: Shot, stay: StayBeside) -> Shot:
    """Coast if that stays near enough. If not, hop from beside the target to beside it, and halve a hop that strays."""
    start = shooter.start
    keep_out = shooter.constraints.mission.limits.keep_out
    since = shooter.began.get(stay.since + 1, start.time)
    target = Trailing.by(shooter.constraints.targets[stay.target], stay.behind, since)
    allowed = 0.9 * (stay.within or min(PERTURBED_MISS, HOLD_STAY * abs(stay.behind or math.inf)))
    if keep_out and stay.behind:
        allowed = min(allowed, max(0.9 * (abs(stay.behind) - keep_out), _LEAST_ROOM * keep_out))
    beside = target.at(start.time)
    if norm(start.state.r - beside.r) > allowed:
        return coast
    (term,) = shooter.constraints.terms
    assert isinstance(term, Coasts)
    duration = (
        _time_to_go_round(target, start.time, term.revolutions) if term.revolutions else term.duration or 0.0
    )
    count = math.ceil(duration / (_LONGEST_HOP * period_of(start.state, start.dynamics.body.mu)))
    if not 0 < count <= _MOST_HOPS or (not coast.stopped and _farthest(coast, target) <= allowed):
        return coast
    meeting = shooter.held_to(goals=(Meet(stay.target),), terms=(), latest=math.inf, hold_point=target)
    end, shortest = start.time + duration, duration / count / 2**_MOST_HALVINGS
    even = [start.time + duration * number / count for number in range(1, count + 1)]
    hop_ends = sorted({*even[:-1], end, *_times_to_copy(shooter, target, end)}, reverse=True)
    controls, legs, joined = list[Control](), [start], 0
    while hop_ends:
        now, until = legs[-1].time, hop_ends.pop()
        if until <= now and hop_ends:  # A thrust arc has run past it.
            continue
        shot = (_hop if hop_ends else _last_hop)(replace(meeting, start=legs[-1]), until)
        if hop_ends and not shot.holds and joined < _MOST_JOINED:
            joined += 1  # The engine may need longer than this hop, so it is joined to the next.
            continue
        may_halve = not joined and until - now > shortest and count < _MOST_HOPS
        if shot.holds and may_halve and _farthest(shot, target) > allowed:
            hop_ends, count = [*hop_ends, until, (now + until) / 2], count + 1
            continue
        controls, legs, joined = [*controls, *shot.controls], [*legs, *shot.legs[1:]], 0
        if shot.stopped:
            break
        if not shot.holds:  # The whole stay is still flown, and the hop says what could not be met.
            return replace(shot, controls=coast.controls, legs=coast.legs)
    return replace(shot, controls=controls, legs=legs)


def _times_to_copy(shooter: Shooter, point: Trailing, end: float) -> Iterator[float]:
    """A hop begins at each of the target's impulses, so that its trim is that burn. A thrust arc straddles it."""
    start, constraints = shooter.start, shooter.constraints
    for time, dv in point.target.impulses(start.time - point.lag, end - point.lag):
        trim = constraints.step.written.powering(replace(EMPTY_TRIM, dv=np.array([dv, 0.0, 0.0])))
        lead = trim.lead_time(start.dynamics.craft) if constraints.mission.finite else 0.0
        yield max(time + point.lag - lead, start.time)


def _hop(shooter: Shooter, until: float, comes_to_rest: bool = False) -> Shot:
    """Trim now, so as to be at the point `until` then. The coast gives way to the length of the trim."""
    number = shooter.constraints.step.number
    rest = Rest(number, until - shooter.start.time, is_angle=False)
    pair = [
        Control(number, After(0.0), EMPTY_TRIM),
        Control(number, rest, EMPTY_TRIM if comes_to_rest else None),
    ]
    shot = DifferentialCorrector(shooter.held_to(position_only=not comes_to_rest), pair).solve()
    # Among the stay's other hops, the coast no longer counts from this one's start.
    first, second = shot.controls
    coasted = After(max(until - shot.legs[1].time, 0.0))
    return replace(shot, controls=[first, replace(second, coast=coasted)])


def _last_hop(shooter: Shooter, end: float) -> Shot:
    """Come to rest at the point. A thrust arc does that early, so that the stay still ends on time."""
    shot = _hop(shooter, end, comes_to_rest=True)
    early = end - _ROOM_FOR_A_TRIM * (shot.legs[-1].time - end)
    if not shot.holds or shot.legs[-1].time <= end + _ON_TIME or early <= shot.legs[1].time:
        return shot
    sooner = _hop(shooter, early, comes_to_rest=True)
    if not sooner.holds or sooner.legs[-1].time > end:
        return shot
    controls = [*sooner.controls, Control(shooter.constraints.step.number, After(end - sooner.legs[-1].time))]
    return replace(sooner, controls=controls, legs=shooter.fly(controls)[0])


def _time_to_go_round(point: Trailing, time: float, revolutions: float) -> float:
    """A coast from the point gives nearly the time. The point may since have left that coast, as a file's does."""
    turns = AfterAngle(math.tau * revolutions)
    arc = point.target.engine.coast(point.dynamics, time, point.at(time), LONGEST_FLIGHT, turns)
    there = point.at(arc.end_time)
    behind = angle_about(there.normal, there.r, arc.end.r)
    return arc.end_time - time + behind * there.radius**2 / norm(cross(there.r, there.v))


def _farthest(shot: Shot, point: Trailing) -> float:
    return max((point.farthest_from(arc) for leg in shot.legs[1:] for arc in leg.arcs), default=0.0)
