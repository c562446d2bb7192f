"""Progress, on standard error: a bar on a terminal, and nothing in a log."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from burnproof.formats.text import printable
from burnproof.report.progress import Progress
from burnproof.report.terminal.console import make_console


@contextmanager
def shown_progress(quiet: bool = False) -> Iterator[Progress | None]:
    console = make_console(stderr=True)
    # CI servers set FORCE_COLOR, which makes rich take a log for a terminal.
    if quiet or not (console.is_terminal and sys.stderr.isatty()):
        yield None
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
