"""Adjust one stretch: first until its goals hold, then for less Δv while they go on holding.

Each round linearises the flight by finite differences, and scipy's SLSQP solves the small problem that results.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analytic.numerics import damped_newton, slsqp
from burnproof.targeting.controls import Control
from burnproof.targeting.measures import IN_A_KM_S
from burnproof.targeting.shooting import Shooter, Shot
from burnproof.targeting.unknowns import Unknowns
from sim.vectors import Array, norm

# All in m/s.
_PROBE = 0.01
_STILL_LINEAR = 30.0  # the most that a probe may move an error: over many long revolutions it can be hundreds
_CLEARANCE = 0.02
_ROUNDED_CORNER = 1e-3
_NOT_WORTH_A_ROUND = 0.01
_NOT_WORTH_A_ROUND_OF_PASSES = 2e-4  # a share of their Δv
_NOT_WORTH_A_BURN = 0.03
_MOST_ROUNDS = 12
_MOST_NEWTON_STEPS = 40


class DifferentialCorrector:
    def __init__(self, shooter: Shooter, controls: Sequence[Control]) -> None:
        self.shooter, self.rough = shooter, replace(shooter, engine=shooter.engine.rougher())
        self.best = shooter.shoot(controls)
        self._rough_shot: Shot | None = None
        self._measured: tuple[Unknowns | None, Array | None] = None, None  # the last Jacobian
        # Central differences cost twice as much, so they are used only once forward ones have failed.
        self._is_central = False
        self.unknowns = Unknowns(self.best.controls)

    def solve(self) -> Shot:
        if self.best.stopped or not self.unknowns.size or (self.best.holds and not len(self.best.residuals)):
            return self.best
        self._aim_again()
        self.best = self._restore(self.best, None, _MOST_NEWTON_STEPS)
        if self.best.holds:
            self._economise()
            self._drop_idle_trims()
            for _ in range(4):
                if self.best.holds and self._aim_again():
                    unknowns, jacobian = self._measured
                    if unknowns is self.unknowns:
                        self.best = self._restore(self.best, jacobian, 6)
                    self.best = self._restore(self.best, None, 10)
        return self.best

    def _aim_again(self) -> bool:
        """Update the stationary orbit, which depends a little on where it is reached. Returns whether it moved."""
        if moved := self.shooter.constraints.aim_at_stationary(self.best.legs[-1]):
            self.best = self.shooter.shoot(self.best.controls, self.best)
        return moved

    def _cost(self, controls: Sequence[Control]) -> float:
        return float(np.linalg.norm(self.unknowns.changes(controls), axis=1).sum())

    def _jacobian(self, shot: Shot) -> Array | None:
        """The derivatives of the errors and then the margins, or None if a probe cannot be flown."""
        base = self._rough_shot = self.rough.shoot(shot.controls, self._rough_shot)
        columns, linear = [], min(_STILL_LINEAR, self.shooter.constraints.linear_range(shot.legs[-1]))
        for index in range(self.unknowns.size):
            column = self._column(base, index, _PROBE, self._is_central)
            if column is not None and (steepest := np.abs(column).max(initial=0)) * _PROBE > linear:
                column = self._column(base, index, linear / steepest, True)
            if column is None:
                return None
            columns.append(column)
        self._measured = self.unknowns, np.transpose(columns)
        return self._measured[1]

    def _column(self, base: Shot, index: int, probe: float, is_central: bool) -> Array | None:
        unknowns, step = self.unknowns, probe * np.eye(self.unknowns.size)[index]
        ahead, behind = self.rough.shoot(unknowns.moved(base.controls, step), base), base
        if is_central and np.all(unknowns.angles(base.controls) >= unknowns.basis[unknowns.split :] @ step):
            behind, probe = self.rough.shoot(unknowns.moved(base.controls, -step), base), 2 * probe
        return None if ahead.stopped or behind.stopped else (_values(ahead) - _values(behind)) / probe

    def _restore(self, start: Shot, jacobian: Array | None, most_steps: int) -> Shot:
        """Meet the goals by Newton's method. A `jacobian` that is given is updated, but never measured afresh."""
        iterates = damped_newton(
            start,
            _values,
            self._jacobian if jacobian is None else jacobian,
            lambda shot, matrix: self._step(shot, matrix, None),
            lambda shot, _: shot.shortfall,
            lambda shot, step: self.shooter.shoot(self.unknowns.moved(shot.controls, step), shot),
        )
        for taken, shot in enumerate(iterates):
            if shot.holds or shot.stopped or taken == most_steps:
                return shot
        if jacobian is not None or self._is_central:
            return shot
        self._is_central = True
        return self._restore(shot, None, most_steps - taken)

    def _economise(self) -> None:
        damping, jacobian, worth = 0.02, None, _NOT_WORTH_A_ROUND
        if self.shooter.constraints.step.overtime is not None:
            # Passes trade their work along a very flat valley.
            worth = max(worth, _NOT_WORTH_A_ROUND_OF_PASSES * self.best.dv * IN_A_KM_S)
        for _ in range(_MOST_ROUNDS if self.unknowns.size > len(self.best.residuals) else 0):
            if jacobian is None and (jacobian := self._jacobian(self.best)) is None:
                return
            moved = self.unknowns.moved(self.best.controls, self._step(self.best, jacobian, damping))
            cost = self._cost(self.best.controls)
            if cost - self._cost(moved) < worth:
                return
            trial = self._restore(self.shooter.shoot(moved, self.best), jacobian, 10)
            if trial.holds and self._cost(trial.controls) < cost:
                self.best, jacobian, damping = trial, None, damping / 3
                if cost - self._cost(trial.controls) < worth:
                    return
            else:
                damping *= 6

    def _drop_idle_trims(self) -> None:
        """A trim that the search has all but emptied is removed, if the other burns can do its work."""
        idle = [
            index
            for index, control in enumerate(self.best.controls)
            if control.is_trim and control.burn and norm(control.burn.dv) * IN_A_KM_S < _NOT_WORTH_A_BURN
        ]
        for group in [idle, *([index] for index in idle if len(idle) > 1)]:
            kept, cost = self.best, self._cost(self.best.controls)
            if not any(one.burn for n, one in enumerate(kept.controls) if n in group):
                continue
            fewer = [replace(one, burn=None) if n in group else one for n, one in enumerate(kept.controls)]
            if len(fewer) > 1 and fewer[-1].movable and not fewer[-1].burn:  # its coast goes with a last trim
                fewer.pop()
            self.best = self.shooter.shoot(fewer, kept)
            self.unknowns = Unknowns(self.best.controls)
            self.best = self._restore(self.best, None, 8) if self.unknowns.size else self.best
            if not self.best.holds or self._cost(self.best.controls) > cost + _NOT_WORTH_A_ROUND:
                self.best = kept
                self.unknowns = Unknowns(self.best.controls)

    def _step(self, shot: Shot, jacobian: Array, damping: float | None) -> Array:
        """The change that meets the linearised goals: the smallest or, given `damping`, the cheapest near here."""
        count, basis, split = len(shot.residuals), self.unknowns.basis, self.unknowns.split
        left, sizes, right = (
            np.linalg.svd(jacobian[:count])
            if count
            else (np.empty((0, 0)), np.empty(0), np.eye(self.unknowns.size))
        )
        rank = int(np.sum(sizes > 1e-5))
        needed: Array = -right[:rank].T @ (left[:, :rank].T @ shot.residuals / sizes[:rank])
        freedom = right[rank:].T
        # No coast may become negative.
        rows = np.vstack([jacobian[count:], basis[split:]])
        # The lowest of several perigees has corners that mislead the Jacobian, so aim a little clear of the limit.
        margins = shot.margins - _CLEARANCE * np.minimum(np.linalg.norm(jacobian[count:], axis=1), 1.0)
        room = np.concatenate([margins, self.unknowns.angles(shot.controls)]) + rows @ needed
        if not freedom.size or (damping is None and room.min(initial=0) >= 0):
            return needed
        burns = self.unknowns.changes(shot.controls)

        def cost(free: Array) -> tuple[float, Array]:
            step = needed + freedom @ free
            value = (damping or 1.0) * float(step @ step) / 2
            gradient = (damping or 1.0) * step
            if damping is not None:
                vectors = burns + (basis[:split] @ step).reshape(-1, 3)
                lengths = np.sqrt(np.sum(vectors**2, axis=1) + _ROUNDED_CORNER**2)
                value += float(lengths.sum())
                gradient += (vectors / lengths[:, None]).ravel() @ basis[:split]
            return value, gradient @ freedom

        found = slsqp(
            cost,
            np.zeros(freedom.shape[1]),
            lambda free: (np.empty(0), room + rows @ freedom @ free),
            lambda _: (freedom[:0], rows @ freedom),
            bounds=None,
            maxiter=300,
            ftol=1e-9,
        )
        return needed + freedom @ found if np.isfinite(found).all() else needed


def _values(shot: Shot) -> Array:
    return np.concatenate([shot.residuals, shot.margins])
