"""OMMs as the catalogues serve them in JSON and CSV, and a CSV as a spreadsheet saves it again."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import partial
from typing import Any

from burnproof.formats.orbit_data.ccsds import Block, Field
from burnproof.formats.orbit_data.ccsds_keys import KEYS
from burnproof.formats.text import with_plain_signs
from burnproof.formats.values.table import unknown
from sim.errors import InputError, at_place

# CelesTrak leaves these out, as they never vary.
_IMPLIED = {"CENTER_NAME": "EARTH", "REF_FRAME": "TEME", "TIME_SYSTEM": "UTC", "MEAN_ELEMENT_THEORY": "SGP4"}
_HEADER = re.compile(r"(?im)^(?=.*\bECCENTRICITY\b).*\bMEAN[_ ]MOTION\b.*$")
_ANGLES = ("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")
# A catalogue gives 8, 7 and 4 decimals. By chance a few may be zeros, which a spreadsheet drops, but not so many.
_LEAST_DECIMALS = {("MEAN_MOTION",): 6, ("ECCENTRICITY",): 5, _ANGLES: 3}
# Misspelt, these would pass for a catalogue's own columns.
_OPTIONAL = ("EPHEMERIS_TYPE", "DRAG_AREA", "DRAG_COEFF", "SOLAR_RAD_AREA", "SOLAR_RAD_COEFF", *_IMPLIED)
_AGAIN = "Download it again and use it unopened, or import every column as text."

Reading = Callable[[], tuple[Block, list[str]]]  # the message, and notes on it


def is_table(text: str) -> bool:
    head = text[:8000].lstrip()
    header = _HEADER.search(head)
    is_csv = header and head[0] != "<" and re.search(r"[,;\t|]", header[0]) and "=" not in header[0]
    return head[:1] in "[{" or bool(is_csv)


def table_rows(text: str, listed: Sequence[str]) -> Iterator[tuple[list[str], Reading]]:
    """Each record's values of the `listed` keys, and the way to read it whole."""
    return _json_rows(text, listed) if text.lstrip()[:1] in "[{" else _csv_rows(text, listed)


def _message(values: Mapping[str, str], line: int | None) -> Block:
    """A catalogue's own columns, such as the period, are taken as user-defined keys."""
    stated = {key: with_plain_signs(value).strip() for key, value in values.items() if value.strip()}
    given = _IMPLIED | stated
    if wrong := [key for key in given.keys() - KEYS["OMM"] if get_close_matches(key, _OPTIONAL, 1, 0.85)]:
        raise unknown("key", wrong[0], KEYS["OMM"], list_choices=False)
    names = {key: key if key in KEYS["OMM"] else f"USER_DEFINED_{key}" for key in given}
    return Block(tuple(Field(names[key], value, line) for key, value in given.items()))


def _json_rows(text: str, listed: Sequence[str]) -> Iterator[tuple[list[str], Reading]]:
    try:
        records = json.loads(text, parse_float=str, parse_int=str, object_pairs_hook=_each_key_once)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"this is not valid JSON ({error}). Check that the download is whole.") from None
    for number, record in enumerate(records if isinstance(records, list) else [records], start=1):
        if not isinstance(record, dict):
            raise InputError(
                f"entry {number} is no set of keys. Give a list of OMMs, as the catalogues serve it."
            )
        if "EPOCH" not in record:
            record = {key.upper(): value for key, value in record.items()}
        yield [str(record.get(key) or "") for key in listed], partial(_json_message, record)


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(record := dict(pairs)) < len(pairs):
        twice = next(key for key, count in Counter(key for key, _ in pairs).items() if count > 1)
        raise InputError(f"the key {twice[:40]} is given twice in one entry. Remove one.")
    return record


def _json_message(record: Mapping[str, Any]) -> tuple[Block, list[str]]:
    values = {key.upper(): "" if value is None else str(value) for key, value in record.items()}
    return _message(values, None), []


def _csv_rows(text: str, listed: Sequence[str]) -> Iterator[tuple[list[str], Reading]]:
    header = _HEADER.search(text)
    assert header
    above = text.count("\n", 0, header.start())
    delimiter = max(",;\t|", key=header[0].count)
    reader = csv.reader(io.StringIO(text[header.start() :]), delimiter=delimiter, skipinitialspace=True)
    try:
        keys = [re.sub(r"\s+", "_", key.strip().upper()) for key in next(reader)]
        rows = [(above + reader.line_num, row) for row in reader]
    except csv.Error as error:
        raise InputError(f"this is not valid CSV ({error}). {_AGAIN}") from None
    if twice := [key for key in keys if key and keys.count(key) > 1]:
        raise InputError(f"the column {twice[0][:40]} is given twice. Remove one.")
    if "EPOCH" not in keys:
        raise InputError("the column EPOCH is missing. Add it.")
    columns, dated = [keys.index(key) if key in keys else len(keys) for key in listed], keys.index("EPOCH")
    for line, row in rows:
        if "EPOCH" in row and [cell.strip().upper() for cell in row] != keys:
            raise InputError(
                "these headings are not those of the first line. Keep each download in a file of its own.",
                (f"line {line}",),
            )
    # Blank lines, remarks, units and the header of a second download are no records.
    rows = [(line, row) for line, row in rows if dated < len(row)]
    rows = [(line, row) for line, row in rows if row[dated][:1].isdigit() or _has_figures(row)]
    for line, row in rows:
        values = [row[column].strip() if column < len(row) else "" for column in columns]
        yield values, partial(_csv_message, keys, row, line, rows)


