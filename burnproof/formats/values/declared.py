"""Keys that are declared once. The reader and the JSON Schema both come from the declaration."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from burnproof.formats.values.quantities import ANGLE, Kind
from burnproof.formats.values.table import Table, keyword

Schema = dict[str, Any]
Reader = Callable[[Table, str], Any]

# A number and then anything else. Whether that is the right unit is for the reader to say.
_WITH_UNIT = r"^\s*[-+−–]? ?\.?[0-9][0-9.]*([eE][-+−]?[0-9]+)?\s*([^0-9\s.,eE]|[eE][^-+−0-9])"


def as_written(table: Table, key: str) -> Any:
    return table.values[key]


@dataclass(frozen=True)
class Key:
    """A key's declaration. `read` gives the value for the planner, and `spell` the one for a written file."""

    meaning: str
    schema: Schema
    read: Reader = as_written
    spell: Reader = as_written
    default: Any = None


@dataclass(frozen=True)
class Layout:
    """A table's keys. Of each group in `one_of` it needs exactly one, and of each in `apart` it takes at most one.

    `rules` is more schema, for mistakes that the reader refuses in words of its own.
    """

    meaning: str
    keys: Mapping[str, Key]
    one_of: Collection[tuple[str, ...]] = ()
    apart: Collection[tuple[str, ...]] = ()
    rules: Schema = field(default_factory=dict)


class DeclaredTable(Table):
    """`table[key]` is the value, read as it was declared, or else the default."""

    def __init__(self, values: object, layout: Layout) -> None:
        super().__init__(values, layout.keys)
        self.layout = layout
        for group in layout.apart:
            self.at_most_one(*group)
        for group in layout.one_of:
            self.exactly_one(*group) if len(group) > 1 else self.need(*group)

    def __getitem__(self, key: str) -> Any:
        declared = self.layout.keys[key]
        return declared.read(self, key) if key in self else declared.default

    def given(self, *keys: str) -> dict[str, Any]:
        """Those of these keys, or of all, that were given, with their values."""
        return {key: self[key] for key in keys or self.layout.keys if key in self}


def quantity_schema(kind: Kind) -> Schema:
    return {"type": "string", "pattern": _WITH_UNIT, "title": f"{kind.name.capitalize()}, with its unit"}


def quantity(kind: Kind, meaning: str) -> Key:
    return Key(meaning, quantity_schema(kind), lambda table, key: table.quantity(key, kind))


def positive(kind: Kind, meaning: str, or_zero: bool = False) -> Key:
    return Key(meaning, quantity_schema(kind), lambda table, key: table.positive(key, kind, or_zero))


def angle(low: float, high: float, meaning: str) -> Key:
    return Key(meaning, quantity_schema(ANGLE), lambda table, key: table.angle(key, low, high))


def vector(kind: Kind, meaning: str) -> Key:
    return Key(meaning, three(quantity_schema(kind)), lambda table, key: table.vector(key, kind))


def three(part: Schema) -> Schema:
    return {"type": "array", "items": part, "minItems": 3, "maxItems": 3}


def number(low: float, high: float, meaning: str) -> Key:
    def read(table: Table, key: str) -> float | None:
        return table.number(key, low, high)

    def spell(table: Table, key: str) -> Any:
        return (read if isinstance(table.values[key], str) else as_written)(table, key)

    return Key(meaning, {"type": "number", "minimum": low, "maximum": high}, read, spell)


def whole_number(low: int, high: int, meaning: str) -> Key:
    def read(table: Table, key: str) -> int | None:
        return table.whole_number(key, low, high)

    return Key(meaning, {"type": "integer", "minimum": low, "maximum": high}, read, read)


def choice(choices: Collection[str], meaning: str, default: str | None = None) -> Key:
    def read(table: Table, key: str) -> str | None:
        return table.choice(key, choices)

    return Key(meaning, {"type": "string", "enum": list(choices)}, read, read, default)


def flag(meaning: str, default: bool = False) -> Key:
    return Key(meaning, {"type": "boolean"}, Table.flag, Table.flag, default)


def text(meaning: str) -> Key:
    return Key(meaning, {"type": "string"}, Table.text)


def or_word(words: Collection[str], other: Key, default: str | None = None) -> Key:
    """One of `words`, or else what `other` reads."""

    def word_or(fallback: Reader) -> Reader:
        def read(table: Table, key: str) -> Any:
            value = table.values[key]
            is_word = isinstance(value, str) and keyword(value) in words
            return keyword(value) if is_word else fallback(table, key)

        return read

    schema = {"anyOf": [{"type": "string", "enum": list(words)}, other.schema]}
    return Key(other.meaning, schema, word_or(other.read), word_or(other.spell), default)


def each_given(*keys: str) -> list[Schema]:
    """Make a rule for each key, which says that a table has it."""
    return [{"required": [key]} for key in keys]
