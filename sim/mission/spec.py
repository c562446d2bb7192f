"""A mission: where it starts, what it must do, and within which limits."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from itertools import takewhile

from sim.body import EARTH, Body
from sim.ephemeris import Ephemeris
from sim.errors import InputError, at_place
from sim.flight_plan import FlightPlan, Leg
from sim.mission.goals import FLAT, Claim, Goal, ReachBySpiral, ReachEllipse
from sim.mission.step import Planning, Step, StepContext
from sim.mission.terms import ScriptStop
from sim.spacecraft import Spacecraft
from sim.state import State

# A spiral may leave so much tilt or eccentricity in place of none, and J2 gives a low circle the second.
_LEFT_OVER, _J2_WOBBLE = 2e-4, 4e-3
DEFAULT_EPOCH = datetime(2026, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Limits:
    min_altitude: float = 100.0
    max_dv: float | None = None
    deadline: float | None = None
    max_burn: float | None = None
    keep_out: float | None = None


@dataclass(frozen=True)
class Margins:
    """The share added to every Δv, and the share of the propellant that is added for what cannot be burnt."""

    dv: float = 0.0
    residuals: float = 0.0


@dataclass(frozen=True)
class Dispersions:
    """1-sigma errors. `burn_magnitude` is a share of each burn's Δv, and `thrust` a share of its engine's thrust."""

    burn_magnitude: float = 0.0
    burn_pointing: float = 0.0
    position: float = 0.0
    velocity: float = 0.0
    thrust: float = 0.0
    navigation_position: float = 0.0
    navigation_velocity: float = 0.0


@dataclass(frozen=True)
class MissionSpec:
    """`notes` are cautions about the input, for the report."""

    name: str
    start: State
    steps: tuple[Step, ...]
    targets: Mapping[str, State] = field(default_factory=dict)
    body: Body = EARTH
    epoch: datetime = DEFAULT_EPOCH
    spacecraft: Spacecraft = field(default_factory=Spacecraft)
    limits: Limits = field(default_factory=Limits)
    dispersions: Dispersions | None = None
    notes: tuple[str, ...] = ()
    forces: tuple[str, ...] = ()
    finite: bool = False
    correct: bool = False
    target_craft: Mapping[str, Spacecraft] = field(default_factory=dict)
    epoch_tt: float = 0.0  # the epoch again, in days of TT since J2000
    at_geo: tuple[str | None, ...] = ()  # the targets, and None for the start, whose size is "geo"
    margins: Margins | None = None
    is_dated: bool = False  # the user or an orbit file gave the epoch
    ephemerides: Mapping[str, Ephemeris] = field(default_factory=dict)  # of the targets that follow a file
    model_differences: tuple[
        str, ...
    ] = ()  # the models that another tool's script asks for, and that are not flown
    step_lines: tuple[int, ...] = ()  # where that script has each step
    script_stops: Mapping[int, ScriptStop] = field(default_factory=dict)  # by the step's number

    def __post_init__(self) -> None:
        # The planner and the judge share these arrays, so arithmetic in place must not be able to move a start.
        for state in (self.start, *self.targets.values()):
            state.r.flags.writeable = state.v.flags.writeable = False

    @cached_property
    def goals(self) -> tuple[tuple[Goal, ...], ...]:
        """The goals of each step, with its claims last."""
        found = list[tuple[Goal, ...]]()
        for number, step in enumerate(self.steps, start=1):
            with at_place(self.place_of(number)):
                own = step.goals(StepContext(self.steps, number, found, self.forces))
            if not (own if step.states_goal else step.terms()):
                raise NotImplementedError(f"{type(step).__name__} gives the judge no goal or term. Add one.")
            found.append((*own, *map(self._under_forces, step.expect)))
        return tuple(found)

    @cached_property
    def varied_runs(self) -> tuple[range, ...]:
        """The numbers of the steps that are solved together: from one that varies, to the last claim that it serves."""
        runs = list[range]()
        for number, step in enumerate(self.steps, start=1):
            for varied in step.vary:
                with at_place(self.place_of(number)), at_place("vary"):
                    stop = self._last_served(number, varied.for_step) + 1
                joined = runs.pop() if runs and number in runs[-1] else range(number, stop)
                runs.append(range(joined.start, max(joined.stop, stop)))
        return tuple(runs)

    def _last_served(self, number: int, asked: int | None) -> int:
        own = takewhile(lambda step: not step.states_goal, self.steps[number - 1 :])
        claimed = [n for n, step in enumerate(own, start=number) if step.expect]
        if not claimed or asked not in (None, *claimed):
            where = f"step {asked} is not such a step" if claimed else "there is none"
            raise InputError(
                f"this serves the claims of a wait or a burn from here on, with no other step between, and {where}. "
                "Add expect to one, or correct for_step."
            )
        return asked or claimed[0]

    def _under_forces(self, claim: Claim) -> Claim:
        """J2 lifts the stationary circle by ½ J₂ R²/r, and its osculating semi-major axis four times as far."""
        if not claim.is_geo or "j2" not in self.forces or self.has_own_burns_only:
            return claim
        lift = self.body.j2 * self.body.radius**2 / self.body.stationary_radius / 2
        return replace(claim, value=claim.value + lift * (4 if claim.quantity == "semi_major_axis" else 1))

    def flight_plan(self, legs: Iterable[Leg]) -> FlightPlan:
        """Set up a flight of anyone's legs, from this mission's start and under its forces."""
        model = self.forces, self.finite, self.epoch_tt, self.spacecraft, self.target_craft
        return FlightPlan(self.body, self.start, self.targets, tuple(legs), *model, self.ephemerides)

    def is_flat_and_round(
        self, number: int, measure: Callable[[int], tuple[float, float]], as_flown: bool = True
    ) -> tuple[bool, bool]:
        """Say whether step `number` begins with no node to keep, and with no perigee.

        The last step to set the plane or the shape decides that, whatever the forces do next. `measure` gives the
        tilt and the eccentricity at the end of a step, or at the written start for step 0.
        """
        earlier = range(number - 1, 0, -1)
        plane = next((n for n in earlier if not self.steps[n - 1].keeps_plane), 0)
        shape = next((n for n in earlier if not self.steps[n - 1].keeps_shape), 0)
        is_rough = as_flown and not self.is_ideal
        shaping = self.goals[shape - 1] if shape else ()
        ovals = [goal for goal in shaping if isinstance(goal, ReachEllipse | ReachBySpiral)]
        wobbles = self.forces and all(goal.argument is None for goal in ovals)
        no_tilt = _LEFT_OVER if is_rough and plane else FLAT
        no_eccentricity = (_J2_WOBBLE if wobbles else _LEFT_OVER) if is_rough and shape else FLAT
        return measure(plane)[0] < no_tilt, measure(shape)[1] < no_eccentricity

    @property
    def is_ideal(self) -> bool:
        """It flies two-body impulses among targets on conics, as the closed form assumes."""
        return not (self.forces or self.finite or self.spirals or self.ephemerides)

    def re_entry_steps(self, lowerings: Iterable[int]) -> set[int]:
        """Add, to the steps that lower the perigee for disposal, the waits that follow each."""
        numbers = set(lowerings)
        for number, step in enumerate(self.steps, start=1):
            if step.is_wait and number - 1 in numbers:
                numbers.add(number)
        return numbers

    def plans_on_flight(self, step: Step) -> bool:
        """Say whether the step's burns are found on the flight, so that the closed form only guesses at its end."""
        return step.planning is Planning.ALWAYS_ON_FLIGHT or (
            step.planning.is_on_flight and not self.is_ideal
        )

    @cached_property
    def first_on_flight(self) -> int | None:
        """The number of the first step that is planned on the flight."""
        return next((n for n, step in enumerate(self.steps, start=1) if self.plans_on_flight(step)), None)

    def follows_a_guess(self, number: int) -> bool:
        return self.first_on_flight is not None and self.first_on_flight < number

    @cached_property
    def has_own_burns_only(self) -> bool:
        """Then the burns were worked out for one start, which must not move with the forces."""
        firing = [step for step in self.steps if not step.only_coasts]
        return bool(firing) and all(step.is_own_burn for step in firing)

    @property
    def keeps_station(self) -> bool:
        return any(step.holds_station for step in self.steps)

    @cached_property
    def spirals(self) -> bool:
        return any(step.is_steered for step in self.steps)

    def refuse_spirals(self, what: str, fix: str) -> None:
        for number, step in enumerate(self.steps, start=1):
            if step.is_steered:
                raise InputError(f"{what} cannot follow a spiral's steering. {fix}", (self.place_of(number),))

    def place_of(self, number: int) -> str:
        line = f", line {self.step_lines[number - 1]}" if number <= len(self.step_lines) else ""
        return f"step {number} ({self.steps[number - 1].do}){line}"

    def date_at(self, time: float) -> str:
        return f"{self.epoch + timedelta(seconds=time):%Y-%m-%d}"

    @property
    def starts_on_ground(self) -> bool:
        return self.body.is_on_surface(self.start)

    @property
    def floor(self) -> float:
        """The least radius that the limits allow."""
        return self.body.radius + self.limits.min_altitude
