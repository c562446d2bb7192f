"""OMMs, as KVN, XML, JSON or CSV. A whole catalogue is only searched, and the chosen message alone is parsed."""

import html
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

from burnproof.formats.orbit_data.catalogues import Listing
from burnproof.formats.orbit_data.ccsds import Block, read_message, require_kind
from burnproof.formats.orbit_data.element_sets import ElementSet, require_sgp4, satellite_of
from burnproof.formats.orbit_data.omm_tables import Reading, is_table, table_rows
from burnproof.formats.orbit_data.time_systems import as_epoch
from burnproof.formats.orbit_data.vehicle import covariance_notes
from burnproof.formats.values.quantities import ANGLE, MU
from sim.errors import InputError

_LISTED = ("OBJECT_NAME", "NORAD_CAT_ID", "OBJECT_ID", "EPOCH")
_THEORIES = {"SGP4", "SDP4", "SGP/SGP4", "SGP4/SDP4", "TLE"}
_SGP4_MU = 398600.8
_TURN = -360.0, 360.0
_XML_START = re.compile(r"<(?:\w+:)?omm[\s>]", re.IGNORECASE)
# The key comes first, as a pattern that starts with plain text is found several times as fast.
_XML_VALUES = [re.compile(rf"{key}(?<=[<:]{key})(?:\s[^>]*)?(?<!/)>([^<]*)") for key in _LISTED]
_KVN_VALUES = [re.compile(rf"\n[ \t]*{key}[ \t]*=(.*)", re.IGNORECASE) for key in _LISTED]


def omm_listings(text: str) -> Iterator[Listing]:
    if is_table(text):
        for (name, number, designator, epoch), message in table_rows(text, _LISTED):
            yield Listing(name, number, designator, epoch, partial(_from_table, message))
        return
    require_kind(text, "OMM")
    is_xml = text[:4000].lstrip().startswith("<")
    if is_xml and "<!--" in text:
        text = re.sub(r"<!--.*?-->", "", text, flags=re.DOTALL)
    marks = _XML_START.finditer(text) if is_xml else re.finditer(r"(?im)^[ \t]*CCSDS_OMM_VERS", text)
    starts = [mark.start() for mark in marks]
    for start, end in pairwise([*starts, len(text)]):
        found = (pattern.search(text, start, end) for pattern in (_XML_VALUES if is_xml else _KVN_VALUES))
        name, number, designator, epoch = (one[1].strip() if one else "" for one in found)
        read = partial(_from_kvn, text, start, end)
        if is_xml:
            name, read = html.unescape(name), partial(_from_xml, text, starts[0], start, end)
        yield Listing(name, number, designator, epoch, read)


def _from_table(message: Reading) -> ElementSet:
    block, notes = message()
    found = _element_set(block)
    return replace(found, notes=(*notes, *found.notes))


def _from_kvn(text: str, start: int, end: int) -> ElementSet:
    return _element_set(read_message(text[start:end], "OMM", text.count("\n", 0, start) + 1))


def _from_xml(text: str, first: int, start: int, end: int) -> ElementSet:
    """Read one message, inside the file's own root element, which may declare its namespaces."""
    if root := re.search(r"<([\w:]+)[^>]*>", text[:first]):
        close = re.search(r"</(?:\w+:)?omm\s*>", text[start:end], re.IGNORECASE)
        own = text[start : start + close.end() if close else end]
        text = f"{text[: root.end()]}{own}</{root[1]}>"
    elif start > first or end < len(text):
        text = text[:first] + re.sub(r"<\?xml[^>]*\?>\s*$", "", text[start:end])
    return _element_set(read_message(text, "OMM"))


def _element_set(message: Block) -> ElementSet:
    message.require_earth()
    theory = message.text("MEAN_ELEMENT_THEORY")
    is_xp = any(key in message and message.number(key, units=("m2/kg",)) for key in ("BTERM", "AGOM"))
    require_sgp4("4" if is_xp or theory.upper() == "SGP4-XP" else message.text("EPHEMERIS_TYPE", "0"))
    if theory.upper().replace(" ", "") not in _THEORIES or message.frame() != "TEME":
        raise InputError(
            f'mean elements of the theory "{theory[:40]}" in {message.text("REF_FRAME")[:40]} are '
            f"not supported. Use SGP4 in TEME."
        )
    if "BSTAR" not in message:
        raise InputError("BSTAR is missing, and it is SGP4's drag. Add it, or write 0 for none.")
    epoch = as_epoch(message.time("EPOCH", message.text("TIME_SYSTEM"))[0])
    motion = message.number("MEAN_MOTION", (0.01, 20), ("rev/day", "rev/d", "revs/day")) * math.tau / 1440
    angles = ("ARG_OF_PERICENTER", "MEAN_ANOMALY", "RA_OF_ASC_NODE")
    perigee, anomaly, node = (message.quantity(key, ANGLE, "deg", _TURN) for key in angles)
    shape = message.number("ECCENTRICITY", (0, 0.9999999))
    tilt = message.quantity("INCLINATION", ANGLE, "deg", (0, 180))
    drag = message.number("BSTAR", (-100, 100), ("1/er", "er-1", "1/earthradii"))
    satellite = satellite_of(epoch, drag, shape, perigee, tilt, anomaly, motion, node)
    return ElementSet(satellite, message, (*covariance_notes(message), *_unused(message)))


def _unused(message: Block) -> Iterator[str]:
    """Notes on the keys that are not used here, and by which another reader might get another flight."""
    if "SEMI_MAJOR_AXIS" in message:
        yield "The OMM's SEMI_MAJOR_AXIS is not used, as SGP4 goes by MEAN_MOTION."
    if "GM" in message and abs(message.quantity("GM", MU, "km3/s2", (1e-9, math.inf)) - _SGP4_MU) > 1e-3:
        yield f"The OMM's GM is not used, as SGP4 has its own, {_SGP4_MU} km³/s²."
    if "REF_FRAME_EPOCH" in message and message.text("REF_FRAME_EPOCH") != message.text("EPOCH"):
        yield "The OMM's REF_FRAME_EPOCH is not used, as SGP4's TEME is always of date."
    if decayed := message.text("USER_DEFINED_DECAY_DATE", ""):
        yield f"Warning: the catalogue says that this object came down on {decayed[:10]}."
