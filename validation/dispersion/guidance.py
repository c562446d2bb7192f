"""Linear guidance on the clock: the least change to the impulses that remain which still meets the next goal."""

from collections.abc import Iterator

import numpy as np

from analytic.plan import ManoeuvrePlan
from sim.engines import Engine
from sim.mission.goals import ReachCircle, ReachEllipse, ReachLongitude
from sim.vectors import Array
from validation.dispersion.cylinder import Cylinder
from validation.dispersion.schedule import Stop

PROBE = 1e-6  # km/s
# A miss that would take over 50 times its size in Δv to correct is left for a later burn.
LEAST_SENSITIVITY = 0.02


def chains(stops: list[Stop], plan: ManoeuvrePlan) -> Iterator[tuple[list[Stop], bool]]:
    """The stops that may burn on the way to each goal, and whether it may be reached anywhere along the orbit."""
    ends = {step.legs[-1]: goals for step, goals in zip(plan.steps, plan.mission.goals, strict=True) if goals}
    if not ends:  # with no goal stated, it is to end as planned
        ends[len(plan.flight_plan.legs) - 1] = ()
    first = 0
    for index, stop in enumerate(stops):
        if stop.leg in ends:
            # A transfer may arrive anywhere along its circle, unless it names a longitude.
            kinds = {type(goal) for goal in ends[stop.leg]}
            anywhere = bool(kinds & {ReachCircle, ReachEllipse}) and ReachLongitude not in kinds
            yield [*(one for one in stops[first:index] if one.burn or one.may_trim), stop], anywhere
            first = index + 1


def add_gains(stops: list[Stop], plan: ManoeuvrePlan, engine: Engine) -> None:
    for chain, anywhere in chains(stops, plan):
        _guide(chain, np.delete(np.eye(6), 1, axis=0) if anywhere else np.eye(6), engine)


def _guide(chain: list[Stop], goal: Array, engine: Engine) -> None:
    """Work back from the goal, with the state transition matrix to it and the burns' control sensitivities."""
    transition, sensitivities = goal, np.empty((len(goal), 0))
    for stop, earlier in zip(chain[::-1], [*chain[-2::-1], None], strict=True):
        sensitivities = np.hstack([transition[:, 3:], sensitivities])
        left, sizes, right = np.linalg.svd(sensitivities, full_matrices=False)
        strong = sizes > LEAST_SENSITIVITY
        stop.gain = -(right[strong].T[:3] / sizes[strong]) @ left[:, strong].T @ transition
        if earlier:
            transition = transition @ _transition_matrix(earlier, stop, engine)


def _transition_matrix(start: Stop, end: Stop, engine: Engine) -> Array:
    """The state transition matrix from just after one burn to just before the next, by central differences."""
    here = Cylinder(start.after)
    states = here.states(here.of_state(start.after) + PROBE * np.hstack([np.eye(6), -np.eye(6)]))
    if end.time > start.time:
        states = engine.coast_many(end.dynamics, start.time, states, end.time)
    ahead, behind = np.hsplit(Cylinder(end.after).coordinates(states), 2)
    return (ahead - behind) / (2 * PROBE)


def guided_burn(stop: Stop, gain: Array, states: Array) -> Array:
    cylinder = Cylinder(stop.after)
    before, after = cylinder.of_state(stop.before), cylinder.of_state(stop.after)
    # einsum, unlike BLAS, gives the same bits however many threads there are.
    correction = np.einsum("ij,jk->ik", gain, cylinder.coordinates(states) - before)
    return cylinder.in_space((after - before)[3:] + correction, states)
