"""Read a CCSDS OEM."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from burnproof.formats.orbit_data.ccsds import COVARIANCE_EPOCH, ROW, Block, Field, read_message
from burnproof.formats.orbit_data.tabulated import Arc, Tabulated, Wanted, numbers_of, require_few
from burnproof.formats.orbit_data.time_systems import moments
from sim.errors import InputError, at_place


def read_oem(text: str, wanted: Wanted) -> Tabulated:
    head, *segments = read_message(text, "OEM").split_at("META_START")
    if stray := next((field for field in head.fields if field.key == ROW), None):
        raise InputError(
            "this state comes before any META_START. Check that the file is whole.", (stray.place,)
        )
    segments = [segment for segment in segments if ROW in segment]
    if segments:
        segments = _of_one_object(segments, wanted)
    require_few(0, len(segments))
    arcs = [_arc(segment) for segment in segments]
    return Tabulated(arcs, [note for pair in zip(segments, arcs, strict=True) for note in _cut_short(*pair)])


def _of_one_object(segments: list[Block], wanted: Wanted) -> list[Block]:
    """Objects go by name. Where a name has several designators, as "DEBRIS" may, they go by those."""
    pairs = [(segment.text("OBJECT_NAME", ""), segment.text("OBJECT_ID", "")) for segment in segments]
    designators = dict[str, set[str]]()
    for name, designator in pairs:
        designators.setdefault(name, set()).update([designator] if designator else [])
    keys = [designator if len(designators[name]) > 1 else name for name, designator in pairs]
    chosen = wanted.among(dict(zip(keys, pairs, strict=True)))
    return [segment for segment, key in zip(segments, keys, strict=True) if key == chosen]


def _arc(segment: Block) -> Arc:
    rows = [field for field in segment.fields if field.key == ROW]
    about = Block(tuple(field for field in segment.fields if field.key != ROW))
    about.require_earth()
    frame, system = about.frame(), about.text("TIME_SYSTEM")
    states = np.array([_state(row) for row in rows])
    times = moments([row.value.split()[0] for row in rows], system)
    first, last = (
        about.time(key, system) if key in about else None
        for key in ("USEABLE_START_TIME", "USEABLE_STOP_TIME")
    )
    return Arc(times, states, frame, about.frame_epoch(system), (first, last))


def _cut_short(segment: Block, arc: Arc) -> Iterator[str]:
    with suppress(InputError):  # these times are not used, and so cannot refuse the file
        stamps = [field.value for field in segment.fields if field.key == COVARIANCE_EPOCH]
        stated = moments([*stamps, segment.text("STOP_TIME")], segment.text("TIME_SYSTEM"))
        *covariances, stop = (stated - arc.times[0]).sec
        seconds = np.sort((arc.times - arc.times[0]).sec)
        if stop - max([seconds[-1], *covariances]) > 1 + np.diff(seconds).max(initial=0):
            yield f"Its states end {stop - seconds[-1]:,.0f} s before its STOP_TIME. Check that the file is whole."


def _state(row: Field) -> list[float]:
    numbers = row.value.split()[1:]
    with at_place(row.place):
        if len(numbers) not in (6, 9):
            raise InputError(
                f"a state is a time and six numbers (or nine), and this has {len(numbers)}. Correct it."
            )
        return numbers_of(numbers[:6])
