"""What the commands share."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from burnproof.formats.text import Typed
from sim.errors import InputError

BAD_INPUT, OUR_FAULT = 2, 70

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON document and nothing else."
)


def typed(value: Any) -> Any:
    """Mark a value as coming from the command line, where a bare number has a usual unit."""
    return Typed(value) if isinstance(value, str) else value


@contextmanager
def as_flags(keywords: Iterable[str]) -> Iterator[None]:
    """In an error, call these keywords by the flags that the user typed."""
    flags = {word: "--" + word.replace("_", "-") for word in keywords}
    try:
        yield
    except InputError as error:
        if error.place and error.place[0] not in flags:
            raise
        problem = re.sub(r"\b[a-z]+(_[a-z]+)+\b", lambda word: flags.get(word[0], word[0]), error.problem)
        raise InputError(problem, tuple(flags.get(place, place) for place in error.place)) from None


def pass_or_fail(verdict: object) -> str:
    return "pass" if verdict else "fail"


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))
