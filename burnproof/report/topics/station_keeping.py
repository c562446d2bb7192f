"""Station-keeping's many small burns, summed by year and kind."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Any

import numpy as np

from burnproof.report.topics.statement import statement_table
from burnproof.report.topics.tables import ReportColumn, ReportTable, figure_column
from sim.flight import FlownBurn
from sim.flight_plan import BurnKind
from sim.statement import YEAR
from validation.record import FlightRecord

KINDS = (BurnKind.NORTH_SOUTH, BurnKind.EAST_WEST)


@dataclass(frozen=True)
class BurnSum:
    count: int
    dv: float
    propellant: float | None


@dataclass(frozen=True)
class YearOnStation:
    """Years count from the start of their step. `widest` is as sampled: in longitude, then in latitude."""

    step: int
    start: float
    kinds: dict[str, BurnSum]
    widest: tuple[float, ...] | None


def is_keeping(record: FlightRecord, burn: FlownBurn) -> bool:
    return record.steps[burn.step - 1].written.holds_station


def sums_by_kind(
    record: FlightRecord, step: int, start: float = 0.0, end: float = math.inf
) -> dict[str, BurnSum]:
    flight = record.flight
    own = [
        (burn, burnt or 0.0)
        for burn, burnt in zip(flight.burns, flight.propellants, strict=True)
        if burn.step == step and start <= burn.time < end
    ]
    sums = {}
    for kind in KINDS:
        dv, burnt = np.reshape([(burn.magnitude, kg) for burn, kg in own if burn.kind is kind], (-1, 2)).T
        propellant = float(burnt.sum()) if flight.plan.knows_propellant else None
        sums[kind.value] = BurnSum(len(dv), float(dv.sum()), propellant)
    return sums


def sums_by_step(record: FlightRecord) -> list[tuple[int, str, BurnSum]]:
    """List the step, the kind and the sum, for each kind of burn that a `keep` fired."""
    return [
        (step.number, kind, one)
        for step in record.steps
        if step.written.holds_station
        for kind, one in sums_by_kind(record, step.number).items()
        if one.count
    ]


def years_on_station(record: FlightRecord) -> Iterator[YearOnStation]:
    flight, tracks = record.flight, {track.step: track for track in record.box_tracks}
    for step in record.steps:
        if step.written.holds_station and (legs := flight.legs[step.legs.start : step.legs.stop]):
            began, track = flight.before_leg(step.legs[0])[0], tracks.get(step.number)
            for start, end in pairwise(_anniversaries(record.mission.epoch, began, legs[-1].time)):
                widest = None
                if track:
                    within = (track.times >= start) & (track.times <= end)
                    angles = np.abs([track.east[within], track.north[within]])
                    widest = tuple(angles.max(axis=1, initial=0).tolist())
                yield YearOnStation(step.number, start, sums_by_kind(record, step.number, start, end), widest)


def _anniversaries(epoch: datetime, start: float, end: float) -> list[float]:
    """List `start`, its anniversaries and `end`. A last day or two joins the year before."""
    day, count = (epoch + timedelta(seconds=start)).date(), math.ceil((end - start) / YEAR)
    later = (date(day.year + n, day.month, 1) + timedelta(day.day - 1) for n in range(1, count + 1))
    times = [start + (one - day).total_seconds() for one in later]
    return [start, *(time for time in times if time < end - 2 * 86400), end] if end > start else []


def budget_tables(record: FlightRecord) -> Iterator[ReportTable]:
    """Give the years on station and the propellant statement, for a mission that has a use for them."""
    yield from years_tables(record)
    if has_statement(record) or (record.statement.lines and record.mission.spacecraft.dry_mass):
        yield statement_table(record.statement)


def has_statement(record: FlightRecord) -> bool:
    """Say whether the statement has more to tell than what was burnt and what is left."""
    has_life = any(step.written.holds_station or step.written.is_disposal for step in record.steps)
    return bool(record.statement.lines and (has_life or record.mission.margins))


def years_tables(record: FlightRecord) -> Iterator[ReportTable]:
    years = list(years_on_station(record))
    if any(one.count for year in years for one in year.kinds.values()):
        yield _years_table(record, years)


def _years_table(record: FlightRecord, years: list[YearOnStation]) -> ReportTable:
    dates = [record.mission.date_at(year.start) for year in years]
    columns = [
        ReportColumn("Step", "", [str(year.step) for year in years], spare=True),
        ReportColumn("Year from", "", dates, "Total", is_text=True),
    ]
    for kind, short in zip(KINDS, ("N-S", "E-W"), strict=True):
        columns += figure_column(short, "burns", [year.kinds[kind].count for year in years], 0, summed=True)
        columns += figure_column(short, "m/s", [year.kinds[kind].dv for year in years], 2, 1000, summed=True)
    if record.flight.plan.knows_propellant:
        burnt = [sum(one.propellant or 0.0 for one in year.kinds.values()) for year in years]
        columns += figure_column("Fuel", "kg", burnt, 2, summed=True)
    for axis, title in enumerate(("Long.", "Lat.")):
        widest = [year.widest[axis] if year.widest else None for year in years]
        columns += figure_column(title, "±°", widest, 4, math.degrees(1))
    key = ["As flown, with no margin. East-west burns control the eccentricity too."]
    return ReportTable("Station-keeping by year", columns, key)


def years_document(record: FlightRecord) -> Iterator[dict[str, Any]]:
    for year in years_on_station(record):
        kinds = {
            kind.replace("-", "_"): {"burns": one.count, "dv_km_s": one.dv, "propellant_kg": one.propellant}
            for kind, one in year.kinds.items()
        }
        east, north = (math.degrees(angle) for angle in year.widest) if year.widest else (None, None)
        widest = {"longitude_off_deg": east, "latitude_off_deg": north}
        yield {"step": year.step, "t_s": year.start, **kinds, **widest}
