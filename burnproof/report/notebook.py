"""What a notebook shows of a mission and of each result. Only a flight that was judged says PASS or FAIL."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from analytic.plan import PlannedBurn
from burnproof.formats.mission_file.document import MissionDocument
from burnproof.formats.mission_file.syntax import parse_toml
from burnproof.formats.values.table import keyword
from burnproof.report.markup import Tone, card, escaped, plain
from burnproof.report.terminal.console import Paragraph, Report, heading, line
from burnproof.report.terminal.optimum import Trade, optimum_report
from burnproof.report.terminal.tables import tables_report
from burnproof.report.terminal.verdict import verdict_report
from burnproof.report.topics.checks import explained
from burnproof.report.topics.summary import outcome
from burnproof.report.topics.tables import ReportColumn, ReportTable, figure_column
from validation.record import FlightRecord
from validation.wording import clock, counted, lapse

_MOST_STEPS = 40


def mission_html(document: MissionDocument) -> str:
    return card("Mission", "neutral", document.spec.name, _as_written(parse_toml(document.text())))


def _as_written(tables: dict[str, Any]) -> Report:
    steps = [{keyword(key): value for key, value in step.items()} for step in tables.get("steps", [])]
    for key, value in tables.items():
        if key == "targets":
            yield from (_labelled("target", f"{name}: {_listed(orbit)}") for name, orbit in value.items())
        elif key not in ("format", "name", "steps"):
            yield _labelled(key, _listed(value))
    yield heading(counted(len(steps), "step"))
    for number, step in enumerate(steps[:_MOST_STEPS], start=1):
        yield _labelled(f"{number} {step.pop('do')}", _listed(step))
    if len(steps) > _MOST_STEPS:
        yield line(f"and {len(steps) - _MOST_STEPS:,} more, which to_toml() lists.", "dim")


def _labelled(label: str, words: str) -> Paragraph:
    return Paragraph(line(f"{label} ".ljust(14), "dim"), [words])


def _listed(value: Any, brackets: bool = False) -> str:
    if isinstance(value, Mapping):
        text, ends = ", ".join(f"{key} = {_listed(one, True)}" for key, one in value.items()), "{}"
    elif isinstance(value, list):
        text, ends = ", ".join(_listed(one, True) for one in value), "[]"
    else:
        return " ".join(str(value).split())
    return text.join(ends) if brackets else text


def plan_html(burns: Sequence[PlannedBurn], total_dv: float, duration: float) -> str:
    columns = [
        ReportColumn("Step", "", [str(burn.step) for burn in burns], "Total", is_text=True),
        ReportColumn("Elapsed", "", [clock(burn.t_s) for burn in burns]),
        ReportColumn("Burn", "", [burn.label for burn in burns], is_text=True),
        *figure_column("Δv", "m/s", [burn.magnitude_km_s for burn in burns], 3, 1000, summed=True),
        *figure_column("Propellant", "kg", [burn.propellant_kg for burn in burns], 2, summed=True),
        *figure_column("Length", "s", [burn.duration_s for burn in burns], 1),
        *figure_column(
            "Est. loss", "m/s", [burn.estimated_loss_km_s for burn in burns], 2, 1000, summed=True
        ),
    ]
    key = ["A plan is not a verdict: verify() says whether it is right."]
    report = tables_report([ReportTable(counted(len(burns), "burn"), columns, key)] if burns else [])
    return card("Plan", "neutral", f"Δv {total_dv * 1000:,.3f} m/s in {lapse(duration)}", report)


def verdict_html(record: FlightRecord) -> str:
    return _judged(record, record.mission.name, verdict_report(record))


def optimum_html(optimum: Trade, record: FlightRecord | None) -> str:
    report = optimum_report(optimum, record, True, ())
    return _judged(record, optimum.name, report) if record else card("NO PLAN", "fail", optimum.name, report)


def _judged(record: FlightRecord, title: str, report: Report) -> str:
    """A terminal is read from the bottom and a cell from the top, so the outcome and the first failure lead."""
    lead = [outcome(record), *_first_failure(record)]
    tone: Tone = "pass" if record.passed else "fail"
    return card(tone.upper(), tone, title, report, lead)


def _first_failure(record: FlightRecord) -> Iterator[str]:
    for check in record.failures[:1]:
        place = "" if check.step is None else f"in step {check.step}, "
        yield f"First failure: {place}{' '.join(explained(check))}"


@dataclass(frozen=True)
class Player:
    """The report page in a frame. A notebook shows it, and `str` gives the HTML for any other page."""

    title: str
    height: int
    page: str = field(repr=False)

    def __str__(self) -> str:
        # The frame has a document of its own, so the ids, styles and keys of two players never meet.
        return (
            f'<iframe title="{escaped(self.title)}" sandbox="allow-scripts" width="100%" '
            f'height="{self.height}" style="border:1px solid rgba(128,128,128,.35);border-radius:6px;'
            f'box-sizing:border-box" srcdoc="{escape(self.page)}"></iframe>'
        )

    def _repr_html_(self) -> str:
        return str(self) + plain([line("The player runs only in a notebook that you trust.", "dim")])
