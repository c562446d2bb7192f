"""The stops that every run makes, as the nominal flight makes them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sim.columns import lengths
from sim.dynamics import Dynamics
from sim.elements import period_of
from sim.flight import Arc, Flight
from sim.flight_plan import Burn
from sim.local_frames import Frame
from sim.mission.spec import MissionSpec
from sim.sampling import sample_arc, turning_rates
from sim.spacecraft import Spacecraft
from sim.state import State
from sim.vectors import Array, norm
from validation.dispersion.lowest import SHORT_ARC

# Times the flight's least radius: no run that is still near the flight has its lowest point there.
# One that has strayed makes stops of its own.
_FAR_ABOVE = 1.25


@dataclass(eq=False)
class Stop:
    """Coast to `time` under `dynamics`, then burn until `cut_off`. `before` and `after` are the nominal states.

    `craft` has the engine that fires here. With guidance, `gain` turns a run's offset into the change to the burn.
    """

    time: float
    cut_off: float
    dynamics: Dynamics
    before: State
    after: State
    craft: Spacecraft
    is_arc: bool
    burn: Burn | None = None
    leg: int | None = None  # the flight plan's leg that ends here
    may_trim: bool = False
    slower: float = 1.0  # how many times as long the stated engine would take over a burn with a duration
    follows: bool = False  # with no coast since the stop before
    gain: Array | None = None

    @property
    def frame(self) -> Frame:
        return self.burn.frame if self.burn else "inertial"


def stops_of(mission: MissionSpec, flight: Flight, with_trims: bool) -> list[Stop]:
    stops, finite = list[Stop](), flight.plan.finite
    ends = [state.radius for arc in flight.arcs for state in (arc.start, arc.end)]
    lowest = min([*ends, *(radius for arc in flight.arcs for _, radius in arc.periapses)], default=0.0)
    lowest = max(lowest, mission.floor)
    for index, (planned, leg) in enumerate(zip(flight.plan.legs, flight.legs, strict=True)):
        dynamics, craft = flight.dynamics_before_leg(index), _trimming_craft(mission, flight, index)
        ignition, before = (leg.burn.time, leg.burn.before) if leg.burn else (leg.time, leg.state)
        is_arc = finite and craft.has_engine
        on_pad = flight.plan.body.is_standing(before)
        if on_pad and not leg.burn:
            continue
        inside = {} if on_pad else _on_the_way(flight, index, ignition, with_trims, lowest)
        times = sorted(inside)
        for time, values in zip(times, flight.sample(np.array(times)), strict=True):
            state = State.from_array(values)
            stops.append(Stop(time, time, dynamics, state, state, craft, is_arc, may_trim=inside[time]))
        burn = planned.burn and planned.burn.sized_for(dynamics.craft)
        if burn and burn.dv.any():
            craft, is_arc = burn.engine(dynamics.craft), leg.time > ignition
        follows = on_pad or ignition <= flight.before_leg(index)[0]
        stop = Stop(ignition, leg.time, dynamics, before, leg.state, craft, is_arc, burn, index)
        stops.append(replace(stop, follows=follows, slower=_slower(burn, dynamics.craft)))
    return stops


def _on_the_way(flight: Flight, index: int, end: float, with_trims: bool, lowest: float) -> dict[float, bool]:
    """The times inside a leg's coast, and whether each is a trim's."""
    (start, state), mu = flight.before_leg(index), flight.plan.body.mu
    inside: dict[float, bool] = {}
    if flight.plan.forces:
        coasts = [arc for arc in flight.legs[index].arcs if arc.end_time <= end]
        inside = {time: False for arc in coasts for time in _low_times(arc, mu, _FAR_ABOVE * lowest)}
    if with_trims and (length := end - start) > 0.05 * (period := period_of(state, mu)):
        # One early, while an error is cheap to correct, and one late, to steer the position home.
        inside |= dict.fromkeys([start + 0.15 * min(length, period), end - min(period / 4, length / 2)], True)
    return inside


def _low_times(arc: Arc, mu: float, ceiling: float) -> list[float]:
    """Times to stop at: a short arc apart under the `ceiling`, and a revolution apart above it."""
    times, states = sample_arc(arc, mu, SHORT_ARC / 4)
    radii, rates = lengths(states.T[:3]), turning_rates(states, mu)
    spacings = np.where(np.minimum(radii[1:], radii[:-1]) < ceiling, SHORT_ARC, math.tau)
    counted = np.append(0.0, np.cumsum(np.diff(times) * rates[1:] / spacings))
    marks = np.linspace(0, counted[-1], math.ceil(counted[-1]) + 1)[1:-1]
    return list(np.interp(marks, counted, times).tolist())


def _slower(burn: Burn | None, craft: Spacecraft) -> float:
    stated = craft.with_engine(burn.thrust, burn.isp) if burn else craft
    if not (burn and burn.duration and stated.has_engine):
        return 1.0
    ratio = stated.burn_time(norm(burn.dv)) / burn.duration
    return ratio if ratio > 1.01 else 1.0


def _trimming_craft(mission: MissionSpec, flight: Flight, index: int) -> Spacecraft:
    """The craft with its step's engine, or else its own. What neither gives is the next burn's, or the last's."""
    legs, step = flight.plan.legs, mission.steps[flight.legs[index].step - 1]
    craft = flight.dynamics_before_leg(index).craft.with_engine(step.thrust, step.isp)
    near = (legs[at].burn for at in (*range(index, len(legs)), *range(index)[::-1]))
    if not (craft.thrust and craft.isp) and (burn := next(filter(None, near), None)):
        return craft.with_engine(craft.thrust or burn.thrust, craft.isp or burn.isp)
    return craft
