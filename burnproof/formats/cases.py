"""Files of published figures. docs/validation.md describes them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, get_args

from burnproof.formats.mission_file.syntax import parse_toml
from burnproof.formats.text import read_text
from burnproof.formats.values.table import Table, choose
from sim.errors import InputError, at_place
from validation.suites.case import Digits, Published

WhetherToFly = Literal["true", "false", "fast"]  # "fast" skips the case without that extra

_SUBJECT = ("name", "budget", "mission", "inputs", "option", "figure")
_KEYS = (*_SUBJECT, "printed", "within", "right", "why", "mistake", "mistake_within", "passes", "fly")
_TERM = r"-?\d+(?:\.\d+)?(?:e-?\d{1,2})?"
_FIGURE = re.compile(rf"({_TERM}(?: *\+ *{_TERM})*) *([^\d,.].*)?")


@dataclass(frozen=True)
class CaseSpec:
    place: str
    name: str
    budget: str | None
    mission: str | Mapping[str, Any] | None
    inputs: Mapping[str, Any]
    option: str | None
    figure: str
    unit: str
    published: Published
    mistake: str | None
    passes: bool
    fly: WhetherToFly


@dataclass(frozen=True)
class CaseFile:
    path: Path
    source: str
    cases: tuple[CaseSpec, ...]


def read_cases(path: Path) -> CaseFile:
    with at_place(str(path)):
        table = Table(parse_toml(read_text(path)), ["format", "source", "constants", "cases"])
        table.whole_number("format", 1, 1)
        constants = Table(table.values.get("constants", {})).values
        cases: list[CaseSpec] = []
        for number, values in enumerate(_tables(table, "cases"), start=1):
            with at_place(f"case {number}"):
                cases += _expand(f"{path}, case {number}", Table(values, [*_KEYS, "rows"]), constants)
        return CaseFile(path, table.text("source") or path.stem, tuple(cases))


def _tables(table: Table, key: str) -> list[Any]:
    values = table.need(key)
    if not isinstance(values, list) or not values:
        raise InputError(f"{key} must be a list of tables, with at least one.")
    return values


def _expand(place: str, table: Table, constants: Mapping[str, Any]) -> Iterator[CaseSpec]:
    """Each row is a case. Its keys replace the case's own, and any other key is an input."""
    for values in _tables(table, "rows") if "rows" in table else [{}]:
        row = Table(values).values
        case = Table({**table.values, **{key: value for key, value in row.items() if key in _KEYS}})
        inputs = {**constants} if case.exactly_one("budget", "mission") == "budget" else {}
        inputs |= Table(case.values.get("inputs", {})).values
        inputs |= {key: value for key, value in row.items() if key not in _KEYS}
        yield _case(place, case, inputs)


def _case(place: str, case: Table, inputs: Mapping[str, Any]) -> CaseSpec:
    def filled(key: str) -> str | None:
        text = case.text(key)
        return text and re.sub(r"\{(\w+)\}", lambda name: str(inputs.get(name[1], name[0])), text)

    case.need("name")
    printed, unit = _digits(case, "printed")
    if case.text("why") and "right" not in case:
        raise InputError("an erratum needs the right value. Add right.")
    right = _digits(case, "right", unit)[0] if "right" in case else None
    within = _digits(case, "mistake_within", unit)[0].value if "mistake_within" in case else None
    if "within" in case:
        printed = replace(printed, within=_within(case, printed, unit))
    return CaseSpec(
        place=place,
        name=filled("name") or "",
        budget=case.text("budget"),
        mission=case.values.get("mission"),
        inputs=inputs,
        option=filled("option"),
        figure=case.text("figure") or "total_dv_km_s",
        unit=unit,
        published=Published(printed, right, case.text("why") or "", within),
        mistake=case.text("mistake") or None,
        passes="passes" not in case or case.flag("passes"),
        fly=_whether_to_fly(case),
    )


def _whether_to_fly(case: Table) -> WhetherToFly:
    with at_place("fly"):
        word: WhetherToFly = choose(str(case.values.get("fly", True)), get_args(WhetherToFly))
    return word


def _within(case: Table, printed: Digits, unit: str) -> float:
    if (case.text("within") or "").strip().endswith("%") and unit != "%":
        return abs(printed.value * _digits(case, "within")[0].value / 100)
    return abs(_digits(case, "within", unit)[0].value)


def _digits(case: Table, key: str, unit: str | None = None) -> tuple[Digits, str]:
    case.need(key)
    match = _FIGURE.fullmatch((case.text(key) or "").replace("−", "-").strip())
    if not match or len(match[1]) > 100:
        problem = 'write the digits as they are printed, with no grouping, such as "4071.6 m/s".'
        raise InputError(problem, (key,))
    if unit is not None and (match[2] or "") != unit:
        raise InputError(f'its unit must be that of printed, "{unit}".', (key,))
    return Digits(tuple(Decimal(term) for term in match[1].split("+"))), match[2] or ""
