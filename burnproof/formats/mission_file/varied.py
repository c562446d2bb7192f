"""A step's `vary`: what the corrector may change in it."""

from dataclasses import replace

from burnproof.formats.mission_file.layouts import open_table
from burnproof.formats.mission_file.step_keys import DV_PARTS, VARIED, written_entries
from burnproof.formats.values.declared import DeclaredTable
from sim.errors import InputError, at_place
from sim.mission.step import Step
from sim.mission.terms import Varied
from sim.vectors import Array

_SPEED_PROBE, _TIME_PROBE = 1e-6, 1e-3  # km/s, s


def read_varied(table: DeclaredTable, step: Step, may_vary_duration: bool, axes: Array | None = None) -> Step:
    """Give the step its `vary`. If its Δv may vary, `axes` has as rows those in which that was written."""
    found: dict[str, Varied] = {}
    for number, values in enumerate(written_entries(table.values, "vary"), start=1):
        with at_place(f"vary {number}"):
            varied = _varied(open_table(values, VARIED), may_vary_duration, axes)
            if varied.name in found:
                raise InputError(f"{varied.name} is varied twice. Remove one.")
            if not varied.lower - 1e-12 <= step.value_of(varied) <= varied.upper + 1e-12:
                raise InputError(f"the step's own {varied.name} is not between lower and upper. Correct one.")
            found[varied.name] = varied
    return replace(step, vary=tuple(found.values()))


def _varied(entry: DeclaredTable, may_vary_duration: bool, axes: Array | None) -> Varied:
    given = entry.given()
    name = given.pop("key")
    given.setdefault("perturbation", _SPEED_PROBE if name in DV_PARTS else _TIME_PROBE)
    if name not in DV_PARTS:
        if not may_vary_duration:
            raise InputError(
                "a duration can vary in a wait that has one, or in a burn by direction. Use one."
            )
        return Varied(name, None, **given)
    if axes is None:
        raise InputError(f"{name} can vary only in a burn that has dv and no duration. Vary the duration.")
    return Varied(name, tuple(axes[DV_PARTS.index(name)].tolist()), **given)
