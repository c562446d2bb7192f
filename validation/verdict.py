"""Judge a flight against its plan."""

from dataclasses import dataclass, replace

from analytic.clock import by_the_clock
from analytic.plan import Plan
from sim.elements import elements_of
from sim.engines import Engine
from sim.flight import Flight
from sim.replay import fly
from validation.checks.check import REAL_SKY, Check, Tolerances
from validation.checks.coasts import coast_checks
from validation.checks.goals import Encounter, encounters, goal_checks
from validation.checks.limits import limit_checks
from validation.checks.predictions import completion_checks, prediction_checks
from validation.ephemeris import Comparison
from validation.peer import CrossCheck, cross_check
from validation.real_sky import Effect, effects, gravity_losses
from validation.wording import show

# A check that misses by this many tolerances (100 km in a position, or 1 km) is no integration error.
_BEYOND_DOUBT = 1e5
_BEYOND_DOUBT_IN_REAL_SKY = 10


@dataclass(frozen=True)
class Verdict:
    plan: Plan
    flight: Flight
    engine: Engine
    checks: tuple[Check, ...]
    rendezvous: tuple[Encounter, ...]
    notes: tuple[str, ...]
    cross_check: CrossCheck | None = None
    comparison: Comparison | None = None
    effects: tuple[Effect, ...] = ()
    gravity_losses: tuple[float, ...] = ()
    uncorrected: Plan | None = None

    @property
    def failures(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if not check.passed)

    @property
    def passed(self) -> bool:
        return not self.failures


def judge(plan: Plan, flight: Flight, engine: Engine) -> Verdict:
    """The predictions are two-body ones, so in the real sky only the goals and the limits are held."""
    exact, ideal = Tolerances(), flight.plan.is_ideal
    checks = [
        *completion_checks(plan, flight),
        *goal_checks(plan, flight, engine, exact if ideal else REAL_SKY),
    ]
    if ideal:
        checks += [*prediction_checks(plan, flight, exact), *coast_checks(flight, exact)]
    checks += limit_checks(plan.mission, flight, exact)
    notes = [*plan.notes, *_notes_on_final_orbit(plan, flight)]
    if not any(step.goals for step in plan.steps):
        notes.append("This mission states no goal, so it is only flown, and held to its limits.")
    return Verdict(plan, flight, engine, tuple(checks), tuple(encounters(plan, flight)), tuple(notes))


def verify_plan(plan: Plan, engine: Engine) -> Verdict:
    """Fly and judge. A failure that integration error could explain is flown again without that error."""
    verdict = judge(plan, fly(plan.flight_plan, engine), engine)
    finer = engine.finer()
    doubt = _BEYOND_DOUBT if plan.flight_plan.is_ideal else _BEYOND_DOUBT_IN_REAL_SKY
    if finer and verdict.failures and all(check.severity < doubt for check in verdict.failures):
        return judge(plan, fly(plan.flight_plan, finer), finer)
    return verdict


def verify_in_real_sky(plan: Plan, engine: Engine) -> Verdict:
    """Fire the two-body plan by the clock, and measure what each cause does to it."""
    verdict = verify_plan(by_the_clock(plan), engine)
    losses = tuple(gravity_losses(verdict.flight, engine))
    return replace(verdict, effects=tuple(effects(plan, verdict.flight, engine)), gravity_losses=losses)


def verify_corrected(plan: Plan, corrected: Plan, engine: Engine) -> Verdict:
    verdict = verify_plan(corrected, engine)
    return replace(verdict, uncorrected=plan, gravity_losses=tuple(gravity_losses(verdict.flight, engine)))


def with_cross_check(verdict: Verdict, peer_python: str | None = None) -> Verdict:
    result = cross_check(verdict.plan, verdict.flight, peer_python)
    return replace(verdict, checks=(*verdict.checks, *result.checks), cross_check=result)


def with_comparison(verdict: Verdict, found: Comparison) -> Verdict:
    covered, duration = found.end - found.start, verdict.flight.duration
    notes = (
        [f"{found.source} covers only {covered / duration:.0%} of the flight."]
        if covered < 0.95 * duration
        else []
    )
    return replace(
        verdict, checks=(*verdict.checks, found.check), comparison=found, notes=(*verdict.notes, *notes)
    )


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
