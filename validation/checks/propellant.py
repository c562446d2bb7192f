"""Is the tank enough for the flight, with its margins?"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from analytic.plan import ManoeuvrePlan
from sim.flight import Flight, FlownBurn
from sim.mission.spec import Margins
from sim.statement import Statement
from validation.checks.check import Check
from validation.wording import show


@dataclass(frozen=True)
class Draw:
    """A burn, and the logarithm of the mass ratio that it and its margin take. By the rocket equation these add."""

    burn: FlownBurn
    depth: float


def draws_of(plan: ManoeuvrePlan, flight: Flight) -> list[Draw]:
    more, before, draws = 1 + (plan.mission.margins or Margins()).dv, flight.plan.spacecraft.mass or 1.0, []
    for leg in flight.legs:
        if leg.burn:
            after = max(leg.dynamics.craft.mass or 1.0, 1e-300)
            draws.append(Draw(leg.burn, more * math.log(before / after)))
            before = after
    return draws


def tank_depth(plan: ManoeuvrePlan) -> float | None:
    """The most that may be drawn, with the residuals left over."""
    craft, residuals = plan.mission.spacecraft, (plan.mission.margins or Margins()).residuals
    if craft.mass is None or craft.dry_mass is None:
        return None
    return -math.log1p(-(1 - craft.dry_mass / craft.mass) / (1 + residuals))


def propellant_findings(plan: ManoeuvrePlan, flight: Flight, statement: Statement) -> Iterator[Check | str]:
    mission, margins, depth = plan.mission, statement.margins, tank_depth(plan)
    if statement.mass is not None and statement.dry_mass is not None and depth is not None:
        hint, subject = "", "propellant, with its margins" if margins != Margins() else "propellant"
        for draw in draws_of(plan, flight):
            if (depth := depth - draw.depth) < 0:
                hint = f"The tank runs dry on {mission.date_at(draw.burn.time)}, in step {draw.burn.step}."
                break
        tank, needed = statement.mass - statement.dry_mass, statement.needed or 0.0
        yield Check("propellant", subject, tank, needed, 1e-6, "kg", bound="at most", hint=hint)
    padded = flight.total_dv * (1 + margins.dv)
    if mission.limits.max_dv is not None and flight.total_dv <= mission.limits.max_dv < padded - 1e-9:
        yield f"max_dv is held against the Δv as flown. With its margin that is more: {show(padded, 'km/s', 6)}."


def propellant_advice(plan: ManoeuvrePlan) -> str | None:
    """The budget is the plan's, as a flight that runs dry cannot tell what it would have needed."""
    craft, burns, margins = plan.mission.spacecraft, plan.budget, plan.mission.margins or Margins()
    if craft.mass is None or craft.dry_mass is None:
        return None
    left = max(craft.mass - sum(burn.propellant_kg or 0.0 for burn in burns), 0.0)
    if plan.mission.finite and not plan.is_targeted:
        left *= math.exp(-sum(burn.estimated_loss_km_s or 0.0 for burn in burns) / craft.exhaust_speed)
    left = craft.mass * (1 - (1 - (left / craft.mass) ** (1 + margins.dv)) * (1 + margins.residuals))
    if not 1e-9 < left < craft.dry_mass:
        return None
    # A heavier spacecraft burns longer, and loses a little more. Its cycles on station differ too.
    loaded = craft.mass * craft.dry_mass / left * (1.005 if plan.mission.finite else 1.0)
    loaded += 0.01 * (loaded - craft.dry_mass) * plan.mission.keeps_station
    digits = max(
        1, 2 - math.floor(math.log10(craft.mass - left)), -math.floor(math.log10(craft.dry_mass - left))
    )
    return (
        f"The plan needs {craft.mass - left:,.{digits}f} kg of propellant, and there is "
        f"{craft.mass - craft.dry_mass:,.{digits}f}. "
        f'Use dry_mass = "{_rounded(left, math.floor)} kg" or less, '
        f'or load it to mass = "{_rounded(loaded, math.ceil)} kg".'
    )


def _rounded(mass: float, way: Callable[[float], int]) -> str:
    step = 10.0 ** (math.floor(math.log10(mass)) - 3)
    return f"{way(mass / step) * step:.10g}"
