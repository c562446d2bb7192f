"""Methods whose keywords are spelt out for editors, and judged by the mission file's reader."""

from collections.abc import Callable, Mapping
from functools import wraps
from inspect import Signature, cleandoc, signature
from textwrap import fill
from typing import Any, TypeVar, cast

from burnproof.formats.values.declared import Key

Method = TypeVar("Method", bound=Callable[..., Any])


def hands_keys_to(action: Callable[[Any, str, dict[str, Any]], Any]) -> Callable[[Method], Method]:
    """Run `action(self, the method's name, the keys that were given)` in place of the method's empty body.

    Python would meet a misspelt keyword with a bare TypeError, and could not tell None from a key left out.
    """

    def decorate(method: Method) -> Method:
        _, *listed = signature(method).parameters.values()
        placed = Signature([one for one in listed if one.kind is one.POSITIONAL_OR_KEYWORD])

        @wraps(method)
        def call(self: Any, /, *arguments: Any, **keys: Any) -> Any:
            named = {name: keys.pop(name) for name in placed.parameters if name in keys}
            try:
                first = placed.bind(*arguments, **named).arguments
            except TypeError as error:
                raise TypeError(f"{type(self).__name__}.{method.__name__}(): {error}") from None
            return action(self, method.__name__, first | keys)

        return cast(Method, call)

    return decorate


def with_meanings(method: Method, keys: Mapping[str, Key]) -> Method:
    """Add what each keyword means to the docstring, in the words of the schema."""
    _, *names = signature(method).parameters
    entries = [
        fill(f"{name}: {keys[key].meaning}", 100, subsequent_indent="    ")
        for name in names
        if (key := name.rstrip("_")) in keys
    ]
    method.__doc__ = "\n".join([cleandoc(method.__doc__ or ""), "", *entries])
    return method
