"""The numbers that the corrector may change, all in m/s or the like of it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
from scipy.linalg import block_diag

from burnproof.targeting.controls import Control
from burnproof.targeting.measures import IN_A_KM_S
from sim.flight_plan import AfterAngle, BurnKind
from sim.vectors import Array, norm

# An angle of coast counts as the change that it makes in the direction of a burn of this size, or of a few passes.
_ANGLE_WEIGHT, _PASSES_IN_IT = 300.0, 3.0
_TERMS = 3  # of the polynomial along which a burn's many passes change together
_MOST_ALONE = 5


class Unknowns:
    """A change has three parts for each burn that may change, then one for each coast that may.

    The columns of `basis` are the changes that are tried. They are fewer where a burn has many passes, or the work
    would grow with the square of their number.
    """

    def __init__(self, controls: Sequence[Control]) -> None:
        self.burns = [index for index, control in enumerate(controls) if control.burn and not control.fixed]
        self.coasts = [index for index, control in enumerate(controls) if control.movable]
        self.split = 3 * len(self.burns)
        passes = [norm(control.burn.dv) * IN_A_KM_S for control in controls if control.burn and control.least]
        of_passes = _PASSES_IN_IT * float(np.mean(passes)) if passes else _ANGLE_WEIGHT
        self.angle_weight = min(_ANGLE_WEIGHT, of_passes)
        burns, coasts = (_together(controls, indices) for indices in (self.burns, self.coasts))
        self.basis = block_diag(np.kron(burns, np.eye(3)), coasts)
        self.size: int = self.basis.shape[1]

    def changes(self, controls: Sequence[Control]) -> Array:
        """Give each burn less its anchor."""
        chosen = [controls[index] for index in self.burns]
        changes = [one.burn.dv - (0 if one.anchor is None else one.anchor) for one in chosen if one.burn]
        return np.reshape(changes, (-1, 3)) * IN_A_KM_S

    def angles(self, controls: Sequence[Control]) -> Array:
        return np.array([controls[index].angle * self.angle_weight for index in self.coasts])

    def moved(self, controls: Sequence[Control], step: Array) -> list[Control]:
        moved, change = list(controls), self.basis @ step
        for index, more in zip(self.burns, change[: self.split].reshape(-1, 3), strict=True):
            if (burn := moved[index].burn) and more.any():
                moved[index] = replace(moved[index], burn=replace(burn, dv=burn.dv + more / IN_A_KM_S))
        angles = change[self.split :] / self.angle_weight
        for index, further in zip(self.coasts, angles.tolist(), strict=True):
            if further:
                moved[index] = replace(moved[index], coast=AfterAngle(max(moved[index].angle + further, 0.0)))
        return moved


def _together(controls: Sequence[Control], indices: Sequence[int]) -> Array:
    """Make orthonormal columns over these controls. A burn's first and last passes always change alone."""

    def kind(index: int) -> BurnKind | int:
        burn = controls[index].burn
        return burn.kind if burn and controls[index].least else index

    def blocks() -> Iterator[Array]:
        for _, members in groupby(indices, kind):
            if (count := len(list(members))) <= _MOST_ALONE:
                yield np.eye(count)
            else:
                polynomials = np.linalg.qr(np.vander(np.linspace(-1, 1, count - 2), _TERMS))[0]
                yield block_diag([1.0], polynomials, [1.0])

    return block_diag(np.empty((0, 0)), *blocks())
