"""The flight at given moments."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from burnproof.formats.values.epochs import utc_text
from sim.elements import elements_of
from sim.state import State
from sim.vectors import Array, norm
from validation.record import FlightRecord


@dataclass(frozen=True)
class Snapshot:
    """The flight at one moment, which at a burn is just after it. `semi_major_axis_km` is None on a parabola."""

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
    return next(snapshots(record, np.array([time])))


def snapshots(record: FlightRecord, times: Array) -> Iterator[Snapshot]:
    flight, mission, burns = record.flight, record.mission, record.flight.burns
    states, paths = flight.sample(times), {name: flight.sample(times, name) for name in mission.targets}
    ends, ignitions = [leg.time for leg in flight.legs], [burn.time for burn in burns]
    spent = list(accumulate((burn.magnitude for burn in burns), initial=0.0))
    for index, time in enumerate(times.tolist()):
        state, begun = State.from_array(states[index]), bisect_right(ignitions, time)
        elements = elements_of(mission.body.of_date(state, time), mission.body.mu)
        yield Snapshot(
            t_s=time,
            utc=utc_text(mission.epoch, time),
            step=flight.legs[min(bisect_right(ends, time), len(ends) - 1)].step,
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
            dv_spent_km_s=spent[begun - 1] + burns[begun - 1].spent_by(time) if begun else 0.0,
            range_km={name: norm(path[index, :3] - state.r) for name, path in paths.items()},
        )
