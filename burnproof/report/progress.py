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
