"""The report of `verify`: the timeline, the final orbit, the budget, the goals, and last the verdict."""

from collections.abc import Iterable, Iterator, Sequence

from burnproof.report.terminal.comparisons import comparison_report
from burnproof.report.terminal.console import (
    Paragraph,
    Report,
    add_row,
    heading,
    line,
    mark,
    note,
    prose,
    table,
    verdict_label,
)
from burnproof.report.terminal.perturbations import correction, perturbation_report
from burnproof.report.terminal.tables import tables_report
from burnproof.report.terminal.timeline import timeline_table
from burnproof.report.topics.checks import SortedChecks, check_figures, explained, found, wanted
from burnproof.report.topics.final_orbit import final_orbit
from burnproof.report.topics.firings import firing_tables
from burnproof.report.topics.given import beside_ours
from burnproof.report.topics.statement import statement_table
from burnproof.report.topics.station_keeping import has_statement, years_tables
from burnproof.report.topics.summary import constants, cost, outcome, scope, tally
from validation.checks.check import Check
from validation.record import FlightRecord
from validation.wording import counted, steps_called

_LABEL_WIDTH = 13


def verdict_report(
    record: FlightRecord, all_checks: bool = False, written: Iterable[str] = (), all_burns: bool = False
) -> Report:
    checks = SortedChecks.of(record.checks)
    yield line(record.mission.name, "bold")
    timeline = timeline_table(record, all_burns=all_burns, with_misses=False)
    yield from tables_report([timeline, *firing_tables(record, all_burns), *years_tables(record)])
    yield line("")
    yield _entry("Last orbit" if record.flight.stopped else "Final orbit", final_orbit(record))
    yield from _budget(record)
    yield from perturbation_report(record)
    yield from comparison_report(record)
    yield from _every_check(record.checks) if all_checks else _goals(record, checks)
    yield line("")
    yield _entry("Self-checks", [_self_checks(checks)])
    yield _entry("Model", _model(record), "dim")
    yield from _unused(record)
    told = record.failures if all_checks else _worth_explaining(record.failures, checks)
    more = len(record.failures) - len(told)
    summary = tally(record) + (f" The table of goals has the other {more:,}." if more else "")
    yield from closing_lines(record, written, "" if record.passed else summary, told)


def quiet_report(record: FlightRecord, written: Iterable[str]) -> Report:
    yield from _unused(record)
    yield from (part for part in closing_lines(record, written) if str(part))


def _unused(record: FlightRecord) -> Report:
    if record.unused:
        yield _entry("Not used", [", ".join(record.unused)], "dim")


def closing_lines(
    record: FlightRecord,
    written: Iterable[str] = (),
    summary: str | None = None,
    failures: Sequence[Check] | None = None,
) -> Report:
    """The notes, the failures (by default all), what was written, a summary (the outcome), and the verdict."""
    yield line("")
    yield from (note(str(one)) for one in record.notes)
    for check in record.failures if failures is None else failures:
        place = "" if check.step is None else f"step {check.step}  "
        finding, *hint = explained(check)
        yield Paragraph(mark(False).append("  "), [place + finding, *hint])
    yield from map(line, written)
    if summary := outcome(record) if summary is None else summary:
        yield prose(summary)
    yield Paragraph(verdict_label("pass" if record.passed else "fail"), [scope(record)])


def _worth_explaining(failures: Sequence[Check], checks: SortedChecks) -> list[Check]:
    """The failures to spell out. Of those in the table of goals, only each step's first and any with a hint."""
    tabled = [check for check in checks.goals if not check.passed]
    first = {check.step: check for check in reversed(tabled)}
    plain = {id(one) for one in tabled if one.step and one is not first[one.step] and not one.hint}
    return [check for check in failures if id(check) not in plain]


def _entry(label: str, sentences: Sequence[str], style: str = "") -> Paragraph:
    return Paragraph(line(label.ljust(_LABEL_WIDTH), style or "bold"), sentences, style)


def _budget(record: FlightRecord) -> Report:
    yield _entry("Budget", [cost(record), *_propellant(record), *beside_ours(record)])
    yield _entry("Correction", correction(record))
    if has_statement(record):
        yield from tables_report([statement_table(record.statement)])


def _propellant(record: FlightRecord) -> Iterator[str]:
    """A line on the propellant burnt. If there is a statement, it has only what that leaves out."""
    burnt, craft = record.flight.total_propellant, record.mission.spacecraft
    if not (burnt and craft.mass):
        return
    spent, left = f"{burnt:,.2f} kg of propellant", craft.mass - burnt
    if has_statement(record):
        yield from [f"{spent} as flown, with no margin"] if record.statement.margins.dv else []
    elif craft.dry_mass is None:
        yield f"{spent}, which leaves a mass of {left:,.2f} kg"
    elif (spare := round(left - craft.dry_mass, 2) + 0.0) >= 0:
        yield f"{spent}, which leaves {spare:,.2f} kg in the tank"
    else:
        yield f"{spent}, which is {-spare:,.2f} kg more than the tank holds"


def _goals(record: FlightRecord, checks: SortedChecks) -> Report:
    yield heading("Goals and limits")
    grid = table(">Step", "Check", ">Wanted", ">Flown", ">")
    for check in checks.goals:
        add_row(grid, str(check.step or ""), check.subject, wanted(check), found(check), mark(check.passed))
    if checks.supporting:
        add_row(
            grid, "", line(counted(len(checks.supporting), "supporting check"), "dim"), "", "", mark(True)
        )
    yield grid
    if missed := [step.number for step in record.steps if step.goals and not step.is_finished]:
        yield prose(f"The flight stopped before the goals of {steps_called(missed)}.")


def _every_check(checks: Sequence[Check]) -> Report:
    yield heading("Every check")
    grid = table("Check", ">Step", ">Expected", ">Off by", ">Allowed", ">")
    for check in checks:
        add_row(grid, check.family, *check_figures(check), mark(check.passed))
    yield grid


def _self_checks(checks: SortedChecks) -> str:
    count, failed = len(checks.self_checks), sum(not check.passed for check in checks.self_checks)
    if failed:
        return f"{failed:,} of {count:,} failed, as listed below"
    return f"{'both' if count == 2 else f'all {count:,}'} hold: {', '.join(checks.topics)}"


def _model(record: FlightRecord) -> list[str]:
    """The constants and the engine. The verdict names the forces, and a timeline in UTC gives the epoch."""
    mission = record.mission
    j2 = f"J2 = {mission.body.j2:.9g}; " if "j2" in mission.forces else ""
    epoch = "" if mission.is_dated else f"; epoch {mission.date_at(0)}"
    return [constants(mission.body), j2 + record.engine.description + epoch]
