"""Differential correction of a two-body plan, for perturbations and thrust arcs.

Each goal fixes where the spacecraft is when it is met, so the plan is corrected one stretch at a time, from
one goal to the next. Waits end as the user wrote them, unless `vary` says otherwise.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from analytic.plan import ManoeuvrePlan, PlannedStep
from burnproof.targeting.controls import Control, with_trims, written_control
from burnproof.targeting.free_impulses import free_chain
from burnproof.targeting.guesses import chain_guess, first_guesses, on_time
from burnproof.targeting.shooting import NEAR_ENOUGH, Shooter, Shot
from burnproof.targeting.solver import DifferentialCorrector
from burnproof.targeting.stays import keep_beside
from burnproof.targeting.varied import solve_varied
from sim.flight import FlownLeg
from sim.flight_plan import After, AfterAngle, Leg
from sim.mission.goals import StayBeside, first_of
from sim.mission.spec import MissionSpec
from sim.mission.terms import CountsBurns
from sim.vectors import norm

# A result that adds no more than this share and this much (km/s) to the planned Δv ends the search for a better.
_FAIR_SHARE, _FAIR_DV = 0.02, 0.002


def correct_planned(
    plan: ManoeuvrePlan, shooter: Shooter, planned_dv: float, may_change: bool
) -> tuple[Shot, str | None]:
    """Correct each first guess in turn until one has a fair price, or else take the best.

    The note is for a result that lets J2 turn the node, and so is no longer the closed form's way.
    """
    constraints, shots = shooter.constraints, []
    if not may_change:
        return shooter.shoot(next(first_guesses(plan, shooter))), None
    if impulses := free_chain(shooter.start, constraints, planned_dv):
        shots.append(shot := _solved(shooter, shooter.shoot(chain_guess(impulses, shooter))))
        if shot.nearly_holds:
            return shot, None if constraints.set_time else _drifting_note(shot, planned_dv)
    # If the step was planned again, its first plan may still be the cheaper way.
    fair = min(planned_dv, plan.dv_of(constraints.step, with_loss=plan.mission.finite) or planned_dv)
    for controls in first_guesses(plan, shooter):
        if not (planned_dv or constraints.set_time):
            idle = shooter.shoot([Control(constraints.step.number, After(0.0))])
            if idle.nearly_holds and not constraints.aim_at_stationary(shooter.start):
                return idle, None
        shots.append(shot := _solved(shooter, on_time(shooter, shooter.shoot(controls))))
        if shot.nearly_holds and shot.dv <= fair * (1 + _FAIR_SHARE) + _FAIR_DV:
            break
    return min(shots, key=lambda one: (max(one.shortfall, NEAR_ENOUGH), 0.0 if one.stopped else one.dv)), None


def correct_written(
    plan: ManoeuvrePlan, steps: Sequence[PlannedStep], shooter: Shooter, may_change: bool
) -> Shot:
    """Fly the user's own waits, stays and burns. If they `may_change`, they are trimmed to hold what they must."""
    if stay := first_of(StayBeside, shooter.constraints.goals):
        shooter = shooter.held_to(goals=())
    elif may_change and plan.mission.varied_runs:
        return solve_varied(plan, steps, shooter)
    shot = shooter.shoot([written_control(plan, step) for step in steps])
    if not may_change:
        return shot
    return keep_beside(shooter, shot, stay) if stay else _adjust_written(shooter, shot)


def why_unconverged(shot: Shot, mission: MissionSpec) -> str:
    if shot.stopped:
        if "drag" in mission.forces and any(control.is_loop for control in shot.controls):
            return f"{shot.stopped}. If the phasing loop dips into the air, give it more revolutions"
        return shot.stopped
    broken = [name for name, room in zip(shot.guarded, shot.margins, strict=True) if room < -NEAR_ENOUGH]
    if mission.varied_runs and not mission.steps[shot.controls[-1].step - 1].states_goal:
        return f"what may vary did not meet {' and '.join(broken)}, within its bounds and its iterations"
    if not any(control.burn and not control.fixed for control in shot.controls):
        return "there is no burn to adjust between the goal before and this one"
    if broken:
        return f"no burns were found that keep to {' and '.join(dict.fromkeys(broken))}"
    return (
        f"the nearest burns that were found still miss the goal by the worth of {np.linalg.norm(shot.residuals):.3g} "
        "m/s. The flight is too far from the two-body plan: shorten the coasts, or give more thrust"
    )


