"""A report as HTML for a notebook's cell.

Styles are inline, as a style sheet would reach the whole notebook. Colours are mixed with the theme's own ink.
"""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from typing import Literal

from rich.console import Console, RenderableType
from rich.segment import Segment
from rich.table import Column, Table
from rich.text import Text

from burnproof.formats.text import printable
from burnproof.report.terminal.console import Paragraph, Report, line

Tone = Literal["pass", "fail", "neutral"]

_TONES = {"pass": "#00734f", "fail": "#b83200", "neutral": "#5f6b76"}
# The terminal's green has no entry: it also marks what was chosen, and here only a passing verdict is green.
_STYLES = {
    "bold": "font-weight:600",
    "dim": "opacity:.72",
    "red": "color:color-mix(in srgb,#f03a00 70%,currentColor)",
    "yellow": "color:color-mix(in srgb,#d98a00 60%,currentColor)",
}
_RULE = "border-bottom:1px solid rgba(128,128,128,.35)"
_WIDE = 10_000  # so that no column is dropped, and the browser does the wrapping


def escaped(text: str) -> str:
    """Users' text, for any HTML."""
    return escape(printable(text))


def card(badge: str, tone: Tone, title: str, report: Report, lead: Sequence[str] = ()) -> str:
    """The badge is a word, so it still tells where styles are stripped. The sentences of `lead` go under it."""
    colour = _TONES[tone]
    chip = f"background:{colour};color:#fff;font-weight:700;padding:.1em .6em;border-radius:4px;white-space:nowrap"
    head = (
        f'<div style="font-size:1.1em;margin-bottom:.3em"><span style="{chip}">{escaped(badge)}</span> '
        f'<b style="margin-left:.3em"><bdi>{escaped(title)}</bdi></b></div>'
    )
    parts = list(report)
    if parts and isinstance(parts[0], Text) and parts[0].plain == printable(title):
        del parts[0]
    body = _fragments([*map(line, lead), *parts])
    return _wrapped(head + body, f"border-left:4px solid {colour};padding:.2em 0 .2em .9em")


def plain(report: Report) -> str:
    return _wrapped(_fragments(report), "")


def _fragments(report: Report) -> str:
    console = Console(width=_WIDE, markup=False, emoji=False, highlight=False, force_jupyter=False)
    return "".join(html for part in report for html in _blocks(part, console))


def _wrapped(html: str, style: str) -> str:
    # These classes keep MathJax from reading a name with two dollar signs as a formula.
    return (
        '<div class="burnproof tex2jax_ignore mathjax_ignore" style="line-height:1.45;overflow-wrap:anywhere;'
        f'font-variant-numeric:tabular-nums;{style}">{html}</div>'
    )


def _blocks(part: RenderableType | Segment, console: Console) -> Iterator[str]:
    if isinstance(part, Text):
        gap = ' style="margin-top:.8em"' if part.plain[:1] in ("", "\n") else ""
        yield f"<div{gap}>{_inline(part).lstrip()}</div>"
    elif isinstance(part, Paragraph):
        yield _paragraph(part)
    elif isinstance(part, Table):
        yield _table(part)
    elif lay_out := getattr(part, "__rich_console__", None):
        for inner in lay_out(console, console.options):
            yield from _blocks(inner, console)
    else:
        yield escaped(part.text if isinstance(part, Segment) else str(part))


def _paragraph(paragraph: Paragraph) -> str:
    if not paragraph.sentences:
        return ""
    label = paragraph.label
    words = _styled("<br>".join(map(escaped, paragraph.sentences)), paragraph.style)
    side = f'<span style="flex:none;min-width:{label.cell_len}ch;white-space:pre">{_inline(label)}</span>'
    return f'<div style="display:flex">{side if label.plain else ""}<span>{words}</span></div>'


def _table(grid: Table) -> str:
    def cell(tag: str, column: Column, content: RenderableType, style: object, edge: str) -> str:
        words = _styled(_inline(content), f"{column.style or ''} {style or ''}")
        layout = f"text-align:{column.justify};white-space:pre;padding:.15em .7em;font-weight:400"
        return f'<{tag} style="{layout};{edge}">{words}</{tag}>'

    head = "".join(cell("th", column, column.header, "dim", _RULE) for column in grid.columns)
    body = ""
    for row, *cells in zip(grid.rows, *(column.cells for column in grid.columns), strict=True):
        pairs = zip(grid.columns, cells, strict=True)
        body += "<tr>" + "".join(cell("td", column, one, row.style, "") for column, one in pairs) + "</tr>"
    head = f"<thead><tr>{head}</tr></thead>" if grid.show_header else ""
    return (
        '<div style="overflow-x:auto"><table style="border-collapse:collapse;margin:.2em 0 .4em;table-layout:auto">'
        f"{head}<tbody>{body}</tbody></table></div>"
    )


def _inline(content: RenderableType) -> str:
    text = content if isinstance(content, Text) else line(str(content))
    edges = sorted({0, len(text), *(edge for span in text.spans for edge in (span.start, span.end))})
    pieces = (
        _styled(
            "\n".join(map(escaped, text.plain[start:end].split("\n"))),
            " ".join(str(span.style) for span in text.spans if span.start <= start < span.end),
        )
        for start, end in pairwise(edges)
    )
    return _styled("".join(pieces), str(text.style))


def _styled(html: str, style: str) -> str:
    css = ";".join(_STYLES[word] for word in style.split() if word in _STYLES)
    return f'<span style="{css}">{html}</span>' if css and html else html
