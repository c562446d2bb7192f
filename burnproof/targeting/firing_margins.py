"""How much room a trial flight has left under `max_burn`, and within the step's `burns`."""

import math
from collections.abc import Iterator, Sequence

from analytic.mechanics.conic import Conic
from analytic.plan import PlannedStep
from analytic.transfers.firings import longest_firing
from burnproof.targeting.controls import Control
from burnproof.targeting.measures import IN_A_KM_S
from sim.flight import FlownLeg
from sim.mission.goals import first_of
from sim.mission.spec import MissionSpec
from sim.mission.terms import CountsBurns
from sim.vectors import norm

# Each is inside what the checks allow.
_TRIMS_SHARE, _TRIMS_LEAST = 0.045, 9e-4
_NEARLY = 0.95
_SHORTEST_REST = 2.0  # s


def firing_margins(
    mission: MissionSpec, step: PlannedStep, controls: Sequence[Control], legs: Sequence[FlownLeg]
) -> Iterator[tuple[str, float]]:
    """`legs` begins with the one before the controls."""
    sizes = [norm(control.burn.dv) if control.burn else 0.0 for control in controls]
    for control, size in zip(controls, sizes, strict=True):
        if control.least:
            yield "burns", (size - control.least) * IN_A_KM_S
    if first_of(CountsBurns, step.written.terms()):
        trims = sum(size for control, size in zip(controls, sizes, strict=True) if control.is_trim)
        yield "burns", (max(_TRIMS_SHARE * sum(sizes), _TRIMS_LEAST) - trims) * IN_A_KM_S
    has_passes = mission.finite and step.overtime is not None
    if (mission.limits.max_burn or has_passes) and not step.written.is_ascent:
        running, cut_off = (legs[0].burn.duration, legs[0].time) if legs[0].burn else (0.0, -math.inf)
        for control, before, leg in zip(controls, legs, legs[1:], strict=False):
            if control.burn and leg.burn:
                burn = mission.steps[control.step - 1].powering(control.burn)
                engine, lasts = burn.engine(before.dynamics.craft), burn.lasts(before.dynamics.craft)
                ignition = leg.burn.time - (0.0 if mission.finite else lasts / 2)
                running = lasts + running if ignition < cut_off + _SHORTEST_REST else lasts
                cut_off = ignition + lasts
                push, mu = (engine.thrust or 0.0) / (engine.mass or 1.0) * IN_A_KM_S, mission.body.mu
                if mission.limits.max_burn and not control.fixed:
                    yield "max_burn", (mission.limits.max_burn - running) * push
                if has_passes:
                    spare = _NEARLY * longest_firing(Conic(leg.burn.before, mu)) - lasts
                    yield "a quarter of a revolution for a firing", spare * push
