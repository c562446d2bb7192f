"""The places on an orbit that a flight with no target makes for."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from analytic.mechanics.anomalies import states_after
from analytic.mechanics.conic import Conic
from analytic.mechanics.precession import in_plane_rates, mean_axis, node_rate
from sim.elements import elements_of
from sim.flight import FlownLeg
from sim.mission.goals import HoldBox, ReachLongitude
from sim.vectors import POLE, Array
from validation.record import FlightRecord

_LOWEST = 1.02  # of the body's radius: a perigee under this is on the way down


@dataclass(frozen=True, eq=False)
class OrbitSlot:
    """A point that only coasts, and is where the spacecraft is at `time`, in `step`. Its rates are in rad/s."""

    step: int
    time: float
    orbit: Conic
    anomaly_rate: float
    perigee_rate: float = 0.0
    node_rate: float = 0.0

    @property
    def name(self) -> str:
        return f"the slot of step {self.step}"

    def states(self, times: Array) -> Array:
        """The slot's states at these times, as rows of six."""
        since = times - self.time
        states = states_after(self.orbit, since * self.anomaly_rate * self.orbit.period / math.tau).T
        of_node = Rotation.from_rotvec(np.outer(since * self.node_rate, POLE))
        turn = of_node * Rotation.from_rotvec(np.outer(since * self.perigee_rate, self.orbit.normal))
        return np.hstack([turn.apply(states[:, :3]), turn.apply(states[:, 3:])])


def slots_of(record: FlightRecord) -> list[OrbitSlot]:
    """Find where each `relocate` ends or, if there is none, the last closed orbit before any disposal."""
    legs = [leg for leg in record.flight.finished_legs if _is_closed(record, leg)]
    ends = {leg.step: leg for leg in legs if record.steps[leg.step - 1].written.changes_slot}
    disposal = min((step.number for step in record.steps if step.written.is_disposal), default=math.inf)
    lasting = [
        leg
        for leg in legs
        if leg.step < disposal
        and elements_of(leg.state, record.body.mu).periapsis_radius > _LOWEST * record.body.radius
    ]
    return [_slot_at(record, leg) for leg in list(ends.values()) or (lasting or legs)[-1:]]


def _is_closed(record: FlightRecord, leg: FlownLeg) -> bool:
    state = leg.state
    return state.has_plane and Conic(state, record.body.mu).is_closed and not record.body.is_on_surface(state)


def _slot_at(record: FlightRecord, leg: FlownLeg) -> OrbitSlot:
    body, orbit = record.body, Conic(leg.state, record.body.mu)
    if any(isinstance(goal, ReachLongitude | HoldBox) for goal in record.steps[leg.step - 1].goals):
        return OrbitSlot(leg.step, leg.time, orbit, body.rotation_rate)
    if "j2" not in record.mission.forces or mean_axis(orbit, body) <= 0:
        return OrbitSlot(leg.step, leg.time, orbit, math.tau / orbit.period)
    # In low orbit the osculating period is out by half a degree in each revolution.
    return OrbitSlot(leg.step, leg.time, orbit, *in_plane_rates(orbit, body), node_rate(orbit, body))
