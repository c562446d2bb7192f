"""A flight, written as a mission of waits and burns. Its goals go with it as claims."""

import math
from collections.abc import Iterator
from typing import Any

from burnproof.formats.mission_file.document import Keys, MissionDocument
from burnproof.formats.mission_file.step_keys import written_claims
from burnproof.formats.mission_file.table_keys import BUILD_KEYS, WORKING_FRAME
from burnproof.formats.values.table import Table
from sim.elements import elements_of
from sim.errors import InputError
from sim.flight import Flight
from sim.flight_plan import Burn
from sim.mission import goals
from sim.mission.goals import Claim, StayBeside, first_of
from sim.state import State
from sim.steering import TO_EXPORT
from sim.vectors import norm
from validation.checks.check import PERTURBED, Tolerances
from validation.checks.flown_mission import JudgedStep
from validation.checks.proximity import HoldPoint
from validation.record import FlightRecord


def require_plain_burns(document: MissionDocument) -> None:
    document.spec.refuse_spirals("plain burns", TO_EXPORT)
    if document.spec.keeps_station:
        raise InputError(
            "a mission that keeps a slot cannot be written as plain burns, as no claim holds a box throughout. "
            "List the burns with verify --all-burns or --json, or export them with --opm."
        )


def as_plain_burns(document: MissionDocument, record: FlightRecord) -> MissionDocument:
    flight, steps, time = record.flight, list[Keys](), 0.0
    require_plain_burns(document)
    if not record.passed:
        raise InputError(
            f"only a plan that passes can be written as burns. Correct this: {record.failures[0].explanation}"
        )
    for step, given in zip(record.steps, document.tables["steps"], strict=True):
        coast, first, keys = _coast_keys(record, step), len(steps), Table(given).values
        if step.number in record.re_entry_steps and step.written.is_wait:
            steps.append(keys)  # the flight may have ended in it
            time = flight.legs[min(step.legs[-1], len(flight.legs) - 1)].time
            continue
        if not step.is_finished:
            raise InputError(
                f"the spacecraft re-enters before step {step.number} is over, so it has no plain burns."
            )
        events = ("until", "frame", "revolutions") if step.written.only_coasts else ()
        event = {key: keys[key] for key in events if key in keys}
        for index in step.legs:
            burn, leg = flight.plan.legs[index].burn, flight.legs[index]
            lead = _lead(flight, index if burn else index + 1)
            if event and len(step.legs) == 1:
                steps.append(coast | event)
                time = leg.time + lead
                continue
            # A wait counts from the ignition before it, and a stay from the cut-off.
            until = (leg.burn.time if leg.burn else leg.time) + lead
            if first_of(StayBeside, step.goals):
                time = flight.before_leg(index)[0]
            if until > time or (not burn and len(steps) == first):
                steps.append({**coast, "duration": f"{max(until - time, 0.0)!r} s"})
                time, coast = until, coast | {"behind": None}  # the next part of a stay holds the same point
            if burn:
                steps.append(_burn_keys(burn, flight.plan.finite))
        if step.number in record.re_entry_steps and _goes_under_the_floor(record):
            # It now has nothing to burn, but still checks the perigee and lifts min_altitude.
            steps.append({key: keys[key] for key in keys if key != "expect"})
            time = flight.legs[step.legs[-1]].time
        if claims := [*_claims(record, step), *_own_claims(record, step, keys)]:
            steps[-1]["expect"] = claims
    return document.with_tables(steps=steps, correct=None, **_stationary_starts(document, record))


def _goes_under_the_floor(record: FlightRecord) -> bool:
    flight = record.flight
    return bool(flight.stopped) or any(arc.lowest_radius < record.mission.floor for arc in flight.arcs)


def _lead(flight: Flight, index: int) -> float:
    """Give the time from the ignition of a centred burn to its moment."""
    burn = flight.legs[index].burn if index < len(flight.legs) else None
    return burn.duration / 2 if burn and burn.command.centred else 0.0


def _burn_keys(burn: Burn, finite: bool) -> Keys:
    dv = [f"{part * 1000 + 0.0:.15g} m/s" for part in burn.dv.round(15).tolist()]
    keys: Keys = {
        "do": "burn",
        "label": burn.label,
        "frame": burn.frame,
        "dv": dv,
        "thrust": burn.thrust and f"{burn.thrust * 1000:.15g} N",
        "isp": burn.isp and f"{burn.isp!r} s",
        "centred": (finite and burn.centred) or None,
    }
    return keys | ({"duration": f"{burn.duration!r} s"} if finite and burn.duration is not None else {})


def _own_claims(record: FlightRecord, step: JudgedStep, keys: Keys) -> Iterator[Any]:
    """Give the claims as they were written, but for a "geo" that the forces moved."""
    flown = [goal for goal in step.goals if isinstance(goal, Claim)]
    as_read = record.mission.steps[step.number - 1].expect
    for written, read, claim in zip(written_claims(keys), as_read, flown, strict=True):
        yield written if claim == read else Table(written).values | {claim.quantity: f"{claim.value!r} km"}


