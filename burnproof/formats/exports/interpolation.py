"""How well a reader can interpolate the samples, and what to tell the user of it."""

from collections.abc import Sequence

import numpy as np

from burnproof.formats.exports.samples import DEGREE, SPACINGS, coasts, default_spacing
from sim.flight import Flight
from sim.vectors import Array

_UNREMARKABLE = 1e-3  # km
_PROBES = (0.25, 0.5, 0.75)  # of each gap: near an end of a coast, the worst is not in the middle


def spacing_note(flight: Flight, step: float | None, vehicles: Sequence[str | None]) -> str | None:
    """A warning of coarse samples, if one is due. `vehicles` are the targets written, and None for the craft."""
    if step:
        return step_note(flight, step, vehicles)
    if (spacing := max(default_spacing(flight, vehicle) for vehicle in vehicles)) == SPACINGS[0]:
        return None
    return (
        f"The flight is long, so its samples are up to {spacing}° of orbit apart, not {SPACINGS[0]}°. "
        f"Interpolate them to degree {DEGREE}, or give a step."
    )


def step_note(flight: Flight, step: float | None, vehicles: Sequence[str | None] = (None,)) -> str | None:
    if not step or (error := max(_worst_error(flight, step, one) for one in vehicles)) <= _UNREMARKABLE:
        return None
    size = f"{error:,.1f} km" if error >= 1 else f"{error * 1000:.0f} m"
    return (
        f"At a step of {step:,g} s, positions interpolated to degree {DEGREE} are up to about {size} off. "
        "Give a shorter step, or none."
    )


def _worst_error(flight: Flight, step: float, target: str | None) -> float:
    worst = 0.0
    for times, states in coasts(flight, step, target):
        if len(times) > DEGREE:
            probes = times[:-1] + np.outer(_PROBES, np.diff(times))
            flown = flight.sample(probes.ravel(), target)[:, :3].reshape(*probes.shape, 3)
            worst = max(worst, np.linalg.norm(_lagrange(times, states[:, :3], probes) - flown, axis=-1).max())
    return float(worst)


def _lagrange(times: Array, values: Array, probes: Array) -> Array:
    """Σ yⱼ Π (t − tₖ) / (tⱼ − tₖ), over the samples around each gap. `probes` has a column for each gap."""
    first = np.clip(np.arange(len(times) - 1) - DEGREE // 2, 0, len(times) - DEGREE - 1)
    nodes = [times[first + j] for j in range(DEGREE + 1)]
    total = np.zeros((*probes.shape, 3))
    for j, node in enumerate(nodes):
        weight = np.ones(probes.shape)
        for other in nodes[:j] + nodes[j + 1 :]:
            weight *= (probes - other) / (node - other)
        total += weight[..., None] * values[first + j]
    return total
