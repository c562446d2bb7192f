"""An orbit given as a file: `tle`, `omm`, `opm` or `ephemeris`."""

import math
import os
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analytic.mechanics.conic import Conic
from burnproof.formats import kinds
from burnproof.formats.mission_file.table_keys import FILE_KEYS
from burnproof.formats.orbit_data.vehicle import build_of, stated_build
from burnproof.formats.text import read_text
from burnproof.formats.values.epochs import iso, seconds_between
from burnproof.formats.values.table import Table, keyword
from sim.body import Body
from sim.ephemeris import ROUNDING, Ephemeris
from sim.errors import InputError, at_place
from sim.state import State
from validation.wording import show, show_error

if TYPE_CHECKING:  # for start-up time
    from burnproof.formats.orbit_data.element_sets import ElementSet
    from burnproof.formats.orbit_data.opm import Opm

_CATALOGUE_BYTES = 200_000_000
# An element set's error grows by kilometres a day. Two-body flight does far worse.
_FRESH_ELEMENTS, _FRESH_STATE = timedelta(days=14), timedelta(hours=1)
_ROUGHEST_START = 1.0  # km
_NOTABLE_MISMATCH = 1e-6  # km/s, which is worth 260 m in a day
_KINDS = {"tle": kinds.TLE, "omm": kinds.OMM, "opm": kinds.OPM}

Noting = Callable[[str], None]


class OrbitFile(ABC):
    """It is read once, and serves for any epoch."""

    def __init__(self, key: str, path: Path | None, wanted: str | None) -> None:
        self.key, self.path, self.wanted = key, path, wanted
        self.build: dict[str, Any] = {}  # the file's own, once a mission has asked for it
        self.place = f"{key} {path.name}" if path else key

    @property
    @abstractmethod
    def own_epoch(self) -> datetime:
        """Where a mission begins if it gives no epoch."""

    @abstractmethod
    def state_at(self, epoch: datetime, body: Body, note: Noting) -> State: ...

    def build_under(self, keys: Mapping[str, Any], epoch: datetime, note: Noting) -> dict[str, Any]:
        """The file's mass, area and coefficients, wherever `keys` gives none."""
        return dict(keys)


def open_orbit_file(table: Table) -> OrbitFile:
    key = table.exactly_one(*FILE_KEYS)
    given, wanted = table.values[key], str(table.values["object"]) if "object" in table else None
    if not isinstance(given, str | os.PathLike):
        raise InputError("a file's name is needed here. Put it in quotes.", (key,))
    if key == "ephemeris":
        return EphemerisFile(key, Path(given), wanted)
    return MessageFile(key, given, wanted)


class EphemerisFile(OrbitFile):
    def __init__(self, key: str, path: Path, wanted: str | None) -> None:
        from burnproof.formats.orbit_data import ephemeris_files, tabulated  # noqa: PLC0415 (start-up time)

        super().__init__(key, path, wanted)
        self._name, self._by_epoch = path.name, dict[datetime, Ephemeris]()
        with at_place(self.place):
            self._held = ephemeris_files.read_ephemeris(path, tabulated.Wanted(wanted))

    @property
    def own_epoch(self) -> datetime:
        with at_place(self.place):
            return self._held.first_epoch

    def ephemeris(self, epoch: datetime) -> Ephemeris:
        if epoch not in self._by_epoch:
            with at_place(self.place):
                self._by_epoch = {epoch: self._held.as_ephemeris(self._name, epoch)}
        return self._by_epoch[epoch]

    def state_at(self, epoch: datetime, body: Body, note: Noting) -> State:
        ephemeris = self.ephemeris(epoch)
        times, _ = ephemeris.listed()
        is_stated = ephemeris.has_velocities and abs(times).min() <= ROUNDING
        try:
            ephemeris.require(0.0, 0.0, math.inf if is_stated else _ROUGHEST_START)
        except InputError as error:
            problem = f'{error.problem} Its first state is at epoch = "{iso(self.own_epoch)}".'
            raise InputError(problem, (self.place,)) from None
        for remark in [*self._held.cautions, *_on_accuracy(ephemeris, is_stated)]:
            note(f"{self._name}: {remark}")
        return State.from_array(ephemeris.at(0.0))


def _on_accuracy(ephemeris: Ephemeris, is_stated: bool) -> Iterator[str]:
    if (mismatch := ephemeris.velocity_mismatch) > _NOTABLE_MISMATCH:
        apart = show(mismatch, "km/s", 2)
        yield f"Its velocities are about {apart} from the rate of its positions. Both are taken as stated."
    if any(abs(time) <= ROUNDING for time in ephemeris.breaks):
        yield "Two segments meet at the epoch. The state is the later one's, and so follows any impulse there."
    yield from ephemeris.jump_notes(-ROUNDING, ROUNDING)
    if not is_stated:
        off, speed_off = ephemeris.error(0.0, 0.0)
        found = "The state at the epoch is interpolated"
        if not ephemeris.has_velocities:
            found = "It has no velocities, so the state at the epoch comes from its positions"
        yield f"{found}. That may be off by {show_error(off, 'km')} and {show_error(speed_off, 'km/s')}."


class MessageFile(OrbitFile):
    """An OPM, or element sets."""

    def __init__(self, key: str, given: str | os.PathLike[str], wanted: str | None) -> None:
        from burnproof.formats.orbit_data import catalogues, omm, opm, tle  # noqa: PLC0415 (start-up time)

        if wanted is not None and key == "opm":
            raise InputError("object chooses among the objects of a file, and an OPM has one. Leave it out.")
        super().__init__(key, None if _is_inline(given) else Path(given), wanted)
        with at_place(self.place):
            text = read_text(self.path, _CATALOGUE_BYTES) if self.path else str(given)
            kinds.refuse_misplaced(text, _KINDS[key].name, _KINDS[key])
            self._held: opm.Opm | catalogues.History
            if key == "opm":
                self._held = opm.Opm(text)
            else:
                listings = tle.tle_listings(text) if key == "tle" else omm.omm_listings(text)
                self._held = catalogues.History(list(listings), wanted)

    @property
    def own_epoch(self) -> datetime:
        return self.source(None).epoch

    def source(self, epoch: datetime | None) -> "ElementSet | Opm":
        """The OPM, or else the element set nearest `epoch`. With no epoch, it is the newest set."""
        from burnproof.formats.orbit_data.opm import Opm  # noqa: PLC0415 (start-up time)

        with at_place(self.place):
            return self._held if isinstance(self._held, Opm) else self._held.nearest(epoch)

    def build_under(self, keys: Mapping[str, Any], epoch: datetime, note: Noting) -> dict[str, Any]:
        if (message := self.source(epoch).message) is None:
            return dict(keys)
        with at_place(self.place):
            stated, self.build = stated_build(message), build_of(message, {})
        if replaced := sorted(stated & keys.keys()):
            note(f"Your {' and '.join(replaced)} takes the place of the {self.key.upper()}'s.")
        return build_of(message, keys)

    def state_at(self, epoch: datetime, body: Body, note: Noting) -> State:
        from burnproof.formats.orbit_data.opm import Opm  # noqa: PLC0415 (start-up time)

        age = abs(epoch - (source := self.source(epoch)).epoch)
        with at_place(self.place):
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
                note(
                    "Only the OPM's state and build are used. To fly its burns, make it the mission or the plan."
                )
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
