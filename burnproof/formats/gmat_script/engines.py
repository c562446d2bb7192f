"""Impulsive burns, and the chemical thrusters of finite ones."""

import math
from dataclasses import dataclass

import numpy as np

from burnproof.formats.gmat_script.arithmetic import Linear
from burnproof.formats.gmat_script.frames import ScriptFrames
from burnproof.formats.gmat_script.resources import Resource
from burnproof.formats.gmat_script.statements import refusal
from sim.spacecraft import STANDARD_GRAVITY
from sim.vectors import norm

TANKS = ("ChemicalTank", "ElectricTank")


@dataclass(frozen=True)
class ScriptBurn:
    """`vector` is an impulse in km/s or, with a `thrust` in N, a direction. With no `isp`, no mass is lost."""

    frame: str
    vector: tuple[Linear, ...]
    isp: float | None
    tanks: frozenset[Resource]
    thrust: float | None = None


def impulse_of(burn: Resource, frames: ScriptFrames) -> ScriptBurn:
    frame, turn = frames.burn_axes(burn)
    dv = tuple(burn.linear(f"Element{axis}") for axis in (1, 2, 3))
    if turn is not None:
        dv = tuple(map(Linear, (turn @ [burn.number(f"Element{axis}") for axis in (1, 2, 3)]).tolist()))
    if not burn.flag("DecrementMass"):
        return ScriptBurn(frame, dv, None, frozenset())
    return ScriptBurn(frame, dv, _standard_isp(burn, burn.positive("Isp")), frozenset(_tanks(burn, frames)))


def thrust_of(burn: Resource, frames: ScriptFrames, line: int) -> ScriptBurn:
    """Several thrusters act as one engine, with the sum of their forces and of their flows."""
    thrusters = frames.resources.named_by(burn, "Thrusters", "ChemicalThruster")
    force, flow, tanks, used_frames = np.zeros(3), 0.0, set[Resource](), set[str]()
    for thruster in thrusters:
        _require_carried(thruster, "Thrusters", frames, burn.line_of("Thrusters"))
        frame, turn = frames.burn_axes(thruster)
        aim = np.array([thruster.number(f"ThrustDirection{axis}") for axis in (1, 2, 3)])
        if not 1e-30 < norm(aim) < 1e30:
            raise thruster.refusal("ThrustDirection1", "and the other two point nowhere. Give a direction.")
        own = _tanks(thruster, frames)
        thrust = _polynomial(thruster, "C", own[0]) * thruster.number("DutyCycle", 0)
        scaled = thrust * thruster.number("ThrustScaleFactor", 0)
        if not scaled < 1e12:
            raise thruster.refusal(
                "C1", "gives a thrust beyond any engine's. Check its units, which are newtons."
            )
        force += scaled * (aim if turn is None else turn @ aim) / norm(aim)
        used_frames.add(frame)
        if thruster.flag("DecrementMass"):
            flow += thrust / _standard_isp(thruster, _polynomial(thruster, "K", own[0]))
            tanks.update(own)
    if len(used_frames) != 1 or not norm(force):
        raise refusal(
            line,
            f"{burn.name} needs thrusters on the same axes, which together give some thrust. Correct them.",
        )
    direction = tuple(Linear(part / norm(force)) for part in force.tolist())
    return ScriptBurn(frame, direction, norm(force) / flow if flow else None, frozenset(tanks), norm(force))


def _standard_isp(engine: Resource, isp: float) -> float:
    """GMAT's g is 9.81 m/s² unless it is set. Ours is the standard one, so the Isp is scaled to the same exhaust."""
    return isp * engine.positive("GravitationalAccel") / (1000 * STANDARD_GRAVITY)


def _tanks(engine: Resource, frames: ScriptFrames) -> list[Resource]:
    tanks = frames.resources.named_by(engine, "Tank", "ChemicalTank")
    if not tanks:
        raise engine.refusal("Tank", "is not set, and GMAT needs one here. Name a tank.")
    for tank in tanks:
        _require_carried(tank, "Tanks", frames, engine.line_of("Tank"))
    return tanks


def _require_carried(part: Resource, field: str, frames: ScriptFrames, line: int) -> None:
    if part.name not in frames.craft.words(field):
        raise refusal(
            line, f"{part.name} is not on {frames.craft.name}. Add it to {frames.craft.name}.{field}."
        )


def _polynomial(thruster: Resource, letter: str, tank: Resource) -> float:
    """Give the thrust (C) or the Isp (K): a constant, and a term in the tank's pressure, which must not change."""
    for number in range(3, 17):
        if thruster.number(name := f"{letter}{number}"):
            raise thruster.refusal(
                name,
                f"is not 0, and burnproof reads only {letter}1 and {letter}2. Put the whole in {letter}1.",
            )
    value = thruster.number(f"{letter}1")
    if slope := thruster.number(f"{letter}2"):
        tank.word("PressureModel", ["PressureRegulated"])
        value += slope * tank.number("Pressure")
    if not 1e-30 < value < math.inf:
        raise thruster.refusal(f"{letter}1", f"gives {value:g}, and it must be over 0. Correct it.")
    return value
