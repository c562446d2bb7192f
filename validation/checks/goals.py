"""Did each step end where the user asked? The expected values here are the user's, never the planner's."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sim.columns import lengths
from sim.elements import Elements, elements_of, mean_motion
from sim.flight_plan import LONGEST_FLIGHT, AfterAngle, BurnKind
from sim.forces import gravity_alone
from sim.mission import goals
from sim.mission.registry import complete
from sim.state import State
from sim.vectors import Array, angle_about, angle_between, norm, wrapped
from validation.checks.box import BoxTrack, box_checks, box_track
from validation.checks.check import Check, CheckKind, Finding
from validation.checks.disposal import graveyard_findings, lowering_findings
from validation.checks.flown_step import FlownStep, greatest, over_a_day, place_called
from validation.checks.kept import KeptElements, kept_elements
from validation.checks.launch import lift_off_findings, node_lead
from validation.checks.leaving import still_beside, still_on_station
from validation.checks.proximity import HoldPoint
from validation.checks.spirals import SpiralTrack, spiral_findings

_STAY_SAMPLES_PER_RADIAN, _STAY_SAMPLES_PER_ARC = 16, 13
_STATIONARY_LIFT = 2.0  # km: forces move the orbit that "geo" means by less than this
_SLOT_DRIFT = math.radians(0.1)  # the width of a usual box


def goal_findings(flown: FlownStep) -> Iterator[Finding | BoxTrack | SpiralTrack]:
    for goal in flown.step.goals:
        yield from _CHECKS[type(goal)](flown, goal)


def _circle(flown: FlownStep, goal: goals.ReachCircle) -> Iterator[Finding]:
    reached, position = flown.elements, flown.allowed.position
    gravity = gravity_alone(flown.end.dynamics)
    is_geo = goal.radius == flown.body.stationary_radius and reached.inclination < goals.MOST_STATIONARY_TILT
    if gravity.forces and is_geo:
        drift, eccentricity = over_a_day(flown.engine, gravity, flown.end.time, flown.end.state, position)
        yield replace(drift, step=flown.step.number)
    else:
        eccentricity, sizes = reached.eccentricity, (goal.radius, reached.semi_major_axis)
        yield flown.check("goal radius", "radius reached", *sizes, position, "km", quantity="semi_major_axis")
    yield flown.check("goal roundness", "eccentricity left", 0, eccentricity, position / goal.radius, "")
    yield from _plane(flown, goal)


def _ellipse(flown: FlownStep, goal: goals.ReachEllipse) -> Iterator[Finding]:
    reached, body, position = flown.elements, flown.body, flown.allowed.position
    kept = kept_elements(flown)
    wanted = goal.perigee or kept.perigee, goal.apogee or kept.apogee
    apsides: list[tuple[str, goals.Claimed, float | None, float, float]] = [
        ("perigee", "perigee_altitude", goal.perigee, wanted[0], reached.periapsis_radius),
        ("apogee", "apogee_altitude", goal.apogee, wanted[1], reached.apoapsis_radius),
    ]
    for name, quantity, given, radius, found in apsides:
        subject = f"{name} altitude {'reached' if given else 'kept'}"
        altitudes = radius - body.radius, found - body.radius
        yield flown.check(f"goal {name}", subject, *altitudes, position, "km", quantity=quantity)
    yield from _plane(flown, goal)
    eccentricity = (wanted[1] - wanted[0]) / sum(wanted)
    if eccentricity > 1e-8 and (goal.argument is not None or not goal.apsides_are_free):
        argument = kept.argument if goal.argument is None else goal.argument
        found, spread = reached.argument_of_periapsis, 1 / eccentricity
        if goal.is_equatorial:
            raan = kept.raan if goal.argument is None else goal.raan or 0.0
            node = np.array([math.cos(raan), math.sin(raan), 0.0])
            found = angle_about(reached.normal, node, reached.eccentricity_vector)
        else:  # it counts from the node, which is itself allowed this much
            spread += 1 / max(math.sin(reached.inclination), 1e-6)
        subject = f"argument of perigee {'kept' if goal.argument is None else 'reached'}"
        yield flown.angle("goal apsides", subject, argument, found, spread, quantity="argument_of_perigee")


def _plane(flown: FlownStep, goal: goals.ReachOrbit) -> Iterator[Finding]:
    reached, start, slack = flown.elements, flown.elements_of(flown.start), 0.0
    if isinstance(goal, goals.ReachCircle) and goal.plane_of is not None:
        theirs = flown.elements_of(flown.end.targets[goal.plane_of])
        goal = replace(goal, inclination=theirs.inclination, raan=theirs.raan)
        if goal.met_in and flown.given:  # The lead that suits their chase shows when the target is met.
            goal = replace(goal, raan=None)
        elif goal.met_in and goal.plane_of:
            lead, slack = node_lead(flown, goal.plane_of, goal.met_in)
            goal = replace(goal, raan=theirs.raan + lead)
    elif goal.raan is not None:
        goal = replace(goal, raan=goal.raan + goal.node_rate * flown.end.time)
    has_node = goal.inclination is None or not goal.node_is_free
    keeps_node = goal.raan is None and not flown.step.written.is_ascent and has_node
    kept: Elements | KeptElements = start
    if flown.step.written.is_ascent:
        kept = flown.elements_of(next((leg for leg in flown.legs if leg.burn), flown.end).state)
    elif flown.dynamics.forces and (keeps_node or goal.inclination is None):
        kept = kept_elements(flown)
    inclination = kept.inclination if goal.inclination is None else goal.inclination
    tilts = inclination, reached.inclination
    yield flown.angle("goal inclination", "inclination reached", *tilts, quantity="inclination")
    raan, tilt = goal.raan, math.sin(inclination)
    if keeps_node:
        raan, tilt = kept.raan, min(tilt, math.sin(kept.inclination))
    if raan is not None and tilt > goals.FLAT:
        spread = 1 / tilt + math.degrees(slack) / flown.allowed_angle
        yield flown.angle("goal node", "raan reached", raan, reached.raan, spread, quantity="raan")
        if keeps_node and abs(wrapped(raan - start.raan)) * tilt > math.radians(0.5):
            whose = (
                "the forces may move it. It"
                if flown.given
                else "it is that of a twin which does not burn. That"
            )
            yield flown.note(
                f"raan is left out, so {whose} moves from {math.degrees(start.raan):.2f}° to "
                f"{math.degrees(raan):.2f}°. Give raan to choose another."
            )


def _meeting(flown: FlownStep, goal: goals.Meet) -> Iterator[Finding]:
    met, allowed = flown.meeting(goal.target, goal.behind), flown.allowed
    near, place = flown.allowed_off(goal.behind, goals.HOLD_ARRIVAL), met.place
    slow = near / allowed.position * allowed.velocity
    yield flown.check("rendezvous miss", f"distance to {place}", 0, met.distance, near, "km", hint=met.hint)
    yield flown.check("rendezvous speed", f"speed relative to {place}", 0, met.relative_speed, slow, "km/s")
    yield flown.angle("rendezvous angle", f"angle to {place}", 0, met.angle, kind=CheckKind.SUPPORTING)


def _stay(flown: FlownStep, goal: goals.StayBeside) -> Iterator[Finding]:
    body, flight, start, end = flown.body, flown.flight, flown.start_time, flown.end.time
    # The angular rate at periapsis, so that the fastest part of an ellipse is sampled as finely as a circle.
    fastest = math.sqrt(2 * body.mu / max(flown.elements.periapsis_radius, body.radius) ** 3)
    times = np.linspace(start, end, 2 + math.ceil((end - start) * fastest * _STAY_SAMPLES_PER_RADIAN))
    tolerance = goal.within or flown.allowed_off(goal.behind, goals.HOLD_STAY)
    since = flight.before_leg(flown.steps[goal.since].legs.start)[0] if goal.behind else 0.0
    point = HoldPoint.behind(flight, flown.engine, goal.target, goal.behind, since)
    # A burn of either vehicle can turn the distance round between two of those samples.
    arcs = [arc for leg in flown.legs for arc in leg.arcs]
    own = [np.linspace(arc.start_time, arc.end_time, _STAY_SAMPLES_PER_ARC) for arc in arcs]
    times = np.unique(np.concatenate([times, *own, point.knots(start, end)]))

    def distances(moments: Array) -> Array:
        return lengths((flight.sample(moments) - point.at(moments)).T[:3])

    place = place_called(goal.target, goal.behind)
    subject = f"greatest distance from {place}"
    yield flown.check("stay distance", subject, 0, greatest(distances, times, tolerance / 2), tolerance, "km")
    yield from still_beside(flown, point, place, tolerance)
    if goal.target in flown.mission.at_geo and flown.dynamics.forces:
        # Whole days, so that the daily swing of an inclined or eccentric orbit is no drift.
        days = np.arange(start, end, math.tau / abs(body.rotation_rate))
        places = flight.sample(days, goal.target)
        east = np.unwrap([body.longitude(row[:3], day) for row, day in zip(places, days, strict=True)])
        if len(east) and np.ptp(east) > _SLOT_DRIFT:
            yield flown.note(
                f'"{goal.target}" itself drifts {math.degrees(np.ptp(east)):.2f}° in longitude, and a stay '
                'only follows it. To hold a slot, use do = "keep": its burns are not in this Δv.'
            )


def _box(flown: FlownStep, goal: goals.HoldBox) -> Iterator[Check | BoxTrack]:
    yield (track := box_track(flown, goal))
    yield from box_checks(flown, track)
    yield from still_on_station(flown, track)


def _shift(flown: FlownStep, goal: goals.Shift) -> Iterator[Finding]:
    """The new slot is on the twin's path. If the twin has not got there yet, the spacecraft coasts on until it has."""
    end, allowed = flown.end, flown.allowed
    due = end.time + goal.angle / math.tau * flown.lap()
    twin = flown.twin(due)
    own = flown.engine.coast(end.dynamics, end.time, end.state, end.time + max(flown.start_time - due, 0.0))
    slot, state = twin.end, own.end
    beyond = angle_about(slot.normal, slot.r, state.r)
    laps = round((sum(leg.swept for leg in flown.legs) + own.swept - twin.swept - beyond) / math.tau)
    if laps and flown.given:
        moved = math.degrees(goal.angle + beyond + laps * math.tau)
        yield flown.note(
            f"the plan moves by {moved:,.1f}°. Whole turns, and the way round, are not asked of it."
        )
        laps = 0
    angles = math.degrees(goal.angle), math.degrees(goal.angle + beyond + laps * math.tau)
    yield flown.check("slot angle", "angle moved", *angles, flown.allowed_angle, "deg")
    distance, speed = norm(state.r - slot.r), norm(state.v - slot.v)
    yield flown.supporting("slot distance", "distance to the new slot", 0, distance, allowed.position, "km")
    yield flown.supporting("slot speed", "speed relative to the new slot", 0, speed, allowed.velocity, "km/s")


