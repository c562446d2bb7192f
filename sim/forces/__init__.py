"""The perturbations. A new one needs its function, and one line in FORCES."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

from sim.body import EARTH, Body
from sim.dynamics import Aiming, Dynamics
from sim.errors import InputError
from sim.forces import atmosphere, ephemeris, gravity, third_bodies
from sim.forces.situation import (
    Adder,
    Situation,
    Triple,
    Value,
    along_the_law,
    cross,
    dot,
    in_turn,
    plus,
    times,
)
from sim.local_frames import local_axes


@dataclass(frozen=True)
class Force:
    acceleration: Callable[[Situation], Triple]
    ephemeris: str | None = None
    earth_only: bool = True
    needs_area: bool = False
    earth_fixed: bool = False
    abrupt: bool = False  # it comes and goes within seconds


FORCES = {
    "j2": Force(gravity.oblateness, earth_only=False, earth_fixed=True),
    "tesseral": Force(gravity.harmonics, earth_fixed=True),
    "sun": Force(partial(third_bodies.attraction, name="sun"), "sun"),
    "moon": Force(partial(third_bodies.attraction, name="moon"), "moon"),
    "srp": Force(third_bodies.radiation_pressure, "sun", needs_area=True, abrupt=True),
    "drag": Force(atmosphere.drag, needs_area=True),
}


def require_data(dynamics: Dynamics, duration: float) -> None:
    body, craft = dynamics.body, dynamics.craft
    for name in dynamics.forces:
        if FORCES[name].earth_only and not body.is_like(EARTH):
            raise InputError(
                f'the force "{name}" is modelled for the Earth alone, and [body] is another. Leave the force out.'
            )
        if FORCES[name].needs_area and (craft.area is None or craft.mass is None):
            raise InputError(
                f'the force "{name}" needs a mass and an area. Add them to [spacecraft], such as '
                'mass = "2000 kg" and area = "20 m2".'
            )
        if source := FORCES[name].ephemeris:
            ephemeris.fitted(source, dynamics.epoch, int(duration // ephemeris.SPAN))
    if "j2" in dynamics.forces and not body.j2:
        raise InputError('the force "j2" needs the body\'s coefficient. Add j2 to [body].')


def span_of(dynamics: Dynamics) -> float:
    """How long one set of constants holds. The spans count from the epoch."""
    chosen, is_dated = [FORCES[name] for name in dynamics.forces], dynamics.body.orientation is not None
    varies = any(one.ephemeris or (one.earth_fixed and is_dated) for one in chosen)
    return ephemeris.SPAN if varies else math.inf


def constants(dynamics: Dynamics, span: int) -> dict[str, float]:
    """Every number that the equations of motion use. The keys depend only on the forces."""
    body, craft, thrust = dynamics.body, dynamics.craft, dynamics.thrust
    given = {"mu": body.mu}
    if dynamics.is_two_body:
        return given
    pole_x, pole_y, gained = _deviation(body, span)
    given |= {
        "radius": body.radius,
        "j2": body.j2,
        "rotation_rate": body.rotation_rate,
        "meridian": body.prime_meridian + gained,
        "pole_x": pole_x,
        "pole_y": pole_y,
        "pole_z": math.sqrt(1 - pole_x**2 - pole_y**2),
        "mass": craft.mass or 1.0,
        "drag_area": craft.drag_coefficient * (craft.area or 0.0),
        "lit_area": craft.reflectivity * (craft.area or 0.0),
    }
    for name in dynamics.forces:
        if source := FORCES[name].ephemeris:
            given |= ephemeris.fitted(source, dynamics.epoch, span)
    if thrust:
        given |= {"thrust": craft.thrust or 0.0, "flow": craft.mass_flow, "ignition": thrust.ignition}
        given |= {f"aim_{number}": part for number, part in enumerate(thrust.direction.tolist(), start=1)}
    return given


@lru_cache(maxsize=8192)
def _deviation(body: Body, span: int) -> tuple[float, ...]:
    """In one span the pole moves by 0.2″ at most."""
    return tuple(body.deviation((span + 0.5) * ephemeris.SPAN).tolist())


def acceleration(
    maths: Any,
    forces: Sequence[str],
    steering: Aiming | None,
    given: Mapping[str, Value],
    time: Value,
    state: Sequence[Value],
    add_up: Adder = in_turn,
) -> Triple:
    """The whole acceleration. `steering` is the thrust's frame, if the engine is running."""
    r, v = (state[0], state[1], state[2]), (state[3], state[4], state[5])
    squared = add_up([part**2 for part in r])
    pulls = [times(-given["mu"] * squared**-1.5, r)]
    if forces or steering:
        mass = given["mass"] - given["flow"] * (time - given["ignition"]) if steering else given["mass"]
        at = Situation(maths, add_up, given, time, r, v, squared, mass)
        pulls += [FORCES[name].acceleration(at) for name in forces]
        if steering:
            pulls.append(times(given["thrust"] / mass, _aim(at, steering)))
    x, y, z = (add_up(list(parts)) for parts in zip(*pulls, strict=True))
    return x, y, z


def abrupt_acceleration(
    maths: Any,
    forces: Sequence[str],
    given: Mapping[str, Value],
    time: Value,
    state: Sequence[Value],
    add_up: Adder = in_turn,
) -> tuple[Value, ...]:
    """The abrupt forces alone, if there are any.

    A tiny force that switches on is too faint for the step control, so an engine integrates a magnified copy too.
    """
    abrupt = [name for name in forces if FORCES[name].abrupt]
    return acceleration(maths, abrupt, None, {**given, "mu": 0.0}, time, state, add_up) if abrupt else ()


def _aim(at: Situation, frame: Aiming) -> Triple:
    def unit(vector: Triple) -> Triple:
        return times(dot(vector, vector) ** -0.5, vector)

    if frame == "steered":
        return unit(_steered(at))
    parts = at.given["aim_1"], at.given["aim_2"], at.given["aim_3"]
    if frame == "inertial":
        return parts
    first, second, third = local_axes(frame, at.r, at.v, cross, unit)
    return plus(times(parts[0], first), plus(times(parts[1], second), times(parts[2], third)))


def _steered(at: Situation) -> Triple:
    given, since = at.given, at.time - at.given["ignition"]
    weights = [given[f"aim_{n}"] + given[f"aim_{n + 7}"] * since for n in range(1, 8)]
    return along_the_law(weights, at.r, at.v, given["radius"], given["mu"])


def gravity_alone(dynamics: Dynamics) -> Dynamics:
    """The same dynamics, less the forces that depend on the vehicle."""
    return replace(dynamics, forces=tuple(name for name in dynamics.forces if not FORCES[name].needs_area))
