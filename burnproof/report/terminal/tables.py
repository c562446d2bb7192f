"""Tables of figures, fitted to the terminal's width."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult

from burnproof.report.terminal.console import Report, add_row, heading, line, prose, table
from burnproof.report.topics.tables import ReportColumn, ReportTable


def tables_report(tables: Iterable[ReportTable]) -> Report:
    for one in tables:
        yield heading(one.title)
        yield _Fitted([column for column in one.columns if not column.in_timeline])
        yield from map(prose, one.findings)
        yield from (prose(sentence, "dim") for sentence in one.key)


@dataclass(frozen=True)
class _Fitted:
    """A table that fits the width: it drops spare columns from the right, then closes gaps, then wraps text."""

    columns: Sequence[ReportColumn]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        columns = list(self.columns)
        for spare in [column for column in reversed(columns) if column.spare]:
            if _width(columns) > options.max_width:
                columns.remove(spare)
        grid = table(*(column.title if column.is_text else f">{column.title}" for column in columns))
        if any(column.unit for column in columns):
            for shown, column in zip(grid.columns, columns, strict=True):
                shown.header = line(column.title).append(f"\n{column.unit}")
        if _width(columns) > options.max_width:
            grid.padding = (0, 0, 0, 0)
        for row in zip(*(column.cells for column in columns), strict=True):
            add_row(grid, *row)
        if grid.row_count > 1 and any(totals := [column.total for column in columns]):
            add_row(
                grid,
                *totals if any(one.is_text and one.total for one in columns) else ["Total", *totals[1:]],
                style="bold",
            )
        yield grid


def _width(columns: Sequence[ReportColumn]) -> int:
    """The table's width, with two spaces between columns."""
    return sum(2 + max(map(cell_len, [one.title, one.unit, one.total, *one.cells])) for one in columns) - 2
