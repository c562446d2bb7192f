"""The steps: the keys of each, and the goals and terms that those keys mean. Sizes are radii, in km."""

import math
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from sim.errors import InputError
from sim.flight_plan import Burn, BurnKind
from sim.local_frames import Frame
from sim.mission.goals import (
    Goal,
    HoldBox,
    KeepOrbit,
    LeaveOrbit,
    LiftOff,
    Meet,
    PassThrough,
    ReachBySpiral,
    ReachCircle,
    ReachEllipse,
    ReachLongitude,
    ReachOrbit,
    Shift,
    StayBeside,
    first_of,
)
from sim.mission.step import Planning, Step, StepContext
from sim.mission.terms import (
    Apsis,
    Coasts,
    CountsBurns,
    Direction,
    Fires,
    Lasts,
    LeavesFrom,
    Loops,
    Node,
    OrbitPoint,
    Phasing,
    Placement,
    SplitPlace,
    Term,
    TurnsPlane,
    Varied,
)

USUAL_BOX = math.radians(0.05)


@dataclass(frozen=True, kw_only=True)
class Wait(Step):
    """Coast. Exactly one of the three keys is given, and a revolution is 360° swept."""

    do = "wait"
    planning = Planning.AS_WRITTEN
    states_goal = False
    only_coasts = True
    duration: float | None = None
    revolutions: float | None = None
    until: OrbitPoint | None = None
    pole: tuple[float, float, float] | None = None

    def terms(self) -> list[Term]:
        return [Coasts(self.duration, self.revolutions, self.until, self.pole)]

    @property
    def may_be_optimised(self) -> bool:
        return not self.vary

    @property
    def clock_time(self) -> float | None:
        return None if self.vary else self.duration

    def value_of(self, varied: Varied) -> float:
        return self.duration or 0.0

    def with_value(self, varied: Varied, value: float) -> "Wait":
        return replace(self, duration=value)


@dataclass(frozen=True, kw_only=True)
class CustomBurn(Step):
    """Fire the user's own burn. If it goes `by_length`, `dv` is only a direction."""

    do = "burn"
    planning = Planning.AS_WRITTEN
    states_goal = False
    dv: tuple[float, float, float]
    frame: Frame = "VNB"
    label: str = "burn"
    duration: float | None = None
    by_length: bool = False
    centred: bool = False

    @property
    def burn(self) -> Burn:
        timed = Burn(BurnKind.OWN, np.array(self.dv), self.frame, self.label, duration=self.duration)
        return self.powering(replace(timed, by_length=self.by_length, centred=self.centred))

    def terms(self) -> list[Term]:
        return [Fires(self.burn)]

    @property
    def may_be_optimised(self) -> bool:
        return not (self.thrust or self.isp or self.vary)

    def value_of(self, varied: Varied) -> float:
        return float(np.dot(self.dv, varied.along)) if varied.along else self.duration or 0.0

    def with_value(self, varied: Varied, value: float) -> "CustomBurn":
        if varied.along is None:
            return replace(self, duration=value)
        x, y, z = (self.dv + (value - self.value_of(varied)) * np.array(varied.along)).tolist()
        return replace(self, dv=(x, y, z))


@dataclass(frozen=True, kw_only=True)
class Launch(Step):
    """Rise from the ground to a circle: due east, unless an azimuth or an inclination is given.

    An inclination is reached northbound. Given a `target`, or a `raan` that grows at `node_rate`, the launch waits
    for that plane, northbound or southbound.
    """

    do = "launch"
    planning = Planning.CORRECTED
    is_ascent = True
    radius: float
    inclination: float | None = None
    azimuth: float | None = None
    elevation: float = 0.0
    target: str | None = None
    raan: float | None = None
    node_rate: float = 0.0

    def goals(self, context: StepContext) -> list[Goal]:
        due_east = self.inclination is None and self.azimuth is None and self.target is None
        orbit = ReachCircle(self.radius, self.inclination, self.raan, self.node_rate, due_east, self.target)
        if "j2" in context.forces:
            # The chase cannot be foreseen past a step that is planned on the flight.
            known = takewhile(lambda step: not step.planning.is_on_flight, context.steps[context.number :])
            later = enumerate(known, start=context.number + 1)
            meetings = [(number, step.meeting.target) for number, step in later if step.meeting]
            if meetings and meetings[0][1] == self.target:
                orbit = replace(orbit, met_in=meetings[0][0])
        return [LiftOff(self.elevation, self.azimuth), orbit]


