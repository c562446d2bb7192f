"""All that Orekit or GMAT is told of a flight: constants, start states, times, and Δv or thrust. No later state."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import erfa
import numpy as np

from sim.body import EARTH, Body
from sim.flight import Flight
from sim.forces import third_bodies
from sim.forces.gravity import EGM2008, EGM2008_MU, EGM2008_RADIUS
from sim.local_frames import Frame
from sim.spacecraft import Spacecraft
from sim.vectors import Array
from validation.peers.air import AirTable, air_table
from validation.peers.moon import MoonTable, from_celestial, moon_table

ASTRONOMICAL_UNIT = 149_597_870.7
# A peer needs a mass. Where the mission gives none, nothing depends on it.
_ANY_MASS = 1000.0

# Degree, order, and the fully normalised C and S.
Harmonic = tuple[int, int, float, float]


@dataclass(frozen=True)
class Vehicle:
    """The spacecraft, which has no name, or a target. `start` is position and velocity."""

    name: str | None
    start: tuple[float, ...]
    craft: Spacecraft


@dataclass(frozen=True)
class Firing:
    """An impulse of `dv`, or else `thrust` along it from the waypoint before. With no `isp`, no mass is lost."""

    label: str
    dv: tuple[float, ...]
    frame: Frame
    isp: float | None
    thrust: float | None


@dataclass(frozen=True)
class Waypoint:
    """A time at which the peer gives its states: at the end of a coast, or of a firing."""

    leg: int
    step: int
    time: float
    firing: Firing | None = None


@dataclass(frozen=True)
class Scenario:
    """A flight in the working frame, with `epoch` in days of TT since J2000. The first vehicle is the craft.

    With `own_earth` the peer turns the Earth by its own theory, and otherwise evenly about z, as `body` says.
    `sunlight` is the pressure at 1 au in N/m². With no `moon` table, the peer takes its own Moon.
    `sun_turn` is a matrix on celestial axes, by which the peer turns its Sun for the sake of its pull.
    """

    title: str
    peer: str
    epoch: float
    body: Body
    forces: tuple[str, ...]
    own_earth: bool
    harmonics: tuple[Harmonic, ...]
    third_bodies: dict[str, float]
    sunlight: float | None
    air: AirTable
    moon: MoonTable
    vehicles: tuple[Vehicle, ...]
    waypoints: tuple[Waypoint, ...]
    sun_turn: list[list[float]] | None
    stopped: str | None
    knows_mass: bool
    accuracy: float
    frozen_pole: bool = False  # for Orekit only


def scenario_of(title: str, flight: Flight, peer: str) -> Scenario:
    plan, body = flight.plan, flight.plan.body
    starts = [(None, plan.start), *plan.targets.items()]
    return Scenario(
        title=title,
        peer=peer,
        epoch=plan.epoch,
        body=body,
        forces=plan.forces,
        # GMAT's Earth has no other rate than the real one.
        own_earth=body.is_like(EARTH) and (peer == "gmat" or body.rotation_rate == EARTH.rotation_rate),
        harmonics=tuple(_harmonics(body, plan.forces)),
        third_bodies={name: mu for name, mu in third_bodies.MU.items() if name in plan.forces},
        sunlight=third_bodies.LIGHT_PRESSURE / ASTRONOMICAL_UNIT**2 / 1e3 if "srp" in plan.forces else None,
        air=air_table() if "drag" in plan.forces else (),
        moon=moon_table(peer, flight) if "moon" in plan.forces else (),
        vehicles=tuple(
            Vehicle(name, tuple(start.as_array().tolist()), _with_mass(plan.dynamics(name).craft))
            for name, start in starts
        ),
        waypoints=tuple(_waypoints(flight)),
        sun_turn=_onto_our_axes(plan.epoch).tolist() if peer == "gmat" and "sun" in plan.forces else None,
        stopped=flight.stopped,
        knows_mass=bool(plan.spacecraft.mass),
        # At the usual tolerance Orekit blurs the shadow's edges: by 76 m in 40 days of a transfer orbit.
        accuracy=1e-15 if peer == "orekit" and "srp" in plan.forces else 1e-13,
    )


def _onto_our_axes(epoch: float) -> Array:
    """GMAT finds the true equator and equinox by the theory of 1980, which would set its Sun 50 km aside in 2026."""
    return np.asarray(from_celestial("gmat", epoch).T @ erfa.pnm06a(erfa.DJ00, epoch))


def _with_mass(craft: Spacecraft) -> Spacecraft:
    return craft if craft.mass else replace(craft, mass=_ANY_MASS, dry_mass=None)


def _harmonics(body: Body, forces: tuple[str, ...]) -> Iterator[Harmonic]:
    """A peer's field has one μ and one radius, so EGM2008 is rescaled to the body's."""
    if "j2" in forces:
        yield 2, 0, -body.j2 / math.sqrt(5), 0.0
    if "tesseral" in forces:
        for (degree, order), (c, s) in EGM2008.items():
            scale = EGM2008_MU / body.mu * (EGM2008_RADIUS / body.radius) ** degree
            yield degree, order, c * scale, s * scale


def _waypoints(flight: Flight) -> Iterator[Waypoint]:
    """The burns are the plan's, and only their times are the flight's."""
    # A target that comes down while the engine runs ends the comparison before the burn does.
    end = min([flight.duration, *(arcs[-1].end_time for arcs in flight.target_arcs.values() if arcs)])
    craft = _with_mass(flight.plan.spacecraft)
    for index, (planned, flown) in enumerate(zip(flight.plan.legs, flight.legs, strict=False)):
        # A leg that stopped the flight may have ended before its burn.
        burn = planned.burn if flown.burn or index < len(flight.finished_legs) else None
        yield Waypoint(index, flown.step, flown.burn.time if flown.burn else flown.time)
        if burn:
            engine = burn.engine(craft)
            thrust = engine.thrust if flight.plan.finite and burn.lasts(craft) > 0 else None
            firing = Firing(burn.label, tuple(burn.dv.tolist()), burn.frame, engine.isp, thrust)
            craft = burn.leaves(craft)
            yield Waypoint(index, flown.step, min(flown.time, end), firing)
