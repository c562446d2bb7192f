"""What `verify` adds to a judged flight. Whatever can be refused is refused here, before the flight."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from analytic.commanding import as_commanded
from burnproof.api.plan import closed_form_plan
from burnproof.formats.files import StrPath
from burnproof.formats.mission_file.document import MissionDocument
from burnproof.formats.mission_file.unused import assumed_builds, unused_keys
from burnproof.formats.values.quantities import LENGTH
from burnproof.formats.values.table import Table, choose
from burnproof.targeting.stationary import with_stationary_starts
from sim.elements import mean_motion
from sim.engines import ENGINES, SLOWER, Engine, engine_named, has_fast_engine
from sim.ephemeris import ROUNDING
from sim.errors import InputError, at_place
from sim.replay import fly
from sim.statement import YEAR
from validation.checks.ephemeris import compare
from validation.perturbations import Effect, effect_of
from validation.record import FlightRecord, Study

_MANY_PERTURBED, _MANY_TWO_BODY = 100, 2000  # revolutions, of all the vehicles


def is_long(document: MissionDocument) -> bool:
    """Say whether the flight would take minutes on scipy."""
    spec = document.spec
    if spec.keeps_station or spec.spirals:
        return True
    return bool(spec.forces) and closed_form_plan(document).duration > YEAR


def _is_slow(document: MissionDocument) -> bool:
    """Say whether the flight would take longer on scipy than heyoka does to load."""
    plan, mission = closed_form_plan(document), document.spec
    spells = [(*plan.before_leg(index), end.time) for index, end in enumerate(plan.predictions)]
    spells += [(0.0, state, plan.duration) for state in mission.targets.values()]
    swept = sum(
        (end - start) * mean_motion(state, mission.body.mu)
        for start, state, end in spells
        if not mission.body.is_standing(state)
    )
    return swept / math.tau > (_MANY_PERTURBED if mission.forces else _MANY_TWO_BODY)


def chosen_engine(
    document: MissionDocument, name: str | None, correct: bool, finest: bool
) -> tuple[Engine, list[Study]]:
    """Beside a peer it is the `finest`, so that any difference is the peer's, or a real one."""
    if name is None:
        name = "taylor" if is_long(document) or (has_fast_engine() and _is_slow(document)) else "scipy"
    with at_place("engine"):
        name = choose(name, ENGINES, "engine")
    engine = engine_named(name)
    slower = (name == "taylor" or correct) and not has_fast_engine()
    return (finest and engine.finer()) or engine, [lambda record: record.noting(SLOWER)] if slower else []


def effect_studies(document: MissionDocument, correct: bool) -> list[Study]:
    """It must follow the study of another ephemeris, if there is one."""
    plan, mission = closed_form_plan(document), document.spec
    causes = {name: dict[str, Any](forces=(name,), finite=False) for name in mission.forces}
    if mission.finite:
        causes["finite burns"] = {"forces": (), "finite": True}

    def until(record: FlightRecord) -> float | None:
        """A comparison may go on past the end, and for an OPM with no burns it is all that there is."""
        other = record.comparison
        return other.end if other and other.end > record.flight.duration + ROUNDING else None

    def alone(record: FlightRecord, cause: str) -> Effect:
        flight_plan = replace(plan.flight_plan, **causes[cause])
        variant = replace(plan, mission=replace(mission, **causes[cause]), flight_plan=flight_plan)
        begun = with_stationary_starts(as_commanded(variant), record.engine)
        return effect_of(cause, plan, fly(begun.flight_plan, record.engine), record.engine, until(record))

    def study(record: FlightRecord) -> FlightRecord:
        each = [alone(record, cause) for cause in causes if len(causes) > 1]
        whole = effect_of(
            "all together" if each else next(iter(causes)), plan, record.flight, record.engine, until(record)
        )
        return replace(record, effects=(*each, whole))

    return [] if correct or not causes or mission.first_on_flight else [study]


def unused_studies(document: MissionDocument) -> list[Study]:
    notes = assumed_builds(document)
    return [lambda record: replace(record, unused=unused_keys(document, record.plan)).noting(*notes)]


def ephemeris_studies(
    document: MissionDocument, against: StrPath | None, within: Any, object: str | int | None = None
) -> list[Study]:
    """`object` chooses in a file of several. By default it is the start's, or else the mission's name."""
    allowed = Table({"within": within}).positive("within", LENGTH)
    if against is None:
        if object is not None:
            raise InputError(
                "this chooses an object of another ephemeris. Give one with against.", ("object",)
            )
        return []
    from burnproof.formats.orbit_data import ephemeris_files, tabulated  # noqa: PLC0415 (start-up time)

    path, start = Path(against), document.files.get("[start]")
    likely = (start.wanted, document.spec.name) if start and start.wanted else (document.spec.name,)
    with at_place(str(path)):
        wanted = tabulated.Wanted(None if object is None else str(object), likely)
        held = ephemeris_files.read_ephemeris(path, wanted)
        ephemeris = held.as_ephemeris(path.name, document.spec.epoch)
    cautions = [f"{path.name}: {note}" for note in held.cautions]
    if not ephemeris.has_velocities:
        cautions.append(f"{path.name} has no velocities, so only positions are compared.")

    def study(record: FlightRecord) -> FlightRecord:
        # An OPM has no end of its own: it goes on coasting after its last manoeuvre.
        flight, coast_on = record.flight, document.origin.is_opm
        found = compare(flight, record.engine, ephemeris, allowed or 1.0, coast_on)
        found, notes = replace(found, chosen=held.chosen), (*cautions, *found.notes)
        return replace(record, checks=(*record.checks, *found.checks), comparison=found).noting(*notes)

    return [study]
