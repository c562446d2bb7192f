"""What a report says beside the checks."""

from dataclasses import dataclass
from enum import Enum, auto


class NoteKind(Enum):
    """Code goes by a note's kind, so that rewording a note changes nothing."""

    REMARK = auto()
    ADVICE = auto()  # It is shown only if the flight fails.
    TWO_BODY_PRICE = auto()  # It compares closed-form plans, so a plan that uses J2 outdates it.
    NO_GOAL = auto()


@dataclass(frozen=True)
class Note:
    text: str
    step: int | None = None
    kind: NoteKind = NoteKind.REMARK

    def __str__(self) -> str:
        return self.text if self.step is None else f"Step {self.step}: {self.text}"
