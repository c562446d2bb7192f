"""Judge a flight against its plan."""

from dataclasses import dataclass, replace

from analytic.plan import Plan
from sim.elements import elements_of
from sim.engines import Engine
from sim.flight import Flight
from sim.replay import fly
from validation.checks.check import Check, Tolerances
from validation.checks.coasts import coast_checks
from validation.checks.goals import Encounter, encounters, goal_checks
from validation.checks.limits import limit_checks
from validation.checks.predictions import completion_checks, prediction_checks
from validation.peer import CrossCheck, cross_check
from validation.wording import show

# A check that misses by this many tolerances (100 km, for a position) is no integration error.
_BEYOND_DOUBT = 1e5


@dataclass(frozen=True)
class Verdict:
    plan: Plan
    flight: Flight
    engine: Engine
    checks: tuple[Check, ...]
    rendezvous: tuple[Encounter, ...]
    notes: tuple[str, ...]
    cross_check: CrossCheck | None = None

    @property
    def failures(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if not check.passed)

    @property
    def passed(self) -> bool:
        return not self.failures


def judge(plan: Plan, flight: Flight, engine: Engine) -> Verdict:
    tolerances = Tolerances()
    checks = (
        *completion_checks(plan, flight),
        *goal_checks(plan, flight, engine, tolerances),
        *prediction_checks(plan, flight, tolerances),
        *coast_checks(flight, tolerances),
        *limit_checks(plan.mission, flight, tolerances),
    )
    notes = (*plan.notes, *_notes_on_final_orbit(plan, flight))
    return Verdict(plan, flight, engine, checks, tuple(encounters(plan, flight)), notes)


def verify_plan(plan: Plan, engine: Engine) -> Verdict:
    """Fly and judge. A failure that integration error could explain is flown again without that error."""
    verdict = judge(plan, fly(plan.flight_plan, engine), engine)
    finer = engine.finer()
    if finer and verdict.failures and all(check.severity < _BEYOND_DOUBT for check in verdict.failures):
        return judge(plan, fly(plan.flight_plan, finer), finer)
    return verdict


def with_cross_check(verdict: Verdict, peer_python: str | None = None) -> Verdict:
    result = cross_check(verdict.plan, verdict.flight, peer_python)
    return replace(verdict, checks=(*verdict.checks, *result.checks), cross_check=result)


def _notes_on_final_orbit(plan: Plan, flight: Flight) -> list[str]:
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
