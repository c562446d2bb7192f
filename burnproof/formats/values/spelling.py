"""Which known words a user may have meant. A wrong guess misleads, so there is none unless it is near."""

import re
from collections.abc import Collection

_UNIT_ENDING = re.compile(r"(_(km|m|s|deg|rad|kg|n|days?))+$")
_MOST_GUESSES = 3


def likely_meant(typed: str, known: Collection[str]) -> list[str]:
    """The known words that `typed` misspells, or else shortens, or else adds a unit to. All are in snake case."""
    slips = {name: _slips(typed, name) for name in known if _misspells(typed, name)}
    found = (
        [name for name, count in slips.items() if count == min(slips.values())]
        or [name for name in known if _shortens(typed, name)]
        or [name for name in known if name == _UNIT_ENDING.sub("", typed)]
    )
    return found if len(found) <= _MOST_GUESSES else []


def _misspells(typed: str, name: str) -> bool:
    """Compare word by word, since a long shared word would make max_altitude seem near min_altitude."""
    parts, wanted = typed.split("_"), name.split("_")
    if len(parts) != len(wanted):
        parts, wanted = ["".join(parts)], ["".join(wanted)]
        return _is_slip(parts[0], wanted[0]) and _slips(parts[0], wanted[0]) <= 1
    return all(map(_is_slip, parts, wanted))


def _is_slip(typed: str, word: str) -> bool:
    if sorted(filter(str.isdigit, typed)) != sorted(filter(str.isdigit, word)):
        return False  # j3 is another thing than j2
    if max(len(typed), len(word)) < 3:
        return typed in (word, word[::-1])
    allowed = 2 if len(word) > 7 and typed[:1] == word[:1] else 1
    return abs(len(typed) - len(word)) <= allowed and _slips(typed, word) <= allowed


def _shortens(typed: str, name: str) -> bool:
    """Whether `typed` abbreviates `name`, as `inc`, `arg_of_perigee` and `perigee` do their keys."""
    parts, wanted = typed.split("_"), name.split("_")
    return len(parts) <= len(wanted) and all(
        part == word or (len(part) >= 3 and word.startswith(part))
        for part, word in zip(parts, wanted, strict=False)
    )


def _slips(typed: str, word: str) -> int:
    """The fewest letters added, dropped, changed or swapped with a neighbour: the Damerau–Levenshtein distance."""
    rows = [list(range(len(word) + 1))]
    for i, letter in enumerate(typed, start=1):
        row = [i]
        for j, wanted in enumerate(word, start=1):
            ways = [rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (letter != wanted)]
            if i > 1 and j > 1 and (typed[i - 2], letter) == (wanted, word[j - 2]):
                ways.append(rows[-2][j - 2] + 1)
            row.append(min(ways))
        rows.append(row)
    return rows[-1][-1]
