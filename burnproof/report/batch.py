"""What came of verifying several missions: the results, their JSON and their JUnit."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from burnproof.formats.exports.junit import JunitCase
from validation.wording import counted

# From the best to the worst.
Conclusion = Literal["pass", "fail", "bad_input", "crash"]
_WORDS = {"pass": "passed", "fail": "failed", "bad_input": "refused as bad input", "crash": "crashed"}


@dataclass(frozen=True)
class MissionResult:
    """One mission's result, as plain data that another process can send. With no verdict it has no `document`.

    `problems` are the failed checks, or else the error. `report` is what `verify` prints, or a crash's traceback.
    """

    source: str
    ending: Conclusion
    problems: tuple[str, ...] = ()
    report: str = ""
    document: dict[str, Any] | None = None
    seconds: float = 0.0
    has_caveat: bool = False  # the stated engine could not fly what passed, or a script's model was not flown


@dataclass(frozen=True)
class Batch:
    """The results of several missions. `skipped` has each path with its reason."""

    results: Sequence[MissionResult]
    skipped: Sequence[tuple[str, str]] = ()

    @property
    def worst(self) -> Conclusion:
        """The worst ending of any mission. A batch that verified nothing is bad input, and not a pass."""
        endings: list[Conclusion] = [result.ending for result in self.results]
        return max(endings or ["bad_input"], key=get_args(Conclusion).index)

    @property
    def verdict(self) -> str:
        return self.worst if self.worst in ("pass", "fail") else "error"

    @property
    def counts(self) -> dict[str, int]:
        counts = Counter(result.ending for result in self.results)
        return {ending: counts[ending] for ending in get_args(Conclusion)}


def batch_tally(batch: Batch) -> str:
    counts = batch.counts.items()
    parts = [f"{count:,} {_WORDS[ending]}" for ending, count in counts if count or ending == "pass"]
    return f"{counted(len(batch.results), 'mission')}: {', '.join(parts)}."


def batch_document(batch: Batch) -> dict[str, Any]:
    """The JSON of several missions. Its keys are a promise, as those of one mission's document are."""
    return {
        "format": 1,
        "verdict": batch.verdict,
        "counts": batch.counts,
        "missions": [
            {
                "source": result.source,
                "status": result.ending,
                "problems": list(result.problems),
                "result": result.document,
            }
            for result in batch.results
        ],
        "skipped": [{"path": path, "reason": reason} for path, reason in batch.skipped],
    }


def junit_cases(batch: Batch) -> list[JunitCase]:
    return [
        JunitCase(
            "missions",
            result.source,
            None if result.ending == "pass" else "failure" if result.ending == "fail" else "error",
            result.problems,
            result.report.splitlines(),
            result.seconds,
        )
        for result in batch.results
    ]
