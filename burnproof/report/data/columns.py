"""Results as columns, for pandas or for anything else."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self, SupportsIndex, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from burnproof.report.markup import plain
from burnproof.report.terminal.console import Report, add_row, line, table
from burnproof.report.topics.tables import NOTHING
from validation.wording import counted

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, NDArray[Any]]
Item = TypeVar("Item")

_ROWS_AT_EACH_END = 10
# A vector's three columns. The first two are named as in the exported CSV.
_COMPONENTS = {
    "r_km": "{}_km",
    "v_km_s": "v{}_km_s",
    "dv_km_s": "dv{}_km_s",
    "command_km_s": "command_{}_km_s",
}


def data_frame(columns: Mapping[str, NDArray[Any]]) -> "pd.DataFrame":
    try:
        import pandas as pd  # noqa: PLC0415 (optional)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            "to_pandas needs pandas. Run `pip install pandas`, or use `columns`, a dict of NumPy arrays.",
            name=error.name,
        ) from None

    def typed(values: NDArray[Any]) -> Any:
        """Left as objects, numbers with a gap in them could be neither plotted nor rounded."""
        if values.dtype != object:
            return values
        kinds = {type(one) for one in values} - {type(None)}
        return pd.Series(values.tolist(), dtype="Int64" if kinds == {int} else None if kinds else float)

    return pd.DataFrame({name: typed(values) for name, values in columns.items()})


def column_of(values: Sequence[Any]) -> NDArray[Any]:
    """The values as an array. Text stays as Python's strings, and what is not known stays None."""
    holds_objects = any(one is None or isinstance(one, str) for one in values)
    return np.array(values, dtype=object if holds_objects else None)


def spread_out(name: str, values: Sequence[Any] | NDArray[Any]) -> Columns:
    """One column, or one for each axis of a vector or each key of a mapping."""
    if name in _COMPONENTS:
        parts = np.reshape(values, (-1, 3)).T
        return {_COMPONENTS[name].format(axis): part for axis, part in zip("xyz", parts, strict=True)}
    if len(values) and isinstance(values[0], Mapping):
        return {f"{name} ({key})": column_of([one[key] for one in values]) for key in values[0]}
    return {name: values if isinstance(values, np.ndarray) else column_of(values)}


def preview(columns: Columns, noun: str) -> Report:
    """The columns as a table to look at. A long one shows only its two ends."""
    count, edge = len(next(iter(columns.values()))), _ROWS_AT_EACH_END
    is_cut = count > 3 * edge
    shown = [*range(edge), None, *range(count - edge, count)] if is_cut else range(count)
    # A column with nothing in it would only push the others out of sight.
    filled = {name: cells for name, cells in columns.items() if any(one not in (None, "") for one in cells)}
    grid = table(*(name if str in map(type, cells[:50]) else f">{name}" for name, cells in filled.items()))
    for index in shown:
        add_row(grid, *("…" if index is None else _cell(values[index]) for values in filled.values()))
    yield from [grid] if count else []
    yield line(counted(count, noun) + (f", of which {2 * edge} are shown" if is_cut else ""), "dim")


def _cell(value: Any) -> str:
    return NOTHING if value is None else f"{value + 0.0:,.9g}" if isinstance(value, float) else str(value)


class Tabular:
    """A result that has `columns`, and so can be a pandas table."""

    @property
    def columns(self) -> Columns:
        raise NotImplementedError

    def to_pandas(self) -> "pd.DataFrame":
        return data_frame(self.columns)


class Rows(tuple[Item, ...], Tabular):
    """A tuple that is a table too, with a row to each item."""

    _noun: ClassVar[str]
    _names: ClassVar[Sequence[str]]

    @overload
    def __getitem__(self, key: SupportsIndex) -> Item: ...
    @overload
    def __getitem__(self, key: slice) -> Self: ...
    def __getitem__(self, key: Any) -> Any:
        return type(self)(super().__getitem__(key)) if isinstance(key, slice) else super().__getitem__(key)

    @property
    def columns(self) -> Columns:
        """An array for each column. What is not known is None."""
        found: Columns = {}
        for name, values in self._values():
            found |= spread_out(name, values)
        return found

    def _values(self) -> Iterator[tuple[str, list[Any]]]:
        return ((name, [getattr(item, name) for item in self]) for name in self._names)

    def _report(self) -> Report:
        return preview(self.columns, self._noun)

    def _repr_html_(self) -> str:
        return plain(self._report())
