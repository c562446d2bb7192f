"""A target that follows a file. Its arcs are read from the ephemeris, and are never integrated."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from sim.columns import crosses, dots, lengths
from sim.ephemeris import Ephemeris
from sim.errors import at_place
from sim.flight import Arc, Flight
from sim.sampling import sample_arc
from sim.state import State
from sim.vectors import Array

_SWEEP_SPACING = 0.5  # rad


def require_span(ephemerides: Mapping[str, Ephemeris], duration: float) -> None:
    """Refuse a flight that outlasts a target's file, or that crosses a gap in it."""
    for name, ephemeris in ephemerides.items():
        with at_place(f"[targets.{name}]"):
            ephemeris.require(0.0, duration, math.inf)


def with_followed_targets(flight: Flight, first_leg: int) -> Flight:
    """Add the targets that follow a file to the legs from `first_leg` on. They have no effect on the flight."""
    ephemerides, mu = flight.plan.ephemerides, flight.plan.body.mu
    if not ephemerides:
        return flight
    require_span(ephemerides, flight.duration)
    legs, arcs = list(flight.legs), {name: list(flight.target_arcs[name]) for name in ephemerides}
    for index, leg in enumerate(flight.legs[first_leg:], start=first_leg):
        states = dict(leg.targets)
        for name, ephemeris in ephemerides.items():
            arcs[name] += arcs_of(ephemeris, flight.before_leg(index)[0], leg.time, mu)
            states[name] = state_of(ephemeris, leg.time)
        legs[index] = replace(leg, targets=states)
    followed = {name: tuple(own) for name, own in arcs.items()}
    return replace(flight, legs=tuple(legs), target_arcs={**flight.target_arcs, **followed})


def without_followed_targets(flight: Flight) -> Flight:
    """Leave out the targets that follow a file, for a tool that can only propagate."""
    plan = flight.plan
    names = [name for name in plan.targets if name not in plan.ephemerides]
    legs = [replace(leg, targets={name: leg.targets[name] for name in names}) for leg in flight.legs]
    plan = replace(plan, targets={name: plan.targets[name] for name in names}, ephemerides={})
    return Flight(plan, tuple(legs), {name: flight.target_arcs[name] for name in names}, flight.stopped)


def state_of(ephemeris: Ephemeris, time: float) -> State:
    return State.from_array(ephemeris.at(time))


def arcs_of(ephemeris: Ephemeris, time: float, until: float, mu: float) -> Iterator[Arc]:
    """Give one arc to each unbroken part of the file, since nothing may interpolate across an impulse."""
    edges = [time, *(edge for edge in ephemeris.breaks if time < edge < until), until]
    for start, end in pairwise(edges if until > time else ()):
        yield _arc(ephemeris, start, end, mu)


def _arc(ephemeris: Ephemeris, start: float, end: float, mu: float) -> Arc:
    last = np.nextafter(end, start)  # at a break, the file gives the state after it

    def at(times: Array) -> Array:
        return ephemeris.at(np.minimum(times, last))

    first, final = map(State.from_array, at(np.array([start, end])))
    arc = Arc(start, end, first, final, "time", 0.0, (), lambda: at)
    places = sample_arc(arc, mu, _SWEEP_SPACING)[1].T[:3]
    before, after = places[:, :-1], places[:, 1:]
    return replace(arc, swept=float(np.arctan2(lengths(crosses(before, after)), dots(before, after)).sum()))
