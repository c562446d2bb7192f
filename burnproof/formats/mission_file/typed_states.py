"""An orbit given as `position` and `velocity`, in a `frame`."""

from collections.abc import Callable
from datetime import datetime

import erfa
import numpy as np

from burnproof.formats.mission_file.table_keys import WORKING_FRAME
from burnproof.formats.values.declared import DeclaredTable
from burnproof.formats.values.epochs import days_since_j2000
from burnproof.formats.values.table import keyword
from sim.body import EARTH, Body
from sim.errors import InputError, at_place
from sim.state import State
from sim.vectors import norm
from validation.wording import show


def read_state(
    table: DeclaredTable, body: Body, epoch: datetime, is_dated: bool, note: Callable[[str], None]
) -> State:
    typed, frame = State(np.array(table["position"]), np.array(table["velocity"])), table["frame"]
    if frame is None and is_dated and body.is_like(EARTH):
        shift = norm(erfa.pnm06a(erfa.DJ00, days_since_j2000(epoch)) @ typed.r - typed.r)
        note(
            "The state has no frame, so it is taken in the working frame: the true equator and equinox of the "
            f'epoch. In J2000 it would lie {show(shift, "km", 3)} away. Add frame = "EME2000" or "{WORKING_FRAME}".'
        )
    if frame is None or keyword(frame) == WORKING_FRAME:
        return typed
    with at_place("frame"):
        if not body.is_like(EARTH):
            raise InputError("the named frames are the Earth's, and [body] is another. Leave it out.")
        state = _in_working_frame(typed, frame, epoch, note)
    if not is_dated:
        note(f"There is no epoch, so the state's frame is taken as it stands on {epoch:%Y-%m-%d} at 0 h UTC.")
    return state


def _in_working_frame(typed: State, name: str, epoch: datetime, note: Callable[[str], None]) -> State:
    """A frame that is of an epoch is of the mission's."""
    from burnproof.formats.orbit_data import reference_frames, time_systems  # noqa: PLC0415 (start-up time)

    frame, now = reference_frames.frame_named(name), time_systems.later(epoch, [0.0])
    for remark in reference_frames.orientation_notes(frame, now):
        note(remark)
    frozen_at = now if reference_frames.needs_its_epoch(name) else None
    return State.from_array(
        reference_frames.to_working(typed.as_array()[None], frame, now, epoch, frozen_at)[0]
    )