def _longitude(flown: FlownStep, goal: goals.ReachLongitude) -> Iterator[Finding]:
    reached = flown.body.longitude(flown.end.state.r, flown.end.time)
    yield flown.angle("longitude", "longitude reached", goal.longitude, reached)


def _same_orbit(flown: FlownStep, _: goals.KeepOrbit) -> Iterator[Finding]:
    """Osculating elements vary round a perturbed orbit, so they are the twin's as it passes the same place."""
    after, position = flown.elements, flown.allowed.position

    def against(twin: State) -> list[Check]:
        kept = flown.elements_of(twin)
        sizes = kept.semi_major_axis, after.semi_major_axis
        reshaped, allowed = norm(after.eccentricity_vector - kept.eccentricity_vector), position / twin.radius
        turn = angle_between(kept.normal, after.normal)
        return [
            flown.check("slot orbit size", "semi-major axis kept", *sizes, position, "km"),
            flown.supporting("slot orbit shape", "change of the e-vector", 0, reshaped, allowed, ""),
            flown.angle("slot orbit plane", "change of plane", 0, turn, kind=CheckKind.SUPPORTING),
        ]

    twins = [flown.start]
    if flown.dynamics.forces and flown.end.time > flown.start_time:
        time, twins = max(flown.start_time, flown.end.time - flown.lap()), []
        twin = flown.twin(time).end
        ahead = angle_about(twin.normal, twin.r, flown.end.state.r) % math.tau
        for angle in (max(ahead, 1e-9), math.tau, math.tau):  # its passes just before the end, and just after
            arc = flown.engine.coast(flown.dynamics, time, twin, 2 * LONGEST_FLIGHT, AfterAngle(angle))
            time, twin = arc.end_time, arc.end
            twins.append(twin)
    yield from min(map(against, twins), key=lambda checks: max(check.severity for check in checks))


