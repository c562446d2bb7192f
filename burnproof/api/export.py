"""Write a flight for other tools."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from burnproof.api.mission import Mission, MissionLike, document_of, load
from burnproof.api.plan import closed_form_plan
from burnproof.api.verify import Verdict, record_of
from burnproof.formats.exports.ccsds import oem_lines, opm_lines
from burnproof.formats.exports.czml import czml_text
from burnproof.formats.exports.samples import require_few_enough, sample_count
from burnproof.formats.exports.spreadsheet import table_lines
from burnproof.formats.files import StrPath, require_writable, write_file
from burnproof.formats.values.quantities import TIME
from burnproof.formats.values.table import Table
from sim.body import EARTH
from sim.errors import InputError
from validation.record import FlightRecord

_WRITERS: dict[str, Callable[[FlightRecord, float | None], str | Iterable[str]]] = {
    "oem": oem_lines,
    "opm": lambda record, _: opm_lines(record),
    "czml": czml_text,
    "csv": table_lines,
}


def export(
    flown: Verdict | MissionLike,
    *,
    oem: StrPath | None = None,
    opm: StrPath | None = None,
    czml: StrPath | None = None,
    csv: StrPath | None = None,
    step: Any = None,
) -> list[Path]:
    """Write a Verdict's flight, or fly a mission and write that. By default the samples are 2° of orbit apart."""
    paths = {
        kind: path
        for kind, path in {"oem": oem, "opm": opm, "czml": czml, "csv": csv}.items()
        if path is not None
    }
    flown = flown if isinstance(flown, Verdict) else load(flown)
    spacing = require_exportable(flown.mission if isinstance(flown, Verdict) else flown, paths, step)
    record = record_of(flown)
    if paths.keys() - {"opm"}:
        for target in [None, *(record.flight.target_arcs if czml else ())]:
            require_few_enough(sample_count(record.flight, spacing, target))
    return [write_file(path, _WRITERS[kind](record, spacing)) for kind, path in paths.items()]


def require_exportable(mission: Mission, paths: dict[str, Any], step: Any) -> float | None:
    """Refuse what can be refused before any flight. Returns the step in seconds."""
    if not paths:
        raise InputError("there is nothing to write. Give a file for at least one of oem, opm, czml and csv.")
    require_writable(*paths.values(), keep=document_of(mission).inputs)
    if paths.keys() - {"csv"} and not document_of(mission).spec.body.is_like(EARTH):
        raise InputError(
            "OEM, OPM and CZML name the Earth as their centre, and [body] is another. Export CSV."
        )
    spacing = Table({"step": step}).positive("step", TIME)
    if spacing is not None and spacing < 0.01:
        raise InputError("the shortest step is 0.01 s. Give a longer one.", ("step",))
    if spacing is not None and paths.keys() - {"opm"}:
        require_few_enough(closed_form_plan(document_of(mission)).duration / spacing)
    return spacing
