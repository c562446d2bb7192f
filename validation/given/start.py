"""Does a given plan start where the mission does?"""

from collections.abc import Iterator
from dataclasses import replace

from sim.dynamics import Dynamics
from sim.engines import Engine
from sim.flight_plan import AtTime, FlightPlan, Leg
from sim.mission.spec import MissionSpec
from sim.replay import fly_leg
from sim.state import State
from sim.vectors import Array, norm
from validation.checks.check import Allowance, Check, Tolerances
from validation.checks.ephemeris import LONGEST_COAST
from validation.given.plan import GivenPlan
from validation.wording import lapse


def aligned(
    mission: MissionSpec,
    setup: FlightPlan,
    plan: GivenPlan,
    offset: float,
    turn: Array,
    engine: Engine,
    allowance: Allowance,
) -> tuple[GivenPlan, list[Check]]:
    """Put the plan on the mission's clock and axes, and check its start. Its epoch is `offset` after the mission's.

    `turn` takes its axes onto the mission's. The earlier start coasts to the later, under the mission's forces.
    """
    theirs, when = plan.written, f"{plan.written.epoch:%Y-%m-%dT%H:%M:%S}Z"
    side = f"{lapse(abs(offset))} {'after' if offset > 0 else 'before'} the mission's"
    if abs(offset) > LONGEST_COAST or -offset > plan.idle_time:
        cause = "Its burns are timed from the mission's instead."
        fix = "Correct one" if mission.is_dated else "The mission gives none, so add one"
        hint = f'The plan\'s epoch is {side}. {cause} {fix}, such as epoch = "{when}".'
        late = Check(
            "plan's start", "plan's epoch less the mission's", 0, offset, Tolerances.time, "s", hint=hint
        )
        return plan, [late]
    dynamics = setup.dynamics()
    other = _coasted(
        theirs.start, replace(dynamics, body=theirs.body, epoch=theirs.epoch_tt), -offset, engine
    )
    hint = "The burns are flown from the mission's start. Check the frame and the epoch."
    if abs(offset) > Tolerances.time:
        hint += f" The plan's epoch is {side}, so the earlier state was coasted to the later."

    def held_to(start: State) -> list[Check]:
        ours = _coasted(start, dynamics, offset, engine)
        return list(_checks(ours, other.turned(turn), setup, allowance, hint))

    # Forces move a start at "geo" a little off the two-body circle, and the plan may have either.
    starts = [setup.start] if setup.start is mission.start else [setup.start, mission.start]
    nearest = min(map(held_to, starts), key=lambda checks: max(check.severity for check in checks))
    return plan.shifted(offset, turn), nearest


def _coasted(start: State, dynamics: Dynamics, duration: float, engine: Engine) -> State:
    """Coast the spacecraft alone. The later of the two starts has no time to coast."""
    return fly_leg(Leg(1, AtTime(max(duration, 0.0))), engine, dynamics, 0.0, start, False)[0].state


def _checks(
    ours: State, theirs: State, setup: FlightPlan, allowance: Allowance, hint: str
) -> Iterator[Check]:
    allowed = allowance.at(ours, setup.body.mu)
    distance, speed = norm(theirs.r - ours.r), norm(theirs.v - ours.v)
    subject = "distance of the plan's start from the mission's"
    yield (place := Check("plan's start", subject, 0, distance, allowed.position, "km", hint=hint))
    subject = "velocity of the plan's start less the mission's"
    yield Check(
        "plan's start velocity",
        subject,
        0,
        speed,
        allowed.velocity,
        "km/s",
        hint=hint if place.passed else "",
    )
