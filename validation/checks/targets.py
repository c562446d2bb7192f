"""Do the targets stand for the real ones? A file must be fine enough for its goals, and a pass must not mislead."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sim.body import EARTH
from sim.columns import lengths
from sim.dynamics import Dynamics
from sim.elements import period_of
from sim.engines import engine_named
from sim.ephemeris import Ephemeris
from sim.errors import InputError, at_place
from sim.following import state_of
from sim.forces import FORCES
from sim.mission.goals import HOLD_ARRIVAL, HOLD_STAY, PERTURBED_MISS, Claim, Meet, StayBeside
from sim.notes import Note
from sim.vectors import angle_between
from validation.checks.flown_mission import FlownMission, JudgedStep
from validation.checks.flown_step import FlownStep
from validation.wording import show

_REVOLUTIONS_TRIED = 7  # the median is taken, so a few of them may hold a burn
_NEARLY_THE_BEST = 1.5
_NEIGHBOURHOOD, _SAME_RING = math.radians(1), 0.01  # and the share of the stationary radius


def target_findings(flown: FlownMission) -> Iterator[Note]:
    """A file that is too coarse for a goal is refused."""
    for name, ephemeris in flown.mission.ephemerides.items():
        for step in (step for step in flown.finished_steps if _goals_about(name, step)):
            with at_place(flown.mission.place_of(step.number)):
                yield from _require_fine_file(FlownStep(flown, step), name, ephemeris)
        yield from _forces_not_flown(flown, name, ephemeris)
    yield from _neighbours_not_kept(flown)


def _require_fine_file(flown: FlownStep, name: str, ephemeris: Ephemeris) -> Iterator[Note]:
    """A rendezvous asks for a speed far finer than its distance implies, so the distance decides if it is refused."""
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
    if not distances:
        problem = (
            f"it is too coarse. A velocity between its states {doubt}. Give an ephemeris with a shorter step."
        )
        raise InputError(problem, (ephemeris.source,))
    yield flown.note(
        f"a velocity between the states of {ephemeris.source} {doubt}. The relative speed is known no better."
    )


def _goals_about(name: str, step: JudgedStep) -> list[Meet | StayBeside | Claim]:
    return [
        goal for goal in step.goals if isinstance(goal, Meet | StayBeside | Claim) and goal.target == name
    ]


def _forces_not_flown(flown: FlownMission, name: str, ephemeris: Ephemeris) -> Iterator[Note]:
    """The real spacecraft would feel what the file's target does. If the flown one does not, its burns are wrong."""
    own = flown.flight.plan.dynamics()
    if (error := _coasting_error(ephemeris, own, flown.flight.duration)) <= PERTURBED_MISS:
        return
    lacking = [force for force in FORCES if force not in own.forces and _may_fly(force, own)]
    fuller = [(*own.forces, *lacking[:count]) for count in range(1, len(lacking) + 1)]
    errors = {
        one: _coasting_error(ephemeris, replace(own, forces=one), flown.flight.duration) for one in fuller
    }
    least = min(errors.values(), default=error)
    text = (
        f'"{name}" feels forces that this mission does not fly: in one revolution, a coast of the spacecraft parts '
        f"from {ephemeris.source} by {show(error, 'km', 2)}. A real flight of these burns would stray "
        "about as fast."
    )
    if _NEARLY_THE_BEST * least < error:
        forces = next(one for one in fuller if errors[one] <= _NEARLY_THE_BEST * least)
        listed = ", ".join(f'"{force}"' for force in FORCES if force in forces)
        yield Note(f"{text} With forces = [{listed}], it is {show(errors[forces], 'km', 2)}.")
    elif any(_goals_about(name, step) for step in flown.steps):
        yield Note(
            f"{text} No more forces help: the rest is finer gravity, or the target's own build or thrust."
        )


def _may_fly(name: str, dynamics: Dynamics) -> bool:
    force, craft = FORCES[name], dynamics.craft
    return dynamics.body.is_like(EARTH) and not (force.needs_area and None in (craft.area, craft.mass))


def _coasting_error(ephemeris: Ephemeris, dynamics: Dynamics, duration: float) -> float:
    """Measure how far a coast from the file's state is from the file a revolution later, as a rule."""
    span = min(period_of(state_of(ephemeris, 0.0), dynamics.body.mu), ephemeris.end)
    # However short the flight, the starts are spread over so many revolutions, and round the orbit.
    latest = min(max(duration, (_REVOLUTIONS_TRIED - 1 / _REVOLUTIONS_TRIED) * span), ephemeris.end - span)
    starts = np.linspace(0.0, latest, _REVOLUTIONS_TRIED)
    # A revolution that ends where the file is unsure, as in a gap after the flight, would measure only that.
    starts = starts[ephemeris.error_at(starts) + ephemeris.error_at(starts + span) < PERTURBED_MISS]
    if span <= 0 or not len(starts):
        return 0.0
    ends = engine_named("scipy").rougher().coast_many(dynamics, starts, ephemeris.at(starts).T, starts + span)
    return float(np.median(lengths(ends[:3] - ephemeris.at(starts + span).T[:3])))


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
