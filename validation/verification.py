"""Make the record of a flight: the judge's findings, and whatever the plan's predictions add to them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from analytic.plan import ManoeuvrePlan
from sim.engines import Engine
from sim.flight import Flight
from sim.mission.spec import MissionSpec
from sim.notes import Note, NoteKind
from sim.replay import fly
from validation.checks.box import BoxTrack
from validation.checks.check import Check, CheckKind, Finding, Tolerances
from validation.checks.flown_mission import FlownMission
from validation.checks.flown_step import encounters
from validation.checks.spirals import SpiralTrack
from validation.judge import judge
from validation.life_forecast import with_life
from validation.perturbations import gravity_losses, weak_engine
from validation.predictions import prediction_checks, propellant_advice
from validation.record import FlightRecord

# A check that misses by this many tolerances (100 km in a position, or 1 km) is no integration error.
_BEYOND_DOUBT = 1e5
_BEYOND_DOUBT_IF_PERTURBED = 10
_TRUNCATION = 0.25  # of the usual tolerances: more than an ordinary flight's error
_NO_GOAL = "This mission states no goal, so a pass does not say that it ends where you want."

Tick = Callable[[float], None]


def verify_plan(
    mission: MissionSpec,
    plan: ManoeuvrePlan,
    engine: Engine,
    flying: Tick = lambda _: None,
    checking: Tick = lambda _: None,
) -> FlightRecord:
    """Fly the plan's burns, and hold the flight to the mission.

    A failure, or a claim's narrow pass, that integration error could explain is flown again without that error.
    Station-keeping is not, as its burns were planned on this engine's flight.
    """
    record = check_flight(mission, plan, fly(plan.flight_plan, engine, flying), engine, checking)
    finer = None if mission.keeps_station else engine.finer()
    doubt = _BEYOND_DOUBT if plan.flight_plan.is_ideal else _BEYOND_DOUBT_IF_PERTURBED
    is_near = all(check.severity < doubt for check in record.failures)
    if finer and is_near and (record.failures or any(_narrow_passes(record))):
        return check_flight(mission, plan, fly(plan.flight_plan, finer), finer)
    return record


def _narrow_passes(record: FlightRecord) -> Iterator[Check]:
    """A claim's tolerance is the user's, and may be finer than the integrator. The Δv is not integrated."""
    for check in record.checks:
        if check.step and check.kind is CheckKind.CLAIM and check.quantity != "total_dv":
            end = record.flight.legs[record.steps[check.step - 1].legs[-1]]
            usual, radius = Tolerances().at(end.time), end.state.radius
            angle = usual.angle(radius)
            by_unit = {"km": usual.position, "km/s": usual.velocity, "s": usual.time, "deg": angle}
            if check.tolerance - check.error < _TRUNCATION * by_unit.get(check.unit, usual.position / radius):
                yield check


def check_flight(
    mission: MissionSpec, plan: ManoeuvrePlan, flight: Flight, engine: Engine, tick: Tick = lambda _: None
) -> FlightRecord:
    flown = FlownMission(mission, flight, engine)
    remarks = [note for note in plan.notes if note.kind is not NoteKind.ADVICE]
    return record_flight(flown, plan, remarks, partial(prediction_checks, plan, flown), tick)


def record_flight(
    flown: FlownMission,
    plan: ManoeuvrePlan,
    on_plan: Iterable[Finding],
    self_checks: Callable[[Sequence[SpiralTrack]], Iterable[Check]],
    tick: Tick,
) -> FlightRecord:
    """The plan may add checks and notes to the judge's. It can take none away."""
    mission, flight, engine, judged = flown.mission, flown.flight, flown.engine, judge(flown, tick)
    spirals = tuple(found for found in judged.of_steps if isinstance(found, SpiralTrack))
    findings = [
        *map(Note, mission.notes),
        *on_plan,
        *judged.of_flight,
        *judged.of_steps,
        *self_checks(spirals),
        *judged.of_limits,
    ]
    checks = tuple(found for found in findings if isinstance(found, Check))
    notes = [found for found in findings if isinstance(found, Note)]
    if not all(check.passed for check in checks):
        notes += _advice(plan)
    if not any(mission.goals):
        notes.append(Note(_NO_GOAL, kind=NoteKind.NO_GOAL))
    if too_weak := weak_engine(mission, flight):
        notes.append(Note(str(too_weak)))
    return FlightRecord(
        mission,
        flight,
        engine,
        flown.steps,
        plan,
        checks,
        tuple(encounters(flown)),
        tuple(notes),
        tuple(gravity_losses(flight, engine)),
        with_life(judged.statement, flown),
        tuple(found for found in judged.of_steps if isinstance(found, BoxTrack)),
        spirals,
        judged.approaches,
        too_weak,
    )


def _advice(plan: ManoeuvrePlan) -> Iterator[Note]:
    if plan.unconverged:
        yield Note(plan.unconverged)
    yield from (note for note in plan.notes if note.kind is NoteKind.ADVICE)
    if tank := propellant_advice(plan):
        yield Note(tank)
