"""Did the flight stay inside the mission's limits?"""

import math
from collections.abc import Iterator

from sim.elements import elements_of
from sim.flight import Arc, Flight
from sim.mission.spec import MissionSpec
from validation.checks.check import Check, Tolerances
from validation.checks.flown_mission import FlownMission
from validation.wording import clock

_PERIGEE_SWING = 25.0  # km: under J2, how far the real perigee may be from the osculating one
SHORTEST_REST = 1.0  # s between two burns, or they are one firing


def limit_checks(flown: FlownMission) -> Iterator[Check]:
    mission, flight, limits, tolerances = flown.mission, flown.flight, flown.mission.limits, Tolerances()
    # Rounding error grows along the track, not in height, so this tolerance never grows.
    radius, time, step = _lowest_point(mission, flight, flown.re_entry_steps)
    altitude = radius - mission.body.radius
    hint = f"That is in step {step}, at {clock(time)}."
    if step and mission.steps[step - 1].is_steered:
        hint += (
            " A spiral plans for the mean perigee, which the real one swings round. Start or end it higher."
        )
    name, least = "lowest altitude", limits.min_altitude
    subject = f"{name}, the disposal aside" if flown.re_entry_steps else name
    yield Check(name, subject, least, altitude, tolerances.position, "km", bound="at least", hint=hint)
    if limits.max_dv is not None:
        yield Check("total Δv", "total Δv", limits.max_dv, flight.total_dv, 1e-9, "km/s", bound="at most")
    if limits.deadline is not None:
        # A burn with a duration that is flown as an impulse still runs on for half of it.
        cut_offs = [burn.time + (burn.command.duration or 0.0) / 2 for burn in flight.burns]
        end = max([flight.duration, *cut_offs])
        yield Check("duration", "duration", limits.deadline, end, tolerances.time, "s", bound="at most")
    if limits.max_burn is not None:
        lasts, step = max(_firings(mission, flight), default=(0.0, 1))
        more = math.ceil(100 * (lasts / limits.max_burn - 1))
        hint = f"That is in step {step}. Give it smaller burns, {more:,} % more thrust, or a longer max_burn."
        if mission.steps[step - 1].is_steered:
            hint = f"That is in step {step}. A spiral thrusts whenever it may, so it needs a longer max_burn, or none."
        name = "longest firing"
        yield Check(name, name, limits.max_burn, lasts, tolerances.time, "s", bound="at most", hint=hint)


def _firings(mission: MissionSpec, flight: Flight) -> Iterator[tuple[float, int]]:
    """Give how long the engine has run, and the step. No burn counts as shorter than its engine could make it."""
    running, cut_off = 0.0, -math.inf
    for index, leg in enumerate(flight.legs):
        if leg.burn and leg.burn.firings is not None:
            for ignition, end in leg.burn.firings:
                running = end - ignition + (running if ignition < cut_off + SHORTEST_REST else 0.0)
                cut_off = end
                yield running, leg.step
        elif leg.burn and leg.burn.magnitude and not mission.steps[leg.step - 1].is_ascent:
            command = leg.burn.command
            lasts = leg.burn.duration or command.duration or 0.0
            stated = flight.dynamics_before_leg(index).craft.with_engine(command.thrust, command.isp)
            if stated.has_engine and (needs := stated.burn_time(leg.burn.magnitude)) > 1.01 * lasts:
                lasts = needs
            ignition = leg.burn.time - (0.0 if leg.burn.duration else lasts / 2)
            running = lasts + (running if ignition < cut_off + SHORTEST_REST else 0.0)
            cut_off = ignition + lasts
            yield running, leg.step


def end_of_ascent(mission: MissionSpec, flight: Flight) -> float:
    """From the ground, the floor holds once the spacecraft is above it, or its one unbroken climb is over."""
    time, swept = 0.0, 0.0
    for arc in flight.arcs if mission.starts_on_ground else ():
        if arc.on_pad:
            time = arc.end_time
            continue
        swept += arc.swept
        # A level lift-off is itself a periapsis, and the top of the climb still belongs to it.
        dips = any(when > arc.start_time + 1 for when, _ in arc.periapses)
        falls = arc.end.r @ arc.end.v < -1e-6 * arc.end.radius
        is_parked = arc.swept > 0.1 and arc.end.radius - arc.start.radius < 0.01 * arc.swept
        if arc.start.radius >= mission.floor or dips or falls or is_parked or swept > math.tau:
            break
        time = arc.end_time
    return time


def _is_taken_back(arc: Arc, flight: Flight, exempt: set[int]) -> bool:
    """Only the perigee that a disposal leaves is exempt. A deeper dip, which later burns lift again, is not."""
    last = next((leg for leg in reversed(flight.legs) if leg.burn and leg.step in exempt), None)
    if not (last and last.burn) or arc.end_time > last.burn.time:
        return False
    swing = _PERIGEE_SWING if flight.plan.forces else Tolerances.position
    return arc.lowest_radius < elements_of(last.state, flight.plan.body.mu).periapsis_radius - swing


def _lowest_point(mission: MissionSpec, flight: Flight, exempt: set[int]) -> tuple[float, float, int]:
    """Find its radius, time and step. It is a periapsis or the end of an arc, so looking there misses no dip."""
    ascent = end_of_ascent(mission, flight)
    lows = [] if mission.starts_on_ground else [(flight.plan.start.radius, 0.0, 1)]
    in_flight = flight.lift_off[0] + 1 if mission.starts_on_ground else -math.inf
    for leg in flight.legs:
        for arc in leg.arcs:
            if leg.step in exempt and not _is_taken_back(arc, flight, exempt):
                continue
            if arc.end_time > ascent or arc.end.radius >= mission.floor:
                lows.append((arc.end.radius, arc.end_time, leg.step))
                lows += [(radius, time, leg.step) for time, radius in arc.periapses if time > in_flight]
            if ascent == arc.start_time > 0:  # where it levelled out
                lows.append((arc.start.radius, arc.start_time, leg.step))
    return min(lows, default=(flight.final.radius, flight.duration, flight.legs[-1].step))
