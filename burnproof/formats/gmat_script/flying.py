"""The commands that move a spacecraft: `Propagate`, `Maneuver`, and those of a finite burn."""

import math
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from burnproof.formats.gmat_script.arithmetic import Linear
from burnproof.formats.gmat_script.assignments import Workspace
from burnproof.formats.gmat_script.engines import impulse_of, thrust_of
from burnproof.formats.gmat_script.force_models import ScriptForces, read_forces_of
from burnproof.formats.gmat_script.frames import ScriptFrames
from burnproof.formats.gmat_script.parameters import SECONDS_IN, ScriptParameter, point_of, stop_of
from burnproof.formats.gmat_script.resources import Resource, as_number
from burnproof.formats.gmat_script.statements import ScriptExpression, ScriptStatement, every
from burnproof.formats.gmat_script.timeline import ScriptStep, ScriptTimeline
from sim.errors import InputError

_INTEGRATORS = (
    *("RungeKutta89", "RungeKutta68", "RungeKutta56", "RungeKutta4"),
    *("PrinceDormand45", "PrinceDormand78", "PrinceDormand853", "AdamsBashforthMoulton"),
)
_NO_STOPS = ("StopTolerance", "OrbitColor")
_EXTRAS = ("STM", "AMatrix", "Covariance")  # they are propagated beside the state


