"""CSV that is safe to open in a spreadsheet, and a flight written so, in the working frame."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

import numpy as np

from burnproof.formats.exports.samples import to_the_end
from burnproof.formats.text import printable
from validation.record import FlightRecord

_COLUMNS = ("t_s", "utc", "x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s", "altitude_km")


def table_lines(record: FlightRecord, step: float | None) -> Iterator[str]:
    """The flight as CSV. An impulse shows as two rows with one time: before it, and after."""
    from burnproof.formats.orbit_data.time_systems import utc_stamps  # noqa: PLC0415 (start-up time)

    flight, mission = record.flight, record.mission
    yield csv_header([*_COLUMNS, *(f"range_km ({name})" for name in mission.targets)])
    for times, states in to_the_end(flight, step):
        apart = (flight.sample(times, name)[:, :3] - states[:, :3] for name in mission.targets)
        altitude = np.linalg.norm(states[:, :3], axis=1) - mission.body.radius
        figures = np.column_stack([states, altitude, *(np.linalg.norm(one, axis=1) for one in apart)])
        rows = zip(times.tolist(), utc_stamps(mission.epoch, times), figures.tolist(), strict=True)
        yield csv_lines([time, f"{stamp}Z", *numbers] for time, stamp, numbers in rows)


def csv_header(titles: Iterable[str]) -> str:
    """A title starts with our own words, so a name such as "=1+1" inside it does not start a cell.

    Where a spreadsheet splits at semicolons it could, and an apostrophe then keeps it from being a formula.
    """
    line = csv_lines([[re.sub(r'(;[\s"]*)(?=[-=+@])', r"\1'", printable(title)) for title in titles]])
    return line if line.isascii() else "\ufeff" + line  # without the mark, Excel misreads UTF-8


def csv_lines(rows: Iterable[Iterable[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue()
