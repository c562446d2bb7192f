"""What a force is given. Its values may be floats, arrays or heyoka's expressions, so each force is written once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from operator import add
from typing import Any

Value = Any
Triple = tuple[Value, Value, Value]
Adder = Callable[[list[Value]], Value]
in_turn: Adder = partial(reduce, add)


@dataclass(frozen=True, slots=True)
class Situation:
    """`math` has sqrt, exp, sin and cos for the kind of value in use. `given` holds the force's constants.

    In Taylor's method a product of two values that vary costs far more than a sum, so the forces keep those few.
    """

    math: Any
    add_up: Adder
    given: Mapping[str, Value]
    time: Value
    r: Triple
    v: Triple
    radius_squared: Value
    mass: Value

    @property
    def radius(self) -> Value:
        return self.math.sqrt(self.radius_squared)

    def weighted(self, terms: Iterable[tuple[Value, Value]]) -> Value:
        return self.add_up([weight * value for weight, value in terms])

    def squared(self, vector: Triple) -> Value:
        return self.add_up([part**2 for part in vector])


def dot(first: Triple, second: Triple) -> Value:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


def cross(first: Triple, second: Triple) -> Triple:
    (ax, ay, az), (bx, by, bz) = first, second
    return ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx


def times(factor: Value, vector: Triple) -> Triple:
    return factor * vector[0], factor * vector[1], factor * vector[2]


def plus(first: Triple, second: Triple) -> Triple:
    return first[0] + second[0], first[1] + second[1], first[2] + second[2]


def minus(first: Triple, second: Triple) -> Triple:
    return first[0] - second[0], first[1] - second[1], first[2] - second[2]


def polynomial(coefficients: Sequence[Value], x: Value) -> Value:
    """Horner's rule, from the highest power down."""
    total = coefficients[0]
    for coefficient in coefficients[1:]:
        total = total * x + coefficient
    return total


def along_the_law(weights: Sequence[Value], r: Triple, v: Triple, radius: Value, mu: Value) -> Triple:
    """The way that a `Steering` points, not of unit length."""
    size, ex, ey, ez, hx, hy, hz = weights
    r, v, shape = times(1 / radius, r), times((radius / mu) ** 0.5, v), (ex, ey, ez)
    against = plus(times(dot(shape, v), r), times(dot(r, v), shape))
    return plus(minus(times(size + 2 * dot(shape, r), v), against), cross((hx, hy, hz), r))
