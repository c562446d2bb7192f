"""What a budget gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analytic.budgets import Option, Sheet
from analytic.budgets.life import LifeSheet
from analytic.mechanics import kernels
from analytic.mechanics.kernels import Real
from burnproof.api.mission import Mission, document_of
from burnproof.api.verify import Verdict, verify
from burnproof.budget.columns import budget_columns
from burnproof.budget.inputs import Inputs, km_s
from burnproof.formats.values.quantities import require
from burnproof.formats.values.table import choose
from burnproof.report.data.columns import Columns, Tabular, preview
from burnproof.report.documents import jsonable
from burnproof.report.markup import card
from burnproof.report.terminal.budget import budget_report
from burnproof.report.terminal.console import as_text, note
from sim.body import EARTH
from sim.errors import InputError


@dataclass(frozen=True)
class Entry:
    """An option and the mission that flies it. `spent` lists the burns that come before those it prices."""

    option: Option
    mission: Callable[[], Mission]
    spent: tuple[Real, ...] = ()
    eligible: Real = True  # whether it may be the answer
    within: Real = 1e-6  # how near the flight's Δv must be, in km/s
    direction: str | None = None  # of a phasing loop, as the rendezvous step takes it


class Budget(Sheet, Tabular):
    """A sheet of options, each of which can be flown."""

    def __init__(
        self,
        kind: str,
        title: str,
        inputs: Inputs,
        entries: Sequence[Entry],
        figures: Mapping[str, Real],
        *,
        allowances: Mapping[str, Real] | None = None,
        notes: Sequence[str] = (),
        windows: Sequence[Mapping[str, Any]] = (),
    ) -> None:
        self.kind = kind
        self.title = title
        self.body = inputs.body
        self._inputs = inputs
        self.windows = tuple(windows)
        self.notes = tuple(notes)
        if "mu" not in inputs and not inputs.body.is_like(EARTH):
            self.notes += (
                f"radius is the central body's, so this is about a planet {inputs.body.radius:,g} km in radius.",
            )
        if "rotation_rate" not in inputs and not inputs.body.rotation_rate and kind in ("launch", "geo"):
            self.notes += (
                "This body is not the Earth and has no rotation_rate, so it is taken not to turn.",
            )
        self.figures = self._shaped_all(figures)
        self.allowances_km_s = self._shaped_all(allowances or {})
        self._entries = {
            entry.option.name: replace(entry, option=self._finish(entry.option)) for entry in entries
        }
        self.options = {name: entry.option for name, entry in self._entries.items()}

        listed = [(entry.eligible, entry.option) for entry in self._entries.values()]
        costs = np.array([np.where(may & one.feasible, one.total_dv_km_s, np.inf) for may, one in listed])
        least = costs.min(axis=0)
        problem = "no option stays above min_altitude. Allow more revolutions, or lower it."
        require(np.isfinite(least), problem)
        # Among equals the first is chosen, whichever way they were rounded.
        self.chosen = self._shaped(np.array(list(self.options))[np.argmax(costs <= least + 1e-12, axis=0)])
        self.total_dv_km_s = self._shaped(least + sum(self.allowances_km_s.values()))
        self.propellant_kg = self._propellant(self.total_dv_km_s)

    def mission(self, option: str | None = None) -> Mission:
        """A mission that flies an option, the chosen one by default, and claims its Δv."""
        if self._inputs.shape:
            raise InputError(
                "a budget of arrays is many missions. Ask again for the one that you want to fly."
            )
        entry = self._entries[self.chosen if option is None else choose(option, self.options, "option")]
        made = entry.mission()
        *steps, last = document_of(made).tables["steps"]
        total = km_s(sum(entry.spent) + entry.option.total_dv_km_s)[0]
        claim = {"total_dv": total, "within": f"{entry.within * 1000:.6g} m/s"}
        last = {**last, "expect": [*last.get("expect", []), claim]}
        return made.replace(name=f"{self.title}: {entry.option.name}", steps=[*steps, last])

    def verify(self, option: str | None = None) -> Verdict:
        return verify(self.mission(option))

    def to_dict(self) -> dict[str, Any]:
        """The document that `budget --json` prints."""
        body = self.body
        options = [
            {
                "name": option.name,
                "total_dv_km_s": option.total_dv_km_s,
                "burns_km_s": option.burns_km_s,
                "duration_s": option.duration_s,
                "feasible": option.feasible,
                "propellant_kg": option.propellant_kg,
                **option.figures,
            }
            for option in self.options.values()
        ]
        document = {
            "format": 1,
            "kind": self.kind,
            "total_dv_km_s": self.total_dv_km_s,
            "chosen": self.chosen,
            "propellant_kg": self.propellant_kg,
            **self.figures,
            "allowances_km_s": self.allowances_km_s,
            "options": options,
            **({"windows": self.windows} if self.windows else {}),
            "body": {
                "mu_km3_s2": body.mu,
                "radius_km": body.radius,
                "rotation_rate_rad_s": body.rotation_rate,
            },
            "notes": self.notes,
        }
        return {key: jsonable(value) for key, value in document.items()}

    @property
    def columns(self) -> Columns:
        """An array for each column of a table that has a row to each option and, for arrays, to each case."""
        is_life = isinstance(self, LifeSheet)
        more = {name: getattr(self, name) for name in ("life_years", "runs_dry") if is_life}
        return budget_columns(self, self._inputs, more)

    def _repr_html_(self) -> str:
        is_swept = bool(self._inputs.shape)
        report = [*preview(self.columns, "row"), *map(note, self.notes)] if is_swept else budget_report(self)
        return card("Budget", "neutral", self.title, report, ["In closed form, with nothing flown."])

    def __str__(self) -> str:
        return repr(self) if self._inputs.shape else as_text(budget_report(self))

    def __repr__(self) -> str:
        return f"<Budget {self.kind}: {self.total_dv_km_s} km/s>"

    def _finish(self, option: Option) -> Option:
        burns = self._shaped_all(option.burns_km_s)
        figures = self._shaped_all(option.figures)
        duration = self._shaped(option.duration_s)
        feasible = self._shaped(option.feasible)
        stated = option.propellant_kg
        burnt = self._propellant(option.total_dv_km_s) if stated is None else self._shaped(stated)
        return Option(option.name, burns, duration, figures, feasible, burnt)

    def _propellant(self, dv: Real) -> Real | None:
        inputs = self._inputs
        return None if inputs.mass is None else self._shaped(kernels.propellant(inputs.mass, inputs.isp, dv))

    def _shaped_all(self, values: Mapping[str, Real]) -> dict[str, Real]:
        return {name: self._shaped(value) for name, value in values.items()}

    def _shaped(self, value: Real) -> Real:
        """A plain Python value, or an array of the inputs' shape."""
        array = np.broadcast_to(value, self._inputs.shape)
        if array.dtype.kind == "f":
            require(~np.isnan(array), "these values are too extreme to work with. Check their units.")
        return array if array.shape else array.item()


def inputs_of(budget: Budget) -> Inputs:
    return budget._inputs


def entry_of(budget: Budget, option: str) -> Entry:
    return budget._entries[option]
