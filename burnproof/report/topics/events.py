"""The events of a flight, in order."""

from dataclasses import dataclass
from typing import Literal

from burnproof.formats.values.epochs import utc_text
from burnproof.report.topics.station_keeping import YearOnStation, years_on_station
from validation.record import FlightRecord
from validation.wording import counted, show_error

EventKind = Literal["start", "burn", "rendezvous", "end", "station-keeping"]

RE_ENTRY = "re-entry, as planned"


@dataclass(frozen=True)
class TimelineEvent:
    t_s: float
    utc: str
    step: int
    kind: EventKind
    label: str
    magnitude_km_s: float | None = None


def events_of(record: FlightRecord, summed: bool = False) -> list[TimelineEvent]:
    """If `summed`, each year's station-keeping is one event, at the start of that year."""
    flight, years = record.flight, list(years_on_station(record)) if summed else []

    def event(time: float, step: int, kind: EventKind, label: str, dv: float | None = None) -> TimelineEvent:
        return TimelineEvent(time, utc_text(record.mission.epoch, time), step, kind, label, dv)

    events = [event(0.0, 1, "start", "start")]
    for step in record.steps:
        legs = flight.legs[step.legs.start : step.legs.stop]
        own = [year for year in years if year.step == step.number]
        for year in own:
            if any(one.count for one in year.kinds.values()):
                dv = sum(one.dv for one in year.kinds.values())
                events.append(event(year.start, step.number, "station-keeping", _burn_counts(year), dv))
        for burn in [leg.burn for leg in legs if leg.burn and not own]:
            events.append(event(burn.time, step.number, "burn", burn.label, burn.magnitude))
        meetings = [met for met in record.rendezvous if met.step == step.number]
        for met in meetings:
            label = f"{show_error(met.distance, 'km')} from {met.place}"
            events.append(event(met.time, step.number, "rendezvous", label))
        if legs and (own or not legs[-1].burn) and not meetings:
            label = f"end of {step.do}"
            if flight.stopped and legs[-1] is flight.legs[-1]:
                label = RE_ENTRY if re_entered_as_asked(record) else flight.stopped
            events.append(event(legs[-1].time, step.number, "end", label))
    return events


def re_entered_as_asked(record: FlightRecord) -> bool:
    last = record.flight.legs[-1]
    return last.step in record.re_entry_steps and any(arc.ending == "surface" for arc in last.arcs)


def _burn_counts(year: YearOnStation) -> str:
    *others, (kind, count) = [(kind, one.count) for kind, one in year.kinds.items() if one.count]
    return "".join(f"{n} {name}, " for name, n in others) + counted(count, f"{kind} burn")
