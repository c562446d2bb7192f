"""Work on this machine's other cores."""

import os
import signal
import time
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager
from multiprocessing import current_process, resource_tracker
from threading import Event, Thread, current_thread, main_thread

from sim.errors import InputError

# Each process has a core's worth of work, so threads inside it would only be in each other's way.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def may_start_processes() -> bool:
    """The workers of a user's own `multiprocessing.Pool` may not."""
    return not current_process().daemon


@contextmanager
def process_pool(count: int) -> Iterator[Executor]:
    """Start new processes, which leave Ctrl-C to this one. Unlike `multiprocessing`'s, they run no user's script."""
    from loky import ProcessPoolExecutor  # noqa: PLC0415 (start-up time)

    pool = ProcessPoolExecutor(count, initializer=_serve, initargs=(os.getpid(),), env=_ONE_THREAD)
    try:
        with _ctrl_c_held():
            pool.submit(int)  # the first work starts the processes
        yield pool
    except BaseException as error:
        pool.shutdown(kill_workers=True)
        if isinstance(error, BrokenExecutor):
            raise InputError(
                "a worker process was stopped from outside, perhaps for want of memory. Try fewer workers."
            ) from None
        raise
    pool.shutdown(wait=False)


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Ctrl-C would make a process that is half started print a traceback. It inherits the mask."""
    if os.name != "posix" or current_thread() is not main_thread():
        yield
        return
    resource_tracker.ensure_running()  # which clears the mask when it first starts
    pressed = Event()
    handler = signal.signal(signal.SIGINT, lambda *_: pressed.set())  # other threads have no mask
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
    if pressed.is_set():
        signal.raise_signal(signal.SIGINT)


def _serve(parent: int) -> None:
    """A worker ends with its parent: a CI server may kill only that, and then wait for all that hold its log open."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":  # on Windows a process keeps its first parent, which may be a launcher
        Thread(target=watch, daemon=True).start()
