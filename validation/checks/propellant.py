"""The propellant statement of a flight, and whether the tank is enough for it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from analytic.goals import HoldBox
from analytic.mission import Margins
from analytic.plan import ManoeuvrePlan
from analytic.statement import YEAR, Statement, StatementLine
from sim.flight import Flight, FlownBurn
from validation.checks.check import Check
from validation.wording import show


@dataclass(frozen=True)
class _Draw:
    """A burn, and the logarithm of the mass ratio that it and its margin take. By the rocket equation these add."""

    burn: FlownBurn
    depth: float


def _draws(plan: ManoeuvrePlan, flight: Flight) -> list[_Draw]:
    more, before, draws = 1 + (plan.mission.margins or Margins()).dv, flight.plan.spacecraft.mass or 1.0, []
    for leg in flight.legs:
        if leg.burn:
            after = max(leg.dynamics.craft.mass or 1.0, 1e-300)
            draws.append(_Draw(leg.burn, more * math.log(before / after)))
            before = after
    return draws


def _tank_depth(plan: ManoeuvrePlan) -> float | None:
    """The most that may be drawn, with the residuals left over."""
    craft, residuals = plan.mission.spacecraft, (plan.mission.margins or Margins()).residuals
    if craft.mass is None or craft.dry_mass is None:
        return None
    return -math.log1p(-(1 - craft.dry_mass / craft.mass) / (1 + residuals))


def statement_of(plan: ManoeuvrePlan, flight: Flight) -> Statement:
    craft, margins, draws = plan.mission.spacecraft, plan.mission.margins or Margins(), _draws(plan, flight)
    lines, mass = [], craft.mass if flight.plan.knows_propellant else None
    for step in plan.steps[: flight.legs[-1].step]:
        own = [draw for draw in draws if draw.burn.step == step.number]
        if own or step.do not in ("wait", "stay"):
            dv, burnt = sum((draw.burn.magnitude for draw in own), 0.0), None
            if mass is not None:
                burnt = -mass * math.expm1(-sum(draw.depth for draw in own)) + 0.0
                mass -= burnt
            lines.append(
                StatementLine(f"{step.number} {step.do}", dv, dv * margins.dv, burnt, mass, step.number)
            )
    return Statement(tuple(lines), margins, craft.mass, craft.dry_mass, *_life(plan, flight, draws))


def _life(plan: ManoeuvrePlan, flight: Flight, draws: list[_Draw]) -> tuple[float | None, str]:
    """Time on station, with what all other steps burn set aside."""
    boxes = {step.number: goal for step in plan.steps for goal in step.goals if isinstance(goal, HoldBox)}
    if (
        (left := _tank_depth(plan)) is None
        or not (boxes and flight.plan.forces)
        or flight.stopped
        or plan.unconverged
    ):
        return None, ""
    if (left := left - sum(draw.depth for draw in draws if draw.burn.step not in boxes)) < 0:
        return 0.0, "The other steps take all of it."
    life = 0.0
    for number, goal in boxes.items():
        for draw in (draw for draw in draws if draw.burn.step == number):
            if (left := left - draw.depth) < 0:
                start, last = flight.before_leg(plan.steps[number - 1].legs[0])[0], draw.burn.time
                return (
                    life + last - start,
                    f"That is until {plan.mission.date_at(last)}, with the other steps provided for.",
                )
        life += goal.duration
    # A life is that of full control, if any step has it.
    full = [number for number, goal in boxes.items() if goal.north_south] or list(boxes)
    lasted, drawn = (
        sum(boxes[n].duration for n in full),
        sum(draw.depth for draw in draws if draw.burn.step in full),
    )
    if lasted < YEAR / 4 or not drawn:
        return (
            None,
            "Keep the slot for a quarter of a year or more, with burns, to see the life that it allows.",
        )
    basis = (
        f"Beyond the {life / YEAR:.3g} flown, that is at the mean rate of step {', '.join(map(str, full))}."
    )
    return life + left * lasted / drawn, basis


def propellant_findings(plan: ManoeuvrePlan, flight: Flight, statement: Statement) -> Iterator[Check | str]:
    mission, margins, depth = plan.mission, statement.margins, _tank_depth(plan)
    if statement.mass is not None and statement.dry_mass is not None and depth is not None:
        hint, subject = "", "propellant, with its margins" if margins != Margins() else "propellant"
        for draw in _draws(plan, flight):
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
    room = 1.005 if plan.mission.finite or plan.mission.keeps_station else 1.0
    loaded = craft.mass * craft.dry_mass / left * room
    return (
        f"The plan needs {craft.mass - left:,.1f} kg of propellant, and there is {craft.mass - craft.dry_mass:,.1f}. "
        f'Use dry_mass = "{_rounded(left, math.floor)} kg" or less, '
        f'or load it to mass = "{_rounded(loaded, math.ceil)} kg".'
    )


def _rounded(mass: float, way: Callable[[float], int]) -> str:
    step = 10.0 ** (math.floor(math.log10(mass)) - 3)
    return f"{way(mass / step) * step:.10g}"
