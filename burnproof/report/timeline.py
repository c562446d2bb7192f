"""The events of a flight, in order."""

from dataclasses import dataclass
from typing import Literal

from burnproof.formats.values.epochs import utc_text
from validation.record import FlightRecord
from validation.wording import show_error


@dataclass(frozen=True)
class TimelineEvent:
    t_s: float
    utc: str
    step: int
    kind: Literal["start", "burn", "rendezvous", "end"]
    label: str
    magnitude_km_s: float | None = None


def events_of(record: FlightRecord) -> list[TimelineEvent]:
    flight, epoch = record.flight, record.mission.epoch
    events = [TimelineEvent(0.0, utc_text(epoch, 0), 1, "start", "start")]
    for step in record.steps:
        legs = flight.legs[step.legs.start : step.legs.stop]
        for burn in [leg.burn for leg in legs if leg.burn]:
            events.append(
                TimelineEvent(
                    burn.time, utc_text(epoch, burn.time), step.number, "burn", burn.label, burn.magnitude
                )
            )
        meetings = [met for met in record.rendezvous if met.step == step.number]
        for met in meetings:
            label = f'{show_error(met.distance, "km")} from "{met.target}"'
            events.append(
                TimelineEvent(met.time, utc_text(epoch, met.time), step.number, "rendezvous", label)
            )
        if legs and not legs[-1].burn and not meetings:
            label = flight.stopped if flight.stopped and legs[-1] is flight.legs[-1] else f"end of {step.do}"
            events.append(
                TimelineEvent(legs[-1].time, utc_text(epoch, legs[-1].time), step.number, "end", label)
            )
    return events
