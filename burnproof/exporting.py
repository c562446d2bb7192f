"""Write a flight for other tools."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from burnproof.exchange.ccsds_writer import oem_lines, opm_lines
from burnproof.exchange.czml import czml_text
from burnproof.exchange.samples import require_few_enough, sample_count
from burnproof.exchange.table import table_lines
from burnproof.files import StrPath, require_writable, write_file
from burnproof.mission import Mission, MissionLike, load
from burnproof.planning import plan_inside
from burnproof.reading.quantities import TIME
from burnproof.reading.table import Table
from burnproof.verifying import Verdict, verdict_of
from sim.body import EARTH
from sim.errors import InputError
from validation import verdict as inner

_WRITERS: dict[str, Callable[[inner.Verdict, float | None], str | Iterable[str]]] = {
    "oem": oem_lines,
    "opm": lambda verdict, _: opm_lines(verdict),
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
    spacing = require_exportable(flown.mission if isinstance(flown, Verdict) else load(flown), paths, step)
    verdict = verdict_of(flown)._judged
    if paths.keys() - {"opm"}:
        for target in [None, *(verdict.flight.target_arcs if czml else ())]:
            require_few_enough(sample_count(verdict.flight, spacing, target))
    return [write_file(path, _WRITERS[kind](verdict, spacing)) for kind, path in paths.items()]


def require_exportable(mission: Mission, paths: dict[str, Any], step: Any) -> float | None:
    """Refuse what can be refused before any flight. Returns the step in seconds."""
    if not paths:
        raise InputError("there is nothing to write. Give a file for at least one of oem, opm, czml and csv.")
    require_writable(*paths.values(), keep=mission._inputs)
    if paths.keys() - {"csv"} and not mission._spec.body.is_like(EARTH):
        raise InputError(
            "OEM, OPM and CZML name the Earth as their centre, and [body] is another. Export CSV."
        )
    spacing = Table({"step": step}).positive("step", TIME)
    if spacing is not None and spacing < 0.01:
        raise InputError("the shortest step is 0.01 s. Give a longer one.", ("step",))
    if spacing is not None and paths.keys() - {"opm"}:
        require_few_enough(plan_inside(mission).duration / spacing)
    return spacing
