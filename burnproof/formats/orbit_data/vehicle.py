"""What an OPM or an OMM says of the vehicle."""

import math
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from burnproof.formats.values.quantities import AREA, MASS
from burnproof.formats.values.table import Table
from sim.spacecraft import Spacecraft

if TYPE_CHECKING:  # for start-up time
    from burnproof.formats.orbit_data.ccsds import Block

_COVARIANCE_UNUSED = "The file's covariance is not used. For errors at the start, give [dispersions]."
_KINDS = {"drag_coefficient": "DRAG", "reflectivity": "SOLAR_RAD"}


def stated_mass(message: "Block") -> float:
    """The message's MASS, or zero if it gives none."""
    return message.quantity("MASS", MASS, "kg", (0, math.inf)) if "MASS" in message else 0.0


def stated_build(message: "Block") -> set[str]:
    """The keys of a mission file that the message has a value for."""
    stated = {key for key, kind in _KINDS.items() if f"{kind}_COEFF" in message}
    return stated | ({"mass", "area"} & build_of(message, {}).keys())


def build_of(message: "Block", given: Mapping[str, Any]) -> dict[str, Any]:
    """The vehicle as the keys of a mission file. Those `given` by the user override the message's.

    We keep one area, so the message's smaller one is folded into its coefficient. One that is left out is the other.
    """
    mass = stated_mass(message)
    areas = {
        key: message.quantity(f"{kind}_AREA", AREA, "m2", (0, math.inf)) * 1e6
        for key, kind in _KINDS.items()
        if f"{kind}_AREA" in message and "area" not in given
    }
    area = max(areas.values(), default=0.0)
    keys = {"mass": mass and f"{mass!r} kg", "area": area and f"{area!r} m2"}
    build = {key: value for key, value in keys.items() if value} | dict(given)
    for key, kind in _KINDS.items():
        if area or (key not in given and f"{kind}_COEFF" in message):
            own = Table(given).number(key, 0, 100)
            stated = getattr(Spacecraft, key) if own is None else own
            if own is None and f"{kind}_COEFF" in message:
                stated = message.number(f"{kind}_COEFF", (0, 100 if kind == "DRAG" else 10))
            build[key] = stated * (areas.get(key, area) / area if area else 1.0)
    return build


def covariance_notes(message: "Block") -> list[str]:
    return [_COVARIANCE_UNUSED] if any(re.match("C[XYZ]_", field.key) for field in message.fields) else []
