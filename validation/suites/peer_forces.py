"""Each force against the peer's own, on the same constants. The measure is how far the force moves the end."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from analytic.mechanics.conic import Conic
from sim.body import EARTH
from sim.dynamics import Dynamics
from sim.engines.scipy_engine import ScipyEngine
from sim.forces import atmosphere, ephemeris, third_bodies
from sim.state import State
from sim.vectors import norm
from validation.peers.process import ask_peer
from validation.suites.case import Case, measured
from validation.suites.forces import CRAFT, DAY, EQUINOX


def peer_forces(peer_python: str | None) -> Iterator[Case]:
    low = Conic.from_elements(EARTH.mu, 6778.0, 0.001, math.radians(51.6), 0.3, 1.0).state
    high = Conic.from_elements(EARTH.mu, 42164.0, 0.01, math.radians(3), 0.3, 1.0).state
    area_to_mass = (CRAFT.area or 0.0) / (CRAFT.mass or 1.0)
    radii = np.linspace(6700, 6850, 151)
    times = np.linspace(0, 3 * DAY, 145)
    tables = {name: ephemeris.positions(name, EQUINOX, times).tolist() for name in ("sun", "moon")}
    light = [EARTH.radius, CRAFT.reflectivity, area_to_mass, third_bodies.LIGHT_PRESSURE]
    sun, moon = (
        {"force": "third_body", "constants": [third_bodies.MU[name]], "table": tables[name]}
        for name in tables
    )
    density = [radii.tolist(), atmosphere.log_density(radii - EARTH.radius).tolist()]
    drag = {"force": "atmospheric_drag", "constants": [CRAFT.drag_coefficient, area_to_mass], "air": density}
    srp = {"force": "radiation_pressure", "constants": light, "table": tables["sun"]}
    # force: start, duration, the share of its effect that may differ, and the peer's job
    trials: dict[str, tuple[State, float, float, dict[str, Any]]] = {
        "j2": (low, DAY / 2, 1e-6, {"force": "J2_perturbation", "constants": [EARTH.j2, EARTH.radius]}),
        "sun": (high, 3 * DAY, 1e-5, sun),
        "moon": (high, 3 * DAY, 1e-5, moon),
        # The peer's shadow has a hard edge, and its light shines along the line from the Sun to the Earth's centre.
        "srp": (high, 3 * DAY, 1e-2, srp),
        "drag": (low, DAY / 2, 1e-5, drag),
    }
    jobs = [
        {"do": "perturbed", "mu": EARTH.mu, "r": start.r.tolist(), "v": start.v.tolist(), "time": time, **job}
        for start, time, _, job in trials.values()
    ]
    answers = ask_peer(jobs, peer_python)
    still = replace(EARTH, rotation_rate=0.0)  # the peer's air does not turn
    for (name, (start, time, share, _)), theirs in zip(trials.items(), answers.results, strict=True):
        ours = ScipyEngine().coast(Dynamics(still, (name,), EQUINOX, CRAFT), 0.0, start, time).end.r
        effect = norm(ours - Conic(start, EARTH.mu).after(time).state.r)
        details: dict[str, Any] = {"peer": answers.peer, "version": answers.version, "effect_km": effect}
        apart = norm(ours - np.array(theirs))
        yield measured("forces", f"{name} against {answers.peer}", apart, share * effect, "km", **details)
