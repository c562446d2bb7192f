"""Rise from the ground to a circular orbit."""

import math
from dataclasses import dataclass

import numpy as np

from analytic.goals import LiftOff, ReachCircle
from analytic.mechanics import launch
from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.mission import Step
from analytic.steps.course import Course
from analytic.steps.transfer import require_above_floor
from sim.errors import InputError
from sim.vectors import cross, unit


@dataclass(frozen=True, kw_only=True)
class Launch(Step):
    """Due east, unless an azimuth or an inclination is given; an inclination is reached northbound."""

    do = "launch"
    radius: float
    inclination: float | None = None
    azimuth: float | None = None
    elevation: float = 0.0

    def plan(self, course: Course) -> None:
        if not course.on_ground:
            raise InputError(
                "only a spacecraft on the ground can launch. Make this the first step, and give [start] "
                "a latitude."
            )
        body, pad = course.mission.body, course.state.r
        require_above_floor(course.mission, self.radius, "the orbit")
        latitude = math.atan2(pad[2], math.hypot(pad[0], pad[1]))
        meridian = math.atan2(pad[1], pad[0])
        speed = float(launch.liftoff_speed(body.mu, body.radius, self.radius, self.elevation))
        ground_speed = body.rotation_rate * body.radius * math.cos(latitude)
        east, north = self._level_velocity(speed * math.cos(self.elevation), ground_speed, latitude)

        up = unit(pad)
        eastward = np.array([-math.sin(meridian), math.cos(meridian), 0.0])
        velocity = east * eastward + north * cross(up, eastward) + speed * math.sin(self.elevation) * up
        course.burn_to("lift-off", velocity, "inertial")
        course.sweep_to_burn(course.orbit.angle_to(-course.orbit.eccentricity_vector))
        circle = Conic.circle(body.mu, self.radius, course.orbit.normal, course.orbit.outward)
        course.burn_to("circularise", circle.state.v)

        inclination = abs(latitude) if self.inclination is None else self.inclination
        if self.azimuth is not None:  # the azimuth is then the goal, and the inclination only follows from it
            inclination = float(launch.inclination_reached(latitude, east, north))
        course.goals += [
            LiftOff(self.elevation, self.azimuth),
            ReachCircle(self.radius, inclination, None, True),
        ]

    def _level_velocity(
        self, level_speed: float, ground_speed: float, latitude: float
    ) -> tuple[float, float]:
        if self.inclination is not None:
            if not abs(latitude) - NO_ANGLE <= self.inclination <= math.pi - abs(latitude) + NO_ANGLE:
                least = abs(math.degrees(latitude))
                raise InputError(
                    f"an inclination of {math.degrees(self.inclination):g}° cannot be reached from latitude "
                    f"{math.degrees(latitude):g}°. Launch to between {least:g}° and {180 - least:g}°, and "
                    "change the plane with a transfer."
                )
            return launch.level_velocity_for_inclination(level_speed, latitude, self.inclination)
        if self.azimuth is None:
            return level_speed, 0.0
        if level_speed <= abs(ground_speed):
            raise InputError(
                "this ascent is so steep that the ground's own speed decides the heading. Lower the "
                "elevation, or give an inclination in place of the azimuth."
            )
        return launch.level_velocity_for_azimuth(level_speed, ground_speed, self.azimuth)
