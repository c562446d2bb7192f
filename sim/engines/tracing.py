"""The forces, written out as one plain Python function. Called as they stand, their many small calls cost the most."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partialmethod
from types import SimpleNamespace
from typing import Any

from sim import forces
from sim.dynamics import Aiming

Acceleration = Callable[[float, Sequence[float]], tuple[float, ...]]
_FUNCTIONS = {name: getattr(math, name) for name in ("sqrt", "exp", "sin", "cos")}
_NAME = re.compile(r"v\d+")
_STATE = ("x", "y", "z", "vx", "vy", "vz")


class _Traced:
    """A number that is known only by name. Arithmetic on it adds a line to `lines`, once for each formula."""

    def __init__(self, lines: dict[str, "_Traced"], name: str, varies: bool) -> None:
        self.lines, self.name, self.varies = lines, name, varies

    def line(self, form: str, *others: Any) -> "_Traced":
        terms = (self, *others)
        formula = form.format(
            *(one.name if isinstance(one, _Traced) else f"({float(one)!r})" for one in terms)
        )
        varies = any(isinstance(one, _Traced) and one.varies for one in terms)
        return self.lines.setdefault(formula, _Traced(self.lines, f"v{len(self.lines)}", varies))

    __add__ = __radd__ = partialmethod(line, "{} + {}")
    __mul__ = __rmul__ = partialmethod(line, "{} * {}")
    __sub__, __rsub__ = partialmethod(line, "{} - {}"), partialmethod(line, "{1} - {0}")
    __truediv__, __rtruediv__ = partialmethod(line, "{} / {}"), partialmethod(line, "{1} / {0}")
    __neg__ = partialmethod(line, "-{}")

    def __pow__(self, power: float) -> "_Traced":
        return self.line("{0} * {0}" if power == 2 else "{} ** {}", power)


@cache
def written_out(
    names: tuple[str, ...], steering: Aiming | None, constants: tuple[str, ...]
) -> Callable[[Mapping[str, float]], Acceleration]:
    """Given the constants, it works out all that depends on them alone, and returns the rest as a function.

    That gives the acceleration, and then that of any abrupt forces alone.
    """
    lines: dict[str, _Traced] = {}
    given = {key: _Traced(lines, "given", False).line(f"{{}}[{key!r}]") for key in constants}
    maths = SimpleNamespace(**{name: lambda x, name=name: x.line(f"{name}({{}})") for name in _FUNCTIONS})
    time, *state = (_Traced(lines, name, True) for name in ("time", *_STATE))
    result = (
        *forces.acceleration(maths, names, steering, given, time, state),
        *forces.abrupt_acceleration(maths, names, given, time, state),
    )
    varying = {one.name: formula for formula, one in lines.items() if one.varies}
    varying["found"] = ", ".join(part.name for part in result)
    source = [
        "def prepare(given):",
        *(f"    {one.name} = {formula}" for formula, one in lines.items() if not one.varies),
        "    def acceleration(time, state):",
        f"        {', '.join(_STATE)} = state",
        *(f"        {line}" for line in _folded(varying)),
        "        return found",
        "    return acceleration",
    ]
    scope: dict[str, Any] = dict(_FUNCTIONS)
    exec("\n".join(source), scope)  # no text of a user's is in it
    prepare: Callable[[Mapping[str, float]], Acceleration] = scope["prepare"]
    return prepare


def _folded(formulas: dict[str, str]) -> Iterator[str]:
    """Assignments, with each value that is used once written where it is used."""
    uses, once = Counter(_NAME.findall(" ".join(formulas.values()))), dict[str, str]()
    for name, formula in formulas.items():
        whole = _NAME.sub(lambda used: once.get(used[0], used[0]), formula)
        if uses[name] == 1:
            once[name] = f"({whole})"
        else:
            yield f"{name} = {whole}"
