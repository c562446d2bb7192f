"""The forces against closed forms and well-known facts, and the two engines against each other."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from analytic.commanding import as_commanded
from analytic.mechanics.conic import Conic
from analytic.planner import plan_mission
from sim import forces
from sim.body import EARTH
from sim.dynamics import Dynamics
from sim.elements import elements_of
from sim.engines import INSTALL_FAST, Engine, engine_named, has_fast_engine
from sim.engines.scipy_engine import ScipyEngine
from sim.mission.spec import MissionSpec
from sim.mission.steps import Transfer
from sim.replay import fly
from sim.spacecraft import Spacecraft
from sim.vectors import norm, wrapped
from validation.suites.case import Case, measured

DAY = 86400.0
EQUINOX = 9575.0  # 2026-03-20, when GEO passes through the Earth's shadow
CRAFT = Spacecraft(mass=1000.0, area=20e-6)
ENGINES_AGREE_WITHIN = 1e-3

_GEO = Conic.from_elements(EARTH.mu, EARTH.stationary_radius).state


def force_suite() -> Iterator[Case]:
    engine = engine_named("taylor") if has_fast_engine() else ScipyEngine(1e-9)
    yield _node_drift(engine)
    yield _inclination_drift(engine)
    yield from _stable_longitudes(engine)
    yield from _thrust_tends_to_the_impulse()
    if has_fast_engine():
        yield from _engines_agree(engine)
        yield _harmonics_against_heyoka()
    else:
        yield Case("forces", "the cases that need heyoka", "skipped", reason=INSTALL_FAST)


def _against(name: str, wanted: float, found: float, allowed: float, unit: str) -> Case:
    return replace(measured("forces", name, found - wanted, allowed, unit), right=wanted, computed=found)


def _node_drift(engine: Engine) -> Case:
    """−(3/2) n J₂ (R/p)² cos i is of first order and for mean elements, so it is good to some 10 J₂."""
    axis, tilt, time = 7078.0, math.radians(51.6), 3 * DAY
    start = Conic.from_elements(EARTH.mu, axis, inclination=tilt).state
    end = engine.coast(Dynamics(EARTH, ("j2",)), 0.0, start, time).end
    rate = -1.5 * math.sqrt(EARTH.mu / axis**3) * EARTH.j2 * (EARTH.radius / axis) ** 2 * math.cos(tilt)
    wanted = math.degrees(rate * time)
    found = math.degrees(wrapped(elements_of(end, EARTH.mu).raan))
    name = "j2: the node's drift in 3 days, against the closed form"
    return _against(name, wanted, found, 10 * EARTH.j2 * abs(wanted), "deg")


def _inclination_drift(engine: Engine) -> Case:
    end = engine.coast(Dynamics(EARTH, ("j2", "sun", "moon"), 11_000.0), 0.0, _GEO, 365.25 * DAY).end
    found = math.degrees(elements_of(end, EARTH.mu).inclination)
    return _against("sun and moon: GEO tilts 0.75° to 0.95° in a year (2030)", 0.85, found, 0.1, "deg")


def _stable_longitudes(engine: Engine) -> Iterator[Case]:
    """A satellite that gains height drifts west, so a stable longitude has gain to its east and loss to its west."""

    def gain(longitude: float) -> float:
        anomaly = math.radians(longitude)
        start = Conic.from_elements(EARTH.mu, EARTH.stationary_radius, true_anomaly=anomaly).state
        end = engine.coast(Dynamics(EARTH, ("tesseral",)), 0.0, start, math.tau / EARTH.rotation_rate).end
        return elements_of(end, EARTH.mu).semi_major_axis - EARTH.stationary_radius

    for name, wanted in [("75° E", 75.0), ("105° W", -105.0)]:
        stable = gain(wanted - 20) < 0 < gain(wanted + 20)
        found = brentq(gain, wanted - 20, wanted + 20, xtol=0.01) if stable else wanted + 90
        yield _against(f"tesseral: a stable longitude near {name}", wanted, found, 1.0, "deg")


def _thrust_tends_to_the_impulse() -> Iterator[Case]:
    """A centred burn's error goes with the square of its length: ten times the thrust must cut it fiftyfold."""
    parking = Conic.from_elements(EARTH.mu, 6678.0, inclination=0.5, true_anomaly=-1.0).state
    allowed = None
    for thrust in (2e1, 2e2, 2e3, 2e4):
        craft = Spacecraft(mass=2000.0, isp=320.0, thrust=thrust)
        steps = (Transfer(radius=42164.0, inclination=0.0),)
        plan = plan_mission(MissionSpec("", parking, steps, spacecraft=craft, finite=True))
        flight = fly(as_commanded(plan).flight_plan, ScipyEngine())
        ideal = Conic(plan.predictions[-1].state, EARTH.mu).after(flight.duration - plan.duration)
        error = norm(flight.final.r - ideal.state.r)
        if allowed is not None:
            yield measured("forces", f"finite: {thrust:,.0f} kN against the impulse", error, allowed, "km")
        allowed = error / 50


def _engines_agree(taylor: Engine) -> Iterator[Case]:
    starts = {
        "GEO": (_GEO, 3 * DAY),
        "LEO": (Conic.from_elements(EARTH.mu, 6778.0, 0.001, 0.9).state, DAY / 4),
    }
    for name, (start, time) in starts.items():
        dynamics = Dynamics(EARTH, tuple(forces.FORCES), EQUINOX, CRAFT)
        first, second = (engine.coast(dynamics, 0.0, start, time).end.r for engine in (taylor, ScipyEngine()))
        title = f"every force, {name}, {time / DAY:g} d: the two engines"
        yield measured("forces", title, norm(first - second), ENGINES_AGREE_WITHIN, "km")


def _harmonics_against_heyoka() -> Case:
    import heyoka as hy  # noqa: PLC0415 (an extra)

    variables = hy.make_vars("x", "y", "z")
    points = np.random.default_rng(0).normal(size=(3, 20)) * 9000
    whole, zonal = (
        hy.cfunc(list(hy.model.egm2008_acc(variables, n, m)), variables)(points * 1000) / 1000
        for n, m in [(4, 4), (2, 0)]
    )
    given = forces.constants(Dynamics(EARTH, ("tesseral",)), 0) | {"mu": 0.0}
    ours = np.array(forces.acceleration(np, ["tesseral"], None, given, 0.0, [*points, *points]))
    error = np.linalg.norm(ours - (whole - zonal), axis=0) / np.linalg.norm(ours, axis=0)
    return measured("forces", "tesseral: against heyoka's EGM2008, relative", float(error.max()), 1e-6, "")
