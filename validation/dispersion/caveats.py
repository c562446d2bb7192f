"""What the runs leave out, or do otherwise than the user might think."""

from collections.abc import Iterator

import numpy as np

from sim.mission.goals import LowerPerigee, ReachGraveyard, first_of
from sim.mission.terms import Coasts
from sim.vectors import Array
from validation.checks.check import Tolerances
from validation.dispersion import runs as rows
from validation.dispersion.runs import Job
from validation.record import FlightRecord

_LARGE_CORRECTION = 0.05  # km/s


def caveats(nominal: FlightRecord, job: Job, guided: bool) -> Iterator[str]:
    yield from _of_goals(nominal, job)
    yield from _of_navigation(job, guided)
    yield from _of_engines(job)
    if nominal.mission.margins:
        yield "Not used, as the runs measure the margin that is needed: [margins]."
    if (
        guided
        and job.stops[-1].gain is not None
        and (job.errors.burn_magnitude or job.errors.thrust or job.errors.burn_pointing)
    ):
        yield "The error of the last firing, be it a burn or a trim, stays in the final orbit. No Δv is carried for it."


def _of_goals(nominal: FlightRecord, job: Job) -> Iterator[str]:
    """What the user wrote that is checked on the flight with no errors, and not on each run."""
    events = [
        str(step.number)
        for step in nominal.steps
        if any(isinstance(term, Coasts) and term.duration is None for term in step.terms)
    ]
    if job.by_place:
        yield (
            "Each run burns where the flight with no errors does, and so earlier or later. Guidance steers back to "
            "that flight, and may change any burn and the length of any wait."
        )
    elif events:
        yield (
            f"Every run keeps the times of the flight with no errors, so in step {', '.join(events)} it does not wait "
            "for its own revolutions, apsis or node."
        )
    if not job.plan.finite and any(
        stop.gain is not None and stop.burn and stop.burn.pass_number for stop in job.stops
    ):
        yield "With impulses the passes keep their times, which costs more Δv. With finite burns, guidance moves them."
    if nominal.goal_count:
        yield (
            "Goals, stays and claims are checked on the flight with no errors. Each run is measured only at the "
            "rendezvous, at the end, and against the limits."
        )
    if any(met.behind for met in nominal.rendezvous):
        yield "Where a rendezvous has behind, the miss is from its hold point."
    if nominal.mission.limits.keep_out:
        yield "keep_out is checked on the flight with no errors, and not on the runs: a run may come nearer."
    if job.slot and job.slot.step < len(nominal.steps):
        yield f"The errors of longitude and drift are those at the end of step {job.slot.step}."


def _of_navigation(job: Job, guided: bool) -> Iterator[str]:
    keys = ("navigation_position", "navigation_velocity")
    given = [key for key in keys if getattr(job.errors, key)]
    if given and not guided:
        yield f"Not used, as only guided runs navigate: [dispersions] {' and '.join(given)}."
    elif guided and not given:
        yield (
            "Navigation is perfect, so the Δv to carry and the misses are a lower bound. Give [dispersions] "
            f"{' and '.join(keys)}."
        )


def _of_engines(job: Job) -> Iterator[str]:
    firing, craft = [stop for stop in job.stops if stop.burn or stop.gain is not None], job.plan.spacecraft
    if job.errors.thrust and not all(stop.is_arc for stop in firing):
        yield "For an impulse, [dispersions] thrust is one more error in its size, by the same share."
    if not firing and (job.errors.thrust or job.errors.burn_magnitude or job.errors.burn_pointing):
        yield "Not used, as nothing burns: [dispersions] burn_magnitude, burn_pointing and thrust."
    if job.plan.finite and any(not stop.is_arc and not stop.burn for stop in firing):
        yield "Guidance's trims are impulses, as [spacecraft] lacks a mass or a thrust."
    if not job.plan.finite and craft.tank_dv and any(stop.craft.isp != craft.isp for stop in firing):
        yield (
            "With impulses, the limit on propellant prices a run's extra Δv at the spacecraft's isp, and not at a "
            "step's own. The percentiles of propellant go by each burn's engine."
        )


def warnings(nominal: FlightRecord, result: Array, guided: bool) -> Iterator[str]:
    """What the runs show, beyond the limits that they broke."""
    flying = result[rows.HIT] == 0
    perigees = result[rows.AXIS, flying] * (1 - result[rows.ECCENTRICITY, flying])
    last = nominal.steps[-1]
    if first_of(ReachGraveyard, last.goals):
        least = nominal.body.stationary_radius + nominal.goal_checks(last.number)["perigee_altitude"].expected
        yield f"{np.sum(perigees < least):,} of {len(flying):,} runs end with a perigee under the graveyard's least."
    if first_of(LowerPerigee, last.goals):
        lowest, highest = np.percentile(perigees, [1, 99]) - nominal.body.radius if len(perigees) else (0, 0)
        yield f"The perigee ends between {lowest:,.1f} and {highest:,.1f} km in 98 % of the runs."
    low = int(np.sum(perigees < nominal.mission.floor - Tolerances.position))
    if low and not nominal.re_entry_steps:
        yield (
            f"{low:,} of {len(flying):,} runs end with a perigee below min_altitude. The mission ends first, so that "
            "does not count as breaking it. Add a wait to see them come down."
        )
    if guided and np.mean(result[rows.DV] > 2 * nominal.flight.total_dv + _LARGE_CORRECTION) > 0.05:
        yield (
            "In over 5 % of the runs the corrections far exceed the plan, or the run is lost. Guidance is linear, and "
            "does not hold so far out. Check the sizes of the errors."
        )
