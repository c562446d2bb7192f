"""The numbers of a script. One that hangs on a `Vary` is kept as a linear function of what is varied."""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field


@dataclass(eq=False)
class ScriptVariable:
    """What one `Vary` names, with its options. `last_step` is that of its Target's last `Achieve`."""

    name: str
    line: int
    guess: float
    lower: float
    upper: float
    max_step: float
    perturbation: float
    max_iterations: int
    last_step: int = 0


@dataclass(frozen=True)
class Linear:
    constant: float
    slopes: Mapping[ScriptVariable, float] = field(default_factory=dict)

    @property
    def guess(self) -> float:
        return self.constant + sum(slope * variable.guess for variable, slope in self.slopes.items())

    def __add__(self, other: "Linear") -> "Linear":
        sums = {
            key: self.slopes.get(key, 0) + other.slopes.get(key, 0) for key in {**self.slopes, **other.slopes}
        }
        return Linear(self.constant + other.constant, {key: slope for key, slope in sums.items() if slope})

    def __mul__(self, factor: float) -> "Linear":
        return Linear(
            self.constant * factor, {key: slope * factor for key, slope in self.slopes.items() if factor}
        )


@dataclass(frozen=True)
class NotKnown:
    """A value that only running the script would give. It does no harm until the flight depends on it."""

    cause: str


ScriptValue = Linear | NotKnown | str | tuple[str, ...]

_MOST_SLOPES = 20
_OPERATORS: dict[str, Callable[..., float]] = {
    "/": operator.truediv,
    "^": math.pow,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "~=": operator.ne,
    "&": lambda left, right: bool(left and right),
    "|": lambda left, right: bool(left or right),
}
_PLAIN_FUNCTIONS = (
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "atan2",
    "sqrt",
    "exp",
    "log10",
    "floor",
    "ceil",
)
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in _PLAIN_FUNCTIONS},
    **dict.fromkeys(("degtorad", "deg2rad"), math.radians),
    **dict.fromkeys(("radtodeg", "rad2deg"), math.degrees),
    "abs": abs,
    "log": lambda value: math.log(value),
}


def worked_out(operation: str, *operands: ScriptValue) -> ScriptValue:
    """Apply an operator, or one of GMAT's mathematical functions."""
    if unknown := next((one for one in operands if isinstance(one, NotKnown)), None):
        return unknown
    numbers = [one for one in operands if isinstance(one, Linear)]
    try:
        result = _linear(operation, numbers) if len(numbers) == len(operands) else None
    except (ArithmeticError, ValueError, TypeError):
        result = None
    if result is None or not math.isfinite(result.guess) or len(result.slopes) > _MOST_SLOPES:
        return NotKnown(f'"{operation}" of values for which burnproof cannot work it out')
    return result


def _linear(operation: str, numbers: list[Linear]) -> Linear | None:
    match operation, numbers:
        case "+" | "-", [*first, last]:
            return sum(first, last * (-1 if operation == "-" else 1))
        case "*", [left, right] if not (left.slopes and right.slopes):
            return right * left.constant if right.slopes else left * right.constant
        case "/", [left, right] if left.slopes and not right.slopes:
            return left * (1 / right.constant)
    function = _OPERATORS.get(operation) or _FUNCTIONS.get(operation.lower())
    if function is None or any(one.slopes for one in numbers):
        return None
    return Linear(float(function(*(one.constant for one in numbers))))