@dataclass(frozen=True, kw_only=True)
class PhasingStep(Step):
    """A step that may fly a phasing loop."""

    planning = Planning.CORRECTED
    revolutions: int | None = None


@dataclass(frozen=True, kw_only=True)
class RoutedStep(PhasingStep):
    """A step that may take a route to another orbit."""

    plane_change: Placement | float = "optimal"
    via_radius: float | None = None
    leave_from: Apsis | Node | None = None
    loop_period: float | None = None
    burns: int | None = None

    @property
    def _via(self) -> list[Goal]:
        return [] if self.via_radius is None else [PassThrough(self.via_radius)]

    def _route_terms(self, loop: Loops, leaves_exactly: bool = False) -> list[Term]:
        terms: list[Term] = [CountsBurns(self.burns)] if self.burns else []
        if self.plane_change != "optimal":
            terms.append(TurnsPlane(self.plane_change))
        if self.leave_from:
            terms.append(LeavesFrom(self.leave_from, leaves_exactly))
        return terms if loop == Loops() else [*terms, loop]


@dataclass(frozen=True, kw_only=True)
class Transfer(RoutedStep):
    """Go to a circle of `radius` or, with none, to an ellipse."""

    do = "transfer"
    changes_orbit = True
    radius: float | None = None
    perigee: float | None = None
    apogee: float | None = None
    argument_of_perigee: float | None = None
    inclination: float | None = None
    raan: float | None = None
    node_rate: float = 0.0  # at which `raan` grows from the epoch, to follow the Sun
    longitude: float | None = None  # to arrive over, by phasing inside a split burn
    phasing: SplitPlace | None = None

    @property
    def orbit(self) -> ReachOrbit:
        plane = self.inclination, self.raan, self.node_rate
        if self.radius is None:
            return ReachEllipse(self.perigee, self.apogee, self.argument_of_perigee, *plane)
        return ReachCircle(self.radius, *plane)

    def goals(self, context: StepContext) -> list[Goal]:
        slot = [] if self.longitude is None else [ReachLongitude(self.longitude)]
        return [*slot, *self._via, self.orbit]

    def terms(self) -> list[Term]:
        is_hohmann = self.radius is not None and self.keeps_plane
        return self._route_terms(Loops(self.revolutions, None, self.phasing, self.loop_period), is_hohmann)

    @property
    def keeps_plane(self) -> bool:
        return self.inclination is None and self.raan is None

    @property
    def keeps_shape(self) -> bool:
        return not (self.radius or self.perigee or self.apogee)

    @property
    def may_be_optimised(self) -> bool:
        return self.radius is not None and not (self.burns or self.node_rate)

    @property
    def plain(self) -> "Transfer":
        """The same goal, without the user's choice of route or engine."""
        loop_free = replace(self, revolutions=None, loop_period=None, phasing=None, thrust=None, isp=None)
        return replace(loop_free, plane_change="optimal", via_radius=None, leave_from=None, burns=None)


@dataclass(frozen=True, kw_only=True)
class Rendezvous(RoutedStep):
    """Transfer to the target's orbit if need be, and phase: after the transfer, or inside one of its burns.

    With a `duration` it goes by free impulses instead. It ends at the target, or at the hold point `behind` it.
    """

    do = "rendezvous"
    target: str
    direction: Direction = "shortest"
    phasing: Phasing | None = None
    duration: float | None = None
    behind: float = 0.0

    def goals(self, context: StepContext) -> list[Goal]:
        return [*self._via, self.meeting]

    @property
    def meeting(self) -> Meet:
        return Meet(self.target, self.behind)

    def terms(self) -> list[Term]:
        if self.duration is not None:
            return [Lasts(self.duration), *self._route_terms(Loops())]
        return self._route_terms(self.loop)

    @property
    def may_be_optimised(self) -> bool:
        return self.duration is None and not self.burns

    @property
    def loop(self) -> Loops:
        direction = self.direction if self.phasing in (None, "separate") else None
        return Loops(self.revolutions, direction, self.phasing, self.loop_period)

    @property
    def plain(self) -> "Rendezvous":
        """The same goal, without the user's choice of route or engine."""
        return Rendezvous(target=self.target, behind=self.behind, expect=self.expect)

    @property
    def is_free(self) -> bool:
        """Nothing was said of how it is to get there."""
        return replace(self, thrust=None, isp=None) == self.plain


