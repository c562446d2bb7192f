"""CSV that is safe to open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable

from burnproof.printable import printable


def csv_header(titles: Iterable[str]) -> str:
    """A title starts with our own words, so a name such as "=1+1" inside it does not start a cell.

    Where a spreadsheet splits at semicolons it could, and an apostrophe then keeps it from being a formula.
    """
    line = csv_lines([[re.sub(r'(;[\s"]*)(?=[-=+@])', r"\1'", printable(title)) for title in titles]])
    return line if line.isascii() else "\ufeff" + line  # without the mark, Excel misreads UTF-8


def csv_lines(rows: Iterable[Iterable[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue()
