"""Verify several missions, each in a process whose end harms no other."""

import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack
from dataclasses import replace

from burnproof.formats.mission_file.folders import Selection
from burnproof.report.batch import Batch, MissionResult
from burnproof.report.progress import Progress, ticker
from sim.errors import InputError
from validation.processes import process_pool

# Verifies the mission that it is given. It must survive pickling.
Verifier = Callable[[str], MissionResult]

_STOPPED = (
    "its process ended with no verdict. If the system stopped it for want of memory, use fewer --workers."
)


def verify_each(
    chosen: Selection, verifier: Verifier, workers: int, progress: Progress | None = None
) -> Batch:
    """The results are in the order of the selection, whichever ends first."""
    results = {source: without_verdict(source, error) for source, error in chosen.refused.items()}
    sources = [source for source in chosen.sources if source not in results]
    tick = ticker(progress, "missions", len(sources))
    with ExitStack() as pools:
        for result in _as_they_end(sources, verifier, workers, lambda: pools.enter_context(process_pool(1))):
            results[result.source] = result
            tick()
    return Batch([results[source] for source in chosen.sources], chosen.skipped)


def without_verdict(source: str, error: BaseException) -> MissionResult:
    if isinstance(error, InputError):
        return MissionResult(source, "bad_input", (str(error),))
    if isinstance(error, BrokenExecutor):
        return MissionResult(source, "crash", (f"{source}: {_STOPPED}",))
    problem = f"{source}: {error!r}. This is a fault in burnproof, not a verdict. Please report it."
    return MissionResult(source, "crash", (problem,), "".join(traceback.format_exception(error)))


def _as_they_end(
    sources: Sequence[str], verifier: Verifier, workers: int, new_pool: Callable[[], Executor]
) -> Iterator[MissionResult]:
    """Each worker is a pool of its own, since a pool that loses one process fails the work of all."""
    waiting, idle = list(reversed(sources)), list[Executor]()
    running: dict[Future[MissionResult], tuple[str, Executor]] = {}
    while waiting or running:
        while waiting and len(running) < workers:
            pool = idle.pop() if idle else new_pool()
            try:
                run = pool.submit(_attempt, verifier, waiting[-1])
            except BrokenExecutor:
                continue  # its process has died, so another pool takes the mission
            running[run] = waiting.pop(), pool
        for run in wait(running, return_when=FIRST_COMPLETED).done:
            source, pool = running.pop(run)
            idle.append(pool)
            yield run.result() if (error := run.exception()) is None else without_verdict(source, error)


def _attempt(verifier: Verifier, source: str) -> MissionResult:
    start = time.perf_counter()
    try:
        result = verifier(source)
    except Exception as error:
        result = without_verdict(source, error)
    return replace(result, seconds=time.perf_counter() - start)
