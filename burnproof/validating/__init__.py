"""The validation suites."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any, get_args

import validation.suites
from burnproof.examples import example_paths
from burnproof.files import StrPath
from burnproof.mission import load
from burnproof.progress import Progress, ticker
from burnproof.reading.cases import read_cases
from burnproof.reading.table import Table, choose
from burnproof.validating.published import run_published
from sim.engines.scipy_engine import FINEST, ScipyEngine
from validation.peer_process import PeerMissingError
from validation.suites.case import Case, Status
from validation.suites.convergence import convergence
from validation.suites.forces import force_suite
from validation.suites.peer_forces import peer_forces
from validation.suites.peers import peer_suite
from validation.suites.sweep import MOST_MISSIONS, sweep

Tick = Callable[[], None]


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


@dataclass(frozen=True)
class _Suite:
    name: str
    source: str
    ticks: int
    run: Callable[[Tick], Iterable[Case]]


def validate(
    *suites: StrPath,
    seed: int = 0,
    missions: int = 200,
    peer_python: StrPath | None = None,
    progress: Progress | None = None,
) -> Validation:
    """Run the named suites and files of cases; by default, every bundled suite.

    `seed` and `missions` are the random sweep's. `progress` is called with what is being done, how much, of how many.
    """
    numbers = Table({"seed": seed, "missions": missions})
    seed = numbers.whole_number("seed", 0, 2**32) or 0
    missions = numbers.whole_number("missions", 1, MOST_MISSIONS) or 1
    python = None if peer_python is None else os.fspath(peer_python)
    # A peer that was asked for must be there. In the default run its absence is shown as a skip.
    with_peer = partial(_unless_missing, required=bool(suites or python))

    def peer(_: Tick) -> Iterable[Case]:
        examples = [load(path)._spec for path in example_paths().values()]
        return with_peer("peer", peer_suite(examples, ScipyEngine(FINEST), python))

    def forces(_: Tick) -> Iterable[Case]:
        return [*force_suite(), *with_peer("forces", peer_forces(python))]

    bundled = {
        suite.name: suite
        for suite in [
            *map(_published, sorted(Path(validation.suites.__file__).with_name("cases").glob("*.toml"))),
            _Suite("peer", "poliastro, or its fork boinor", 1, peer),
            _Suite(
                "sweep",
                "seeded random missions: flown less predicted",
                missions,
                partial(sweep, ScipyEngine(), seed, missions),
            ),
            _Suite(
                "convergence", "the closed form, as the replay's tolerance falls", 1, lambda _: convergence()
            ),
            _Suite("forces", "the peer's forces, closed forms, and facts about GEO", 1, forces),
        ]
    }
    chosen = [
        _published(Path(name)) if Path(name).suffix else bundled[choose(str(name), bundled, "suite")]
        for name in dict.fromkeys(suites or bundled)
    ]
    cases = [case for suite in chosen for case in suite.run(ticker(progress, suite.name, suite.ticks))]
    return Validation(tuple(cases), {suite.name: suite.source for suite in chosen})


def _published(path: Path) -> _Suite:
    file = read_cases(path)
    return _Suite(path.stem, file.source, len(file.cases), partial(run_published, file))


def _unless_missing(suite: str, cases: Iterable[Case], required: bool) -> Iterator[Case]:
    try:
        yield from cases
    except PeerMissingError as error:
        if required:
            raise
        yield Case(suite, "the cases that need the peer", "skipped", reason=str(error))
