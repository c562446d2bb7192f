"""From the flight with no errors to a job for the workers, and from their results to broken limits."""

from typing import Any

import numpy as np

from sim.errors import InputError
from sim.vectors import Array
from validation.checks.check import Tolerances
from validation.checks.limits import end_of_ascent
from validation.dispersion import runs as rows
from validation.dispersion.guidance import add_gains
from validation.dispersion.runs import Job
from validation.dispersion.schedule import stops_of
from validation.record import FlightRecord

MOST_VALUES = 200_000_000  # runs × columns, at 8 bytes each


def job_for(nominal: FlightRecord, engine: str, guided: bool, seed: int, runs: int) -> Job:
    plan, flight, mission = nominal.plan, nominal.flight, nominal.mission
    ends = [plan.steps[met.step - 1].legs[-1] for met in nominal.rendezvous]
    meetings = tuple(
        (leg, flight.legs[leg].targets[met.target]) for leg, met in zip(ends, nominal.rendezvous, strict=True)
    )
    if runs * (width := rows.MEETINGS + 2 * len(meetings)) > MOST_VALUES:
        raise InputError(
            f"with so many rendezvous, the limit is {MOST_VALUES // width:,} runs. Ask for fewer."
        )
    stops = stops_of(flight, guided)
    if guided:
        if not all(stop.after.has_plane for stop in stops):
            raise InputError(
                "guidance needs an orbit plane, and this flight is vertical at times. Leave it unguided."
            )
        add_gains(stops, plan, nominal.engine)
    first_coast = next((leg.time for leg in flight.legs if leg.time > 0), 0.0)
    ascent_ends = (end_of_ascent(mission, flight) or first_coast) if mission.starts_on_ground else 0.0
    assert mission.dispersions
    return Job(
        flight.plan.start, tuple(stops), meetings, mission.dispersions, ascent_ends, engine, seed, runs
    )


def broken_limits(nominal: FlightRecord, result: Array) -> dict[str, Any]:
    mission, duration = nominal.mission, nominal.flight.duration
    limits, craft, allowed = mission.limits, mission.spacecraft, Tolerances()
    broken = {
        "hit_earth": result[rows.HIT] > 0,
        "min_altitude": result[rows.LOWEST] < limits.min_altitude - allowed.position,
    }
    spent = np.where(broken["hit_earth"], 0.0, result[rows.DV])
    if limits.max_dv is not None:
        broken["max_dv"] = spent > limits.max_dv + 1e-9
    if limits.deadline is not None:
        broken["deadline"] = np.full(result.shape[1], duration > limits.deadline + Tolerances.time)
    if craft.tank_dv is not None:
        left = (
            nominal.flight.legs[-1].dynamics.craft.tank_dv or 0.0
        )  # burns may have had engines of their own
        broken["propellant"] = spent > nominal.flight.total_dv + left + 1e-9
    return broken | {"any": np.any(list(broken.values()), axis=0)}
