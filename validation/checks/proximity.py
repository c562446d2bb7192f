"""Hold points, and how near the spacecraft ever comes to each target."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from sim.columns import dots, lengths
from sim.dynamics import Dynamics
from sim.engines import Engine
from sim.ephemeris import Ephemeris
from sim.errors import at_place
from sim.flight import Arc, Flight
from sim.mission.goals import Claim, Meet, StayBeside
from sim.notes import Note
from sim.sampling import sample_arc
from sim.state import State
from sim.vectors import Array, norm
from validation.checks.check import Check, Finding, Tolerances
from validation.checks.flown_mission import FlownMission
from validation.wording import clock, show

_SPACING, _FEWEST_SAMPLES, _HALVINGS = 0.1, 12, 36
_KEEP_OUT_SHARE = 1e-3  # so that a small sphere is not swallowed by the usual tolerance
# s. A point behind a target lies before the file's first state. In so short a time all of J2 moves it by under 1 m.
_MOST_BEYOND_A_FILE = 10.0
_BACKWARDS = np.array([1, 1, 1, -1, -1, -1])


@dataclass(frozen=True, eq=False)
class HoldPoint:
    """The target's own flown path, `lag` seconds late."""

    flight: Flight
    engine: Engine
    target: str
    lag: float = 0.0

    @classmethod
    def behind(cls, flight: Flight, engine: Engine, target: str, distance: float, time: float) -> "HoldPoint":
        """Find the one that is so far behind at `time`."""
        own = cls(flight, engine, target)
        if not distance:
            return own
        here = own.state(time)
        reach = distance / here.speed

        def beyond(lag: float) -> float:
            return norm(own.state(time - lag).r - here.r) - abs(distance)

        for _ in range(20):
            if beyond(reach := 1.3 * reach) > 0:
                return cls(flight, engine, target, brentq(beyond, 0, reach, xtol=1e-11))
        return cls(flight, engine, target, reach)  # the orbit is smaller than that, and the check will fail

    def knots(self, start: float, end: float) -> Array:
        """Give the times in this span at which the point may burn. A target that only coasts has none."""
        file = self.flight.plan.ephemerides.get(self.target)
        return (
            np.clip(file.knots(start - self.lag, end - self.lag) + self.lag, start, end)
            if file
            else np.empty(0)
        )

    def state(self, time: float) -> State:
        return State.from_array(self.at(np.array([time]))[0])

    def at(self, times: Array) -> Array:
        """Beyond the ends of the target's known path, the point is flown on, or back."""
        times = times - self.lag
        first, last, states, dynamics = self._known(times)
        if (late := times > last).any():
            end = State.from_array(states[late][0])
            states[late] = self.engine.coast(dynamics, last, end, times.max()).at(times[late])
        if (early := times < first).any():
            back = State.from_array(states[early][0] * _BACKWARDS)
            arc = self.engine.coast(dynamics, 0.0, back, first - times.min())
            states[early] = arc.at(first - times[early]) * _BACKWARDS
        return states

    def _known(self, times: Array) -> tuple[float, float, Array, Dynamics]:
        """Give the ends of the known path, the states at the nearest times on it, and the dynamics beyond it."""
        flight, plan = self.flight, self.flight.plan
        if not (file := plan.ephemerides.get(self.target)):
            states = flight.sample(np.clip(times, 0, flight.duration), self.target)
            return 0.0, flight.duration, states, plan.dynamics(self.target)
        nearest = np.clip(times, file.start, file.end)
        with at_place(f'the hold point of "{self.target}"'):  # The file refuses any time that is farther out.
            states = file.at(np.where(abs(times - nearest) <= _MOST_BEYOND_A_FILE, nearest, times))
        return file.start, file.end, states, plan.dynamics()


@dataclass(frozen=True)
class Approach:
    """The closest to a target in one step."""

    target: str
    step: int
    time: float
    distance: float
    relative_speed: float


def closest_approaches(flown: FlownMission) -> Iterator[Approach]:
    """Measure them for a mission that has a keep_out or a hold point."""
    flight, goals = flown.flight, [goal for step in flown.steps for goal in step.goals]
    has_hold_point = any(isinstance(goal, Meet | StayBeside | Claim) and goal.behind for goal in goals)
    if not (flown.mission.limits.keep_out or has_hold_point):
        return
    for step in flown.steps:
        legs = flight.legs[step.legs.start : step.legs.stop]
        for name in flight.plan.targets if legs else ():
            passes = [_closest(flight, arc, name) for leg in legs for arc in leg.arcs]
            end, other = legs[-1], legs[-1].targets[name]
            passes.append((norm(end.state.r - other.r), end.time, norm(end.state.v - other.v)))
            distance, time, speed = min(passes)
            yield Approach(name, step.number, time, distance, speed)


