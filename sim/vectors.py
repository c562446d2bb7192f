"""Geometry of single 3-vectors, where numpy's general routines cost far more than the arithmetic."""

import math

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Vector = Array
Indices = NDArray[np.intp]

POLE: Vector = np.array([0.0, 0.0, 1.0])


def norm(vector: Vector) -> float:
    return math.hypot(*vector.tolist())


def unit(vector: Vector) -> Vector:
    return vector / norm(vector)


def cross(first: Vector, second: Vector) -> Vector:
    ax, ay, az = first.tolist()
    bx, by, bz = second.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def in_plane(vector: Vector, normal: Vector) -> Vector:
    """Project `vector` into the plane whose unit normal is `normal`."""
    return vector - float(vector @ normal) * normal


def angle_between(first: Vector, second: Vector) -> float:
    """Give the angle between two vectors, in [0, π]. Unlike an arc cosine, this keeps its digits at both ends."""
    return math.atan2(norm(cross(first, second)), float(first @ second))


def angle_about(axis: Vector, start: Vector, end: Vector) -> float:
    """Give the right-handed turn about the unit vector `axis` from `start` to `end`, in [−π, π]."""
    return math.atan2(float(axis @ cross(start, end)), float(start @ end - (start @ axis) * (end @ axis)))


def rotated(vector: Vector, axis: Vector, angle: float) -> Vector:
    """Give `vector` a right-handed turn about the unit vector `axis`."""
    along = float(vector @ axis) * axis
    return along + (vector - along) * math.cos(angle) + cross(axis, vector) * math.sin(angle)


def wrapped(angle: float) -> float:
    """Give the same direction as an angle in [−π, π]."""
    return math.remainder(angle, math.tau)
