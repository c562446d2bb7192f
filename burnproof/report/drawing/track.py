"""The flown trajectory, sampled for drawing."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from burnproof.report.drawing.colours import PALETTE
from sim.elements import elements_of, mean_motion
from sim.flight import Flight
from sim.sampling import sample_arc, turning
from sim.vectors import Array
from validation.record import FlightRecord

_SMOOTH = math.radians(1.5)
_MOST_POINTS = 200_000


@dataclass(frozen=True, eq=False)
class Phase:
    """One step's part of the trajectory. A burn shows as two samples with the same time."""

    step: int
    label: str
    colour: str
    times: Array
    states: Array


class Track:
    def __init__(self, record: FlightRecord) -> None:
        self.record = record
        self.flight = record.flight
        self.body = record.body
        self._targets: dict[tuple[int, str], Array] = {}

    @cached_property
    def phases(self) -> list[Phase]:
        flight, mu, styles = self.flight, self.body.mu, step_styles(self.record)
        spacing = max(_SMOOTH, sum(turning(arc, mu) for arc in flight.arcs) / _MOST_POINTS)
        phases = []
        for step in self.record.steps:
            if legs := flight.legs[step.legs.start : step.legs.stop]:
                time, state = flight.before_leg(step.legs.start)
                parts = [(np.array([time]), state.as_array()[None])]
                for leg in legs:
                    parts += [sample_arc(arc, mu, spacing) for arc in leg.arcs]
                    parts.append((np.array([leg.time]), leg.state.as_array()[None]))
                times, states = (np.concatenate(column) for column in zip(*parts, strict=True))
                phases.append(Phase(step.number, *styles[step.number], times, states))
        return phases

    @cached_property
    def target_paths(self) -> dict[str, Array]:
        """Each target's positions, sampled for its own orbit and not the spacecraft's."""
        paths = {}
        for name, arcs in self.flight.target_arcs.items():
            turns = sum(turning(arc, self.body.mu) for arc in arcs)
            spacing = max(2 * _SMOOTH, turns * len(self.flight.target_arcs) / _MOST_POINTS)
            parts = [sample_arc(arc, self.body.mu, spacing)[1][:, :3] for arc in arcs]
            paths[name] = np.concatenate([self.flight.plan.targets[name].r[None], *parts])
        return paths

    @cached_property
    def next_revolution(self) -> Array:
        """The positions of one more revolution, flown on from the end. Empty if the orbit is open or vast."""
        flight, rate = self.flight, final_slot_rate(self.flight)
        if (
            flight.stopped
            or not rate
            or elements_of(flight.final, self.body.mu).apoapsis_radius > 30 * flight.final.radius
        ):
            return np.empty((0, 3))
        return sample_arc(self.record.next_revolution(), self.body.mu, _SMOOTH)[1][:, :3]

    def reference(self, phase: Phase, target: str | None) -> Array:
        """A target's states at the phase's times. With no target: the slot where the flight ends."""
        if target is None:
            return final_slot(self.flight, phase.times)
        if (phase.step, target) not in self._targets:
            self._targets[phase.step, target] = self.flight.sample(phase.times, target)
        return self._targets[phase.step, target]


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


def final_slot_rate(flight: Flight) -> float:
    """The final orbit's mean motion, or 0 if it is not closed."""
    return mean_motion(flight.final, flight.plan.body.mu) if flight.final.has_plane else 0.0


def final_slot(flight: Flight, times: Array) -> Array:
    """A point that circles at the final orbit's mean rate, and is where the spacecraft is at the end."""
    rate, final = final_slot_rate(flight), flight.final
    outward, forward, _ = final.axes("RTN")
    angle = rate * (times - flight.duration)[:, None]
    position = final.radius * (np.cos(angle) * outward + np.sin(angle) * forward)
    return np.hstack([position, final.radius * rate * (np.cos(angle) * forward - np.sin(angle) * outward)])
