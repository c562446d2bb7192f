"""An orbit given as `tle`, `omm` or `opm`."""

import os
import re
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analytic.mechanics.conic import Conic
from burnproof.formats.orbit_data.vehicle import build_of, stated_build
from burnproof.formats.text import read_text
from burnproof.formats.values.epochs import seconds_between
from burnproof.formats.values.table import Table, keyword
from sim.body import EARTH, Body
from sim.errors import InputError, at_place
from sim.state import State

if TYPE_CHECKING:  # for start-up time
    from burnproof.formats.orbit_data.element_sets import ElementSet
    from burnproof.formats.orbit_data.opm import Opm

FILE_KEYS = ("tle", "omm", "opm")
_CATALOGUE_BYTES = 200_000_000
# An element set's error grows by kilometres a day. Two-body flight does far worse.
_FRESH_ELEMENTS, _FRESH_STATE = timedelta(days=14), timedelta(hours=1)


class OrbitFile:
    def __init__(self, table: Table) -> None:
        from burnproof.formats.orbit_data import catalogues, omm, opm, tle  # noqa: PLC0415 (start-up time)

        self.key = table.exactly_one(*FILE_KEYS)
        given = table.values[self.key]
        if not isinstance(given, str | os.PathLike):
            raise InputError("a file's name is needed here. Put it in quotes.", (self.key,))
        if "object" in table and self.key == "opm":
            raise InputError(
                "object chooses among the sets of a TLE or OMM file, and an OPM has one. Leave it out."
            )
        self.path = None if _is_inline(given) else Path(given)
        self.build: dict[str, Any] = {}  # the file's own, once a mission has asked for it
        self.place = f"{self.key} {self.path.name}" if self.path else self.key
        with at_place(self.place):
            text = read_text(self.path, _CATALOGUE_BYTES) if self.path else str(given)
            self._held: opm.Opm | catalogues.History
            if self.key == "opm":
                self._held = opm.Opm(text)
            else:
                listings = tle.tle_listings(text) if self.key == "tle" else omm.omm_listings(text)
                wanted = str(table.values["object"]) if "object" in table else None
                self._held = catalogues.History(list(listings), wanted)

    def source(self, epoch: datetime | None) -> "ElementSet | Opm":
        """The OPM, or else the element set nearest `epoch`. With no epoch, it is the newest set."""
        from burnproof.formats.orbit_data.opm import Opm  # noqa: PLC0415 (start-up time)

        with at_place(self.place):
            return self._held if isinstance(self._held, Opm) else self._held.nearest(epoch)

    def build_under(
        self, keys: Mapping[str, Any], epoch: datetime, note: Callable[[str], None]
    ) -> dict[str, Any]:
        """The file's mass, area and coefficients, wherever `keys` gives none."""
        if (message := self.source(epoch).message) is None:
            return dict(keys)
        with at_place(self.place):
            stated, self.build = stated_build(message), build_of(message, {})
        if replaced := sorted(stated & keys.keys()):
            note(f"Your {' and '.join(replaced)} takes the place of the {self.key.upper()}'s.")
        return build_of(message, keys)

    def state_at(self, epoch: datetime, body: Body, note: Callable[[str], None]) -> State:
        from burnproof.formats.orbit_data.opm import Opm  # noqa: PLC0415 (start-up time)

        age = abs(epoch - (source := self.source(epoch)).epoch)
        with at_place(self.place):
            if not body.is_like(EARTH):
                raise InputError(
                    "this is an orbit of the Earth, and [body] is another. Give the orbit by its elements."
                )
            if age > (_FRESH_STATE if isinstance(source, Opm) else _FRESH_ELEMENTS):
                note(
                    f"Warning: the {self.key.upper()}'s epoch is {age / timedelta(1):,.1f} days from the mission's, so "
                    f'this place may be far off. Use a newer one, or set epoch = "{source.epoch:%Y-%m-%dT%H:%M:%S}Z".'
                )
            for remark in [*([] if isinstance(self._held, Opm) else self._held.notes(epoch)), *source.notes]:
                note(remark)
            if not isinstance(source, Opm):
                return source.state_at(epoch)
            if source.has_more:
                note("Only the OPM's state and build are used. To fly the rest, verify the OPM itself.")
            if timedelta(seconds=1) < age <= _FRESH_STATE:
                note(
                    f"The OPM's state is carried {age.total_seconds():,.0f} s to the epoch by two-body motion."
                )
            if source.mu and abs(source.mu / body.mu - 1) > 1e-8:
                note(
                    f"The OPM's GM, {source.mu:.12g} km³/s², is not used. To fly with it, give it as mu in [body]."
                )
            state, elapsed = source.state(epoch), seconds_between(source.epoch, epoch)
            way = 1 if elapsed >= 0 else -1
            moved = Conic(State(state.r, way * state.v), body.mu).after(abs(elapsed)).state
            return State(moved.r, way * moved.v)


def _is_inline(value: object) -> bool:
    return isinstance(value, str) and "\n" in value.strip() and bool(re.search(r"(?m)^\s*[12]\s", value))


def with_paths(document: Mapping[str, Any], change: Callable[[Path], str]) -> dict[str, Any]:
    """The document with each orbit file's path changed, as when the mission itself moves."""

    def moved(key: object, value: Any) -> Any:
        is_file = keyword(str(key)) in FILE_KEYS and isinstance(value, str | os.PathLike)
        return change(Path(value)) if is_file and not _is_inline(value) else value

    def orbit(table: Any) -> Any:
        return {key: moved(key, one) for key, one in table.items()} if isinstance(table, Mapping) else table

    changed = dict(document)
    for key, value in document.items():
        if keyword(key) == "start":
            changed[key] = orbit(value)
        elif keyword(key) == "targets" and isinstance(value, Mapping):
            changed[key] = {name: orbit(table) for name, table in value.items()}
    return changed
