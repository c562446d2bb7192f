"""The flown trajectory, sampled for drawing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from burnproof.report.drawing.colours import PALETTE
from burnproof.report.drawing.slots import OrbitSlot, slots_of
from burnproof.report.drawing.stations import DAY
from burnproof.report.topics.station_keeping import is_keeping
from sim.body import Body
from sim.elements import elements_of, period_of
from sim.flight import FlownBurn, FlownLeg
from sim.orientation import onto_equator
from sim.sampling import sample_arc, turning
from sim.state import State
from sim.statement import YEAR
from sim.vectors import Array
from validation.checks.box import BoxTrack
from validation.record import FlightRecord

_SMOOTH = math.radians(1.5)
_MOST_POINTS = 200_000
_MOST_SPIRAL_TURNS, _SPIRAL_OUTLINES = 120, 30
_OUTLINES = 5  # revolutions that stand for a lasting step


@dataclass(frozen=True, eq=False)
class Phase:
    """One step's part of the trajectory. A burn shows as two samples with the same time.

    One that is `lasting` has too many revolutions to draw one by one.
    """

    step: int
    label: str
    colour: str
    times: Array
    states: Array
    lasting: bool = False


class Track:
    def __init__(self, record: FlightRecord) -> None:
        self.record = record
        self.flight = record.flight
        self.body = record.body
        self._targets: dict[tuple[Phase, str], Array] = {}

    @cached_property
    def stations(self) -> list[BoxTrack]:
        """The steps on station, less any that was given up at once."""
        return [track for track in self.record.box_tracks if np.ptp(track.times)]

    @cached_property
    def lasting(self) -> dict[int, tuple[float, float]]:
        """The start and end of each step that is a month on station, or a year and many revolutions elsewhere."""
        spans = {}
        for step in self.record.steps:
            if legs := self.flight.legs[step.legs.start : step.legs.stop]:
                start, end = self.flight.before_leg(step.legs.start)[0], legs[-1].time
                is_long = end - start > (30 * DAY if step.written.holds_station else YEAR)
                if is_long and sum(abs(leg.swept) for leg in legs) > 25 * math.tau:
                    spans[step.number] = (start, end)
        return spans

    @cached_property
    def marked_burns(self) -> dict[int, FlownBurn]:
        """The burns by number, less those of station-keeping, which are too many to mark."""
        burns = enumerate(self.flight.burns, start=1)
        return {number: burn for number, burn in burns if not is_keeping(self.record, burn)}

    @cached_property
    def placed_burns(self) -> dict[int, FlownBurn]:
        """Those of the marked burns that have a place and a moment. A spiral is the whole of its step."""
        return {number: burn for number, burn in self.marked_burns.items() if burn.firings is None}

    @cached_property
    def slots(self) -> list[OrbitSlot]:
        return slots_of(self.record)

    @cached_property
    def phases(self) -> list[Phase]:
        flight, mu, styles = self.flight, self.body.mu, step_styles(self.record)
        on_station = {track.step: track for track in self.stations if track.step in self.lasting}

        def spacing(lasting: bool) -> float:
            own = [leg for leg in flight.legs if (leg.step in self.lasting) == lasting]
            turns = sum(turning(arc, mu) for leg in own if leg.step not in on_station for arc in leg.arcs)
            return max(_SMOOTH, turns / _MOST_POINTS)

        phases, spacings = [], {lasting: spacing(lasting) for lasting in (False, True)}
        for step in self.record.steps:
            if legs := flight.legs[step.legs.start : step.legs.stop]:
                lasting, kept = step.number in self.lasting, on_station.get(step.number)
                if kept:
                    times, states = kept.times, kept.states
                else:
                    times, states = _sampled(*flight.before_leg(step.legs.start), legs, mu, spacings[lasting])
                phases.append(Phase(step.number, *styles[step.number], times, states, lasting))
        return phases

    @cached_property
    def outlines(self) -> list[Phase]:
        """The phases as they are drawn in space, where a few revolutions stand for a lasting one."""
        outlines: list[Phase] = []
        crowded = {one.burn.step for one in self.record.spirals if one.revolutions > _MOST_SPIRAL_TURNS}
        for phase in self.phases:
            if phase.step in crowded:
                outlines += self._some_turns(phase)
            elif phase.lasting:
                label, period = f"{phase.label} ({_OUTLINES} of its revolutions)", self.period(phase.step)
                for start in np.linspace(phase.times[0], phase.times[-1] - 1.01 * period, _OUTLINES):
                    times = start + np.linspace(0, period, 721)
                    states = self.flight.sample(times)
                    outlines.append(replace(phase, label=label, times=times, states=states))
            else:
                outlines.append(phase)
        return outlines

    def _some_turns(self, phase: Phase) -> Iterator[Phase]:
        """A few revolutions that stand for a spiral, which would otherwise be a solid disc."""
        label, (start, end) = f"{phase.label} ({_SPIRAL_OUTLINES} of its revolutions)", phase.times[[0, -1]]
        for share in np.linspace(0, 1, _SPIRAL_OUTLINES):
            state = State.from_array(self.flight.sample(min(start + share * (end - start), end))[0])
            period = period_of(state, self.body.mu)
            times = np.minimum(start + share * (end - start - period) + np.linspace(0, period, 721), end)
            yield replace(phase, label=label, times=times, states=self.flight.sample(times))

    def period(self, step: int) -> float:
        """The mean time of a revolution in a lasting step."""
        start, end = self.lasting[step]
        return (end - start) * math.tau / sum(abs(leg.swept) for leg in self.flight.legs if leg.step == step)

    @cached_property
    def target_paths(self) -> dict[str, Array]:
        """Each target's positions, sampled for its own orbit and not the spacecraft's."""
        paths = {}
        for name, arcs in self.flight.target_arcs.items():
            if self.lasting:
                pieces = (self.reference(phase, name)[:, :3] for phase in self.outlines)
                paths[name] = np.concatenate([np.vstack([piece, np.full(3, np.nan)]) for piece in pieces])
                continue
            turns = sum(turning(arc, self.body.mu) for arc in arcs)
            spacing = max(2 * _SMOOTH, turns * len(self.flight.target_arcs) / _MOST_POINTS)
            parts = [sample_arc(arc, self.body.mu, spacing)[1][:, :3] for arc in arcs]
            paths[name] = np.concatenate([self.flight.plan.targets[name].r[None], *parts])
        return paths

    @cached_property
    def next_revolution(self) -> Array:
        """The positions of one more revolution, flown on from the end. Empty if the orbit is open or vast."""
        end = self.flight.final
        can_go_on = not self.flight.stopped and end.has_plane
        if not can_go_on or elements_of(end, self.body.mu).apoapsis_radius > 30 * end.radius:
            return np.empty((0, 3))
        return sample_arc(self.record.next_revolution(), self.body.mu, _SMOOTH)[1][:, :3]

    def reference(self, phase: Phase, target: str) -> Array:
        """A target's states at the phase's times."""
        if (phase, target) not in self._targets:
            self._targets[phase, target] = self.flight.sample(phase.times, target)
        return self._targets[phase, target]


def _sampled(
    time: float, state: State, legs: tuple[FlownLeg, ...], mu: float, spacing: float
) -> tuple[Array, Array]:
    parts = [(np.array([time]), state.as_array()[None])]
    for leg in legs:
        parts += [sample_arc(arc, mu, spacing) for arc in leg.arcs]
        parts.append((np.array([leg.time]), leg.state.as_array()[None]))
    times, states = (np.concatenate(column) for column in zip(*parts, strict=True))
    return times, states


def of_date(body: Body, times: Array, states: Array) -> Array:
    """Rows of six on the axes of date, so that their inclination counts from that equator."""
    x, y, _ = body.deviation(times)
    return np.transpose([*onto_equator(x, y, *states.T[:3]), *onto_equator(x, y, *states.T[3:])])


@lru_cache(maxsize=1)
def track_of(record: FlightRecord) -> Track:
    """The figures of one flight share its samples."""
    return Track(record)


def step_styles(record: FlightRecord) -> dict[int, tuple[str, str]]:
    """Each step's label and colour. With more steps than colours, steps of one kind share both."""
    steps = record.steps
    labels = [
        f"step {step.number}: {step.do}" if len(steps) <= len(PALETTE) else f"{step.do} steps"
        for step in steps
    ]
    order = list(dict.fromkeys(labels))
    return {
        step.number: (label, PALETTE[order.index(label) % len(PALETTE)])
        for step, label in zip(steps, labels, strict=True)
    }
