"""The look that all reports share. Nothing is ever read as markup, so users' text stays text."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rich import box
from rich.cells import cell_len, chop_cells
from rich.console import Console, ConsoleOptions, JustifyMethod, RenderableType, RenderResult
from rich.segment import Segments
from rich.table import Table
from rich.text import Text

from burnproof.formats.text import printable
from validation.wording import in_days_and_hours

Report = Iterable[RenderableType]

_NARROWEST = 80
# A figure stays with its unit, and a setting with its value, so that either can be copied.
_UNBROKEN = re.compile(
    r'(?:\S+ = )?"[^"]{0,40}"\S*'
    r"|\S{0,20}\d (?:[mk]?m(?:/s)?|kg|min|yr|[dhsN%])(?!\w)\S*"
    r"|(?:\d+d|epoch|step|raan|longitude|argument of perigee) -?\d\S*"
    r"|[^ ]+"
)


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
        # Piped, a plain line such as a name or a path stays whole.
        console.print(part, soft_wrap=isinstance(part, Text))
    lines = "".join(f"{row.rstrip()}\n" for row in buffer.getvalue().splitlines())
    return lines if encoding.startswith("utf") else lines.translate(_PLAIN_SIGNS)


_PLAIN_SIGNS = str.maketrans(
    {
        "─": "-",
        "Δ": "d",
        "μ": "mu",
        "≥": ">=",
        "≤": "<=",
        "−": "-",
        "→": "->",
        "σ": "sigma",
        "×": "x",
        "∞": "inf",
    }
)


def line(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)


def heading(text: str) -> Text:
    return Text.assemble("\n", line(text, "bold"))


@dataclass(frozen=True)
class Paragraph:
    """Sentences that are wrapped to the width, each on a new line, and hang from a label."""

    label: Text
    sentences: Sequence[str]
    style: str = ""

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        label, room = self.label, options.max_width - self.label.cell_len
        for sentence in self.sentences:
            for row in _wrapped(printable(sentence), room):
                yield Text.assemble(label, (row, self.style))
                label = Text(" " * label.cell_len)


def _wrapped(sentence: str, room: int) -> list[str]:
    rows, start, end = [], 0, 0
    for word in _UNBROKEN.finditer(sentence):
        if end > start and cell_len(sentence[start : word.end()]) > room:
            rows.append(sentence[start:end])
            start = word.start()
        end = word.end()
    return [part for row in [*rows, sentence[start:]] for part in chop_cells(row, room)]


def prose(text: str, style: str = "") -> Paragraph:
    return Paragraph(Text(), [text], style)


def note(text: str) -> Paragraph:
    return Paragraph(Text("Note  ", "yellow"), [in_days_and_hours(text)])


def mark(passed: bool) -> Text:
    return Text("pass", "green") if passed else Text("FAIL", "bold red")


def verdict_label(verdict: str) -> Text:
    style = "bold green" if verdict == "pass" else "bold red"
    return Text.assemble((f"Verdict: {verdict.upper()}", style), ". ")


def table(*columns: str) -> Table:
    """A column whose title starts with ">" holds numbers: it is set right and never wrapped."""
    grid = Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0), header_style="dim"
    )
    for title in columns:
        numeric = title.startswith(">")
        side: JustifyMethod = "right" if numeric else "left"
        grid.add_column(line(title.lstrip(">")), justify=side, no_wrap=numeric, overflow="fold")
    return grid


def add_row(grid: Table, *cells: str | Text, style: str = "") -> None:
    grid.add_row(*(cell if isinstance(cell, Text) else line(cell) for cell in cells), style=style)
