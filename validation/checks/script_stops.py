"""Where GMAT may end a script's wait for an apsis or a node elsewhere than this flight did."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from sim.columns import dots, units
from sim.flight import Flight
from sim.flight_plan import STANDING_ON
from sim.mission.goals import first_of
from sim.mission.spec import MissionSpec
from sim.mission.terms import Coasts, ScriptStop
from sim.notes import Note
from sim.orientation import EVEN_FOR
from sim.sampling import sample_arc
from sim.vectors import unit
from validation.checks.flown_mission import JudgedStep
from validation.wording import show

_ON_THE_POINT = 3e-6  # rad, of latitude or of flight-path angle
_STILL_THERE = 3e-7  # rad: so near the apsis that it stopped at, GMAT does not stop there again
_SAMPLED_EVERY = 0.05  # rad
_ARCSECOND = math.radians(1 / 3600)
_POLAR_MOTION = 0.6 * _ARCSECOND
_POLE_RATE = 0.1 * _ARCSECOND / 86400  # precession, with the fortnightly nutation
_WORTH_A_NOTE = 0.05  # km


def stop_notes(mission: MissionSpec, flight: Flight, steps: Iterable[JudgedStep]) -> Iterator[Note]:
    """A line that a loop repeats is told of once."""
    begun_on, shifts = dict[int, str](), dict[int, tuple[float, str]]()
    for step in steps:
        stop, coast = mission.script_stops.get(step.number), first_of(Coasts, step.terms)
        if not (stop and coast and coast.until and step.is_finished):
            continue
        if coast.until == "node":
            is_on_it, shift = _at_node(flight, step, coast, stop)
            cause = "Polar motion" if stop.equator == "of the ground" else "The pole's precession"
            shifts[stop.line] = max(shifts.get(stop.line, (0.0, "")), (shift, cause))
        else:
            is_on_it = _is_unsure_of_apsis(flight, step, coast, stop)
        if is_on_it:
            begun_on[stop.line] = coast.until
    for line, point in begun_on.items():
        yield Note(
            f"Line {line}: this begins on the {point} that it waits for. GMAT may stop at once or go on to the "
            "next, as rounding decides, so its flight may not be this one. To go on, first propagate for a minute. "
            "To stop here, remove the line."
        )
    for line, (shift, cause) in shifts.items():
        if shift > _WORTH_A_NOTE:
            yield Note(
                f"Line {line}: GMAT may stop up to {show(shift, 'km', 2)} along the orbit from here. {cause} tilts "
                "its equator from burnproof's, and that moves the node of a high or nearly equatorial orbit. "
                "A stop at EarthMJ2000Eq.Z = 0 is on an equator that does not move."
            )


def _at_node(flight: Flight, step: JudgedStep, coast: Coasts, stop: ScriptStop) -> tuple[bool, float]:
    """Say whether the wait begins on a node, and how far from its end GMAT's node may lie."""
    (time, start), end = flight.before_leg(step.legs[0]), flight.legs[step.legs[-1]]
    pole = np.array(coast.pole or flight.plan.body.equator(time)[2])
    tilt = 0.0 if stop.equator == "fixed" else _POLE_RATE * min(end.time, EVEN_FOR)
    tilt += _POLAR_MOTION if stop.equator == "of the ground" else 0.0
    slope = max(abs(pole @ unit(end.state.v)), tilt, 1e-12)
    return bool(abs(pole @ unit(start.r)) < _ON_THE_POINT + tilt), float(tilt * end.state.radius / slope)


def _is_unsure_of_apsis(flight: Flight, step: JudgedStep, coast: Coasts, stop: ScriptStop) -> bool:
    """The wait begins level, and on its own apsis: from a periapsis the spacecraft climbs, if it goes on at all."""
    start = flight.before_leg(step.legs[0])[1]
    climb = abs(unit(start.r) @ unit(start.v))
    bend = abs(1 - flight.plan.body.mu / (start.radius * start.speed**2))  # of the climb, for each radian
    level = _ON_THE_POINT + bend * STANDING_ON
    if climb > level:
        return False
    arcs = (arc for index in step.legs for arc in flight.legs[index].arcs)
    samples = [sample_arc(arc, flight.plan.body.mu, _SAMPLED_EVERY)[1] for arc in arcs]
    states = np.vstack([start.as_array(), *samples]).T
    climbs = dots(units(states[:3]), units(states[3:]))
    climbs = climbs[np.abs(climbs) > level]
    if not climbs.size:
        return True
    is_left_behind = stop.repeats_apsis and climb < _STILL_THERE
    return bool(climbs[0] > 0) == (coast.until == "periapsis") and not is_left_behind
