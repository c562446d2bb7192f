"""A `Target`: its `Vary` commands become what may vary, and its `Achieve` commands claims."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from burnproof.formats.gmat_script.arithmetic import Linear, ScriptVariable
from burnproof.formats.gmat_script.flying import ScriptFlight
from burnproof.formats.gmat_script.parameters import ANGLE_RANGES, ScriptParameter, claim_of
from burnproof.formats.gmat_script.resources import Resource, as_number
from burnproof.formats.gmat_script.statements import ScriptExpression, ScriptStatement

_MOST_ITERATIONS = 200
_MOST_COMMANDS = 50  # each of Vary and Achieve, in one Target
_VARY = {"Perturbation": 0.001, "Lower": -math.inf, "Upper": math.inf, "MaxStep": math.inf}
_SCALINGS = ("AdditiveScaleFactor", "MultiplicativeScaleFactor")  # Newton's method does not feel them
_TOLERANCE = 0.1
_MODES = {
    "SolveMode": ("Solve", "RunInitialGuess"),
    "ExitMode": ("DiscardAndContinue", "SaveAndContinue", "Stop"),
    "ShowProgressWindow": ("true", "false"),
}
_PLACE, _MOTION = ("X", "Y", "Z"), ("VX", "VY", "VZ")
SAME_TIME = 1e-5  # s


@dataclass
class ScriptTarget:
    """`_offsets` has each claim about a target, with its parts' tolerances, by its step, target and quantity."""

    command: ScriptStatement
    flight: ScriptFlight
    variables: list[ScriptVariable] = field(default_factory=list)
    claimed: list[tuple[int, int]] = field(default_factory=list)  # each Achieve's line and step
    _angles: list[ScriptParameter] = field(default_factory=list)
    _offsets: dict[tuple[int, str, str], tuple[dict[str, str], dict[str, float]]] = field(
        default_factory=dict
    )

    def __post_init__(self) -> None:
        solver, *lists = self.command.parts
        self.solver = self.flight.resources.use(solver.name, self.command.line, "DifferentialCorrector")
        modes = {name: value.name.strip("'") for name, value in _options(lists, _MODES, self.command).items()}
        for name, mode in modes.items():
            if mode not in _MODES[name]:
                raise self.command.refusal(f'{name} cannot be "{mode}". Use {" or ".join(_MODES[name])}.')
        self.solves, self.stops = modes.get("SolveMode") != "RunInitialGuess", modes.get("ExitMode") == "Stop"

    def vary(self, command: ScriptStatement) -> None:
        workspace, line = self.flight.workspace, command.line
        left, right, given = self._read(command, [*_VARY, *_SCALINGS], len(self.variables))
        guess = as_number(workspace.evaluate(right, line), "the first guess", line).guess
        probe, lower, upper, longest = (
            workspace.constant(given[name], name, line) if name in given else usual
            for name, usual in _VARY.items()
        )
        if not (lower <= guess <= upper and probe and longest > 0):
            raise command.refusal(
                "the first guess must lie between Lower and Upper, MaxStep be over 0, and Perturbation not be 0. "
                "Correct them."
            )
        tries = min(max(int(self.solver.positive("MaximumIterations")), 1), _MOST_ITERATIONS)
        variable = ScriptVariable(left.name, line, guess, lower, upper, longest, probe, tries)
        workspace.assign(left, Linear(0.0, {variable: 1.0}) if self.solves else Linear(guess), line)
        self.variables += [variable] if self.solves else []

    def achieve(self, command: ScriptStatement) -> None:
        workspace, frames, line = self.flight.workspace, self.flight.frames, command.line
        left, right, given = self._read(command, ["Tolerance"], len(self.claimed))
        parameter, value = ScriptParameter.of(left, line), workspace.constant(right, "the goal", line)
        tolerance = workspace.constant(given["Tolerance"], "Tolerance", line) if given else _TOLERANCE
        if parameter.owner != frames.craft.name or tolerance <= 0:
            raise command.refusal(
                f"burnproof needs a parameter of {frames.craft.name}, and a Tolerance over 0. Correct it."
            )
        if parameter.quantity in (*_PLACE, *_MOTION) and value == 0 and (target := self._origin(parameter)):
            step = self._offset(parameter.quantity, target, tolerance, command)
        else:
            step = self.flight.timeline.claim(claim_of(parameter, value, tolerance, frames), line)
        self.claimed.append((line, step))
        if parameter.quantity in ANGLE_RANGES:
            self._angles.append(parameter)

    def _origin(self, parameter: ScriptParameter) -> Resource | None:
        """Give the target on which the parameter's coordinate system is centred, if it is on one."""
        resources = self.flight.resources
        system = resources.use(parameter.reference or "EarthMJ2000Eq", parameter.line, "CoordinateSystem")
        origin = resources.named.get(system.word("Origin"))
        return origin if origin in self.flight.leads else None

    def _offset(self, part: str, target: Resource, tolerance: float, command: ScriptStatement) -> int:
        """Three parts of 0 are a distance or a speed of 0, whatever the axes."""
        if not abs(self.flight.leads[target]) < SAME_TIME:
            raise command.refusal(f"{target.name} is at another time here. Propagate the two together.")
        quantity, unit = ("distance_to", "km") if part in _PLACE else ("speed_relative_to", "km/s")
        timeline, claim = self.flight.timeline, {quantity: target.name}
        key = len(timeline.steps), target.name, quantity
        if key not in self._offsets:
            key = timeline.claim(claim, command.line), target.name, quantity
            self._offsets[key] = claim, {}
        claim, tolerances = self._offsets[key]
        tolerances[part] = tolerance
        claim["within"] = f"{min(tolerances.values())!r} {unit}"
        return key[0]

    def finish(self) -> None:
        if not self.claimed:
            raise self.command.refusal("this Target has no Achieve. Add one.")
        for (step, name, _), (_, tolerances) in self._offsets.items():
            if len(tolerances) < 3 or (step, name, "distance_to") not in self._offsets:
                raise self.command.refusal(
                    f"burnproof meets {name} only by X, Y and Z of 0 at once, and perhaps VX, VY and VZ. Achieve those."
                )
        for variable in self.variables:
            variable.last_step = self.claimed[-1][1]

    def notes(self) -> Iterator[str]:
        claims = ", ".join(f"line {line} in step {step}" for line, step in self.claimed)
        yield f"Line {self.command.line}: each Achieve of this Target is a claim: {claims}."
        for angle in self._angles if self.solves else ():
            low, high = ANGLE_RANGES[angle.quantity]
            yield (
                f"Line {angle.line}: burnproof goes the short way round to this {angle.quantity}. GMAT's jumps from "
                f"{high}° to {low}°, so its Target may not converge from a first guess beyond that jump."
            )
        if not self.solves:
            yield f"Line {self.command.line}: this Target only runs its first guess, so nothing in it is varied."
        elif (self.solver.word("Algorithm"), self.solver.word("DerivativeMethod")) != (
            "NewtonRaphson",
            "ForwardDifference",
        ):
            yield (
                f"Line {self.solver.line}: {self.solver.name} is run as NewtonRaphson with ForwardDifference. So its "
                "burns may differ from GMAT's, as far as the tolerances allow."
            )

    def _read(
        self, command: ScriptStatement, known: Collection[str], count: int
    ) -> tuple[ScriptExpression, ScriptExpression, dict[str, ScriptExpression]]:
        name, arguments = (command.parts[0].call if len(command.parts) == 1 else None) or ("", ())
        if name != self.solver.name or not arguments or arguments[0].kind != "option_assignment":
            form = f"{command.keyword} {self.solver.name}(Name = 1, {{Option = 1}})"
            raise command.refusal(f"in this Target, burnproof reads this only as `{form}`. Write it so.")
        if count == _MOST_COMMANDS:
            raise command.refusal(f"a Target may have {_MOST_COMMANDS} of these. Split it.")
        left, right = arguments[0].parts
        return left, right, _options(arguments[1:], known, command)


def _options(
    lists: Collection[ScriptExpression], known: Collection[str], command: ScriptStatement
) -> dict[str, ScriptExpression]:
    options = [option for one in lists for option in (one.parts if one.kind == "list" else [one])]
    for option in options:
        if option.kind != "option_assignment" or option.parts[0].name not in known:
            raise command.refusal(f"`{option.name}` is not an option here. They are: {', '.join(known)}.")
    return {option.parts[0].name: option.parts[1] for option in options}
