"""Did each step last as long as it was written to, and did the user's own burns fire as written?"""

import math
from collections.abc import Iterator

import numpy as np

from benchmarks.mutants.judge.geometry import size, unit
from benchmarks.mutants.judge.reflight import Check, Reflight


def checks(flight: Reflight) -> Iterator[Check]:
    yield "order in time", flight.backwards, flight.instant
    match flight.step["do"]:
        case "wait":
            may_trim = flight.tables.get("correct")  # for a claim, or to stay above min_altitude
            yield "absence of burns", any(not may_trim or one.kind != "trim" for one in flight.firings), 0
            yield from _until(flight) if "until" in flight.step else _coast(flight)
        case "stay" | "keep":
            yield from _coast(flight)
        case "burn":
            yield from _own_burn(flight)
        case "rendezvous" if "duration" in flight.step:
            ends = [flight.time, *(firing.cut_off for firing in flight.firings[-1:])]
            late = max(abs(end - flight.began - flight.step["duration"]) for end in ends)
            yield "time of arrival", late, flight.instant


def _coast(flight: Reflight) -> Iterator[Check]:
    """Trims may make a stay longer, but never shorter."""
    step = flight.step
    if "revolutions" in step:
        name, allowed = "angle coasted", flight.angle
        extra = flight.state[6] - flight.start[6] - math.tau * step["revolutions"]
    else:
        name, allowed, extra = "duration", flight.instant, flight.time - _due(flight)
    yield name, min(extra, 0) if step["do"] == "stay" and flight.firings else extra, allowed


def _due(flight: Reflight) -> float:
    """A timed wait keeps a clock that the user's own burns do not stop, and it gives way to a centred burn."""
    due, first = flight.step["duration"], flight.number - 1
    if flight.step["do"] == "wait":
        for step in reversed(flight.earlier_steps):
            if step["do"] != "burn" and not (step["do"] == "wait" and "duration" in step):
                break
            due, first = due + (step["duration"] if step["do"] == "wait" else 0), first - 1
        due -= sum(step["duration"] / 2 for step in flight.later_steps[:1] if step.get("centred"))
    return float(flight.step_starts[first][0] + due)


def _until(flight: Reflight) -> Iterator[Check]:
    """The height over the equator, or the climb rate, rises through zero at the end and not before."""
    point, states = flight.step["until"], flight.states
    if point.endswith("node"):
        values, allowed = states[2], flight.position
        sign = {"ascending_node": 1, "descending_node": -1}.get(point) or np.sign(states[5, -1])
    else:
        values = np.sum(states[:3] * states[3:6], axis=0) / np.linalg.norm(states[:3], axis=0)
        allowed, sign = flight.velocity, 1 if point == "periapsis" else -1
    yield "point waited for", values[-1], allowed
    sides = np.sign(sign * values[np.abs(values) > 2 * allowed])
    passed = np.diff(sides) != 0 if point == "node" else np.diff(sides) > 0
    yield "choice of the next such point", not len(sides) or sides[-1] > 0 or passed.any(), 0


def _own_burn(flight: Reflight) -> Iterator[Check]:
    """The corrector may change a burn to meet a later claim, and must leave it alone otherwise."""
    step = flight.step
    yield "count of own burns", len(flight.firings) != 1, 0
    for firing in flight.firings[:1]:
        command = np.array(firing.reported["command_km_s"])
        yield (
            "own burn's time",
            max(firing.ignition - flight.began, flight.time - firing.cut_off),
            flight.instant,
        )
        if flight.tables.get("correct") and any("expect" in one for one in [step, *flight.later_steps]):
            continue
        yield "own burn's frame", firing.reported["frame"] != step.get("frame", "VNB"), 0
        if "dv" in step:
            yield "own burn's Δv", size(command - step["dv"]), 1.1e-6
        else:
            along = {"prograde": 1, "retrograde": -1}[step["direction"]]
            yield "own burn's direction", size(unit(command) - [along, 0, 0]) * firing.dv, 1.1e-6
            yield "own burn's length", firing.needs - step["duration"], flight.instant
