"""The mission file's JSON Schema. It keeps to draft 4, which is the one that Taplo documents."""

from itertools import combinations

from burnproof.formats.mission_file.step_keys import CLAIM, STEPS, VARIED
from burnproof.formats.mission_file.table_keys import MOST_STEPS, MOST_TARGETS, TABLES, TARGET, TOP_KEYS
from burnproof.formats.values.declared import Key, Layout, Schema, each_given


def mission_schema() -> Schema:
    top = _table(Layout("A mission for burnproof: a start, and the steps to plan and fly.", TOP_KEYS))
    top["properties"] |= {name: _table(layout) for name, layout in TABLES.items()}
    top["properties"]["targets"] = {
        "description": "Other vehicles, each in a table [targets.NAME].",
        "type": "object",
        "additionalProperties": _table(TARGET),
        "maxProperties": MOST_TARGETS,
    }
    top["properties"]["steps"] = {
        "description": "What the spacecraft does, in order. Head each step with [[steps]].",
        "type": "array",
        "items": _any_step(),
        "minItems": 1,
        "maxItems": MOST_STEPS,
    }
    return {
        "$schema": "http://json-schema.org/draft-04/schema#",
        "title": "burnproof mission",
        **top,
        "required": ["start", "steps"],
        "definitions": {
            name: _table(layout) for name, layout in (STEPS | {"claim": CLAIM, "varied": VARIED}).items()
        },
    }


def _any_step() -> Schema:
    """`oneOf` says it all, but an editor can then only say that no step fits. The rest lets it name the typo."""
    keys = dict.fromkeys(key for layout in STEPS.values() for key in layout.keys)
    return {
        "type": "object",
        "oneOf": [{"$ref": f"#/definitions/{do}"} for do in STEPS],
        "required": ["do"],
        "patternProperties": {"^do$": {"enum": list(STEPS)}, f"^({'|'.join(keys)})$": {}},
        "additionalProperties": False,
    }


def _table(layout: Layout) -> Schema:
    schema: Schema = {
        "description": layout.meaning,
        "type": "object",
        "properties": {name: _property(key) for name, key in layout.keys.items()},
        "additionalProperties": False,
    }
    if required := [group[0] for group in layout.one_of if len(group) == 1]:
        schema["required"] = required
    if pairs := dict.fromkeys(pair for group in layout.apart for pair in combinations(group, 2)):
        schema["not"] = {"anyOf": [{"required": list(pair)} for pair in pairs]}
    if choices := [group for group in layout.one_of if len(group) > 1]:
        (schema["oneOf"],) = (each_given(*group) for group in choices)
    return schema | layout.rules


def _property(key: Key) -> Schema:
    default = {} if key.default is None else {"default": key.default}
    return {"description": key.meaning, **key.schema, **default}
