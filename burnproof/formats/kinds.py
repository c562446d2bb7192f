"""The kinds of file that burnproof reads: how each is known by its content, and where it belongs."""

import re
from dataclasses import dataclass

from sim.errors import InputError

_HEAD = 200_000  # characters
_AS_AN_ORBIT = 'as {} = "FILE" under [start] or [targets.NAME] in a mission file'
_EPHEMERIS_HOME = (
    f"Compare a mission with it by --against FILE, or give it {_AS_AN_ORBIT.format('ephemeris')}."
)
_MISSION_HOME = "Give it as the mission: burnproof verify FILE."


@dataclass(frozen=True)
class FileKind:
    """`mark` is a pattern that such a file has.

    An ephemeris has a `reader` in `orbit_data`, which is imported when it is needed. It takes the text, the file's name
    and the `Wanted` object, and gives a `Tabulated`.
    """

    name: str
    mark: str
    home: str = _EPHEMERIS_HOME
    reader: str | None = None


def _ccsds(kind: str) -> str:
    in_kvn = rf"\A\s*+(?:COMMENT\b.*+\s*+)*+CCSDS_{kind}_VERS"
    return rf"{in_kvn}|\A\s*+(?=<)[\s\S]{{0,4000}}?<(?:\w+:)?{kind}\b"


MISSION = FileKind(
    "a mission file",
    r"""^[ \t]*+\[*+[ \t]*+["']?(?:start|steps)["']?[ \t]*+[\]=.]""",
    _MISSION_HOME,
)
GMAT_SCRIPT = FileKind(
    "a GMAT script", r"^[ \t]*+(?:Create[ \t]++\w++[ \t]++\w|BeginMissionSequence\b)", _MISSION_HOME
)
OPM = FileKind(
    "a CCSDS OPM", _ccsds("OPM"), f"Verify it as the mission, or give it {_AS_AN_ORBIT.format('opm')}."
)
OMM = FileKind(
    "a CCSDS OMM",
    rf"{_ccsds('OMM')}|\A[\s\S]{{0,4000}}?\bMEAN_MOTION(?:\"[ \t]*+:|\"?[,;\t])",
    f"Give it {_AS_AN_ORBIT.format('omm')}.",
)
TLE = FileKind(
    "a file of two-line element sets",
    r"^[ \t]*+1 [ \w]{5}[A-Z ] .{50,}+\s++2 [ \w]{5} ",
    f"Give it {_AS_AN_ORBIT.format('tle')}.",
)
EPHEMERIDES = (
    FileKind("a CCSDS OEM", _ccsds("OEM"), reader="oem:read_oem"),
    FileKind("an STK ephemeris", r"\A\s*+(?:#.*+\s*+)*+stk\.v\.", reader="stk:read_stk"),
    FileKind("an SP3 file", r"\A\s*+#[a-d ][PV ]\d{4} .*+\n##", reader="sp3:read_sp3"),
    FileKind(
        "a Starlink ephemeris", r"\A\s*+created:.*+\s++ephemeris_start:", reader="starlink:read_starlink"
    ),
)
# A script may have a variable called start, and a mission may hold a TLE's lines, so the order matters.
_KINDS = (OPM, *EPHEMERIDES, GMAT_SCRIPT, MISSION, OMM, TLE)


def refuse_misplaced(text: str, wanted: str, *allowed: FileKind) -> FileKind | None:
    """The text's kind, which is one of `allowed`, or else unknown. `wanted` is what belongs here: "a mission"."""
    head = text[:_HEAD]
    kinds = [kind for kind in _KINDS if re.search(kind.mark, head, re.IGNORECASE | re.MULTILINE)]
    if kinds and not set(kinds) & set(allowed):
        raise InputError(f"this is {kinds[0].name}, not {wanted}. {kinds[0].home}")
    return next((kind for kind in kinds if kind in allowed), None)
