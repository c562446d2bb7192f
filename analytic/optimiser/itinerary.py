"""Tell a mission's goals from its means."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from analytic.optimiser.front import Move
from analytic.planner import plan_mission
from analytic.steps.burn import CustomBurn
from analytic.steps.launch import Launch
from analytic.steps.relocate import Relocate
from analytic.steps.rendezvous import Rendezvous
from analytic.steps.stay import Stay
from analytic.steps.transfer import Transfer
from sim.errors import InputError
from sim.mission.goals import Claim
from sim.mission.spec import MissionSpec, Step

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
    moves, loose_burn, notes = list[Move](), None, []
    if count:
        which = "Step 1 is" if count == 1 else f"Steps 1 to {count} are"
        notes.append(
            f"{which} kept as written, as the optimiser leaves alone a wait on the pad, a set duration, passes, "
            "ellipses, changes of plane alone, an ltan, other engines' burns, spirals, station-keeping and disposal."
        )
    for index, step in _with_claims_as_goals(mission):
        if index < count:
            continue
        if step.do != mission.steps[index].do:
            notes.append(
                f'The claim in step {index + 1} is taken as its goal, and met exactly by do = "{step.do}".'
            )
        if isinstance(step, CustomBurn):
            loose_burn = index
        elif isinstance(step, Launch):
            kept = [Move(step, index)]
        elif isinstance(step, Transfer | Rendezvous | Stay | Relocate):
            if loose_burn is not None and not _fixes_the_orbit(step):
                _refuse(loose_burn)
            last = moves[-1] if moves else None
            if last and isinstance(last.step, Transfer) and last.step.longitude is None:
                one_engine = (step.thrust, step.isp) == (last.step.thrust, last.step.isp)
                if isinstance(step, Relocate) and step.longitude is not None and one_engine:
                    # The two have one goal: to arrive there.
                    both = replace(last.step, longitude=step.longitude, expect=last.step.expect + step.expect)
                    moves[-1] = replace(last, step=both)
                    continue
                if isinstance(step, Transfer | Rendezvous) and one_engine:
                    moves.pop()
                    notes.append(
                        f"Step {(last.origin or 0) + 1} (transfer) is taken as only a way to the next orbit."
                    )
                    if isinstance(step, Transfer) and loose_burn is None:
                        step = _in_plane_of(step, last.step)
            moves.append(Move(step, index))
            loose_burn = None
    if loose_burn is not None:
        _refuse(loose_burn)
    if not moves and not count:
        raise InputError("there is no goal to optimise for. Add a transfer, a rendezvous or a relocate step.")
    if mission.starts_on_ground and not kept:
        raise InputError('the optimiser starts from an orbit or from a launch. Begin with do = "launch".')
    claims = [claim for move in (*kept, *moves) for claim in move.step.expect]
    for number, step in enumerate(mission.steps, start=1):
        notes += [
            f"The claim of {claim.quantity} in step {number} is left out."
            for claim in step.expect
            if claim not in claims
        ]
    return Itinerary(mission, tuple(kept), tuple(moves), tuple(notes))


def _steps_to_keep(mission: MissionSpec) -> int:
    """Up to the last whose timing, engine or goal the search has no segment for."""
    numbers = [
        number
        for number, step in enumerate(mission.steps, start=1)
        if getattr(step, "burns", None)
        or step.targets_itself
        or (isinstance(step, Transfer) and (step.radius is None or step.node_rate))
        or (isinstance(step, Rendezvous) and step.duration is not None)
        or (isinstance(step, Launch) and number > 1)
        or (isinstance(step, CustomBurn) and (step.thrust or step.isp))
    ]
    if mission.finite or mission.limits.max_burn:
        with suppress(InputError):
            numbers += [step.number for step in plan_mission(mission).steps if step.overtime is not None]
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
        if isinstance(step, Transfer | Rendezvous):
            circle = step.radius if isinstance(step, Transfer) else None
        claims = _without_plan_claims(step).expect
        if step.do != "wait":
            is_placed = (
                isinstance(step, Rendezvous | Stay | Relocate) or getattr(step, "longitude", None) is not None
            )
        goal = None if is_placed or isinstance(step, Launch) else _goal_claimed(mission, claims, circle)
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
    return isinstance(step, Rendezvous) or (isinstance(step, Transfer) and step.inclination is not None)


def _in_plane_of(step: Transfer, earlier: Transfer) -> Transfer:
    inclination = earlier.inclination if step.inclination is None else step.inclination
    return replace(step, inclination=inclination, raan=earlier.raan if step.raan is None else step.raan)


def _refuse(index: int) -> None:
    raise InputError(
        "the optimiser cannot tell what this burn is for. Follow it with a rendezvous or with a transfer "
        "that gives an inclination, or remove it.",
        (f"step {index + 1} (burn)",),
    )
