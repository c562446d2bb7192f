"""Keep a target company."""

import math
from dataclasses import replace

import numpy as np

from burnproof.targeting.controls import EMPTY_TRIM, Control
from burnproof.targeting.proximity import Trailing
from burnproof.targeting.shooting import Shooter, Shot
from burnproof.targeting.solver import DifferentialCorrector
from sim.elements import period_of
from sim.engines import Engine
from sim.flight_plan import LONGEST_FLIGHT, After, AfterAngle
from sim.mission.goals import HOLD_STAY, PERTURBED_MISS, Meet, StayBeside
from sim.mission.terms import Coasts
from sim.vectors import norm

_MOST_HOPS = 2000
_LEAST_ROOM = 9e-4  # of keep_out


def keep_beside(shooter: Shooter, coast: Shot, stay: StayBeside) -> Shot:
    """Coast if that stays near enough. If not, hop from beside the target to beside it, in ever shorter hops."""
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
    duration = term.duration or 0.0
    if term.revolutions:
        turns = AfterAngle(math.tau * term.revolutions)
        arc = shooter.engine.coast(target.dynamics, start.time, beside, LONGEST_FLIGHT, turns)
        duration = arc.end_time - start.time
    shot, hops = coast, math.ceil(duration / (0.3 * period_of(start.state, start.dynamics.body.mu)))
    meeting = shooter.held_to(goals=(Meet(stay.target),), terms=(), latest=math.inf, hold_point=target)
    for count in (hops * 2**doubling for doubling in range(5)):
        if not 0 < count <= _MOST_HOPS:
            break
        if not shot.stopped and _farthest(shot, target, shooter.engine) <= allowed:
            break
        controls, legs = list[Control](), [start]
        for hop in range(1, count + 1):
            on_hop = replace(meeting.held_to(position_only=hop < count), start=legs[-1])
            pair = [
                Control(step.number, After(0.0), EMPTY_TRIM),
                Control(step.number, After(duration / count), EMPTY_TRIM if hop == count else None),
            ]
            shot = DifferentialCorrector(on_hop, pair).solve()
            controls, legs = [*controls, *shot.controls], [*legs, *shot.legs[1:]]
            if shot.stopped:
                return replace(shot, controls=controls, legs=legs)
            if not shot.holds:  # The whole stay is still flown, and the hop says what could not be met.
                return replace(shot, controls=coast.controls, legs=coast.legs)
        shot = replace(shot, controls=controls, legs=legs)
    return shot


def _farthest(shot: Shot, target: Trailing, engine: Engine) -> float:
    farthest = 0.0
    for arc in (arc for leg in shot.legs[1:] for arc in leg.arcs):
        beside = engine.coast(target.dynamics, arc.start_time, target.at(arc.start_time), arc.end_time)
        times = np.linspace(arc.start_time, arc.end_time, int(8 + 5 * arc.swept))
        distances = np.linalg.norm((arc.at(times) - beside.at(times))[:, :3], axis=1)
        farthest = max(farthest, float(distances.max()))
    return farthest
