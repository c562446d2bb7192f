"""Progress, on standard error: a bar on a terminal, and a few plain lines in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from burnproof.formats.text import printable
from burnproof.report.progress import Progress
from burnproof.report.terminal.console import make_console

_SECONDS_BETWEEN_LINES = 5


@contextmanager
def shown_progress() -> Iterator[Progress]:
    console = make_console(stderr=True)
    if not console.is_terminal:
        yield _Log()
        return
    from rich import progress as bars  # noqa: PLC0415 (start-up time)

    columns = bars.TextColumn("{task.description}", markup=False), bars.BarColumn(), bars.MofNCompleteColumn()
    with bars.Progress(
        *columns, bars.TimeElapsedColumn(), console=console, transient=True, redirect_stdout=False
    ) as bar:
        row = bar.add_task("")
        yield lambda task, done, total: bar.update(
            row, description=printable(task), completed=done, total=total
        )


class _Log:
    def __init__(self) -> None:
        self.task, self.time = "", 0.0

    def __call__(self, task: str, done: int, total: int) -> None:
        if task != self.task or done == total or time.monotonic() - self.time > _SECONDS_BETWEEN_LINES:
            self.task, self.time = task, time.monotonic()
            print(f"{printable(task)}: {done:,} of {total:,}", file=sys.stderr, flush=True)
