"""Adjust one stretch: first until its goals hold, then for less Δv while they go on holding.

Each round linearises the flight by finite differences, and scipy's SLSQP solves the small problem that results.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import minimize

from burnproof.targeting.constraints import Constraints
from burnproof.targeting.controls import Control
from sim.engines import Engine
from sim.flight import FlownLeg
from sim.replay import fly_leg
from sim.vectors import Array, norm

# All in m/s. A time counts as the change that it makes in the direction of a burn of _TIME_WEIGHT.
_TIME_WEIGHT = 300.0
_PROBE = 0.01
_CLEARANCE = 0.02
_MET = 2e-6
_ROUNDED_CORNER = 1e-3
_NOT_WORTH_A_ROUND = 0.01
_NOT_WORTH_A_BURN = 0.03
_MOST_ROUNDS = 12
_MOST_NEWTON_STEPS = 40


@dataclass(frozen=True, eq=False)
class Shot:
    """One flight of the stretch. `legs` begins with the one before it, and is short if the flight stopped."""

    controls: Sequence[Control]
    legs: Sequence[FlownLeg]
    errors: Array
    margins: Array
    stopped: bool

    @property
    def shortfall(self) -> float:
        return (
            math.inf if self.stopped else float(np.linalg.norm([*self.errors, *np.minimum(self.margins, 0)]))
        )

    @property
    def holds(self) -> bool:
        return self.shortfall <= _MET


def shoot(
    controls: Sequence[Control],
    start: FlownLeg,
    constraints: Constraints,
    engine: Engine,
    finite: bool,
    like: Shot | None = None,
) -> Shot:
    """`like` is an earlier shot by the same engine, whose legs are kept up to the first control that differs."""
    legs = [start]
    for index, control in enumerate(controls):
        if like and index < len(like.legs) - (2 if like.stopped else 1) and like.controls[index] is control:
            legs.append(like.legs[index + 1])
            continue
        like = None
        flown, stopped = fly_leg(
            control.leg, engine, legs[-1].dynamics, legs[-1].time, legs[-1].state, finite
        )
        legs.append(flown)
        if stopped:
            return Shot(controls, legs, np.empty(0), np.empty(0), True)
    return Shot(controls, legs, constraints.errors(legs), constraints.margins(legs), False)


class DifferentialCorrector:
    def __init__(
        self,
        start: FlownLeg,
        constraints: Constraints,
        engine: Engine,
        finite: bool,
        controls: Sequence[Control],
    ) -> None:
        self.start, self.constraints, self.engine, self.finite = start, constraints, engine, finite
        self.best = self._shoot(controls, None)
        self.shortest = [control.duration * control.is_hold for control in controls]
        self._rough: Shot | None = None
        self._lay_out()

    def _lay_out(self) -> None:
        """The unknowns: three for each burn that may change, then one for each time that may."""
        controls, legs = self.best.controls, self.best.legs
        self.burns = [
            index for index, control in enumerate(controls) if control.burn and control.role != "fixed"
        ]
        self.times = [index for index, control in enumerate(controls) if control.movable]
        ends = [legs[min(index + 1, len(legs) - 1)].state for index in self.times]
        self.seconds = np.array([end.radius / max(end.speed, 0.1) / _TIME_WEIGHT for end in ends])
        self.anchors = (
            self._burn_vectors(controls)
            * np.array([controls[index].role == "near" for index in self.burns])[:, None]
        )
        self.size = 3 * len(self.burns) + len(self.times)

    def solve(self) -> Shot:
        if self.best.stopped or not self.size or (self.best.holds and not len(self.best.errors)):
            return self.best
        self.best = self._restore(self.best, None, _MOST_NEWTON_STEPS)
        if self.best.holds:
            self._economise()
            self._drop_idle_trims()
        return self.best

    def _shoot(self, controls: Sequence[Control], like: Shot | None) -> Shot:
        return shoot(controls, self.start, self.constraints, self.engine, self.finite, like)

    def _burn_vectors(self, controls: Sequence[Control]) -> Array:
        return np.reshape(
            [burn.dv * 1000 for burn in (controls[index].burn for index in self.burns) if burn], (-1, 3)
        )

    def _cost(self, shot: Shot) -> float:
        return float(np.linalg.norm(self._burn_vectors(shot.controls) - self.anchors, axis=1).sum())

    def _moved(self, controls: Sequence[Control], step: Array) -> list[Control]:
        moved = list(controls)
        for index, change in zip(self.burns, step[: 3 * len(self.burns)].reshape(-1, 3), strict=True):
            if (burn := moved[index].burn) and change.any():
                moved[index] = replace(moved[index], burn=replace(burn, dv=burn.dv + change / 1000))
        for index, delay in zip(self.times, step[3 * len(self.burns) :] * self.seconds, strict=True):
            if delay:
                moved[index] = replace(
                    moved[index], duration=max(moved[index].duration + float(delay), self.shortest[index])
                )
        return moved

    def _slopes(self, shot: Shot) -> Array | None:
        """Of the errors and then the margins, against each unknown. None if a probe cannot be flown."""
        engine = self.engine.rougher()
        base = self._rough = shoot(
            shot.controls, self.start, self.constraints, engine, self.finite, self._rough
        )
        probes = [
            shoot(self._moved(shot.controls, step), self.start, self.constraints, engine, self.finite, base)
            for step in _PROBE * np.eye(self.size)
        ]
        if any(probe.stopped for probe in [base, *probes]):
            return None
        return np.transpose([_values(probe) - _values(base) for probe in probes]) / _PROBE

    def _restore(self, shot: Shot, slopes: Array | None, most_steps: int) -> Shot:
        """Newton's method. Given `slopes` it only refines them, by Broyden's rule, and never measures afresh."""
        may_measure, fresh = slopes is None, False
        for _ in range(most_steps):
            if shot.holds or shot.stopped:
                break
            if slopes is None:
                slopes, fresh = self._slopes(shot), True
                if slopes is None:
                    break
            step = self._step(shot, slopes, None)
            for share in (1.0, 0.5, 0.25, 0.1, 0.03, 0.01) if fresh else (1.0,):
                trial = self._shoot(self._moved(shot.controls, share * step), shot)
                if trial.shortfall < shot.shortfall:
                    break
            else:
                if fresh or not may_measure:
                    break
                slopes = None
                continue
            step, slow = share * step, trial.shortfall > 0.5 * shot.shortfall
            slopes = slopes + np.outer(_values(trial) - _values(shot) - slopes @ step, step) / (step @ step)
            shot, slopes, fresh = trial, None if slow and may_measure else slopes, False
        return shot

    def _economise(self) -> None:
        caution, slopes = 0.02, None
        for _ in range(_MOST_ROUNDS if self.size > len(self.best.errors) else 0):
            if slopes is None and (slopes := self._slopes(self.best)) is None:
                return
            moved = self._moved(self.best.controls, self._step(self.best, slopes, caution))
            cost = self._cost(self.best)
            if cost - self._cost(replace(self.best, controls=moved)) < _NOT_WORTH_A_ROUND:
                return
            trial = self._restore(self._shoot(moved, self.best), slopes, 10)
            if trial.holds and self._cost(trial) < cost:
                self.best, slopes, caution = trial, None, caution / 3
                if cost - self._cost(trial) < _NOT_WORTH_A_ROUND:
                    return
            else:
                caution *= 6

    def _drop_idle_trims(self) -> None:
        """A trim that the search has all but emptied is removed, if the other burns can do its work."""
        idle = [
            n
            for n, control in enumerate(self.best.controls)
            if control.is_trim and control.burn and norm(control.burn.dv) * 1000 < _NOT_WORTH_A_BURN
        ]
        for group in [idle, *([index] for index in idle if len(idle) > 1)]:
            kept = self.best
            anchors = dict(zip(self.burns, self.anchors, strict=True))
            cost = self._cost(self.best)
            if not any(kept.controls[index].burn for index in group):
                continue
            fewer = [replace(one, burn=None) if n in group else one for n, one in enumerate(kept.controls)]
            self.best = self._shoot(fewer, kept)
            self._lay_out_keeping(anchors)
            self.best = self._restore(self.best, None, 8) if self.size else self.best
            if not self.best.holds or self._cost(self.best) > cost + _NOT_WORTH_A_ROUND:
                self.best = kept
                self._lay_out_keeping(anchors)

    def _lay_out_keeping(self, anchors: dict[int, Array]) -> None:
        self._lay_out()
        self.anchors = np.reshape([anchors[index] for index in self.burns], (-1, 3))

    def _step(self, shot: Shot, slopes: Array, caution: float | None) -> Array:
        """The change that meets the linearised goals: the smallest or, given `caution`, the cheapest near here."""
        count, split = len(shot.errors), 3 * len(self.burns)
        left, sizes, right = (
            np.linalg.svd(slopes[:count]) if count else (np.empty((0, 0)), np.empty(0), np.eye(self.size))
        )
        rank = int(np.sum(sizes > 1e-5))
        needed: Array = -right[:rank].T @ (left[:, :rank].T @ shot.errors / sizes[:rank])
        freedom = right[rank:].T
        # No coast may become negative, and no hold shorter.
        rows = np.vstack([slopes[count:], np.eye(self.size)[split:]])
        # The lowest of several perigees has corners, where slopes mislead. Aiming clear of the limit steps over them.
        margins = shot.margins - _CLEARANCE * np.minimum(np.linalg.norm(slopes[count:], axis=1), 1.0)
        room = (
            np.concatenate(
                [margins, [shot.controls[n].duration - self.shortest[n] for n in self.times] / self.seconds]
            )
            + rows @ needed
        )
        if not freedom.size or (caution is None and room.min(initial=0) >= 0):
            return needed
        burns = self._burn_vectors(shot.controls) - self.anchors

        def cost(free: Array) -> tuple[float, Array]:
            step = needed + freedom @ free
            value = (caution or 1.0) * float(step @ step) / 2
            slope = (caution or 1.0) * step
            if caution is not None:
                vectors = burns + step[:split].reshape(-1, 3)
                lengths = np.sqrt(np.sum(vectors**2, axis=1) + _ROUNDED_CORNER**2)
                value += float(lengths.sum())
                slope[:split] += (vectors / lengths[:, None]).ravel()
            return value, slope @ freedom

        bounds: Any = {
            "type": "ineq",
            "fun": lambda free: room + rows @ freedom @ free,
            "jac": lambda _: rows @ freedom,
        }
        options: Any = {"maxiter": 300, "ftol": 1e-9}
        found = minimize(
            cost, np.zeros(freedom.shape[1]), jac=True, method="SLSQP", constraints=bounds, options=options
        )
        return needed + freedom @ found.x if np.isfinite(found.x).all() else needed


def _values(shot: Shot) -> Array:
    return np.concatenate([shot.errors, shot.margins])
