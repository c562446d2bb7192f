"""The spacecraft's coasts and burns, as the steps of a mission."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from burnproof.formats.gmat_script.arithmetic import Linear, ScriptVariable
from burnproof.formats.gmat_script.engines import ScriptBurn
from burnproof.formats.gmat_script.statements import refusal
from sim.mission.terms import ScriptStop

Keys = dict[str, Any]

_ZERO = Linear(0.0)
_NO_LOSS = 1e10  # s: an Isp for a burn that uses no propellant, in a mission whose other burns do
_UNBOUNDED = {"km/s": 1e3, "s": 1e9}
_ONLY_TO_CENTRE = (
    "burnproof flies backwards only to centre a finite burn: by half its length, from the end of a Propagate. "
    "Stop the Propagate before this one earlier."
)


@dataclass
class ScriptStep:
    """A coast, which has a `duration` or the keys of a `point`, or a `burn`. `back` is the BackProp before it."""

    line: int
    duration: Linear = _ZERO
    point: Keys = field(default_factory=dict)
    burn: ScriptBurn | None = None
    label: str = ""
    back: "ScriptStep | None" = None
    claims: list[Keys] = field(default_factory=list)
    stop: ScriptStop | None = None

    @property
    def numbers(self) -> Iterator[tuple[str, Linear, str]]:
        """Give each number that may vary: its key, its value and its unit."""
        if self.burn and not self.burn.thrust:
            yield from ((f"dv_{axis}", part, "km/s") for axis, part in enumerate(self.burn.vector, start=1))
        else:
            yield "duration", self.duration, "s"


class ScriptTimeline:
    """`elapsed` is the time since the epoch, or NaN once only the flight can tell it."""

    def __init__(self, most_steps: int) -> None:
        self.steps: list[ScriptStep] = []
        self.elapsed, self._most_steps = 0.0, most_steps
        self._back: ScriptStep | None = None

    def add(self, step: ScriptStep) -> None:
        """A Propagate that only goes on with the one before is joined to it."""
        last = self.steps[-1] if self.steps else None
        self.elapsed += math.nan if step.point or step.duration.slopes else step.duration.constant
        is_arc = bool(step.burn and step.burn.thrust)
        if self._back and not is_arc:
            raise refusal(self._back.line, _ONLY_TO_CENTRE)
        if step.duration.guess < 0:
            if step.burn or not last or last.burn or last.claims:
                raise refusal(step.line, _ONLY_TO_CENTRE)
            if not last.point and (last.duration + step.duration).guess < 0:
                raise refusal(
                    step.line,
                    "this goes back beyond the start of the coast before it, and burnproof flies backwards only "
                    "within that coast. Lengthen the coast, or shorten the burn.",
                )
            self._back = step
        elif (
            last and not last.claims and last.burn == step.burn and (is_arc or _are_fixed_coasts(last, step))
        ):
            last.duration += step.duration
        elif step.duration != _ZERO or not is_arc:
            if len(self.steps) == self._most_steps:
                raise refusal(
                    step.line, f"this makes over {self._most_steps:,} coasts and burns. Split the script."
                )
            step.back, self._back = self._back, None
            self.steps.append(step)

    def claim(self, claim: Keys, line: int) -> int:
        """Add a claim about the present moment, and give the number of its step."""
        if self._back or not self.steps:
            self.add(ScriptStep(line))
        self.steps[-1].claims.append(claim)
        return len(self.steps)

    @property
    def burns(self) -> list[ScriptBurn]:
        return [step.burn for step in self.steps if step.burn]

    def as_steps(self, variables: list[ScriptVariable]) -> list[Keys]:
        if self._back:
            raise refusal(self._back.line, _ONLY_TO_CENTRE)
        found, burnt_for, varied = [], 0.0, self._varied(variables)
        is_finite, loses_mass = any(one.thrust for one in self.burns), any(one.isp for one in self.burns)
        for number, step in enumerate(self.steps, start=1):
            if step.burn:
                keys = _burn_keys(step, step.burn, is_finite, loses_mass)
                burnt_for += step.duration.constant / (2 if step.back else 1)
            else:
                # A fixed wait counts from the ignition before it, and GMAT's from the cut-off.
                duration = step.duration.guess + (0.0 if step.duration.slopes else burnt_for)
                keys = {"do": "wait", **(step.point or {"duration": f"{duration!r} s"})}
            if step.duration.slopes or not step.burn:
                burnt_for = 0.0
            more = {"vary": varied.get(number), "expect": step.claims}
            found.append(keys | {key: value for key, value in more.items() if value})
        return found

    def _varied(self, variables: list[ScriptVariable]) -> dict[int, list[Keys]]:
        """Give each step's `vary`. A variable must be one number of one step, and the only one in that."""
        found, left = dict[int, list[Keys]](), dict.fromkeys(variables)
        for number, step in enumerate(self.steps, start=1):
            for key, value, unit in step.numbers:
                for variable in value.slopes:
                    if len(value.slopes) > 1 or variable not in left or number > variable.last_step:
                        raise refusal(
                            step.line,
                            f"this uses {variable.name}, which line {variable.line} varies. burnproof can vary it "
                            "only as one number of one burn or Propagate, before its Target's last Achieve. Give "
                            "each a Vary of its own, or a number.",
                        )
                    del left[variable]
                    found.setdefault(number, []).append(_vary_keys(key, value, unit, variable))
        for variable in left:
            raise refusal(
                variable.line,
                f"{variable.name} moves no burn or Propagate after this. burnproof varies only an impulse's elements "
                "and a Propagate's time. Vary one of those.",
            )
        return found


def _are_fixed_coasts(*steps: ScriptStep) -> bool:
    return not any(step.burn or step.point or step.duration.slopes for step in steps)


def _burn_keys(step: ScriptStep, burn: ScriptBurn, is_finite: bool, loses_mass: bool) -> Keys:
    keys: Keys = {"do": "burn", "label": step.label, "frame": burn.frame}
    if burn.thrust:
        keys["direction"] = [part.constant for part in burn.vector]
        keys |= {"duration": f"{step.duration.guess!r} s", "thrust": f"{burn.thrust!r} N"}
    else:
        keys["dv"] = [f"{part.guess!r} km/s" for part in burn.vector]
        keys |= {"duration": "0 s"} if is_finite else {}
    if step.back:
        uneven = step.duration + step.back.duration * 2
        if uneven.slopes or abs(uneven.constant) > 1e-6:
            raise refusal(step.back.line, _ONLY_TO_CENTRE)
        keys["centred"] = True
    return keys | ({"isp": f"{burn.isp or _NO_LOSS!r} s"} if loses_mass else {})


def _vary_keys(key: str, value: Linear, unit: str, variable: ScriptVariable) -> Keys:
    slope = value.slopes[variable]
    lower, upper = sorted(value.constant + slope * bound for bound in (variable.lower, variable.upper))
    sizes = {"max_step": abs(slope * variable.max_step), "perturbation": abs(slope * variable.perturbation)}
    amounts = {"lower": lower, "upper": upper, **sizes}
    return {
        "key": key,
        **{name: f"{amount!r} {unit}" for name, amount in amounts.items() if abs(amount) < _UNBOUNDED[unit]},
        "max_iterations": variable.max_iterations,
        "for_step": variable.last_step,
    }
