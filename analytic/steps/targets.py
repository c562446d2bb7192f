"""The orbit on which the closed form sees a target."""

import math

from analytic.mechanics.conic import Conic
from analytic.mechanics.precession import in_plane_rates, precessed
from sim.mission.spec import MissionSpec
from sim.state import State

_NEAR_CIRCLE = 0.01


def target_orbit(mission: MissionSpec, name: str, met: float, time: float = 0.0) -> Conic:
    """Give the orbit, and the place on it at `time`, that leads to where the target is when it is `met`.

    So the burns in a target's file count as made already. Any J2 has acted until `time`.
    """
    body, has_j2 = mission.body, "j2" in mission.forces
    orbit, known_at = Conic(mission.targets[name], body.mu), 0.0
    if (ephemeris := mission.ephemerides.get(name)) and orbit.is_closed:
        known_at = min(met, ephemeris.end)  # a plan that ends later is refused, once its length is known
        if has_j2:
            # After whole revolutions J2's periodic terms are those of the epoch, so only the lasting change is left.
            anomaly_rate, perigee_rate = in_plane_rates(orbit, body)
            rate = anomaly_rate + perigee_rate if orbit.eccentricity < _NEAR_CIRCLE else anomaly_rate
            known_at -= known_at % (math.tau / rate)
        orbit = Conic(State.from_array(ephemeris.at(known_at)), body.mu)
    if time == known_at or not orbit.is_closed:
        return orbit
    return precessed(orbit, body, time - known_at) if has_j2 else orbit.after(time - known_at)
