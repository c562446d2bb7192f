"""Can the mission's engines fire another's burns?"""

from collections.abc import Iterator
from dataclasses import replace

from sim.flight_plan import Burn
from sim.mission.spec import MissionSpec
from sim.mission.step import Step
from sim.spacecraft import Spacecraft
from sim.vectors import norm
from validation.checks.check import Check, Finding
from validation.checks.flown_step import FlownStep

_ALL_TRIMS = 2e-3  # km/s
_ROUNDING = 0.01  # of a thrust that is worked out from a file's Δv, duration and mass


def engine_for(burn: Burn, mission: MissionSpec, number: int, craft: Spacecraft, spent: float) -> Burn:
    """Give a burn of step `number` the mission's engine. The plan's own serves where the mission names none.

    `spent` is the step's Δv so far. A thrust that sets the burn's length stays the plan's, and is checked.
    """
    owner = _owner(burn, mission, number, craft, spent)
    engine = craft.with_engine(owner.thrust, owner.isp)
    return replace(burn, thrust=burn.thrust or owner.thrust, isp=engine.isp or burn.isp)


def _owner(burn: Burn, mission: MissionSpec, number: int, craft: Spacecraft, spent: float) -> Step:
    """A step can end before its last trims. So a trim that is too strong for its step may be the earlier one's."""
    own = mission.steps[number - 1]
    needed = _thrust_needed(burn, craft)
    if _can_give(needed, own.thrust or craft.thrust) or spent + norm(burn.sized_for(craft).dv) > _ALL_TRIMS:
        return own
    earlier = [step for step in mission.steps[: number - 1] if not (step.only_coasts or step.is_ascent)]
    return next((step for step in earlier[-1:] if _can_give(needed, step.thrust or craft.thrust)), own)


def _thrust_needed(burn: Burn, craft: Spacecraft) -> float:
    if burn.duration and not burn.by_length:
        return (burn.engine(craft).thrust or 0.0) if craft.mass and burn.dv.any() else 0.0
    return burn.thrust or 0.0


def _can_give(needed: float, thrust: float | None) -> bool:
    return thrust is None or needed <= (1 + _ROUNDING) * thrust


def thrust_findings(flown: FlownStep) -> Iterator[Finding]:
    """Check the burn of the step that suits its engine the least."""
    checks = list(_thrust_checks(flown))
    yield from sorted(checks, key=lambda check: (check.error, check.actual / check.expected))[-1:]
    weakest = min(checks, key=lambda check: check.actual / check.expected, default=None)
    if weakest and weakest.passed and weakest.actual < weakest.expected - weakest.tolerance:
        share = 100 * weakest.actual / weakest.expected
        yield flown.note(f"the {weakest.subject} is {share:.0f} % of the engine's, so it is flown throttled.")


def _thrust_checks(flown: FlownStep) -> Iterator[Check]:
    """A burn that is cut off by the clock gives its Δv only at the thrust that it was worked out for."""
    spent = 0.0
    for index in flown.step.legs:
        craft, burn = flown.flight.dynamics_before_leg(index).craft, flown.flight.plan.legs[index].burn
        if not burn:
            continue
        owner, needed = (
            _owner(burn, flown.mission, flown.step.number, craft, spent),
            _thrust_needed(burn, craft),
        )
        spent += norm(burn.dv)
        if needed and (thrust := owner.thrust or craft.thrust):
            whose = "" if owner is flown.step.written else ", on the engine of the step before"
            newtons = 1000 * thrust, 1000 * needed, 1000 * _ROUNDING * thrust
            check = flown.check("thrust", f'thrust that "{burn.label}" needs{whose}', *newtons, "N")
            if burn.by_length:
                yield replace(
                    check, hint="It is cut off by the clock, so another thrust would give another Δv."
                )
            else:
                yield replace(check, bound="at most", hint="Give it longer, or check the mass.")
