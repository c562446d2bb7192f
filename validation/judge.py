"""Judge a flight against its mission. The judge sees no plan, so anyone's burns can stand in for ours."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from sim.elements import elements_of
from sim.mission import terms
from sim.mission.goals import HoldBox, first_of
from sim.mission.registry import complete
from sim.notes import Note
from sim.statement import Statement
from validation.checks import coasting, routes
from validation.checks.box import BoxTrack, box_track
from validation.checks.check import Finding, Tolerances
from validation.checks.disposal import undoing_findings
from validation.checks.engines import thrust_findings
from validation.checks.flown_mission import FlownMission
from validation.checks.flown_step import FlownStep
from validation.checks.goals import goal_findings
from validation.checks.limits import limit_checks
from validation.checks.propellant import propellant_findings, statement_of
from validation.checks.proximity import Approach, closest_approaches, keep_out_findings
from validation.checks.setup import completion_findings, setup_failures
from validation.checks.spirals import SpiralTrack, spiral_track
from validation.checks.targets import target_findings
from validation.wording import show

_TERMS: dict[type, Callable[[FlownStep, Any], Iterator[Finding]]] = {
    terms.Coasts: coasting.coast_findings,
    terms.Fires: coasting.burn_findings,
    terms.TurnsPlane: routes.turn_findings,
    terms.LeavesFrom: routes.departure_findings,
    terms.Loops: routes.loop_findings,
    terms.CountsBurns: routes.count_findings,
    terms.Lasts: routes.duration_findings,
}
complete(_TERMS, terms.Term.__subclasses__(), "The judge's table of terms")


@dataclass(frozen=True, eq=False)
class Judgement:
    """The findings come in three parts: on the flight as a whole, on its steps, and on its limits."""

    of_flight: list[Finding]
    of_steps: list[Finding | BoxTrack | SpiralTrack]
    of_limits: list[Finding]
    statement: Statement
    approaches: tuple[Approach, ...]


def judge(flown: FlownMission, tick: Callable[[float], None] = lambda _: None) -> Judgement:
    """Hold the flight to all that the user wrote. A long check gives `tick` the time that it has covered."""
    statement, approaches = statement_of(flown), tuple(closest_approaches(flown))
    of_limits = [
        *limit_checks(flown),
        *keep_out_findings(flown, approaches),
        *target_findings(flown),
        *propellant_findings(flown, statement),
        *_notes_on_final_orbit(flown),
    ]
    of_flight = [*setup_failures(flown), *completion_findings(flown)]
    return Judgement(of_flight, list(_step_findings(flown, tick)), of_limits, statement, approaches)


def _step_findings(
    flown: FlownMission, tick: Callable[[float], None]
) -> Iterator[Finding | BoxTrack | SpiralTrack]:
    for step in flown.finished_steps:
        own = FlownStep(flown, step, tick)
        yield from goal_findings(own)
        for term in step.terms:
            yield from _TERMS[type(term)](own, term)
        if flown.given:
            yield from thrust_findings(own)
    yield from undoing_findings(flown)
    if flown.flight.stopped:  # The figures still show the step as far as it went.
        last = FlownStep(flown, flown.steps[flown.flight.legs[-1].step - 1], tick)
        if box := first_of(HoldBox, last.step.goals):
            yield box_track(last, box)
        if spiral := spiral_track(last):
            yield spiral


def _notes_on_final_orbit(flown: FlownMission) -> Iterator[Note]:
    """The checks end with the last step, so say what would come next if it is alarming."""
    body, flight = flown.mission.body, flown.flight
    final = elements_of(flight.final, body.mu)
    if flight.stopped or len(flown.steps) in flown.re_entry_steps or body.is_standing(flight.final):
        return
    if final.eccentricity >= 1 and final.semi_major_axis < 0:
        yield Note("The mission ends on an escape path.")
    elif final.periapsis_radius < flown.mission.floor - Tolerances.position:
        altitude = show(final.periapsis_radius - body.radius, "km")
        yield Note(
            f"The final orbit's perigee altitude is {altitude}, below min_altitude. The mission ends first."
        )
