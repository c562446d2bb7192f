"""Work on this machine's other cores."""

import os
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager

from sim.errors import InputError

# Each process has a core's worth of work, so threads inside it would only be in each other's way.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def process_pool(count: int) -> Iterator[Executor]:
    """New processes, which leave Ctrl-C to this one. Unlike `multiprocessing`'s, they do not run the user's script."""
    from loky import ProcessPoolExecutor  # noqa: PLC0415 (start-up time)

    pool = ProcessPoolExecutor(
        count, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN), env=_ONE_THREAD
    )
    try:
        yield pool
    except BaseException as error:
        pool.shutdown(kill_workers=True)
        if isinstance(error, BrokenExecutor):
            raise InputError(
                "a worker process was stopped from outside, perhaps for want of memory. Try fewer workers."
            ) from None
        raise
    pool.shutdown(wait=False)
