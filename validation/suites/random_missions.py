"""Seeded random missions, rich in the singular cases that break orbit formulas."""

import math
from dataclasses import replace
from random import Random
from typing import get_args

from analytic.mechanics.conic import Conic
from sim.body import EARTH
from sim.mission.spec import Limits, MissionSpec
from sim.mission.step import Step
from sim.mission.steps import CustomBurn, Launch, Relocate, Rendezvous, Stay, Transfer, Wait
from sim.mission.terms import OrbitPoint, Placement


def random_mission(seed: int) -> MissionSpec:
    """Make a possible mission. Exact e = 0, i = 0, i = 180°, equal radii and starts on a node are all common."""
    dice = Random(seed)
    radius, inclination = _radius(dice), _inclination(dice)
    steps: list[Step] = []
    if dice.random() < 0.1:
        start = EARTH.pad(math.radians(dice.choice([0, 90, dice.uniform(-80, 80)])), _angle(dice))
        azimuth, elevation = _angle(dice), dice.choice([0, dice.uniform(0, 0.7)])
        steps.append(Launch(radius=radius, azimuth=azimuth, elevation=elevation))
    else:
        eccentricity = dice.choice([0, 0, 0, 1e-7, dice.uniform(0, 0.7)])
        angles = inclination, _angle(dice), _angle(dice), _angle(dice)
        start = Conic.from_elements(EARTH.mu, radius / (1 - eccentricity), eccentricity, *angles).state
        steps += _opening(dice, eccentricity > 0, 0 < inclination < math.pi)

    goal_radius = dice.choice([radius, _radius(dice), _radius(dice)])
    goal_inclination = _inclination(dice)
    plane_change: Placement = dice.choice([*get_args(Placement), "optimal", "optimal"])
    via_radius = dice.choice([None] * 4 + [max(radius, goal_radius) * dice.uniform(1.1, 4)])
    targets = {}
    if dice.random() < 0.5:
        eccentricity = dice.choice([0, 0, dice.uniform(0, 0.01)])
        angles = goal_inclination, _angle(dice), _angle(dice), _angle(dice)
        targets["target"] = Conic.from_elements(EARTH.mu, goal_radius, eccentricity, *angles).state
        steps.append(Rendezvous(target="target", plane_change=plane_change, via_radius=via_radius))
        if dice.random() < 0.3:
            steps.append(Stay(revolutions=dice.uniform(0.1, 1)))
    else:
        plane = dice.choice([(None, None), (goal_inclination, None), (goal_inclination, _angle(dice))])
        goal = Transfer(radius=goal_radius, inclination=plane[0], raan=plane[1])
        steps.append(replace(goal, plane_change=plane_change, via_radius=via_radius))
    if dice.random() < 0.3:
        steps.append(Relocate(by=math.radians(dice.uniform(-40, 20))))
    return MissionSpec(f"random mission {seed}", start, tuple(steps), targets)


def random_meeting(seed: int) -> MissionSpec:
    """Make a meeting with a set time, a hold point, a keep_out or a launch window, often in half or whole turns."""
    dice, limits, steps = Random(f"meeting {seed}"), Limits(), list[Step]()
    radius, angles = _radius(dice), (_inclination(dice), _angle(dice), _angle(dice))
    eccentricity, anomaly = dice.choice([0, 0, dice.uniform(0, 0.3)]), _angle(dice)
    target = Conic.from_elements(EARTH.mu, radius / (1 - eccentricity), eccentricity, *angles, anomaly)
    duration = target.period * dice.choice([0.5, 1, 2, dice.uniform(0.3, 4)])
    match seed % 4:
        case 0:  # the pad is anywhere that the plane reaches, and often just so
            reach = min(angles[0], math.pi - angles[0])
            start = EARTH.pad(reach * dice.choice([0, 1, -1, dice.uniform(-1, 1)]), _angle(dice))
            wait = Wait(duration=dice.uniform(0, 1e5))
            steps += [wait] if dice.randint(0, 1) else []
            steps += [Launch(radius=EARTH.radius + 300, target="target"), Rendezvous(target="target")]
        case 1:  # from 10 m to half the orbit away
            start = target.after(-dice.choice([-1, 1]) * 10 ** dice.uniform(-2, 4) / target.state.speed).state
            steps.append(Rendezvous(target="target", duration=duration, burns=dice.choice([None, 2, 3])))
        case 2:
            behind = 10 ** dice.uniform(-1.3, 1)
            start, limits = target.after(dice.uniform(-30, 30) + 60).state, Limits(keep_out=behind / 10)
            for distance in (2 * behind, dice.choice([behind, -behind])):
                set_time = dice.choice([None, duration])
                steps.append(Rendezvous(target="target", behind=distance, duration=set_time))
                steps.append(Stay(revolutions=dice.uniform(0.1, 1)))
        case _:  # from another orbit, often with the target just opposite when it is due
            other = _radius(dice)
            duration = dice.choice([1, 1, 3.3]) * math.pi * math.sqrt(((other + radius) / 2) ** 3 / EARTH.mu)
            when_due = Conic.from_elements(EARTH.mu, radius, 0, angles[0], angles[1], 0, math.pi)
            target = when_due.after(-duration)
            tilt = dice.choice([angles[0], abs(angles[0] - dice.uniform(0, 0.5))])
            start = Conic.from_elements(EARTH.mu, other, 0, tilt, angles[1]).state
            steps.append(Rendezvous(target="target", duration=duration, burns=dice.choice([None, 2])))
    return MissionSpec(f"random meeting {seed}", start, tuple(steps), {"target": target.state}, limits=limits)


def _opening(dice: Random, elliptic: bool, inclined: bool) -> list[Step]:
    points: list[OrbitPoint] = []
    if elliptic:
        points += ["apoapsis", "periapsis"]
    if inclined:
        points += ["ascending_node", "descending_node", "node"]
    choices: list[list[Step]] = [
        [],
        [Wait(duration=dice.uniform(0, 2e4))],
        [Wait(revolutions=dice.choice([0.5, 1, dice.uniform(0, 2)]))],
        [CustomBurn(dv=(dice.uniform(0, 0.05), dice.uniform(-0.05, 0.05), 0.0))],
    ]
    if points:
        choices.append([Wait(until=dice.choice(points)), Wait(until=dice.choice(points))])
    return dice.choice(choices)


def _radius(dice: Random) -> float:
    return dice.choice([EARTH.stationary_radius, dice.uniform(7200, 9000), dice.uniform(9000, 60_000)])


def _inclination(dice: Random) -> float:
    return dice.choice([0.0, 0.0, math.pi, math.pi / 2, dice.uniform(0, 1), dice.uniform(0, math.pi)])


def _angle(dice: Random) -> float:
    return dice.choice([0.0, math.pi, dice.uniform(0, math.tau), dice.uniform(0, math.tau)])