class ScriptFlight:
    """The spacecraft is the one that burns, or else the first that is propagated. Any other is a target.

    `leads` has how much longer than the spacecraft each target has been propagated, or NaN if only a flight can tell.
    """

    def __init__(
        self, workspace: Workspace, script: Path, statements: tuple[ScriptStatement, ...], most_steps: int
    ) -> None:
        self.workspace, self.resources, self.script = workspace, workspace.resources, script
        self._statements = statements
        self.timeline = ScriptTimeline(most_steps)
        self.leads: dict[Resource, float] = {}
        self.forces: ScriptForces | None = None
        self._models: set[Resource] = set()
        self._running: Resource | None = None  # a finite burn
        self._last_stop = ""  # as the spacecraft's last Propagate wrote it

    @cached_property
    def frames(self) -> ScriptFrames:
        """It is first asked for as the flight begins, and the spacecraft may not change after that."""
        self.workspace.is_flying = True
        commands = list(every(self._statements))
        for command in (one for one in commands if one.keyword in ("Maneuver", "BeginFiniteBurn")):
            return ScriptFrames(self.resources, self._burn_and_craft(command)[1])
        for command in (one for one in commands if one.keyword == "Propagate"):
            vehicles, stops, _ = self._propagated(command)
            watched = [self.resources.named.get(_sides(stop)[0].path[0]) for stop in stops]
            return ScriptFrames(
                self.resources,
                next((one for one in watched if one in vehicles), None) or next(iter(vehicles)),
            )
        raise InputError(
            "the script has no Propagate and no Maneuver, so there is no flight to check. Add one."
        )

    def maneuver(self, command: ScriptStatement) -> None:
        burn = self._own_burn(command, "ImpulsiveBurn")
        if self._running:
            raise command.refusal("burnproof cannot fire an impulse during a finite burn. End that first.")
        self.timeline.add(ScriptStep(command.line, burn=impulse_of(burn, self.frames), label=burn.name))

    def begin_burn(self, command: ScriptStatement) -> None:
        burn = self._own_burn(command, "FiniteBurn")
        if self._running:
            raise command.refusal("burnproof flies one finite burn at a time. List all the thrusters in one.")
        self._running = burn

    def end_burn(self, command: ScriptStatement) -> None:
        if self._own_burn(command, "FiniteBurn") is not self._running:
            raise command.refusal("this burn is not running. Put its BeginFiniteBurn before this.")
        self._running = None

    def _burn_and_craft(self, command: ScriptStatement) -> tuple[str, Resource]:
        call = command.parts[0].call if len(command.parts) == 1 else None
        if not call or len(call[1]) != 1:
            raise command.refusal(f"burnproof reads this only as `{command.keyword} Burn(Sat)`. Write it so.")
        return call[0], self.resources.use(call[1][0].name, command.line, "Spacecraft")

    def _own_burn(self, command: ScriptStatement, kind: str) -> Resource:
        name, craft = self._burn_and_craft(command)
        if craft is not self.frames.craft:
            raise command.refusal(
                f"{craft.name} burns here, and so does {self.frames.craft.name}. In a mission only one spacecraft "
                "does. Give each a script of its own."
            )
        return self.resources.use(name, command.line, kind)

    def propagate(self, command: ScriptStatement) -> None:
        craft, (vehicles, stops, is_backward) = self.frames.craft, self._propagated(command)
        for propagator in dict.fromkeys(vehicles.values()):
            self._require_one_model(propagator, command)
        step = self._until(stops, list(vehicles), is_backward, command)
        lasts = math.nan if step.point or step.duration.slopes else step.duration.constant
        for target in (one for one in vehicles if one is not craft):
            self.leads.setdefault(target, -self.timeline.elapsed)
        for target in self.leads:
            if (target in vehicles) != (craft in vehicles):
                self.leads[target] += lasts if target in vehicles else -lasts
        if craft not in vehicles:
            return
        if self._running:
            if step.point:
                raise command.refusal(
                    "burnproof ends a finite burn only by the clock. Propagate for ElapsedSecs."
                )
            step.burn, step.label = thrust_of(self._running, self.frames, command.line), self._running.name
        self.timeline.add(step)
        self._last_stop = stops[0].name

    def _propagated(
        self, command: ScriptStatement
    ) -> tuple[dict[Resource, Resource], list[ScriptExpression], bool]:
        """Give each spacecraft's propagator, the stopping conditions, and whether it runs backwards."""
        vehicles, stops, is_backward = dict[Resource, Resource](), list[ScriptExpression](), False
        for part in command.parts:
            if part.kind == "list":
                stops += part.parts
            elif part.call:
                propagator = self.resources.use(part.call[0], command.line, "Propagator")
                for argument in part.call[1]:
                    if argument.kind == "list":
                        stops += argument.parts
                    elif argument.text.strip("'") not in _EXTRAS:
                        vehicles |= dict.fromkeys(self._members(argument.name, command.line), propagator)
            elif part.name in ("BackProp", "Synchronized"):
                is_backward |= part.name == "BackProp"
            else:
                vehicles.clear()
                break
        if not vehicles:
            raise command.refusal(
                "burnproof reads this only as `Propagate Prop(Sat) {Sat.Apoapsis}`. Write it so."
            )
        return vehicles, [stop for stop in stops if _sides(stop)[0].name not in _NO_STOPS], is_backward

    def _members(self, name: str, line: int) -> Iterator[Resource]:
        found = self.resources.use(name, line, "Spacecraft", "Formation")
        yield from (
            self.resources.named_by(found, "Add", "Spacecraft") if found.kind == "Formation" else [found]
        )

    def _require_one_model(self, propagator: Resource, command: ScriptStatement) -> None:
        propagator.word("Type", _INTEGRATORS)
        model = self.resources.one_named_by(propagator, "FM", "ForceModel")
        if model not in self._models:
            forces = read_forces_of(model, self.frames, self.script)
            if self.forces and forces != self.forces:
                raise command.refusal(
                    f"{propagator.name} has other forces than the propagator before it, and a mission has one "
                    "force model. Use the same in both, or split the script here."
                )
            self.forces = self.forces or forces
            self._models.add(model)

    def _until(
        self,
        stops: list[ScriptExpression],
        vehicles: list[Resource],
        is_backward: bool,
        command: ScriptStatement,
    ) -> ScriptStep:
        steps = [self._stop(stop, vehicles, command) for stop in stops]
        if not steps:
            raise command.refusal(
                "this takes one step of GMAT's integrator. Give a stop, such as {Sat.ElapsedSecs = 60}."
            )
        if len(steps) > 1 and any(
            one.point or one.duration.slopes or one.duration.guess < 0 for one in steps
        ):
            raise command.refusal(
                "only a flight could tell which of these stops comes first. Keep the one that does."
            )
        step = min(steps, key=lambda one: one.duration.guess)
        if is_backward and (step.point or (step.duration.slopes and not step.duration.guess)):
            raise command.refusal(
                "burnproof flies backwards only for a time, and only to centre a finite burn. Give that time."
            )
        if step.duration.guess < 0 and not is_backward:
            raise command.refusal("this time is negative, so GMAT would never reach it. Correct it.")
        if is_backward and step.duration.guess > 0:
            step.duration *= -1
        return step

    def _stop(self, stop: ScriptExpression, vehicles: list[Resource], command: ScriptStatement) -> ScriptStep:
        line, (left, right) = command.line, _sides(stop)
        parameter = ScriptParameter.of(left, line)
        owner = self.resources.find(parameter.owner, line)
        if owner not in vehicles:
            raise command.refusal(
                f"{parameter} is not of a spacecraft that this propagates. Use one that is."
            )
        if right and parameter.quantity in SECONDS_IN:  # it counts from the start of this Propagate
            amount = as_number(self.workspace.evaluate(right, line), str(parameter), line)
            return ScriptStep(line, amount * SECONDS_IN[parameter.quantity])
        if owner is not self.frames.craft:
            raise command.refusal(
                f"burnproof cannot wait for a target's {parameter.quantity}. Stop at a time."
            )
        value = self.workspace.constant(right, str(parameter), line) if right else None
        if value is None or not parameter.is_date:
            point = point_of(parameter, value, self.frames)
            return ScriptStep(line, point=point, stop=stop_of(parameter, self._last_stop, self.frames))
        if not (left_to_go := parameter.seconds_to(value, self.frames) - self.timeline.elapsed) >= 0:
            raise command.refusal(
                "this date has passed, or follows a stop whose time only the flight can tell. Use ElapsedSecs."
            )
        return ScriptStep(line, Linear(left_to_go))


def _sides(stop: ScriptExpression) -> tuple[ScriptExpression, ScriptExpression | None]:
    return (stop.parts[0], stop.parts[1]) if stop.kind == "option_assignment" else (stop, None)
