"""A spacecraft's state, in any of the usual types. Angles are in degrees, as GMAT has them."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from burnproof.formats.gmat_script.fields import STATE_FIELDS, STATE_TYPES
from burnproof.formats.gmat_script.frames import ScriptFrames
from burnproof.formats.gmat_script.resources import Resource, as_constant
from burnproof.formats.gmat_script.statements import refusal
from sim.elements import elements_of, state_of, true_anomaly_of
from sim.errors import InputError
from sim.state import State
from sim.vectors import Array

_DEFAULT_STATE = np.array([7100.0, 0.0, 1300.0, 0.0, 7.35, 1.0])
_USUAL_SYSTEM = "EarthMJ2000Eq"


def start_of(craft: Resource, frames: ScriptFrames) -> Array:
    """Give the state in the working frame.

    The elements that are set before the sequence go together. In it, each changes the state as it then stands.
    """
    line, mu = craft.line_of("CoordinateSystem"), frames.centre.positive("Mu")
    system = frames.system(craft.word("CoordinateSystem"), line)
    elements = [one for one in craft.history if one.field in STATE_FIELDS]
    first = {one.field: one for one in elements if not one.in_sequence}
    later = [{one.field: one} for one in elements if one.in_sequence]
    is_moved = any(one.in_sequence and one.field in ("Epoch", "CoordinateSystem") for one in craft.history)
    if system.name != _USUAL_SYSTEM and (len(first) < 6 or later or is_moved):
        raise refusal(
            line,
            f"in any system but {_USUAL_SYSTEM}, burnproof needs {craft.name}'s epoch and all six of its elements "
            "before BeginMissionSequence. Give them there.",
        )
    if craft.fields.get("CoordinateSystem") in [one for one in craft.history if one.in_sequence]:
        raise refusal(line, "burnproof does not read a change of system in the sequence. Set it before that.")
    state = _DEFAULT_STATE
    for group in filter(None, [first, *later]):
        values = {
            name: as_constant(one.value, f"{craft.name}.{name}", one.line) for name, one in group.items()
        }
        state = _with_elements(state, values, mu, max(one.line for one in group.values()))
    return frames.working_state(state, system, line)


def _with_elements(state: Array, values: Mapping[str, float], mu: float, line: int) -> Array:
    kind = next((kind for kind, names in STATE_TYPES.items() if set(values) <= set(names)), None)
    if kind is None:
        raise refusal(line, f"{', '.join(values)} are not of one state type. Keep to one, such as Keplerian.")
    try:
        with np.errstate(all="raise"):
            known = {**(_elements(state, mu) if len(values) < 6 else {}), **values}
            if missing := [name for name in STATE_TYPES[kind] if name not in known]:
                raise refusal(
                    line, f"a state of the type {kind} needs {', '.join(missing)} too. Give all six."
                )
            found = _TO_STATE[kind](mu, *(known[name] for name in STATE_TYPES[kind]))
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        found = None
    if found is None or not np.all(np.abs(found) < 1e12):
        raise refusal(line, f"these {kind} elements describe no orbit. Check their signs and sizes.")
    return found


def _elements(state: Array, mu: float) -> dict[str, float]:
    """Give the elements that a script may leave as they are."""
    orbit = elements_of(State.from_array(state), mu)
    angles = orbit.inclination, orbit.raan, orbit.argument_of_periapsis, orbit.true_anomaly
    return {
        **dict(zip(STATE_TYPES["Cartesian"], state.tolist(), strict=True)),
        **dict(zip(STATE_TYPES["Keplerian"][2:], map(math.degrees, angles), strict=True)),
        "SMA": orbit.semi_major_axis,
        "ECC": orbit.eccentricity,
        "RadPer": orbit.periapsis_radius,
        "RadApo": orbit.semi_major_axis * (1 + orbit.eccentricity),
    }


def _keplerian(mu: float, axis: float, eccentricity: float, *angles: float) -> Array:
    tilt, raan, periapsis, anomaly = map(math.radians, angles)
    if eccentricity < 0 or axis * (1 - eccentricity) <= 0 or eccentricity * math.cos(anomaly) <= -1:
        raise ValueError("no orbit")
    return state_of(mu, axis, eccentricity, tilt, raan, periapsis, anomaly).as_array()


def _modified_keplerian(mu: float, low: float, high: float, *angles: float) -> Array:
    return _keplerian(mu, (low + high) / 2, (high - low) / (high + low), *angles)


def _pointing(right_ascension: float, declination: float) -> Array:
    around, up = math.radians(right_ascension), math.radians(declination)
    return np.array([math.cos(up) * math.cos(around), math.cos(up) * math.sin(around), math.sin(up)])


def _spherical_radec(_: float, radius: float, ra: float, dec: float, speed: float, *heading: float) -> Array:
    return np.concatenate([radius * _pointing(ra, dec), speed * _pointing(*heading)])


def _spherical_azfpa(
    _: float, radius: float, ra: float, dec: float, speed: float, azimuth: float, from_vertical: float
) -> Array:
    north_east_up = np.array([_pointing(ra, dec + 90), _pointing(ra + 90, 0), _pointing(ra, dec)])
    return np.concatenate(
        [radius * north_east_up[2], speed * _pointing(azimuth, 90 - from_vertical) @ north_east_up]
    )


def _equinoctial(
    mu: float, axis: float, h: float, k: float, p: float, q: float, mean_longitude: float
) -> Array:
    """h and k are e sin ϖ and e cos ϖ, and p and q are tan(i/2) times sin Ω and cos Ω."""
    e, apsis = math.hypot(h, k), math.atan2(h, k)
    anomaly = true_anomaly_of(math.remainder(math.radians(mean_longitude) - apsis, math.tau), e)
    return _modified_equinoctial(mu, axis * (1 - e * e), k, h, q, p, math.degrees(apsis + anomaly))


def _modified_equinoctial(
    mu: float, latus: float, f: float, g: float, h: float, k: float, longitude: float
) -> Array:
    """f and g are e cos ϖ and e sin ϖ, and h and k are tan(i/2) times cos Ω and sin Ω."""
    e, apsis, raan = math.hypot(f, g), math.degrees(math.atan2(g, f)), math.degrees(math.atan2(k, h))
    tilt = 2 * math.degrees(math.atan(math.hypot(h, k)))
    return _keplerian(mu, latus / (1 - e * e), e, tilt, raan, apsis - raan, longitude - apsis)


_TO_STATE: dict[str, Callable[..., Array]] = {
    "Cartesian": lambda _, *parts: np.array(parts),
    "Keplerian": _keplerian,
    "ModifiedKeplerian": _modified_keplerian,
    "SphericalAZFPA": _spherical_azfpa,
    "SphericalRADEC": _spherical_radec,
    "Equinoctial": _equinoctial,
    "ModifiedEquinoctial": _modified_equinoctial,
}
