"""Write a flight as a CCSDS OEM, in KVN, EME2000 and UTC."""

from collections.abc import Iterator

import numpy as np

from burnproof.formats.exports.ccsds import block, decimals_beside, free_text, header, metadata, to_eme2000
from burnproof.formats.exports.interpolation import step_note
from burnproof.formats.exports.samples import DEGREE, run_out, to_the_end
from burnproof.formats.orbit_data.time_systems import utc_stamps
from sim.vectors import Array
from validation.record import FlightRecord

_VERSION = "2.0"  # older readers refuse the third edition
_DECIMALS = (9, 9, 9, 12, 12, 12)
_RUN_OUT = "The mission ends at the first of these states. Any others are a coast on from it."


def oem_lines(record: FlightRecord, step: float | None) -> Iterator[str]:
    epoch = record.mission.epoch
    turn = to_eme2000(epoch)
    about = metadata(free_text(record.mission.name).upper())  # only the third edition says that case is free
    yield header(record, "OEM", _VERSION, filter(None, [step_note(record.flight, step)]))
    for flown in to_the_end(record.flight, step):
        is_lone = len(flown[0]) == 1
        times, states = run_out(record) if is_lone else flown
        stamps = utc_stamps(epoch, times)
        keys = about | {"START_TIME": stamps[0], "STOP_TIME": stamps[-1]}
        if degree := min(DEGREE, len(times) - 1):
            keys |= {"INTERPOLATION": "LAGRANGE", "INTERPOLATION_DEGREE": str(degree)}
        yield f"\nMETA_START\n{block(keys)}META_STOP\n\n" + block({}, [_RUN_OUT] if is_lone else [])
        yield _rows(stamps, (states.reshape(-1, 3) @ turn.T).reshape(-1, 6))


def _rows(stamps: list[str], states: Array) -> str:
    largest = np.abs(states).max(axis=0).tolist()
    decimals = map(min, _DECIMALS, map(decimals_beside, largest))
    line = " ".join(["{}", *(f"{{:z.{count}f}}" for count in decimals)]) + "\n"
    return "".join(line.format(stamp, *row) for stamp, row in zip(stamps, states.tolist(), strict=True))
