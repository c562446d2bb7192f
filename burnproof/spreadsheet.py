"""CSV that is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable

from burnproof.printable import printable

# Without this mark, Excel reads UTF-8 as a legacy code page.
UTF8_MARK = "\ufeff"


def text_cell(text: str) -> str:
    """An apostrophe keeps a name such as "=1+1" from being run as a formula."""
    shown = printable(text)
    return f"'{shown}" if shown.lstrip().startswith(("=", "+", "-", "@")) else shown


def csv_lines(rows: Iterable[Iterable[object]]) -> str:
    """Text that is not ASCII needs UTF8_MARK before the first line."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue()
