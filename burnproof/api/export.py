"""Write a flight for other tools."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import Any

from burnproof.api.cross_check import open_loop_part, targets_left_out
from burnproof.api.mission import Mission, MissionLike, document_of, load
from burnproof.api.plan import closed_form_plan
from burnproof.api.verify import Verdict, record_of
from burnproof.formats.exports.czml import czml_text
from burnproof.formats.exports.interpolation import spacing_note
from burnproof.formats.exports.oem import oem_lines
from burnproof.formats.exports.opm import OPM_LEAVES_OUT, opm_lines
from burnproof.formats.exports.samples import require_few_enough, sample_count
from burnproof.formats.exports.spreadsheet import table_lines
from burnproof.formats.exports.steering import steering_lines
from burnproof.formats.files import StrPath, require_writable, write_file
from burnproof.formats.values.quantities import TIME
from burnproof.formats.values.table import Table
from sim.body import EARTH
from sim.errors import InputError
from sim.mission.spec import MissionSpec
from validation.peers.gmat_script import gmat_files, require_gmat_can_fly, side_files
from validation.peers.scenario import scenario_of
from validation.record import FlightRecord

_WRITERS: dict[str, Callable[[FlightRecord, float | None], str | Iterable[str]]] = {
    "steering": lambda record, _: steering_lines(record),
    "oem": oem_lines,
    "opm": lambda record, _: opm_lines(record),
    "czml": czml_text,
    "csv": table_lines,
}
_SAMPLED = {"oem", "czml", "csv"}


def export(
    flown: Verdict | MissionLike,
    *,
    oem: StrPath | None = None,
    opm: StrPath | None = None,
    czml: StrPath | None = None,
    csv: StrPath | None = None,
    gmat: StrPath | None = None,
    steering: StrPath | None = None,
    step: Any = None,
) -> list[Path]:
    """Write a Verdict's flight, or fly a mission and write that. By default the samples are 2° of orbit apart,
    or up to 15° in a flight of thousands of revolutions.

    The `gmat` script may need a gravity file and an air file beside it, which are listed after it.
    """
    asked = {"oem": oem, "opm": opm, "czml": czml, "csv": csv, "gmat": gmat, "steering": steering}
    paths = {kind: path for kind, path in asked.items() if path is not None}
    flown = flown if isinstance(flown, Verdict) else load(flown)
    spacing = require_exportable(flown.mission if isinstance(flown, Verdict) else flown, paths, step)
    record = record_of(flown)
    for vehicle in _sampled_vehicles(record, paths):
        require_few_enough(sample_count(record.flight, spacing, vehicle))
    for_gmat = {} if gmat is None else _gmat_files(record, Path(gmat))
    written = [
        write_file(paths[kind], writer(record, spacing)) for kind, writer in _WRITERS.items() if kind in paths
    ]
    # The script goes last, so that it is never there without what it reads.
    for path, text in reversed(for_gmat.items()):
        write_file(path, text)
    return [*written, *for_gmat]


def export_notes(record: FlightRecord, kinds: Collection[str], step: float | None) -> list[str]:
    """List what the user should know of the files."""
    notes = [OPM_LEAVES_OUT] if "opm" in kinds else []
    if "gmat" in kinds:
        notes += targets_left_out(record.mission)
    vehicles = _sampled_vehicles(record, kinds)
    if vehicles and (note := spacing_note(record.flight, step, vehicles)):
        notes.append(note)
    return notes


def _sampled_vehicles(record: FlightRecord, kinds: Collection[str]) -> list[str | None]:
    """List the vehicles whose states are written. None is the spacecraft."""
    if _SAMPLED.isdisjoint(kinds):
        return []
    return [None, *(record.flight.target_arcs if "czml" in kinds else ())]


def _gmat_files(record: FlightRecord, script: Path) -> dict[Path, str]:
    remarks = []
    if record.plan.is_targeted:
        remarks.append("The burns are as the differential corrector left them, and not as first planned.")
    if not record.passed:
        remarks.append("burnproof's verdict on this flight is FAIL. `burnproof verify` says why.")
    flight, cut_short = open_loop_part(record)
    remarks += cut_short
    scenario = scenario_of(record.mission.name, flight, "gmat")
    return gmat_files(scenario, script, script.absolute().parent, remarks)


def require_exportable(mission: Mission, paths: dict[str, Any], step: Any) -> float | None:
    """Refuse what can be refused before any flight. Returns the step in seconds."""
    if not paths:
        raise InputError(
            "there is nothing to write. Give a file for at least one of oem, opm, czml, csv, gmat and steering."
        )
    document = document_of(mission)
    require_writable(*paths.values(), keep=document.inputs)
    for kind, name in (("opm", "an OPM's manoeuvres"), ("gmat", "the GMAT script")):
        if kind in paths:
            document.spec.refuse_spirals(name, "Export steering, or the trajectory as oem.")
    if "steering" in paths and not document.spec.spirals:
        raise InputError("only a spiral has steering, and this mission has none. For its burns, export opm.")
    if "gmat" in paths:
        beside = _beside_script(Path(paths["gmat"]), document.spec)
        require_writable(*paths.values(), *beside, keep=document.inputs)
    if paths.keys() - {"csv", "gmat", "steering"} and not document.spec.body.is_like(EARTH):
        raise InputError(
            "OEM, OPM and CZML name the Earth as their centre, and [body] is another. Export CSV."
        )
    spacing = Table({"step": step}).positive("step", TIME)
    if spacing is not None and spacing < 0.01:
        raise InputError("the shortest step is 0.01 s. Give a longer one.", ("step",))
    if spacing is not None and paths.keys() & _SAMPLED:
        require_few_enough(closed_form_plan(document).duration / spacing)
    return spacing


def _beside_script(script: Path, mission: MissionSpec) -> list[Path]:
    require_gmat_can_fly(mission.body, mission.forces)
    beside = list(side_files(script, mission.forces).values())
    if beside and (script.absolute().parent == Path("/dev") or (script.exists() and not script.is_file())):
        raise InputError(
            "with these forces the script needs a file beside it, and this is a device or a pipe. Name a file.",
            (str(script),),
        )
    return beside
