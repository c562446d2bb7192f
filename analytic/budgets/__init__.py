"""Closed-form budgets for single manoeuvres. Every argument may be an array."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from analytic.kernels import Real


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
