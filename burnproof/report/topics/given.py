"""What another's plan costs beside ours."""

from collections.abc import Iterator
from typing import Any

from validation.record import FlightRecord, OurCost
from validation.wording import lapse, show

_SAME = 1e-6  # km/s


def beside_ours(record: FlightRecord) -> Iterator[str]:
    if not (record.given and (ours := record.given.ours)):
        return
    if ours.dv is None or ours.duration is None:
        yield f"There is no plan of ours to set beside it, as {ours.problem}"
        return
    burns = "" if ours.is_finite == record.mission.finite else ", with impulses"
    yield f"Ours takes {ours.dv * 1000:,.3f} m/s in {lapse(ours.duration)}{burns}."
    if not record.passed:  # A plan that does not do the job saves nothing.
        return
    more = record.flight.total_dv - ours.dv
    if abs(more) < _SAME:
        yield "This plan costs the same."
    else:
        share = f", or {show(100 * abs(more) / ours.dv, '%', 3)}" if ours.dv > _SAME else ""
        yield f"This plan costs {show(abs(more), 'km/s')} {'more' if more > 0 else 'less'}{share}."


def given_document(record: FlightRecord) -> dict[str, Any]:
    assert record.given
    ours = record.given.ours or OurCost()
    return {
        "file": record.given.name,
        "within_km": record.given.within,
        "our_dv_km_s": ours.dv,
        "our_duration_s": ours.duration,
        "our_propellant_kg": ours.propellant,
        "our_problem": ours.problem,
        "extra_dv_km_s": record.flight.total_dv - ours.dv if record.passed and ours.dv is not None else None,
    }
