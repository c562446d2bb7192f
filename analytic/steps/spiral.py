"""Climb on low thrust. The averaged optimum stands in for the step until `burnproof.targeting` has flown it."""

import math
from dataclasses import replace

from analytic.mechanics.conic import Conic
from analytic.mechanics.longitudes import meridian, require_nearly_stationary
from analytic.spirals.least_time import least_time, wait_and_climb
from analytic.spirals.problem import (
    after_waiting,
    end_of,
    is_there,
    mean_goal,
    require_sound,
    spiral_burn,
    spiralling,
)
from analytic.steps.course import Course, require_above_floor
from sim.body import EARTH
from sim.errors import InputError
from sim.mission.goals import ReachBySpiral
from sim.mission.spec import MissionSpec
from sim.mission.steps import Spiral
from sim.spacecraft import Spacecraft
from sim.vectors import in_plane, unit

_LEAST_ISP = 20.0  # s: less than any cold gas


def plan_spiral(step: Spiral, course: Course) -> None:
    mission, craft = course.mission, course.rules.craft
    course.orbit.require_closed()
    _require_means(step, mission, craft)
    equator = course.equator
    start = course.orbit.turned(equator)
    _weigh_goal(step, course)
    goal = course.goal(ReachBySpiral)
    wanted = mean_goal(goal, start, mission, course.time)
    require_above_floor(mission, wanted.semi_major_axis * (1 - wanted.eccentricity), "the new orbit")
    if goal.longitude is not None:
        shape = wanted.semi_major_axis, wanted.eccentricity, wanted.inclination
        require_nearly_stationary(Conic.from_elements(start.mu, *shape), mission.body)
    if is_there(wanted, start):
        course.note("the orbit is the one asked for already, so nothing is burnt.")
        return
    if is_there(replace(wanted, meridian=None), start):
        raise InputError(
            'only the longitude is to change, and a spiral changes the orbit. Use do = "relocate".'
        )
    wait, climb = wait_and_climb(spiralling(mission, craft, start, course.time, step.eclipses), wanted)
    if wait:
        course.wait(wait)
        course.note(
            f"it first coasts for about {wait / 86400:.2g} days, until the climb leads to the longitude."
        )
        start, wanted = course.orbit.turned(equator), after_waiting(wanted, wait, mission)
        climb = least_time(spiralling(mission, craft, start, course.time, step.eclipses), wanted)
    require_sound(climb, wanted)
    end = end_of(climb, wanted).turned(equator.T)
    if goal.longitude is not None:
        until = course.time + climb.duration
        slot = meridian(mission.body.held_at(until), goal.longitude).after(until)
        end = end.toward(unit(in_plane(slot.outward, end.normal)))
    course.hold(climb.duration, end.state, spiral_burn(climb.steering(equator), climb.dv))
    course.revolutions += float(climb.turns[-1]) - climb.duration / start.period


def _require_means(step: Spiral, mission: MissionSpec, craft: Spacecraft) -> None:
    if not (craft.has_engine and craft.isp):
        raise InputError(
            'a spiral needs a mass, a thrust and an isp. Add them to [spacecraft], such as mass = "2000 kg", '
            'thrust = "0.3 N" and isp = "1800 s".'
        )
    if craft.isp < _LEAST_ISP:
        raise InputError(
            f"an isp of {craft.isp:g} s would burn the whole spacecraft in a few revolutions. Check its unit: "
            "electric engines have 1,000 s or more."
        )
    if step.eclipses and not mission.body.is_like(EARTH):
        raise InputError("the Sun's place is known from the Earth alone. Give eclipses = false.")


def _weigh_goal(step: Spiral, course: Course) -> None:
    """Refuse keys that cannot go together, and note what the spiral leaves as it is."""
    start, goal = course.start, course.goal(ReachBySpiral)
    if (goal.perigee or start.perigee) > (goal.apogee or start.apogee) * (1 + 1e-12):
        raise InputError("the perigee would be above the apogee, as what is left out is kept. Give both.")
    if goal.ends_round(start) and step.argument_of_perigee is not None:
        raise InputError("that orbit is a circle, which has no perigee. Leave out argument_of_perigee.")
    if step.raan is not None and goal.raan is None and step.argument_of_perigee is None:
        course.note("raan is not used, as an equatorial orbit has no node.")
    kept = replace(goal, keeps_angles=True).from_start(start, course.body)
    angles = {"raan": (goal.raan, kept.raan), "argument_of_perigee": (goal.argument, kept.argument)}
    if free := [name for name, (held, could) in angles.items() if held is None and could is not None]:
        course.note(f"under forces a spiral leaves {' and '.join(free)} free, unless you give a value.")
    if step.radius == course.body.stationary_radius and step.inclination is None and not start.is_flat:
        course.note(
            f"the orbit keeps its {math.degrees(start.inclination):.4g}° tilt. "
            'Add inclination = "0 deg" to be stationary.'
        )
