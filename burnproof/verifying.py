"""The main job: plan, fly, judge."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

from burnproof.files import StrPath, write_file
from burnproof.mission import Mission, MissionLike, load
from burnproof.planning import Plan, plan_inside, summarise
from burnproof.snapshot import Snapshot, mission_time, snapshot
from burnproof.track import Track
from burnproof.verdict_json import verdict_document
from sim.engines import Engine
from sim.engines.scipy_engine import ScipyEngine
from sim.errors import at_place
from validation import verdict as inner
from validation.checks.check import Check


class Verdict:
    """Whether the plan is right, and all that was measured. It is true only if every check passed."""

    def __init__(self, mission: Mission, judged: inner.Verdict) -> None:
        self.mission = mission
        self._judged = judged

    @property
    def passed(self) -> bool:
        return self._judged.passed

    @property
    def checks(self) -> tuple[Check, ...]:
        return self._judged.checks

    @property
    def failures(self) -> tuple[Check, ...]:
        return self._judged.failures

    @property
    def notes(self) -> tuple[str, ...]:
        return self._judged.notes

    @property
    def plan(self) -> Plan:
        return summarise(self._judged.plan)

    @property
    def total_dv_km_s(self) -> float:
        return self._judged.flight.total_dv

    @property
    def duration_s(self) -> float:
        return self._judged.flight.duration

    @cached_property
    def _track(self) -> Track:
        return Track(self._judged)

    def at(self, time: Any) -> Snapshot:
        """The flight at a time since the epoch ("10 h"), at a UTC time, or at its "end"."""
        return snapshot(self._judged, mission_time(self._judged, time))

    def save_html(self, path: StrPath) -> Path:
        """Write a self-contained page with the verdict, the budget, the checks and a player."""
        from burnproof.page import report_page

        return write_file(path, report_page(self._judged))

    def save_gif(self, path: StrPath) -> Path:
        from burnproof.plot.animation import gif

        return write_file(path, gif(self))

    def to_dict(self) -> dict[str, Any]:
        """The document that `verify --json` prints."""
        return verdict_document(self._judged)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        from burnproof.terminal.console import as_text
        from burnproof.terminal.verdict import verdict_report

        return as_text(verdict_report(self._judged))

    def __repr__(self) -> str:
        return f"<Verdict {self.mission.name!r}: {'pass' if self.passed else 'fail'}>"


def verify(mission: MissionLike, *, cross_check: bool = False, peer_python: StrPath | None = None) -> Verdict:
    """Plan a Mission, a mission file or a bundled example, fly it numerically, and compare the two.

    With `cross_check`, boinor flies the same burns; with `peer_python`, the poliastro in that Python does.
    """
    loaded = load(mission)
    made = plan_inside(loaded)
    with_peer = cross_check or peer_python is not None
    engine: Engine = ScipyEngine()
    if with_peer:  # then any difference is the peer's, or a real one
        engine = engine.finer() or engine
    with at_place(loaded._place):
        judged = inner.verify_plan(made, engine)
    if with_peer:
        judged = inner.with_cross_check(judged, None if peer_python is None else os.fspath(peer_python))
    return Verdict(loaded, judged)
