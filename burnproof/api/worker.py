"""One worker process, which starts and ends cleanly whenever this one is stopped."""

import os
import signal
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from multiprocessing import resource_tracker
from threading import Event, Thread, current_thread, main_thread

from validation.processes import process_pool


@contextmanager
def worker() -> Iterator[Executor]:
    with process_pool(1) as pool:
        with _ctrl_c_held():
            pool.submit(_end_with, os.getpid())  # the first work starts the process
        yield pool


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


def _end_with(parent: int) -> None:
    """A CI server that cancels a job may kill only the parent, and then waits for all that hold its log open."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":  # on Windows a process keeps its first parent, which may be a launcher
        Thread(target=watch, daemon=True).start()
