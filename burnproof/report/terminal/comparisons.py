"""The parts of a verdict's report that other tools' flights add."""

from burnproof.report.terminal.console import Paragraph, Report, add_row, heading, line, prose, table
from burnproof.report.topics.times import moment
from validation.checks.ephemeris import AXES
from validation.peers.process import title_of
from validation.record import FlightRecord
from validation.wording import counted, show_error


def comparison_report(record: FlightRecord) -> Report:
    if other := record.comparison:
        yield heading(
            f"Against {other.chosen} in {other.source}" if other.chosen else f"Against {other.source}"
        )
        grid = table("Theirs less ours", ">Largest", ">RMS")
        for axis, largest, rms in zip(AXES, other.largest, other.rms, strict=True):
            add_row(grid, axis.replace("_", "-"), show_error(largest, "km"), show_error(rms, "km"))
        yield grid
        start, end = (moment(record.mission, max(time, 0)) for time in (other.start, other.end))
        when = f"at {end}" if start == end else f"from {start} to {end}"
        yield prose(f"{counted(other.points, 'state')}, {when}{' UTC' if record.mission.is_dated else ''}.")
        if other.left_out:
            yield prose(f"{other.left_out:,} more lie outside the flight's time, and were not compared.")
    if peer := record.cross_check:
        yield heading(f"Cross-check: {title_of(peer.peer)} {peer.version}")
        apart = show_error(peer.max_position, "km")
        yield prose(f"It flew the same burns, and ended up {apart} away at most.")
        shifts = [f"{one.model}, {show_error(one.position, 'km')}. {one.reason}" for one in peer.shifts]
        yield Paragraph(line("  "), shifts, "dim")
