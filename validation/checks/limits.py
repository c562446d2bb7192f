"""Did the flight stay inside the mission's limits?"""

from collections.abc import Iterator
from itertools import dropwhile
from typing import NamedTuple

from analytic.mission import MissionSpec
from sim.flight import Flight
from validation.checks.check import Check, Tolerances
from validation.wording import clock


class _Low(NamedTuple):
    radius: float
    time: float
    step: int
    climbing: bool


def limit_checks(mission: MissionSpec, flight: Flight, tolerances: Tolerances) -> Iterator[Check]:
    limits, craft = mission.limits, mission.spacecraft
    # Rounding error grows along the track, not in height, so this tolerance never grows.
    low = _lowest_point(mission, flight)
    altitude = low.radius - mission.body.radius
    hint = f"That is in step {low.step}, at {clock(low.time)}."
    name = "lowest altitude"
    yield Check(
        name, name, limits.min_altitude, altitude, tolerances.position, "km", bound="at least", hint=hint
    )
    if limits.max_dv is not None:
        yield Check("total Δv", "total Δv", limits.max_dv, flight.total_dv, 1e-9, "km/s", bound="at most")
    if limits.deadline is not None:
        yield Check(
            "duration", "duration", limits.deadline, flight.duration, tolerances.time, "s", bound="at most"
        )
    if craft.mass is not None and craft.dry_mass is not None and craft.isp is not None:
        burnt = craft.mass - (craft.after(flight.total_dv).mass or 0.0)
        yield Check(
            "propellant", "propellant", craft.mass - craft.dry_mass, burnt, 1e-6, "kg", bound="at most"
        )


def _lowest_point(mission: MissionSpec, flight: Flight) -> _Low:
    """The lowest point is a periapsis or the end of an arc. Looking there cannot miss a brief dip."""
    lows = [_Low(mission.start.radius, 0.0, 1, True)]
    for leg in flight.legs:
        for arc in leg.arcs:
            # A level lift-off is itself a periapsis.
            lows += [_Low(radius, time, leg.step, time < 1) for time, radius in arc.periapses]
            # The top of the ascent, where the climb rate is zero, still belongs to it.
            climbing = arc.end.r @ arc.end.v > -1e-6 * arc.end.radius
            lows.append(_Low(arc.end.radius, arc.end_time, leg.step, bool(climbing)))
    if mission.starts_on_ground:
        lows = list(dropwhile(lambda low: low.climbing and low.radius < mission.floor, lows)) or lows[-1:]
    return min(lows)
