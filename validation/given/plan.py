"""Another's waits and burns, on the mission's clock and axes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from sim.errors import InputError
from sim.flight_plan import Burn
from sim.mission.goals import first_of
from sim.mission.spec import MissionSpec
from sim.mission.terms import Coasts, Fires
from sim.vectors import Array
from validation.checks.check import Tolerances


@dataclass(frozen=True)
class GivenWait:
    """A timed wait that is `on_clock` counts from the ignition before it. Any other counts from the cut-off."""

    coast: Coasts
    on_clock: bool


@dataclass(frozen=True, eq=False)
class GivenPlan:
    """`source` names the file. The first of its `commands` begins `start_time` after the mission's epoch.

    A burn has a thrust only if its length follows from that. `written` is the plan as a mission of its own.
    """

    source: str
    written: MissionSpec
    commands: tuple[GivenWait | Burn, ...]
    start_time: float = 0.0

    @property
    def burns(self) -> list[Burn]:
        return [command for command in self.commands if isinstance(command, Burn)]

    @property
    def timed_length(self) -> float:
        """The time in its timed waits. Those for an event are not known before the flight."""
        waits = (command for command in self.commands if isinstance(command, GivenWait))
        return sum(wait.coast.duration or 0.0 for wait in waits)

    def shifted(self, start_time: float, turn: Array) -> "GivenPlan":
        """Begin at another time. `turn` takes the plan's inertial axes onto the mission's."""

        def turned(command: GivenWait | Burn) -> GivenWait | Burn:
            if isinstance(command, Burn) and command.frame == "inertial":
                return replace(command, dv=turn @ command.dv)
            if isinstance(command, GivenWait) and command.coast.pole:
                x, y, z = (turn @ command.coast.pole).tolist()
                return replace(command, coast=replace(command.coast, pole=(x, y, z)))
            return command

        return replace(self, commands=tuple(map(turned, self.commands)), start_time=start_time)

    @property
    def idle_time(self) -> float:
        """The time before the plan first burns, or waits for an event."""
        idle = 0.0
        for command in self.commands:
            if isinstance(command, Burn) or command.coast.duration is None:
                return idle + Tolerances.time
            idle += command.coast.duration
        return math.inf


def given_plan_of(source: str, written: MissionSpec, mission: MissionSpec) -> GivenPlan:
    return GivenPlan(source, written, tuple(_commands(written, mission)))


def _commands(written: MissionSpec, mission: MissionSpec) -> Iterator[GivenWait | Burn]:
    for number, step in enumerate(written.steps, start=1):
        if fires := first_of(Fires, step.terms()):
            yield _burn(fires.burn, written, mission, written.place_of(number))
        elif coast := first_of(Coasts, step.terms()):
            yield GivenWait(coast, on_clock=step.clock_time is not None)
        elif not (step.is_disposal and any(one.is_own_burn for one in written.steps[:number])):
            # `verify -o` leaves a dispose after the burns that lower a perigee. It has nothing more to burn.
            raise InputError(
                "a plan is only waits and burns, and this step would have to be planned. To write a mission's plan "
                "as burns, use verify -o.",
                (written.place_of(number),),
            )


def _burn(burn: Burn, written: MissionSpec, mission: MissionSpec, place: str) -> Burn:
    craft = written.spacecraft.with_engine(burn.thrust, burn.isp)
    is_arc = written.finite if burn.duration is None else burn.duration > 0
    if not is_arc:
        # A finite mission makes it an arc, unless both are lists of burns, in which an impulse may stand among arcs.
        stays_one = not mission.finite or (written.finite and mission.has_own_burns_only)
        return replace(burn, thrust=None, isp=craft.isp, duration=0.0 if stays_one else None, centred=True)
    needs_thrust = burn.by_length or burn.duration is None
    if needs_thrust and not craft.has_engine:
        raise InputError(
            "this thrust arc needs a mass and a thrust. Add them to the plan's own [spacecraft].", (place,)
        )
    return replace(burn, thrust=craft.thrust if needs_thrust else None, isp=craft.isp)
