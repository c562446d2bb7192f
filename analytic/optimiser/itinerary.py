"""Tell a mission's goals from its means."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from analytic.optimiser.front import Move
from analytic.planner import draft_mission
from sim.errors import InputError
from sim.mission.goals import Claim, Meet, ReachCircle, ReachLongitude, Shift, StayBeside, first_of
from sim.mission.spec import MissionSpec
from sim.mission.step import Step
from sim.mission.steps import Relocate, Rendezvous, RoutedStep, Stay, Transfer

_ABOUT_THE_PLAN = ("elapsed", "total_dv")
_SAME_ORBIT = 1.0  # km


@dataclass(frozen=True)
class Itinerary:
    """The `kept` steps come first, as they were written. `notes` say what was left out, beyond the waits."""

    mission: MissionSpec
    kept: tuple[Move, ...]
    moves: tuple[Move, ...]
    notes: tuple[str, ...]


def itinerary_of(mission: MissionSpec) -> Itinerary:
    count = _steps_to_keep(mission)
    kept = [Move(_without_plan_claims(step), index) for index, step in enumerate(mission.steps[:count])]
    notes = [_kept_note(count)] if count else []
    goals = [(index, step) for index, step in _with_claims_as_goals(mission) if index >= count]
    kept = [Move(step, index) for index, step in goals if step.is_ascent] or kept
    moves = _moves(mission, goals, notes)
    if not moves and not count:
        raise InputError("there is no goal to optimise for. Add a transfer, a rendezvous or a relocate step.")
    if mission.starts_on_ground and not kept:
        raise InputError('the optimiser starts from an orbit or from a launch. Begin with do = "launch".')
    notes += _claims_left_out(mission, [*kept, *moves])
    return Itinerary(mission, tuple(kept), tuple(moves), tuple(notes))


def _kept_note(count: int) -> str:
    which = "Step 1 is" if count == 1 else f"Steps 1 to {count} are"
    return (
        f"{which} kept as written, as the optimiser leaves alone a wait on the pad, a set duration, passes, "
        "ellipses, changes of plane alone, an ltan, other engines' burns, spirals, station-keeping and disposal."
    )


def _moves(mission: MissionSpec, steps: list[tuple[int, Step]], notes: list[str]) -> list[Move]:
    """Keep the steps that state a goal. The user's own burns go, if a later goal says what they were for."""
    moves, loose_burn = list[Move](), None
    for index, step in steps:
        if type(step) is not type(mission.steps[index]):
            notes.append(
                f'The claim in step {index + 1} is taken as its goal, and met exactly by do = "{step.do}".'
            )
        if step.is_own_burn:
            loose_burn = index
        elif step.states_goal and not step.is_ascent:
            if loose_burn is not None and not _fixes_the_orbit(step):
                _refuse(loose_burn)
            moves[-1:] = _joined(moves[-1:], Move(step, index), loose_burn is None, notes)
            loose_burn = None
    if loose_burn is not None:
        _refuse(loose_burn)
    return moves


def _joined(before: list[Move], move: Move, keeps_plane: bool, notes: list[str]) -> list[Move]:
    """Make one goal of a transfer and the move after it, if the transfer only leads there."""
    last, step = before[0].step if before else None, move.step
    if (
        not isinstance(last, Transfer)
        or last.longitude is not None
        or (step.thrust, step.isp) != (last.thrust, last.isp)
    ):
        return [*before, move]
    match step:
        case Relocate() if step.longitude is not None:
            return [
                replace(
                    before[0], step=replace(last, longitude=step.longitude, expect=last.expect + step.expect)
                )
            ]
        case Transfer() if keeps_plane:
            move = replace(move, step=_in_plane_of(step, last))
        case Relocate() | Stay():
            return [*before, move]
    notes.append(f"Step {(before[0].origin or 0) + 1} (transfer) is taken as only a way to the next orbit.")
    return [move]


def _claims_left_out(mission: MissionSpec, moves: list[Move]) -> Iterator[str]:
    held = [claim for move in moves for claim in move.step.expect]
    for number, step in enumerate(mission.steps, start=1):
        for claim in step.expect:
            if claim not in held:
                yield f"The claim of {claim.quantity} in step {number} is left out."


def _steps_to_keep(mission: MissionSpec) -> int:
    """Count the steps up to the last whose timing, engine or goal the search has no segment for.

    A launch that opens the mission is kept anyway, with no need to say so.
    """
    steps = enumerate(mission.steps, start=1)
    numbers = [
        number for number, step in steps if not (step.may_be_optimised or (step.is_ascent and number == 1))
    ]
    if mission.finite or mission.limits.max_burn or mission.first_on_flight:
        with suppress(InputError):
            numbers += [
                one.number for one in draft_mission(mission).steps if one.overtime is not None or one.refusal
            ]
    return max(numbers, default=0)


def _without_plan_claims(step: Step) -> Step:
    return replace(
        step, expect=tuple(claim for claim in step.expect if claim.quantity not in _ABOUT_THE_PLAN)
    )


def _with_claims_as_goals(mission: MissionSpec) -> Iterator[tuple[int, Step]]:
    """A claim to be near a target, or over a longitude, says where to go as much as a step does.

    It does not where a step has said that already, and the spacecraft has only coasted since.
    """
    circle, is_placed = None, False  # the radius that the last transfer asked for
    for index, step in enumerate(mission.steps):
        goals, claims = mission.goals[index], _without_plan_claims(step).expect
        if isinstance(step, RoutedStep):
            circle = orbit.radius if (orbit := first_of(ReachCircle, goals)) else None
        if not step.is_wait:
            is_placed = any(isinstance(goal, Meet | StayBeside | Shift | ReachLongitude) for goal in goals)
        goal = None if is_placed or step.is_ascent else _goal_claimed(mission, claims, circle)
        yield index, replace(step, expect=() if goal else claims)
        if goal:
            yield index, goal


def _goal_claimed(mission: MissionSpec, claims: tuple[Claim, ...], circle: float | None) -> Step | None:
    for claim in claims:
        # Near a target but on a circle of its own, the spacecraft is not meant to join it.
        target = claim.target if claim.quantity == "distance_to" else None
        if target is not None and (
            circle is None or abs(mission.targets[target].radius - circle) < _SAME_ORBIT
        ):
            return Rendezvous(target=target, behind=claim.behind, expect=claims)
    return next(
        (Relocate(longitude=claim.value, expect=claims) for claim in claims if claim.quantity == "longitude"),
        None,
    )


def _fixes_the_orbit(step: Step) -> bool:
    return step.meeting is not None or (isinstance(step, Transfer) and step.inclination is not None)


def _in_plane_of(step: Transfer, earlier: Transfer) -> Transfer:
    inclination = earlier.inclination if step.inclination is None else step.inclination
    return replace(step, inclination=inclination, raan=earlier.raan if step.raan is None else step.raan)


def _refuse(index: int) -> None:
    raise InputError(
        "the optimiser cannot tell what this burn is for. Follow it with a rendezvous or with a transfer "
        "that gives an inclination, or remove it.",
        (f"step {index + 1} (burn)",),
    )
