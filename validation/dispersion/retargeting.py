"""Linear guidance by place, for thrust arcs.

A run that is minutes late for an apogee burns minutes late, at that apogee. How late it is then is one more error,
which the sizes and attitudes of the burns that remain take out on the way to the goal.
"""

import math

import numpy as np

from analytic.plan import ManoeuvrePlan
from sim.columns import in_space
from sim.engines import Engine
from sim.mission.spec import Dispersions
from sim.state import State
from sim.vectors import Array, norm
from validation.dispersion.cylinder import Cylinder
from validation.dispersion.guidance import LEAST_SENSITIVITY, PROBE, chains
from validation.dispersion.schedule import Stop
from validation.dispersion.swarm import Swarm

# An offset is a Cylinder's six coordinates, the lag as a distance in the same scale, and the share of extra mass.
_ALONG, _LAG, _MASS, _OFFSETS = 1, 6, 7, 8


def add_gains(stops: list[Stop], plan: ManoeuvrePlan, errors: Dispersions, engine: Engine) -> None:
    for chain, anywhere in chains(stops, plan):
        sizes = np.array([norm(_planned(stop)) for stop in chain])
        share = math.hypot(errors.burn_magnitude, errors.thrust, errors.burn_pointing)
        usual_trim = max(share * sizes.max(), errors.velocity, 1e-4 * sizes.max(), PROBE)
        # A change δ across a burn costs δ² / 2Δv, so a large burn takes it far more cheaply than a trim does.
        freedoms = np.repeat(np.maximum(sizes, usual_trim), 3)
        free = [_ALONG, _MASS, _LAG] if anywhere else [_ALONG, _MASS]
        transition = np.delete(np.eye(_OFFSETS), free, axis=0)
        sensitivities = np.empty((len(transition), 0))
        for stop, later in zip(chain[::-1], [None, *chain[:0:-1]], strict=True):
            effects = transition @ _jacobian(stop, later, engine, plan.flight_plan.finite)
            transition = effects[:, :_OFFSETS]  # the state transition matrix from this stop to the goal
            sensitivities = np.hstack([effects[:, _OFFSETS:], sensitivities])
            stop.gain = -_cheapest(sensitivities, freedoms[-sensitivities.shape[1] :])[:3] @ transition


def _cheapest(sensitivities: Array, freedoms: Array) -> Array:
    """The matrix from a miss to the changes that undo it with the least sum of change² / freedom."""
    left, sizes, right = np.linalg.svd(sensitivities, full_matrices=False)
    strong, root = sizes > LEAST_SENSITIVITY, np.sqrt(freedoms)
    inverse = root[:, None] * np.linalg.pinv(right[strong] * root)
    return np.asarray(inverse @ (left[:, strong] / sizes[strong]).T)


def _jacobian(stop: Stop, later: Stop | None, engine: Engine, finite: bool) -> Array:
    """The Jacobian of the offset at `later`, or else just after the burn, in this stop's offset and its Δv."""
    nudges = PROBE * np.hstack([np.eye(_OFFSETS + 3), -np.eye(_OFFSETS + 3)])
    here = Cylinder(stop.before)
    states = here.states(here.of_state(stop.before) + nudges[:6])
    lag = nudges[_LAG] / (here.rate * stop.before.speed)
    # From a moment just after the epoch, so that a probe that is early still has its ephemeris.
    times = stop.time + lag + max(lag.max() - stop.time, 0)
    swarm = Swarm(engine, states, times, stop.craft.mass, finite, math.inf)
    swarm.lag, swarm.mass = lag, swarm.mass * (1 + nudges[_MASS])
    dv = _planned(stop)[:, None] + nudges[_OFFSETS:]
    if stop.is_arc:
        swarm.thrust(stop, dv)
    else:
        swarm.kick(stop, in_space(dv, stop.frame, swarm.states))
    if later:
        swarm.coast_to(later)
        offsets = _arrive(swarm, later, 0.0)
    else:
        swarm.slide_to(stop.after, stop, earliest=0.0)
        offsets = _offsets(swarm, stop.after, stop.cut_off, None, 0.0)
    ahead, behind = np.hsplit(offsets, 2)
    return (ahead - behind) / (2 * PROBE)


def retargeted_burn(swarm: Swarm, stop: Stop, gain: Array, unknown: Array) -> Array:
    """Bring the runs to their ignitions, and give each its Δv in the burn's frame. `unknown` is navigation's error."""
    # einsum, unlike BLAS, gives the same bits however many threads there are.
    return np.asarray(_planned(stop)[:, None] + np.einsum("ij,jk->ik", gain, _arrive(swarm, stop, unknown)))


def _arrive(swarm: Swarm, stop: Stop, unknown: Array | float) -> Array:
    if not stop.follows:
        swarm.slide_to(stop.before, stop, unknown)
    swarm.lag = np.where(swarm.lost, 0.0, swarm.time - stop.time)
    return _offsets(swarm, stop.before, stop.time, stop.dynamics.craft.mass, unknown) * ~swarm.lost


def _offsets(swarm: Swarm, nominal: State, time: float, mass: float | None, unknown: Array | float) -> Array:
    here = Cylinder(nominal)
    apart = here.coordinates(swarm.states + unknown) - here.of_state(nominal)
    lag = np.broadcast_to((swarm.time - time) * here.rate * nominal.speed, swarm.mass.shape)
    return np.vstack([apart, lag, swarm.mass / (mass or swarm.mass) - 1])


def _planned(stop: Stop) -> Array:
    return stop.burn.dv if stop.burn else np.zeros(3)
