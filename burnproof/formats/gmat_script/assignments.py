"""Variables, expressions and assignments."""

import math
from dataclasses import replace

from burnproof.formats.gmat_script.arithmetic import Linear, NotKnown, ScriptValue, worked_out
from burnproof.formats.gmat_script.fields import KINDS
from burnproof.formats.gmat_script.resources import Assigned, Resource, Resources, as_constant
from burnproof.formats.gmat_script.statements import ScriptExpression, refusal

_ELEMENTS = {"V": "Element1", "N": "Element2", "B": "Element3"}
_VARIABLES = ("Variable", "String", "Array")
_WHOLE = "value"  # the field in which a variable keeps its value
_HARDWARE = ("ChemicalTank", "ElectricTank", "ChemicalThruster")
# The sequence may change these at any time, and these until the flight begins.
_ALWAYS, _AT_FIRST = ("ImpulsiveBurn", "ChemicalThruster"), ("Spacecraft", "ChemicalTank", "ElectricTank")


class Workspace:
    """The resources, as the assignments so far have left them."""

    def __init__(self) -> None:
        self.resources = Resources()
        self.in_sequence = self.is_flying = False

    def evaluate(self, expression: ScriptExpression, line: int) -> ScriptValue:
        parts, text = expression.parts, expression.text
        match expression.kind:
            case "number":
                return Linear(float(text))
            case "unquoted_value" if parts and self.in_sequence:
                return self.evaluate(parts[0], line)
            case "string" | "unquoted_value":
                return text.strip("'")
            case "list":
                return tuple(part.name.strip("'") for part in parts)
            case "parenthesized_expression":
                return self.evaluate(parts[0], line)
            case "binary_expression" if text == "^":
                return self._power(parts[0], parts[1], line)
            case "unary_expression" | "binary_expression":
                return worked_out(text, *(self.evaluate(part, line) for part in parts))
            case "identifier" | "member_expression" | "call_expression":
                return self._named(expression, line)
        return NotKnown(f"a matrix, in line {line}")

    def constant(self, expression: ScriptExpression, what: str, line: int) -> float:
        return as_constant(self.evaluate(expression, line), what, line)

    def _power(self, base: ScriptExpression, exponent: ScriptExpression, line: int) -> ScriptValue:
        """GMAT takes -a^b as -(a^b), and a^b^c as (a^b)^c. The parser does neither."""
        if base.kind == "unary_expression":
            return worked_out(base.text, self._power(base.parts[0], exponent, line))
        value = self.evaluate(base, line)
        while (exponent.kind, exponent.text) == ("binary_expression", "^"):
            value, exponent = (
                worked_out("^", value, self._exponent(exponent.parts[0], line)),
                exponent.parts[1],
            )
        return worked_out("^", value, self._exponent(exponent, line))

    def _exponent(self, exponent: ScriptExpression, line: int) -> ScriptValue:
        if exponent.text.startswith(("-", "+")):
            raise refusal(
                line,
                "a sign follows ^ here, and GMAT then raises all that stands before it: 5*10^-2 is (5*10)^-2. "
                "Put the exponent in brackets, as in 10^(-2).",
            )
        return self.evaluate(exponent, line)

    def _named(self, expression: ScriptExpression, line: int) -> ScriptValue:
        name, arguments = expression.call or (expression.path[0], ())
        owner = self.resources.named.get(name)
        if owner and owner.kind in _VARIABLES:
            if owner.kind == "Array" and not arguments:
                return NotKnown(f"the whole array {name}, in line {line}")
            found = owner.fields.get(self._index(arguments, line)) or owner.fields.get(_WHOLE)
            return found.value if found else "" if owner.kind == "String" else Linear(0.0)
        if expression.call:
            if owner or "." in name:
                raise refusal(line, f"{name} is a function, and burnproof runs none. Write out what it does.")
            return worked_out(name, *(self.evaluate(argument, line) for argument in arguments))
        if expression.kind == "identifier":
            return Linear(math.pi) if name == "pi" and not owner else name
        field = _ELEMENTS.get(expression.path[-1], expression.path[-1])
        if (
            owner
            and owner.kind == "ImpulsiveBurn"
            and len(expression.path) == 2
            and field in KINDS[owner.kind].read
        ):
            return owner.value(field)
        return NotKnown(f"{expression.name} as it is flown, in line {line}")

    def _index(self, arguments: tuple[ScriptExpression, ...], line: int) -> str:
        """Name an array's element. With no indices, it is the whole variable."""
        numbers = [self.constant(one, "an array's index", line) for one in arguments]
        if len(numbers) == 1:
            raise refusal(line, "burnproof needs both of an array's indices. Write them, as in A(2, 1).")
        return ",".join(map(repr, numbers)) or _WHOLE

    def assign(self, left: ScriptExpression, value: ScriptValue, line: int) -> None:
        name, arguments = left.call or (left.path[0], ())
        owner, path = self.resources.find(name.partition(".")[0], line), name.split(".")[1:] or left.path[1:]
        if owner.kind in _VARIABLES and not path:
            if not arguments:
                owner.fields.clear()
            owner.assign(Assigned(self._index(arguments, line), value, line))
        elif not path:
            self._copy(owner, value, line)
        else:
            owner, field = self._field(owner, path, line)
            self._require_changeable(owner, field, line)
            owner.assign(Assigned(field, value, line, self.in_sequence))

    def _field(self, owner: Resource, path: list[str], line: int) -> tuple[Resource, str]:
        if owner.kind == "ForceModel" and path[0] in ("GravityField", "Gravity") and len(path) == 3:
            return self.resources.gravity_field(owner, path[1]), path[2]
        if owner.kind == "ImpulsiveBurn":
            return owner, _ELEMENTS.get(path[0], ".".join(path))
        part = self.resources.named.get(path[0])
        if (
            owner.kind == "Spacecraft"
            and len(path) == 2
            and part
            and (part.kind in _HARDWARE or part.kind not in KINDS)
        ):
            if part.kind in _HARDWARE and self._carriers(part) != [owner]:
                raise refusal(line, f"{part.name} is not {owner.name}'s alone. Give each spacecraft its own.")
            return part, path[1]
        return owner, ".".join(path)

    def _carriers(self, part: Resource) -> list[Resource]:
        vehicles = (one for one in self.resources.named.values() if one.kind == "Spacecraft")
        self.resources.lookups += len(self.resources.named) // 10
        return [one for one in vehicles if part.name in (*one.words("Tanks"), *one.words("Thrusters"))]

    def _require_changeable(self, owner: Resource, field: str, line: int) -> None:
        if not self.in_sequence or owner.kind not in KINDS or KINDS[owner.kind].is_harmless(field):
            return
        if owner.kind not in _ALWAYS and (self.is_flying or owner.kind not in _AT_FIRST):
            raise refusal(
                line,
                f"this changes {owner.name}.{field[:80]} during the mission, where only burns may change a flight. "
                "Set it before BeginMissionSequence, or split the script here.",
            )

    def _copy(self, owner: Resource, value: ScriptValue, line: int) -> None:
        source = self.resources.named.get(value) if isinstance(value, str) else None
        if not source or source.kind != owner.kind or owner.kind == "ForceModel" or self.in_sequence:
            raise refusal(
                line, f"burnproof does not replace the whole of {owner.name} here. Set its fields one by one."
            )
        owner.fields = {name: replace(one, line=one.line or line) for name, one in source.fields.items()}
        owner.history = list(source.history)
