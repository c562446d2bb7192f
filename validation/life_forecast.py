"""The life on station that a flight's tank allows. It is a forecast, and no verdict rests on it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from scipy.optimize import brentq

from analytic.mechanics.station_keeping import north_south_dv
from sim.flight_plan import BurnKind
from sim.mission.goals import HoldBox, first_of
from sim.mission.spec import MissionSpec
from sim.statement import YEAR, Statement
from validation.checks.flown_mission import FlownMission
from validation.checks.propellant import Draw, draws_of, tank_depth
from validation.wording import steps_called


@dataclass(frozen=True)
class _Spell:
    """A step on station, as it was flown."""

    number: int
    goal: HoldBox
    start: float
    end: float
    draws: list[Draw]


def with_life(statement: Statement, flown: FlownMission) -> Statement:
    """Add the time on station that the tank allows, with what all other steps burn set aside."""
    mission, tank, draws = flown.mission, tank_depth(flown.mission), draws_of(flown.mission, flown.flight)
    spells = list(_spells(flown, draws))
    is_cut_short = flown.flight.stopped or any(one.end - one.start < one.goal.duration - 1 for one in spells)
    if tank is None or not (spells and mission.forces) or is_cut_short:
        return statement
    on_station = {one.number for one in spells}
    elsewhere = sum(one.depth for one in draws if one.burn.step not in on_station)
    life, basis = _life(mission, spells, tank - elsewhere)
    return replace(statement, life=life, basis=basis)


def _spells(flown: FlownMission, draws: list[Draw]) -> Iterator[_Spell]:
    for step in flown.finished_steps:
        if goal := first_of(HoldBox, step.goals):
            start, end = (flown.flight.before_leg(index)[0] for index in (step.legs.start, step.legs.stop))
            own = [one for one in draws if one.burn.step == step.number]
            yield _Spell(step.number, goal, start, end, own)


def _life(mission: MissionSpec, spells: list[_Spell], left: float) -> tuple[float | None, str]:
    """Find how long the depth that is `left` in the tank lasts, and say how that was found."""
    if left < 0:
        return 0.0, "The other steps take all of it."
    life = 0.0
    for spell in spells:
        for draw in spell.draws:
            if (left := left - draw.depth) < 0:
                basis = f"That is until {mission.date_at(draw.burn.time)}, with other steps provided for."
                return life + draw.burn.time - spell.start, basis
        life += spell.goal.duration
    # A life is that of full control, if any step has it.
    full = [one for one in spells if one.goal.north_south] or spells
    has_burns = any(draw.depth for one in full for draw in one.draws)
    if sum(one.goal.duration for one in full) < YEAR / 2 or not has_burns:
        return None, "Keep the slot for half a year or more, with burns, to see the life that it allows."
    basis = f"Beyond the {life / YEAR:.3g} flown, that goes by {steps_called([one.number for one in full])}."
    return life + _time_to_draw(left, mission, full, spells[-1].end), basis


def _time_to_draw(depth: float, mission: MissionSpec, spells: list[_Spell], now: float) -> float:
    """East-west burns go on at their mean rate. North-south ones follow the Moon's cycle, from their flown size."""
    draws, lasted = [draw for one in spells for draw in one.draws], sum(one.goal.duration for one in spells)
    north_south = [draw.depth for draw in draws if draw.burn.kind is BurnKind.NORTH_SOUTH]
    turning = sum(north_south) if "moon" in mission.forces else 0.0
    steady = (sum(draw.depth for draw in draws) - turning) / lasted
    if not turning:
        return depth / steady

    def drift(start: float, duration: float) -> float:
        return float(north_south_dv(mission.body, mission.epoch_tt + start / 86400, duration))

    scale = turning / sum(drift(one.start, one.goal.duration) for one in spells)
    longest = 2 * depth / (steady + turning / lasted) + 1.0
    return float(brentq(lambda more: steady * more + scale * drift(now, more) - depth, 0.0, longest))
