"""Missions, as users hold them."""

import copy
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from burnproof.examples import example_paths
from burnproof.files import StrPath, require_writable, write_file
from burnproof.reading.mission import FORMAT, parse_toml, read_mission
from burnproof.reading.orbit_files import with_paths
from burnproof.reading.table import keyword, unknown
from burnproof.reading.text import read_text
from sim.errors import InputError, at_place


@dataclass(frozen=True)
class _Origin:
    path: Path | None = None
    is_opm: bool = False
    notes: tuple[str, ...] = ()


class Mission:
    """A mission. The keywords are the mission file's tables, and values are strings or astropy Quantities.

    It never changes: each step method returns a longer mission. They take the keys of their step in the file.

    >>> mission = Mission("To GEO", start={"altitude": "300 km", "inclination": "28.5 deg"})
    >>> mission = mission.transfer(altitude="geo", inclination="0 deg")
    """

    def __init__(self, name: str = "Mission", **tables: Any) -> None:
        self._take({"name": name, **tables}, _Origin())

    def _take(self, document: Mapping[str, Any], origin: "_Origin") -> None:
        self._origin, path = origin, origin.path
        folder = Path.cwd() if path is None else path.absolute().parent
        self._orbit_files: list[Path] = []

        def found(given: Path) -> str:
            self._orbit_files.append(folder / given)
            return str(folder / given)

        document = with_paths(document, found)
        with at_place(self._place):
            spec = read_mission(document, path.stem if path else "Mission")
        self._spec = replace(spec, notes=(*origin.notes, *spec.notes))
        self._document = {
            keyword(key): copy.deepcopy(value) for key, value in document.items() if value is not None
        }

    @classmethod
    def _from_document(cls, document: Mapping[str, Any], origin: "_Origin | None" = None) -> "Mission":
        mission = cls.__new__(cls)
        mission._take(document, origin or _Origin())
        return mission

    @classmethod
    def from_toml(cls, text: str) -> "Mission":
        return cls._from_document(parse_toml(text))

    @property
    def _place(self) -> str:
        path = self._origin.path
        return "" if path is None else path.stem if path in example_paths().values() else str(path)

    @property
    def _inputs(self) -> list[Path | None]:
        """The files that it was read from, which no output may replace."""
        return [self._origin.path, *self._orbit_files]

    @property
    def name(self) -> str:
        return self._spec.name

    @property
    def epoch(self) -> datetime:
        return self._spec.epoch

    def replace(self, **tables: Any) -> "Mission":
        """The same mission with these top-level keys or whole tables replaced."""
        return self._from_document({**self._document, **tables}, self._origin)

    def step(self, do: str, **keys: Any) -> "Mission":
        """Add any step. Write `from_` for the key `from`."""
        step = {"do": do, **{key.rstrip("_"): value for key, value in keys.items()}}
        return self.replace(steps=[*self._document.get("steps", []), step])

    def wait(self, **keys: Any) -> "Mission":
        """Coast for a `duration`, for `revolutions`, or `until` the next apsis or node."""
        return self.step("wait", **keys)

    def launch(self, **keys: Any) -> "Mission":
        """Rise to a circle at `altitude`, by `inclination` or `azimuth`, and `elevation`."""
        return self.step("launch", **keys)

    def transfer(self, **keys: Any) -> "Mission":
        """Go to a circle at `altitude` or `radius`, with any `inclination`, `raan` and `plane_change`."""
        return self.step("transfer", **keys)

    def rendezvous(self, target: str, **keys: Any) -> "Mission":
        """Match a target's position and velocity, in so many phasing `revolutions`."""
        return self.step("rendezvous", target=target, **keys)

    def stay(self, **keys: Any) -> "Mission":
        """Remain beside the target for a `duration` or for `revolutions`."""
        return self.step("stay", **keys)

    def relocate(self, **keys: Any) -> "Mission":
        """Move along the orbit `by` an angle, or to a `longitude`."""
        return self.step("relocate", **keys)

    def burn(self, dv: Any, frame: str, **keys: Any) -> "Mission":
        """Fire three components of Δv in the frame "VNB", "RTN" or "inertial"."""
        return self.step("burn", dv=dv, frame=frame, **keys)

    def to_toml(self) -> str:
        return self._as_toml(self._document)

    def save(self, path: StrPath) -> Path:
        """Write the mission file. Orbit files are named from its folder, so that the two can move together."""
        require_writable(path, keep=self._orbit_files)
        folder = Path(path).absolute().parent

        def from_there(file: Path) -> str:
            return Path(os.path.relpath(file, folder) if file.drive == folder.drive else file).as_posix()

        return write_file(path, self._as_toml(with_paths(self._document, from_there)))

    def _as_toml(self, document: Mapping[str, Any]) -> str:
        from burnproof.toml_writer import to_toml

        return to_toml({"format": FORMAT, "name": self.name, **document})

    def __repr__(self) -> str:
        return f"<Mission {self.name!r}: {', '.join(step.do for step in self._spec.steps) or 'no steps'}>"


MissionLike = Mission | StrPath


def load(source: MissionLike) -> Mission:
    """A mission from a mission file or a CCSDS OPM, or a bundled example by name."""
    if isinstance(source, Mission):
        return source
    path, examples = Path(source), example_paths()
    with at_place(str(source)):
        if not _is_there(path) and len(path.parts) == 1 and not path.suffix:
            if str(source).casefold() not in examples:
                raise InputError(
                    f"there is no such file. {_capitalised(unknown('example', str(source), examples))}"
                )
            path = examples[str(source).casefold()]
        text, origin = read_text(path), _Origin(path)
        if path.suffix.casefold() == ".opm" or re.match(
            r"\s*(<|COMMENT\b(?!\s*=)|CCSDS_)", text, re.IGNORECASE
        ):
            from burnproof.exchange.opm import Opm

            document, notes = Opm(text).as_mission()
            origin = _Origin(path, True, tuple(notes))
        else:
            document = parse_toml(text)
    return Mission._from_document(document, origin)


def _is_there(path: Path) -> bool:
    try:
        return path.exists() and not path.is_dir()
    except OSError:
        return False


def _capitalised(error: InputError) -> str:
    return error.problem[0].upper() + error.problem[1:]
