"""When things happen: in UTC if the mission has a date, and otherwise from its start."""

from collections.abc import Sequence

from burnproof.formats.values.epochs import utc_text
from burnproof.report.topics.tables import ReportColumn
from sim.mission.spec import MissionSpec
from validation.wording import clock


def utc_second(mission: MissionSpec, time: float) -> str:
    return utc_text(mission.epoch, time, 0)[:19].replace("T", " ")


def moment(mission: MissionSpec, time: float) -> str:
    return utc_second(mission, time) if mission.is_dated else clock(time)


def time_column(mission: MissionSpec, times: Sequence[float | None]) -> ReportColumn:
    cells = ["" if time is None else moment(mission, time) for time in times]
    return ReportColumn("UTC" if mission.is_dated else "Elapsed", "", cells, is_text=mission.is_dated)
