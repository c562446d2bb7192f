"""Read a CCSDS OEM: another tool's ephemeris."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import numpy as np

from burnproof.formats.orbit_data.ccsds import COVARIANCE_EPOCH, ROW, Block, Field, plain_number, read_message
from burnproof.formats.orbit_data.reference_frames import to_working
from burnproof.formats.orbit_data.time_systems import moments, seconds_after
from burnproof.formats.text import read_text
from sim.errors import InputError, at_place
from sim.vectors import Array

_EPHEMERIS_BYTES = 50_000_000


def read_oem(path: Path, epoch: datetime) -> tuple[Array, Array, list[str]]:
    """Times from `epoch`, the states there in the working frame, and notes."""
    notes: list[str] = []
    with at_place(str(path)):
        segments = read_message(read_text(path, _EPHEMERIS_BYTES), "OEM").split_at("META_START")[1:]
        if len({segment.text("OBJECT_NAME", "") for segment in segments}) > 1:
            raise InputError("its segments are of different objects. Keep those of one.")
        parts = [
            _segment(segment, epoch, lambda note: notes.append(f"{path.name}: {note}"))
            for segment in segments
            if ROW in segment
        ]
        if not parts:
            raise InputError("it holds no states. Check that it is whole.")
        times, states = map(np.concatenate, zip(*parts, strict=True))
        if not len(times):
            raise InputError(
                "none of its states lies between USEABLE_START_TIME and USEABLE_STOP_TIME. Correct "
                "those, or remove them."
            )
    return times, states, notes


def _segment(segment: Block, epoch: datetime, note: Callable[[str], None]) -> tuple[Array, Array]:
    rows = [field for field in segment.fields if field.key == ROW]
    about = Block(tuple(field for field in segment.fields if field.key != ROW))
    about.require_earth()
    frame, system = about.frame(), about.text("TIME_SYSTEM")
    states = np.array([_state(row) for row in rows])
    stamps = [row.value.split()[0] for row in rows]
    times = moments(stamps, system)
    seconds = seconds_after(epoch, times)
    if "STOP_TIME" in about:
        stop_time = about.field("STOP_TIME")
        covered = [*(field.value for field in segment.fields if field.key == COVARIANCE_EPOCH), stamps[-1]]
        with suppress(InputError):  # these times are not used, and so cannot refuse the file
            last = seconds_after(epoch, moments(covered, system)).max()
            stop = seconds_after(epoch, moments([stop_time.value], system)).max()
            if stop - max(last, seconds.max()) > 1 + np.diff(np.sort(seconds)).max(initial=0):
                note(
                    f"its states end {stop - seconds.max():,.0f} s before its STOP_TIME. Check that the file is whole."
                )
    # States outside the usable span are only there to pad an interpolation.
    start, stop = (
        float(seconds_after(epoch, about.time(key, system))[0]) if key in about else default
        for key, default in [("USEABLE_START_TIME", -np.inf), ("USEABLE_STOP_TIME", np.inf)]
    )
    usable = (seconds >= start - 1e-6) & (seconds <= stop + 1e-6)
    return seconds[usable], to_working(states, frame, times, epoch, about.frame_epoch(system))[usable]


def _state(row: Field) -> list[float]:
    _, *numbers = row.value.split()
    with at_place(row.place):
        if len(numbers) not in (6, 9):
            raise InputError(
                f"a state is a time and six numbers (or nine), and this has {len(numbers)}. Correct it."
            )
        values = [plain_number(number) for number in numbers[:6]]
        if max(map(abs, values)) > 1e12:
            raise InputError("a number here is over the limit of 1e12. Check the file.")
        return values
