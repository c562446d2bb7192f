"""The steering laws of a flight's spirals, as CSV."""

from collections.abc import Iterator

from burnproof.formats.exports.spreadsheet import csv_header, csv_lines
from burnproof.formats.orbit_data.time_systems import utc_stamps
from sim.errors import InputError
from sim.steering import WEIGHT_NAMES
from validation.record import FlightRecord


def steering_lines(record: FlightRecord) -> list[str]:
    """The laws as CSV. Times count from the epoch, and the vectors are in the working frame."""
    if not record.spirals:
        raise InputError(
            "no spiral was flown, as the orbit was there already or the flight stopped first, so there is no "
            "steering. `burnproof verify` says which."
        )
    titles = ["step", "t_s", "utc", *WEIGHT_NAMES, "thrust_n", "isp_s", "eclipses"]
    return [csv_header(titles), *_rows(record)]


def _rows(record: FlightRecord) -> Iterator[str]:
    for command, leg in zip(record.flight.plan.legs, record.flight.legs, strict=False):
        if command.burn and (steering := command.burn.steering) and leg.burn and (craft := leg.burn.craft):
            times, engine = leg.burn.time + steering.times, [(craft.thrust or 0.0) * 1000, craft.isp]
            stamps = utc_stamps(record.mission.epoch, times)
            rows = zip(times.tolist(), stamps, steering.weights.tolist(), strict=True)
            eclipses = str(steering.eclipses).lower()
            yield csv_lines(
                [leg.step, time, f"{stamp}Z", *weights, *engine, eclipses] for time, stamp, weights in rows
            )
