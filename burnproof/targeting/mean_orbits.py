"""The mean orbit of a flight: its osculating elements, averaged over a revolution."""

import math
from collections.abc import Sequence

import numpy as np

from analytic.mechanics.anomalies import mean_less_true
from analytic.mechanics.conic import Conic
from sim.columns import crosses, dots, shape_of_orbits, units
from sim.flight import Arc, sample_arcs
from sim.vectors import Vector, cross, in_plane, norm, rotated, unit

_SAMPLES = 240


def mean_orbit(arcs: Sequence[Arc], middle: float, period: float, mu: float) -> tuple[Conic, Vector]:
    """Give the mean orbit, and the direction of its mean longitude at the `middle` of the revolution."""
    offsets = period * ((np.arange(_SAMPLES) + 0.5) / _SAMPLES - 0.5)
    times = np.clip(middle + offsets, arcs[0].start_time, arcs[-1].end_time)
    states = sample_arcs(arcs, times, arcs[-1].end_time, arcs[-1].end).T
    up, momenta = units(states[:3]), crosses(states[:3], states[3:])
    shapes, normal = crosses(states[3:], momenta) / mu - up, unit(units(momenta).mean(axis=1))
    shape = in_plane(shapes.mean(axis=1), normal)
    first = unit(cross(cross(normal, shape if norm(shape) > 1e-12 else up[:, 0]), normal))
    lead = mean_less_true(dots(shapes, up), -dots(shapes, crosses(units(momenta), up)))
    angles = np.arctan2(cross(normal, first) @ up, first @ up) + lead - math.tau * offsets / period
    orbit = Conic.from_elements(mu, float(shape_of_orbits(states, mu)[0].mean()), norm(shape))
    axes = np.array([first, cross(normal, first), normal])
    return orbit.turned(axes.T), rotated(first, normal, float(np.unwrap(angles).mean()))
