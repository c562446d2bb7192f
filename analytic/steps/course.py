"""The plan so far. Steps write coasts and burns into it, and it keeps the predicted state."""

import copy
import math
from dataclasses import replace

from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.mechanics.precession import with_node_turned
from analytic.plan import LaunchWindow, PlannedStep, PlannedTransfer, Prediction
from analytic.steps.starting_orbit import starting_orbit
from analytic.steps.targets import target_orbit
from analytic.transfers.firings import FiringRules
from analytic.transfers.routes import FLOOR_SLACK, NO_BURN
from sim.errors import InputError
from sim.flight_plan import (
    LONGEST_FLIGHT,
    STANDING_ON,
    After,
    AfterAngle,
    AtApsis,
    AtNode,
    Burn,
    BurnKind,
    Leg,
    Trigger,
)
from sim.local_frames import Frame
from sim.mission.goals import Kind, StartingOrbit, first_of
from sim.mission.spec import MissionSpec
from sim.mission.step import Step
from sim.notes import Note, NoteKind
from sim.state import State
from sim.vectors import Array, Vector, cross, norm, unit

# With less eccentricity or tilt than this, integration noise would shift an apsis or node event too far.
WELL_DEFINED = 1e-4


class Course:
    def __init__(self, mission: MissionSpec) -> None:
        self.mission = mission
        self.body = mission.body  # held as it faces when this step ends
        self.step = 0
        self.time = 0.0
        self.state = mission.start
        self.revolutions = 0.0
        self.phasing_dv = 0.0  # of this step
        self.overrun = 0.0  # time spent in the user's own burns, which the next timed wait includes
        self.cut_off = 0.0  # of the user's last burn, by its duration
        self.route_end, self.node_lead, self.lowers_perigee = 0.0, 0.0, False  # of this step
        self.windows: list[LaunchWindow] = []  # of this step
        # For each target: until when J2 has moved it, and by how much more its node is turned.
        self._seen: dict[str, tuple[float, float]] = {}
        self.guessed_end, self.needs_end = 0.0, False
        self.legs: list[Leg] = []
        self.predictions: list[Prediction] = []
        self.transfers: list[PlannedTransfer] = []
        self.notes: list[Note] = []
        self.craft = mission.spacecraft
        self.latest = math.inf  # when this step should be over
        self.overtime: float | None = None  # that a flight adds to this step's passes, if it has any
        self._fired = (0.0, 0.0)  # when the last firing was, and how long

    def copy(self) -> "Course":
        """Make a copy, on which a step can try a plan and throw it away."""
        other = copy.copy(self)
        lists = {name: list(value) for name, value in vars(self).items() if isinstance(value, list)}
        vars(other).update(lists)
        return other

    def adopt(self, tried: "Course") -> None:
        """Go on from where a copy has come to."""
        vars(self).update(vars(tried))

    def begin(self, number: int, latest: float) -> None:
        """Go on to step `number`, which should be over by the time `latest`."""
        self.step, self.latest = number, latest
        self.phasing_dv, self.overtime, self.windows = 0.0, None, []
        self.route_end, self.node_lead, self.lowers_perigee = 0.0, 0.0, False
        if self.written.clock_time is None:
            self.overrun = 0.0

    def planned(self, legs: range, refusal: InputError | None) -> PlannedStep:
        """Sum up the step that has just been written."""
        how = self.phasing_dv, self.overtime, None, tuple(self.windows), self.route_end, self.node_lead
        return PlannedStep(self.step, self.written, legs, *how, self.lowers_perigee, refusal)

    @property
    def written(self) -> Step:
        return self.mission.steps[self.step - 1]

    @property
    def start(self) -> StartingOrbit:
        """The orbit in which this step begins, as a goal needs to know it."""
        return starting_orbit(self.mission, self.step, self.after_step)

    def after_step(self, number: int) -> Prediction:
        ends = zip(reversed(self.legs), reversed(self.predictions), strict=True)
        return next((end for leg, end in ends if leg.step <= number), Prediction(0.0, self.mission.start))

    def goal(self, kind: type[Kind]) -> Kind:
        """Read this step's goal of that class from the mission, as it stands for the predicted start."""
        start, goals = self.start, self.mission.goals[self.step - 1]
        goal = first_of(kind, (goal.from_start(start, self.body) for goal in goals))
        assert goal is not None
        return goal

    @property
    def rules(self) -> FiringRules:
        step, (when, lasted) = self.written, self._fired
        running = max(lasted - 2 * (self.time - when), 0.0)
        return FiringRules.of(self.mission, self.craft.with_engine(step.thrust, step.isp), running)

    @property
    def equator(self) -> Array:
        return self.body.equator(self.time)

    @property
    def on_ground(self) -> bool:
        return self.mission.starts_on_ground and not any(leg.burn for leg in self.legs)

    @property
    def is_rough(self) -> bool:
        """Perturbations have had time to give the flown orbit a node or an apsis that the predicted one lacks."""
        return bool(self.mission.forces) and self.time > 0

    @property
    def orbit(self) -> Conic:
        if self.on_ground:
            raise InputError('the spacecraft is still on the ground. Put do = "launch" before this step.')
        return Conic(self.state, self.mission.body.mu)

    def target(self, name: str) -> Conic:
        """Give the target's orbit, at the place where it is now."""
        time, turn = self._seen.get(name, (0.0, 0.0))
        orbit = self.target_at(name, time)
        return (with_node_turned(orbit, turn) if turn else orbit).after(self.time - time)

    def target_at(self, name: str, time: float) -> Conic:
        """Give the target as any J2 has moved it by `time`. With a file, it is on the orbit of this step's end."""
        met = self.likely_end() if name in self.mission.ephemerides else time
        return target_orbit(self.mission, name, met, time)

    def see(self, name: str, turn: float) -> None:
        """Go on from the target as J2 has moved it by now, with its node turned by so much more."""
        self._seen = self._seen | {name: (self.time, turn)}

    def ending_at(self, time: float) -> "Course":
        """Make a copy on which to plan a step that is guessed to end then."""
        other = self.copy()
        other.body, other.needs_end, other.guessed_end = self.mission.body.held_at(time), False, time
        return other

    def likely_end(self) -> float:
        """Guess when this step ends. It is planned again until the guess settles."""
        self.needs_end = True
        return self.guessed_end

    def note(self, text: str) -> None:
        self.notes.append(Note(text, self.step))

    def advise(self, text: str) -> None:
        """Make a note that is shown only if the flight fails."""
        self.notes.append(Note(text, self.step, NoteKind.ADVICE))

    def wait(self, duration: float) -> None:
        self._allow(duration)
        if self.on_ground and self.mission.body.is_standing(self.state):
            end = self.mission.body.carried(self.state, duration)
        else:
            end = self.orbit.after(duration).state
        self._add_coast(After(duration), duration, end)

    def sweep(self, angle: float, trigger: Trigger | None = None) -> None:
        """Coast through `angle`. The replay measures that angle, unless it is given another trigger."""
        if angle:
            orbit = self.orbit
            duration = orbit.time_to_sweep(angle)
            self._allow(duration)
            self._add_coast(trigger or AfterAngle(angle), duration, orbit.swept(angle).state)

    def loop(self, revolutions: int, extra_dv: float) -> None:
        self.sweep(math.tau * revolutions)
        self.legs[-1] = replace(self.legs[-1], is_loop=True)
        self.phasing_dv += extra_dv

    def sweep_to_burn(self, angle: float, plane: Vector | None = None) -> None:
        """Coast under one revolution. If that ends on `plane` or at an apsis, the replay must find it there."""
        end = self.orbit.swept(angle)
        trigger: Trigger | None = None
        if angle > 2 * STANDING_ON:
            tilted = plane is not None and norm(cross(end.normal, plane)) > WELL_DEFINED
            if plane is not None and tilted and abs(end.outward @ plane) < NO_ANGLE * WELL_DEFINED:
                trigger = AtNode(plane, ascending=bool(end.state.v @ plane > 0))
            elif end.eccentricity > WELL_DEFINED:
                periapsis = unit(end.eccentricity_vector)
                if norm(cross(periapsis, end.outward)) < NO_ANGLE:
                    trigger = AtApsis(periapsis=bool(periapsis @ end.outward > 0))
        self.sweep(angle, trigger)

    def burn(self, burn: Burn) -> None:
        burn = self.written.powering(burn).sized_for(self.craft)
        if burn.engine(self.craft).has_engine and not self.written.is_ascent:
            self._fired = self.time, self.rules.running + burn.lasts(self.craft)
        self.craft = burn.leaves(self.craft)
        self.state = State(self.state.r, self.state.v + burn.dv @ self.state.axes(burn.frame))
        leg = Leg(self.step, After(0.0))
        if self.legs and self.legs[-1].step == self.step and self.legs[-1].burn is None:
            leg = self.legs.pop()
            self.predictions.pop()
        self.legs.append(replace(leg, burn=burn))
        self.predictions.append(Prediction(self.time, self.state))

    def burn_to(
        self, kind: BurnKind, velocity: Vector, frame: Frame = "RTN", name: str = "", pass_number: int = 0
    ) -> None:
        dv = velocity - self.state.v
        # Even as nothing, the midcourse burn marks the far point.
        if norm(dv) > NO_BURN or (kind is BurnKind.MIDCOURSE and not (name or pass_number)):
            self.burn(Burn(kind, self.state.axes(frame) @ dv, frame, name, pass_number))

    def hold(self, duration: float, end: State, estimate: Burn) -> None:
        """Stand in for burns that only a flight can find: the budget gets their `estimate`, and they lead to `end`."""
        self._allow(duration)
        self._add_coast(After(duration), duration, end)
        if estimate.dv.any():
            burn = self.written.powering(estimate)
            self.legs[-1], self.craft = replace(self.legs[-1], burn=burn), burn.leaves(self.craft)

    def mark(self) -> None:
        """Add a leg of no length, so that a step with nothing to do still has a moment to be checked at."""
        self._add_coast(After(0.0), 0.0, self.state)

    def _allow(self, duration: float) -> None:
        if self.time + duration > LONGEST_FLIGHT:
            raise InputError(
                f"the mission would last {(self.time + duration) / 86400:,.0f} days, and the limit is "
                f"{LONGEST_FLIGHT / 86400:,.0f}. Shorten it, or check the units."
            )
        if not self.on_ground and self.orbit.is_closed:
            self.revolutions += duration / self.orbit.period

    def _add_coast(self, trigger: Trigger, duration: float, end: State) -> None:
        self.time += duration
        self.state = end
        self.legs.append(Leg(self.step, trigger))
        self.predictions.append(Prediction(self.time, end))


def next_angle(angle: float, repeat: float = math.tau) -> float:
    """Find the angle to the next of points that come every `repeat`, never to the one stood on."""
    return (angle - STANDING_ON) % repeat + STANDING_ON


def require_above_floor(mission: MissionSpec, radius: float, what: str) -> None:
    if radius < mission.floor - FLOOR_SLACK:
        raise InputError(
            f"{what} comes down to an altitude of {radius - mission.body.radius:,.6g} km, below min_altitude "
            f"({mission.limits.min_altitude:g} km). Raise it, or lower min_altitude in [limits]."
        )
