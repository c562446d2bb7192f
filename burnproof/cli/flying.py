"""The options of every command that flies a mission."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from burnproof.cli.common import as_flags, pass_or_fail, print_json

if TYPE_CHECKING:
    from burnproof.api.mission import Mission
    from burnproof.api.verify import Verdict

forces_option = click.option(
    "--forces",
    metavar="LIST",
    multiple=True,
    callback=lambda _context, _option, lists: ",".join(lists) if lists else None,
    help="The perturbations, in place of the mission's own: j2, tesseral, sun, moon, srp, drag, or none.",
)
finite_option = click.option(
    "--finite/--impulsive", default=None, help="Fly each burn as a thrust arc, or as an impulse."
)
correct_option = click.option(
    "--correct", is_flag=True, help="Differential correction: adjust the burns until the goals hold."
)
plan_option = click.option(
    "--plan", metavar="FILE", help="Fly another's burns: an OPM, a GMAT script or a mission of plain burns."
)
within_option = click.option(
    "--within", metavar="LENGTH", help="How nearly the plan must meet the goals.  [default: 1 km]"
)
_engine_option = click.option(
    "--engine", metavar="NAME", help="scipy or taylor.  [default: scipy, or taylor for a long flight]"
)


@dataclass(frozen=True)
class Flying:
    engine: str | None
    forces: str | None
    finite: bool | None
    correct: bool

    def load(self, mission: str) -> "Mission":
        from burnproof.api.mission import with_force_model

        with as_flags(["forces"]):
            return with_force_model(mission, self.forces, self.finite)

    def verify(
        self, mission: "str | Mission", *outputs: str | None, quiet: bool = False, **more: Any
    ) -> "Verdict":
        """Fly and judge a mission. `outputs` are the files to be written: a bad one is refused before the flight."""
        from burnproof.api.mission import document_of, load
        from burnproof.api.studies import is_long
        from burnproof.api.verify import verify
        from burnproof.formats.files import require_writable
        from burnproof.report.terminal.progress_bar import shown_progress
        from sim.engines import INSTALL_FAST, has_fast_engine

        loaded = self.load(mission) if isinstance(mission, str) else mission
        inputs = [*document_of(loaded).inputs, more.get("against")]
        if more.get("plan") is not None:
            more["plan"] = load(more["plan"])
            inputs += document_of(more["plan"]).inputs
        require_writable(*outputs, keep=inputs)
        if not (quiet or more.get("plan") or has_fast_engine()) and is_long(document_of(loaded)):
            warning = "This is a long flight, and heyoka would fly it some thirty times as fast."
            click.echo(f"{warning} {INSTALL_FAST}", err=True)
        with shown_progress(quiet) as progress, as_flags(["engine", "forces", "within", "correct", "object"]):
            return verify(loaded, engine=self.engine, correct=self.correct, **more, progress=progress)


def flying_options(command: Callable[..., int]) -> Callable[..., int]:
    """Add the options, and hand them to the command as one argument, `flying`."""

    @_engine_option
    @forces_option
    @finite_option
    @correct_option
    @wraps(command)
    def gathered(
        engine: str | None, forces: str | None, finite: bool | None, correct: bool, **values: Any
    ) -> int:
        return command(flying=Flying(engine, forces, finite, correct), **values)

    return gathered


def show_written(verdict: "Verdict", paths: list[Path], as_json: bool, notes: Iterable[str] = ()) -> int:
    from burnproof.api.verify import record_of
    from burnproof.report.terminal.console import show_report
    from burnproof.report.terminal.verdict import closing_lines

    if as_json:
        files = list(map(str, paths))
        print_json({"format": 1, "verdict": pass_or_fail(verdict), "files": files, "notes": list(notes)})
    else:
        show_report(closing_lines(record_of(verdict), written=[*(f"Wrote {path}" for path in paths), *notes]))
    return 0 if verdict else 1
