"""Keep a target company."""

import math
from dataclasses import replace

from burnproof.targeting.controls import EMPTY_TRIM, Control
from burnproof.targeting.proximity import Trailing
from burnproof.targeting.shooting import Shooter, Shot
from burnproof.targeting.solver import DifferentialCorrector
from sim.elements import period_of
from sim.flight_plan import LONGEST_FLIGHT, After, AfterAngle
from sim.mission.goals import HOLD_STAY, PERTURBED_MISS, Meet, StayBeside
from sim.mission.terms import Coasts
from sim.vectors import angle_about, cross, norm

_MOST_HOPS, _MOST_HALVINGS = 2000, 6
_LONGEST_HOP = 0.3  # revolutions
_LEAST_ROOM = 9e-4  # of keep_out


def keep_beside(shooter: Shooter, coast: Shot, stay: StayBeside) -> Shot:
    """Coast if that stays near enough. If not, hop from beside the target to beside it, and halve a hop that strays."""
    start, step = shooter.start, shooter.constraints.step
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
    to_fly, shortest = [duration / count] * count, duration / count / 2**_MOST_HALVINGS
    controls, legs = list[Control](), [start]
    while to_fly:
        length = to_fly.pop()
        on_hop = replace(meeting.held_to(position_only=bool(to_fly)), start=legs[-1])
        pair = [
            Control(step.number, After(0.0), EMPTY_TRIM),
            Control(step.number, After(length), None if to_fly else EMPTY_TRIM),
        ]
        shot = DifferentialCorrector(on_hop, pair).solve()
        if shot.holds and length > shortest and count < _MOST_HOPS and _farthest(shot, target) > allowed:
            to_fly, count = [*to_fly, length / 2, length / 2], count + 1
            continue
        controls, legs = [*controls, *shot.controls], [*legs, *shot.legs[1:]]
        if shot.stopped:
            break
        if not shot.holds:  # The whole stay is still flown, and the hop says what could not be met.
            return replace(shot, controls=coast.controls, legs=coast.legs)
    return replace(shot, controls=controls, legs=legs)


def _time_to_go_round(point: Trailing, time: float, revolutions: float) -> float:
    """A coast from the point gives nearly the time. The point may since have left that coast, as a file's does."""
    turns = AfterAngle(math.tau * revolutions)
    arc = point.target.engine.coast(point.dynamics, time, point.at(time), LONGEST_FLIGHT, turns)
    there = point.at(arc.end_time)
    behind = angle_about(there.normal, there.r, arc.end.r)
    return arc.end_time - time + behind * there.radius**2 / norm(cross(there.r, there.v))


def _farthest(shot: Shot, point: Trailing) -> float:
    return max((point.farthest_from(arc) for leg in shot.legs[1:] for arc in leg.arcs), default=0.0)
