"""Judge a flight against its plan."""

from analytic.plan import ManoeuvrePlan
from sim.elements import elements_of
from sim.engines import Engine
from sim.flight import Flight
from sim.replay import fly
from validation.checks.check import PERTURBED, Tolerances
from validation.checks.coasts import coast_checks
from validation.checks.goals import encounters, goal_checks
from validation.checks.limits import limit_checks
from validation.checks.predictions import completion_checks, prediction_checks
from validation.perturbations import gravity_losses
from validation.record import FlightRecord
from validation.wording import show

# A check that misses by this many tolerances (100 km in a position, or 1 km) is no integration error.
_BEYOND_DOUBT = 1e5
_BEYOND_DOUBT_IF_PERTURBED = 10


def judge(plan: ManoeuvrePlan, flight: Flight, engine: Engine) -> FlightRecord:
    """A failure that integration error could explain is flown again without that error."""
    record, finer = check_flight(plan, flight, engine), engine.finer()
    doubt = _BEYOND_DOUBT if plan.flight_plan.is_ideal else _BEYOND_DOUBT_IF_PERTURBED
    if finer and record.failures and all(check.severity < doubt for check in record.failures):
        return check_flight(plan, fly(plan.flight_plan, finer), finer)
    return record


def verify_plan(plan: ManoeuvrePlan, engine: Engine) -> FlightRecord:
    return judge(plan, fly(plan.flight_plan, engine), engine)


def check_flight(plan: ManoeuvrePlan, flight: Flight, engine: Engine) -> FlightRecord:
    """The predictions are two-body ones, so under perturbations only the goals and the limits are held."""
    exact, ideal = Tolerances(), flight.plan.is_ideal
    checks = [
        *completion_checks(plan, flight),
        *goal_checks(plan, flight, engine, exact if ideal else PERTURBED),
    ]
    if ideal:
        checks += [*prediction_checks(plan, flight, exact), *coast_checks(flight, exact)]
    checks += limit_checks(plan.mission, flight, exact)
    notes = [*plan.notes, *_notes_on_final_orbit(plan, flight)]
    if not any(step.goals for step in plan.steps):
        notes.append("This mission states no goal, so it is only flown, and held to its limits.")
    meetings, losses = tuple(encounters(plan, flight)), tuple(gravity_losses(flight, engine))
    return FlightRecord(plan, flight, engine, tuple(checks), meetings, tuple(notes), losses)


def _notes_on_final_orbit(plan: ManoeuvrePlan, flight: Flight) -> list[str]:
    """The checks end with the last step, so say what would come next if it is alarming."""
    body = plan.mission.body
    final = elements_of(flight.final, body.mu)
    if flight.stopped:
        return []
    if final.eccentricity >= 1 and final.semi_major_axis < 0:
        return ["The mission ends on an escape path."]
    if final.periapsis_radius < plan.mission.floor - Tolerances().position:
        altitude = show(final.periapsis_radius - body.radius, "km")
        return [
            f"The final orbit's perigee altitude is {altitude}, below min_altitude. The mission ends first."
        ]
    return []