@dataclass(frozen=True, kw_only=True)
class Stay(Step):
    """Keep a target company, for a `duration` or for `revolutions`.

    The target and the hold point are by default those last met. The step's own `behind` is measured as it begins.
    """

    do = "stay"
    planning = Planning.AS_WRITTEN
    only_coasts = True
    may_be_optimised = True
    duration: float | None = None
    revolutions: float | None = None
    target: str | None = None
    within: float | None = None
    behind: float | None = None

    def goals(self, context: StepContext) -> list[Goal]:
        place = _companion(context)
        if place and self.target in (None, place.target) and self.behind is None:
            return [replace(place, within=self.within)]
        name = place.target if place and self.target is None else self.target
        if name is None:
            raise InputError(
                "there is no target to stay beside. Put a rendezvous before this step or name a target; "
                'to coast alone, use do = "wait".'
            )
        return [StayBeside(name, self.within, self.behind or 0.0, context.number - 1)]

    def terms(self) -> list[Term]:
        return [Coasts(self.duration, self.revolutions)]


def _companion(context: StepContext) -> StayBeside | None:
    """Find the place that was last met or stayed at, unless a step has left it since."""
    for number in range(context.number - 1, 0, -1):
        step, goals = context.steps[number - 1], context.earlier[number - 1]
        if met := first_of(Meet, goals):
            return StayBeside(met.target, None, met.behind, number)
        if (place := first_of(StayBeside, goals)) or step.changes_orbit or step.changes_slot:
            return place
    return None


@dataclass(frozen=True, kw_only=True)
class Relocate(PhasingStep):
    """Move along the orbit `by` an angle, or in a `direction` to a `longitude`."""

    do = "relocate"
    changes_slot = True
    may_be_optimised = True
    by: float | None = None
    longitude: float | None = None
    direction: Direction = "shortest"

    def goals(self, context: StepContext) -> list[Goal]:
        if self.longitude is None:
            return [Shift(self.by or 0.0)]
        return [ReachLongitude(self.longitude), KeepOrbit()]

    @property
    def moves_by(self) -> float | None:
        return self.by

    def terms(self) -> list[Term]:
        if self.by:
            return [Loops(self.revolutions, "ahead" if self.by > 0 else "behind")]
        return [Loops(self.revolutions, self.direction if self.by is None else None)]


@dataclass(frozen=True, kw_only=True)
class Spiral(Step):
    """Climb on low thrust, to a circle of `radius` or, with none, to an ellipse."""

    do = "spiral"
    planning = Planning.ALWAYS_ON_FLIGHT
    changes_orbit = True
    is_steered = True
    tracked_by = "operators plan a spiral's steering"
    radius: float | None = None
    perigee: float | None = None
    apogee: float | None = None
    argument_of_perigee: float | None = None
    inclination: float | None = None
    raan: float | None = None
    longitude: float | None = None
    eclipses: bool = True

    def goals(self, context: StepContext) -> list[Goal]:
        """In two-body flight the node and the apsides are kept. Forces turn them too fast for that to be meant."""
        radii = self.radius or self.perigee, self.radius or self.apogee
        angles = self.inclination, self.raan, self.argument_of_perigee, self.longitude
        return [ReachBySpiral(*radii, *angles, self.eclipses, keeps_angles=not context.forces)]


@dataclass(frozen=True, kw_only=True)
class Keep(Step):
    """Hold a slot. Straight after another keep, the slot is by default that one's."""

    do = "keep"
    planning = Planning.ALWAYS_ON_FLIGHT
    holds_station = True
    tracked_by = "station-keeping plans each cycle"
    duration: float
    box: float = USUAL_BOX
    longitude: float | None = None
    north_south: bool = True

    def goals(self, context: StepContext) -> list[Goal]:
        goal = HoldBox(self.duration, self.box, self.longitude, self.north_south, context.number)
        if self.longitude is None and context.earlier and (held := first_of(HoldBox, context.earlier[-1])):
            goal = replace(goal, longitude=held.longitude, since=held.since)
        return [goal]


@dataclass(frozen=True, kw_only=True)
class Dispose(Step):
    """Leave the orbit for good."""

    do = "dispose"
    planning = Planning.ON_FLIGHT
    changes_orbit = True
    is_disposal = True
    perigee: float | None = None

    def goals(self, context: StepContext) -> list[Goal]:
        return [LeaveOrbit(self.perigee)]


def _named(base: type[Step]) -> list[type[Step]]:
    own = [base] if "do" in vars(base) else []
    return own + [kind for subclass in base.__subclasses__() for kind in _named(subclass)]


ALL_STEPS = _named(Step)
