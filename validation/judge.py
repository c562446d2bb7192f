"""Judge a flight against its plan."""

from collections.abc import Callable, Iterator
from typing import Any

from analytic.plan import ManoeuvrePlan
from sim.elements import elements_of
from sim.engines import Engine
from sim.flight import Flight
from sim.mission.goals import Coasts, CountsBurns, Fires, HoldBox, Lasts, LeavesFrom, Loops, TurnsPlane
from sim.replay import fly
from validation.checks.box import BoxTrack, box_track
from validation.checks.check import Check, Tolerances
from validation.checks.coasting import burn_findings, coast_findings
from validation.checks.conservation import conservation_checks
from validation.checks.disposal import undoing_findings
from validation.checks.flown_step import Finding, FlownStep, encounters, finished_steps
from validation.checks.goals import goal_findings
from validation.checks.limits import limit_checks
from validation.checks.predictions import completion_checks, prediction_checks
from validation.checks.propellant import propellant_advice, propellant_findings
from validation.checks.proximity import closest_approaches, keep_out_findings
from validation.checks.routes import (
    count_findings,
    departure_findings,
    duration_findings,
    loop_findings,
    turn_findings,
)
from validation.checks.spirals import SpiralTrack, spiral_track
from validation.flown_statement import statement_of
from validation.perturbations import gravity_losses, weak_engine
from validation.record import FlightRecord
from validation.wording import show

# A check that misses by this many tolerances (100 km in a position, or 1 km) is no integration error.
_BEYOND_DOUBT = 1e5
_BEYOND_DOUBT_IF_PERTURBED = 10
_TRUNCATION = 0.25  # of the usual tolerances: more than an ordinary flight's error
NO_GOAL = "This mission states no goal, so a pass does not say that it ends where you want."


def judge(
    plan: ManoeuvrePlan, flight: Flight, engine: Engine, tick: Callable[[float], None] = lambda _: None
) -> FlightRecord:
    """A failure, or a claim's narrow pass, that integration error could explain is flown again without that error.

    Station-keeping is not, as its burns were planned on this engine's flight.
    """
    record, finer = (
        check_flight(plan, flight, engine, tick),
        None if plan.mission.keeps_station else engine.finer(),
    )
    doubt = _BEYOND_DOUBT if plan.flight_plan.is_ideal else _BEYOND_DOUBT_IF_PERTURBED
    is_near = all(check.severity < doubt for check in record.failures)
    if finer and is_near and (record.failures or any(_narrow_passes(record))):
        return check_flight(plan, fly(plan.flight_plan, finer), finer)
    return record


def _narrow_passes(record: FlightRecord) -> Iterator[Check]:
    """A claim's tolerance is the user's, and may be finer than the integrator. The Δv is not integrated."""
    for check in record.checks:
        if check.step and check.family.startswith("claimed") and check.family != "claimed total_dv":
            end = record.flight.legs[record.steps[check.step - 1].legs[-1]]
            usual, radius = Tolerances().at(end.time), end.state.radius
            by_unit = {
                "km": usual.position,
                "km/s": usual.velocity,
                "s": usual.time,
                "deg": usual.angle(radius),
            }
            if check.tolerance - check.error < _TRUNCATION * by_unit.get(check.unit, usual.position / radius):
                yield check


def verify_plan(plan: ManoeuvrePlan, engine: Engine) -> FlightRecord:
    return judge(plan, fly(plan.flight_plan, engine), engine)


_TERMS: dict[type, Callable[[FlownStep, Any], Iterator[Finding]]] = {
    Coasts: coast_findings,
    Fires: burn_findings,
    TurnsPlane: turn_findings,
    LeavesFrom: departure_findings,
    Loops: loop_findings,
    CountsBurns: count_findings,
    Lasts: duration_findings,
}


def check_flight(
    plan: ManoeuvrePlan, flight: Flight, engine: Engine, tick: Callable[[float], None] = lambda _: None
) -> FlightRecord:
    """What the user wrote is held in every mode. The predictions are two-body ones, and are held only there."""
    findings: list[Finding | BoxTrack | SpiralTrack] = [*plan.notes, *completion_checks(plan, flight)]
    for step in finished_steps(plan, flight):
        flown = FlownStep(plan, step, flight, engine, tick)
        findings += goal_findings(flown)
        findings += [found for term in step.terms for found in _TERMS[type(term)](flown, term)]
    findings += undoing_findings(plan, flight, engine)
    if flight.stopped:
        last = FlownStep(plan, plan.steps[flight.legs[-1].step - 1], flight, engine, tick)
        findings += [box_track(last, goal) for goal in last.step.goals if isinstance(goal, HoldBox)]
        findings += filter(None, [spiral_track(last)])
    if flight.plan.is_ideal:
        findings += [
            *prediction_checks(plan, flight, Tolerances()),
            *conservation_checks(flight, Tolerances()),
        ]
    statement, approaches = statement_of(plan, flight), tuple(closest_approaches(plan, flight))
    findings += [
        *limit_checks(plan, flight, Tolerances()),
        *keep_out_findings(plan, approaches),
        *propellant_findings(plan, flight, statement),
        *_notes_on_final_orbit(plan, flight),
    ]
    checks = tuple(found for found in findings if isinstance(found, Check))
    if not all(check.passed for check in checks):
        findings += filter(None, [plan.unconverged, *plan.advice, propellant_advice(plan)])
    if not any(step.goals for step in plan.steps):
        findings.append(NO_GOAL)
    if too_weak := weak_engine(plan, flight):
        findings.append(str(too_weak))
    notes = tuple(found for found in findings if isinstance(found, str))
    meetings, losses = tuple(encounters(plan, flight, engine)), tuple(gravity_losses(flight, engine))
    spirals = tuple(found for found in findings if isinstance(found, SpiralTrack))
    tracks = tuple(found for found in findings if isinstance(found, BoxTrack))
    return FlightRecord(
        plan,
        flight,
        engine,
        checks,
        meetings,
        notes,
        losses,
        statement,
        tracks,
        spirals,
        approaches,
        too_weak,
    )


def _notes_on_final_orbit(plan: ManoeuvrePlan, flight: Flight) -> list[str]:
    """The checks end with the last step, so say what would come next if it is alarming."""
    body = plan.mission.body
    final = elements_of(flight.final, body.mu)
    if flight.stopped or len(plan.steps) in plan.re_entry_steps or body.is_standing(flight.final):
        return []
    if final.eccentricity >= 1 and final.semi_major_axis < 0:
        return ["The mission ends on an escape path."]
    if final.periapsis_radius < plan.mission.floor - Tolerances().position:
        altitude = show(final.periapsis_radius - body.radius, "km")
        return [
            f"The final orbit's perigee altitude is {altitude}, below min_altitude. The mission ends first."
        ]
    return []
