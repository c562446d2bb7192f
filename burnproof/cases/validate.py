"""The validation suites."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import as_completed
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

import validation.suites
from burnproof.api.mission import Mission, document_of
from burnproof.api.plan import plan_to_fly
from burnproof.cases.perturbed import AUDITED_SWEEPS, AuditedSweep
from burnproof.cases.published import run_published
from burnproof.cases.spirals import spiral_sweep
from burnproof.examples import example_paths
from burnproof.formats.cases import read_cases
from burnproof.formats.files import StrPath
from burnproof.formats.values.table import Table, choose
from burnproof.report.progress import Progress, ticker
from sim.engines.scipy_engine import FINEST, ScipyEngine
from validation.peers.process import PeerMissingError
from validation.processes import may_start_processes, process_pool
from validation.suites.case import Case, Validation
from validation.suites.convergence import convergence
from validation.suites.forces import force_suite
from validation.suites.lambert import lambert_suite
from validation.suites.peer_forces import peer_forces
from validation.suites.peers import peer_suite
from validation.suites.references import REFERENCE_MISSIONS, reference_suite
from validation.suites.sweep import MOST_MISSIONS, sweep

Tick = Callable[[], None]
_SLOWEST = ("references", "sweep", "optimiser", "abbasi", "low-thrust", "apogee-engine", "peer", "set-time")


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
    workers: int = 1,
) -> Validation:
    """Run the named suites and files of cases; by default, every bundled suite.

    `seed` and `missions` are the random sweeps'. The corrected ones take only a few unless they are named.
    `progress` is called with what is being done, how much, of how many.
    More `workers` share the suites among new processes.
    """
    numbers = Table({"seed": seed, "missions": missions, "workers": workers})
    seed = numbers.whole_number("seed", 0, 2**32) or 0
    missions = numbers.whole_number("missions", 1, MOST_MISSIONS) or 1
    workers = numbers.whole_number("workers", 1, 1024) or 1
    choice = partial(_chosen, suites, seed, missions, None if peer_python is None else os.fspath(peer_python))
    chosen = choice()
    if min(workers, len(chosen)) == 1 or not may_start_processes():
        found = [list(suite.run(ticker(progress, suite.name, suite.ticks))) for suite in chosen]
    else:
        found = _on_processes(choice, chosen, workers, ticker(progress, "suites", len(chosen)))
    return Validation(tuple(chain(*found)), {suite.name: suite.source for suite in chosen})


def _on_processes(
    choice: Callable[[], list[_Suite]], chosen: list[_Suite], workers: int, tick: Tick
) -> list[list[Case]]:
    """The slowest start first, so that no core is left waiting at the end."""
    ranks = [_SLOWEST.index(one.name) if one.name in _SLOWEST else len(_SLOWEST) for one in chosen]
    order = sorted(range(len(chosen)), key=lambda number: ranks[number])
    with process_pool(min(workers, len(chosen))) as pool:
        runs = {number: pool.submit(_run_one, choice, number) for number in order}
        for run in as_completed(runs.values()):
            run.result()  # so that an error ends it at once
            tick()
    return [runs[number].result() for number in range(len(chosen))]


def _run_one(choice: Callable[[], list[_Suite]], number: int) -> list[Case]:
    return list(choice()[number].run(lambda: None))


def _chosen(suites: tuple[StrPath, ...], seed: int, missions: int, python: str | None) -> list[_Suite]:
    # A peer that was asked for must be there. In the default run its absence is shown as a skip.
    with_peer = partial(_unless_missing, required=bool(suites or python))

    def peer(_: Tick) -> Iterable[Case]:
        examples = [document_of(path).spec for path in example_paths().values()]
        two_body = [example for example in examples if not (example.forces or example.finite)]
        return with_peer("peer", peer_suite(two_body, ScipyEngine(FINEST), python))

    def forces(_: Tick) -> Iterable[Case]:
        return [*force_suite(), *with_peer("forces", peer_forces(python))]

    def references(_: Tick) -> Iterable[Case]:
        documents = [document_of(Mission(**tables)) for tables in REFERENCE_MISSIONS]
        plans = {each.spec.name: plan_to_fly(each, False, None).flight_plan for each in documents}
        return reference_suite(plans, ScipyEngine(), python, required=bool(suites))

    def corrected(suite: AuditedSweep) -> _Suite:
        count = missions if suites else min(missions, suite.few)
        return _Suite(suite.name, suite.source, count, partial(suite.run, seed, count))

    def lambert(_: Tick) -> Iterable[Case]:
        return lambert_suite(ScipyEngine())

    climbs = missions if suites else 1
    at_random, climbing = partial(sweep, ScipyEngine(), seed, missions), partial(spiral_sweep, seed, climbs)
    every = [
        *map(_published, sorted(Path(validation.suites.__file__).with_name("cases").glob("*.toml"))),
        _Suite("lambert", "Lambert arcs of Vallado, Curtis and Der", 1, lambert),
        _Suite("peer", "poliastro, or its fork boinor", 1, peer),
        _Suite("sweep", "seeded random missions: flown less predicted", missions, at_random),
        _Suite("convergence", "the closed form, as the replay's tolerance falls", 1, lambda _: convergence()),
        _Suite("forces", "the peer's forces, closed forms, and facts about GEO", 1, forces),
        _Suite("references", "Orekit and GMAT, with forces and thrust", 1, references),
        *map(corrected, AUDITED_SWEEPS),
        _Suite("spirals", "electric orbit raising, planned and flown", climbs, climbing),
    ]
    bundled = {suite.name: suite for suite in every}
    return [
        _published(Path(name)) if Path(name).suffix else bundled[choose(str(name), bundled, "suite")]
        for name in dict.fromkeys(suites or bundled)
    ]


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
