"""Perigee, apogee and inclination, stepping to the goal."""

import math

import numpy as np
from matplotlib.figure import Figure

from burnproof.api.verify import Flown, record_of
from burnproof.report.drawing.canvas import Panels, panels, titled, with_legend
from burnproof.report.drawing.colours import BLUE, GREEN, RED
from burnproof.report.drawing.showing import showable
from burnproof.report.drawing.time_axis import draw_goal, hold_still, mark_burns
from burnproof.report.drawing.track import Track, of_date, track_of
from sim.columns import crosses, dots, lengths, shape_of_orbits
from sim.elements import elements_of
from sim.flight import FlownLeg
from sim.mission.goals import (
    Claim,
    LowerPerigee,
    Meet,
    ReachBySpiral,
    ReachCircle,
    ReachEllipse,
    ReachGraveyard,
)
from validation.checks.flown_mission import JudgedStep
from validation.record import FlightRecord


@showable
def apsides(flown: Flown, ax: Panels = None) -> Figure:
    """Two panels: the osculating perigee and apogee altitudes, and the inclination, with the goals marked.

    Of a life of years, it shows the steps that come before.
    """
    record = record_of(flown)
    title = titled(record, "apsides and inclination")
    figure, axes = panels(ax, title, 2, size=(9, 7), sharex=True, height_ratios=[3, 2])
    track, body = track_of(record), record.body
    last = opening_steps(track) or len(record.steps)
    phases = [phase for phase in track.phases if phase.step <= last]
    scale = mark_burns(axes, track, phases[-1].times[-1])
    times = np.concatenate([phase.times for phase in phases]) / scale
    states = np.concatenate([of_date(body, phase.times, phase.states) for phase in phases]).T
    axis, eccentricity, inclination = shape_of_orbits(states, body.mu)
    momentum = crosses(states[:3], states[3:])
    perigee = dots(momentum, momentum) / body.mu / (1 + eccentricity)
    # On the way to an escape the apogee runs off to infinity, and would flatten all the rest.
    fired = [one for one in record.firings if one.burn.step <= last]
    left = [body.radius + one.apogee for one in fired if one.apogee is not None]
    highest = 2 * max([*left, lengths(states[:3]).max(), 2 * axis[0] - perigee[0]])
    apogee = np.where((axis > 0) & (2 * axis - perigee < highest), 2 * axis - perigee, np.nan)

    if body.is_standing(record.flight.plan.start):  # the pad is in no orbit
        for values in (perigee, apogee, inclination):
            values[times <= record.flight.lift_off[0] / scale] = np.nan

    heights, tilts = axes
    heights.plot(times, apogee - body.radius, color=RED, label="apogee")
    heights.plot(times, perigee - body.radius, color=BLUE, label="perigee")
    tilts.plot(times, np.degrees(inclination), color=GREEN, label="inclination")
    # A step that was cut short still shows what it was making for.
    for number, end in {leg.step: leg for leg in record.flight.legs if leg.step <= last}.items():
        step = record.steps[number - 1]
        span = [record.flight.before_leg(step.legs[0])[0] / scale, end.time / scale]
        radii, angles = _aims(record, step, end)
        aims = [(heights, radius - body.radius) for radius in radii if math.isfinite(radius)]
        for panel, value in [*aims, *((tilts, math.degrees(angle)) for angle in angles)]:
            draw_goal(panel, span, value, zorder=1.9)
    hold_still(heights, "Altitude (km)", 1)
    hold_still(tilts, "Inclination (°)", 1e-3)
    figure.align_ylabels(axes)
    return with_legend(figure, axes, ax is None)


def opening_steps(track: Track) -> int:
    """How many steps come before the first that lasts, or 0 if they have no burn."""
    count = min(track.lasting, default=len(track.record.steps) + 1) - 1
    return count if any(burn.step <= count for burn in track.marked_burns.values()) else 0


def _aims(record: FlightRecord, step: JudgedStep, end: FlownLeg) -> tuple[set[float], set[float]]:
    """The radii of the apsides, and the inclination, that the user asked of this step."""
    radii: list[float | None] = []
    angles: list[float | None] = []
    for goal in step.goals:
        if isinstance(goal, ReachBySpiral):
            radii += [goal.perigee, goal.apogee]
            angles.append(goal.inclination)
        if isinstance(goal, ReachCircle | ReachEllipse):
            radii += [goal.radius] if isinstance(goal, ReachCircle) else [goal.perigee, goal.apogee]
            angles.append(goal.inclination)
        elif isinstance(goal, LowerPerigee | ReachGraveyard):
            radii.append(goal.perigee)
        elif isinstance(goal, Meet):
            orbit = elements_of(end.targets[goal.target], record.body.mu)
            radii += [orbit.periapsis_radius, orbit.apoapsis_radius]
            angles.append(orbit.inclination)
    claimed = {goal.quantity: goal.value for goal in step.goals if isinstance(goal, Claim)}
    radii += [
        record.body.radius + claimed[name]
        for name in ("perigee_altitude", "apogee_altitude")
        if name in claimed
    ]
    if "semi_major_axis" in claimed and claimed.get("eccentricity", 1) < 1:
        radii += [claimed["semi_major_axis"] * (1 + side * claimed["eccentricity"]) for side in (-1, 1)]
    angles.append(claimed.get("inclination"))
    return {one for one in radii if one is not None}, {one for one in angles if one is not None}
