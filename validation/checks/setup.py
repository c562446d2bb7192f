"""Is this a flight of the mission at all: from its start, under its forces, with its engines, and to its end?"""

import math
from collections.abc import Iterator
from dataclasses import replace

from sim.flight_plan import Burn, BurnKind
from sim.forces import gravity_alone
from sim.mission.goals import MOST_STATIONARY_TILT
from sim.mission.spec import MissionSpec
from sim.mission.step import Planning, Step
from sim.notes import Note
from sim.state import State
from sim.vectors import norm, unit
from validation.checks.check import PERTURBED, Check, CheckKind, Finding
from validation.checks.disposal import re_entered_as_asked
from validation.checks.flown_mission import FlownMission
from validation.checks.flown_step import over_a_day

_ROUNDING = 1e-9  # km, and km/s


def completion_findings(flown: FlownMission) -> Iterator[Finding]:
    mission, flight = flown.mission, flown.flight
    last, wanted = flight.legs[-1].step, len(mission.steps)
    ending = f"ended in step {last}, on {mission.date_at(flight.duration)}: {flight.stopped}."
    if re_entered_as_asked(flown):
        wanted = last - 1
        if mission.steps[wanted].is_disposal:
            ending += " That was before the last pass, so the perigee was never reached, and the place is by chance."
        yield Note(f"As the disposal meant it to, the flight {ending}")
    # A leg that belongs to no step in order counts against the flight as much as one that is missing.
    count = len(flown.finished_steps) - (len(flight.plan.legs) - flown.steps[-1].legs.stop)
    hint = f"The flight {ending}" if flight.stopped else ""
    yield Check("steps flown", "steps flown", wanted, count, 0, "", hint=hint, kind=CheckKind.COMPLETION)


def setup_failures(flown: FlownMission) -> Iterator[Check]:
    """Any sound plan passes these checks, so only their failures are listed."""
    mission, given = flown.mission, flown.flight.plan
    own = mission.flight_plan(given.legs)
    has_other_targets = given.targets.keys() != own.targets.keys()
    is_other = has_other_targets or replace(given, start=own.start, targets=own.targets) != own
    subject = "differences from the mission's body, forces and vehicles"
    checks = [Check("model flown", subject, 0, int(is_other), 0, "")]
    for step in () if flown.given else flown.steps:  # Another's burns have checks of their own.
        burns = [leg.burn for leg in given.legs[step.legs.start : step.legs.stop] if leg.burn]
        strays = sum(not _is_allowed(burn, step.written, mission) for burn in burns)
        subject = "burns that the step or its engine does not allow"
        checks.append(Check("engine flown", subject, 0, strays, 0, "", step.number))
    checks += _start_checks(flown, None, mission.start, given.start)
    for name in given.targets.keys() & mission.targets.keys():
        checks += _start_checks(flown, name, mission.targets[name], given.targets[name])
    return (check for check in checks if not check.passed)


def _is_allowed(burn: Burn, step: Step, mission: MissionSpec) -> bool:
    is_own = burn.kind is BurnKind.OWN
    may_be_planned = step.planning is not Planning.AS_WRITTEN or (mission.correct and step.only_coasts)
    if not (step.is_own_burn if is_own else may_be_planned):
        return False
    if burn.isp != step.isp or (burn.steering is not None and not step.is_steered):
        return False
    # A corrected burn keeps the thrust that its duration gave it.
    if is_own and mission.correct and burn.thrust:
        return burn.thrust <= 1.01 * (step.thrust or mission.spacecraft.thrust or math.inf)
    return burn.thrust == step.thrust and (is_own or burn.duration is None)


def _start_checks(flown: FlownMission, target: str | None, written: State, start: State) -> Iterator[Check]:
    """A start at "geo" is the state that is stationary under the forces, in the written direction and plane."""
    mission, gravity = flown.mission, gravity_alone(flown.mission.flight_plan(()).dynamics())
    whose = "the start" if target is None else f'the start of "{target}"'

    def check(subject: str, actual: float, tolerance: float, unit: str) -> Check:
        return Check("start flown", f"{subject} {whose}", 0, actual, tolerance, unit)

    is_moved = target in mission.at_geo and gravity.forces and not mission.has_own_burns_only
    if not (is_moved and written.normal[2] > math.cos(MOST_STATIONARY_TILT)):
        yield check("distance from", norm(start.r - written.r), _ROUNDING, "km")
        yield check("speed relative to", norm(start.v - written.v), _ROUNDING, "km/s")
        return
    turned = norm(unit(start.r) - unit(written.r)) + norm(start.normal - written.normal)
    yield check("distance round the orbit, or out of its plane, from", turned * written.radius, 1e-6, "km")
    drift, eccentricity = over_a_day(flown.engine, gravity, 0.0, start, PERTURBED.position)
    yield replace(drift, family="start flown", subject=f"drift at {whose}")
    yield check("mean eccentricity at", eccentricity, PERTURBED.position / written.radius, "")
