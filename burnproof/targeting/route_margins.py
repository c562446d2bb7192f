"""How much room a trial flight has left inside the route that the user chose."""

import math
from collections.abc import Iterator, Sequence

from analytic.mechanics.conic import Conic
from burnproof.targeting.controls import Control
from burnproof.targeting.measures import IN_A_KM_S, IN_A_RADIAN
from sim.flight import FlownLeg
from sim.mission.goals import TRIM, LeavesFrom, Loops, Term, TurnsPlane, kind_of
from sim.state import State
from sim.vectors import angle_between, cross, norm, unit

# Each is inside what the checks allow.
_STRAY_TURN, _STRAY_SHARE = math.radians(0.08), 0.08
_PAST_THE_HALF = math.radians(3)
_WOBBLE = 1.5e-3  # of the eccentricity vector, under J2
_PART_OF_A_LOOP = math.radians(75)
_OFF_ORBIT, _OFF_ORBIT_SHARE = 4e-3, 0.08  # of the radius, and of the transfer's change in it
_WRONG_WAY = 1.0  # m/s, which an orbit's own drift may account for


def route_margins(
    terms: Sequence[Term], flown: Sequence[tuple[Control, FlownLeg]]
) -> Iterator[tuple[str, float]]:
    every = [(kind_of(leg.burn.label), leg.burn.before, leg.state) for _, leg in flown if leg.burn]
    burns = list(every)  # those of the transfer
    while burns and burns[-1][0] in (TRIM, "start phasing", "end phasing"):
        burns.pop()
    for term in terms:
        if isinstance(term, TurnsPlane) and burns:
            turns = [(kind, angle_between(before.normal, after.normal)) for kind, before, after in every]
            total = sum(turn for _, turn in turns)
            if isinstance(term.where, str):
                own = term.where.removeprefix("with_") if term.where.startswith("with_") else "plane change"
                stray = sum(turn for kind, turn in turns if kind != own)
            else:
                stray = abs(sum(turn for kind, turn in turns if kind == "departure") - term.where)
            yield "plane_change", (_STRAY_TURN + _STRAY_SHARE * total - stray) * 10 * IN_A_RADIAN
        elif isinstance(term, LeavesFrom) and burns:
            mu = flown[0][1].dynamics.body.mu
            reach = (
                _WOBBLE / max(Conic(burns[0][1], mu).eccentricity, _WOBBLE) if term.exactly else math.pi / 2
            )
            yield (
                "the point of departure",
                (reach + _PAST_THE_HALF - _off_point(term.point, burns, mu)) * IN_A_RADIAN,
            )
        elif isinstance(term, Loops) and (loop := [leg for control, leg in flown if control.is_loop]):
            if term.revolutions:
                over = sum(leg.swept for leg in loop) - math.tau * term.revolutions
                yield from (
                    ("revolutions", (_PART_OF_A_LOOP + side * over) * IN_A_RADIAN) for side in (1, -1)
                )
            if term.place in ("departure", "arrival") and burns:
                yield from _at_one_radius(flown, burns)
            if term.direction in ("ahead", "behind"):
                # A loop that gains is a lower one, so the burns that end it add speed.
                added = sum(float(leg.burn.dv @ unit(leg.state.v)) for leg in loop if leg.burn)
                yield "direction", (added if term.direction == "ahead" else -added) * IN_A_KM_S + _WRONG_WAY


def _at_one_radius(
    flown: Sequence[tuple[Control, FlownLeg]], burns: Sequence[tuple[str, State, State]]
) -> Iterator[tuple[str, float]]:
    """The two parts of a split burn."""
    inside = [index for index, (control, _) in enumerate(flown) if control.is_loop]
    first, last = flown[max(inside[0] - 1, 0)][1], flown[inside[-1]][1]
    began, ended = (Conic(state, last.dynamics.body.mu) for state in (burns[0][1], flown[-1][1].state))
    change = max(
        abs(getattr(ended, apsis) - getattr(began, apsis))
        for apsis in ("periapsis_radius", "apoapsis_radius")
    )
    allowed = min(_OFF_ORBIT * ended.apoapsis_radius + _OFF_ORBIT_SHARE * change, last.state.radius)
    apart = (first.burn.before if first.burn else first.state).radius - last.state.radius
    yield from (("phasing", (allowed + side * apart) / last.state.radius * IN_A_RADIAN) for side in (1, -1))


def _off_point(point: str, burns: Sequence[tuple[str, State, State]], mu: float) -> float:
    at_apsis, offsets = point.endswith("apsis"), []
    for kind, before, after in burns:
        if kind == "departure" or (kind == "plane change" and not at_apsis):
            line = (
                Conic(before, mu).eccentricity_vector
                if at_apsis
                else cross(burns[-1][2].normal, burns[0][1].normal)
            )
            if norm(line) > 1e-3:
                middle = unit(before.r) + unit(after.r)
                offsets.append(angle_between(line if point in ("periapsis", "ascending") else -line, middle))
    return min(offsets[:1] if at_apsis else offsets, default=0.0)
