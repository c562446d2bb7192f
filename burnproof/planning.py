"""Plan a mission without flying it."""

from dataclasses import dataclass

from analytic import plan as inner
from analytic.planner import plan_mission
from burnproof.mission import Mission, MissionLike, load
from sim.errors import InputError, at_place


@dataclass(frozen=True)
class PlannedBurn:
    """`propellant_kg` is None unless the spacecraft has a mass and an Isp."""

    step: int
    label: str
    t_s: float
    dv_km_s: float
    propellant_kg: float | None


@dataclass(frozen=True)
class Plan:
    """The burns that closed-form mechanics give."""

    burns: tuple[PlannedBurn, ...]
    total_dv_km_s: float
    duration_s: float
    propellant_kg: float | None


def plan(mission: MissionLike) -> Plan:
    """The budget of a Mission, a mission file or a bundled example. Nothing is flown."""
    return summarise(plan_inside(load(mission)))


def plan_inside(mission: Mission) -> inner.Plan:
    with at_place(mission._place):
        if not mission._spec.steps:
            raise InputError("the mission has no steps, so there is nothing to check. Add a [[steps]] table.")
        return plan_mission(mission._spec)


def summarise(made: inner.Plan) -> Plan:
    burns = tuple(
        PlannedBurn(line.step, line.label, line.time, line.dv, line.propellant) for line in made.budget
    )
    craft = made.mission.spacecraft
    known = craft.mass is not None and craft.isp is not None
    propellant = sum((burn.propellant_kg or 0.0 for burn in burns), 0.0) if known else None
    return Plan(burns, made.total_dv, made.duration, propellant)