def _far_point(flown: FlownStep, goal: goals.PassThrough) -> Iterator[Finding]:
    burns = [leg.burn for leg in flown.legs if leg.burn and leg.burn.kind is not BurnKind.TRIM]
    index = next((n for n, burn in enumerate(burns) if burn.kind is BurnKind.MIDCOURSE), None)
    near = flown.allowed.position if flown.is_exact else _STATIONARY_LIFT
    if abs(goal.radius - flown.end.state.radius) < near:
        return  # The route ends there, so it has no far point.
    check = partial(flown.check, expected=goal.radius, tolerance=flown.allowed.position, unit="km")

    def farthest(start: float, end: float) -> float:
        return greatest(lambda times: lengths(flown.flight.sample(times).T[:3]), np.linspace(start, end, 40))

    if index is None:
        yield check("goal via", "radius of the midcourse burn", actual=math.nan)
        return
    burn, start = burns[index], burns[index - 1].time if index else flown.start_time
    is_far = max(flown.at(start).radius, flown.end.state.radius) < goal.radius
    cut_off = burn.time + burn.duration
    middle = cut_off - burn.duration / 2
    radius = farthest(burn.time, cut_off) if is_far and burn.duration else flown.at(middle).radius
    yield check("goal via", "radius of the midcourse burn", actual=radius)
    if is_far:
        end = burns[index + 1].time if burns[index + 1 :] else flown.end.time
        end = cut_off if burn.command.pass_number else end  # Its other passes follow.
        radius = max(farthest(start, burn.time), farthest(burn.time, end))
        yield check("goal far point", "farthest radius", actual=radius, kind=CheckKind.SUPPORTING)


