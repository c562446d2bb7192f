"""A guard for the tables that have an entry for each step, goal or term."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

Entry = TypeVar("Entry")


def complete(table: Mapping[type, Entry], kinds: Iterable[type], name: str) -> Mapping[type, Entry]:
    """Return `table`, or stop the import if one of `kinds` is missing from it."""
    if missing := [kind.__name__ for kind in kinds if kind not in table]:
        raise NotImplementedError(f"{name} has no entry for {', '.join(missing)}. Add one.")
    return table
