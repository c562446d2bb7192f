"""Hold a slot. The closed form only estimates the cost, and `burnproof.targeting` finds the burns."""

import math

import numpy as np

from analytic.mechanics import station_keeping
from analytic.mechanics.conic import Conic
from analytic.mechanics.longitudes import is_nearly_stationary, meridian
from analytic.steps.course import Course
from sim.body import EARTH, Body
from sim.errors import InputError
from sim.flight_plan import Burn, BurnKind
from sim.mission.goals import HoldBox
from sim.mission.steps import Keep
from sim.vectors import angle_between, cross, unit, wrapped

_GO_THERE = 'do = "transfer", altitude = "geo", inclination = "0 deg"'
# An orbit that swings this much beyond twice the box needs a transfer, and not station-keeping.
_FAR_BEYOND = math.radians(0.05)


def plan_keep(step: Keep, course: Course) -> None:
    mission, body, orbit = course.mission, course.mission.body, course.orbit
    if body.rotation_rate <= 0:
        raise InputError("a slot needs a body that turns eastward. Give its rotation_rate in [body].")
    if not orbit.is_closed or not is_nearly_stationary(orbit, body):
        raise InputError(f"the orbit is far from stationary, so it has no slot. Put {_GO_THERE} before it.")
    goal = course.goal(HoldBox)
    then = course.after_step(goal.since - 1)
    slot = body.longitude(then.state.r, then.time) if goal.longitude is None else goal.longitude
    is_known = not (course.time and (mission.forces or mission.finite or goal.since < course.step))
    needs_correct = bool(mission.forces) and not mission.correct
    if is_known and (problem := why_out_of_reach(goal, slot, orbit, body, course.time, needs_correct)):
        raise InputError(problem)
    if not mission.forces:
        course.note(
            "with no forces there is nothing to keep against, so this Δv is no budget. Add "
            'forces = ["j2", "tesseral", "sun", "moon", "srp"].'
        )
    elif missing := _forces_missing(course, step.north_south):
        course.note(f"the budget leaves out {missing}, which the mission's forces lack.")
    end = course.time + step.duration
    coasted, there = orbit.after(step.duration), meridian(body.held_at(end), slot).after(end)
    if not step.north_south:  # The orbit keeps its tilt, which a later step may have to take out.
        over_slot = unit(cross(there.state.v, orbit.normal))
        there = Conic.circle(body.mu, there.state.radius, orbit.normal, over_slot)
    estimate = Burn(BurnKind.ESTIMATE, np.array([_cost(step, course, slot), 0, 0]), "VNB")
    stays = not mission.forces and not why_out_of_reach(goal, slot, coasted, body, end)
    course.hold(step.duration, (coasted if stays else there).state, estimate)


def _cost(step: Keep, course: Course, slot: float) -> float:
    mission, craft, dv = course.mission, course.craft, 0.0
    body, forces = mission.body, set(mission.forces)
    if step.north_south and forces >= {"sun", "moon"}:
        dv += station_keeping.north_south_dv(body, mission.epoch_tt + course.time / 86400, step.duration)
    if "tesseral" in forces:
        dv += station_keeping.east_west_dv(body, slot, step.duration)
    if "srp" in forces and craft.area and craft.mass:
        lit = craft.reflectivity * craft.area / craft.mass
        dv += station_keeping.eccentricity_dv(body, slot, step.box, lit, step.duration)
    return float(dv)


def _forces_missing(course: Course, north_south: bool) -> str:
    """List the forces that a real satellite has to burn against, and the mission leaves out."""
    wanted = ["tesseral", "sun", "moon", "srp"] if north_south else ["tesseral", "srp"]
    missing = [name for name in wanted if name not in course.mission.forces]
    return ", ".join(missing) if course.mission.body.is_like(EARTH) else ""


def why_out_of_reach(
    goal: HoldBox, slot: float, orbit: Conic, body: Body, time: float, needs_correct: bool = False
) -> str | None:
    """The box is held from the first moment, so the spacecraft must be in it, and nearly at rest."""
    east, north = (float(angle) for angle in body.over_ground(orbit.state.r, time))
    east, box = wrapped(east - slot), f"the box of ±{math.degrees(goal.box):g}°"
    place = f'longitude = "{math.degrees(wrapped(slot)):.6g} deg"'
    corrected = " Under forces, such a step needs correct = true." if needs_correct else ""
    if abs(east) > goal.box:
        side = "east" if east > 0 else "west"
        return (
            f"the spacecraft starts {math.degrees(abs(east)):.3g}° {side} of the slot, outside {box}. Put "
            f'do = "relocate", {place} before this step, or widen the box.{corrected}'
        )
    tilt, far = angle_between(body.equator(time)[2], orbit.normal), 2 * goal.box + _FAR_BEYOND
    if goal.north_south and (abs(north) > goal.box or tilt > far):
        return (
            f"the orbit starts tilted by {math.degrees(tilt):.3g}°, outside {box}. Put {_GO_THERE} before this "
            f"step, or give north_south = false.{corrected}"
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
            f"{orbit.eccentricity:.2g}, far beyond {box}. Put {_GO_THERE}, {place} before this "
            f"step.{corrected}"
        )
    return None
