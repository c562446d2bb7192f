"""Missions, as users hold them."""

import copy
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

from burnproof.examples import example_paths
from burnproof.files import StrPath, write_file
from burnproof.reading.mission import FORMAT, parse_toml, read_mission
from burnproof.reading.table import keyword, unknown
from burnproof.reading.text import read_text
from sim.errors import InputError, at_place


class Mission:
    """A mission. The keywords are the mission file's tables, and values are strings or astropy Quantities.

    It never changes: each step method returns a longer mission. They take the keys of their step in the file.

    >>> mission = Mission("To GEO", start={"altitude": "300 km", "inclination": "28.5 deg"})
    >>> mission = mission.transfer(altitude="geo", inclination="0 deg")
    """

    def __init__(self, name: str = "Mission", **tables: Any) -> None:
        self._take({"name": name, **tables}, None)

    def _take(self, document: Mapping[str, Any], path: Path | None) -> None:
        self._path = path
        with at_place(self._place):
            self._spec = read_mission(document, path.stem if path else "Mission")
        self._document = {keyword(key): copy.deepcopy(value) for key, value in document.items()}

    @classmethod
    def _from_document(cls, document: Mapping[str, Any], path: Path | None = None) -> "Mission":
        mission = cls.__new__(cls)
        mission._take(document, path)
        return mission

    @classmethod
    def from_toml(cls, text: str) -> "Mission":
        return cls._from_document(parse_toml(text))

    @property
    def _place(self) -> str:
        if self._path is None:
            return ""
        return self._path.stem if self._path in example_paths().values() else str(self._path)

    @property
    def name(self) -> str:
        return self._spec.name

    @property
    def epoch(self) -> datetime:
        return self._spec.epoch

    def replace(self, **tables: Any) -> "Mission":
        """The same mission with these top-level keys or whole tables replaced."""
        return self._from_document({**self._document, **tables}, self._path)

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
        from burnproof.toml_writer import to_toml

        return to_toml({"format": FORMAT, "name": self.name, **self._document})

    def save(self, path: StrPath) -> Path:
        return write_file(path, self.to_toml())

    def __repr__(self) -> str:
        return f"<Mission {self.name!r}: {', '.join(step.do for step in self._spec.steps) or 'no steps'}>"


MissionLike = Mission | StrPath


def load(source: MissionLike) -> Mission:
    """A mission from a file, or a bundled example by name."""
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
        document = parse_toml(read_text(path))
    return Mission._from_document(document, path)


def _is_there(path: Path) -> bool:
    try:
        return path.exists() and not path.is_dir()
    except OSError:
        return False


def _capitalised(error: InputError) -> str:
    return error.problem[0].upper() + error.problem[1:]
