"""The propellant statement of a flight, and the life that its tank allows."""

import math
from collections.abc import Mapping

from scipy.optimize import brentq

from analytic.mechanics.station_keeping import north_south_dv
from analytic.plan import ManoeuvrePlan
from sim.flight import Flight
from sim.mission.goals import NORTH_SOUTH, HoldBox
from sim.mission.spec import Margins
from sim.statement import YEAR, Statement, StatementLine
from validation.checks.propellant import Draw, draws_of, tank_depth
from validation.wording import steps_called


def statement_of(plan: ManoeuvrePlan, flight: Flight) -> Statement:
    craft, margins, draws = plan.mission.spacecraft, plan.mission.margins or Margins(), draws_of(plan, flight)
    is_priced = all(draw.depth or not draw.burn.magnitude > 1e-12 for draw in draws)  # each burn has an Isp
    lines, mass = [], craft.mass if flight.plan.knows_propellant and is_priced else None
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


def _life(plan: ManoeuvrePlan, flight: Flight, draws: list[Draw]) -> tuple[float | None, str]:
    """Time on station, with what all other steps burn set aside."""
    boxes = {step.number: goal for step in plan.steps for goal in step.goals if isinstance(goal, HoldBox)}
    left = tank_depth(plan)
    if left is None or not (boxes and flight.plan.forces) or flight.stopped:
        return None, ""
    starts = {number: flight.before_leg(plan.steps[number - 1].legs[0])[0] for number in boxes}
    ends = {number: flight.legs[plan.steps[number - 1].legs[-1]].time for number in boxes}
    if any(ends[number] - starts[number] < goal.duration - 1 for number, goal in boxes.items()):
        return None, ""
    if (left := left - sum(draw.depth for draw in draws if draw.burn.step not in boxes)) < 0:
        return 0.0, "The other steps take all of it."
    life = 0.0
    for number, goal in boxes.items():
        for draw in (draw for draw in draws if draw.burn.step == number):
            if (left := left - draw.depth) < 0:
                until = plan.mission.date_at(draw.burn.time)
                return life + draw.burn.time - starts[
                    number
                ], f"That is until {until}, with other steps provided for."
        life += goal.duration
    # A life is that of full control, if any step has it.
    full = {number: goal for number, goal in boxes.items() if goal.north_south} or boxes
    own = [draw for draw in draws if draw.burn.step in full]
    if sum(goal.duration for goal in full.values()) < YEAR / 2 or not any(draw.depth for draw in own):
        return None, "Keep the slot for half a year or more, with burns, to see the life that it allows."
    more = _time_to_draw(
        left, plan, {starts[number]: goal for number, goal in full.items()}, own, max(ends.values())
    )
    return life + more, f"Beyond the {life / YEAR:.3g} flown, that goes by {steps_called(list(full))}."


def _time_to_draw(
    depth: float, plan: ManoeuvrePlan, flown: Mapping[float, HoldBox], draws: list[Draw], now: float
) -> float:
    """East-west burns go on at their mean rate. North-south ones follow the Moon's cycle, from their flown size."""
    mission, lasted = plan.mission, sum(goal.duration for goal in flown.values())
    turning = sum(draw.depth for draw in draws if draw.burn.label == NORTH_SOUTH) * ("moon" in mission.forces)
    steady = (sum(draw.depth for draw in draws) - turning) / lasted
    if not turning:
        return depth / steady

    def drift(start: float, duration: float) -> float:
        return float(north_south_dv(mission.body, mission.epoch_tt + start / 86400, duration))

    scale = turning / sum(drift(start, goal.duration) for start, goal in flown.items())
    longest = 2 * depth / (steady + turning / lasted) + 1.0
    return float(brentq(lambda more: steady * more + scale * drift(now, more) - depth, 0.0, longest))
