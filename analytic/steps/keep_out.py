"""Plan a step another way if it would come nearer to a target than keep_out."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from analytic.impulses.chain import Orbiter
from analytic.impulses.nearness import least_distance
from analytic.mechanics.anomalies import angles_swept
from analytic.mechanics.conic import Conic
from analytic.steps.course import Course
from analytic.steps.set_time import clearance, require_clear_end
from sim.errors import InputError
from sim.flight_plan import AfterAngle
from sim.mission.goals import first_of
from sim.mission.step import Step
from sim.mission.steps import PhasingStep, Rendezvous
from sim.mission.terms import Lasts

_MORE_REVOLUTIONS, _WAITS = 4, (0.02, 0.25, 0.5, 1.0)  # the waits are in revolutions


def kept_out(step: Step, before: Course, after: Callable[[Step, Course], Course]) -> Course:
    """Take the first way that keeps clear, in time. If none does, the judge says how near the plain one comes."""
    plain = after(step, before)
    if not (before.mission.limits.keep_out and isinstance(step, PhasingStep)):
        return plain
    behind = step.meeting.behind if step.meeting else 0.0
    if _keeps_clear(before, plain, behind):
        return plain
    if step.meeting:
        require_clear_end(plain, plain.orbit, 0.0)
    for how, other, wait in _other_ways(step, before, plain):
        with suppress(InputError):
            (waited := before.copy()).sweep(wait * math.tau)
            if (tried := after(other, waited)).time <= max(before.latest, plain.time) and _keeps_clear(
                before, tried, behind
            ):
                tried.note(f"to stay outside keep_out, it {how}.")
                return tried
    cure = (
        "a duration, or a hold point on the near side"
        if step.meeting
        else "a transfer to another height first"
    )
    plain.advise(f"no way round keep_out was found. Try {cure}.")
    return plain


def _other_ways(step: PhasingStep, before: Course, plain: Course) -> Iterator[tuple[str, Step, float]]:
    if first_of(Lasts, step.terms()):
        return
    loops = [leg.trigger for leg in plain.legs[len(before.legs) :] if leg.is_loop]
    if step.revolutions is None and loops and isinstance(loops[0], AfterAngle):
        fewest = round(loops[0].angle / math.tau)
        for count in range(fewest + 1, fewest + 1 + _MORE_REVOLUTIONS):
            yield f"phases in {count} revolutions", replace(step, revolutions=count), 0.0
    for wait in _WAITS:
        yield f"first coasts for {wait:g} of a revolution", step, wait
    if isinstance(step, Rendezvous) and step.is_free:
        timed = replace(step, duration=plain.time - before.time)
        yield "goes round the target, and flies no phasing loop", timed, 0.0


def _keeps_clear(before: Course, after: Course, behind: float) -> bool:
    targets = [before.target(name) for name in before.mission.targets]
    least = clearance(before.mission, before.orbit, targets, behind)
    time, state = before.time, before.state
    for end in after.predictions[len(before.legs) :]:
        orbit = Conic(state, before.mission.body.mu)
        angle = float(angles_swept(orbit, np.array([end.time - time]))[0])
        passes = (least_distance(one.after(time - before.time), Orbiter.on(orbit), angle) for one in targets)
        if min(passes, default=least) < least * (1 - 1e-5):
            return False
        time, state = end.time, end.state
    return True
