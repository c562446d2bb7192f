"""Lawden's primer vector: the Δv that the other impulses would save, for each unit of a new one along it.

Where it is longer than 1, a new impulse pays. If it nowhere is, that proves only that no small change pays.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import null_space

from analytic.impulses.chain import Chain, Orbiter, follow
from analytic.impulses.problem import ImpulseProblem
from analytic.impulses.refining import STEP, as_trials, as_unknowns
from sim.vectors import Array, Indices

_SAMPLES_IN_A_RADIAN, _FEWEST_SAMPLES, _MOST_SAMPLES = 12, 24, 3000
_TIGHT, _SINGULAR = 1e-5, 1e-9
_REWEIGHINGS = 100


@dataclass(frozen=True, eq=False)
class Primer:
    """The primer, sampled in order at a share of the coast before each impulse. `vectors` are rows in RTN."""

    coasts: Indices
    shares: Array
    times: Array
    vectors: Array

    @property
    def sizes(self) -> Array:
        return np.asarray(np.linalg.norm(self.vectors, axis=1))


@np.errstate(all="ignore")
def primer_of(problem: ImpulseProblem, chain: Chain, lowest: bool = False) -> Primer:
    """Find the primer from Lagrange's multipliers, with the impulses' times and any active floor held.

    Arcs of 180° or 360° leave the primer partly free. `lowest` then chooses the one with the lowest peak.
    """
    count, scale = len(chain), max(chain.dv, 1e-9)
    plain = replace(problem, obstacles=())

    def conditions(angles: Array, dvs: Array, stride: int) -> Array:
        """The residuals, the time of every `stride`th impulse, and the lowest radius on the way to it."""
        leaving, arriving = follow(plain.chaser, angles, dvs)
        lows = np.broadcast_arrays(*map(Orbiter.lowest, leaving, angles, arriving))
        least = [
            np.where(one.real < other.real, one, other)
            for one, other in zip(lows[::stride], lows[stride - 1 :: stride], strict=True)
        ]
        rows = [part / scale for part in plain.residuals(leaving[-1])]
        rows += [orbit.time * plain.motion for orbit in arriving[stride - 1 :: stride]]
        return np.array(
            np.broadcast_arrays(*rows, *((low - plain.floor) * plain.motion / scale for low in least))
        )

    found = conditions(
        *as_trials(as_unknowns(chain, scale)[:, None] + 1j * STEP * np.eye(4 * count), scale), 1
    )
    is_active = np.append(np.ones(len(found) - count, bool), found[-count:, 0].real < _TIGHT)
    fires = np.append(np.ones(count, bool), np.repeat(chain.sizes > 1e-6 * scale, 3))
    gradient = np.append(np.zeros(count), chain.dvs / np.maximum(chain.sizes, 1e-300)[:, None])
    jacobian = np.nan_to_num(found.imag[is_active][:, fires].T / STEP)
    multipliers = np.linalg.lstsq(jacobian, gradient[fires], rcond=_SINGULAR)[0]

    # Every coast is cut in two by an empty impulse, and each column nudges one part of one of those.
    counts = [
        int(np.clip(math.ceil(angle * _SAMPLES_IN_A_RADIAN), _FEWEST_SAMPLES, _MOST_SAMPLES))
        for angle in chain.angles
    ]
    coasts = np.repeat(np.arange(count), counts)
    shares = np.concatenate([np.linspace(0, 1, samples) for samples in counts])
    columns = np.arange(3 * len(shares))
    angles = (chain.angles[:, None, None] * np.tile([shares, 1 - shares], 3)).reshape(2 * count, -1)
    dvs = np.zeros((2 * count, 3, len(columns)), complex)
    dvs[1::2] = chain.dvs[..., None]
    dvs[2 * np.tile(coasts, 3), columns // len(shares), columns] = 1j * STEP * scale
    sensitivities = np.nan_to_num(conditions(angles, dvs, 2).imag[is_active] / STEP)
    vectors = multipliers @ sensitivities
    if lowest:
        vectors = _lowest(vectors, null_space(jacobian, rcond=_SINGULAR).T @ sensitivities)
    leaving = plain.follow(chain)[0]
    times = [
        start.coasted(angle * shares[coasts == n]).time
        for n, (start, angle) in enumerate(zip(leaving, chain.angles, strict=False))
    ]
    return Primer(coasts, shares, np.concatenate(times), vectors.reshape(3, -1).T)


def _lowest(vectors: Array, freedoms: Array) -> Array:
    """Add the mix of `freedoms` that gives the lowest peak, by Lawson's reweighted least squares."""

    def sizes(flat: Array) -> Array:
        return np.asarray(np.linalg.norm(flat.reshape(3, -1), axis=0))

    best, weights = vectors, np.ones(len(vectors) // 3)
    for _ in range(_REWEIGHINGS if len(freedoms) else 0):
        weighed = freedoms * np.tile(weights, 3)
        tried = (
            vectors - np.linalg.lstsq(weighed @ freedoms.T, weighed @ vectors, rcond=_SINGULAR)[0] @ freedoms
        )
        best = min(best, tried, key=lambda flat: sizes(flat).max())
        weights = weights * sizes(tried) ** 2
        weights /= max(weights.max(), 1e-300)
    return best