def _stationary_starts(document: MissionDocument, record: FlightRecord) -> Keys:
    """Beside the user's own burns "geo" is the two-body circle, so a start that the forces moved is spelt out."""
    plan, mission = record.flight.plan, record.mission

    def orbit(keys: Any, flown: State, nominal: State) -> Any:
        if flown is nominal:
            return keys
        vectors = {
            "position": [f"{x!r} km" for x in flown.r.tolist()],
            "velocity": [f"{x!r} km/s" for x in flown.v.tolist()],
            "frame": WORKING_FRAME,
        }
        return vectors | {key: value for key, value in Table(keys).values.items() if key in BUILD_KEYS}

    moved: Keys = {} if plan.start is mission.start else {"start": orbit({}, plan.start, mission.start)}
    if any(plan.targets[name] is not state for name, state in mission.targets.items()):
        given = document.tables["targets"]
        moved["targets"] = {
            name: orbit(given[name], plan.targets[name], mission.targets[name]) for name in given
        }
    return moved


def _coast_keys(record: FlightRecord, step: JudgedStep) -> Keys:
    if not (goal := first_of(StayBeside, step.goals)):
        return {"do": "wait"}
    within, behind = goal.within and f"{goal.within!r} km", _behind_at_first(record, step, goal)
    return {"do": "stay", "target": goal.target, "within": within, "behind": behind}


def _behind_at_first(record: FlightRecord, step: JudgedStep, goal: StayBeside) -> str | None:
    """On an ellipse, the distance may have changed since the hold point was met."""
    flight = record.flight
    met, now = (flight.before_leg(one.legs[0])[0] for one in (record.steps[goal.since], step))
    point, distance = HoldPoint.behind(flight, record.engine, goal.target, goal.behind, met), goal.behind
    if goal.behind and met != now:
        distance = norm(point.state(now).r - flight.sample(now, goal.target)[0, :3])
    return f"{math.copysign(distance, goal.behind):.12g} km" if record.approaches else None


def _claims(record: FlightRecord, step: JudgedStep) -> Iterator[Keys]:
    body, end = record.body, record.flight.legs[step.legs[-1]]
    allowed = (Tolerances() if record.flight.plan.is_ideal else PERTURBED).at(end.time)
    near = f"{allowed.position * 1000:.3g} m"
    angle = f"{allowed.angle(end.state.radius):.3g} deg"
    reached = elements_of(body.of_date(end.state, end.time), body.mu)
    roundness = float(f"{allowed.position / end.state.radius:.3g}")
    for goal in step.goals:
        if isinstance(goal, goals.Meet):
            share = min(1.0, goals.HOLD_ARRIVAL * abs(goal.behind or math.inf) / allowed.position)
            distance, speed = share * allowed.position * 1000, share * allowed.velocity * 1000
            hold_point = {"behind": f"{goal.behind!r} km"} if goal.behind else {}
            yield {"distance_to": goal.target, **hold_point, "within": f"{distance:.3g} m"}
            yield {"speed_relative_to": goal.target, **hold_point, "within": f"{speed:.3g} m/s"}
        elif isinstance(goal, goals.ReachCircle):
            # A stationary orbit is a circle only in the mean, so it is claimed by the elements that met it.
            is_mean = "semi_major_axis" not in record.goal_checks(step.number)
            axis = reached.semi_major_axis if is_mean else goal.radius
            yield {"semi_major_axis": f"{axis:.12g} km", "within": near}
            yield {"eccentricity": round(reached.eccentricity, 11) if is_mean else 0, "within": roundness}
            yield from _as_checked(record, step)
        elif isinstance(goal, goals.ReachEllipse):
            # A claim's argument of perigee counts from the node, which on the equator is noise.
            claims = _as_checked(record, step)
            yield from (one for one in claims if not (goal.is_equatorial and "argument_of_perigee" in one))
        elif isinstance(goal, goals.Shift | goals.KeepOrbit):
            # A slot has no name in the file, so it is claimed by the orbit that was found to meet it.
            yield {"semi_major_axis": f"{reached.semi_major_axis:.12g} km", "within": near}
            yield {"eccentricity": round(reached.eccentricity, 11), "within": roundness}
            yield {"inclination": _degrees(reached.inclination), "within": angle}
            if isinstance(goal, goals.Shift):
                yield {"longitude": _degrees(body.longitude(end.state.r, end.time)), "within": angle}
        elif isinstance(goal, goals.LowerPerigee):
            yield {"perigee_altitude": f"{reached.periapsis_radius - body.radius:.12g} km", "within": near}
        elif isinstance(goal, goals.ReachGraveyard):
            least = record.goal_checks(step.number)["perigee_altitude"]
            altitude, room = reached.periapsis_radius - body.radius, max(least.actual - least.expected, 2e-6)
            yield {"perigee_altitude": f"{altitude:.12g} km", "within": f"{0.9 * room:.2g} km"}
            yield {"eccentricity": 0, "within": goals.MOST_GRAVEYARD_ECCENTRICITY}
        elif isinstance(goal, goals.ReachLongitude):
            yield {"longitude": _degrees(goal.longitude), "within": angle}
        # Claims and stays are written as they stand, and the other two are only a route.
        elif not isinstance(goal, Claim | StayBeside | goals.PassThrough | goals.LiftOff):
            name = type(goal).__name__
            raise NotImplementedError(f"A mission of plain burns has no claim for {name}. Add one.")


def _as_checked(record: FlightRecord, step: JudgedStep) -> Iterator[Keys]:
    for quantity, check in record.goal_checks(step.number).items():
        if quantity != "semi_major_axis":
            value, within = round(check.expected, 9), check.tolerance
            yield {quantity: f"{value:.12g} {check.unit}", "within": f"{within:.3g} {check.unit}"}


def _degrees(angle: float) -> str:
    return f"{round(math.degrees(angle), 9):.12g} deg"
