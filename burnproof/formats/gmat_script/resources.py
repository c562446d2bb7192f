"""What a script creates, and the values that it has been given so far."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field

from burnproof.formats.gmat_script.arithmetic import Linear, NotKnown, ScriptValue
from burnproof.formats.gmat_script.fields import GMAT_BODIES, KINDS, SAME_KIND
from burnproof.formats.gmat_script.statements import refusal
from burnproof.formats.values.table import unknown
from sim.errors import InputError
from validation.wording import in_words

_EARTH_SYSTEMS = {"MJ2000Eq": "MJ2000Eq", "MJ2000Ec": "MJ2000Ec", "Fixed": "BodyFixed", "ICRF": "ICRF"}


@dataclass(frozen=True)
class Assigned:
    field: str
    value: ScriptValue
    line: int
    in_sequence: bool = False


def as_number(value: ScriptValue, what: str, line: int) -> Linear:
    if isinstance(value, NotKnown):
        raise refusal(line, f"{what} depends on {value.cause}, and the script is not run. Give a number.")
    if isinstance(text := value, str):
        try:
            value = Linear(float(text))
        except ValueError:
            raise refusal(line, f'{what} needs a number, not "{text[:40]}". Correct it.') from None
    if not (isinstance(value, Linear) and math.isfinite(value.guess)):
        raise refusal(line, f"{what} needs a finite number. Correct it.")
    return value


def as_constant(value: ScriptValue, what: str, line: int) -> float:
    number = as_number(value, what, line)
    for variable in number.slopes:
        raise refusal(
            line,
            f"{what} depends on the Vary of line {variable.line}. burnproof varies only the elements of an "
            "impulsive burn and the time of a Propagate. Give a number.",
        )
    return number.constant


@dataclass(eq=False)
class Resource:
    """`history` has the assignments in order, for a spacecraft, whose fields depend on each other."""

    kind: str
    name: str
    line: int
    fields: dict[str, Assigned] = field(default_factory=dict)
    history: list[Assigned] = field(default_factory=list)
    is_used: bool = False

    def assign(self, assigned: Assigned) -> None:
        self.fields[assigned.field] = assigned
        if self.kind == "Spacecraft":
            self.history.append(assigned)
        if self.is_used:
            self._require_known(assigned.field)

    def use(self) -> "Resource":
        """Only what the flight uses is held to the known fields."""
        for name in () if self.is_used else self.fields:
            self._require_known(name)
        self.is_used = True
        return self

    def _require_known(self, name: str) -> None:
        kind = KINDS[self.kind]
        if name not in kind.read and not kind.is_harmless(name):
            raise self.refusal(
                name, "is not a field that burnproof reads, and may change the flight. Remove it."
            )

    def line_of(self, name: str) -> int:
        return self.fields[name].line if name in self.fields else self.line

    def refusal(self, name: str, problem: str) -> InputError:
        return refusal(self.line_of(name), f"{self.name}.{name[:80]} {problem}")

    def value(self, name: str) -> ScriptValue:
        if name in self.fields:
            return self.fields[name].value
        default = KINDS[self.kind].read[name]
        return default if isinstance(default, str | tuple) else Linear(float(default or 0))

    def linear(self, name: str) -> Linear:
        return as_number(self.value(name), f"{self.name}.{name}", self.line_of(name))

    def number(self, name: str, least: float = -math.inf) -> float:
        number = as_constant(self.value(name), f"{self.name}.{name}", self.line_of(name))
        if number < least:
            raise self.refusal(
                name, f"is {number:g}, and must be {'over 0' if least else '0 or more'}. Correct it."
            )
        return number

    def positive(self, name: str) -> float:
        return self.number(name, 1e-30)

    def words(self, name: str) -> tuple[str, ...]:
        value = self.value(name)
        if not isinstance(value, str | tuple):
            raise self.refusal(name, "needs a name here. Correct it.")
        return tuple(filter(None, (value,) if isinstance(value, str) else value))

    def word(self, name: str, choices: Collection[str] = ()) -> str:
        word = ", ".join(self.words(name))
        if choices and word not in choices:
            raise self.refusal(
                name, f'is "{word[:40]}", which burnproof does not fly. Use {in_words(list(choices), "or")}.'
            )
        return word

    def flag(self, name: str) -> bool:
        word = self.word(name).lower()
        if word not in ("true", "false", "on", "off"):
            raise self.refusal(name, "must be true or false, or On or Off. Correct it.")
        return word in ("true", "on")


class Resources:
    """Those that GMAT always has are at line 0. `lookups` measures the work done with them."""

    def __init__(self) -> None:
        self.named: dict[str, Resource] = {}
        self.lookups = 0
        self._built_in("SolarSystem", "SolarSystem")
        self._built_in("ForceModel", "InternalODEModel")
        for name, (mu, radius, flattening) in GMAT_BODIES.items():
            sizes = {"Mu": Linear(mu), "EquatorialRadius": Linear(radius), "Flattening": Linear(flattening)}
            self._built_in("Planet", name, **sizes)
        for name, axes in _EARTH_SYSTEMS.items():
            self._built_in("CoordinateSystem", f"Earth{name}", Axes=axes)

    def _built_in(self, kind: str, name: str, /, **fields: ScriptValue) -> None:
        self.named[name] = Resource(
            kind, name, 0, {key: Assigned(key, value, 0) for key, value in fields.items()}
        )

    def create(self, kind: str, name: str, line: int) -> None:
        kind, known = SAME_KIND.get(kind, kind), self.named.get(name)
        if known and (known.line or known.kind != kind):
            raise refusal(line, f"{name} exists already. Give this one another name.")
        self.named.setdefault(name, Resource(kind, name, line))

    def find(self, name: str, line: int) -> Resource:
        self.lookups += 1
        if name not in self.named:
            made = [one.name for one in self.named.values() if one.line][:200]
            raise refusal(line, unknown("resource", name, made, list_choices=False).problem)
        return self.named[name]

    def use(self, name: str, line: int, *kinds: str) -> Resource:
        found = self.find(name, line)
        if found.kind not in kinds:
            raise refusal(
                line,
                f"{name} is of the kind {found.kind}, and burnproof reads only {' or '.join(kinds)} here. Use one.",
            )
        return found.use()

    def named_by(self, owner: Resource, name: str, *kinds: str) -> list[Resource]:
        return [self.use(word, owner.line_of(name), *kinds) for word in dict.fromkeys(owner.words(name))]

    def one_named_by(self, owner: Resource, name: str, kind: str) -> Resource:
        return self.use(owner.word(name), owner.line_of(name), kind)

    def gravity_field(self, model: Resource, body: str) -> Resource:
        """A force model's field is kept as a resource of its own, as there is one for each body."""
        name = f"{model.name}.GravityField.{body}"
        return self.named.setdefault(name, Resource("GravityField", name, model.line))
