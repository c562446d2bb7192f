"""Do the targets stand for the real ones? A file must be fine enough for its goals, and a pass must not mislead."""

import math
from collections.abc import Iterator

import numpy as np

from sim.columns import lengths
from sim.ephemeris import ROUNDING, Ephemeris
from sim.errors import InputError, at_place
from sim.following import state_of
from sim.mission.goals import HOLD_ARRIVAL, HOLD_STAY, Claim, Meet, StayBeside
from sim.notes import Note
from sim.vectors import angle_between
from validation.checks.flown_mission import FlownMission, JudgedStep
from validation.checks.flown_step import FlownStep
from validation.checks.unflown_forces import forces_not_flown
from validation.wording import show

_NEIGHBOURHOOD, _SAME_RING = math.radians(1), 0.01  # and the share of the stationary radius


def target_findings(flown: FlownMission) -> Iterator[Note]:
    """A file that is too coarse for a goal is refused."""
    flight = flown.flight
    for name, ephemeris in flown.mission.ephemerides.items():
        for step in (step for step in flown.finished_steps if _goals_about(name, step)):
            with at_place(flown.mission.place_of(step.number)):
                yield from _require_fine_file(FlownStep(flown, step), name, ephemeris)
        for text in ephemeris.jump_notes(ROUNDING, flight.duration):
            yield Note(f"{ephemeris.source}: {text}")
        has_goals = any(_goals_about(name, step) for step in flown.steps)
        yield from forces_not_flown(name, ephemeris, flight.plan.dynamics(), flight.duration, has_goals)
    yield from _neighbours_not_kept(flown)


def _require_fine_file(flown: FlownStep, name: str, ephemeris: Ephemeris) -> Iterator[Note]:
    """A rendezvous asks for a speed finer than its distance implies. An error between the two is only noted."""
    end, usual = flown.end.time, flown.allowed
    distances, speeds = list[float](), list[float]()
    for goal in _goals_about(name, flown.step):
        if isinstance(goal, StayBeside):
            ephemeris.require(flown.start_time, end, goal.within or flown.allowed_off(goal.behind, HOLD_STAY))
        elif isinstance(goal, Meet):
            distances.append(flown.allowed_off(goal.behind, HOLD_ARRIVAL))
            speeds.append(usual.velocity * distances[-1] / usual.position)
        else:
            (distances if goal.quantity == "distance_to" else speeds).append(goal.within)
    ephemeris.require(end, end, min(distances, default=math.inf))
    if (error := ephemeris.error(end, end)[1]) <= min(speeds, default=math.inf):
        return
    doubt = f"may be {show(error, 'km/s', 2)} off, where {show(min(speeds), 'km/s', 2)} is asked"
    target = state_of(ephemeris, end)
    # A near hold point implies less than real files give, so an error that any rendezvous may have is never refused.
    if not distances or error > max(min(distances) * target.speed / target.radius, usual.velocity):
        cure = "Give an ephemeris with a shorter step, and with a new segment at each impulse."
        if ephemeris.velocity_mismatch > error / 2:
            cure = "Its velocities are not the rate of its positions. Give an ephemeris in which they are."
        raise InputError(
            f"it is too coarse. A velocity between its states {doubt}. {cure}", (ephemeris.source,)
        )
    yield flown.note(
        f"a velocity between the states of {ephemeris.source} {doubt}. The relative speed is known no better."
    )


def _goals_about(name: str, step: JudgedStep) -> list[Meet | StayBeside | Claim]:
    return [
        goal for goal in step.goals if isinstance(goal, Meet | StayBeside | Claim) and goal.target == name
    ]


def _neighbours_not_kept(flown: FlownMission) -> Iterator[Note]:
    """A real neighbour keeps its station too. One that only coasts drifts away, or through the box."""
    mission, flight, body = flown.mission, flown.flight, flown.mission.body
    kept = [step for step in flown.finished_steps if step.written.holds_station]
    if not kept:
        return
    (start, own), end = flight.before_leg(kept[0].legs[0]), flight.legs[kept[-1].legs[-1]].time
    # Whole days, to leave out the daily swing.
    days = np.arange(start, end, math.tau / abs(body.rotation_rate))
    for name in (name for name in mission.targets if name not in mission.ephemerides and len(days)):
        places = flight.sample(days, name)[:, :3]
        is_near = mission.limits.keep_out or angle_between(own.r, places[0]) < _NEIGHBOURHOOD
        if is_near and np.all(np.abs(lengths(places.T) / body.stationary_radius - 1) < _SAME_RING):
            east = np.degrees(np.unwrap([body.longitude(*one) for one in zip(places, days, strict=True)]))
            yield Note(
                f'"{name}" is not kept while the spacecraft is: it only coasts, and drifts {np.ptp(east):.2f}° in '
                "longitude. So its distance is not that of a neighbour that keeps station. For that, give it an "
                "ephemeris, such as export --oem writes of its own mission."
            )
