"""Hold a slot. The closed form only estimates the cost, and `burnproof.targeting` finds the burns."""

import math
from dataclasses import dataclass

import numpy as np

from analytic.mechanics import station_keeping
from analytic.mechanics.conic import Conic
from analytic.mechanics.longitudes import is_nearly_stationary, meridian
from analytic.steps.course import Course
from sim.body import EARTH, Body
from sim.errors import InputError
from sim.flight_plan import Burn
from sim.mission.goals import HoldBox
from sim.mission.spec import Step
from sim.vectors import angle_between, wrapped

USUAL_BOX = math.radians(0.05)
_GO_THERE = 'do = "transfer", altitude = "geo", inclination = "0 deg"'
# An orbit that swings this much beyond twice the box needs a transfer, and not station-keeping.
_FAR_BEYOND = math.radians(0.05)


@dataclass(frozen=True, kw_only=True)
class Keep(Step):
    do = "keep"
    targets_itself = True
    duration: float
    box: float = USUAL_BOX
    longitude: float | None = None
    north_south: bool = True

    def plan(self, course: Course) -> None:
        mission, body, orbit = course.mission, course.mission.body, course.orbit
        if body.rotation_rate <= 0:
            raise InputError("a slot needs a body that turns eastward. Give its rotation_rate in [body].")
        if not orbit.is_closed or not is_nearly_stationary(orbit, body):
            raise InputError(
                f"the orbit is far from stationary, so it has no slot. Put {_GO_THERE} before it."
            )
        goal = self.goal(course)
        slot = goal.longitude
        if slot is None:
            since = next((n for n, leg in enumerate(course.legs) if leg.step == goal.since), len(course.legs))
            then = course.predictions[since - 1] if since else None
            slot = body.longitude(then.state.r, then.time) if then else body.longitude(mission.start.r, 0.0)
        is_known = not (course.time and (mission.forces or mission.finite or goal.since < course.step))
        if is_known and (problem := why_out_of_reach(goal, slot, orbit, body, course.time)):
            if "Put " in problem and mission.forces and not mission.correct:
                problem += " Under forces, such a step needs correct = true."
            raise InputError(problem)
        if not mission.forces:
            course.note(
                "with no forces there is nothing to keep against, so this Δv is no budget. Add "
                'forces = ["j2", "tesseral", "sun", "moon", "srp"].'
            )
        elif missing := _forces_missing(course, self.north_south):
            course.note(f"the budget leaves out {missing}, which the mission's forces lack.")
        end = course.time + self.duration
        coasted, there = orbit.after(self.duration), meridian(body.held_at(end), slot).after(end)
        estimate = Burn(
            "station-keeping, estimated", np.array([self._cost(course, slot), 0, 0]), "VNB", False
        )
        stays = not mission.forces and not why_out_of_reach(goal, slot, coasted, body, end)
        course.hold(self.duration, (coasted if stays else there).state, estimate)
        course.goals.append(goal)

    def goal(self, course: Course) -> HoldBox:
        """Straight after another keep, the slot is by default that one's."""
        steps, number = course.mission.steps, course.step
        longitude = self.longitude
        while longitude is None and number > 1 and isinstance(before := steps[number - 2], Keep):
            longitude, number = before.longitude, number - 1
        return HoldBox(self.duration, self.box, longitude, self.north_south, number)

    def _cost(self, course: Course, slot: float) -> float:
        mission, craft, dv = course.mission, course.craft, 0.0
        body, forces = mission.body, set(mission.forces)
        if self.north_south and forces >= {"sun", "moon"}:
            dv += station_keeping.north_south_dv(body, mission.epoch_tt + course.time / 86400, self.duration)
        if "tesseral" in forces:
            dv += station_keeping.east_west_dv(body, slot, self.duration)
        if "srp" in forces and craft.area and craft.mass:
            lit = craft.reflectivity * craft.area / craft.mass
            dv += station_keeping.eccentricity_dv(body, slot, self.box, lit, self.duration)
        return float(dv)


def _forces_missing(course: Course, north_south: bool) -> str:
    """Those that a real satellite has to burn against."""
    wanted = ["tesseral", *["sun", "moon"] * north_south, "srp"] * course.mission.body.is_like(EARTH)
    return ", ".join(name for name in wanted if name not in course.mission.forces)


def why_out_of_reach(goal: HoldBox, slot: float, orbit: Conic, body: Body, time: float) -> str | None:
    """The box is held from the first moment, so the spacecraft must be in it, and nearly at rest."""
    east, north = (float(angle) for angle in body.over_ground(orbit.state.r, time))
    east, box = wrapped(east - slot), f"the box of ±{math.degrees(goal.box):g}°"
    place = f'longitude = "{math.degrees(wrapped(slot)):.6g} deg"'
    if abs(east) > goal.box:
        side = "east" if east > 0 else "west"
        return (
            f"the spacecraft starts {math.degrees(abs(east)):.3g}° {side} of the slot, outside {box}. Put "
            f'do = "relocate", {place} before this step, or widen the box.'
        )
    tilt, far = angle_between(body.equator(time)[2], orbit.normal), 2 * goal.box + _FAR_BEYOND
    if goal.north_south and (abs(north) > goal.box or tilt > far):
        return (
            f"the orbit starts tilted by {math.degrees(tilt):.3g}°, outside {box}. Put {_GO_THERE} before this "
            "step, or give north_south = false."
        )
    if tilt**2 / 4 > goal.box:
        return (
            f"the orbit's tilt of {math.degrees(tilt):.3g}° swings the longitude by ±{math.degrees(tilt**2 / 4):.2g}° "
            f"twice a day, beyond {box}. Widen the box."
        )
    drift = abs(math.tau / orbit.period - body.rotation_rate) * 86400 if orbit.is_closed else math.inf
    if max(2 * orbit.eccentricity, drift) > far:
        return (
            f"the orbit starts with a drift of {math.degrees(drift):.2g}° a day and an eccentricity of "
            f"{orbit.eccentricity:.2g}, far beyond {box}. Put {_GO_THERE}, {place} before this step."
        )
    return None
