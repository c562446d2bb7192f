"""What the corrector reads off a trial flight. The checks measure the same things with code of their own."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize_scalar

from analytic.mechanics.conic import Conic
from sim.body import Body
from sim.flight import FlownLeg
from sim.flight_plan import BurnKind
from sim.mission.goals import Claim
from sim.state import State
from sim.vectors import POLE, Array, Vector, angle_about, angle_between, cross, unit, wrapped

# The corrector counts everything in m/s: there are so many in a km/s, and so many are worth a radian.
IN_A_KM_S, IN_A_RADIAN = 1000.0, 300.0


def offset(state: State, wanted: State) -> Array:
    """Measure up, along and across, then the same for velocity. The axes curve with the orbit, to stay linear."""
    normal, rate = wanted.normal, wanted.speed / wanted.radius

    def motion(of: State) -> Array:
        outward = unit(of.r)
        return np.array([of.v @ outward, of.v @ cross(normal, outward), of.v @ normal])

    along = wanted.radius * angle_about(normal, wanted.r, state.r)
    place = [state.radius - wanted.radius, along, state.r @ normal]
    return np.concatenate([rate * np.array(place), motion(state) - motion(wanted)]) * IN_A_KM_S


def far_point(legs: Sequence[FlownLeg], wanted: float) -> tuple[float, float, float]:
    """Measure the radius of the midcourse burn, and the climb rates before and after it.

    That is a thrust arc's greatest if `wanted` is beyond both orbits, and otherwise the one half way through.
    """
    fired = [(leg.burn, leg) for leg in legs if leg.burn and leg.burn.kind is not BurnKind.TRIM]
    index = next(index for index, (burn, _) in enumerate(fired) if burn.kind is BurnKind.MIDCOURSE)
    burn, leg = fired[index]
    rising, falling = (float(state.v @ unit(state.r)) for state in (burn.before, leg.state))

    def radius(share: float) -> float:
        time = burn.time + share * burn.duration
        arc = next(arc for arc in reversed(leg.arcs) if arc.start_time <= time)
        return float(np.linalg.norm(arc.at(np.array([time]))[0, :3]))

    if not burn.duration:
        return leg.state.radius, rising, falling
    earlier = fired[index - 1][0].before.radius if index else 0.0
    if max(earlier, legs[-1].state.radius) >= wanted:
        return radius(0.5), rising, falling
    top = minimize_scalar(
        lambda share: -radius(share), bounds=(0, 1), method="bounded", options={"xatol": 1e-7}
    )
    return -float(top.fun), rising, falling


def climb_and_heading(legs: Sequence[FlownLeg], pole: Vector) -> tuple[float, float]:
    """Measure the flight-path angle after the first burn, and that burn's azimuth."""
    state, dv = next((leg.state, leg.burn.dv) for leg in legs if leg.burn)
    up = unit(state.r)
    return math.asin(up @ unit(state.v)), -angle_about(up, pole, dv)


def claim_error(claim: Claim, body: Body, time: float, state: State) -> float:
    """Measure the miss of a claim about the spacecraft alone."""
    orbit = Conic(state.turned(np.array(claim.axes or body.equator(time))), body.mu)
    found = {
        "radius": state.radius,
        "altitude": state.radius - body.radius,
        "geodetic_altitude": body.height(state.r, time),
        "speed": state.speed,
        "semi_major_axis": 1 / (orbit.inverse_axis or 1e-300),
        "period": math.tau / math.sqrt(body.mu * max(orbit.inverse_axis, 1e-12) ** 3),
        "c3": -body.mu * orbit.inverse_axis,
        "eccentricity": orbit.eccentricity,
        "inclination": angle_between(POLE, orbit.normal),
        "raan": raan_of(orbit.normal),
        "longitude": body.longitude(state.r, time),
        "latitude": body.latitude(state.r, time),
        "perigee_altitude": orbit.periapsis_radius - body.radius,
        "apogee_altitude": min(orbit.apoapsis_radius, 1e12) - body.radius,
        "argument_of_perigee": orbit.argument_of_periapsis,
        "elapsed": time,
    }[claim.quantity]
    is_angle = claim.quantity in ("raan", "longitude", "argument_of_perigee")
    return wrapped(found - claim.value) if is_angle else found - claim.value


def raan_of(normal: Vector) -> float:
    return math.atan2(normal[0], -normal[1])