def _closest(flight: Flight, arc: Arc, name: str) -> tuple[float, float, float]:
    times, gaps = _passes(flight, arc, name)
    best = int(lengths(gaps[:3]).argmin())
    return norm(gaps[:3, best]), float(times[best]), norm(gaps[3:, best])


def _passes(flight: Flight, arc: Arc, name: str, slack: float = 0.0) -> tuple[Array, Array]:
    """Give times and relative states: samples, and each pass that may come within `slack` of the closest.

    Wherever the range stops falling between two samples, that moment is found, so no fast pass slips through.
    """

    def apart(times: Array) -> Array:
        return np.asarray((arc.at(times) - flight.sample(np.minimum(times, flight.duration), name)).T)

    mu, first, last = flight.plan.body.mu, arc.start_time, arc.end_time
    theirs = [one for one in flight.target_arcs[name] if one.start_time < last and one.end_time > first]
    samples = [sample_arc(one, mu, _SPACING)[0] for one in (arc, *theirs)]
    if file := flight.plan.ephemerides.get(name):
        samples.append(file.knots(first, last))
    times = np.concatenate([*samples, np.linspace(first, last, _FEWEST_SAMPLES)])
    times = np.unique(np.clip(times, first, last))
    gaps = apart(times)
    closing, ranges = dots(gaps[:3], gaps[3:]) < 0, lengths(gaps[:3])
    could_reach = ranges[:-1] - 2 * lengths(gaps[3:, :-1]) * np.diff(times) <= ranges.min() + slack
    turns = np.flatnonzero(closing[:-1] & ~closing[1:] & could_reach)
    low, high = times[turns], times[turns + 1]
    for _ in range(_HALVINGS if len(turns) else 0):
        found = apart(middle := (low + high) / 2)
        is_closing = dots(found[:3], found[3:]) < 0
        low, high = np.where(is_closing, middle, low), np.where(is_closing, high, middle)
    return (np.append(low, times), np.hstack([apart(low), gaps])) if len(low) else (times, gaps)


def _require_margin(flight: Flight, worst: Approach, ephemeris: Ephemeris, least: float) -> None:
    """Refuse a file whose error, at any time, leaves it in doubt whether the distance is `least` or more."""
    slack = ephemeris.error(0.0, flight.duration)[0]
    if abs(worst.distance - least) > slack or not flight.arcs:
        return
    passes = [_passes(flight, arc, worst.target, slack) for arc in flight.arcs]
    times, gaps = map(np.hstack, zip(*passes, strict=True))
    margins, errors = lengths(gaps[:3]) - least, ephemeris.error_at(times)
    if (margins + errors).min() >= 0:  # otherwise it is inside, whatever the error
        nearest = int((margins - errors).argmin())
        with at_place("[limits] keep_out"):
            ephemeris.require(times[nearest], times[nearest], abs(margins[nearest]))


def keep_out_findings(flown: FlownMission, approaches: tuple[Approach, ...]) -> Iterator[Finding]:
    if not (least := flown.mission.limits.keep_out):
        for one in approaches:
            goals = [goal for goal in flown.steps[one.step - 1].goals if isinstance(goal, Meet)]
            if any(goal.target == one.target and one.distance < abs(goal.behind) / 2 for goal in goals):
                yield Note(
                    f"on the way to its hold point it passes {show(one.distance, 'km')} from "
                    f'"{one.target}". To keep it farther off, give keep_out in [limits].',
                    one.step,
                )
        return
    for name in dict.fromkeys(one.target for one in approaches):
        worst = min((one for one in approaches if one.target == name), key=lambda one: one.distance)
        subject, distance = f'closest approach to "{name}"', round(worst.distance, 8)
        allowed = min(Tolerances.position, _KEEP_OUT_SHARE * least)
        if ephemeris := flown.flight.plan.ephemerides.get(name):
            _require_margin(flown.flight, worst, ephemeris, least - allowed)
        hint = f"That is in step {worst.step}, at {clock(worst.time)}."
        yield Check("closest approach", subject, least, distance, allowed, "km", bound="at least", hint=hint)
