"""The file's tables taken together: where each key belongs, and how it is usually spelt."""

from collections.abc import Collection, Mapping
from typing import Any

from burnproof.formats.mission_file.step_keys import CLAIM, STEPS, VARIED, step_name, written_entries
from burnproof.formats.mission_file.table_keys import TABLES, TARGET, TOP_KEYS
from burnproof.formats.values.declared import DeclaredTable, Key, Layout
from burnproof.formats.values.table import Table, unknown
from validation.wording import in_words

TOP_LEVEL = (*TOP_KEYS, *TABLES, "targets", "steps")


def open_table(values: object, layout: Layout) -> DeclaredTable:
    refuse_strangers(Table(values), layout.keys)
    return DeclaredTable(values, layout)


def refuse_strangers(table: Table, known: Collection[str]) -> None:
    for key in table.values:
        if key not in known:
            homes = _homes(key)
            raise unknown("key", key, known, hint=homes and f'"{key}" belongs {homes}.')


def _homes(key: str) -> str:
    layouts = TABLES | {"targets.NAME": TARGET}
    tables = [f"[{name}]" for name, layout in layouts.items() if key in layout.keys]
    steps = [do for do, layout in STEPS.items() if key in layout.keys]
    heading = {"targets": "[targets.NAME]", "steps": "[[steps]]"}.get(key, f"[{key}]")
    homes = [
        # In TOML a key goes to the table whose heading is above it, however many blank lines part them.
        key in TOP_KEYS and "at the top of the file, above the first [table]",
        key in TOP_LEVEL and key not in TOP_KEYS and f"in a heading of its own, {heading}",
        tables and f"in {in_words(tables, 'or')}",
        steps and ("in a step" if len(steps) == len(STEPS) else f"in a {in_words(steps, 'or')} step"),
        key in CLAIM.keys and "in a claim under expect",
    ]
    return ", or ".join(home for home in homes if isinstance(home, str))


def in_usual_spelling(document: Mapping[str, Any]) -> dict[str, Any]:
    """A mission that has been read, spelt as the schema has it. The reader also takes "Vnb", or "true" in quotes."""
    spelt = _spelt(document, TOP_KEYS)
    spelt |= {name: _spelt(spelt[name], layout.keys) for name, layout in TABLES.items() if name in spelt}
    if "targets" in spelt:
        spelt["targets"] = {name: _spelt(orbit, TARGET.keys) for name, orbit in spelt["targets"].items()}
    if "steps" in spelt:
        spelt["steps"] = [_spelt_step(step) for step in spelt["steps"]]
    return spelt


def _spelt_step(values: object) -> dict[str, Any]:
    step = _spelt(values, STEPS[step_name(Table(values))].keys)
    for key, layout in {"expect": CLAIM, "vary": VARIED}.items():
        if entries := written_entries(step, key):
            step[key] = [_spelt(entry, layout.keys) for entry in entries]
    return step


def _spelt(values: object, keys: Mapping[str, Key]) -> dict[str, Any]:
    table = Table(values)
    return {key: keys[key].spell(table, key) if key in keys else value for key, value in table.values.items()}
