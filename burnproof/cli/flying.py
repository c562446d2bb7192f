"""The options of every command that flies a mission."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, fields
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from burnproof.cli.common import as_flags

if TYPE_CHECKING:
    from burnproof.mission import MissionLike
    from burnproof.verifying import Verdict

forces_option = click.option(
    "--forces",
    metavar="LIST",
    multiple=True,
    callback=lambda _context, _option, lists: ",".join(lists) if lists else None,
    help="Fly with these, in place of the mission's own: j2, tesseral, sun, moon, srp, drag, or none.",
)
correct_option = click.option(
    "--correct", is_flag=True, help="Adjust the burns until the goals hold in this sky."
)
_OPTIONS = [
    click.option(
        "--engine",
        default="scipy",
        show_default=True,
        metavar="NAME",
        help="The integrator: scipy or taylor.",
    ),
    forces_option,
    click.option(
        "--finite/--impulsive", default=None, help="Fly each burn as a thrust arc, or as an impulse."
    ),
    correct_option,
]


@dataclass(frozen=True)
class Flying:
    engine: str
    forces: str | None
    finite: bool | None
    correct: bool

    def verify(self, mission: "MissionLike", *outputs: str | None, **more: Any) -> "Verdict":
        """`outputs` are the files that will be written, so that a bad one is refused before the flight."""
        from burnproof.files import require_writable
        from burnproof.mission import load
        from burnproof.terminal.progress import shown_progress
        from burnproof.verifying import verify

        loaded = load(mission)
        require_writable(*outputs, keep=[*loaded._inputs, more.get("against")])
        with shown_progress() as progress, as_flags(["engine", "forces", "within"]):
            return verify(loaded, **asdict(self), **more, progress=progress)


def flying_options(command: Callable[..., int]) -> Callable[..., int]:
    """Add the options, and hand them to the command as one argument, `flying`."""

    @wraps(command)
    def gathered(**values: Any) -> int:
        return command(
            flying=Flying(**{field.name: values.pop(field.name) for field in fields(Flying)}), **values
        )

    decorated: Callable[..., int] = gathered
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated
