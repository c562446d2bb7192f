"""Was the spacecraft left where it harms no one?"""

from collections.abc import Iterator
from dataclasses import replace

from sim.mission.goals import (
    ASSUMED_AREA_TO_MASS,
    MOST_GRAVEYARD_ECCENTRICITY,
    Disposal,
    LowerPerigee,
    ReachGraveyard,
)
from validation.checks.check import PERTURBED, Check, Finding, Tolerances
from validation.checks.flown_mission import FlownMission
from validation.checks.flown_step import FlownStep


def graveyard_findings(flown: FlownStep, goal: ReachGraveyard) -> Iterator[Finding]:
    """The least height is 235 km + 1000 km × C_R A/m above GEO, with A/m in m²/kg (47 CFR 25.283, after the IADC)."""
    craft, body, ratio = flown.mission.spacecraft, flown.body, ASSUMED_AREA_TO_MASS
    if craft.area and (mass := craft.dry_mass or flown.end.dynamics.craft.mass):
        ratio = craft.area * 1e6 / mass
    else:
        yield flown.note(
            f"the graveyard's height depends on the area and the mass, so {ratio:g} m²/kg is assumed. Give both in "
            "[spacecraft]."
        )
    least = max(235 + 1000 * craft.reflectivity * ratio, (goal.perigee or 0.0) - body.stationary_radius)
    height = min(flown.elements.periapsis_radius, _lowest_in_a_day(flown)) - body.stationary_radius
    roundness = MOST_GRAVEYARD_ECCENTRICITY, flown.elements.eccentricity
    high = flown.check("graveyard perigee", "perigee above GEO", least, height, 0.0, "km", bound="at least")
    circular = flown.check("graveyard eccentricity", "eccentricity", *roundness, 0.0, "", bound="at most")
    yield from _noting_if_idle(flown, replace(high, quantity="perigee_altitude"), circular)


def _lowest_in_a_day(flown: FlownStep) -> float:
    """Coast on to find it. Under forces the osculating perigee can be kilometres above the real one."""
    end = flown.end
    return flown.engine.coast(end.dynamics, end.time, end.state, end.time + 1.1 * 86400).lowest_radius


def lowering_findings(flown: FlownStep, goal: LowerPerigee) -> Iterator[Finding]:
    radius, allowed = flown.body.radius, Tolerances() if flown.is_exact else PERTURBED
    allowed = flown.allowed if flown.given else allowed
    end = flown.end.state
    # An escape that is on its way out has its perigee behind it, for good.
    is_leaving = flown.elements.eccentricity >= 1 and end.r @ end.v > 0
    lowest = end.radius if is_leaving else flown.elements.periapsis_radius
    altitudes = goal.perigee - radius, lowest - radius
    check = flown.check(
        "disposal perigee", "perigee altitude", *altitudes, allowed.position, "km", bound="at most"
    )
    yield from _noting_if_idle(flown, check)


def _noting_if_idle(flown: FlownStep, *checks: Check) -> Iterator[Finding]:
    yield from checks
    if all(check.passed for check in checks) and not any(leg.burn for leg in flown.legs):
        yield flown.note("the orbit is already one for disposal, so nothing is burnt.")


def undoing_findings(flown: FlownMission) -> Iterator[Check]:
    """A disposal is for good. If later steps burn, it must still hold at the end."""
    disposals = [(step, goal) for step in flown.steps for goal in step.goals if isinstance(goal, Disposal)]
    for step, goal in disposals[-1:]:
        if flown.steps[-1].is_finished and any(burn.step > step.number for burn in flown.flight.burns):
            end = FlownStep(flown, flown.steps[-1])
            if isinstance(goal, ReachGraveyard):
                findings = graveyard_findings(end, goal)
            else:
                findings = lowering_findings(end, goal)
            hint = f"Later burns undo the disposal of step {step.number}. Make that the last to burn."
            yield from (replace(one, hint=hint, quantity=None) for one in findings if isinstance(one, Check))


def re_entered_as_asked(flown: FlownMission) -> bool:
    """Say whether it came down after lowering its perigee, with nothing left to do but lower it more, or wait."""
    flight, last = flown.flight, flown.flight.legs[-1]
    if not (flight.stopped and last.arcs and last.arcs[-1].ending == "surface"):
        return False
    has_fired = any(burn.step == last.step for burn in flight.burns)
    return all(
        step.number in flown.re_entry_steps
        and all(
            isinstance(goal, LowerPerigee) and goal.perigee <= last.dynamics.lowest_radius and has_fired
            for goal in step.goals
        )
        for step in flown.steps[last.step - 1 :]
    )
