"""Did each step do what the user asked? The expected values here are the user's, never the planner's."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import assert_never

import numpy as np

from analytic.goals import (
    MIDCOURSE,
    Claim,
    Goal,
    KeepOrbit,
    LiftOff,
    Meet,
    PassThrough,
    ReachCircle,
    ReachLongitude,
    Shift,
    StayBeside,
)
from analytic.plan import ManoeuvrePlan, PlannedStep
from sim.body import Body
from sim.dynamics import Dynamics
from sim.elements import elements_of
from sim.engines import Engine
from sim.flight import Flight, FlownLeg
from sim.flight_plan import LONGEST_FLIGHT, AfterAngle
from sim.state import State
from sim.vectors import POLE, Array, angle_about, angle_between, cross, norm, unit, wrapped
from validation.checks.check import Check, Tolerances
from validation.wording import show

_STAY_SAMPLES_PER_RADIAN = 16
_ZOOMS = 6


@dataclass(frozen=True)
class Encounter:
    """How a step ended beside a target. `angle` is positive when the target leads."""

    target: str
    step: int
    time: float
    distance: float
    relative_speed: float
    angle: float

    @classmethod
    def at_end_of(cls, leg: FlownLeg, target: str) -> "Encounter":
        own, other = leg.state, leg.targets[target]
        side = angle_about(own.normal if own.has_plane else POLE, own.r, other.r)
        angle = math.copysign(angle_between(own.r, other.r), side)
        return cls(target, leg.step, leg.time, norm(other.r - own.r), norm(other.v - own.v), angle)

    @property
    def hint(self) -> str:
        side = "leads" if self.angle > 0 else "trails"
        return f"The target {side} by {show(abs(math.degrees(self.angle)), 'deg')}."


def finished_steps(plan: ManoeuvrePlan, flight: Flight) -> list[PlannedStep]:
    return [step for step in plan.steps if step.legs.stop <= len(flight.finished_legs)]


def encounters(plan: ManoeuvrePlan, flight: Flight) -> Iterator[Encounter]:
    """Each rendezvous, and each claim of nearness to a target."""
    for step in finished_steps(plan, flight):
        names = [
            goal.target for goal in step.goals if isinstance(goal, Meet | Claim) and goal.target is not None
        ]
        for name in dict.fromkeys(names):
            yield Encounter.at_end_of(flight.legs[step.legs[-1]], name)


def goal_checks(
    plan: ManoeuvrePlan, flight: Flight, engine: Engine, tolerances: Tolerances
) -> Iterator[Check]:
    for step in finished_steps(plan, flight):
        flown = FlownStep(step, flight, engine, tolerances)
        for goal in step.goals:
            yield from flown.checks(goal)


class FlownStep:
    def __init__(self, step: PlannedStep, flight: Flight, engine: Engine, tolerances: Tolerances) -> None:
        self.step, self.flight, self.engine = step, flight, engine
        self.body = flight.plan.body
        self.start_time, self.start = flight.before_leg(step.legs[0])
        self.dynamics = flight.dynamics_before_leg(step.legs[0])
        self.legs = flight.legs[step.legs.start : step.legs.stop]
        self.end = flight.legs[step.legs[-1]]
        self.elements = elements_of(self.end.state, self.body.mu)
        self._check = partial(Check, step=step.number)
        self.allowed = tolerances.at(self.end.time)
        self.allowed_angle = self.allowed.angle(self.end.state.radius)

    def checks(self, goal: Goal) -> Iterator[Check]:
        match goal:
            case ReachCircle():
                return self._circle(goal)
            case Meet():
                return self._meeting(goal)
            case StayBeside():
                return self._stay(goal)
            case Shift():
                return self._shift(goal)
            case ReachLongitude():
                return self._longitude(goal)
            case KeepOrbit():
                return self._same_orbit()
            case PassThrough():
                return self._far_point(goal)
            case LiftOff():
                return self._lift_off(goal)
            case Claim():
                return self._claim(goal)
            case _:
                assert_never(goal)

    def slot(self, angle: float) -> State:
        """Where a twin that never burned would be, `angle` further on. Flown, like everything else."""
        lap = lap_time(self.engine, self.dynamics, self.start_time, self.start)
        until = self.end.time + angle / math.tau * lap
        return self.engine.coast(self.dynamics, self.start_time, self.start, max(until, self.start_time)).end

    def _angle(self, family: str, subject: str, expected: float, actual: float, spread: float = 1.0) -> Check:
        nearest = expected + wrapped(actual - expected)
        tolerance = self.allowed_angle * spread
        return self._check(family, subject, math.degrees(expected), math.degrees(nearest), tolerance, "deg")

    def _circle(self, goal: ReachCircle) -> Iterator[Check]:
        reached, position = self.elements, self.allowed.position
        yield self._check(
            "goal radius", "radius reached", goal.radius, reached.semi_major_axis, position, "km"
        )
        yield self._check(
            "goal roundness", "eccentricity left", 0, reached.eccentricity, position / goal.radius, ""
        )
        before = elements_of(self.start, self.body.mu)
        inclination = before.inclination if goal.inclination is None else goal.inclination
        yield self._angle("goal inclination", "inclination reached", inclination, reached.inclination)
        raan, tilt = goal.raan, math.sin(inclination)
        # Only two-body flight keeps a node by itself, and a launch has none to keep.
        if raan is None and self.flight.plan.is_ideal and not self.body.is_on_surface(self.start):
            raan, tilt = before.raan, min(tilt, math.sin(before.inclination))
        if raan is not None and tilt > 1e-6:
            yield self._angle("goal node", "raan reached", raan, reached.raan, 1 / tilt)

    def _meeting(self, goal: Meet) -> Iterator[Check]:
        met = Encounter.at_end_of(self.end, goal.target)
        allowed = self.allowed
        name = f'"{goal.target}"'
        yield self._check(
            "rendezvous miss", f"distance to {name}", 0, met.distance, allowed.position, "km", hint=met.hint
        )
        yield self._check(
            "rendezvous speed", f"speed relative to {name}", 0, met.relative_speed, allowed.velocity, "km/s"
        )
        yield self._angle("rendezvous angle", f"angle to {name}", 0, met.angle)

    def _stay(self, goal: StayBeside) -> Iterator[Check]:
        # The angular rate at periapsis, so that the fastest part of an ellipse is sampled as finely as a circle.
        fastest = math.sqrt(2 * self.body.mu / max(self.elements.periapsis_radius, self.body.radius) ** 3)
        count = 2 + math.ceil((self.end.time - self.start_time) * fastest * _STAY_SAMPLES_PER_RADIAN)
        times = np.linspace(self.start_time, self.end.time, count)
        tolerance = self.allowed.position if goal.within is None else goal.within

        def distances(moments: Array) -> Array:
            apart = self.flight.sample(moments.ravel()) - self.flight.sample(moments.ravel(), goal.target)
            return np.reshape(np.linalg.norm(apart[:, :3], axis=1), moments.shape)

        found = distances(times)
        farthest = float(found.max())
        if farthest > tolerance / 2:  # then a peak between two samples could decide it
            padded = np.pad(found, 1)
            peaks = times[(found >= padded[:-2]) & (found >= padded[2:]) & (found > 0.99 * farthest)]
            reach = times[1] - times[0]
            for _ in range(_ZOOMS):
                around = np.clip(peaks[:, None] + reach * np.linspace(-1, 1, 9), times[0], times[-1])
                found = distances(around)
                peaks = around[range(len(peaks)), found.argmax(axis=1)]
                reach = reach / 4
                farthest = float(found.max())
        yield self._check(
            "stay distance", f'greatest distance from "{goal.target}"', 0, farthest, tolerance, "km"
        )

    def _shift(self, goal: Shift) -> Iterator[Check]:
        slot, state, allowed = self.slot(goal.angle), self.end.state, self.allowed
        yield self._angle(
            "slot angle", "angle moved", goal.angle, goal.angle + angle_about(slot.normal, slot.r, state.r)
        )
        yield self._check(
            "slot distance", "distance to the new slot", 0, norm(state.r - slot.r), allowed.position, "km"
        )
        speed = norm(state.v - slot.v)
        yield self._check("slot speed", "speed relative to the new slot", 0, speed, allowed.velocity, "km/s")

    def _longitude(self, goal: ReachLongitude) -> Iterator[Check]:
        reached = self.body.longitude(self.end.state.r, self.end.time)
        yield self._angle("longitude", "longitude reached", goal.longitude, reached)

    def _far_point(self, goal: PassThrough) -> Iterator[Check]:
        subject, actual = "radius of the midcourse burn", midcourse_radius(self.legs)
        yield self._check("goal via", subject, goal.radius, actual, self.allowed.position, "km")

    def _lift_off(self, goal: LiftOff) -> Iterator[Check]:
        elevation, azimuth = lift_off_angles(self.legs)
        yield self._angle("goal elevation", "elevation at lift-off", goal.elevation, elevation)
        if goal.azimuth is not None:
            yield self._angle("goal azimuth", "azimuth at lift-off", goal.azimuth, azimuth)

    def _same_orbit(self) -> Iterator[Check]:
        before = elements_of(self.start, self.body.mu)
        after = self.elements
        position = self.allowed.position
        sizes = before.semi_major_axis, after.semi_major_axis
        yield self._check("slot orbit size", "semi-major axis kept", *sizes, position, "km")
        reshaped = norm(after.eccentricity_vector - before.eccentricity_vector)
        yield self._check(
            "slot orbit shape", "change of the e-vector", 0, reshaped, position / self.end.state.radius, ""
        )
        yield self._angle(
            "slot orbit plane", "change of plane", 0, angle_between(before.normal, after.normal)
        )

    def _claim(self, claim: Claim) -> Iterator[Check]:
        if claim.target is not None:
            met, name = Encounter.at_end_of(self.end, claim.target), f'"{claim.target}"'
            if claim.quantity == "distance_to":
                yield self._check(
                    "claimed distance",
                    f"distance to {name}",
                    0,
                    met.distance,
                    claim.within,
                    "km",
                    hint=met.hint,
                )
            else:
                yield self._check(
                    "claimed speed", f"speed relative to {name}", 0, met.relative_speed, claim.within, "km/s"
                )
            return
        spent = sum(leg.burn.magnitude for leg in self.flight.legs[: self.step.legs.stop] if leg.burn)
        actual, unit = claimed_quantity(claim, self.body, self.end.time, self.end.state, spent)
        scale = math.degrees(1) if unit == "deg" else 1.0
        name = f"claimed {claim.quantity}"
        yield self._check(name, name, claim.value * scale, actual * scale, claim.within * scale, unit)


def lap_time(engine: Engine, dynamics: Dynamics, time: float, state: State) -> float:
    """How long the next revolution takes with no burn, as flown."""
    return engine.coast(dynamics, time, state, 2 * LONGEST_FLIGHT, AfterAngle(math.tau)).end_time - time


def midcourse_radius(legs: Sequence[FlownLeg]) -> float:
    """NaN, which fails, if no such burn was made."""
    return next(
        (leg.burn.before.radius for leg in legs if leg.burn and leg.burn.label == MIDCOURSE), math.nan
    )


def lift_off_angles(legs: Sequence[FlownLeg]) -> tuple[float, float]:
    """The flight-path angle after the first burn, and that burn's direction from north. NaN if there was none."""
    for leg in legs:
        if leg.burn:
            pad = leg.state.r
            east = unit(cross(POLE, pad))
            azimuth = math.atan2(leg.burn.dv @ east, leg.burn.dv @ cross(unit(pad), east))
            return math.pi / 2 - angle_between(pad, leg.state.v), azimuth
    return math.nan, math.nan


def claimed_quantity(claim: Claim, body: Body, time: float, state: State, spent: float) -> tuple[float, str]:
    """What a claim that names no target is about, and the unit that it is reported in."""
    elements = elements_of(state, body.mu)
    return {
        "radius": (state.radius, "km"),
        "altitude": (state.radius - body.radius, "km"),
        "semi_major_axis": (elements.semi_major_axis, "km"),
        "eccentricity": (elements.eccentricity, ""),
        "inclination": (elements.inclination, "deg"),
        "raan": (claim.value + wrapped(elements.raan - claim.value), "deg"),
        "longitude": (claim.value + wrapped(body.longitude(state.r, time) - claim.value), "deg"),
        "elapsed": (time, "s"),
        "total_dv": (spent, "km/s"),
    }[claim.quantity]
