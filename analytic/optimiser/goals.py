"""Tell a mission's goals from its means."""

import math
from dataclasses import dataclass, replace

from analytic.conic import Conic
from analytic.mission import Mission
from analytic.optimiser.front import Move
from analytic.steps.burn import CustomBurn
from analytic.steps.launch import Launch
from analytic.steps.relocate import Relocate
from analytic.steps.rendezvous import Rendezvous
from analytic.steps.stay import Stay
from analytic.steps.transfer import Transfer
from sim.errors import InputError

_ABOUT_THE_PLAN = ("elapsed", "total_dv")


@dataclass(frozen=True)
class Goals:
    """`mission` has gained a target for each of `slots`: longitudes that are reached straight from another orbit."""

    mission: Mission
    launch: Move | None
    moves: tuple[Move, ...]
    slots: dict[str, int]  # a slot's name, and the index of the step that asked for it


def goals_of(mission: Mission) -> Goals:
    launch, moves, loose_burn = None, list[Move](), None
    for index, given in enumerate(mission.steps):
        step = replace(
            given, expect=tuple(claim for claim in given.expect if claim.quantity not in _ABOUT_THE_PLAN)
        )
        near = next((claim for claim in step.expect if claim.quantity == "distance_to"), None)
        if isinstance(step, CustomBurn):
            loose_burn = index
        if near and near.target is not None and not isinstance(step, Rendezvous | Stay | Relocate | Launch):
            step = Rendezvous(target=near.target, expect=(near,))
        last = moves[-1].step if moves else None
        if isinstance(step, Transfer | Rendezvous) and isinstance(last, Transfer):
            moves.pop()  # only a way to the next orbit
            if isinstance(step, Transfer):
                inclination = last.inclination if step.inclination is None else step.inclination
                step = replace(
                    step, inclination=inclination, raan=last.raan if step.raan is None else step.raan
                )
        if isinstance(step, Rendezvous) or (isinstance(step, Transfer) and step.inclination is not None):
            loose_burn = None
        if isinstance(step, Launch):
            launch = Move(step, index)
        elif isinstance(step, Transfer | Rendezvous | Stay | Relocate):
            _refuse_loose_burn(loose_burn)
            moves.append(Move(step, index))
    _refuse_loose_burn(loose_burn)
    if not moves:
        raise InputError("there is no goal to optimise for. Add a transfer, a rendezvous or a relocate step.")
    if mission.starts_on_ground and launch is None:
        raise InputError('the optimiser starts from an orbit or from a launch. Begin with do = "launch".')
    return _with_slots(mission, launch, moves)


def _refuse_loose_burn(index: int | None) -> None:
    if index is not None:
        raise InputError(
            "the optimiser cannot tell what this burn is for. Follow it with a rendezvous or with a transfer "
            "that gives an inclination, or remove it.",
            (f"step {index + 1} (burn)",),
        )


def _with_slots(mission: Mission, launch: Move | None, moves: list[Move]) -> Goals:
    """A transfer to GEO and then a move to a longitude are one rendezvous, with a slot that turns with the body."""
    body, targets, slots = mission.body, dict(mission.targets), {}
    for number in range(len(moves) - 1):
        transfer, relocate = moves[number].step, moves[number + 1].step
        if (
            not isinstance(transfer, Transfer)
            or not isinstance(relocate, Relocate)
            or relocate.longitude is None
        ):
            continue
        if transfer.radius == body.stationary_radius and transfer.inclination == 0 and body.rotation_rate > 0:
            name = f"slot at {math.degrees(relocate.longitude):g}°"
            while name in targets:
                name += "'"
            anomaly = body.prime_meridian + relocate.longitude
            targets[name] = Conic.from_elements(body.mu, transfer.radius, true_anomaly=anomaly).state
            slots[name] = moves[number + 1].origin or 0
            moves[number] = Move(Rendezvous(target=name, expect=transfer.expect), moves[number].origin)
    return Goals(replace(mission, targets=targets), launch, tuple(moves), slots)
