"""Read a script's statements in order. A command is read, skipped as output, or else refused."""

from collections.abc import Callable, Iterable
from pathlib import Path

from burnproof.formats.gmat_script.arithmetic import Linear, NotKnown, ScriptVariable
from burnproof.formats.gmat_script.assignments import Workspace
from burnproof.formats.gmat_script.flying import ScriptFlight
from burnproof.formats.gmat_script.resources import as_constant
from burnproof.formats.gmat_script.statements import CALL, ScriptStatement, every
from burnproof.formats.gmat_script.targeting import ScriptTarget

_MOST_WORK = 1_500_000  # words and signs, with each loop written out
_MOST_RESOURCES = 3000
_COMMAND_WORK = 10
_OUTPUT = (
    *("Report", "Write", "Toggle", "PenUp", "PenDown", "MarkPoint", "ClearPlot"),
    *("UpdateDynamicData", "FindEvents", "CommandEcho", "Save", "SaveMission"),
)
_FIXES = {
    "While": "Use a For with a count, or a Propagate to a time.",
    "Optimize": "Put in the values that it finds, or use a Target.",
    "#Include": "Paste that file's lines here.",
    CALL: "Write out what it does.",
}


class ScriptSequence:
    def __init__(self, statements: tuple[ScriptStatement, ...], script: Path, most_steps: int) -> None:
        self.workspace = Workspace()
        self.flight = flight = ScriptFlight(self.workspace, script, statements, most_steps)
        self.variables: list[ScriptVariable] = []
        self.notes: dict[int, list[str]] = {}  # by line, so that a loop gives each once
        self.skipped: dict[str, None] = {}
        self._target: ScriptTarget | None = None
        self._work, self._has_stopped = 0, False
        self._readers: dict[str, Callable[[ScriptStatement], None]] = {
            **dict.fromkeys(_OUTPUT, lambda command: self.skipped.setdefault(command.keyword)),
            "Create": self._create,
            "=": self._assign,
            "BeginMissionSequence": lambda _: None,
            "Propagate": flight.propagate,
            "Maneuver": flight.maneuver,
            "BeginFiniteBurn": flight.begin_burn,
            "EndFiniteBurn": flight.end_burn,
            "For": self._loop,
            "If": self._branch,
            "Target": self._solve,
            "Vary": lambda command: self._within_target(command).vary(command),
            "Achieve": lambda command: self._within_target(command).achieve(command),
            "Stop": self._stop,
        }
        self._read(statements)

    def _read(self, statements: Iterable[ScriptStatement]) -> None:
        for statement in statements:
            if self._has_stopped:
                return
            if statement.keyword not in self._readers:
                fix = _FIXES.get(statement.keyword, "Correct it or remove it.")
                raise statement.refusal(
                    f"burnproof does not read {statement.keyword}, which may change the flight. {fix}"
                )
            self._spend(statement)
            self.workspace.in_sequence |= statement.keyword not in ("Create", "=")
            self._readers[statement.keyword](statement)

    def _spend(self, statement: ScriptStatement) -> None:
        self._work += statement.size + _COMMAND_WORK
        if self._work + _COMMAND_WORK * self.workspace.resources.lookups > _MOST_WORK:
            raise statement.refusal(
                "with its loops written out, the script is too long by here. Lower their counts."
            )

    def _create(self, command: ScriptStatement) -> None:
        resources = self.workspace.resources
        if self.workspace.in_sequence:
            raise command.refusal("nothing can be created in the mission sequence. Move this above it.")
        kind, *names = (part.name for part in command.parts if part.kind == "identifier")
        for name in names:
            resources.create(kind, name, command.line)
        if len(resources.named) > _MOST_RESOURCES:
            raise command.refusal(f"the script creates over {_MOST_RESOURCES:,} resources. Split it.")

    def _assign(self, command: ScriptStatement) -> None:
        left, right = command.parts
        self.workspace.assign(left, self.workspace.evaluate(right, command.line), command.line)

    def _loop(self, command: ScriptStatement) -> None:
        """GMAT adds the step at each turn, so that rounding may lose the last."""
        counter, span = command.parts
        value, *steps, last = (
            self.workspace.constant(part, "the range", command.line) for part in span.parts
        )
        if not (step := steps[0] if steps else 1.0):
            raise command.refusal("a loop's step cannot be 0. Correct it.")
        while (value <= last if step > 0 else value >= last) and not self._has_stopped:
            self._spend(command)
            self.workspace.assign(counter, Linear(value), command.line)
            self._read(command.body)
            value += step

    def _branch(self, command: ScriptStatement) -> None:
        condition = self.workspace.evaluate(command.parts[0], command.line)
        inside = {one.keyword for one in every((*command.body, *command.otherwise))} - {"If"}
        if isinstance(condition, NotKnown) and inside <= {*_OUTPUT}:
            self.skipped |= dict.fromkeys(sorted(inside))
        else:
            self._read(command.body if as_constant(condition, "this If", command.line) else command.otherwise)

    def _solve(self, command: ScriptStatement) -> None:
        if self._target:
            raise command.refusal("burnproof does not solve one Target inside another. Join the two.")
        self._target = target = ScriptTarget(command, self.flight)
        self._read(command.body)
        target.finish()
        self.variables += target.variables
        self.notes.setdefault(command.line, list(target.notes()))
        self._target = None
        if target.stops:
            self._stop(command)

    def _within_target(self, command: ScriptStatement) -> ScriptTarget:
        if not self._target:
            raise command.refusal(f"{command.keyword} belongs between Target and EndTarget. Move it there.")
        return self._target

    def _stop(self, command: ScriptStatement) -> None:
        if self._target:
            raise command.refusal("this would stop the Target before it is solved. Remove it.")
        note = f"Line {command.line}: the script stops here, so what follows is not read."
        self.notes.setdefault(command.line, []).append(note)
        self._has_stopped = True
