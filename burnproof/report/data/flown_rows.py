"""A flight's burns, checks and snapshots as tables, under the names that its JSON gives them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

from burnproof.report.data.columns import Rows
from burnproof.report.documents import burns_document, check_document
from burnproof.report.terminal.console import Report, line
from burnproof.report.topics.snapshot import Snapshot
from validation.checks.check import Check
from validation.record import FlightRecord


@dataclass(frozen=True)
class ExecutedBurn:
    """A firing as it was flown. What has no meaning, or is not known, is None.

    The time, `r_km` and the longitude are at ignition; the mass and the orbit are at cut-off. `duration_s` is 0
    for an impulse, whose `burn_time_s` is what the engine would take. `dv_km_s` is in the working frame, and
    `command_km_s` in `frame`.
    """

    step: int
    label: str
    t_s: float
    utc: str
    magnitude_km_s: float
    duration_s: float
    propellant_kg: float | None
    mass_after_kg: float | None
    perigee_altitude_km: float
    apogee_altitude_km: float | None
    inclination_deg: float | None
    period_s: float | None
    longitude_deg: float
    drift_deg_day: float | None
    burn_time_s: float | None
    gravity_loss_km_s: float | None
    estimated_loss_km_s: float | None
    r_km: tuple[float, ...]
    dv_km_s: tuple[float, ...]
    frame: str
    command_km_s: tuple[float, ...]
    right_ascension_deg: float | None
    declination_deg: float | None
    yaw_deg: float | None
    pitch_deg: float | None


_BURN_KEYS = tuple(one.name for one in fields(ExecutedBurn))


class BurnRows(Rows[ExecutedBurn]):
    _noun = "burn"
    _names = _BURN_KEYS


def executed_burns(record: FlightRecord) -> BurnRows:
    def executed(entry: dict[str, Any]) -> ExecutedBurn:
        entry |= {name: tuple(value) for name, value in entry.items() if isinstance(value, list)}
        entry["magnitude_km_s"] = math.hypot(*entry["dv_km_s"])
        return ExecutedBurn(**{name: entry[name] for name in _BURN_KEYS})

    return BurnRows(map(executed, burns_document(record)))


class CheckRows(Rows[Check]):
    _noun = "check"
    _names = ("passed", "name", "step", "expected", "actual", "tolerance", "unit", "bound", "explanation")

    def _values(self) -> Iterator[tuple[str, list[Any]]]:
        entries = [{"explanation": ""} | check_document(check) for check in self]
        return ((name, [entry[name] for entry in entries]) for name in self._names)

    def _report(self) -> Report:
        """A failure may lie among the rows that are left out."""
        if failed := sum(not check.passed for check in self):
            yield line(f"{failed:,} of these {len(self):,} failed.", "bold red")
        yield from super()._report()


class SnapshotRows(Rows[Snapshot]):
    _noun = "moment"
    _names = tuple(one.name for one in fields(Snapshot))