def _claim(flown: FlownStep, claim: goals.Claim) -> Iterator[Finding]:
    check = partial(flown.check, kind=CheckKind.CLAIM, quantity=claim.quantity)
    if claim.target is not None:
        met, within = flown.meeting(claim.target, claim.behind), claim.within
        name = met.place
        if claim.quantity == "distance_to":
            yield check(
                "claimed distance", f"distance to {name}", 0, met.distance, within, "km", hint=met.hint
            )
        else:
            yield check("claimed speed", f"speed relative to {name}", 0, met.relative_speed, within, "km/s")
        return
    body, end = flown.body, flown.end
    elements = elements_of(end.state.turned(np.array(claim.axes)), body.mu) if claim.axes else flown.elements
    actual, unit = {
        "radius": (end.state.radius, "km"),
        "altitude": (end.state.radius - body.radius, "km"),
        "geodetic_altitude": (body.height(end.state.r, end.time), "km"),
        "speed": (end.state.speed, "km/s"),
        "semi_major_axis": (elements.semi_major_axis, "km"),
        "period": (math.tau / rate if (rate := mean_motion(end.state, body.mu)) else math.inf, "s"),
        "c3": (end.state.speed**2 - 2 * body.mu / end.state.radius, "km²/s²"),
        "eccentricity": (elements.eccentricity, ""),
        "inclination": (elements.inclination, "deg"),
        "raan": (claim.value + wrapped(elements.raan - claim.value), "deg"),
        "longitude": (claim.value + wrapped(body.longitude(end.state.r, end.time) - claim.value), "deg"),
        "perigee_altitude": (elements.periapsis_radius - body.radius, "km"),
        "apogee_altitude": (elements.apoapsis_radius - body.radius, "km"),
        "argument_of_perigee": (claim.value + wrapped(elements.argument_of_periapsis - claim.value), "deg"),
        "latitude": (body.latitude(end.state.r, end.time), "deg"),
        "elapsed": (end.time, "s"),
        "total_dv": (sum(burn.magnitude for burn in flown.flight.burns if burn.step <= end.step), "km/s"),
    }[claim.quantity]
    scale, name = math.degrees(1) if unit == "deg" else 1.0, f"claimed {claim.quantity}"
    hint = "An escape path has none." if math.isinf(actual) else ""
    yield check(name, name, claim.value * scale, actual * scale, claim.within * scale, unit, hint=hint)


_CHECKS: dict[type, Callable[[FlownStep, Any], Iterator[Finding | BoxTrack | SpiralTrack]]] = {
    goals.ReachCircle: _circle,
    goals.ReachEllipse: _ellipse,
    goals.Meet: _meeting,
    goals.StayBeside: _stay,
    goals.Shift: _shift,
    goals.ReachLongitude: _longitude,
    goals.KeepOrbit: _same_orbit,
    goals.PassThrough: _far_point,
    goals.LiftOff: lift_off_findings,
    goals.ReachBySpiral: spiral_findings,
    goals.HoldBox: _box,
    goals.ReachGraveyard: graveyard_findings,
    goals.LowerPerigee: lowering_findings,
    goals.Claim: _claim,
}
# The start turns a LeaveOrbit into one of the two disposals, so it is never checked itself.
complete(_CHECKS, set(goals.Goal.__subclasses__()) - {goals.LeaveOrbit}, "The judge's table of goals")
