"""A transfer as a list of burns half a revolution apart, and where its plane change goes. Takes arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analytic.mechanics.kernels import Real, apsis_speed, combined_burn
from analytic.transfers.plane_split import optimal_turns
from sim.errors import InputError
from sim.flight_plan import BurnKind
from sim.mission.terms import Placement
from sim.vectors import Array

PlaneChange = Placement | float | Array  # a number is the angle to turn at departure


@dataclass(frozen=True)
class ApsisBurn:
    """A burn's transverse speeds and turn. `point` counts half revolutions from the departure."""

    kind: BurnKind
    point: int
    before: Real
    after: Real
    turn: Real = 0.0

    @property
    def dv(self) -> Real:
        return combined_burn(self.before, self.after, self.turn)


def coplanar_burns(mu: Real, radii: Sequence[Real], first_speed: Real, last_speed: Real) -> list[ApsisBurn]:
    last = len(radii) - 1
    return [
        ApsisBurn(
            BurnKind.DEPARTURE if point == 0 else BurnKind.ARRIVAL if point == last else BurnKind.MIDCOURSE,
            point,
            apsis_speed(mu, radius, radii[point - 1]) if point else first_speed,
            apsis_speed(mu, radius, radii[point + 1]) if point < last else last_speed,
        )
        for point, radius in enumerate(radii)
    ]


def place_turn(burns: list[ApsisBurn], turn: Real, choice: PlaneChange) -> list[ApsisBurn]:
    first, last = burns[0], burns[-1]
    speeds = [(burn.before, burn.after) for burn in burns]
    others = [0.0] * (len(burns) - 1)
    match choice if isinstance(choice, str) else None:
        case "before":
            return [ApsisBurn(BurnKind.PLANE_CHANGE, 0, first.before, first.before, turn), *burns]
        case "before_arrival":
            plane_change = ApsisBurn(BurnKind.PLANE_CHANGE, last.point, last.before, last.before, turn)
            return [*burns[:-1], plane_change, last]
        case "after":
            return [*burns, ApsisBurn(BurnKind.PLANE_CHANGE, last.point, last.after, last.after, turn)]
        case "with_departure":
            turns = [turn, *others]
        case "with_arrival":
            turns = [*others, turn]
        case "optimal":
            turns = optimal_turns(speeds, turn)
        case _:
            if np.any(choice > turn + 1e-10):
                raise InputError(
                    f"plane_change turns {np.degrees(np.max(choice)):g}° at departure, but the planes are only "
                    f'{round(np.degrees(np.min(turn)), 9):.6g}° apart. Use a smaller angle, or "optimal".'
                )
            turns = [np.minimum(choice, turn), *optimal_turns(speeds[1:], np.maximum(turn - choice, 0.0))]
    return [replace(burn, turn=share) for burn, share in zip(burns, turns, strict=True)]
