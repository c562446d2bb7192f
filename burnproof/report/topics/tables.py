"""Tables of figures, as the terminal and the page share them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

NOTHING = "-"


@dataclass(frozen=True)
class ReportColumn:
    """A column. It may be left out for room if it is `spare`, and beside a timeline if it is `in_timeline`."""

    title: str
    unit: str
    cells: Sequence[str]
    total: str = ""
    is_text: bool = False
    spare: bool = False
    in_timeline: bool = False


@dataclass(frozen=True)
class ReportTable:
    title: str
    columns: Sequence[ReportColumn]
    key: Sequence[str]  # the sentences that say how to read it
    findings: Sequence[str] = ()  # and those that say what follows from it
    is_headed: bool = False  # its first two columns name each row


def total(values: Iterable[float | None]) -> float | None:
    """The sum of the values that are known, or None if none is."""
    known = [value for value in values if value is not None]
    return sum(known) if known else None


def figure_column(
    title: str,
    unit: str,
    values: Sequence[float | None],
    decimals: int,
    scale: float = 1.0,
    *,
    summed: bool = False,
    spare: bool = False,
) -> list[ReportColumn]:
    """A column, or none if it would be empty."""
    if (whole := total(values)) is None:
        return []
    cells = [figure_text(value, decimals, scale) for value in values]
    foot = figure_text(whole, decimals, scale) if summed else ""
    return [ReportColumn(title, unit, cells, foot, spare=spare)]


def figure_text(value: float | None, decimals: int, scale: float = 1.0) -> str:
    return NOTHING if value is None else f"{round(value * scale, decimals) + 0.0:,.{decimals}f}"
