"""Share the chunks among this machine's cores, or a Dask cluster's."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Lock

from sim.engines import has_fast_engine
from sim.errors import InputError
from sim.vectors import Array
from validation.dispersion.runs import Job, fly_chunk
from validation.processes import cores, may_start_processes, process_pool

_CONNECT_SECONDS = 10
_WORTH_A_PROCESS = 32  # chunks, on the fast engine


def on_cores(job: Job, workers: int) -> Iterator[Array]:
    """The chunks in order. A small job stays on threads, which start at once but share Python's lock."""
    is_fast, workers = job.engine == "taylor" and has_fast_engine(), min(workers, job.chunks, cores())
    if workers == 1 or (is_fast and job.chunks < _WORTH_A_PROCESS) or not may_start_processes():
        yield from _on_threads(partial(fly_chunk, job), job.chunks, workers)
        return
    here = Lock()  # this process flies too, and so has no need to wait while the others start
    with process_pool(workers - 1) as others:

        def anywhere(number: int) -> Array:
            if not here.acquire(blocking=False):
                return others.submit(fly_chunk, job, number).result()
            try:
                return fly_chunk(job, number)
            finally:
                here.release()

        yield from _on_threads(anywhere, job.chunks, workers)


def _on_threads(fly: Callable[[int], Array], chunks: int, workers: int) -> Iterator[Array]:
    pool = ThreadPoolExecutor(workers)
    try:
        yield from pool.map(fly, range(chunks))
    finally:
        pool.shutdown(cancel_futures=True)


def on_cluster(job: Job, address: str) -> Iterator[Array]:
    try:
        from distributed import Client  # noqa: PLC0415 (an extra)
    except ImportError:
        raise InputError('a scheduler needs Dask. Install burnproof with its extra ".[cluster]".') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({error}). Give its address, as tcp://HOST:PORT."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            problem = f"the scheduler at {address} has no workers. Start one with `dask worker {address}`."
            raise InputError(problem) from None
        shared = client.scatter(job, broadcast=True, hash=False)
        pending = client.map(fly_chunk, [shared] * job.chunks, range(job.chunks), pure=False)[::-1]
        while pending:
            yield pending.pop().result()
