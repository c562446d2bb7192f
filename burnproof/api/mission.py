"""Missions, as users hold them."""

from __future__ import annotations  # so that help() shows the types by their names

import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, Self, TypeVar

from burnproof.api.signatures import hands_keys_to
from burnproof.api.steps import StepMethods
from burnproof.formats.files import StrPath, require_writable, write_file
from burnproof.formats.mission_file.document import MissionDocument, open_document, read_document
from burnproof.formats.mission_file.syntax import parse_toml
from burnproof.keys import (
    BodyKeys,
    DispersionKeys,
    LimitKeys,
    MarginKeys,
    Moment,
    SpacecraftKeys,
    StartKeys,
    TargetKeys,
)
from burnproof.report.notebook import mission_html
from sim.errors import InputError

OwnMission = TypeVar("OwnMission", bound="Mission")


def _begin(mission: Mission, _: str, tables: dict[str, Any]) -> None:
    mission._document = read_document({"name": "Mission", **tables})


def _replaced(mission: Mission, _: str, tables: dict[str, Any]) -> Mission:
    return _as(type(mission), mission._document.with_tables(**tables))


class Mission(StepMethods):
    """A mission. The keywords are the mission file's tables, and values are strings or astropy Quantities.

    It never changes: each step method returns a longer mission. They take the keys of their step in the file.
    Any step may name the `thrust` and `isp` of another engine, and what you `expect` to hold as it ends.

    >>> mission = Mission("To GEO", start={"altitude": "300 km", "inclination": "28.5 deg"})
    >>> mission = mission.transfer(altitude="geo", inclination="0 deg")
    """

    _document: MissionDocument

    @hands_keys_to(_begin)
    def __init__(
        self,
        name: str = "Mission",
        *,
        epoch: Moment | None = None,
        start: StartKeys | None = None,
        targets: Mapping[str, TargetKeys] | None = None,
        spacecraft: SpacecraftKeys | None = None,
        limits: LimitKeys | None = None,
        margins: MarginKeys | None = None,
        dispersions: DispersionKeys | None = None,
        body: BodyKeys | None = None,
        forces: str | Sequence[str] | None = None,
        finite: bool | None = None,
        correct: bool | None = None,
        steps: Sequence[Mapping[str, Any]] | None = None,
    ) -> None:
        """Only `start` is required. `forces` may name j2, tesseral, sun, moon, srp and drag."""

    @classmethod
    def from_toml(cls, text: str) -> Self:
        return _as(cls, read_document(parse_toml(text)))

    @property
    def name(self) -> str:
        return self._document.spec.name

    @property
    def epoch(self) -> datetime:
        return self._document.spec.epoch

    @hands_keys_to(_replaced)
    def replace(  # type: ignore[empty-body]
        self,
        *,
        name: str | None = None,
        epoch: Moment | None = None,
        start: StartKeys | None = None,
        targets: Mapping[str, TargetKeys] | None = None,
        spacecraft: SpacecraftKeys | None = None,
        limits: LimitKeys | None = None,
        margins: MarginKeys | None = None,
        dispersions: DispersionKeys | None = None,
        body: BodyKeys | None = None,
        forces: str | Sequence[str] | None = None,
        finite: bool | None = None,
        correct: bool | None = None,
        steps: Sequence[Mapping[str, Any]] | None = None,
    ) -> Self:
        """Give the same mission with these top-level keys or whole tables replaced. An explicit None removes one."""

    def step(self, do: str, **keys: Any) -> Self:
        """Add any step. Write `from_` for the key `from`."""
        step = {"do": do}
        for written, value in keys.items():
            if step.get(key := written.rstrip("_")) is None:
                step[key] = value
            elif value is not None:
                place = f"step {len(self._document.spec.steps) + 1} ({do})"
                raise InputError(f'the key "{key}" is given twice. Remove one.', (place,))
        return _as(type(self), self._document.with_step(step))

    def to_toml(self) -> str:
        return self._document.text()

    def save(self, path: StrPath) -> Path:
        """Write the mission file. Orbit files are named from its folder, so that the two can move together."""
        require_writable(path, keep=self._document.orbit_paths)
        folder = Path(path).absolute().parent

        def from_there(file: Path) -> str:
            return Path(os.path.relpath(file, folder) if file.drive == folder.drive else file).as_posix()

        return write_file(path, self._document.text(from_there))

    def _repr_html_(self) -> str:
        return mission_html(self._document)

    def __repr__(self) -> str:
        return f"<Mission {self.name!r}: {', '.join(step.do for step in self._document.spec.steps) or 'no steps'}>"


MissionLike = Mission | StrPath


def load(source: MissionLike) -> Mission:
    """Read a mission from a mission file, a CCSDS OPM or a GMAT script, or a bundled example by name."""
    return source if isinstance(source, Mission) else mission_of(open_document(source))


def document_of(source: MissionLike) -> MissionDocument:
    return load(source)._document


def mission_of(document: MissionDocument) -> Mission:
    return _as(Mission, document)


def _as(kind: type[OwnMission], document: MissionDocument) -> OwnMission:
    """A subclass stays itself, whatever its own __init__ takes."""
    mission = kind.__new__(kind)
    mission._document = document
    return mission


def with_force_model(source: MissionLike, forces: str | Iterable[str] | None, finite: bool | None) -> Mission:
    mission = load(source)
    changed = mission._document.with_force_model(forces, finite)
    return mission if changed is mission._document else _as(type(mission), changed)
