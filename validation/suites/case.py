"""The outcome of validation cases, and how a published figure is judged."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import Any, Literal, get_args

Status = Literal["agrees", "erratum", "fails", "skipped"]


@dataclass(frozen=True)
class Case:
    """All figures are in `unit`. `reproduced` is what the source's mistake gives when it is made on purpose."""

    suite: str
    name: str
    status: Status
    unit: str = ""
    printed: float | None = None
    right: float | None = None
    computed: float | None = None
    flown: float | None = None
    reproduced: float | None = None
    tolerance: float | None = None
    reason: str = ""
    details: Mapping[str, float | str] = field(default_factory=dict)


def measured(suite: str, name: str, error: float, allowed: float, unit: str, **details: float | str) -> Case:
    """A case whose figure is an error that must stay within `allowed`."""
    status: Status = "agrees" if abs(error) <= allowed else "fails"
    return Case(suite, name, status, unit, computed=error, tolerance=allowed, details=details)


@dataclass(frozen=True)
class Digits:
    """A figure as it was written, perhaps as a sum. Rounded or cut off, each term is good to its last digit.

    A figure that is known less well than that says `within` how much.
    """

    terms: tuple[Decimal, ...]
    within: float | None = None

    @property
    def value(self) -> float:
        return float(sum(self.terms))

    @property
    def tolerance(self) -> float:
        return self.within or sum(10.0 ** int(term.as_tuple().exponent) for term in self.terms)

    def matches(self, value: float, tolerance: float | None = None) -> bool:
        return abs(value - self.value) <= (tolerance or self.tolerance)


@dataclass(frozen=True)
class Published:
    """A source's figure. `why` marks it as an erratum, and `right` is then the value to hold."""

    printed: Digits
    right: Digits | None = None
    why: str = ""
    mistake_within: float | None = None

    def faults(self, computed: float, flown: float | None, reproduced: float | None) -> list[str]:
        standards = {"right": self.right} if self.right else {}
        if not self.why:
            standards["printed"] = self.printed
        faults = [
            f"The {what} value is not the {name} one."
            for what, value in [("computed", computed), ("flown", flown)]
            for name, standard in standards.items()
            if value is not None and not standard.matches(value)
        ]
        if self.why and self.printed.matches(computed):
            faults.append("It is marked as an erratum, but the printed value is right.")
        if reproduced is not None and not self.printed.matches(reproduced, self.mistake_within):
            faults.append("The stated mistake does not give the printed value.")
        return faults


@dataclass(frozen=True)
class Validation:
    """The cases of every suite that was run. `sources` says what each suite is held against."""

    cases: tuple[Case, ...]
    sources: dict[str, str]

    @property
    def passed(self) -> bool:
        return not self.counts["fails"]

    @property
    def counts(self) -> dict[str, int]:
        return dict.fromkeys(get_args(Status), 0) | Counter(case.status for case in self.cases)

    def to_dict(self) -> dict[str, Any]:
        """The document that `validate --json` prints."""
        return {
            "format": 1,
            "verdict": "pass" if self.passed else "fail",
            "counts": self.counts,
            "sources": self.sources,
            "cases": [asdict(case) for case in self.cases],
        }

    def __bool__(self) -> bool:
        return self.passed
