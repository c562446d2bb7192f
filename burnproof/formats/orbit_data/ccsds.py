"""CCSDS orbit messages (502.0-B), in KVN or XML, as one flat list of fields.

The libraries that were tried refuse real catalogue records or read only OEM, so they serve as the tests' readers.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException, ElementTree

from burnproof.formats.orbit_data.ccsds_keys import KEYS
from burnproof.formats.orbit_data.reference_frames import OF_DATE, frame_named, needs_its_epoch
from burnproof.formats.orbit_data.time_systems import moments
from burnproof.formats.text import with_plain_signs
from burnproof.formats.values.quantities import Kind, split_number, to_float
from burnproof.formats.values.table import unknown
from sim.errors import InputError, at_place

ROW = "a data line"
COVARIANCE_EPOCH = "the epoch of a covariance"
Range = tuple[float, float]
_ANY = -math.inf, math.inf
_KVN = re.compile(r"([A-Za-z_][\w-]*)\s*(?:=\s*(.*))?")
_UNIT = re.compile(r"(.*)\[([^\[\]]*)\]")
_VERSION = re.compile(r"CCSDS_(\w+)_VERS", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Field:
    key: str
    value: str
    line: int | None = None

    @property
    def place(self) -> str:
        if self.line is None:
            return self.key
        return f"line {self.line}" if self.key == ROW else f"line {self.line} ({self.key})"


@dataclass(frozen=True)
class Block:
    fields: tuple[Field, ...]

    def __contains__(self, key: str) -> bool:
        return any(field.key == key and field.value for field in self.fields)

    def field(self, key: str) -> Field:
        found = [field for field in self.fields if field.key == key and field.value]
        if not found:
            raise InputError(f"{key} is missing. Add it.")
        if len(found) > 1:
            problem = "this is given twice. Keep one object to a file, and each key once."
            raise InputError(problem, (found[1].place,))
        return found[0]

    def text(self, key: str, default: str | None = None) -> str:
        return self.field(key).value if default is None or key in self else default

    def quantity(self, key: str, kind: Kind, standard_unit: str, limits: Range = _ANY) -> float:
        """A value in its bracketed unit, though the standard allows only `standard_unit`. `limits` are in that one."""
        field = self.field(key)
        parts = _UNIT.fullmatch(field.value)
        number, unit = parts.groups() if parts else (field.value, standard_unit)
        with at_place(field.place):
            value = to_float(f"{plain_number(number)!r} {unit}", kind)
            _require_within(value / to_float(f"1 {standard_unit}", kind), limits, standard_unit)
        return value

    def number(self, key: str, limits: Range = _ANY, units: tuple[str, ...] = ("", "n/a", "-")) -> float:
        """A plain number. In brackets it may have one of `units`, which are spellings of the standard's."""
        field = self.field(key)
        parts = _UNIT.fullmatch(field.value)
        with at_place(field.place):
            if parts and re.sub(r"[\s*^]", "", parts[2]).casefold() not in units:
                wanted = f"in {units[0]}" if units[0] else "with no unit"
                raise InputError(f"the unit [{parts[2][:20]}] is not the standard's. Give it {wanted}.")
            _require_within(value := plain_number(parts[1] if parts else field.value), limits, units[0])
        return value

    def time(self, key: str, system: str) -> Any:
        field = self.field(key)
        with at_place(field.place):
            return moments([field.value], system)

    def frame(self, key: str = "REF_FRAME") -> str:
        field = self.field(key)
        with at_place(field.place):
            return frame_named(field.value)

    def frame_epoch(self, system: str) -> Any:
        """The time at which the frame is frozen, or None if it is not."""
        if "REF_FRAME_EPOCH" in self and self.frame() in OF_DATE:
            return self.time("REF_FRAME_EPOCH", system)
        if needs_its_epoch(self.text("REF_FRAME")):
            problem = "this frame is of an epoch. Add REF_FRAME_EPOCH."
            raise InputError(problem, (self.field("REF_FRAME").place,))
        return None

    def require_earth(self) -> None:
        centre = self.field("CENTER_NAME")
        if centre.value.upper() != "EARTH":
            problem = f'the centre "{centre.value[:40]}" is not supported. Give states about the Earth.'
            raise InputError(problem, (centre.place,))

    def split_at(self, *keys: str) -> list["Block"]:
        """What comes before the first of `keys`, and then a block from each."""
        starts = [index for index, field in enumerate(self.fields) if field.key in keys]
        return [Block(self.fields[start:end]) for start, end in pairwise([0, *starts, len(self.fields)])]


def _require_within(value: float, limits: Range, unit: str) -> None:
    low, high = limits
    if not low - 1e-9 <= value <= high + 1e-9:
        one_sided = f"{low:,g} or more" if math.isinf(high) else f"{high:,g} or less"
        wanted = one_sided if math.isinf(low) or math.isinf(high) else f"{low:,g} to {high:,g}"
        raise InputError(f"{f'{value:,.10g} {unit}'.strip()} is out of range. Give {wanted}.")


