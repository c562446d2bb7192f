"""Climb on low thrust. The averaged optimum stands in for the step until `burnproof.targeting` has flown it."""

import math
from dataclasses import replace

import numpy as np

from analytic.mechanics.conic import Conic
from analytic.mechanics.longitudes import meridian, require_nearly_stationary
from analytic.spirals.averaging import SHAPE, SPEED, Spiralling, frames, from_parts, mean_place
from analytic.spirals.least_time import FLAT, Climb, MeanOrbit, least_time, wait_and_climb
from analytic.steps.course import Course, require_above_floor
from sim.body import EARTH
from sim.errors import InputError
from sim.flight_plan import Burn, BurnKind
from sim.mission.goals import MOST_STATIONARY_TILT, SPIRAL_ANGLE, SPIRAL_SHAPE, SPIRAL_SIZE, ReachBySpiral
from sim.mission.spec import MissionSpec
from sim.mission.steps import Spiral
from sim.spacecraft import Spacecraft
from sim.steering import Steering
from sim.vectors import POLE, Vector, angle_between, norm, unit, wrapped

FEWEST_TURNS = 5.0
_MOST_PUSH = 0.03  # of gravity, at the highest apogee
_LEAST_ISP = 20.0  # s: less than any cold gas
_ABOVE_THE_FLOOR = 30.0  # km: the mean perigee is this far from the real one at most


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
        end = end.toward(unit(_in_plane(end.normal, slot.outward)))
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


def _in_plane(normal: Vector, vector: Vector) -> Vector:
    return vector - float(vector @ normal) * normal


def spiral_burn(steering: Steering, dv: float = 0.0) -> Burn:
    return Burn(BurnKind.SPIRAL, np.array([dv, 0.0, 0.0]), "VNB", steering=steering)


def spiralling(
    mission: MissionSpec, craft: Spacecraft, start: Conic, time: float, eclipses: bool
) -> Spiralling:
    return Spiralling(
        mission.body,
        craft,
        start,
        mean_place(start),
        mission.forces,
        mission.epoch_tt + time / 86400,
        eclipses,
    )


def mean_goal(goal: ReachBySpiral, start: Conic, mission: MissionSpec, time: float) -> MeanOrbit:
    """For a spiral that begins at `time`, from `start` on the axes of date."""
    perigee, apogee = goal.perigee or start.periapsis_radius, goal.apogee or start.apoapsis_radius
    tilt = angle_between(POLE, start.normal) if goal.inclination is None else goal.inclination
    coasts = "j2" in mission.forces and goal.longitude is None and not ends_at_geo(goal, tilt, mission)
    bulge = mission.body.j2 * (mission.body.radius * (1 / perigee + 1 / apogee) / 2) ** 2
    return MeanOrbit(
        (perigee + apogee) / 2,
        (apogee - perigee) / (apogee + perigee),
        tilt,
        goal.raan,
        goal.argument,
        None if goal.longitude is None else mission.body.meridian_at(time) + goal.longitude,
        min(mission.floor + _ABOVE_THE_FLOOR, start.periapsis_radius - 1, perigee - 1),
        coasts,
        -1.5 * math.pi * bulge * math.cos(tilt) * coasts,
    )


def ends_at_geo(goal: ReachBySpiral, tilt: float, mission: MissionSpec) -> bool:
    return goal.perigee == goal.apogee == mission.body.stationary_radius and tilt < MOST_STATIONARY_TILT


def after_waiting(wanted: MeanOrbit, wait: float, mission: MissionSpec) -> MeanOrbit:
    return replace(wanted, meridian=(wanted.meridian or 0.0) + mission.body.rotation_rate * wait)


def is_there(wanted: MeanOrbit, orbit: Conic) -> bool:
    tilt, node = angle_between(POLE, orbit.normal), math.atan2(orbit.node[1], orbit.node[0])
    angles = [(wanted.inclination, tilt), (wanted.raan, node), (wanted.argument, orbit.argument_of_periapsis)]
    angles.append((wanted.meridian, math.atan2(orbit.outward[1], orbit.outward[0])))
    return (
        abs(1 / orbit.inverse_axis - wanted.semi_major_axis) < SPIRAL_SIZE / 2
        and abs(orbit.eccentricity - wanted.eccentricity) < SPIRAL_SHAPE / 2
        and all(goal is None or abs(wrapped(goal - now)) < SPIRAL_ANGLE / 2 for goal, now in angles)
    )


def require_sound(climb: Climb, wanted: MeanOrbit) -> None:
    """It arrives, and is slow enough for averaging."""
    spiral, states = climb.spiral, climb.states
    craft, mu = spiral.craft, spiral.body.mu
    thrust = (craft.thrust or 0.0) * 1000
    if not climb.arrives and "drag" in spiral.forces:
        without = least_time(
            replace(spiral, forces=tuple(name for name in spiral.forces if name != "drag")), wanted
        )
        if without.arrives:
            raise InputError(
                f"drag defeats this spiral: at {spiral.start.periapsis_radius - spiral.body.radius:,.0f} km the air "
                f"takes more than {thrust:g} N can give. Start higher, or give more thrust or less area."
            )
    if not climb.arrives:
        angles = {"raan": wanted.raan, "argument_of_perigee": wanted.argument, "longitude": wanted.meridian}
        held = " or ".join(name for name, angle in angles.items() if angle is not None)
        go = f"Change the {held}, or go" if held else "Go"
        raise InputError(
            f"no steering was found that reaches this orbit: the best ends {climb.miss * 1000:,.3g} m/s short. "
            f"{go} by an orbit in between, in two spirals."
        )
    highest = float(np.max(mu / states[:, SPEED] ** 2 * (1 + np.hypot(*states[:, SHAPE].T))))
    push = thrust / 1000 / (craft.after(climb.dv).mass or 0.0) * highest**2 / mu
    if (excess := max(FEWEST_TURNS / max(float(climb.turns[-1]), 1e-6), push / _MOST_PUSH)) > 1:
        raise InputError(
            f"{thrust:g} N is too much thrust for a spiral, whose plan is averaged over each revolution: it would "
            f"take {climb.turns[-1]:.2g} revolutions with up to {push * 100:.2g} % of gravity, and needs "
            f'{FEWEST_TURNS:g} or more with {_MOST_PUSH * 100:g} % or less. Use do = "transfer" with '
            f'finite = true, or thrust = "{thrust / excess / 1.3:.2g} N" or less.'
        )


def end_of(climb: Climb, wanted: MeanOrbit) -> Conic:
    """The orbit that was asked for, with the free angles that were reached."""
    end = climb.states[-1][:, None]
    _, turned, normal = (axis[:, 0] for axis in frames(end))
    apsis = from_parts(end[SHAPE], turned[:, None], normal[:, None])[:, 0]
    shape = Conic.from_elements(climb.spiral.body.mu, wanted.semi_major_axis, wanted.eccentricity)
    first = unit(apsis) if norm(apsis) > FLAT else turned
    if wanted.is_equatorial:
        normal = POLE * math.cos(wanted.inclination)
        first = unit(_in_plane(normal, first))
    return shape.turned(np.array([first, np.cross(normal, first), normal]).T)
