"""Meet claims by what `vary` names, and by nothing else.

This is the textbook differential corrector, as GMAT's `Target` runs it: Newton's method on forward differences, which
stops at the first values that meet every claim. So a loose claim is met as loosely as it is in GMAT.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analytic.numerics import least_step
from analytic.plan import ManoeuvrePlan, PlannedStep
from burnproof.targeting.controls import written_control
from burnproof.targeting.shooting import Shooter, Shot
from sim.errors import InputError
from sim.mission.goals import Claim
from sim.vectors import Array, norm

_INSIDE = 0.99  # of a claim's tolerance, so that the fresh flight is inside it too
_SHORTEST = 1e-6  # s: a burn of no length has no direction
_RETREATS = 0.5 ** np.arange(8)  # shares of a step, for when the whole of it cannot be flown
_SINGULAR = 1e-12


def solve_varied(plan: ManoeuvrePlan, steps: Sequence[PlannedStep], shooter: Shooter) -> Shot:
    """Give the first trial that meets the claims of these waits and burns, or else the nearest."""
    trials = _Trials(plan, steps, shooter)
    varied = [one for _, one in trials.variables]
    lower = np.array([one.lower if one.along else max(one.lower, _SHORTEST) for one in varied])
    upper, longest = np.array([one.upper for one in varied]), np.array([one.max_step for one in varied])
    values = np.array([step.written.value_of(one) for step, one in trials.variables])
    shot, errors = trials.fly(values)
    best = shot
    for _ in range(min((one.max_iterations for one in varied), default=1) - 1):
        if shot.stopped or shot.holds or (jacobian := trials.jacobian(values, errors)) is None:
            break
        change = least_step(jacobian, errors, _SINGULAR)
        change /= max(1.0, np.abs(change / longest).max())
        before = values
        for share in _RETREATS:
            values = np.clip(before + share * change, lower, upper)
            shot, errors = trials.fly(values)
            if not shot.stopped:
                break
        best = min(best, shot, key=lambda trial: trial.shortfall)
        if np.array_equal(values, before):
            break
    return best


class _Trials:
    def __init__(self, plan: ManoeuvrePlan, steps: Sequence[PlannedStep], shooter: Shooter) -> None:
        self.plan, self.steps, self.shooter = plan, steps, shooter
        self.variables = [(step, varied) for step in steps for varied in step.written.vary]
        self.claims = [
            (index, claim)
            for index, step in enumerate(steps, start=1)
            for claim in plan.mission.goals[step.number - 1]
            if isinstance(claim, Claim) and claim.quantity != "total_dv"  # that is only ever checked
        ]
        self.guarded = [f"the claim of {claim.quantity}" for _, claim in self.claims]
        for step in steps:
            if step.written.is_own_burn and step.written.varies_duration and not plan.mission.finite:
                problem = "an impulse has no duration to vary. Fly finite burns, or vary the parts of a dv."
                raise InputError(problem, (plan.mission.place_of(step.number),))

    def fly(self, values: Array) -> tuple[Shot, Array]:
        """Give the trial, and its errors in units of their tolerances."""
        written = {step.number: step.written for step in self.steps}
        for (step, varied), value in zip(self.variables, values.tolist(), strict=True):
            written[step.number] = written[step.number].with_value(varied, value)
        controls = [
            written_control(self.plan, replace(one, written=written[one.number])) for one in self.steps
        ]
        legs, stopped = self.shooter.fly(controls)
        if stopped:
            return Shot(controls, legs, stopped=stopped), np.empty(0)
        measure = self.shooter.constraints.claim_errors
        errors = [measure(claim, legs[index]) / claim.within for index, claim in self.claims]
        rooms = np.array([_INSIDE - norm(error) for error in errors])
        return Shot(controls, legs, margins=rooms, guarded=self.guarded), np.concatenate(
            [np.empty(0), *errors]
        )

    def jacobian(self, values: Array, errors: Array) -> Array | None:
        """Give the derivatives of the errors, or None if a probe cannot be flown."""
        columns = []
        for index, (_, varied) in enumerate(self.variables):
            probe = varied.perturbation * (-1 if values[index] + varied.perturbation > varied.upper else 1)
            shot, moved = self.fly(values + probe * np.eye(len(values))[index])
            if shot.stopped:
                return None
            columns.append((moved - errors) / probe)
        return np.transpose(columns) if np.isfinite(columns).all() else None
