"""How much room a trial flight has left inside the route that the user chose."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from analytic.mechanics.conic import Conic
from burnproof.targeting.controls import Control
from burnproof.targeting.measures import IN_A_KM_S, IN_A_RADIAN
from sim.flight import FlownBurn, FlownLeg
from sim.flight_plan import PHASING, BurnKind
from sim.mission.registry import complete
from sim.mission.terms import Coasts, CountsBurns, Fires, Lasts, LeavesFrom, Loops, Term, TurnsPlane
from sim.state import State
from sim.vectors import angle_between, cross, norm, unit

# Each is inside what the checks allow.
_STRAY_TURN, _STRAY_SHARE = math.radians(0.08), 0.08
_PAST_THE_HALF = math.radians(3)
_WOBBLE = 1.5e-3  # of the eccentricity vector, under J2
_PART_OF_A_LOOP = math.radians(75)
_OFF_ORBIT, _OFF_ORBIT_SHARE = 4e-3, 0.08  # of the radius, and of the transfer's change in it
_TURNED_BY = {"with_departure": BurnKind.DEPARTURE, "with_arrival": BurnKind.ARRIVAL}
_WRONG_WAY = 1.0  # m/s, which an orbit's own drift may account for


_Margins = Iterator[tuple[str, float]]


class _FlownRoute(NamedTuple):
    """A step's trial flight. `transfer` has the legs of `fired` up to the transfer's last burn."""

    flown: Sequence[tuple[Control, FlownLeg]]
    fired: list[tuple[FlownBurn, State]]
    transfer: list[tuple[FlownBurn, State]]
    mu: float


def route_margins(terms: Sequence[Term], flown: Sequence[tuple[Control, FlownLeg]], mu: float) -> _Margins:
    """Give each margin with the key that it guards."""
    fired = [(leg.burn, leg.state) for _, leg in flown if leg.burn]
    transfer = list(fired)
    while transfer and transfer[-1][0].kind in (BurnKind.TRIM, *PHASING):
        transfer.pop()
    for term in terms:
        if margins := _MARGINS[type(term)]:
            yield from margins(term, _FlownRoute(flown, fired, transfer, mu))


def _turn(term: TurnsPlane, route: _FlownRoute) -> _Margins:
    if not route.transfer:
        return
    turns = [(burn.kind, angle_between(burn.before.normal, after.normal)) for burn, after in route.fired]
    if isinstance(term.where, str):
        own = _TURNED_BY.get(term.where, BurnKind.PLANE_CHANGE)
        stray = sum(turn for kind, turn in turns if kind is not own)
    else:
        stray = abs(sum(turn for kind, turn in turns if kind is BurnKind.DEPARTURE) - term.where)
    allowed = _STRAY_TURN + _STRAY_SHARE * sum(turn for _, turn in turns)
    yield "plane_change", (allowed - stray) * 10 * IN_A_RADIAN


def _departure(term: LeavesFrom, route: _FlownRoute) -> _Margins:
    if not route.transfer:
        return
    first, offsets = route.transfer[0][0].before, []
    nodes = cross(route.transfer[-1][1].normal, first.normal)
    for burn, after in route.transfer:
        if term.is_about(burn.kind, [other.kind for other, _ in route.transfer]):
            line = Conic(burn.before, route.mu).eccentricity_vector if term.is_apsis else nodes
            if norm(line) > 1e-3:
                offsets.append(angle_between(term.sign * line, unit(burn.before.r) + unit(after.r)))
    offset = min(offsets[:1] if term.is_apsis else offsets, default=0.0)
    allowed = _WOBBLE / max(Conic(first, route.mu).eccentricity, _WOBBLE) if term.exactly else math.pi / 2
    yield "the point of departure", (allowed + _PAST_THE_HALF - offset) * IN_A_RADIAN


def _loop(term: Loops, route: _FlownRoute) -> _Margins:
    if not (loop := [leg for control, leg in route.flown if control.is_loop]):
        return
    if term.revolutions:
        over = sum(leg.swept for leg in loop) - math.tau * term.revolutions
        yield from (("revolutions", (_PART_OF_A_LOOP + side * over) * IN_A_RADIAN) for side in (1, -1))
    if term.place in ("departure", "arrival") and route.transfer:
        yield from _at_one_radius(route)
    if term.direction in ("ahead", "behind"):
        # A loop that gains is a lower one, so the burns that end it add speed.
        added = sum(float(leg.burn.dv @ unit(leg.state.v)) for leg in loop if leg.burn)
        yield "direction", (added if term.direction == "ahead" else -added) * IN_A_KM_S + _WRONG_WAY


def _at_one_radius(route: _FlownRoute) -> _Margins:
    """Keep the two parts of a split burn at one radius."""
    inside = [index for index, (control, _) in enumerate(route.flown) if control.is_loop]
    first, last = route.flown[max(inside[0] - 1, 0)][1], route.flown[inside[-1]][1]
    began, ended = Conic(route.transfer[0][0].before, route.mu), Conic(route.flown[-1][1].state, route.mu)
    lowered = ended.periapsis_radius - began.periapsis_radius
    raised = ended.apoapsis_radius - began.apoapsis_radius
    allowed = _OFF_ORBIT * ended.apoapsis_radius + _OFF_ORBIT_SHARE * max(abs(lowered), abs(raised))
    radius = last.state.radius
    apart = (first.burn.before if first.burn else first.state).radius - radius
    yield from (("phasing", (min(allowed, radius) + side * apart) / radius * IN_A_RADIAN) for side in (1, -1))


_MARGINS: dict[type, Callable[[Any, _FlownRoute], _Margins] | None] = {
    TurnsPlane: _turn,
    LeavesFrom: _departure,
    Loops: _loop,
    Coasts: None,  # It is flown as it was written, and so is the next.
    Fires: None,
    CountsBurns: None,  # It is among the firing margins.
    Lasts: None,  # It is among the residuals.
}
complete(_MARGINS, Term.__subclasses__(), "The corrector's table of margins")
