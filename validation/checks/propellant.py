"""Is the tank enough for the flight, with its margins?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from sim.flight import Flight, FlownBurn
from sim.mission.spec import Margins, MissionSpec
from sim.notes import Note
from sim.statement import Statement, StatementLine
from validation.checks.check import Check, Finding
from validation.checks.flown_mission import FlownMission
from validation.wording import show


@dataclass(frozen=True)
class Draw:
    """A burn, and the logarithm of the mass ratio that it and its margin take. By the rocket equation these add."""

    burn: FlownBurn
    depth: float


def draws_of(mission: MissionSpec, flight: Flight) -> list[Draw]:
    more, before, draws = 1 + (mission.margins or Margins()).dv, flight.plan.spacecraft.mass or 1.0, []
    for leg in flight.legs:
        if leg.burn:
            after = max(leg.dynamics.craft.mass or 1.0, 1e-300)
            draws.append(Draw(leg.burn, more * math.log(before / after)))
            before = after
    return draws


def tank_depth(mission: MissionSpec) -> float | None:
    """Find the most that may be drawn, with the residuals left over."""
    craft, residuals = mission.spacecraft, (mission.margins or Margins()).residuals
    if craft.mass is None or craft.dry_mass is None:
        return None
    return -math.log1p(-(1 - craft.dry_mass / craft.mass) / (1 + residuals))


def statement_of(flown: FlownMission) -> Statement:
    mission, flight = flown.mission, flown.flight
    craft, margins, draws = mission.spacecraft, mission.margins or Margins(), draws_of(mission, flight)
    is_priced = all(draw.depth or not draw.burn.magnitude > 1e-12 for draw in draws)  # each burn has an Isp
    lines, mass = [], craft.mass if flight.plan.knows_propellant and is_priced else None
    for step in flown.steps[: flight.legs[-1].step]:
        own = [draw for draw in draws if draw.burn.step == step.number]
        if own or not step.written.only_coasts:
            dv, burnt = sum((draw.burn.magnitude for draw in own), 0.0), None
            if mass is not None:
                burnt = -mass * math.expm1(-sum(draw.depth for draw in own)) + 0.0
                mass -= burnt
            name = f"{step.number} {step.do}"
            lines.append(StatementLine(name, dv, dv * margins.dv, burnt, mass, step.number))
    return Statement(tuple(lines), margins, craft.mass, craft.dry_mass)


def propellant_findings(flown: FlownMission, statement: Statement) -> Iterator[Finding]:
    mission, flight = flown.mission, flown.flight
    margins, depth = statement.margins, tank_depth(mission)
    if statement.mass is not None and statement.dry_mass is not None and depth is not None:
        hint, subject = "", "propellant, with its margins" if margins != Margins() else "propellant"
        for draw in draws_of(mission, flight):
            if (depth := depth - draw.depth) < 0:
                hint = f"The tank runs dry on {mission.date_at(draw.burn.time)}, in step {draw.burn.step}."
                break
        tank, needed = statement.mass - statement.dry_mass, statement.needed or 0.0
        yield Check("propellant", subject, tank, needed, 1e-6, "kg", bound="at most", hint=hint)
    padded = flight.total_dv * (1 + margins.dv)
    if mission.limits.max_dv is not None and flight.total_dv <= mission.limits.max_dv < padded - 1e-9:
        yield Note(
            f"max_dv is held against the Δv as flown. With its margin that is more: {show(padded, 'km/s', 6)}."
        )
