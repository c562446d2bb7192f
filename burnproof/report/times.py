"""When things happen: in UTC if the mission has a date, and otherwise from its start."""

from collections.abc import Sequence

from analytic.mission import DEFAULT_EPOCH, MissionSpec
from burnproof.formats.values.epochs import utc_text
from burnproof.report.tables import ReportColumn
from validation.wording import clock


def is_dated(mission: MissionSpec) -> bool:
    """By identity, as a mission may well give the very date that is the default."""
    return mission.epoch is not DEFAULT_EPOCH


def utc_second(mission: MissionSpec, time: float) -> str:
    return utc_text(mission.epoch, time, 0)[:19].replace("T", " ")


def moment(mission: MissionSpec, time: float) -> str:
    return utc_second(mission, time) if is_dated(mission) else clock(time)


def time_column(mission: MissionSpec, times: Sequence[float | None]) -> ReportColumn:
    cells = ["" if time is None else moment(mission, time) for time in times]
    return ReportColumn("UTC" if is_dated(mission) else "Elapsed", "", cells, is_text=is_dated(mission))
