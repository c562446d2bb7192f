"""Did the launch leave as it was told to, in the first window, and towards the plane that its chase needs?"""

import math
from collections.abc import Iterator

from sim.flight import FlownLeg
from sim.mission.goals import FLAT, LiftOff, ReachCircle, first_of
from sim.state import State
from sim.vectors import angle_between, cross, unit, wrapped
from validation.checks.check import Check, CheckKind, Finding
from validation.checks.flown_step import FlownStep

_LEAD_SHARE = 0.15  # by which a linear estimate of the lead may be off, beside J2's wobble of the two nodes
_ASCENT_TURN = 0.5  # degrees: J2 turns the plane by up to 0.2° during the ascent
_ONE_WINDOW = 0.1  # rad: two windows that are nearer than this are one
# J2 may delay a window by this share and this angle. A plane that follows the Sun does by a tenth of that.
_NODE_DRIFT, _NODE_WOBBLE = 0.03, 0.04


def lift_off_findings(flown: FlownStep, goal: LiftOff) -> Iterator[Finding]:
    elevation = azimuth = math.nan
    if leg := next((leg for leg in flown.legs if leg.burn), None):
        assert leg.burn
        pad, east = leg.state.r, unit(cross(flown.equator[2], leg.state.r))
        elevation = math.pi / 2 - angle_between(pad, leg.state.v)
        azimuth = math.atan2(leg.burn.dv @ east, leg.burn.dv @ cross(unit(pad), east))
    yield flown.angle(
        "goal elevation", "elevation at lift-off", goal.elevation, elevation, kind=CheckKind.SUPPORTING
    )
    if goal.azimuth is not None:
        yield flown.angle("goal azimuth", "azimuth at lift-off", goal.azimuth, azimuth)
    if leg:  # Any sound plan passes these, so only their failures are listed.
        turn = math.degrees(angle_between(flown.elements_of(leg.state).normal, flown.elements.normal))
        in_plane = flown.check(
            "launch plane", "turn of the plane after lift-off", 0, turn, _ASCENT_TURN, "deg"
        )
        yield from (check for check in (in_plane, _first_window(flown, goal, leg)) if not check.passed)


def _first_window(flown: FlownStep, goal: LiftOff, lift_off: FlownLeg) -> Check:
    """The pad meets the plane at an hour angle H from the node, and again at 180° − H. An azimuth suits only one."""
    orbit, ascent = first_of(ReachCircle, flown.step.goals), flown.elements_of(lift_off.state)
    since_last, spin = 0.0, flown.body.rotation_rate
    if orbit and (orbit.raan is not None or orbit.plane_of) and math.sin(ascent.inclination) > FLAT:
        x, y, _ = flown.equator @ lift_off.state.r
        since_last = (2 * (math.atan2(y, x) - ascent.raan) - math.pi) * math.copysign(1, spin) % math.tau
        if goal.azimuth is not None or since_last < _ONE_WINDOW:
            since_last = math.tau
    delay = (since_last * _NODE_DRIFT + _NODE_WOBBLE) / (1 if flown.dynamics.forces else 10)
    longest, waited = (since_last + delay) / abs(spin or 1e-9), lift_off.time - flown.start_time
    hint = "An earlier window went by."
    return flown.check(
        "launch window", "wait on the pad", longest, waited, 0.0, "s", bound="at most", hint=hint
    )


def node_lead(flown: FlownStep, target: str, met_in: int) -> tuple[float, float]:
    """Measure how far east of the target's a launch should put its node, and give the room that it has.

    The lead is what the coasts take back, from the launch until the target is met. A launch is aimed before its chase
    is known, so the chase may gain a lap more or less than the launch allowed for.
    """
    flight, body = flown.flight, flown.body
    chase = flight.legs[flown.step.legs.stop : flown.steps[met_in - 1].legs.stop]

    def turn(first: State, last: State) -> float:
        return wrapped(flown.elements_of(last).raan - flown.elements_of(first).raan)

    own = sum(turn(arc.start, arc.end) for leg in chase for arc in leg.arcs)
    lead = wrapped(turn(flown.end.targets[target], [flown.end, *chase][-1].targets[target]) - own)
    wobble = 1.5 * body.j2 * (body.radius / flown.end.state.radius) ** 2 * flown.elements.normal[2]
    lap, flown_lead = 7 / 3 * math.tau * wobble, turn(flown.end.targets[target], flown.end.state)
    lead = min((lead, lead - lap, lead + lap), key=lambda one: abs(one - flown_lead))
    return lead, _LEAD_SHARE * abs(lead) + 2 * abs(wobble)