def _has_figures(row: list[str]) -> bool:
    return sum(re.fullmatch(r"[\d.,]+", cell.strip()) is not None for cell in row) > len(row) / 2


def _csv_message(
    keys: list[str], row: list[str], line: int, rows: list[tuple[int, list[str]]]
) -> tuple[Block, list[str]]:
    with at_place(f"line {line}"):
        if len(row) < len(keys) - keys.count("") or any(cell.strip() for cell in row[len(keys) :]):
            raise InputError(f"there are {len(row)} cells under {len(keys)} headings. {_AGAIN}")
        cells = {key: cell.strip() for key, cell in zip(keys, row, strict=False) if key}
        cells["EPOCH"] = _year_first(cells["EPOCH"])
        notes = [*_on_the_epoch(cells["EPOCH"])]
        for group, least in _LEAST_DECIMALS.items():
            _require_digits(group, least, keys, row, rows)
    if re.fullmatch(r"-?\d[.,]\d\dE-\d\d", cells.get("BSTAR", "")):
        notes.append(
            "A spreadsheet seems to have rounded BSTAR to three digits, which changes the drag by under 0.5 %."
        )
    if re.fullmatch(r"-?0[.,]0+\d?", cells.get("BSTAR", "")) and len(cells["BSTAR"]) < 9:
        notes.append(
            f"The CSV's BSTAR is {cells['BSTAR']}. If a spreadsheet has rounded it, the drag is far off."
        )
    if re.search(r"[.,]\d*0{4}$", cells.get("MEAN_MOTION", "")):
        notes.append(
            f"The CSV's MEAN_MOTION is {cells['MEAN_MOTION'][:20]}. If a spreadsheet has rounded "
            f"it, the place drifts far off."
        )
    return _message({key: _with_point(cell) for key, cell in cells.items()}, line), notes


def _with_point(cell: str) -> str:
    return cell.replace(",", ".") if re.fullmatch(r"[-+−]?[\d:T -]*,\d+([eE][-+]?\d+)?", cell) else cell


def _year_first(epoch: str) -> str:
    """The date with its year first. Only the forms that can be read in one way are changed."""
    epoch = re.sub(r"^(\d\d)\.(\d\d)\.(\d{4})", r"\3-\2-\1", epoch)
    return re.sub(r"^(\d{4})/(\d\d)/(\d\d)", r"\1-\2-\3", epoch)


def _on_the_epoch(epoch: str) -> Iterator[str]:
    """Refuse, or warn of, an epoch that has lost digits. In low orbit each second is 7.5 km."""
    if not re.match(r"\d{4}-[\d-]+(T\d\d:\d\d:\d\d| \d\d:\d\d:\d\d[.,]\d{3})", epoch):
        raise InputError(
            f'EPOCH is "{epoch[:40]}": a spreadsheet has rewritten it, and lost digits or the order '
            f"of day and month. {_AGAIN}"
        )
    if not re.search(r"[.,]\d{3}", epoch):
        yield (
            f"The CSV's EPOCH, {epoch[:40]}, lacks the usual decimals. If they were cut off, the place "
            f"is kilometres out."
        )


def _require_digits(
    group: Sequence[str], least: int, keys: list[str], row: list[str], rows: list[tuple[int, list[str]]]
) -> None:
    """A spreadsheet rounds a whole column, so one value in it with all its digits clears the rest."""
    columns = [keys.index(key) for key in group if key in keys]
    if any(re.fullmatch(r"\d{1,3}([.,]\d{3}){2,}", row[column].strip()) for column in columns):
        raise InputError(
            f"a spreadsheet has taken the decimal point of {group[0]} for a thousands mark. {_AGAIN}"
        )
    cells = (other[column] for _, other in rows for column in columns if column < len(other))
    if columns and not any(_decimals(cell) >= least for cell in cells):
        raise InputError(
            f'{keys[columns[0]]} is "{row[columns[0]][:20]}": a spreadsheet has rounded it, and digits are lost. '
            f"{_AGAIN} If it is exact, write it with {least} decimals."
        )


def _decimals(cell: str) -> int:
    """The decimals in a cell. One that is not a number passes here, and is refused later for that."""
    parts = re.fullmatch(r"[-+]?\d*(?:[.,](\d*))?(?:[eE]([-+]?\d{1,3}))?", cell.strip())
    return len(parts[1] or "") - int(parts[2] or 0) if parts and cell.strip() else 99
