"""Did each transfer and phasing loop take the route that the tables ask for?

Away from two-body impulses, a route may bend as far as docs/methods/verification.md allows.
"""

import math
from collections.abc import Iterator

import numpy as np

from benchmarks.mutants.judge.geometry import RADIUS, SPIN, Array, Orbit, angle_between
from benchmarks.mutants.judge.reflight import Check, Firing, Reflight

_HALF_OF_THE_ORBIT = math.radians(95)


def checks(flight: Reflight) -> Iterator[Check]:
    step = flight.step
    if step["do"] not in ("transfer", "rendezvous", "relocate"):
        return
    burns = [firing for firing in flight.firings if firing.kind != "trim" and firing.dv > 1e-11]
    if "burns" in step:
        whole = sum(firing.dv for firing in flight.firings)
        yield "count of burns", len(burns) != step["burns"], 0
        yield "Δv of the trims", whole - sum(burn.dv for burn in burns), max(0.05 * whole, 1e-3) + 1e-9
    if "via_altitude" in step:
        farthest = _farthest(np.linalg.norm(flight.states[:3], axis=0), flight.times)
        yield "far point", farthest - RADIUS - step["via_altitude"], flight.position
    if "plane_change" in step:
        yield _plane_change(flight, burns)
    if "node" in step:
        line = np.cross(Orbit.of(flight.state).normal, Orbit.of(flight.start).normal)
        line *= 1 if step["node"] == "ascending" else -1
        leaving = [burn for burn in burns if burn.kind in ("departure", "plane change")]
        yield (
            "node of departure",
            min((angle_between(line, burn.before[:3]) for burn in leaving), default=math.pi),
            _HALF_OF_THE_ORBIT,
        )
    if "from" in step and burns:
        line = Orbit.of(burns[0].before).shape * (1 if step["from"] == "periapsis" else -1)
        yield "apsis of departure", angle_between(line, burns[0].before[:3]), _HALF_OF_THE_ORBIT
    if step.keys() & {"revolutions", "direction", "phasing"}:
        yield from _loop(flight, burns)


def _farthest(radii: Array, times: Array) -> float:
    """Return the greatest radius, by a parabola through the highest sample and the nearest on either side of it."""
    top = int(radii.argmax())
    before, after = np.flatnonzero(times < times[top] - 1), np.flatnonzero(times > times[top] + 1)
    if not (len(before) and len(after)):
        return float(radii[top])
    near = [before[-1], top, after[0]]
    curve = np.polyfit(times[near] - times[top], radii[near], 2)
    is_at_a_burn = np.count_nonzero(np.abs(times - times[top]) < 1e-6) > 1
    return float(radii[top] if is_at_a_burn else curve[2] - curve[1] ** 2 / (4 * curve[0]))


def _plane_change(flight: Reflight, burns: list[Firing]) -> Check:
    where = flight.step["plane_change"]
    turns = {
        one: angle_between(Orbit.of(one.before).normal, Orbit.of(one.after).normal) for one in flight.firings
    }
    total = sum(turns.values())
    if where in ("before", "after"):
        own = [
            burn for burn in (burns[:1] if where == "before" else burns[-1:]) if burn.kind == "plane change"
        ]
    else:
        own = [burn for burn in burns if burn.kind == ("arrival" if where == "with_arrival" else "departure")]
    asked = total if isinstance(where, str) else math.radians(where)
    allowed = flight.angle if flight.is_exact else math.radians(0.1) + 0.1 * total
    return "place of the plane change", sum(turns[burn] for burn in own) - asked, allowed


def _loop(flight: Reflight, burns: list[Firing]) -> Iterator[Check]:
    """The loop lies between the parts of a split burn, or between the phasing burns.

    If trims did the work of those burns, or those come together and a trim ends the loop, the whole step is the loop.
    """
    step, kinds = flight.step, ("start phasing", "end phasing")
    ends = [burn for burn in burns if burn.kind in kinds or ", part" in burn.reported["label"]]
    if step.get("phasing") in ("departure", "arrival"):
        yield "splitting of the burn", [burn.kind for burn in ends] != [step["phasing"]] * 2, 0
    began, ended, swept = flight.began, flight.time, flight.state[6] - flight.start[6]
    if len(ends) > 1:
        first = ([burn for burn in ends if burn.kind == kinds[0]] or ends[:1])[-1]
        last = ends[ends.index(first) + 1]
        if last.before[6] - first.after[6] > math.pi or flight.firings[-1] is last:
            began, ended, swept = first.cut_off, last.ignition, last.before[6] - first.after[6]
    allowed, count = flight.angle if flight.is_exact else math.pi / 2, max(round(swept / math.tau), 1)
    yield "revolutions of the loop", swept - math.tau * step.get("revolutions", count), allowed
    if step.get("direction") in ("ahead", "behind"):
        path = flight.targets.get(step.get("target"))
        gain = swept - (path(ended)[6] - path(began)[6] if path else SPIN * (ended - began))
        yield "direction of the loop", not 0 < (gain if step["direction"] == "ahead" else -gain) < math.tau, 0
    if "loop_period" in step:
        spacing = Orbit.of(flight.state).period / count
        yield "period of the loop", (ended - began) / count - step["loop_period"], 0.55 * spacing
