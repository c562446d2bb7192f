"""Lines that end in an ellipsis. GMAT joins each to the next before it looks for a comment."""

import re

from burnproof.formats.gmat_script.statements import refusal

# A quoted % starts no comment. A quote straight after a name or a bracket is a transpose.
_BEFORE_COMMENT = re.compile(r"(?:(?<![\w)\]])'[^']*'|[^%])*+")
_ELLIPSIS = "..."


def joined_lines(text: str) -> str:
    """Put each statement on its first line. The lines that it took are left empty, so that none changes its number."""
    lines, first = text.split("\n"), None
    pieces = [[line] for line in lines]
    for index, line in enumerate(lines):
        if not (line := line.strip()):
            continue
        if line.startswith("%"):
            if first is not None:
                raise refusal(index + 1, "GMAT allows no comment inside a continued line. Move it above.")
            continue
        goes_on = line.endswith(_ELLIPSIS)
        if goes_on and not _BEFORE_COMMENT.fullmatch(line):
            raise refusal(
                index + 1,
                'this comment ends in "...", so GMAT takes the next line as part of it, and never runs that line. '
                "Remove the dots.",
            )
        first = index if first is None else first
        pieces[index].clear()
        pieces[first].append(line.removesuffix(_ELLIPSIS))
        first = first if goes_on else None
    return "\n".join(" ".join(parts) for parts in pieces)
