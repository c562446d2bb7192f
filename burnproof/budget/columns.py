"""A budget as one table: a row to each option and, for arrays, to each case."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from analytic.budgets import Option, Sheet
from burnproof.budget.inputs import Inputs
from burnproof.formats.values.epochs import is_astropy_time
from burnproof.formats.values.quantities import (
    ANGLE,
    AREA,
    FORCE,
    LENGTH,
    MASS,
    RATE,
    SHARE,
    SPEED,
    TIME,
    to_real,
)
from burnproof.report.data.asked_times import is_many
from burnproof.report.data.columns import Columns
from sim.errors import InputError

# The ending of a column's name, and its unit in those used inside.
_UNITS = {
    LENGTH: ("_km", 1.0),
    ANGLE: ("_deg", math.radians(1)),
    SPEED: ("_km_s", 1.0),
    TIME: ("_s", 1.0),
    MASS: ("_kg", 1.0),
    FORCE: ("_n", 1e-3),
    AREA: ("_m2", 1e-6),
    RATE: ("_deg_day", math.radians(1) / 86400),
    SHARE: ("_share", 1.0),
}


def budget_columns(budget: Sheet, inputs: Inputs, more: Mapping[str, Any]) -> Columns:
    shape = inputs.shape
    cases = {"case": np.arange(math.prod(shape)).reshape(shape), **dict(_swept(inputs))} if shape else {}
    rows = [cases | _cells(budget, option) | dict(more) for option in budget.options.values()]
    # Options differ in their figures and burns, and have None for those of the others.
    names = dict.fromkeys(name for row in rows for name in row)
    cells = {name: [np.broadcast_to(_array(row.get(name)), shape).ravel() for row in rows] for name in names}
    return {name: np.stack(by_option, axis=1).ravel() for name, by_option in cells.items()}


def _cells(budget: Sheet, option: Option) -> dict[str, Any]:
    return {
        "name": option.name,
        "chosen": budget.chosen == option.name,
        "total_dv_km_s": option.total_dv_km_s,
        "duration_s": option.duration_s,
        "feasible": option.feasible,
        "propellant_kg": option.propellant_kg,
        **option.figures,
        **{f"burns_km_s ({label})": dv for label, dv in option.burns_km_s.items()},
        **{f"allowances_km_s ({label})": dv for label, dv in budget.allowances_km_s.items()},
    }


def _array(value: Any) -> Any:
    array = np.asarray(value)
    return array.astype(object) if array.dtype.kind == "U" else array


def _swept(inputs: Inputs) -> Iterator[tuple[str, Any]]:
    """The arguments that were arrays. A list of `revolutions` makes more options, and not more cases."""
    for key, value in inputs.table.values.items():
        if key != "revolutions" and is_many(value):
            ending, values = _in_known_units(value)
            yield f"given_{key}{ending}", values


def _in_known_units(value: Any) -> tuple[str, Any]:
    for kind, (ending, size) in _UNITS.items():
        with suppress(InputError):
            # Rounded, so that an angle which has been through radians still equals what was given.
            return ending, np.round(to_real(value, kind) / size, 10)
    return "", value.utc.isot if is_astropy_time(value) else value
