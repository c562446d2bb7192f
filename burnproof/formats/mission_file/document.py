"""A mission as it was written, beside what was read from it."""

import copy
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from burnproof.examples import example_paths
from burnproof.formats import kinds
from burnproof.formats.files import StrPath
from burnproof.formats.mission_file.layouts import in_usual_spelling
from burnproof.formats.mission_file.orbit_files import OrbitFile, with_paths
from burnproof.formats.mission_file.syntax import parse_toml, to_toml
from burnproof.formats.mission_file.table_keys import FORMAT, MOST_STEPS, read_forces
from burnproof.formats.mission_file.tables import read_force_model, read_mission, read_steps
from burnproof.formats.text import printable, read_with_notes
from burnproof.formats.values.table import Table, keyword, unknown
from sim.errors import InputError, at_place
from sim.mission.spec import MissionSpec
from validation.wording import in_words

if TYPE_CHECKING:
    from burnproof.formats.gmat_script.mission import ScriptMission

Keys = dict[str, Any]


@dataclass(frozen=True)
class Origin:
    path: Path | None = None
    is_opm: bool = False
    notes: tuple[str, ...] = ()
    script: "ScriptMission | None" = None

    @property
    def place(self) -> str:
        """What errors call the mission."""
        path = self.path
        return "" if path is None else path.stem if path in example_paths().values() else str(path)


@dataclass(frozen=True, eq=False)
class MissionDocument:
    """A mission in the user's own words, and as read. Each orbit file is read once, and kept through changes."""

    tables: Mapping[str, Any]
    spec: MissionSpec
    origin: Origin
    files: Mapping[str, OrbitFile]

    @property
    def orbit_paths(self) -> list[Path | None]:
        return [file.path for file in self.files.values()]

    @property
    def inputs(self) -> list[Path | None]:
        """The files that it was read from, which no output may replace."""
        script = self.origin.script
        return [self.origin.path, *self.orbit_paths, *(script.files if script else ())]

    def with_tables(self, **tables: Any) -> "MissionDocument":
        changed = {keyword(key) for key in tables}
        kept = {place: file for place, file in self.files.items() if re.split(r"\W", place)[1] not in changed}
        return read_document({**self.tables, **tables}, self.origin, kept)

    def with_step(self, step: Keys) -> "MissionDocument":
        steps = [*self.tables.get("steps", []), copy.deepcopy(step)]
        with at_place(self.origin.place):
            return replace(self, tables={**self.tables, "steps": steps}, spec=read_steps(self.spec, steps))

    def with_force_model(self, forces: str | Iterable[str] | None, finite: bool | None) -> "MissionDocument":
        """A copy with these forces and this kind of burn. An argument of None keeps the mission's own."""
        if forces is None and finite is None:
            return self
        tables = {**self.tables} if finite is None else {**self.tables, "finite": finite}
        if forces is not None:
            with at_place("forces"):
                tables["forces"] = list(read_forces(forces if isinstance(forces, str) else list(forces)))
        with at_place(self.origin.place):
            spec = read_force_model(self.spec, Table(tables))
        return replace(self, tables=tables, spec=_beside_script(spec, tables, self.origin))

    def text(self, path_of: Callable[[Path], str] = str) -> str:
        tables = in_usual_spelling(with_paths(self.tables, path_of))
        text = to_toml({"format": FORMAT, "name": self.spec.name, **tables})
        if not (lacking := self.spec.model_differences):
            return text
        return f"# This is not the GMAT script's own model, which has {printable(in_words(lacking))}.\n{text}"


def _beside_script(spec: MissionSpec, tables: Mapping[str, Any], origin: Origin) -> MissionSpec:
    """Say how the mission stands to the script that it came from, whatever has been changed in it since."""
    if not (script := origin.script):
        return spec
    differences, asked = script.differences, script.tables.get("forces", [])
    if set(asked) != set(spec.forces):
        left_out = [force for force in asked if force not in spec.forces]
        differences += (*left_out, *(f"no {force}" for force in spec.forces if force not in asked))
    if script.tables.get("finite") and not spec.finite:
        differences += ("finite burns",)
    own = script.tables["steps"]
    spec = replace(spec, model_differences=differences, step_lines=(), script_stops={})
    if list(tables.get("steps", []))[: len(own)] != own:
        return spec
    return replace(spec, step_lines=script.step_lines, script_stops=script.stops)


def read_document(
    tables: Mapping[str, Any], origin: Origin | None = None, files: Mapping[str, OrbitFile] | None = None
) -> MissionDocument:
    origin, files = origin or Origin(), dict(files or {})
    folder = Path.cwd() if origin.path is None else origin.path.absolute().parent
    tables = with_paths(tables, lambda given: str(folder / given))
    with at_place(origin.place):
        spec = read_mission(tables, origin.path.stem if origin.path else "Mission", files)
    written = {keyword(key): copy.deepcopy(value) for key, value in tables.items() if value is not None}
    spec = _beside_script(replace(spec, notes=(*origin.notes, *spec.notes)), written, origin)
    return MissionDocument(written, spec, origin, files)


def open_document(source: StrPath) -> MissionDocument:
    """Open a mission file, a CCSDS OPM, a GMAT script, or a bundled example by name."""
    path, examples = Path(source), example_paths()
    with at_place(str(source)):
        if len(path.parts) == 1 and not path.suffix and (os.path.isdir(path) or not os.path.exists(path)):  # noqa: PTH110, PTH112
            if str(source).casefold() not in examples:
                problem = unknown("example", str(source), examples).problem
                raise InputError(f"there is no such file. {problem[0].upper()}{problem[1:]}")
            path = examples[str(source).casefold()]
        text, notes = read_with_notes(path)
        kind = kinds.refuse_misplaced(text, "a mission", kinds.MISSION, kinds.OPM, kinds.GMAT_SCRIPT)
        if _is_script(text, path, kind):
            return _open_script(text, path, notes)
        is_ccsds = re.match(r"\s*(<|COMMENT\b(?!\s*=)|CCSDS_)", text, re.IGNORECASE)
        if is_ccsds or path.suffix.casefold() == ".opm":
            from burnproof.formats.orbit_data.opm import Opm  # noqa: PLC0415 (start-up time)

            tables, cautions = Opm(text).as_mission()
            origin = Origin(path, True, (*notes, *cautions))
        else:
            tables, origin = parse_toml(text), Origin(path, False, tuple(notes))
    return read_document(tables, origin)


def _is_script(text: str, path: Path, kind: kinds.FileKind | None) -> bool:
    """A script's variable may be called `start` or `steps`, as a mission's keys are."""
    if path.suffix.casefold() != ".script":
        return kind is kinds.GMAT_SCRIPT
    return kind is None or bool(re.search(kinds.GMAT_SCRIPT.mark, text, re.MULTILINE))


def _open_script(text: str, path: Path, notes: list[str]) -> MissionDocument:
    from burnproof.formats.gmat_script.mission import read_script  # noqa: PLC0415 (start-up time)

    script = read_script(text, path, MOST_STEPS)
    try:
        return read_document(script.tables, Origin(path, False, (*notes, *script.notes), script))
    except InputError as error:  # in a table that the user never wrote
        _, table, *keys = *error.place, "", ""
        line = script.lines.get(table) or script.lines["[start]"]
        place = ", ".join(filter(None, [table, *keys])) or "steps"
        raise InputError(error.problem, (f"line {line}", f"read as the mission's {place}")) from None
