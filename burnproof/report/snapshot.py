"""The flight at one moment."""

import math
import re
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from burnproof.formats.values.epochs import is_astropy_time, seconds_between, to_epoch, utc_text
from burnproof.formats.values.quantities import TIME, to_float
from sim.elements import elements_of
from sim.errors import InputError
from sim.state import State
from sim.vectors import norm
from validation.record import FlightRecord
from validation.wording import clock

_CLOCK = re.compile(r"(?:(\d{1,5})d +)?(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d*)?))?")
# Reports round times to the second, and what they print must be accepted.
_ROUNDING = 0.5


@dataclass(frozen=True)
class Snapshot:
    """At a burn, this is just after it. `semi_major_axis_km` is None on a parabola."""

    t_s: float
    utc: str
    step: int
    r_km: tuple[float, ...]
    v_km_s: tuple[float, ...]
    altitude_km: float
    speed_km_s: float
    semi_major_axis_km: float | None
    eccentricity: float
    inclination_deg: float
    raan_deg: float
    argument_of_perigee_deg: float
    true_anomaly_deg: float
    longitude_deg: float
    dv_spent_km_s: float
    range_km: dict[str, float]
    latitude_deg: float = 0.0

    def to_dict(self) -> dict[str, Any]:
        """The fields that `replay --at … --json` prints."""
        return {"format": 1, **asdict(self)}


def snapshot(record: FlightRecord, time: float) -> Snapshot:
    flight, mission = record.flight, record.mission
    state = State.from_array(flight.sample(time)[0])
    elements = elements_of(mission.body.of_date(state, time), mission.body.mu)
    return Snapshot(
        t_s=time,
        utc=utc_text(mission.epoch, time),
        step=next((leg for leg in flight.legs if leg.time > time), flight.legs[-1]).step,
        r_km=tuple(state.r.tolist()),
        v_km_s=tuple(state.v.tolist()),
        altitude_km=state.radius - mission.body.radius,
        speed_km_s=state.speed,
        semi_major_axis_km=elements.semi_major_axis if math.isfinite(elements.semi_major_axis) else None,
        eccentricity=elements.eccentricity,
        inclination_deg=math.degrees(elements.inclination),
        raan_deg=math.degrees(elements.raan),
        argument_of_perigee_deg=math.degrees(elements.argument_of_periapsis),
        true_anomaly_deg=math.degrees(elements.true_anomaly),
        longitude_deg=math.degrees(mission.body.longitude(state.r, time)),
        latitude_deg=math.degrees(mission.body.latitude(state.r, time)),
        dv_spent_km_s=sum((burn.spent_by(time) for burn in flight.burns), 0.0),
        range_km={name: norm(flight.sample(time, name)[0, :3] - state.r) for name in mission.targets},
    )


def mission_time(record: FlightRecord, moment: Any) -> float:
    """Seconds from the epoch, for a duration, a mission clock such as "1d 02:30:00", a UTC time or "end"."""
    epoch, end = record.mission.epoch, record.flight.duration
    text = moment.strip() if isinstance(moment, str) else ""
    if text.casefold() == "end":
        return end
    if parts := _CLOCK.fullmatch(text):
        time = sum(
            float(part or 0) * size for part, size in zip(parts.groups(), (86400, 3600, 60, 1), strict=True)
        )
    elif isinstance(moment, date) or is_astropy_time(moment) or re.match(r"\d{4}-\d|\d{8}T", text):
        time = seconds_between(epoch, to_epoch(moment))
    else:
        time = to_float(moment, TIME)
    if not -1e-6 <= time <= end + _ROUNDING:
        raise InputError(
            f"{time:,.1f} s from the epoch is outside the mission. Give 0 to {end:,.2f} s ({clock(end)}), "
            f"or {utc_text(epoch, 0)} to {utc_text(epoch, end)}."
        )
    return min(max(time, 0.0), end)
