"""Sample a flown arc evenly in angle."""

import math

import numpy as np

from sim.elements import mean_motion
from sim.flight import Arc
from sim.vectors import Array


def turning(arc: Arc, mu: float) -> float:
    """About how many radians the arc sweeps."""
    rate = arc.start.speed / arc.start.radius if arc.on_pad else mean_motion(arc.start, mu)
    return (arc.end_time - arc.start_time) * rate


def sample_arc(arc: Arc, mu: float, step: float) -> tuple[Array, Array]:
    """Times and states no more than about `step` radians apart, so they crowd at perigee."""
    times = np.linspace(arc.start_time, arc.end_time, 4 + math.ceil(turning(arc, mu) / step * 1.05))
    states = arc.at(times)
    while True:
        radius = np.linalg.norm(states[:, :3], axis=1)
        rate = np.maximum(np.linalg.norm(states[:, 3:], axis=1) / radius, np.sqrt(mu / radius**3))
        coarse = np.flatnonzero(np.diff(times) * np.maximum(rate[1:], rate[:-1]) > step)
        if not coarse.size or arc.on_pad:
            return times, states
        middles = (times[coarse] + times[coarse + 1]) / 2
        times = np.insert(times, coarse + 1, middles)
        states = np.insert(states, coarse + 1, arc.at(middles), axis=0)
