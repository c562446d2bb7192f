"""Write the optimiser's choices as an ordinary mission, keeping the user's own words for the goals."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from analytic.optimiser.front import Move
from burnproof.formats.mission_file.document import Keys, MissionDocument
from burnproof.formats.mission_file.step_keys import written_claims
from burnproof.formats.values.table import Table
from sim.mission.goals import Claim
from sim.mission.steps import CustomBurn, Relocate, Rendezvous, Transfer, Wait


def rewritten(document: MissionDocument, moves: Sequence[Move], kept: int) -> MissionDocument:
    """The first `kept` moves stay as they were written."""
    given = [Table(step).values for step in document.tables["steps"]]
    claims: dict[Claim, Any] = {}
    for keys, step in zip(given, document.spec.steps, strict=True):
        claims.update(zip(step.expect, written_claims(keys), strict=True))
    steps = []
    for number, move in enumerate(moves):
        keys = own = {} if move.origin is None else given[move.origin]
        if number >= kept:
            keys = _keys(document, move, own) | {key: own.get(key) for key in ("thrust", "isp")}
        expect = [claims.get(claim) or _claim_keys(claim) for claim in move.step.expect]
        keys = {**keys, "do": None, "expect": expect or None}
        steps.append({"do": move.step.do} | {key: value for key, value in keys.items() if value is not None})
    return document.with_tables(steps=steps)


def _keys(document: MissionDocument, move: Move, given: Keys) -> Keys:
    step = move.step

    def angle(key: str) -> Any:
        value = getattr(step, key)
        if key in given and value == getattr(document.spec.steps[move.origin or 0], key):
            return given[key]
        return None if value is None else f"{math.degrees(value):.14g} deg"

    direction = getattr(step, "direction", "shortest")
    way = {"direction": None if direction == "shortest" else direction}
    match step:
        case Wait():
            return {"revolutions": _tidy(step.revolutions), "duration": _seconds(step.duration)}
        case CustomBurn():
            dv = [f"{part * 1000 + 0.0:.15g} m/s" for part in np.round(step.dv, 15).tolist()]
            return {"label": step.label, "frame": step.frame, "dv": dv}
        case Transfer():
            size = {key: given.get(key) for key in ("altitude", "radius")}
            angles = {key: angle(key) for key in ("inclination", "raan", "longitude")}
            return size | angles | _route(step)
        case Rendezvous():
            behind = given.get("behind", f"{step.behind * 1000:.15g} m") if step.behind else None
            goal = {"target": step.target, "behind": behind, "duration": _seconds(step.duration)}
            return goal | _route(step) | way
        case Relocate():
            return {"by": angle("by"), "longitude": angle("longitude"), "revolutions": step.revolutions} | way
    return given


def _route(step: Transfer | Rendezvous) -> Keys:
    return {
        "node": step.leave_from,
        "via_radius": step.via_radius and f"{_tidy(step.via_radius)} km",
        "phasing": step.loop_period and step.phasing,
        "revolutions": step.revolutions,
        "loop_period": step.loop_period and f"{step.loop_period:.2f} s",
    }


def _claim_keys(claim: Claim) -> Keys:
    """Write a claim that the optimiser adds, to hold its own burns to a slot."""
    if claim.quantity == "eccentricity":
        return {claim.quantity: round(claim.value, 11), "within": float(f"{claim.within:.3g}")}
    scale, unit = (1.0, "km") if claim.quantity == "semi_major_axis" else (math.degrees(1), "deg")
    value = f"{round(claim.value * scale, 9) + 0.0:.14g} {unit}"
    return {claim.quantity: value, "within": f"{claim.within * scale:.3g} {unit}"}


def _seconds(duration: float | None) -> str | None:
    return None if duration is None else f"{duration!r} s"


def _tidy(value: float | None) -> float | None:
    return int(value) if value is not None and value == int(value) else value
