"""Read a CCSDS OEM."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from burnproof.formats.orbit_data.ccsds import COVARIANCE_EPOCH, ROW, Block, Field, read_message
from burnproof.formats.orbit_data.tabulated import (
    COVARIANCE_UNUSED,
    StatedArc,
    Tabulated,
    Wanted,
    numbers_of,
    require_few,
)
from burnproof.formats.orbit_data.time_systems import moments
from sim.ephemeris import ROUNDING
from sim.errors import InputError, at_place


def read_oem(text: str, name: str, wanted: Wanted) -> Tabulated:
    head, *segments = read_message(text, "OEM").split_at("META_START")
    if stray := next((field for field in head.fields if field.key == ROW), None):
        raise InputError(
            "this state comes before any META_START. Check that the file is whole.", (stray.place,)
        )
    segments = [segment for segment in segments if ROW in segment]
    if not segments:
        return Tabulated([])
    segments, chosen = _of_one_object(segments, wanted)
    require_few(0, len(segments))
    arcs = [_arc(segment) for segment in segments]
    cut_short = [note for pair in zip(segments, arcs, strict=True) for note in _cut_short(*pair)][:1]
    if not cut_short and _ends_in_a_number(text, segments[-1]):
        cut_short.append("Its last number is shorter than those above it. Check that the file is whole.")
    notes = [COVARIANCE_UNUSED] if any(COVARIANCE_EPOCH in segment for segment in segments) else []
    return Tabulated(arcs, notes, chosen, cut_short)


def _of_one_object(segments: list[Block], wanted: Wanted) -> tuple[list[Block], str | None]:
    """Objects go by name. Where a name has several designators, as "DEBRIS" may, they go by those."""
    pairs = [(segment.text("OBJECT_NAME", ""), segment.text("OBJECT_ID", "")) for segment in segments]
    designators = dict[str, set[str]]()
    for name, designator in pairs:
        designators.setdefault(name, set()).update([designator] if designator else [])
    keys = [designator if len(designators[name]) > 1 else name for name, designator in pairs]
    chosen = wanted.among(dict(zip(keys, pairs, strict=True)))
    its = [segment for segment, key in zip(segments, keys, strict=True) if key == chosen]
    return its, chosen if len(its) < len(segments) else None


def _arc(segment: Block) -> StatedArc:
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
    return StatedArc(times, states, frame, about.frame_epoch(system), (first, last))


def _cut_short(segment: Block, arc: StatedArc) -> Iterator[str]:
    with suppress(InputError):  # these times are not used, and so cannot refuse the file
        stamps = [field.value for field in segment.fields if field.key == COVARIANCE_EPOCH]
        stated = moments([*stamps, segment.text("STOP_TIME")], segment.text("TIME_SYSTEM"))
        *covariances, stop = (stated - arc.times[0]).sec
        seconds = np.sort((arc.times - arc.times[0]).sec)
        if stop - max([seconds[-1], *covariances]) > max(1, np.diff(seconds).max(initial=0) - ROUNDING):
            yield f"Its states end {stop - seconds[-1]:,.0f} s before its STOP_TIME. Check that the file is whole."


def _ends_in_a_number(text: str, segment: Block) -> bool:
    """Whether the text stops in the last state, with fewer decimals than any other state has."""
    *others, last = (field.value for field in segment.fields if field.key == ROW)
    *usual, its = (len(row.split()[-1].partition(".")[2]) for row in (*others, last))
    return text.endswith(last) and its < min(usual, default=0)


def _state(row: Field) -> list[float]:
    numbers = row.value.split()[1:]
    with at_place(row.place):
        if len(numbers) not in (6, 9):
            raise InputError(
                f"a state is a time and six numbers (or nine), and this has {len(numbers)}. Correct it."
            )
        return numbers_of(numbers[:6])
