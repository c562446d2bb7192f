"""Sample a flown arc evenly in angle."""

import math
from collections.abc import Sequence

import numpy as np

from sim.elements import mean_motion
from sim.flight import Arc, Interpolant, sample_arcs
from sim.vectors import Array


def turning(arc: Arc, mu: float) -> float:
    """About how many radians the arc sweeps."""
    rate = arc.start.speed / arc.start.radius if arc.on_pad else mean_motion(arc.start, mu)
    return (arc.end_time - arc.start_time) * rate


def sample_arc(arc: Arc, mu: float, step: float) -> tuple[Array, Array]:
    """Times and states no more than about `step` radians apart, so they crowd at perigee."""
    return _sampled([arc], arc.at, mu, step)


def sample_stretch(arcs: Sequence[Arc], mu: float, step: float) -> tuple[Array, Array]:
    """The same for arcs with no burn between them, taken as one: short arcs leave neither gaps nor near pairs."""
    return _sampled(arcs, lambda times: sample_arcs(arcs, times, arcs[-1].end_time, arcs[-1].end), mu, step)


def turning_rates(states: Array, mu: float) -> Array:
    """Each row's angular rate in rad/s: speed over radius, and no less than a circular orbit's there."""
    radius = np.linalg.norm(states[:, :3], axis=1)
    return np.asarray(np.maximum(np.linalg.norm(states[:, 3:], axis=1) / radius, np.sqrt(mu / radius**3)))


def _sampled(arcs: Sequence[Arc], at: Interpolant, mu: float, step: float) -> tuple[Array, Array]:
    count = 4 + math.ceil(sum(turning(arc, mu) for arc in arcs) / step * 1.05)
    times = np.linspace(arcs[0].start_time, arcs[-1].end_time, count)
    states = at(times)
    while True:
        rate = turning_rates(states, mu)
        coarse = np.flatnonzero(np.diff(times) * np.maximum(rate[1:], rate[:-1]) > step)
        if not coarse.size or arcs[-1].on_pad:
            return times, states
        middles = (times[coarse] + times[coarse + 1]) / 2
        times = np.insert(times, coarse + 1, middles)
        states = np.insert(states, coarse + 1, at(middles), axis=0)
