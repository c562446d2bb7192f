"""One step of the flight, and the means to measure it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from sim.dynamics import Dynamics
from sim.elements import Elements, elements_of
from sim.engines import Engine
from sim.flight import Arc, Flight, FlownLeg
from sim.flight_plan import LONGEST_FLIGHT, AfterAngle
from sim.mission.goals import HOLD_STAY, Claim, Meet
from sim.notes import Note
from sim.state import State
from sim.vectors import POLE, Array, angle_about, angle_between, norm, wrapped
from validation.checks.check import PERTURBED, Check, CheckKind, Tolerances
from validation.checks.flown_mission import FlownMission, JudgedStep
from validation.checks.proximity import HoldPoint
from validation.wording import show

_ZOOMS = 6


@dataclass(frozen=True)
class Encounter:
    """How a step ended beside a target, or its hold point so far `behind`. `angle` is positive when that leads."""

    target: str
    step: int
    time: float
    distance: float
    relative_speed: float
    angle: float
    behind: float
    lag: float  # of the hold point

    @classmethod
    def at_end_of(
        cls, flight: Flight, engine: Engine, leg: FlownLeg, target: str, behind: float
    ) -> "Encounter":
        point = HoldPoint.behind(flight, engine, target, behind, leg.time)
        own, other = leg.state, point.state(leg.time) if behind else leg.targets[target]
        side = angle_about(own.normal if own.has_plane else POLE, own.r, other.r)
        angle = math.copysign(angle_between(own.r, other.r), side)
        distance, speed = norm(other.r - own.r), norm(other.v - own.v)
        return cls(target, leg.step, leg.time, distance, speed, angle, behind, point.lag)

    @property
    def place(self) -> str:
        return place_called(self.target, self.behind)

    @property
    def hint(self) -> str:
        side = "leads" if self.angle > 0 else "trails"
        what = "hold point" if self.behind else "target"
        return f"The {what} {side} by {show(abs(math.degrees(self.angle)), 'deg')}."


def place_called(target: str, behind: float) -> str:
    side = "behind" if behind > 0 else "ahead of"
    return f'the point {abs(behind):,g} km {side} "{target}"' if behind else f'"{target}"'


def encounters(flown: FlownMission) -> Iterator[Encounter]:
    """Measure each rendezvous, and each claim of nearness to a target."""
    flight, engine = flown.flight, flown.engine
    for step in flown.finished_steps:
        places = dict[str, float]()
        for goal in step.goals:
            if isinstance(goal, Meet | Claim) and goal.target is not None:
                places.setdefault(goal.target, goal.behind)
        for name, behind in places.items():
            yield Encounter.at_end_of(flight, engine, flight.legs[step.legs[-1]], name, behind)


class FlownStep:
    def __init__(
        self, whole: FlownMission, step: JudgedStep, tick: Callable[[float], None] = lambda _: None
    ) -> None:
        self.tick = tick  # for a long check to tell the time that it has covered
        mission, flight = whole.mission, whole.flight
        self.mission, self.flight, self.engine, self.steps = mission, flight, whole.engine, whole.steps
        self.step, self.body, self.given = step, mission.body, whole.given
        self.start_time, self.start = flight.before_leg(step.legs[0])
        self.dynamics = flight.dynamics_before_leg(step.legs[0])
        self.legs = flight.legs[step.legs.start : step.legs.stop]
        self.end = self.legs[-1]
        self.equator = self.body.equator(self.end.time)
        self.elements = self.elements_of(self.end.state)
        is_closed_form = not (whole.given or mission.correct or mission.follows_a_guess(step.number))
        self.is_exact = flight.plan.is_ideal and is_closed_form
        # Station-keeping is planned on the flown state, so no rounding error is carried through it.
        earlier = self.steps[: step.number] if mission.first_on_flight else ()
        kept = [one for one in earlier if one.written.holds_station]
        since = flight.before_leg(min(kept[-1].legs.stop, len(flight.legs)))[0] if kept else 0.0
        self.allowed = (Tolerances() if flight.plan.is_ideal else PERTURBED).at(self.end.time - since)
        if whole.given:
            self.allowed = whole.given.at(self.end.state, self.body.mu)
        self.allowed_angle = self.allowed.angle(self.end.state.radius)
        self.check = partial(Check, step=step.number)
        self.supporting = partial(self.check, kind=CheckKind.SUPPORTING)

    def elements_of(self, state: State) -> Elements:
        """Measure the elements from the equator of the step's end."""
        return elements_of(state.turned(self.equator), self.body.mu)

    def angle(
        self, family: str, subject: str, expected: float, actual: float, spread: float = 1.0, **more: Any
    ) -> Check:
        """Check an angle, with `spread` times the usual tolerance. `more` has any other fields of the check."""
        nearest, allowed = math.degrees(expected + wrapped(actual - expected)), self.allowed_angle * spread
        return self.check(family, subject, math.degrees(expected), nearest, allowed, "deg", **more)

    def allowed_off(self, behind: float, share: float) -> float:
        """Give the distance allowed from a target, or from a hold point, which may be nearer to it than that."""
        if self.given:
            share = math.inf if self.given.is_chosen else HOLD_STAY
        return min(self.allowed.position, share * abs(behind or math.inf))

    def meeting(self, target: str, behind: float) -> Encounter:
        return Encounter.at_end_of(self.flight, self.engine, self.end, target, behind)

    def note(self, text: str) -> Note:
        return Note(text, self.step.number)

    def twin(self, until: float) -> Arc:
        """Fly a twin that sets out with the step, and never burns."""
        return self.engine.coast(self.dynamics, self.start_time, self.start, max(until, self.start_time))

    def lap(self) -> float:
        """Measure how long the twin takes over its first revolution."""
        once_round = AfterAngle(math.tau)
        arc = self.engine.coast(self.dynamics, self.start_time, self.start, 2 * LONGEST_FLIGHT, once_round)
        return arc.end_time - self.start_time

    def at(self, time: float) -> State:
        return State.from_array(self.flight.sample(time)[0])


