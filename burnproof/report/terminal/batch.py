"""The report of `verify` on several missions."""

from collections.abc import Sequence

from rich.table import Table
from rich.text import Text

from burnproof.report.batch import Batch, MissionResult, batch_tally
from burnproof.report.terminal.console import (
    Paragraph,
    Report,
    add_row,
    line,
    mark,
    note,
    table,
    verdict_label,
)
from validation.wording import lapse

_MOST_FAILURES_SHOWN = 5


def batch_report(
    batch: Batch, quiet: bool = False, in_full: bool = False, written: Sequence[str] = ()
) -> Report:
    """What there is to say of each mission, then a row for each, and last the verdict on all."""
    for result in batch.results:
        if said := list(_remarks(result, quiet, in_full)):
            yield line(result.source, "bold")
            yield from said
            yield line("")
    if not quiet:
        yield _rows(batch.results)
        yield line("")
    reasons: dict[str, list[str]] = {}
    for path, reason in batch.skipped:
        reasons.setdefault(reason, []).append(path)
    for reason, paths in reasons.items():
        yield Paragraph(Text("Skipped  ", "yellow"), [f"{reason}: {', '.join(paths)}"])
    documents = [one.document for one in batch.results if one.document and not _is_told(one, quiet)]
    if untold := sum(bool(document["notes"] or document["unused"]) for document in documents):
        yield note(f"Of those that passed, {untold:,} had notes or unused keys, which --quiet leaves out.")
    yield from map(line, written)
    yield verdict_label(batch.verdict).append(batch_tally(batch))


def _is_told(result: MissionResult, quiet: bool) -> bool:
    return bool(result.problems or result.has_caveat or not quiet)


def _remarks(result: MissionResult, quiet: bool, in_full: bool) -> Report:
    if result.document is None:
        yield from (line(row, "dim") for row in result.report.splitlines())
        yield Paragraph(_mark(result).append("  "), result.problems)
        return
    if in_full:
        yield from map(line, result.report.splitlines())
        return
    if _is_told(result, quiet):
        yield from map(note, result.document["notes"])
        if unused := result.document["unused"]:
            yield note(f"Not used in this flight: {', '.join(unused)}.")
    for problem in result.problems[:_MOST_FAILURES_SHOWN]:
        yield Paragraph(_mark(result).append("  "), [problem])
    if (more := len(result.problems) - _MOST_FAILURES_SHOWN) > 0:
        yield line(f"      and {more:,} more; --all-checks lists them.")


def _mark(result: MissionResult) -> Text:
    if result.document is None:
        return Text("CRASH" if result.ending == "crash" else "ERROR", "bold red")
    return mark(result.ending == "pass")


def _rows(results: Sequence[MissionResult]) -> Table:
    grid = table("Result", "Mission", ">Goals", ">Δv m/s", ">Lasts")
    for result in results:
        figures = []
        if flown := result.document:
            dv = f"{flown['total_dv_km_s'] * 1000:,.3f}"
            figures = [str(flown["goals"]), dv, lapse(flown["duration_s"])]
        add_row(grid, _mark(result), result.source, *figures)
    return grid
