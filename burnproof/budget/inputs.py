"""Read a budget's arguments, any of which may be an array."""

from collections.abc import Mapping
from typing import Any, TypedDict

import numpy as np

from analytic.mechanics.kernels import Real
from burnproof.api.mission import Mission
from burnproof.formats.mission_file.bodies import read_body
from burnproof.formats.values.quantities import ANGLE, LENGTH, MASS, TIME, Kind, require, to_real
from burnproof.formats.values.table import Table
from burnproof.keys import BodyKeys
from sim.errors import InputError, at_place

BODY_CONSTANTS = ("mu", "radius", "rotation_rate")


class Common(TypedDict, total=False):
    mu: Any
    radius: Any
    rotation_rate: Any
    mass: Any
    isp: Any


class Inputs:
    """A budget's arguments. `given` has them by name, with the shared ones under "common"."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        common = Table(given["common"], Common.__annotations__).values
        self.table = Table({**given, **common, "common": None})
        self.shape: tuple[int, ...] = ()
        self.body = read_body({key: common.get(key) for key in BODY_CONSTANTS})
        self.mass, self.isp = self.optional("mass", MASS), self.optional("isp", TIME)
        if (self.mass is None) != (self.isp is None):
            raise InputError("propellant needs both mass and isp. Give both, or neither.")

    def __contains__(self, key: str) -> bool:
        return key in self.table

    def real(self, key: str, kind: Kind) -> Real:
        value = self.table.need(key)
        with at_place(key):
            return self.fitted(to_real(value, kind))

    def fitted(self, real: Real) -> Real:
        """Broadcast `shape` with the value's own, and return the value."""
        require(np.size(real) > 0, "the array is empty. Give at least one value.")
        try:
            self.shape = np.broadcast_shapes(self.shape, np.shape(real))
        except ValueError:
            raise InputError(
                f"its shape {np.shape(real)} does not fit the other arrays' {self.shape}. Make them match."
            ) from None
        return real

    def positive(self, key: str, kind: Kind, or_zero: bool = False) -> Real:
        value = self.real(key, kind)
        wanted = "zero or more" if or_zero else "more than zero"
        problem = f"{{:g}} {kind.unit} is too small. It must be {wanted}."
        require(value >= (0 if or_zero else kind.least), problem, value, place=key)
        return value

    def optional(self, key: str, kind: Kind) -> Real | None:
        """A positive quantity, or None if it is not given."""
        return self.positive(key, kind) if key in self else None

    def angle(self, key: str, low: float, high: float) -> Real:
        value = self.real(key, ANGLE)
        degrees = np.degrees(value)
        inside = (degrees >= low - 1e-12) & (degrees <= high + 1e-12)
        require(inside, f"{{:g}}° is out of range. Give {low:g}° to {high:g}°.", degrees, place=key)
        return np.clip(value, np.radians(low), np.radians(high))

    def orbit_radius(self, *keys: str, default: Real | None = None) -> Real:
        """The radius that one of `keys` gives. A key is an altitude unless its name ends in "radius"."""
        if default is not None and not any(key in self for key in keys):
            return default
        key = self.table.exactly_one(*keys) if len(keys) > 1 else keys[0]
        if self.table.is_geo(key):
            return self.table.radius(key, self.body)
        length, surface = self.real(key, LENGTH), self.body.radius
        if key.endswith("radius"):
            inside = f"{{:,g}} km is inside the body, whose radius is {surface:,} km. Give it as an altitude."
            require(length > surface + 1e-6, inside, length, place=key)
            return length
        too_low = "{:,g} km is not above the surface. Give a positive altitude."
        require(length > 1e-6, too_low, length, place=key)
        if key.endswith("altitude") and np.ndim(length) == 0:
            mistaken = (
                '{:,g} km is the stationary orbit\'s radius, not its altitude. Give "geo", or a radius.'
            )
            require(abs(length - self.body.stationary_radius) > 2.5, mistaken, length, place=key)
        return length + surface

    def geo_radius(self) -> Real:
        if "geo_radius" in self:
            return self.orbit_radius("geo_radius")
        return Table({"geo_radius": "geo"}).radius("geo_radius", self.body)

    def require_below_geo(self, parking: Real, geo: Real) -> None:
        problem = "{:,g} km is not below GEO. Give a lower orbit."
        require(parking < geo, problem, parking - self.body.radius, place="parking_altitude")

    def apsides(self, low_key: str, high_key: str) -> tuple[Real, Real]:
        low, high = self.orbit_radius(low_key), self.orbit_radius(high_key)
        surface = self.body.radius
        problem = f"{{:,g}} km is above the {high_key}, {{:,g}} km. Swap them."
        require(low <= high, problem, low - surface, high - surface, place=low_key)
        return low, high

    def circle_or_ellipse(self, *circle_keys: str) -> tuple[Real, Real]:
        """The radii of the apsides, from one of `circle_keys` or else from `perigee` and `apogee`."""
        if self.table.exactly_one(*circle_keys, "perigee") == "perigee":
            return self.apsides("perigee", "apogee")
        self.table.at_most_one(*circle_keys, "apogee")
        radius = self.orbit_radius(*circle_keys)
        return radius, radius

    def mission(self, start: Mapping[str, Any], **tables: Any) -> Mission:
        """The beginning of a mission about the same body. Budgets know no floor but the surface."""
        body = self.body
        constants: BodyKeys = {
            "mu": f"{body.mu!r} km3/s2",
            "radius": km(body.radius),
            "rotation_rate": f"{body.rotation_rate!r} rad/s",
        }
        tables = {"start": start, "limits": {"min_altitude": "0 km"}, **tables}
        return Mission("Budget", body=constants, **tables)


def ellipse(low: Real, high: Real, **angles: Real) -> dict[str, Any]:
    """The keys of an orbit with these radii at its apsides, and with these angles."""
    shape = {"semi_major_axis": km((low + high) / 2), "eccentricity": float((high - low) / (high + low))}
    return shape | {key: deg(angle) for key, angle in angles.items()}


def km(length: Real) -> str:
    return f"{float(length)!r} km"


def km_s(*speeds: Real) -> list[str]:
    return [f"{float(speed)!r} km/s" for speed in speeds]


def deg(angle: Real) -> str:
    return f"{float(np.degrees(angle))!r} deg"
