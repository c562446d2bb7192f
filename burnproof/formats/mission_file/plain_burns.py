"""A flight, written as a mission of waits and burns. Its goals go with it as claims."""

import math
from collections.abc import Iterator

from analytic.goals import KeepOrbit, Meet, ReachCircle, ReachLongitude, Shift, StayBeside
from analytic.plan import PlannedStep
from burnproof.formats.mission_file.document import Keys, MissionDocument
from burnproof.formats.mission_file.steps import written_claims
from burnproof.formats.values.table import Table
from sim.elements import elements_of
from sim.errors import InputError
from validation.checks.check import PERTURBED, Tolerances
from validation.record import FlightRecord


def as_plain_burns(document: MissionDocument, record: FlightRecord) -> MissionDocument:
    flight, steps, time = record.flight, list[Keys](), 0.0
    if not record.passed:
        raise InputError(
            f"only a plan that passes can be written as burns. Correct this: {record.failures[0].explanation}"
        )
    for step, given in zip(record.steps, document.tables["steps"], strict=True):
        coast, first = _coast_keys(record, step), len(steps)
        for index in step.legs:
            burn, leg = flight.plan.legs[index].burn, flight.legs[index]
            # A wait counts from the ignition before it, as a thrust arc starts at its step's time.
            until = leg.burn.time if leg.burn else leg.time
            if coast["do"] == "stay" and (cut_off := flight.before_leg(index)[0]) > time:
                steps.append({"do": "wait", "duration": f"{cut_off - time!r} s"})  # a stay starts at cut-off
                time = cut_off
            if until > time or (not burn and len(steps) == first):
                steps.append({**coast, "duration": f"{max(until - time, 0.0)!r} s"})
                time = until
            if burn:
                dv = [f"{part * 1000 + 0.0:.15g} m/s" for part in burn.dv.round(15).tolist()]
                steps.append({"do": "burn", "label": burn.label, "frame": burn.frame, "dv": dv})
        if claims := [*_claims(record, step), *written_claims(Table(given).values)]:
            steps[-1]["expect"] = claims
    return document.with_tables(steps=steps)


def _coast_keys(record: FlightRecord, step: PlannedStep) -> Keys:
    for goal in step.goals:
        if isinstance(goal, StayBeside):
            return {"do": "stay", "target": goal.target, "within": goal.within and f"{goal.within!r} km"}
    return {"do": "wait"}


def _claims(record: FlightRecord, step: PlannedStep) -> Iterator[Keys]:
    body, end = record.body, record.flight.legs[step.legs[-1]]
    allowed = (Tolerances() if record.flight.plan.is_ideal else PERTURBED).at(end.time)
    near = f"{allowed.position * 1000:.3g} m"
    angle = f"{allowed.angle(end.state.radius):.3g} deg"
    reached = elements_of(end.state, body.mu)
    roundness = float(f"{allowed.position / end.state.radius:.3g}")
    for goal in step.goals:
        if isinstance(goal, Meet):
            yield {"distance_to": goal.target, "within": near}
            yield {"speed_relative_to": goal.target, "within": f"{allowed.velocity * 1000:.3g} m/s"}
        elif isinstance(goal, ReachCircle):
            inclination = reached.inclination if goal.inclination is None else goal.inclination
            yield {"semi_major_axis": f"{goal.radius:.12g} km", "within": near}
            yield {"eccentricity": 0, "within": roundness}
            yield {"inclination": _degrees(inclination), "within": angle}
            if goal.raan is not None and (tilt := math.sin(inclination)) > 1e-6:
                yield {
                    "raan": _degrees(goal.raan),
                    "within": f"{allowed.angle(end.state.radius) / tilt:.3g} deg",
                }
        elif isinstance(goal, Shift | KeepOrbit):
            # A slot has no name in the file, so it is claimed by the orbit that was found to meet it.
            yield {"semi_major_axis": f"{reached.semi_major_axis:.12g} km", "within": near}
            yield {"eccentricity": round(reached.eccentricity, 11), "within": roundness}
            yield {"inclination": _degrees(reached.inclination), "within": angle}
            if isinstance(goal, Shift):
                yield {"longitude": _degrees(body.longitude(end.state.r, end.time)), "within": angle}
        elif isinstance(goal, ReachLongitude):
            yield {"longitude": _degrees(goal.longitude), "within": angle}


def _degrees(angle: float) -> str:
    return f"{round(math.degrees(angle), 9):.12g} deg"
