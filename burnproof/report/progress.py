"""How long work tells of its progress."""

from collections.abc import Callable
from itertools import count

# What is being done, how many parts are finished, and how many there are.
Progress = Callable[[str, int, int], None]


def ticker(progress: Progress | None, task: str, total: int) -> Callable[[], None]:
    """Announce `task`, and return the function to call after each part."""
    done = count()

    def tick() -> None:
        if progress:
            progress(task, next(done), total)

    tick()
    return tick


def day_counter(progress: Progress | None, task: str, duration: float) -> Callable[[float], None]:
    """The function to call with each stretch of time that is done. It announces `task` when it is first called."""
    done = 0.0

    def add(seconds: float) -> None:
        nonlocal done
        before, done = done, done + seconds
        if progress and (not before or round(before / 86400) < round(done / 86400)):
            progress(task, min(round(done / 86400), round(duration / 86400)), round(duration / 86400))

    return add
