"""Can the mission's engines fire another's burns?"""

from collections.abc import Iterator
from dataclasses import replace

from sim.flight_plan import Burn
from sim.mission.spec import MissionSpec
from sim.mission.step import Step
from sim.spacecraft import Spacecraft
from validation.checks.check import Check
from validation.checks.flown_step import FlownStep

_ROUNDING = 0.01  # of a thrust that is worked out from a file's Δv, duration and mass


def engine_for(burn: Burn, mission: MissionSpec, number: int, craft: Spacecraft) -> Burn:
    """Give a burn of step `number` the mission's engine. The plan's own serves where the mission names none.

    A thrust that sets the burn's length stays the plan's, and is checked.
    """
    owner = _owner(burn, mission, number, craft)
    engine = craft.with_engine(owner.thrust, owner.isp)
    return replace(burn, thrust=burn.thrust or owner.thrust, isp=engine.isp or burn.isp)


def _owner(burn: Burn, mission: MissionSpec, number: int, craft: Spacecraft) -> Step:
    """A step can end before its last trims. So a burn that is too strong for its own step may be the earlier one's."""
    own = mission.steps[number - 1]
    earlier = [step for step in mission.steps[: number - 1] if not (step.only_coasts or step.is_ascent)]
    needed = _thrust_needed(burn, craft)
    able = (step for step in (own, *earlier[-1:]) if _can_give(needed, step.thrust or craft.thrust))
    return next(able, own)


def _thrust_needed(burn: Burn, craft: Spacecraft) -> float:
    if burn.duration and not burn.by_length:
        return (burn.engine(craft).thrust or 0.0) if craft.mass and burn.dv.any() else 0.0
    return burn.thrust or 0.0


def _can_give(needed: float, thrust: float | None) -> bool:
    return thrust is None or needed <= (1 + _ROUNDING) * thrust


def thrust_checks(flown: FlownStep) -> Iterator[Check]:
    """Check the burn of the step that asks the most of its engine."""
    mission, number, checks = flown.mission, flown.step.number, []
    for index in flown.step.legs:
        craft, burn = flown.flight.dynamics_before_leg(index).craft, flown.flight.plan.legs[index].burn
        if not (burn and (needed := _thrust_needed(burn, craft))):
            continue
        if thrust := _owner(burn, mission, number, craft).thrust or craft.thrust:
            subject, hint = f'thrust that "{burn.label}" needs', "Give it longer, or check the mass."
            newtons = 1000 * thrust, 1000 * needed, 1000 * _ROUNDING * thrust
            checks.append(flown.check("thrust", subject, *newtons, "N", bound="at most", hint=hint))
    yield from sorted(checks, key=lambda check: check.actual / check.expected)[-1:]
