"""The report of `validate`."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import get_args

from rich.table import Table
from rich.text import Text

from burnproof.report.terminal.console import Report, add_row, heading, line, table, verdict_label
from validation.suites.case import Case, Status, Validation
from validation.wording import counted, show

_STYLES = {"agrees": "green", "erratum": "yellow", "fails": "bold red", "skipped": "yellow"}


def validation_report(validation: Validation, every_case: bool) -> Report:
    summary = table("Suite", *(f">{status.capitalize()}" for status in get_args(Status)), "Held against")
    for suite, source in validation.sources.items():
        cases = [case for case in validation.cases if case.suite == suite]
        counts = Counter(case.status for case in cases)
        details = [case.details for case in cases]
        peers = {f"{one['peer']} {one['version']}" for one in details if "peer" in one}
        source = ", ".join(peers) if suite == "peer" and peers else source
        add_row(summary, suite, *(str(counts[status] or "") for status in get_args(Status)), source)
        notable = [case for case in cases if case.status in ("fails", "skipped") or "median" in case.details]
        if shown := cases if every_case else notable:
            yield heading(f"{suite}: {source}")
            yield from _suite(shown)
    yield heading("Summary")
    yield summary
    yield line("")
    if not every_case:
        yield line("Name a suite, or add --all-cases, to see each case.", "dim")
    totals = validation.counts
    tally = f"{totals['agrees']} agree, {totals['erratum']} errata, {totals['fails']} fail, {totals['skipped']} skipped"
    label = verdict_label("pass" if validation.passed else "fail")
    yield label.append(f"{counted(len(validation.cases), 'case')}: {tally}.")


def _suite(cases: Sequence[Case]) -> Report:
    reasons = list(dict.fromkeys(case.reason for case in cases if case.reason))
    published = any(case.printed is not None for case in cases)
    if spreads := [case for case in cases if "median" in case.details]:
        yield _spreads(spreads)
    titles = [">Printed", ">Computed", ">Flown", "Unit"] if published else [">Off by", ">Allowed"]
    grid = table("Case", *titles, ">")
    for case in cases:
        if case not in spreads:
            number = f" [{reasons.index(case.reason) + 1}]" if case.reason else ""
            cells = _published(case) if published else _measured(case)
            add_row(grid, case.name, *cells, Text(case.status + number, _STYLES[case.status]))
    if grid.row_count:
        yield grid
    for number_shown, reason in enumerate(reasons, start=1):
        yield line(f"[{number_shown}] {reason}")


def _published(case: Case) -> list[str]:
    decimals = min(9, max(0, 1 - math.floor(math.log10(case.tolerance or 1) + 1e-9)))
    ours = ["" if value is None else f"{value:.{decimals}f}" for value in (case.computed, case.flown)]
    return [f"{case.printed:.10g}", *ours, case.unit]


def _measured(case: Case) -> list[str]:
    if case.computed is None or case.tolerance is None:
        return ["", ""]
    return [show(abs(case.computed - (case.right or 0)), case.unit, 2), show(case.tolerance, case.unit, 2)]


def _spreads(cases: Sequence[Case]) -> Table:
    grid = table("Error", ">Missions", ">Median", ">95 %", ">Worst", ">")
    for case in cases:
        figures = (show(float(case.details[key]), case.unit, 2) for key in ("median", "p95", "worst"))
        status = Text(case.status, _STYLES[case.status])
        add_row(grid, case.name, str(case.details["missions"]), *figures, status)
    return grid
