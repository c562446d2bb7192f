"""What a flight-dynamics team asks of each firing: its length, attitude and place, and what it leaves."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from analytic.plan import ManoeuvrePlan
from sim.body import Body
from sim.elements import Elements, elements_of, mean_motion
from sim.engines import Engine
from sim.flight import Flight, FlownBurn, FlownLeg
from sim.flight_plan import Burn
from sim.forces import gravity_alone
from sim.forces.situation import along_the_law
from sim.mission.goals import MOST_STATIONARY_TILT
from sim.state import State
from sim.vectors import unit, wrapped

# Under an orbit that stays below this share of the stationary radius, the longitude only spins.
_LOWEST_DRIFT_ORBIT = 0.5
_NEARLY_ROUND = 0.01
_LONGEST_LAP = 10 * 86400.0


@dataclass(frozen=True, eq=False)
class FlownFiring:
    """Its figures are in km, s, rad and kg. What has no meaning, or is not known, is None.

    `length` is as flown or, for an impulse, what the stated engine would take. `longitude` is at ignition.
    The rest is at cut-off: `perigee` and `apogee` are osculating altitudes, and `drift` is eastward.
    """

    number: int  # among the flight's burns, from 1. A spiral's firings share one
    burn: FlownBurn
    propellant: float | None
    length: float | None
    gravity_loss: float | None
    estimated_loss: float | None
    attitude: tuple[float, float] | None
    longitude: float
    mass: float | None
    perigee: float
    apogee: float | None
    inclination: float | None
    period: float | None
    drift: float | None


def firings_of(
    plan: ManoeuvrePlan, flight: Flight, engine: Engine, losses: Sequence[float | None]
) -> Iterator[FlownFiring]:
    body, fired = flight.plan.body, (leg for leg in flight.legs if leg.burn)
    # A flight that was cut short has fewer burns than its plan.
    rows = zip(fired, flight.burns, plan.budget, losses, flight.propellants, strict=False)
    for number, (whole, burn, planned, loss, all_burnt) in enumerate(rows, start=1):
        for leg, burnt in _in_sunlight(whole) if burn.command.steering else [(whole, all_burnt)]:
            assert leg.burn
            orbit = elements_of(body.of_date(leg.state, leg.time), body.mu)
            rate = mean_motion(leg.state, body.mu)
            drifts = rate and _can_drift(orbit, body) and not burn.command.steering
            yield FlownFiring(
                number=number,
                burn=leg.burn,
                propellant=burnt,
                length=leg.burn.duration or planned.duration_s,
                gravity_loss=loss,
                estimated_loss=planned.estimated_loss_km_s,
                attitude=_attitude(leg.burn.command),
                longitude=body.longitude(leg.burn.before.r, leg.burn.time),
                mass=leg.dynamics.craft.mass if flight.plan.knows_propellant else None,
                perigee=orbit.periapsis_radius - body.radius,
                apogee=orbit.apoapsis_radius - body.radius if rate else None,
                inclination=orbit.inclination if leg.state.has_plane else None,
                period=math.tau / rate if rate else None,
                drift=_drift(leg, engine) if drifts else None,
            )


def _in_sunlight(leg: FlownLeg) -> Iterator[tuple[FlownLeg, float | None]]:
    """Give each of a spiral's firings as a leg of its own whose Δv points as the thrust does at its ignition."""
    whole, body = leg.burn, leg.dynamics.body
    assert whole and whole.craft and whole.command.steering  # noqa: PT018
    states = {arc.start_time: arc.start for arc in leg.arcs} | {leg.time: leg.state}
    craft = whole.craft
    for ignition, cut_off in whole.firings or ():
        before, dv = states[ignition], craft.dv_after(cut_off - ignition)
        weights = whole.command.steering.at(np.array([ignition - whole.time]))[0]
        pointing = along_the_law(weights.tolist(), tuple(before.r), tuple(before.v), body.radius, body.mu)
        aim = dv * unit(np.array(pointing))
        command = replace(whole.command, dv=before.axes("VNB") @ aim)
        burn = FlownBurn(command, whole.step, ignition, before, aim, cut_off - ignition, craft)
        craft = craft.after(dv)
        dynamics = replace(leg.dynamics, craft=craft)
        part = replace(leg, burn=burn, time=cut_off, state=states[cut_off], dynamics=dynamics)
        yield part, craft.mass_flow * burn.duration


def _attitude(command: Burn) -> tuple[float, float] | None:
    """Give the right ascension and declination or, in a local frame, yaw and pitch.

    Yaw turns from forward (V or T) towards the orbit's normal, and pitch rises from there outward (B or R).
    """
    if not command.dv.any():
        return None
    order = {"inertial": [0, 1, 2], "VNB": [0, 1, 2], "RTN": [1, 2, 0]}[command.frame]
    forward, left, up = command.dv[order]
    around, above = math.atan2(left, forward), math.atan2(up, math.hypot(forward, left))
    return (around + math.tau) % math.tau if command.frame == "inertial" else around, above


def _can_drift(orbit: Elements, body: Body) -> bool:
    """Say whether the orbit is high, clears the ground, and goes round the way that the body turns."""
    tilt = orbit.inclination if body.rotation_rate > 0 else math.pi - orbit.inclination
    return (
        orbit.apoapsis_radius > _LOWEST_DRIFT_ORBIT * body.stationary_radius
        and orbit.periapsis_radius > body.radius
        and tilt < MOST_STATIONARY_TILT
    )


def _drift(leg: FlownLeg, engine: Engine) -> float | None:
    """Measure the mean rate of the longitude on a coast from the end of `leg`: n − ω for two bodies.

    Under perturbations the osculating n of a stationary orbit is 0.03° a day too slow, so a revolution is flown.
    """
    gravity, body = gravity_alone(leg.dynamics), leg.dynamics.body
    rate, sense = mean_motion(leg.state, body.mu), math.copysign(1, body.rotation_rate)
    if gravity.forces:
        lap = min(math.tau / rate, _LONGEST_LAP)
        arc = engine.coast(gravity, leg.time, leg.state, leg.time + lap)
        if arc.ending != "time" or not mean_motion(arc.end, body.mu):
            return None
        # A nearly round orbit is held to its true longitude, as a stationary goal is.
        mean = elements_of(leg.state, body.mu).eccentricity > _NEARLY_ROUND
        start, end = (_along_orbit(state, body.mu, sense, mean) for state in (arc.start, arc.end))
        rate += wrapped(end - start - rate * lap) / lap
    return sense * rate - body.rotation_rate


def _along_orbit(state: State, mu: float, sense: float, mean: bool) -> float:
    """Measure the true longitude Ω + ω + ν, or the mean one Ω + ω + M, in the direction of flight."""
    orbit = elements_of(state, mu)
    anomaly, e = orbit.true_anomaly, orbit.eccentricity
    if mean:
        eccentric = math.atan2(math.sqrt(max(1 - e**2, 0.0)) * math.sin(anomaly), e + math.cos(anomaly))
        anomaly = eccentric - e * math.sin(eccentric)
    return sense * orbit.raan + orbit.argument_of_periapsis + anomaly
