"""Work done in forked children, which inherit the loaded libraries and can harm nothing but themselves."""

import gc
import multiprocessing
import resource
import signal
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.util import find_spec
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from threadpoolctl import threadpool_limits

Job = TypeVar("Job")

_MORE_MEMORY = 2 << 30  # bytes of address space, beyond what the child inherits
_LONGEST_SILENCE = 180.0  # s, for a child that is stuck where no signal handler can run


class OutOfTime(BaseException):
    """The time limit was reached. It is no `Exception`, so that the product cannot catch it."""


def use_one_thread() -> None:
    """Keep the libraries to one thread, because a forked child has none of its parent's threads."""
    import scipy.linalg  # noqa: F401 (it brings a BLAS of its own, which must be loaded to be limited)

    threadpool_limits(1)
    if find_spec("heyoka"):
        import heyoka

        heyoka.set_nthreads(1)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raise `OutOfTime` after so much processor time, which a busy machine does not use up any sooner."""

    def interrupt(*_: object) -> NoReturn:
        raise OutOfTime

    signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


@dataclass
class _Child:
    job: Any
    process: BaseProcess
    heard: float
    messages: list[Any] = field(default_factory=list)


def in_children(
    work: Callable[[Job], Iterable[Any]], jobs: Iterable[Job], workers: int
) -> Iterator[tuple[Job, list[Any]]]:
    """Give each job a child of its own, and yield the job with all that `work` yielded before the child ended."""
    context, waiting, running = multiprocessing.get_context("fork"), list(jobs)[::-1], dict[Any, _Child]()
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                job, (receiver, sender) = waiting.pop(), context.Pipe(duplex=False)
                process = context.Process(target=_serve, args=(work, job, sender), daemon=True)
                process.start()
                sender.close()
                running[receiver] = _Child(job, process, time.monotonic())
            ready = wait(list(running), timeout=1)
            for receiver, child in list(running.items()):
                if not _is_alive(child, receiver, receiver in ready):
                    _end(running.pop(receiver), receiver)
                    yield child.job, child.messages
    finally:
        for receiver, child in running.items():
            _end(child, receiver)


def _is_alive(child: _Child, receiver: Connection, has_news: bool) -> bool:
    if has_news:
        try:
            child.messages.append(receiver.recv())
        except (EOFError, OSError):
            return False
        child.heard = time.monotonic()
    return time.monotonic() - child.heard < _LONGEST_SILENCE


def _end(child: _Child, receiver: Connection) -> None:
    child.process.kill()
    child.process.join()
    receiver.close()


def _serve(work: Callable[[Job], Iterable[Any]], job: Job, sender: Connection) -> None:
    most = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + _MORE_MEMORY
    resource.setrlimit(resource.RLIMIT_AS, (most, resource.getrlimit(resource.RLIMIT_AS)[1]))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.freeze()  # or its collections would copy every page that it inherits
    warnings.simplefilter("ignore")
    for message in work(job):
        sender.send(message)
