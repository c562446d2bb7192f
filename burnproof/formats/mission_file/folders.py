"""The missions that a command line names, one by one or by their folder."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from burnproof.examples import example_paths
from burnproof.formats.mission_file.orbit_files import with_paths
from burnproof.formats.mission_file.syntax import parse_toml
from burnproof.formats.text import read_text
from sim.errors import InputError

_SETTINGS = ("pyproject.toml", "taplo.toml")
_EMPTY = "this folder has no .toml, .opm or .script file to verify. Check the path."
_UNREADABLE = "cannot read this folder. Check its permissions."


@dataclass
class Selection:
    """The missions to verify. `sources` are in the order of the command line, and a folder's by name.

    `refused` has the folders among them, which are empty or cannot be read. `skipped` has each path with its
    reason. `inputs` are the files that no output may replace.
    """

    sources: list[str] = field(default_factory=list)
    refused: dict[str, InputError] = field(default_factory=dict)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)


def is_folder(source: str) -> bool:
    """An example's bare name is the example, as in every command. A folder of that name is written ./NAME."""
    return source.casefold() not in example_paths() and os.path.isdir(source)  # noqa: PTH112 (it never raises)


def hides_missions(source: str) -> bool:
    """Whether `source` names an example, and also a folder with missions in it."""
    folder = Path(source)
    is_both = source.casefold() in example_paths() and folder.is_dir()
    return is_both and any(not reason for _, reason in _contents(folder))


def select_missions(given: Iterable[str]) -> Selection:
    listed = {source: list(_contents(Path(source))) if is_folder(source) else None for source in given}
    paths = [Path(source) for source, found in listed.items() if found is None]
    paths += [path for found in listed.values() for path, reason in found or [] if not reason]
    orbits = [orbit for path in paths for orbit in _orbit_files(path)]
    chosen, seen = Selection(inputs=[*paths, *orbits]), set[str]()
    are_orbits = set(map(_identity, orbits))

    def add(source: str, reason: str) -> None:
        if reason or _identity(source) in seen:
            chosen.skipped.append((source, reason or "given twice"))
        else:
            seen.add(_identity(source))
            chosen.sources.append(source)

    for source, found in listed.items():
        if found is None:
            add(source, "")
            continue
        for path, reason in found:
            is_orbit = _identity(path) in are_orbits and path.suffix.casefold() != ".toml"
            add(str(path), "a mission's orbit file" if is_orbit else reason)
            if not reason and os.path.isdir(path):  # noqa: PTH112
                chosen.refused[str(path)] = InputError(_UNREADABLE, (str(path),))
        if all(reason for _, reason in found):
            chosen.sources.append(source)
            chosen.refused[source] = InputError(_EMPTY, (source,))
    return chosen


def _identity(path: str | Path) -> str:
    try:
        return os.path.realpath(path)
    except ValueError:  # not a possible name, which the reader will say
        return str(path)


def _contents(folder: Path) -> Iterator[tuple[Path, str]]:
    """Each path, with the reason to skip it, if there is one. A folder of nothing but those is named once."""
    try:
        paths = sorted(folder.iterdir(), key=lambda path: (path.name.casefold(), path.name))
    except OSError:
        yield folder, ""  # it may hold missions, so it is not to be skipped
        return
    for path in paths:
        if path.name.startswith("."):
            yield path, "hidden"
        elif path.name in _SETTINGS and not os.path.isdir(path):  # noqa: PTH112
            yield path, "another tool's settings"
        elif not os.path.isdir(path):  # noqa: PTH112
            yield (
                path,
                ""
                if path.suffix.casefold() in (".toml", ".opm", ".script")
                else "not .toml, .opm or .script",
            )
        elif path.is_symlink():
            yield path, "a link to a folder"
        else:
            inside = list(_contents(path))
            yield from [(path, "a folder with no missions")] if all(why for _, why in inside) else inside


def _orbit_files(mission: Path) -> list[Path]:
    """The orbit files that a mission names. It is not read in full, so a bad mission's are kept safe too."""
    found: list[Path] = []

    def keep(path: Path) -> str:
        found.append(mission.parent / path)
        return ""

    try:
        text = read_text(mission) if os.path.isfile(mission) else ""  # noqa: PTH113 (a pipe is read only once)
    except InputError:
        return []
    try:
        with_paths(parse_toml(text), keep)
    except InputError:
        for name in re.findall(r"""(?i)\b(?:tle|omm|opm|ephemeris|ephemeris)\s*=\s*["']([^"'\n]+)""", text):
            keep(Path(name))
    return found
