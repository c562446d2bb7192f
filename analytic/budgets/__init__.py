"""Closed-form budgets for single manoeuvres. Every argument may be an array."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from analytic.mechanics.kernels import Real
from sim.body import Body


@dataclass(frozen=True)
class Option:
    """One way to do a job. `figures` have their unit in their name. What cannot be flown at all costs infinity."""

    name: str
    burns_km_s: Mapping[str, Real]
    duration_s: Real
    figures: Mapping[str, Real] = field(default_factory=dict)
    feasible: Real = True
    propellant_kg: Real | None = None

    @property
    def total_dv_km_s(self) -> Real:
        return sum(self.burns_km_s.values())


class Sheet:
    """Options side by side. `total_dv_km_s` is the answer: the option named `chosen`, plus any allowances."""

    kind: str
    title: str
    body: Body
    figures: Mapping[str, Real]
    windows: Sequence[Mapping[str, Any]]
    options: Mapping[str, Option]
    allowances_km_s: Mapping[str, Real]
    chosen: Real
    total_dv_km_s: Real
    propellant_kg: Real | None
    notes: tuple[str, ...]
