"""The look that all reports share. Nothing is ever read as markup, so users' text stays text."""

import io
from collections.abc import Iterable

from rich import box
from rich.console import Console, RenderableType
from rich.segment import Segments
from rich.table import Table
from rich.text import Text

from burnproof.formats.text import printable

Report = Iterable[RenderableType]

_NARROWEST = 80


def make_console(stderr: bool = False) -> Console:
    return Console(markup=False, emoji=False, highlight=False, stderr=stderr)


def show_report(report: Report) -> None:
    console = make_console()
    if not console.is_terminal:
        print(as_text(report, max(console.width, _NARROWEST), console.encoding), end="")
        return
    for part in report:
        # Squeezed any narrower, a table would lose digits. The terminal wraps its lines instead.
        options = console.options.update_width(max(console.width, _NARROWEST))
        console.print(part if isinstance(part, Text) else Segments(console.render(part, options)), crop=False)


def as_text(report: Report, width: int = 80, encoding: str = "utf-8") -> str:
    buffer = io.StringIO()
    console = Console(
        file=buffer, width=width, markup=False, emoji=False, color_system=None, force_jupyter=False
    )
    for part in report:
        # Piped, a sentence stays on one line, where grep can find it.
        console.print(part, soft_wrap=isinstance(part, Text))
    lines = "".join(f"{row.rstrip()}\n" for row in buffer.getvalue().splitlines())
    return lines if encoding.startswith("utf") else lines.translate(_PLAIN_SIGNS)


_PLAIN_SIGNS = str.maketrans(
    {"─": "-", "Δ": "d", "μ": "mu", "≥": ">=", "≤": "<=", "−": "-", "→": "->", "σ": "sigma", "×": "x"}
)


def line(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)


def heading(text: str) -> Text:
    return Text.assemble("\n", line(text, "bold"))


def note(text: str) -> Text:
    return Text.assemble(("Note  ", "yellow"), line(text))


def mark(passed: bool) -> Text:
    return Text("pass", "green") if passed else Text("FAIL", "bold red")


def table(*columns: str) -> Table:
    """A column whose title starts with ">" holds numbers: it is set right and never wrapped."""
    grid = Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0), header_style="dim"
    )
    for title in columns:
        numeric = title.startswith(">")
        grid.add_column(
            line(title.lstrip(">")), justify="right" if numeric else "left", no_wrap=numeric, overflow="fold"
        )
    return grid


def add_row(grid: Table, *cells: str | Text, style: str = "") -> None:
    grid.add_row(*(cell if isinstance(cell, Text) else line(cell) for cell in cells), style=style)
