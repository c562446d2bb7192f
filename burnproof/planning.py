"""Plan a mission without flying it."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from analytic import plan as inner
from analytic.planner import plan_mission
from burnproof.mission import Mission, MissionLike, load
from burnproof.reading.mission import read_forces
from sim.errors import InputError, at_place
from sim.forces import require_data


@dataclass(frozen=True)
class PlannedBurn:
    """`propellant_kg` is None unless the spacecraft has a mass and an Isp."""

    step: int
    label: str
    t_s: float
    magnitude_km_s: float
    propellant_kg: float | None


@dataclass(frozen=True)
class Plan:
    """The burns that closed-form mechanics give."""

    burns: tuple[PlannedBurn, ...]
    total_dv_km_s: float
    duration_s: float
    propellant_kg: float | None

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def plan(mission: MissionLike) -> Plan:
    """The budget of a Mission, a mission file or a bundled example. Nothing is flown."""
    return summarise(plan_inside(load(mission)))


def plan_inside(mission: Mission) -> inner.Plan:
    with at_place(mission._place):
        if not mission._spec.steps:
            raise InputError("the mission has no steps, so there is nothing to check. Add a [[steps]] table.")
        made = plan_mission(mission._spec)
        _require_data(made)
        return made


def in_sky(mission: Mission, forces: str | Iterable[str] | None, finite: bool | None) -> Mission:
    """The mission with other forces or kind of burns. None keeps its own."""
    if forces is not None:
        with at_place("forces"):
            names = read_forces(forces if isinstance(forces, str) else list(forces))
        mission = mission.replace(forces=list(names))
    return mission if finite is None else mission.replace(finite=finite)


def _require_data(made: inner.Plan) -> None:
    mission, craft = made.mission, made.mission.spacecraft
    require_data(made.flight_plan.dynamics(), made.duration)
    if mission.finite and None in (craft.mass, craft.isp, craft.thrust):
        raise InputError(
            'finite burns need a mass, an isp and a thrust. Add them to [spacecraft], such as mass = "2000 kg", '
            'isp = "320 s" and thrust = "450 N".'
        )
    if mission.starts_on_ground and (mission.finite or "drag" in mission.forces):
        raise InputError(
            "an ascent is an ideal impulse with no air, so it cannot be flown with drag or finite burns. "
            "Start from the parking orbit."
        )


def summarise(made: inner.Plan) -> Plan:
    burns = tuple(
        PlannedBurn(line.step, line.label, line.time, line.dv, line.propellant) for line in made.budget
    )
    craft = made.mission.spacecraft
    known = craft.mass is not None and craft.isp is not None
    propellant = sum((burn.propellant_kg or 0.0 for burn in burns), 0.0) if known else None
    return Plan(burns, made.total_dv, made.duration, propellant)
