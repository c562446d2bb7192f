"""What the optimiser gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from burnproof.api.mission import Mission
from burnproof.api.verify import Verdict, record_of
from burnproof.report.data.columns import Rows
from burnproof.report.notebook import optimum_html
from burnproof.report.terminal.optimum import Trade


@dataclass(frozen=True)
class Candidate:
    """A plan's price. `mission` writes it out; it has not been flown. If it `is_refined`, it has free impulses."""

    duration_s: float
    total_dv_km_s: float
    write: Callable[[], Mission] = field(repr=False, compare=False)
    is_refined: bool = False

    @property
    def mission(self) -> Mission:
        return self.write()

    def to_dict(self) -> dict[str, Any]:
        return {
            "duration_s": self.duration_s,
            "total_dv_km_s": self.total_dv_km_s,
            "is_refined": self.is_refined,
        }


class FrontRows(Rows[Candidate]):
    _noun = "plan"
    _names = ("duration_s", "total_dv_km_s", "is_refined")


@dataclass(frozen=True)
class Optimum(Trade):
    """True if a plan was found and passed its flight. If none meets the limits, `nearest` is the closest one.

    `original` is the user's own plan, if it meets its goals.
    """

    verdict: Verdict | None
    nearest: Candidate | None
    original: Candidate | None
    front: Rows[Candidate]

    @property
    def mission(self) -> Mission | None:
        return None if self.verdict is None else self.verdict.mission

    @property
    def passed(self) -> bool:
        return bool(self.verdict)

    @property
    def total_dv_km_s(self) -> float | None:
        return None if self.verdict is None else self.verdict.total_dv_km_s

    @property
    def duration_s(self) -> float | None:
        return None if self.verdict is None else self.verdict.duration_s

    @property
    def saved_dv_km_s(self) -> float | None:
        if self.verdict is None or self.original is None:
            return None
        return self.original.total_dv_km_s - self.verdict.total_dv_km_s

    def to_dict(self) -> dict[str, Any]:
        """Give what `optimize --json` prints, less the list of files."""
        flown = None if self.verdict is None else self.verdict.to_dict()
        return {
            "format": 1,
            "name": self.name,
            "verdict": "pass" if self else "fail",
            "total_dv_km_s": self.total_dv_km_s,
            "duration_s": self.duration_s,
            "saved_dv_km_s": self.saved_dv_km_s,
            "deadline_s": self.deadline_s,
            "max_dv_km_s": self.max_dv_km_s,
            "floor_dv_km_s": self.floor_dv_km_s,
            "transfers_dv_km_s": self.transfers_dv_km_s,
            "original": self.original and self.original.to_dict(),
            "nearest": self.nearest and self.nearest.to_dict(),
            "front": [candidate.to_dict() for candidate in self.front],
            "mission": self.mission and self.mission.to_toml(),
            "flown": flown,
            "notes": list(self.notes),
        }

    def _repr_html_(self) -> str:
        return optimum_html(self, None if self.verdict is None else record_of(self.verdict))

    def __bool__(self) -> bool:
        return bool(self.verdict)
