"""Open an ephemeris of any kind. `burnproof.formats.kinds` lists the kinds, each with its reader."""

from pathlib import Path
from pkgutil import resolve_name

from burnproof.formats.kinds import EPHEMERIDES, refuse_misplaced
from burnproof.formats.orbit_data.tabulated import Tabulated, Wanted
from burnproof.formats.text import read_text, with_plain_signs
from sim.errors import InputError
from validation.wording import in_words

_MOST_BYTES = 50_000_000


def read_ephemeris(path: Path, wanted: Wanted) -> Tabulated:
    text = with_plain_signs(read_text(path, _MOST_BYTES))
    kind = refuse_misplaced(text, "an ephemeris", *EPHEMERIDES)
    if kind is None:
        known = in_words([one.name for one in EPHEMERIDES], "or")
        raise InputError(f"this does not begin as {known} does. Check that it is the right file, and whole.")
    tabulated: Tabulated = resolve_name(f"{__package__}.{kind.reader}")(text, path.name, wanted)
    return tabulated
