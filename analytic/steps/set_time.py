"""Meet a place at a set time."""

import math
from dataclasses import replace

import numpy as np

from analytic.impulses.chain import Chain
from analytic.impulses.problem import ImpulseProblem
from analytic.impulses.refining import refined
from analytic.impulses.search import MOST_IMPULSES, cheapest_chain
from analytic.impulses.seeds import lambert_seeds
from analytic.mechanics.anomalies import states_after
from analytic.mechanics.conic import Conic
from analytic.steps.course import Course, require_above_floor
from analytic.transfers.firings import FiringRules
from sim.columns import lengths
from sim.errors import InputError
from sim.flight_plan import Burn, BurnKind
from sim.mission.spec import MissionSpec
from sim.spacecraft import Spacecraft
from sim.vectors import norm

_UNDER_THE_FLOOR = 2e-4  # km: so that a start on the floor itself has room to move
_CLEARANCE = 1.02  # times keep_out
_THERE = 1e-6  # km
_ABSURD = 3.0  # times the speed of a circle at the lower of the two places
_WORTH_A_NOTE = 0.03  # km/s


def add_set_time(course: Course, place: Conic, duration: float, count: int | None, behind: float) -> None:
    start = course.orbit
    if norm(start.state.r - place.state.r) + norm(start.state.v - place.state.v) * duration < _THERE:
        if count:
            raise InputError("the spacecraft is there already, so there is nothing to burn. Leave out burns.")
        course.wait(duration)
        return
    require_above_floor(course.mission, start.state.radius, "the start")
    require_clear_end(course, place, duration)
    targets = [course.target(name) for name in course.mission.targets]
    problem = problem_for(course.mission, course.rules.craft, start, place, duration, targets, behind)
    chain = cheapest_chain(problem, count)
    if chain is None or chain.dv > _most(problem):
        raise InputError(_why_not(problem, count, chain))
    for angle, burn in zip(chain.angles.tolist(), burns_of(chain), strict=True):
        course.sweep(angle)
        course.burn(burn)
    slower = _plain_chain(replace(problem, duration=2 * duration)) if chain.dv > _WORTH_A_NOTE else None
    if slower and slower.dv < min(chain.dv / 2, chain.dv - _WORTH_A_NOTE):
        course.note(
            f"this takes {chain.dv * 1000:,.1f} m/s. In twice the time it would take {slower.dv * 1000:,.1f}."
        )


def require_clear_end(course: Course, place: Conic, later: float) -> None:
    """Refuse to end, so much `later`, at a `place` inside a target's keep_out. No other way there can help that."""
    keep_out, times = course.mission.limits.keep_out or 0.0, later + place.period * np.linspace(0, 1, 9)
    for name in course.mission.targets if keep_out else ():
        apart = lengths((states_after(course.target(name), times) - states_after(place, times))[:3])
        if (apart[0] if later else apart.max()) < keep_out * (1 - 1e-3):
            raise InputError(
                f'this ends {apart[0]:,.4g} km from "{name}", inside keep_out ({keep_out:,g} km). Choose another '
                "behind, or a smaller keep_out in [limits]."
            )


def problem_for(
    mission: MissionSpec,
    craft: Spacecraft,
    start: Conic,
    place: Conic,
    duration: float,
    targets: list[Conic],
    behind: float,
) -> ImpulseProblem:
    """`craft` is as the step begins, with its engine."""
    problem = ImpulseProblem(start, place, duration, mission.floor - _UNDER_THE_FLOOR)
    lowest = min(start.state.radius, place.periapsis_radius)
    longest = FiringRules.of(mission, craft).longest(start.mu, lowest)
    if craft.has_engine and math.isfinite(longest):
        push = (craft.thrust or 0.0) / (craft.mass or 1.0)
        problem = replace(problem, largest=push * longest, acceleration=push if mission.finite else math.inf)
    if mission.limits.keep_out:
        keep_out = clearance(mission, start, targets, behind)
        problem = replace(problem, keep_out=keep_out, obstacles=tuple(targets))
    return problem


def clearance(mission: MissionSpec, start: Conic, targets: list[Conic], behind: float) -> float:
    """Aim for a little more than keep_out, but for no more than the step begins or ends with."""
    ends = [norm(start.state.r - target.state.r) for target in targets] + [abs(behind) or math.inf]
    return min(_CLEARANCE * (mission.limits.keep_out or 0.0), *(distance * (1 - 1e-4) for distance in ends))


def burns_of(chain: Chain) -> list[Burn]:
    burns = [Burn(BurnKind.MANOEUVRE, dv, "RTN", f"manoeuvre {n}") for n, dv in enumerate(chain.dvs, 1)]
    burns[0] = Burn(BurnKind.DEPARTURE, chain.dvs[0], "RTN")
    burns[-1] = Burn(BurnKind.ARRIVAL, chain.dvs[-1], "RTN")  # also if it is the only one
    return burns


def _most(problem: ImpulseProblem) -> float:
    lowest = min(problem.start.state.radius, problem.goal.periapsis_radius)
    return _ABSURD * math.sqrt(problem.start.mu / lowest)


def _unhindered(problem: ImpulseProblem) -> ImpulseProblem:
    """Give the same problem with no keep_out, and no limit on the engine."""
    return replace(problem, obstacles=(), largest=math.inf, acceleration=math.inf)


def _plain_chain(problem: ImpulseProblem) -> Chain | None:
    """Find a chain of two impulses quickly."""
    plain = _unhindered(problem)
    chain = next(filter(None, (refined(plain, seed, 25) for _, seed in lambert_seeds(plain)[:2])), None)
    return chain if chain and chain.dv <= _most(problem) else None


def _why_not(problem: ImpulseProblem, count: int | None, dear: Chain | None) -> str:
    if dear is None and problem.obstacles and cheapest_chain(replace(problem, obstacles=()), count):
        return (
            "no path was found that stays outside keep_out in this time. Give more burns, another "
            "duration, or a farther hold point."
        )
    is_limited = dear is None and math.isfinite(problem.largest)
    if is_limited and (chain := cheapest_chain(_unhindered(problem), count)) and chain.dv <= _most(problem):
        return (
            f"arriving then takes {chain.dv * 1000:,.4g} m/s, which this engine cannot give in "
            f"{count or MOST_IMPULSES} firings of {problem.largest * 1000:,.3g} m/s at most. Give more time, thrust or "
            "max_burn, or leave out duration, and it flies passes."
        )
    cause = "every arc that arrives then passes under min_altitude"
    if dear:
        cause = f"it would take {dear.dv:,.3g} km/s"
    for power in range(1, 40):
        longer = float(f"{problem.duration * 1.4**power:.2g}")
        if (chain := _plain_chain(replace(problem, duration=longer))) and chain.dv < _most(problem) / 3:
            cure = f'With duration = "{longer:.10g} s" it takes {chain.dv * 1000:,.1f} m/s'
            return f"the time is too short: {cause}. {cure}."
    return f"{cause}. Leave out duration, or lower min_altitude in [limits]."
