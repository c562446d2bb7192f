"""Notes on phasing that costs far more than a slightly slower loop would."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from analytic.mechanics.conic import Conic
from analytic.plan import ManoeuvrePlan, PlannedStep
from analytic.planner import plan_step
from analytic.steps.targets import target_orbit
from analytic.transfers.phasing import MOST_PHASING_REVOLUTIONS
from sim.errors import InputError
from sim.flight_plan import AfterAngle
from sim.mission.step import Step
from sim.mission.steps import PhasingStep, Rendezvous
from sim.notes import Note, NoteKind

_DAY = 86400.0
_MOST_HINTS = 3
# A saving is worth a note from this much, in km/s. It takes more where the user chose the revolutions.
_WORTH_A_NOTE, _WORTH_A_NOTE_IF_CHOSEN = 0.03, 0.5


def cheaper_phasing(plan: ManoeuvrePlan) -> Iterator[Note]:
    dearest = sorted(plan.steps, key=lambda step: -step.phasing_dv)[:_MOST_HINTS]
    for planned in sorted(dearest, key=lambda step: step.number):
        step = planned.written
        if not isinstance(step, PhasingStep):
            continue
        least = _WORTH_A_NOTE_IF_CHOSEN if step.revolutions else _WORTH_A_NOTE
        if planned.phasing_dv <= least:
            continue
        cost, lasts = plan.dv_of(planned), plan.duration_of(planned)
        spare = (
            math.inf if plan.mission.limits.deadline is None else plan.mission.limits.deadline - plan.duration
        )
        offers, best = [], cost
        for keys, other in _slower_ways(plan, planned, step):
            if other.duration - lasts <= max(spare, 0) and other.total_dv < min(cost - least, best - 1e-3):
                offers.append(f"{keys} takes {_price(other.total_dv, other.duration)}")
                best = other.total_dv
        as_planned = "" if plan.flight_plan.is_ideal else "as two-body impulses, "
        if offers:
            text = (
                f"{as_planned}this takes {_price(cost, lasts)}, of which "
                f"{planned.phasing_dv * 1000:,.1f} m/s is for phasing. With {', and with '.join(offers)}."
            )
            if not plan.mission.ephemerides:
                text += " `optimize` searches further."
            yield Note(text, planned.number, NoteKind.TWO_BODY_PRICE)


def _slower_ways(
    plan: ManoeuvrePlan, planned: PlannedStep, step: PhasingStep
) -> Iterator[tuple[str, ManoeuvrePlan]]:
    """Plan loops of about one and two days, or two and four times as long as now, and phasing inside a burn."""
    mission, (time, state) = plan.mission, plan.before_leg(planned.legs[0])
    met = plan.end_of(planned).time
    targets = {name: target_orbit(mission, name, met).after(time).state for name in mission.targets}
    loop = next(index for index in planned.legs if plan.flight_plan.legs[index].is_loop)
    trigger, end = plan.flight_plan.legs[loop].trigger, plan.end_of(planned).state
    assert isinstance(trigger, AfterAngle)
    count, per_day = round(trigger.angle / math.tau), _DAY / Conic(end, mission.body.mu).period
    counts = [min(max(int(per_day * days), 2 * days * count), MOST_PHASING_REVOLUTIONS) for days in (1, 2)]
    ways: dict[str, Step] = {f"revolutions = {n} it": replace(step, revolutions=n) for n in counts}
    if isinstance(step, Rendezvous) and step.phasing in (None, "separate") and step.direction == "shortest":
        ways['phasing = "departure" it'] = replace(step, phasing="departure")
    burnt = sum(burn.propellant_kg or 0.0 for burn in plan.budget if burn.step < planned.number)
    mass = mission.spacecraft.mass and mission.spacecraft.mass - burnt
    for keys, way in ways.items():
        with suppress(InputError):
            yield keys, plan_step(mission, way, time, state, targets, mass)


def _price(dv: float, duration: float) -> str:
    time = f"{duration / 3600:.1f} h" if duration < 2 * _DAY else f"{duration / _DAY:,.1f} days"
    return f"{dv * 1000:,.1f} m/s in {time}"