def plain_number(text: str) -> float:
    number, rest = split_number(re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", text))  # Fortran writes 1.0D+3
    if rest or not math.isfinite(number):
        raise InputError(
            f'"{text.strip()[:40]}" is not a finite number. Write one, with any unit in [brackets].'
        )
    return number


def require_kind(text: str, wanted: str) -> None:
    if (kind := _kind_of(text)) != wanted:
        what = "other XML" if kind == "XML" else f"an {kind}"
        found = f"it is {what}" if kind else f"it does not start with CCSDS_{wanted}_VERS"
        raise InputError(f"this is not a CCSDS {wanted}: {found}. Check that it is the right file.")


def _kind_of(text: str) -> str | None:
    """The kind of message, such as "OPM", or None if the text is not a CCSDS message."""
    head = text[:4000].lstrip()
    if head.startswith("<"):
        found = re.search(r"<(?:\w+:)?(opm|omm|oem)\b", text, re.IGNORECASE)
        return found[1].upper() if found else "XML"
    lines = (line.strip() for line in head.split("\n"))
    first = next((line for line in lines if line and not line.upper().startswith("COMMENT")), "")
    version = _VERSION.match(first)
    return version[1].upper() if version else None


def read_message(text: str, wanted: str, first_line: int = 1) -> Block:
    require_kind(text, wanted)
    plain = with_plain_signs(text)
    is_xml = plain.lstrip().startswith("<")
    fields = tuple(_xml_fields(plain.strip(), wanted == "OEM") if is_xml else _kvn_fields(plain, first_line))
    known = KEYS[wanted]
    # A misspelt optional key would otherwise change the result without a word.
    for field in fields:
        if field.value and field.key not in known and not field.key.startswith("USER_DEFINED_"):
            if field.key in (ROW, COVARIANCE_EPOCH) and wanted == "OEM":
                continue
            with at_place(field.place):
                written = field.value if field.key == ROW else field.key
                raise unknown("key", written, known, list_choices=False)
    return Block(fields)


def _kvn_fields(text: str, first_line: int) -> Iterator[Field]:
    open_covariance = None
    for number, written in enumerate(text.split("\n"), start=first_line):
        line = written.strip()
        if not line or re.match(r"COMMENT\b", line, re.IGNORECASE):
            continue
        if line.upper() in ("COVARIANCE_START", "COVARIANCE_STOP"):
            open_covariance = number if line.upper() == "COVARIANCE_START" else None
        elif open_covariance:
            if line.upper() == "META_START":
                break
            if (parts := _KVN.fullmatch(line)) and parts[1].upper() == "EPOCH":
                yield Field(COVARIANCE_EPOCH, parts[2] or "", number)
        elif line[0].isdigit():
            yield Field(ROW, line, number)
        elif (parts := _KVN.fullmatch(line)) and (
            parts[2] is not None or parts[1].upper().startswith("META_")
        ):
            yield Field(parts[1].upper(), parts[2] or "", number)
        else:
            problem = f'"{line[:60]}" is not KEY = value. Correct it, or start it with COMMENT.'
            raise InputError(problem, (f"line {number}",))
    if open_covariance:
        raise InputError("this block never ends. Add its COVARIANCE_STOP.", (f"line {open_covariance}",))


def _xml_fields(text: str, is_ephemeris: bool) -> Iterator[Field]:
    try:
        # The text is decoded already, so its declaration no longer applies.
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*\?>", "", text), forbid_dtd=True)
    except DefusedXmlException:
        problem = "the XML declares a DTD or entities, which are never expanded. Remove its <!DOCTYPE>."
        raise InputError(problem) from None
    except ParseError as error:
        raise InputError(f"this is not well-formed XML ({error}). Correct it, or export it again.") from None
    pending = [root]
    while pending:
        element = pending.pop()
        key = _name(element)
        if is_ephemeris and key == "STATEVECTOR":
            parts = {_name(part): _text(part) for part in element}
            if any(part.get("units", "km").lower() not in ("km", "km/s", "km/s**2") for part in element):
                raise InputError("an OEM's states must be in km and km/s. Export it again in those units.")
            row = (parts.get(name, "") for name in ("EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"))
            yield Field(ROW, " ".join(row))
        elif key == "METADATA":
            yield Field("META_START", "")
            pending += reversed(element)
        elif is_ephemeris and key == "COVARIANCEMATRIX":
            yield from (Field(COVARIANCE_EPOCH, _text(part)) for part in element if _name(part) == "EPOCH")
        elif len(element):
            pending += reversed(element)
        elif key != "COMMENT":
            value, unit = _text(element), element.get("units")
            key = f"USER_DEFINED_{element.get('parameter', '').upper()}" if key == "USER_DEFINED" else key
            yield Field(key, f"{value} [{unit}]" if unit and value else value)


def _text(element: Any) -> str:
    return str(element.text or "").strip()


def _name(element: Any) -> str:
    return str(element.tag).rpartition("}")[2].upper()
