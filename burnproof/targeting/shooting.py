"""Trial flights of one stretch."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from analytic.commanding import earlier
from burnproof.targeting.constraints import Constraints
from burnproof.targeting.controls import Control, Rest, through
from burnproof.targeting.measures import IN_A_KM_S
from burnproof.targeting.pilot import fly_on
from sim.engines import Engine
from sim.flight import FlownLeg
from sim.flight_plan import After, AfterAngle, Burn, Leg, Trigger
from sim.spacecraft import Spacecraft
from sim.vectors import Array, cross, norm, unit

_MET = 2e-6  # m/s
NEAR_ENOUGH = 1e-3  # m/s: 14 m at GEO, well inside what a goal allows


@dataclass(frozen=True, eq=False)
class Shot:
    """One trial. `legs` begins with the one before the stretch, and is short if the flight `stopped`."""

    controls: Sequence[Control]
    legs: Sequence[FlownLeg]
    residuals: Array = field(default_factory=lambda: np.empty(0))
    margins: Array = field(default_factory=lambda: np.empty(0))
    guarded: Sequence[str] = ()  # by each margin
    stopped: str | None = None

    @property
    def shortfall(self) -> float:
        broken = np.minimum(self.margins, 0)
        return math.inf if self.stopped else float(np.linalg.norm([*self.residuals, *broken]))

    @property
    def holds(self) -> bool:
        return self.shortfall <= _MET

    @property
    def nearly_holds(self) -> bool:
        return self.shortfall <= NEAR_ENOUGH

    @property
    def dv(self) -> float:
        return sum(norm(control.burn.dv) for control in self.controls if control.burn)


@dataclass(frozen=True, eq=False)
class Shooter:
    """Flies trials from `start`. `began` has the time at which each earlier step began."""

    start: FlownLeg
    began: Mapping[int, float]
    constraints: Constraints
    engine: Engine

    def held_to(self, **changes: Any) -> "Shooter":
        """Make a copy with these fields of the constraints changed."""
        return replace(self, constraints=replace(self.constraints, **changes))

    def shoot(self, controls: Sequence[Control], like: Shot | None = None) -> Shot:
        """`like` is an earlier shot by the same engine, whose legs are kept up to the first control that differs."""
        legs, stopped = self.fly(controls, like)
        if stopped:
            return Shot(controls, legs, stopped=stopped)
        askew = [
            cross(control.burn.dv, unit(control.anchor)) * IN_A_KM_S
            for control in controls
            if control.keeps_direction and control.burn and control.anchor is not None
        ]
        margins = self.constraints.margins(controls, legs)
        residuals = np.concatenate([self.constraints.residuals(legs), *askew])
        guarded, rooms = [name for name, _ in margins], np.array([room for _, room in margins])
        return Shot(controls, legs, residuals, rooms, guarded)

    def fly(self, controls: Sequence[Control], like: Shot | None = None) -> tuple[list[FlownLeg], str | None]:
        legs, finite = [self.start], self.constraints.mission.finite
        for index in range(len(controls)):
            # A wait depends on a centred burn after it.
            own = slice(index, index + (2 if self._is_centred(controls, index + 1) else 1))
            is_flown = like and index < len(like.legs) - (2 if like.stopped else 1)
            if like and is_flown and list(like.controls[own]) == list(controls[own]):
                legs.append(like.legs[index + 1])
                continue
            like = None
            flown, stopped = fly_on(legs[-1], self.leg(controls, legs, index), self.engine, finite)
            legs.append(flown)
            if stopped:
                return legs, stopped
        return legs, None

    def scout(
        self, here: FlownLeg, trigger: Trigger, burn: Burn | None = None, finite: bool = False
    ) -> FlownLeg:
        """Fly one leg roughly, for a first guess."""
        return fly_on(here, Leg(0, trigger, burn), self.engine.rougher(), finite)[0]

    def leg(self, controls: Sequence[Control], legs: Sequence[FlownLeg], index: int) -> Leg:
        """Make the leg for the control at `index`, which comes after `legs`."""
        control, craft = controls[index], legs[-1].dynamics.craft
        trigger, burn = self._trigger(controls, legs, index), self._burn(control, craft)
        if self._is_centred(controls, index + 1) and (centred := self._burn(controls[index + 1], craft)):
            trigger = earlier(trigger, centred.lasts(craft) / 2)
        return Leg(control.step, trigger, burn, control.is_loop)

    def starts(self, controls: Sequence[Control], legs: Sequence[FlownLeg]) -> dict[int, float]:
        """Say when each step began. A centred burn counts as beginning at its middle."""
        began = dict(self.began)
        for index, (before, leg) in enumerate(pairwise(legs)):
            lead = leg.burn.duration / 2 if leg.burn and self._is_centred(controls, index) else 0.0
            began.setdefault(leg.step, before.time + lead)
        return began

    def _burn(self, control: Control, craft: Spacecraft) -> Burn | None:
        step = self.constraints.mission.steps[control.step - 1]
        return control.burn and step.powering(control.burn).sized_for(craft)

    def _is_centred(self, controls: Sequence[Control], index: int) -> bool:
        burn = controls[index].burn if index < len(controls) else None
        return bool(burn and burn.centred and self.constraints.mission.finite)

    def _trigger(self, controls: Sequence[Control], legs: Sequence[FlownLeg], index: int) -> Trigger:
        coast = controls[index].coast
        if isinstance(coast, Rest) and coast.is_angle:
            coast = AfterAngle(coast.total - sum(leg.swept for leg in legs[1:] if leg.step == coast.since))
        elif isinstance(coast, Rest):
            since = self.starts(controls, legs).get(coast.since, legs[-1].time)
            return After(max(since + coast.total - legs[-1].time, 0.0))
        return through(coast.angle) if isinstance(coast, AfterAngle) else coast
