"""What the replay measured."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from threading import Lock
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from sim.dynamics import Dynamics
from sim.flight_plan import Burn, BurnKind, FlightPlan
from sim.spacecraft import Spacecraft
from sim.state import State
from sim.vectors import Array, Vector, norm

Ending = Literal["time", "event", "no event", "surface"]
Interpolant = Callable[[Array], Array]
_MOST_KEPT = 6000.0  # radians of dense output: about 50 MB
_FEWEST_KEPT = 32  # arcs, however long, so that a spacecraft and its targets do not push one another out


@dataclass(frozen=True, eq=False)
class Arc:
    """One unbroken run of an integrator."""

    start_time: float
    end_time: float
    start: State
    end: State
    ending: Ending
    swept: float  # the angle about the body's centre, whole revolutions included
    periapses: tuple[tuple[float, float], ...]  # (time, radius) of each passage
    # Most arcs are never sampled, so the engine builds its dense output only on request.
    build_interpolant: Callable[[], Interpolant]
    on_pad: bool = False  # it only stands there, and turns with the body

    @property
    def lowest_radius(self) -> float:
        """The least radius after the start, which is at a periapsis or at the end."""
        return min([self.end.radius, *(radius for _, radius in self.periapses)])

    def at(self, times: Array) -> Array:
        """Give the position and velocity at each time, as rows of six."""
        if self.end_time == self.start_time:
            return np.tile(self.start.as_array(), (len(times), 1))
        return _interpolant(self)(np.clip(times, self.start_time, self.end_time))


_built: WeakKeyDictionary[Arc, Interpolant] = WeakKeyDictionary()
_building = Lock()


def _interpolant(arc: Arc) -> Interpolant:
    """Give the arc's dense output. Years of it would fill the memory, so the oldest makes way."""
    if (found := _built.get(arc)) is None:
        found = arc.build_interpolant()
        with _building:
            kept = list(_built)
            excess = sum(abs(one.swept) for one in kept) - _MOST_KEPT
            for oldest in kept[:-_FEWEST_KEPT]:
                if excess > 0:
                    excess -= abs(oldest.swept)
                    del _built[oldest]
            _built[arc] = found
    return found


@dataclass(frozen=True, eq=False)
class FlownBurn:
    """`dv` is in the working frame. For a thrust arc it is the Δv spent, along the mean direction."""

    command: Burn
    step: int
    time: float
    before: State
    dv: Vector
    duration: float = 0.0
    craft: Spacecraft | None = None  # at the ignition of a thrust arc, with the engine that flies it
    firings: tuple[tuple[float, float], ...] | None = None  # a spiral's, from ignition to cut-off

    @property
    def kind(self) -> BurnKind:
        return self.command.kind

    @property
    def label(self) -> str:
        return self.command.label

    @property
    def magnitude(self) -> float:
        return norm(self.dv)

    def spent_by(self, time: float) -> float:
        if time >= self.time + self.duration:
            return self.magnitude
        return self.craft.dv_after(self.fired_by(time)) if self.craft and time > self.time else 0.0

    def fired_by(self, time: float) -> float:
        """Say how long the engine has run by then."""
        windows = [(self.time, self.time + self.duration)] if self.firings is None else self.firings
        return sum((max(min(time, cut_off) - ignition, 0.0) for ignition, cut_off in windows), 0.0)

    def spending(self, count: int = 200) -> list[tuple[float, float]]:
        """List times and the Δv spent by each, enough of them to draw straight lines between."""
        times = np.linspace(self.time, self.time + self.duration, count if self.duration else 1)
        return [(time, self.spent_by(time)) for time in times.tolist()]


@dataclass(frozen=True, eq=False)
class FlownLeg:
    """A leg of the plan as flown. The last four fields are as at its end, after any burn."""

    step: int
    arcs: tuple[Arc, ...]
    burn: FlownBurn | None
    time: float
    state: State
    dynamics: Dynamics
    targets: Mapping[str, State]

    @property
    def swept(self) -> float:
        return sum(arc.swept for arc in self.arcs)


