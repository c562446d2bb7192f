"""From the flight with no errors to a job for the workers, and from their results to broken limits."""

from typing import Any

import numpy as np

from sim.errors import InputError
from sim.mission.goals import Claim, ReachLongitude
from sim.state import State
from sim.vectors import Array
from validation.checks.check import Tolerances
from validation.checks.flown_step import Encounter
from validation.checks.limits import end_of_ascent
from validation.checks.proximity import HoldPoint
from validation.dispersion import guidance, retargeting
from validation.dispersion import runs as rows
from validation.dispersion.runs import Job, MeetingPoint, Slot
from validation.dispersion.schedule import stops_of
from validation.record import FlightRecord

MOST_VALUES = 260_000_000  # runs × columns, at 8 bytes each


def job_for(nominal: FlightRecord, engine: str, guided: bool, seed: int, runs: int) -> Job:
    plan, flight, mission = nominal.plan, nominal.flight, nominal.mission
    assert mission.dispersions
    ends = [plan.steps[met.step - 1].legs[-1] for met in nominal.rendezvous]
    meetings = tuple(
        MeetingPoint(leg, _place(nominal, leg, met), met.target, met.lag)
        for leg, met in zip(ends, nominal.rendezvous, strict=True)
    )
    if runs * (width := rows.MEETINGS + 2 * len(meetings)) > MOST_VALUES:
        raise InputError(
            f"with so many rendezvous, the limit is {MOST_VALUES // width:,} runs. Ask for fewer."
        )
    if not (stops := stops_of(mission, flight, guided)):
        raise InputError('the spacecraft never leaves the pad. Add do = "launch".')
    by_place = guided and flight.plan.finite
    if guided and not all(stop.after.has_plane and (stop.before.has_plane or not by_place) for stop in stops):
        raise InputError(
            "guidance needs an orbit plane, and this flight is vertical at times. Leave it unguided."
        )
    if by_place:
        retargeting.add_gains(stops, plan, mission.dispersions, nominal.engine)
    elif guided:
        guidance.add_gains(stops, plan, nominal.engine)
    first_coast = next((leg.time for leg in flight.legs if leg.time > flight.lift_off[0]), 0.0)
    ascent_ends = (end_of_ascent(mission, flight) or first_coast) if mission.starts_on_ground else 0.0
    ascent_ends = max(
        [ascent_ends, *(flight.legs[step.legs[-1]].time for step in plan.steps if step.written.is_ascent)]
    )
    slot, errors = _last_slot(nominal), mission.dispersions
    course = flight.plan, flight.lift_off, tuple(stops), meetings, slot
    return Job(*course, errors, by_place, ascent_ends, engine, seed, runs)


def _place(nominal: FlightRecord, leg: int, met: Encounter) -> State:
    if not met.behind:
        return nominal.flight.legs[leg].targets[met.target]
    return HoldPoint(nominal.flight, nominal.engine, met.target, met.lag).state(met.time)


def _last_slot(nominal: FlightRecord) -> Slot | None:
    for step in nominal.steps[::-1]:
        for goal in step.goals:
            if isinstance(goal, ReachLongitude):
                return Slot(goal.longitude, step.number, step.legs[-1])
            if isinstance(goal, Claim) and goal.quantity == "longitude":
                return Slot(goal.value, step.number, step.legs[-1])
    return None


def broken_limits(nominal: FlightRecord, result: Array) -> dict[str, Any]:
    mission, flight = nominal.mission, nominal.flight
    limits, craft, allowed = mission.limits, mission.spacecraft, Tolerances()
    lost = result[rows.HIT] > 0
    broken = {"hit_earth": lost, "min_altitude": result[rows.LOWEST] < limits.min_altitude - allowed.position}

    def beyond(row: int, most: float) -> Any:
        return (result[row] > most) & ~lost

    if limits.max_dv is not None:
        broken["max_dv"] = beyond(rows.DV, limits.max_dv + 1e-9)
    if limits.deadline is not None:
        ends = np.where(lost, flight.duration, result[rows.END])
        broken["deadline"] = ends > limits.deadline + allowed.time
    if limits.max_burn is not None:
        broken["max_burn"] = beyond(rows.FIRING, limits.max_burn + allowed.time)
    if craft.tank_dv is not None and not flight.plan.finite:
        left = flight.legs[-1].dynamics.craft.tank_dv or 0.0  # burns may have had engines of their own
        broken["propellant"] = beyond(rows.DV, flight.total_dv + left + 1e-9)
    elif craft.mass and craft.dry_mass and flight.plan.knows_propellant:
        broken["propellant"] = beyond(rows.PROPELLANT, craft.mass - craft.dry_mass + 1e-6)
    return broken | {"any": np.any(list(broken.values()), axis=0)}
