"""Share the chunks among this machine's cores, or a Dask cluster's."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from sim.errors import InputError
from sim.vectors import Array
from validation.dispersion.runs import Job, fly_chunk

_CONNECT_SECONDS = 10


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_threads(job: Job, workers: int) -> Iterator[Array]:
    """The chunks in order. Threads will do, as heyoka works outside Python's lock; scipy gains little."""
    pool = ThreadPoolExecutor(workers)
    try:
        yield from pool.map(partial(fly_chunk, job), range(job.chunks))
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
            raise InputError(
                f"the scheduler at {address} has no workers. Start one with `dask worker {address}`."
            ) from None
        shared = client.scatter(job, broadcast=True, hash=False)
        pending = client.map(fly_chunk, [shared] * job.chunks, range(job.chunks), pure=False)[::-1]
        while pending:
            yield pending.pop().result()
