"""Fly a given plan a burn at a time, so that each burn can be counted to a step of the mission."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sim.elements import mean_motion
from sim.engines import Engine
from sim.errors import InputError
from sim.flight import Flight, FlownLeg
from sim.flight_plan import (
    LONGEST_FLIGHT,
    After,
    AfterAngle,
    AtApsis,
    AtNode,
    AtTime,
    Burn,
    BurnKind,
    FlightPlan,
    Leg,
    Trigger,
    limit_work,
)
from sim.mission.flyable import require_flyable
from sim.mission.spec import MissionSpec
from sim.mission.terms import Coasts
from sim.replay import fly, fly_leg
from sim.spacecraft import Spacecraft
from sim.state import State
from sim.vectors import norm
from validation.checks.engines import engine_for
from validation.given.plan import GivenPlan

_NORMAL_AXIS = {"VNB": 1, "RTN": 2, "inertial": 2}  # on a nearly equatorial orbit


@dataclass(frozen=True, eq=False)
class NextBurn:
    """The plan's command `index`, and its `moment`: the ignition or, if it is centred, the middle.

    With no `burn`, the moment is the plan's end.
    """

    index: int
    moment: float
    burn: Burn | None

    @property
    def is_impulse(self) -> bool:
        """It is one in the plan, however the mission flies it."""
        return self.burn is not None and not (self.burn.duration or self.burn.thrust)


@dataclass(frozen=True, eq=False)
class GivenFlight:
    """A flight so far, and what the plan does next. Each method gives a longer one, so that one can go back."""

    mission: MissionSpec
    plan: GivenPlan
    engine: Engine
    flight: Flight
    next: NextBurn
    tick: Callable[[float], None]

    @classmethod
    def begin(
        cls,
        mission: MissionSpec,
        plan: GivenPlan,
        setup: FlightPlan,
        engine: Engine,
        tick: Callable[[float], None],
    ) -> "GivenFlight":
        begun = cls(mission, plan, engine, fly(setup, engine), NextBurn(-1, plan.start_time, None), tick)
        return begun.looking_ahead()

    @property
    def time(self) -> float:
        return self.flight.duration

    @property
    def has_burns_left(self) -> bool:
        return self.next.burn is not None and not self.flight.stopped

    @property
    def craft(self) -> Spacecraft:
        return self.flight.dynamics_before_leg(len(self.flight.legs)).craft

    @cached_property
    def cut_off(self) -> float:
        """The end of the last burn. One with a duration that is flown as an impulse runs on for half of that."""
        last = next((leg.burn for leg in reversed(self.flight.legs) if leg.burn), None)
        return last.time + (last.duration or (last.command.duration or 0.0) / 2) if last else 0.0

    def sizes_in(self, step: int) -> list[float]:
        """The Δv of each burn that has been counted to this step."""
        return [burn.magnitude for burn in self.flight.burns if burn.step == step]

    def next_leg(self, step: int) -> tuple[float, Burn]:
        """Give the next burn with the engine of this step, and the time at which the replay must fire it."""
        assert self.next.burn
        spent = sum(self.sizes_in(step))
        burn = _with_kind(
            engine_for(self.next.burn, self.mission, step, self.craft, spent), self.mission, step
        )
        if self.mission.steps[step - 1].is_steered and burn.duration == 0:
            burn = replace(burn, duration=None)  # An impulse would pass where the weak engine could not.
        require_flyable(self.mission, [Leg(step, After(0.0), burn)], 0.0)
        has_length = self.mission.finite or burn.duration or self.next.burn.thrust
        half = burn.lasts(self.craft) / 2 if has_length else 0.0
        ignition = max(self.next.moment - (half if burn.centred else 0.0), self.cut_off)
        return max(ignition if self.mission.finite else ignition + half, self.time), burn

    def firing(self, step: int) -> "GivenFlight":
        """Fly on to the next cut-off."""
        time, burn = self.next_leg(step)
        self._allow(time + (burn.duration or 0.0))
        # Its time already allows for any centring.
        burn = replace(burn.sized_for(self.craft), centred=False)
        return self._with(Leg(step, AtTime(time), burn)).looking_ahead()

    def coasting(self, step: int, until: float) -> "GivenFlight":
        self._allow(until)
        return self._with(Leg(step, AtTime(max(until, self.time))))

    def waiting(self, step: int, coast: Coasts) -> "GivenFlight":
        """Coast to an event, with no regard to the plan. The flight stops if it never comes."""
        return self._with(Leg(step, self._trigger(coast, self.time)))

    def marked(self, step: int) -> "GivenFlight":
        """A step with no leg gets one of no length, so that it has a moment to be checked at."""
        legs = self.flight.plan.legs
        return self if legs and legs[-1].step == step else self._with(Leg(step, After(0.0)))

    def time_of(self, coast: Coasts, since: float) -> tuple[float, str | None]:
        """Find when a coast that begins at `since` would reach its event, or why it would not."""
        self._allow(since)
        begun = self._alone(AtTime(max(since, self.time)), self.time, self.flight.final)[0]
        self._allow(begun.time, coast.revolutions or 0.0)
        end, stopped = self._alone(self._trigger(coast, begun.time), begun.time, begun.state)
        has_crashed = any(arc.ending == "surface" for arc in (*begun.arcs, *end.arcs))
        # The flight itself must show a crash, so it is sent a little beyond.
        return (end.time + 1.0, None) if has_crashed else (end.time, stopped)

    def _alone(self, trigger: Trigger, time: float, state: State) -> tuple[FlownLeg, str | None]:
        dynamics = self.flight.dynamics_before_leg(len(self.flight.legs))
        return fly_leg(Leg(0, trigger), self.engine, dynamics, time, state, False)

    def _trigger(self, coast: Coasts, time: float) -> Trigger:
        if coast.until in ("periapsis", "apoapsis"):
            return AtApsis(coast.until == "periapsis")
        if coast.until:
            ascending = None if coast.until == "node" else coast.until == "ascending_node"
            return AtNode(np.array(coast.pole or self.mission.body.equator(time)[2]), ascending)
        return AfterAngle(math.tau * coast.revolutions) if coast.revolutions else After(0.0)

    def _with(self, leg: Leg) -> "GivenFlight":
        longer = replace(self.flight.plan, legs=(*self.flight.plan.legs, leg))
        return replace(self, flight=fly(longer, self.engine, self.tick, self.flight))

    def looking_ahead(self) -> "GivenFlight":
        """Follow the plan's waits to its next burn. Its events are those of this flight, under the mission's forces."""
        clock, commands = self.next.moment, self.plan.commands
        for index in range(self.next.index + 1, len(commands)):
            command = commands[index]
            if isinstance(command, Burn):
                return replace(self, next=NextBurn(index, clock, command))
            since = clock if command.on_clock else max(clock, self.time)
            if command.coast.duration is not None:
                clock = since + command.coast.duration
            elif not self.flight.stopped:
                clock, problem = self.time_of(command.coast, since)
                if problem:
                    fix = "Check that the plan is for this mission's start and forces, or give the wait a duration."
                    raise InputError(
                        f"wait {self._wait_number(index)} of the plan cannot be flown: {problem}. {fix}"
                    )
        return replace(self, next=NextBurn(len(commands), clock, None))

    def _wait_number(self, index: int) -> int:
        return sum(not isinstance(command, Burn) for command in self.plan.commands[: index + 1])

    def _allow(self, until: float, more_revolutions: float = 0.0) -> None:
        """Refuse a flight that would be too long, before the work is done."""
        flight, body = self.flight, self.mission.body
        if flight.stopped:
            return
        if until > LONGEST_FLIGHT:
            raise InputError(
                f"the plan would last {until / 86400:,.0f} days, and the limit is {LONGEST_FLIGHT / 86400:,.0f}. "
                "Shorten it, or check the units."
            )
        own = 0.0 if body.is_standing(flight.final) else mean_motion(flight.final, body.mu)
        theirs = sum(mean_motion(state, body.mu) for state in flight.plan.targets.values())
        swept = sum(leg.swept for leg in flight.legs) + own * (until - self.time) + theirs * until
        limit_work(swept / math.tau + more_revolutions)


def _with_kind(burn: Burn, mission: MissionSpec, step: int) -> Burn:
    """On station, reports and the forecast of life go by whether a burn is north-south or east-west."""
    if not mission.steps[step - 1].holds_station:
        return burn
    is_north_south = abs(burn.dv[_NORMAL_AXIS[burn.frame]]) > norm(burn.dv) / math.sqrt(2)
    return replace(burn, kind=BurnKind.NORTH_SOUTH if is_north_south else BurnKind.EAST_WEST)
