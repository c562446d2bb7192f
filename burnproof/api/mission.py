"""Missions, as users hold them."""

import os
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Any

from burnproof.formats.files import StrPath, require_writable, write_file
from burnproof.formats.mission_file.document import MissionDocument, open_document, read_document
from burnproof.formats.mission_file.syntax import parse_toml


class Mission:
    """A mission. The keywords are the mission file's tables, and values are strings or astropy Quantities.

    It never changes: each step method returns a longer mission. They take the keys of their step in the file.

    >>> mission = Mission("To GEO", start={"altitude": "300 km", "inclination": "28.5 deg"})
    >>> mission = mission.transfer(altitude="geo", inclination="0 deg")
    """

    def __init__(self, name: str = "Mission", **tables: Any) -> None:
        self._document = read_document({"name": name, **tables})

    @classmethod
    def from_toml(cls, text: str) -> "Mission":
        return mission_of(read_document(parse_toml(text)), cls)

    @property
    def name(self) -> str:
        return self._document.spec.name

    @property
    def epoch(self) -> datetime:
        return self._document.spec.epoch

    def replace(self, **tables: Any) -> "Mission":
        """The same mission with these top-level keys or whole tables replaced."""
        return mission_of(self._document.with_tables(**tables), type(self))

    def step(self, do: str, **keys: Any) -> "Mission":
        """Add any step. Write `from_` for the key `from`."""
        step = {"do": do, **{key.rstrip("_"): value for key, value in keys.items()}}
        return mission_of(self._document.with_step(step), type(self))

    def wait(self, **keys: Any) -> "Mission":
        """Coast for a `duration`, for `revolutions`, or `until` the next apsis or node."""
        return self.step("wait", **keys)

    def launch(self, **keys: Any) -> "Mission":
        """Rise to a circle at `altitude`, by `inclination` or `azimuth`. A `target`, `raan` or `ltan` waits for it."""
        return self.step("launch", **keys)

    def transfer(self, **keys: Any) -> "Mission":
        """Go to a circle at `altitude` or `radius`, or to an ellipse, with any `inclination`, in so many `burns`."""
        return self.step("transfer", **keys)

    def rendezvous(self, target: str, **keys: Any) -> "Mission":
        """Meet a target, or a point `behind` it, in so many phasing `revolutions` or in a set `duration`."""
        return self.step("rendezvous", target=target, **keys)

    def stay(self, **keys: Any) -> "Mission":
        """Remain beside the target for a `duration` or for `revolutions`."""
        return self.step("stay", **keys)

    def relocate(self, **keys: Any) -> "Mission":
        """Move along the orbit `by` an angle, or to a `longitude`."""
        return self.step("relocate", **keys)

    def spiral(self, **keys: Any) -> "Mission":
        """Climb on low thrust to a transfer's goal, with the engine off in shadow unless `eclipses` is false."""
        return self.step("spiral", **keys)

    def keep(self, **keys: Any) -> "Mission":
        """Hold a GEO slot for a `duration`, within ± `box` of its `longitude` and, with `north_south`, the equator."""
        return self.step("keep", **keys)

    def dispose(self, **keys: Any) -> "Mission":
        """Go to the graveyard or, from a lower orbit, bring the perigee down to `perigee_altitude`."""
        return self.step("dispose", **keys)

    def burn(self, dv: Any = None, frame: str | None = None, **keys: Any) -> "Mission":
        """Fire three components of Δv, or in a `direction` for a `duration`. `frame` is "VNB", "RTN" or "inertial"."""
        return self.step("burn", dv=dv, frame=frame, **keys)

    def to_toml(self) -> str:
        return self._document.text()

    def save(self, path: StrPath) -> Path:
        """Write the mission file. Orbit files are named from its folder, so that the two can move together."""
        require_writable(path, keep=self._document.orbit_paths)
        folder = Path(path).absolute().parent

        def from_there(file: Path) -> str:
            return Path(os.path.relpath(file, folder) if file.drive == folder.drive else file).as_posix()

        return write_file(path, self._document.text(from_there))

    def __repr__(self) -> str:
        return f"<Mission {self.name!r}: {', '.join(step.do for step in self._document.spec.steps) or 'no steps'}>"


MissionLike = Mission | StrPath


def load(source: MissionLike) -> Mission:
    """A mission from a mission file or a CCSDS OPM, or a bundled example by name."""
    return source if isinstance(source, Mission) else mission_of(open_document(source))


def document_of(source: MissionLike) -> MissionDocument:
    return load(source)._document


def mission_of(document: MissionDocument, kind: type[Mission] = Mission) -> Mission:
    mission = kind.__new__(kind)
    mission._document = document
    return mission


def with_force_model(source: MissionLike, forces: str | Iterable[str] | None, finite: bool | None) -> Mission:
    mission = load(source)
    changed = mission._document.with_force_model(forces, finite)
    return mission if changed is mission._document else mission_of(changed, type(mission))
