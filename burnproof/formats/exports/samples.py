"""The flight, sampled for export."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from sim.elements import elements_of
from sim.errors import InputError
from sim.flight import Arc, Flight
from sim.sampling import sample_stretch, turning
from sim.vectors import Array
from validation.record import FlightRecord

MOST_SAMPLES = 2_000_000
# Degrees of orbit between samples: the finest that gives a file which other tools can still open.
SPACINGS = (2, 5, 10, 15)
_COMFORTABLE = 300_000
DEGREE = 7  # of the Lagrange polynomial that readers are told to use
# Enough for that polynomial, and far enough apart for a reader's clock.
_FEWEST, _SHORTEST = DEGREE + 1, 1e-3
_TICK = 1e-6  # s: the last digit of a written time
_RUN_OUT = 70.0  # s


def default_spacing(flight: Flight, target: str | None = None) -> int:
    """The degrees of orbit between samples, when no step is given."""
    swept = _degrees_swept(flight, target)
    return next((spacing for spacing in SPACINGS if swept / spacing <= _COMFORTABLE), SPACINGS[-1])


def sample_count(flight: Flight, step: float | None, target: str | None) -> float:
    if step:
        return flight.duration / step
    return _degrees_swept(flight, target) / default_spacing(flight, target)


def _degrees_swept(flight: Flight, target: str | None) -> float:
    arcs = flight.arcs if target is None else flight.target_arcs[target]
    return math.degrees(sum(turning(arc, flight.plan.body.mu) for arc in arcs))


def require_few_enough(count: float) -> None:
    if count > MOST_SAMPLES:
        problem = f"that is {count:,.0f} samples, and the limit is {MOST_SAMPLES:,}. Give a longer step."
        raise InputError(problem, ("step",))


def coasts(flight: Flight, step: float | None, target: str | None = None) -> Iterator[tuple[Array, Array]]:
    """Times and states for each stretch between burns, both ends included. By default they crowd at perigee."""
    mu, spacing = flight.plan.body.mu, default_spacing(flight, target)
    arcs = flight.arcs if target is None else flight.target_arcs[target]
    edges = _burn_edges(flight) if target is None else _breaks(flight, target)
    stretches: list[list[Arc]] = []
    for arc in arcs:
        if not stretches or arc.start_time in edges:
            stretches.append([])
        stretches[-1].append(arc)
    kept = [stretch for stretch in stretches if stretch[-1].end_time - stretch[0].start_time > _TICK]
    for stretch in kept:
        times = _times(stretch, mu, step, SPACINGS[0] if _is_transfer(stretch, mu) else spacing)
        states = flight.sample(times, target)
        states[-1] = stretch[-1].end.as_array()  # before the burn, not after it
        yield times, states
    if not kept:
        yield np.array([flight.duration]), flight.sample(flight.duration, target)


def to_the_end(flight: Flight, step: float | None) -> Iterator[tuple[Array, Array]]:
    """The spacecraft's coasts and, if it ends on an impulse, the one state after that."""
    for times, states in coasts(flight, step):
        yield times, states
    if not np.array_equal(states[-1], flight.final.as_array()):
        yield np.array([flight.duration]), flight.final.as_array()[None]


def run_out(record: FlightRecord) -> tuple[Array, Array]:
    """The last state and a short coast on from it, since one state alone cannot be interpolated."""
    flight = record.flight
    end, dynamics = flight.duration, flight.dynamics_before_leg(len(flight.legs))
    arc = record.engine.coast(dynamics, end, flight.final, end + _RUN_OUT)
    if arc.end_time - end <= _FEWEST * _SHORTEST:  # it is on the ground
        return np.array([end]), flight.final.as_array()[None]
    times = np.linspace(end, arc.end_time, _FEWEST)
    return times, arc.at(times)


def _burn_edges(flight: Flight) -> set[float]:
    """The times of ignitions and cut-offs. A cut-off is the leg's time, as ignition plus duration may round."""
    edges = {time for leg in flight.legs if leg.burn for time in (leg.burn.time, leg.time)}
    return edges | {time for burn in flight.burns for firing in burn.firings or () for time in firing}


def _breaks(flight: Flight, target: str) -> set[float]:
    """The times at which the file that a target follows begins a new segment, as it does at a burn."""
    ephemeris = flight.plan.ephemerides.get(target)
    return set(ephemeris.breaks) if ephemeris else set()


def _is_transfer(stretch: Sequence[Arc], mu: float) -> bool:
    """A few turns of an ellipse need the finest spacing, and can afford it."""
    is_brief = sum(turning(arc, mu) for arc in stretch) < 10 * math.tau
    return is_brief and elements_of(stretch[0].start, mu).eccentricity > 0.05


def _times(stretch: Sequence[Arc], mu: float, step: float | None, degrees: int) -> Array:
    start, end = stretch[0].start_time, stretch[-1].end_time
    if end - start <= _FEWEST * _SHORTEST:  # a straight line will do
        return np.array([start, end])
    if step:
        times = np.append(np.arange(start, end - _TICK, step), end)
        if len(times) > 2 and end - times[-2] < min(step / 10, 1.0):  # a near pair upsets interpolation
            times[-2] = (times[-3] + end) / 2
    else:
        times = sample_stretch(stretch, mu, math.radians(degrees))[0]
        if degrees > SPACINGS[0]:
            # A reader's polynomial is worst at the ends, where it has samples on one side only.
            times = np.union1d(times, [times[:2].mean(), times[-2:].mean()])
    return times if len(times) >= _FEWEST else np.linspace(start, end, _FEWEST)
