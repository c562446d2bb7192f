"""TOML: written as a person would write it, and read as people do."""

import re
import tomllib
from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
from astropy import units

from burnproof.formats.values.epochs import is_astropy_time, iso, to_epoch
from burnproof.formats.values.quantities import duration_as_quantity
from sim.errors import InputError


def to_toml(document: Mapping[str, Any]) -> str:
    plain = _plain(document)
    # One blank line between tables, the plain keys first, and the steps last.
    top = {key: value for key, value in plain.items() if key != "steps" and not isinstance(value, dict)}
    blocks = [_lines(top)]
    for key, value in plain.items():
        if key == "targets":
            blocks += [f"[targets.{_key(name)}]\n{_lines(orbit)}" for name, orbit in value.items()]
        elif isinstance(value, dict):
            blocks.append(f"[{_key(key)}]\n{_lines(value)}")
    blocks += [f"[[steps]]\n{_lines(step)}" for step in plain.get("steps", [])]
    return "\n".join(blocks)


def _lines(table: Mapping[str, Any]) -> str:
    return "".join(f"{_key(key)} = {_inline(value)}\n" for key, value in table.items())


def _key(key: str) -> str:
    return key if key.isascii() and key.replace("-", "_").isidentifier() else _inline(key)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_key(key)} = {_inline(item)}' for key, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, str) and value.count("\n") > 1 and re.fullmatch(r"[\w\n .+()/-]+", value, re.ASCII):
        return f'"""\n{value}"""'  # an element set
    # tomlkit writes an escape character as \e, which TOML 1.0 readers refuse.
    if isinstance(value, str) and "\x1b" in value:
        return '"' + "\\u001b".join(_inline(part)[1:-1] for part in value.split("\x1b")) + '"'
    import tomlkit  # noqa: PLC0415 (start-up time)

    return str(tomlkit.item(value).as_string())


def _plain(value: Any) -> Any:
    value = duration_as_quantity(value)
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, units.Quantity) and value.isscalar:
        size = float(value.value)
        return f"{size!r} {value.unit}" if str(value.unit) else f"{size * 100!r} %"
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    if isinstance(value, date) or is_astropy_time(value):
        return iso(to_epoch(value))
    return value.item() if isinstance(value, np.generic) else value


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(_with_plain_spaces(text))
    except tomllib.TOMLDecodeError as error:
        found = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(found[1]) - 1].strip()[:80] if found else ""
        fix = 'Keys are written key = value, and a quantity goes in straight quotes: altitude = "300 km".'
        if line.startswith("[") and " " in line:
            fix = 'A name with spaces goes in quotes: [targets."Intelsat 901"].'
        elif re.search(r"[^\x00-\x7f]\\", line):  # the second byte of a character
            fix = "The file seems to be in Shift-JIS or a like encoding. Save it as UTF-8."
        elif "\\" in line:
            fix = "Write a path with forward slashes, or in single quotes."
        problem = f"this is not valid TOML: {error}{f', in `{line}`' if line else ''}. {fix}"
        raise InputError(problem) from None
    except (RecursionError, ValueError):
        problem = "a value is too long or nested too deeply. Check that this is a mission file."
        raise InputError(problem) from None


def _with_plain_spaces(text: str) -> str:
    """Text pasted from a page has no-break spaces between the keys and values, where TOML refuses them."""
    strings = r'"""[\s\S]*?"""|"(?:[^"\\\n]|\\.)*"?|\'[^\'\n]*\'?|#.*'
    return re.sub(f"({strings})|[\u00a0\u2009\u202f]", lambda match: match[1] or " ", text)
