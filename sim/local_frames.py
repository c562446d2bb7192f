"""The frames that a position and a velocity define."""

from collections.abc import Callable
from typing import Literal, TypeVar

Frame = Literal["VNB", "RTN", "inertial"]
V = TypeVar("V")
NEARLY_VERTICAL = 1e-3  # km/s of level speed, below which these frames are about to flip


def local_axes(
    frame: Frame, r: V, v: V, cross: Callable[[V, V], V], unit: Callable[[V], V]
) -> tuple[V, V, V]:
    """The unit vectors of RTN or VNB. The caller's algebra makes it serve one state, many, or expressions."""
    normal = unit(cross(r, v))
    first = unit(r if frame == "RTN" else v)
    return (first, cross(normal, first), normal) if frame == "RTN" else (first, normal, cross(first, normal))
