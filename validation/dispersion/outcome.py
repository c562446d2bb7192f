"""What the runs add up to."""

import math
from dataclasses import dataclass, field

import numpy as np

from sim.elements import elements_of
from sim.vectors import Array
from validation.checks.flown_step import Encounter
from validation.dispersion import runs as rows
from validation.dispersion.campaign import broken_limits
from validation.dispersion.runs import Job
from validation.dispersion.statistics import Share, Spread, share_of, spread_of
from validation.record import FlightRecord

MISS = "miss_km"
_AT_THE_SLOT = ("longitude_error_deg", "drift_error_deg_day")


@dataclass(frozen=True)
class Meeting:
    target: str
    step: int
    t_s: float
    miss_km: Spread
    relative_speed_km_s: Spread


@dataclass(frozen=True)
class RunStatistics:
    """The statistics, and in `columns` an array for each quantity with one value to a run.

    `final` is how far the last orbit is from the nominal one. `limits` has the share of runs that break each
    limit. A run that hits the Earth has infinite Δv, errors and later misses, and counts in every percentile.
    `propellant_kg` and `longest_firing_s` are None if too little is known of the engine.
    """

    name: str
    runs: int
    seed: int
    guided: bool
    engine: str
    nominal_dv_km_s: float
    total_dv_km_s: Spread
    rendezvous: tuple[Meeting, ...]
    final: dict[str, Spread]
    limits: dict[str, Share]
    notes: tuple[str, ...]
    finite: bool
    propellant_kg: Spread | None
    longest_firing_s: Spread | None
    columns: dict[str, Array] = field(repr=False, compare=False)


def summarise(
    nominal: FlightRecord, job: Job, result: Array, guided: bool, notes: list[str]
) -> RunStatistics:
    mission, flight = nominal.mission, nominal.flight
    columns = _columns(nominal, job, result)
    planned = elements_of(mission.body.of_date(flight.final, flight.duration), mission.body.mu)
    errors = {
        "semi_major_axis_error_km": result[rows.AXIS] - planned.semi_major_axis,
        "eccentricity_error": result[rows.ECCENTRICITY] - planned.eccentricity,
        "inclination_error_deg": result[rows.INCLINATION] - math.degrees(planned.inclination),
        **{name: columns[name] for name in _AT_THE_SLOT if name in columns},
    }
    pairs = result[rows.MEETINGS :].reshape(-1, 2, job.runs)
    meetings = [
        Meeting(met.target, met.step, met.time, *map(spread_of, pair))
        for met, pair in zip(nominal.rendezvous, pairs, strict=True)
    ]
    broken = broken_limits(nominal, result)
    return RunStatistics(
        name=mission.name,
        runs=job.runs,
        seed=job.seed,
        guided=guided,
        engine=nominal.engine.description,
        nominal_dv_km_s=flight.total_dv,
        total_dv_km_s=spread_of(result[rows.DV]),
        rendezvous=tuple(meetings),
        final={name: spread_of(np.abs(error)) for name, error in errors.items()},
        limits={name: share_of(int(runs.sum()), job.runs) for name, runs in broken.items()},
        notes=tuple(notes),
        finite=flight.plan.finite,
        propellant_kg=spread_of(result[rows.PROPELLANT]) if "propellant_kg" in columns else None,
        longest_firing_s=spread_of(result[rows.FIRING]) if "longest_firing_s" in columns else None,
        columns=columns,
    )


def meeting_column(figure: str, met: Meeting | Encounter) -> str:
    return f"{figure} (step {met.step}: {met.target})"


def _columns(nominal: FlightRecord, job: Job, result: Array) -> dict[str, Array]:
    """The rows that mean something for this mission. It turns the angles of `result` into degrees."""
    result[[rows.INCLINATION, rows.LONGITUDE, rows.DRIFT]] *= math.degrees(1)
    result[rows.DRIFT] *= 86400
    names = ["hit_earth", "total_dv_km_s", "lowest_altitude_km"]
    names += ["semi_major_axis_km", "eccentricity", "inclination_deg"]
    for met in nominal.rendezvous:
        names += [meeting_column(MISS, met), meeting_column("relative_speed_km_s", met)]
    columns = dict(zip(names, [*result[: rows.PROPELLANT], *result[rows.MEETINGS :]], strict=True))
    if job.plan.knows_propellant:
        columns["propellant_kg"] = result[rows.PROPELLANT]
    if any(stop.craft.has_engine for stop in job.stops):
        columns["longest_firing_s"] = result[rows.FIRING]
    if job.plan.finite:
        columns["duration_s"] = result[rows.END]
    if job.slot:
        columns |= zip(_AT_THE_SLOT, result[rows.LONGITUDE : rows.MEETINGS], strict=True)
    return columns