def legs_of(shooter: Shooter, shot: Shot) -> Iterator[tuple[Leg, FlownLeg]]:
    """Give each control as a leg, with its flight. The planner's coasts become times, and a wait keeps its event."""
    for index, control in enumerate(shot.controls):
        # A stretch that could not be flown to its end still needs a leg for each control.
        before, flown = (shot.legs[min(n, len(shot.legs) - 1)] for n in (index, index + 1))
        leg = shooter.leg(shot.controls, shot.legs[: index + 1], index)
        if isinstance(control.coast, AfterAngle) and index + 1 < len(shot.legs) - bool(shot.stopped):
            leg = replace(leg, trigger=After((flown.burn.time if flown.burn else flown.time) - before.time))
        is_idle = control.is_trim and leg.burn and not leg.burn.dv.any()
        yield replace(leg, burn=None) if is_idle else leg, flown


def _solved(shooter: Shooter, first: Shot) -> Shot:
    constraints = shooter.constraints
    if first.stopped:
        return first
    is_counted = constraints.set_time and first_of(CountsBurns, constraints.terms)
    for steering in (False, True) if is_counted else (True,):
        controls = with_trims(first.controls, first.legs[1:], constraints.mission.floor, steering)
        if (shot := DifferentialCorrector(shooter, controls).solve()).nearly_holds:
            break
    if not shot.nearly_holds or min(constraints.clearances(shot.legs), default=0) >= 0:
        return shot
    # The search for less Δv has cut a corner that the first guess went round.
    return DifferentialCorrector(shooter.held_to(keeps_out=True), controls).solve()


def _drifting_note(shot: Shot, planned: float) -> str:
    days = (shot.legs[-1].time - shot.legs[0].time) / 86400
    return (
        f"it lets J2 turn the node towards the target's, for {shot.dv * 1000:,.1f} m/s "
        f"in {days:,.1f} days. The two-body plan needs {planned * 1000:,.1f} m/s. A deadline or a duration sets how "
        "long it may take."
    )


def _adjust_written(shooter: Shooter, written: Shot) -> Shot:
    """The user's burns change only for a claim: in size if that will do, else in direction, else with a trim too."""
    constraints, controls = shooter.constraints, written.controls
    if not written.stopped and constraints.claims and constraints.claims_hold(written.legs[-1]):
        shooter = shooter.held_to(goals=())
        constraints, written = shooter.constraints, shooter.shoot(controls)
    if written.stopped or written.holds:
        return written
    has_target = any(claim.target for claim in constraints.claims)
    ways = [(False, False), (False, True)] if has_target else [(True, False), (False, False)]
    shots = []
    for keeps_direction, steering in ways if constraints.claims else ways[:1]:
        freed = [
            _freed(one, before, keeps_direction) if constraints.claims else one
            for one, before in zip(controls, written.legs, strict=False)
        ]
        freed = with_trims(freed, written.legs[1:], constraints.mission.floor, steering)
        shots.append(DifferentialCorrector(shooter, freed).solve())
        if shots[-1].holds:
            return shots[-1]
    # Burns that still fail are no better than the user's own, so those are flown.
    nearest = min(shots, key=lambda shot: shot.shortfall)
    if nearest.nearly_holds:
        return nearest
    unchanged = [replace(one, fixed=not constraints.claims) for one in controls]
    return replace(nearest, controls=unchanged, legs=written.legs)


def _freed(control: Control, before: FlownLeg, keeps_direction: bool) -> Control:
    """A burn with a duration keeps its thrust, and so changes its length."""
    if not (burn := control.burn):
        return control
    craft = before.dynamics.craft
    if burn.duration and burn.dv.any() and craft.mass:
        thrust, stated = burn.engine(craft).thrust or 0.0, burn.thrust or craft.thrust or math.inf
        if thrust <= 1.01 * stated:  # otherwise the report must go on naming the engine that cannot fly it
            burn = replace(burn.sized_for(craft), by_length=False, duration=None, thrust=thrust)
    keeps_direction &= norm(burn.dv) > 0
    return replace(control, burn=burn, fixed=False, anchor=burn.dv, keeps_direction=keeps_direction)