@dataclass(frozen=True, eq=False)
class Flight:
    """If the flight was cut short, `stopped` says why, and the last of `legs` is the unfinished one."""

    plan: FlightPlan
    legs: tuple[FlownLeg, ...]
    target_arcs: Mapping[str, tuple[Arc, ...]]
    stopped: str | None = None

    @property
    def finished_legs(self) -> tuple[FlownLeg, ...]:
        return self.legs[:-1] if self.stopped else self.legs

    @cached_property
    def arcs(self) -> tuple[Arc, ...]:
        return tuple(arc for leg in self.legs for arc in leg.arcs)

    @cached_property
    def burns(self) -> tuple[FlownBurn, ...]:
        return tuple(leg.burn for leg in self.legs if leg.burn)

    @property
    def total_dv(self) -> float:
        return sum((burn.magnitude for burn in self.burns), 0.0)

    @property
    def propellants(self) -> list[float | None]:
        """What each burn burnt. It is None unless the spacecraft has a mass, and some engine an Isp."""
        masses = [self.plan.spacecraft.mass, *(leg.dynamics.craft.mass for leg in self.legs if leg.burn)]
        known = self.plan.knows_propellant
        return [(before or 0.0) - (after or 0.0) if known else None for before, after in pairwise(masses)]

    @property
    def total_propellant(self) -> float | None:
        return sum((mass or 0.0 for mass in self.propellants), 0.0) if self.plan.knows_propellant else None

    @property
    def duration(self) -> float:
        return self.legs[-1].time if self.legs else 0.0

    @property
    def final(self) -> State:
        return self.legs[-1].state if self.legs else self.plan.start

    @cached_property
    def lift_off(self) -> tuple[float, State]:
        """When free flight begins, and the state just before: the start, unless it waits on a pad."""
        waits = [arc for arc in self.arcs if arc.on_pad]
        return (waits[-1].end_time, waits[-1].end) if waits else (0.0, self.plan.start)

    def before_leg(self, index: int) -> tuple[float, State]:
        """Give the time and the state with which leg `index` began."""
        return (self.legs[index - 1].time, self.legs[index - 1].state) if index else (0.0, self.plan.start)

    def until_leg(self, count: int) -> "Flight":
        """Cut the flight and its plan to their first `count` legs."""
        plan = replace(self.plan, legs=self.plan.legs[:count])
        if count >= len(self.legs):
            return replace(self, plan=plan)
        end = self.before_leg(count)[0]
        targets = {
            name: tuple(arc for arc in arcs if arc.start_time < end)
            for name, arcs in self.target_arcs.items()
        }
        return Flight(plan, self.legs[:count], targets)

    def dynamics_before_leg(self, index: int) -> Dynamics:
        return self.legs[index - 1].dynamics if index else self.plan.dynamics()

    def sample(self, times: ArrayLike, target: str | None = None) -> Array:
        """Give the spacecraft's or a target's state at each time, as rows of six. At a burn it is the one after."""
        moments = np.atleast_1d(np.asarray(times, dtype=float))
        if target is None:
            return sample_arcs(self.arcs, moments, self.duration, self.final)
        final = self.legs[-1].targets[target] if self.legs else self.plan.targets[target]
        return sample_arcs(self.target_arcs[target], moments, self.duration, final)


def sample_arcs(arcs: Sequence[Arc], times: Array, end_time: float, final: State) -> Array:
    if not np.all((times >= 0) & (times <= end_time)):
        raise ValueError(f"the flight covers 0 to {end_time} s only")
    states = np.tile(final.as_array(), (len(times), 1))
    owners = np.searchsorted([arc.end_time for arc in arcs], times, side="right")
    for index in np.unique(owners[owners < len(arcs)]):
        chosen = owners == index
        states[chosen] = arcs[index].at(times[chosen])
    return states
