"""Write the optimiser's choices as an ordinary mission, keeping the user's own words for the goals."""

import math
from collections.abc import Sequence
from typing import Any

from analytic.optimiser.front import Move
from analytic.optimiser.goals import Goals
from analytic.steps.relocate import Relocate
from analytic.steps.rendezvous import Rendezvous
from analytic.steps.transfer import Transfer
from analytic.steps.wait import Wait
from burnproof.mission import Mission
from burnproof.reading.table import Table

Keys = dict[str, Any]


def rewritten(mission: Mission, goals: Goals, moves: Sequence[Move]) -> Mission:
    given = [Table(step).values for step in mission._document["steps"]]
    slots = {
        name: {"altitude": "geo", "longitude": given[index]["longitude"]}
        for name, index in goals.slots.items()
    }
    targets = {**mission._document.get("targets", {}), **slots}
    steps = [_step(mission, move, {} if move.origin is None else given[move.origin]) for move in moves]
    return mission.replace(targets=targets or None, steps=steps)


def _step(mission: Mission, move: Move, given: Keys) -> Keys:
    step = move.step
    keys: Keys = {key: value for key, value in given.items() if key != "expect"}
    match step:
        case Wait():
            keys = {"duration": _exact(step.duration, "s"), "revolutions": _count(step.revolutions)}
        case Transfer():
            keys = {key: given.get(key) for key in ("altitude", "radius")}
            keys |= {key: given.get(key, _degrees(getattr(step, key))) for key in ("inclination", "raan")}
            keys |= {"node": step.leave_from, "via_radius": _exact(step.via_radius, "km")}
        case Rendezvous():
            keys = {
                "target": step.target,
                "node": step.node,
                "via_radius": _exact(step.via_radius, "km"),
                "phasing": None if step.phasing == "separate" else step.phasing,
                "revolutions": step.revolutions,
                "loop_period": step.loop_period and f"{step.loop_period:.2f} s",
                "direction": None if step.direction == "shortest" else step.direction,
            }
        case Relocate():
            as_given = step.by == getattr(mission._spec.steps[move.origin or 0], "by", None)
            keys = {
                "by": given.get("by") if as_given else _degrees(step.by),
                "longitude": given.get("longitude"),
            }
            keys |= {
                "revolutions": step.revolutions,
                "direction": None if step.direction == "shortest" else step.direction,
            }
    keys = {"do": step.do, **keys, "expect": _claims(mission, move, given) or None}
    return {key: value for key, value in keys.items() if value is not None}


def _claims(mission: Mission, move: Move, given: Keys) -> list[Any]:
    if move.origin is None or "expect" not in given:
        return []
    written = given["expect"] if isinstance(given["expect"], list | tuple) else [given["expect"]]
    pairs = zip(written, mission._spec.steps[move.origin].expect, strict=True)
    return [entry for entry, claim in pairs if claim in move.step.expect]


def _count(value: float | None) -> float | None:
    return int(value) if value is not None and value == int(value) else value


def _exact(value: float | None, unit: str) -> str | None:
    return None if value is None else f"{_count(float(value))!r} {unit}"


def _degrees(angle: float | None) -> str | None:
    return None if angle is None else f"{math.degrees(angle):.14g} deg"
