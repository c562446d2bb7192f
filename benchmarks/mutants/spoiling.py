"""Proof that each of the second judge's checks can fail, by spoiling sound verdicts and their tables."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from typing import Any

from benchmarks.mutants.judge import Finding, findings
from benchmarks.mutants.judge.reflight import Document
from benchmarks.mutants.missions import MISSIONS

_OTHER_WORDS = {
    "periapsis": "apoapsis",
    "apoapsis": "periapsis",
    "ascending": "descending",
    "ahead": "behind",
    "prograde": "retrograde",
    "with_arrival": "with_departure",
    "arrival": "departure",
    "VNB": "RTN",
    "burn": "trim",
    "departure, pass 1": "trim",
    "wait": "stay",
    "j2": "sun",
    "2027-03-15T06:00:00Z": "2027-03-15T07:00:00Z",
}
_READ_IN_A_VERDICT = ("start", "targets", "body", "finite", "forces", "spirals", "final", "statement")
_READ_IN_A_VERDICT += ("duration_s", "total_dv_km_s", "propellant_kg", "steps", "burns")
_READ_IN_A_BURN = ("t_s", "step", "label", "command_km_s")


def proofs(verdicts: Mapping[str, Document]) -> dict[str, str | None]:
    """Return every check that the missions use, with a change that makes it fail, or None if none was found."""
    used = {
        name: {one.name for one in findings(MISSIONS[name], verdict)} for name, verdict in verdicts.items()
    }
    proved: dict[str, str | None] = dict.fromkeys(sorted(set().union(*used.values())))
    for name in sorted(verdicts, key=lambda name: verdicts[name]["duration_s"]):
        for change, tables, verdict in _spoiled(MISSIONS[name], verdicts[name]):
            if all(proved[check] for check in used[name]):
                break
            for finding in _as_far_as_it_goes(tables, verdict):
                if not finding.holds and finding.name in proved:
                    proved[finding.name] = proved[finding.name] or f"{name}: {change}"
    return proved


def _as_far_as_it_goes(tables: Document, verdict: Document) -> Iterator[Finding]:
    with suppress(Exception):  # some changes make nonsense, which proves nothing of any one check
        yield from findings(tables, verdict)


def _spoiled(tables: Document, verdict: Document) -> Iterator[tuple[str, Document, Document]]:
    """Yield the pair with one value changed, first in the tables and then in the verdict."""
    for path, value in _changes(tables):
        yield f"tables' {_dotted(path)} = {value!r}", _with(tables, path, value), verdict
    for path, value in _changes({key: verdict[key] for key in _READ_IN_A_VERDICT}):
        if path[0] != "burns" or path[2] in _READ_IN_A_BURN:
            yield f"verdict's {_dotted(path)} = {value!r}", tables, _with(verdict, path, value)
    yield "verdict has a target more", tables, _with(verdict, ("targets", "stranger"), verdict["start"])


def _changes(value: Any, path: tuple[Any, ...] = ()) -> Iterator[tuple[tuple[Any, ...], Any]]:
    match value:
        case dict() | list():
            for key, item in value.items() if isinstance(value, dict) else enumerate(value):
                yield from _changes(item, (*path, key))
        case bool():
            yield path, not value
        case str() if value in _OTHER_WORDS:
            yield path, _OTHER_WORDS[value]
        case int() if path[-1] in ("step", "burns"):
            yield from ((path, value + change) for change in (1, -1))
        case int() | float():
            others = [value * 0.5, value * 1.05] if value else [0.01]
            if "command_km_s" in path:
                others.append(-value)
            if "limits" in path or path[-1] == "dry_mass":
                others.append(value * 3)
            yield from ((path, float(f"{other:.6g}")) for other in others)


def _with(document: Document, path: tuple[Any, ...], value: Any) -> Document:
    changed = inner = deepcopy(document)
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = value
    return changed


def _dotted(path: tuple[Any, ...]) -> str:
    return ".".join(map(str, path))
