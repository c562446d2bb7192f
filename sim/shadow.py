"""The body's shadow, as a cylinder."""

from typing import Any

from sim.forces.situation import Triple, Value, dot


def sunlight(maths: Any, r: Triple, sun: Triple, body_radius: Value) -> Value:
    """A measure that is negative in shadow: r̂ · ŝ + √(1 − R²/r²). The root is kept real under the surface."""
    squared = dot(r, r)
    toward_sun = dot(r, sun) / maths.sqrt(squared * dot(sun, sun))
    return toward_sun + ((1 - body_radius**2 / squared) ** 2 + 1e-16) ** 0.25
