"""Write a flight as CSV, in the working frame."""

from collections.abc import Iterator

import numpy as np

from burnproof.exchange.samples import coasts
from burnproof.exchange.times import utc_stamps
from burnproof.spreadsheet import csv_header, csv_lines
from validation.verdict import Verdict

_COLUMNS = ("t_s", "utc", "x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s", "altitude_km")


def table_lines(verdict: Verdict, step: float | None) -> Iterator[str]:
    """An impulse shows as two rows with one time: before it, and after."""
    flight, mission = verdict.flight, verdict.plan.mission
    yield csv_header([*_COLUMNS, *(f"range_km ({name})" for name in mission.targets)])
    parts = list(coasts(flight, step))
    if not np.array_equal(parts[-1][1][-1], flight.final.as_array()):
        parts.append((np.array([flight.duration]), flight.final.as_array()[None]))
    for times, states in parts:
        ranges = [
            np.linalg.norm(flight.sample(times, name)[:, :3] - states[:, :3], axis=1)
            for name in mission.targets
        ]
        altitude = np.linalg.norm(states[:, :3], axis=1) - mission.body.radius
        rows = zip(
            times.tolist(),
            utc_stamps(mission.epoch, times),
            np.column_stack([states, altitude, *ranges]).tolist(),
            strict=True,
        )
        yield csv_lines([time, f"{stamp}Z", *numbers] for time, stamp, numbers in rows)
