"""The options of every command that flies a mission."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from burnproof.verifying import Verdict


@dataclass(frozen=True)
class Flying:
    def verify(self, mission: str, **more: Any) -> "Verdict":
        from burnproof.verifying import verify

        return verify(mission, **more)


def flying_options(command: Callable[..., int]) -> Callable[..., int]:
    @wraps(command)
    def gathered(**values: Any) -> int:
        return command(flying=Flying(), **values)

    return gathered
