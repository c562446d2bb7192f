"""What an OPM or an OMM says of the vehicle."""

from typing import TYPE_CHECKING, Any

from burnproof.formats.values.quantities import AREA, MASS
from sim.spacecraft import Spacecraft

if TYPE_CHECKING:  # for start-up time
    from burnproof.formats.orbit_data.ccsds import Block

COVARIANCE_UNUSED = "The file's covariance is not used. For errors at the start, give [dispersions]."


def build_of(message: "Block", one_area: bool = False) -> dict[str, Any]:
    """As the keys of a mission file. We keep one area, so the message's smaller one is folded into its coefficient.

    An area that is left out is taken to be the other. With `one_area` the user's replaces both, and nothing is folded.
    """
    mass = message.quantity("MASS", MASS, "kg") if "MASS" in message else 0.0
    keys: dict[str, Any] = {"mass": f"{mass!r} kg"} if mass else {}
    kinds = {"drag_coefficient": "DRAG", "reflectivity": "SOLAR_RAD"}
    areas = {
        key: message.quantity(f"{kind}_AREA", AREA, "m2") * 1e6
        for key, kind in kinds.items()
        if f"{kind}_AREA" in message
    }
    if area := max(areas.values(), default=0.0):
        keys["area"] = f"{area!r} m2"
    for key, kind in kinds.items():
        share = 1.0 if one_area or not area else areas.get(key, area) / area
        if f"{kind}_COEFF" in message or share != 1:
            keys[key] = message.number(f"{kind}_COEFF", getattr(Spacecraft, key)) * share
    return keys


def has_covariance(message: "Block") -> bool:
    return "CX_X" in message
