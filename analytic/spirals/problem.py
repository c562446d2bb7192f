"""A spiral as a problem of least time: its start, its goal, and whether the answer can be flown."""

import math
from dataclasses import replace

import numpy as np

from analytic.mechanics.conic import Conic
from analytic.spirals.averaging import SHAPE, SPEED, Spiralling, frames, from_parts, mean_place
from analytic.spirals.least_time import FLAT, Climb, MeanOrbit, least_time
from sim.errors import InputError
from sim.flight_plan import Burn, BurnKind
from sim.mission.goals import MOST_STATIONARY_TILT, SPIRAL_ANGLE, SPIRAL_SHAPE, SPIRAL_SIZE, ReachBySpiral
from sim.mission.spec import MissionSpec
from sim.spacecraft import Spacecraft
from sim.steering import Steering
from sim.vectors import POLE, angle_between, in_plane, norm, unit, wrapped

FEWEST_TURNS = 5.0
_MOST_PUSH = 0.03  # of gravity, at the highest apogee
_ABOVE_THE_FLOOR = 30.0  # km: the mean perigee is this far from the real one at most


def spiral_burn(steering: Steering, dv: float = 0.0) -> Burn:
    return Burn(BurnKind.SPIRAL, np.array([dv, 0.0, 0.0]), "VNB", steering=steering)


def spiralling(
    mission: MissionSpec, craft: Spacecraft, start: Conic, time: float, eclipses: bool
) -> Spiralling:
    epoch = mission.epoch_tt + time / 86400
    return Spiralling(mission.body, craft, start, mean_place(start), mission.forces, epoch, eclipses)


def mean_goal(goal: ReachBySpiral, start: Conic, mission: MissionSpec, time: float) -> MeanOrbit:
    """Give the mean orbit to reach, for a spiral that begins at `time`, from `start` on the axes of date."""
    perigee, apogee = goal.perigee or start.periapsis_radius, goal.apogee or start.apoapsis_radius
    tilt = angle_between(POLE, start.normal) if goal.inclination is None else goal.inclination
    coasts = "j2" in mission.forces and goal.longitude is None and not ends_at_geo(goal, tilt, mission)
    oblateness = mission.body.j2 * (mission.body.radius * (1 / perigee + 1 / apogee) / 2) ** 2
    return MeanOrbit(
        (perigee + apogee) / 2,
        (apogee - perigee) / (apogee + perigee),
        tilt,
        goal.raan,
        goal.argument,
        None if goal.longitude is None else mission.body.meridian_at(time) + goal.longitude,
        min(mission.floor + _ABOVE_THE_FLOOR, start.periapsis_radius - 1, perigee - 1),
        coasts,
        -1.5 * math.pi * oblateness * math.cos(tilt) if coasts else 0.0,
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
    """Refuse a climb that does not arrive, or is too quick for averaging."""
    spiral, states = climb.spiral, climb.states
    craft, mu = spiral.craft, spiral.body.mu
    thrust = (craft.thrust or 0.0) * 1000
    if not climb.arrives and "drag" in spiral.forces:
        airless = replace(spiral, forces=tuple(name for name in spiral.forces if name != "drag"))
        if least_time(airless, wanted).arrives:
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
    """Give the orbit that was asked for, with the free angles that were reached."""
    end = climb.states[-1][:, None]
    _, turned, normal = (axis[:, 0] for axis in frames(end))
    apsis = from_parts(end[SHAPE], turned[:, None], normal[:, None])[:, 0]
    shape = Conic.from_elements(climb.spiral.body.mu, wanted.semi_major_axis, wanted.eccentricity)
    first = unit(apsis) if norm(apsis) > FLAT else turned
    if wanted.is_equatorial:
        normal = POLE * math.cos(wanted.inclination)
        first = unit(in_plane(first, normal))
    return shape.turned(np.array([first, np.cross(normal, first), normal]).T)