def greatest(measure: Callable[[Array], Array], times: Array, negligible: float = 0.0) -> float:
    """Find the greatest value over the rising `times` and, unless it stays `negligible`, between them too."""
    found = measure(times)
    if found.max() > negligible:
        padded = np.pad(found, 1)
        is_peak = (found >= padded[:-2]) & (found >= padded[2:]) & (found > 0.99 * found.max())
        gaps = np.pad(np.diff(times), 1)
        peaks, reach = times[is_peak], np.maximum(gaps[:-1], gaps[1:])[is_peak, None]
        for _ in range(_ZOOMS):
            around = np.clip(peaks[:, None] + reach * np.linspace(-1, 1, 9), times[0], times[-1])
            found = measure(around.ravel()).reshape(around.shape)
            peaks, reach = around[range(len(peaks)), found.argmax(axis=1)], reach / 4
    return float(found.max())


def over_a_day(
    engine: Engine, gravity: Dynamics, time: float, start: State, too_high: float
) -> tuple[Check, float]:
    """Coast on for one turn of the body, and check that the drift is less than that of an orbit so much `too_high`.

    The mean eccentricity comes with that check.
    """
    body = gravity.body
    arc = engine.coast(gravity, time, start, time + math.tau / abs(body.rotation_rate))

    def longitude(state: State) -> float:
        """Measure the true longitude, with the orbit tipped down into the equator."""
        x, y, _ = state.r - state.r[2] * state.normal / (1 + state.normal[2])
        return math.atan2(y, x)

    drift = arc.swept - math.tau
    drift += wrapped(longitude(arc.end) - longitude(arc.start) - drift)
    states = arc.at(np.linspace(time, arc.end_time, 49))
    vectors = [elements_of(State.from_array(state), body.mu).eccentricity_vector for state in states]
    allowed = math.degrees(3 * math.pi * too_high / body.stationary_radius)
    check = Check("goal drift", "drift at the radius reached", 0, math.degrees(drift), allowed, "deg/d")
    return check, norm(np.asarray(np.trapezoid(vectors, axis=0)) / 48)
