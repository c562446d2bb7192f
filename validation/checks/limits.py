"""Did the flight stay inside the mission's limits?"""

import math
from collections.abc import Iterator

from analytic.plan import ManoeuvrePlan
from sim.flight import Flight
from sim.mission.spec import MissionSpec
from validation.checks.check import Check, Tolerances
from validation.wording import clock

SHORTEST_REST = 1.0  # s between two burns, or they are one firing


def limit_checks(plan: ManoeuvrePlan, flight: Flight, tolerances: Tolerances) -> Iterator[Check]:
    mission, limits = plan.mission, plan.mission.limits
    # Rounding error grows along the track, not in height, so this tolerance never grows.
    radius, time, step = _lowest_point(mission, flight, plan.re_entry_steps)
    altitude = radius - mission.body.radius
    hint = f"That is in step {step}, at {clock(time)}."
    if step and mission.steps[step - 1].do == "spiral":
        hint += (
            " A spiral plans for the mean perigee, which the real one swings round. Start or end it higher."
        )
    name = "lowest altitude"
    yield Check(
        name,
        name + ", the disposal aside" * bool(plan.re_entry_steps),
        limits.min_altitude,
        altitude,
        tolerances.position,
        "km",
        bound="at least",
        hint=hint,
    )
    if limits.max_dv is not None:
        yield Check("total Δv", "total Δv", limits.max_dv, flight.total_dv, 1e-9, "km/s", bound="at most")
    if limits.deadline is not None:
        # A burn with a duration that is flown as an impulse still runs on for half of it.
        cut_offs = [
            leg.burn.time + (command.burn.duration or 0.0) / 2
            for command, leg in zip(flight.plan.legs, flight.legs, strict=False)
            if command.burn and leg.burn
        ]
        end = max([flight.duration, *cut_offs])
        yield Check("duration", "duration", limits.deadline, end, tolerances.time, "s", bound="at most")
    if limits.max_burn is not None:
        lasts, step = max(_firings(mission, flight), default=(0.0, 1))
        more = math.ceil(100 * (lasts / limits.max_burn - 1))
        hint = f"That is in step {step}. Give it smaller burns, {more:,} % more thrust, or a longer max_burn."
        if mission.steps[step - 1].do == "spiral":
            hint = f"That is in step {step}. A spiral thrusts whenever it may, so it needs a longer max_burn, or none."
        name = "longest firing"
        yield Check(name, name, limits.max_burn, lasts, tolerances.time, "s", bound="at most", hint=hint)


def _firings(mission: MissionSpec, flight: Flight) -> Iterator[tuple[float, int]]:
    """How long the engine has run, and the step. No burn counts as shorter than the stated engine could make it."""
    running, cut_off = 0.0, -math.inf
    for index, (command, leg) in enumerate(zip(flight.plan.legs, flight.legs, strict=False)):
        if leg.burn and leg.burn.firings is not None:
            for ignition, end in leg.burn.firings:
                running, cut_off = end - ignition + running * (ignition < cut_off + SHORTEST_REST), end
                yield running, leg.step
        elif command.burn and leg.burn and leg.burn.magnitude and mission.steps[leg.step - 1].do != "launch":
            craft, lasts = (
                flight.dynamics_before_leg(index).craft,
                leg.burn.duration or command.burn.duration or 0.0,
            )
            stated = craft.with_engine(command.burn.thrust, command.burn.isp)
            if stated.has_engine and (needs := stated.burn_time(leg.burn.magnitude)) > 1.01 * lasts:
                lasts = needs
            ignition = leg.burn.time - (0.0 if leg.burn.duration else lasts / 2)
            running = lasts + running * (ignition < cut_off + SHORTEST_REST)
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


def _lowest_point(mission: MissionSpec, flight: Flight, exempt: set[int]) -> tuple[float, float, int]:
    """Its radius, time and step. It is a periapsis or the end of an arc, and looking there cannot miss a dip."""
    ascent = end_of_ascent(mission, flight)
    lows = [] if mission.starts_on_ground else [(flight.plan.start.radius, 0.0, 1)]
    for leg in flight.legs:
        for arc in () if leg.step in exempt else leg.arcs:
            if arc.end_time > ascent or arc.end.radius >= mission.floor:
                lows.append((arc.end.radius, arc.end_time, leg.step))
                passages = [
                    one
                    for one in arc.periapses
                    if one[0] > flight.lift_off[0] + 1 or not mission.starts_on_ground
                ]
                lows += [(radius, time, leg.step) for time, radius in passages]
            if ascent == arc.start_time > 0:  # where it levelled out
                lows.append((arc.start.radius, arc.start_time, leg.step))
    return min(lows, default=(flight.final.radius, flight.duration, flight.legs[-1].step))
