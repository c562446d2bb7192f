"""Hold a flight to another mission than the one that it was planned for."""

from dataclasses import replace

from burnproof.api.mission import document_of
from validation.verification import check_flight


def held_to(record, mission):
    spec = replace(document_of(mission).spec, correct=record.mission.correct)
    return check_flight(spec, record.plan, record.flight, record.engine)


def with_first_step(record, **keys):
    """Judge the flight as if its mission's first step had these keys."""
    first, *others = record.mission.steps
    spec = replace(record.mission, steps=(replace(first, **keys), *others))
    return check_flight(spec, record.plan, record.flight, record.engine)
