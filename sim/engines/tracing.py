"""The forces, written out as one plain Python function. Called as they stand, their many small calls cost the most."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partialmethod
from types import SimpleNamespace
from typing import Any

from sim import forces
from sim.dynamics import Aiming

Acceleration = Callable[[float, Sequence[float]], tuple[float, float, float]]
_FUNCTIONS = {name: getattr(math, name) for name in ("sqrt", "exp", "sin", "cos")}
_STATE = ("x", "y", "z", "vx", "vy", "vz")


class _Traced:
    """A number that is known only by name. Arithmetic on it adds a line to `lines`, once for each formula."""

    def __init__(self, lines: dict[str, "_Traced"], name: str, varies: bool) -> None:
        self.lines, self.name, self.varies = lines, name, varies

    def line(self, form: str, *others: Any) -> "_Traced":
        formula = form.format(
            *(one.name if isinstance(one, _Traced) else f"({float(one)!r})" for one in (self, *others))
        )
        varies = any(isinstance(one, _Traced) and one.varies for one in (self, *others))
        return self.lines.setdefault(formula, _Traced(self.lines, f"v{len(self.lines)}", varies))

    __add__ = __radd__ = partialmethod(line, "{} + {}")
    __mul__ = __rmul__ = partialmethod(line, "{} * {}")
    __sub__, __rsub__ = partialmethod(line, "{} - {}"), partialmethod(line, "{1} - {0}")
    __truediv__, __rtruediv__ = partialmethod(line, "{} / {}"), partialmethod(line, "{1} / {0}")
    __pow__, __neg__ = partialmethod(line, "{} ** {}"), partialmethod(line, "-{}")


@cache
def written_out(
    names: tuple[str, ...], steering: Aiming | None, constants: tuple[str, ...]
) -> Callable[[Mapping[str, float]], Acceleration]:
    """Given the constants, it works out all that depends on them alone, and returns the rest as a function."""
    lines: dict[str, _Traced] = {}
    given = {key: _Traced(lines, "given", False).line(f"{{}}[{key!r}]") for key in constants}
    maths = SimpleNamespace(**{name: lambda x, name=name: x.line(f"{name}({{}})") for name in _FUNCTIONS})
    time, *state = (_Traced(lines, name, True) for name in ("time", *_STATE))
    result = forces.acceleration(maths, names, steering, given, time, state)
    source = [
        "def prepare(given):",
        *(f"    {one.name} = {formula}" for formula, one in lines.items() if not one.varies),
        "    def acceleration(time, state):",
        f"        {', '.join(_STATE)} = state",
        *(f"        {one.name} = {formula}" for formula, one in lines.items() if one.varies),
        f"        return {', '.join(part.name for part in result)}",
        "    return acceleration",
    ]
    scope: dict[str, Any] = dict(_FUNCTIONS)
    exec("\n".join(source), scope)  # no text of a user's is in it
    prepare: Callable[[Mapping[str, float]], Acceleration] = scope["prepare"]
    return prepare
