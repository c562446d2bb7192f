"""What each perturbation, and burns that take time, do to a plan."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from analytic.plan import ManoeuvrePlan
from sim.dynamics import Dynamics
from sim.elements import period_of
from sim.engines import Engine
from sim.ephemeris import ROUNDING
from sim.flight import Flight
from sim.flight_plan import LONGEST_BURN
from sim.mission.spec import MissionSpec
from sim.state import State
from sim.vectors import norm, unit
from validation.checks.flown_mission import FlownMission
from validation.checks.flown_step import encounters
from validation.wording import clock, show


@dataclass(frozen=True)
class Effect:
    """The plan flown with one cause alone. The distances are None if that flight was cut short.

    The shift is at the flight's end, unless the spacecraft coasts on `until` a later time.
    """

    cause: str
    end_shift: float | None
    worst_miss: float | None
    stopped: str | None
    until: float | None = None


@dataclass(frozen=True)
class WeakEngine:
    thrust: float
    cannot_fly: str

    @property
    def name(self) -> str:
        return f"{show(self.thrust * 1000, 'N')} engine"

    def __str__(self) -> str:
        return f"The {self.name} cannot fly {self.cannot_fly}"


def effect_of(
    cause: str, plan: ManoeuvrePlan, flight: Flight, engine: Engine, until: float | None = None
) -> Effect:
    """The shift is from the two-body prediction."""
    if flight.stopped:
        return Effect(cause, None, None, flight.stopped, until)
    time, final = flight.duration, flight.final
    if until is not None and until > time:
        after = engine.coast(flight.legs[-1].dynamics, time, final, until)
        time, final = after.end_time, after.end
        if time < until - ROUNDING:
            return Effect(cause, None, None, f"It comes down at {clock(time)}.", until)
    ideal = plan.predictions[-1]
    # A thrust arc or a flown event ends at another time than the prediction.
    later = _coast(Dynamics(plan.mission.body), ideal.state, time - ideal.time, engine)
    misses = [met.distance for met in encounters(FlownMission(plan.mission, flight, engine))]
    return Effect(cause, norm(final.r - later.r), max(misses, default=None), None, until)


def weak_engine(mission: MissionSpec, flight: Flight) -> WeakEngine | None:
    """Name the engine that the mission states, if it could not fly these burns."""
    longest = (0.0, 0.0, "", 0.0)
    for index, leg in enumerate(flight.legs):
        # A launch is the launcher's work.
        if not leg.burn or mission.steps[leg.step - 1].is_ascent or leg.burn.command.steering:
            continue
        burn, craft = leg.burn.command, flight.dynamics_before_leg(index).craft
        if craft.mass is None or (thrust := burn.thrust or craft.thrust) is None:
            continue
        lasts = replace(burn, duration=None).lasts(craft)
        if burn.duration and lasts > 1.01 * burn.duration:
            needed = show(thrust * 1000 * lasts / burn.duration, "N", 3)
            fix = f'so it is flown with {needed}. Give it that thrust, or duration = "{math.ceil(lasts)} s".'
            return WeakEngine(thrust, f'"{burn.label}" in its duration, {fix}')
        if not (burn.duration or leg.burn.duration):
            revolutions = lasts / period_of(leg.burn.before, flight.plan.body.mu)
            longest = max(longest, (revolutions, lasts, burn.label, thrust))
    revolutions, lasts, label, thrust = longest
    if revolutions <= LONGEST_BURN:
        return None
    enough = show(thrust * 1010 * revolutions / LONGEST_BURN, "N", 3)  # rounded up
    otherwise = (
        "spiral over many revolutions, at a higher Δv"
        if revolutions > 10
        else "split the burn over several passes, as a transfer or a rendezvous does with --finite"
    )
    return WeakEngine(
        thrust,
        f'these impulses: "{label}" would burn for {clock(lasts)}, which is {revolutions:,.2f} revolutions. Use a '
        f"thrust of {enough} or more, and check it with --finite --correct. This engine has to {otherwise}.",
    )


def gravity_losses(flight: Flight, engine: Engine) -> Iterator[float | None]:
    """Give each burn's Δv less that of one impulse at its middle with the same effect on energy and direction.

    No impulse stands for a burn of over half a revolution.
    """
    two_body = Dynamics(flight.plan.body)
    for leg in flight.legs:
        if not (burn := leg.burn):
            continue
        if not burn.duration:
            yield 0.0
        elif burn.firings or burn.duration > period_of(burn.before, two_body.body.mu) / 2:
            yield None
        else:
            # The other forces act with or without the burn, so they are flown for both and cancel.
            idle = _coast(leg.dynamics, burn.before, burn.duration, engine, burn.time)
            without = _coast(two_body, idle, -burn.duration / 2, engine)
            with_burn = _coast(two_body, leg.state, -burn.duration / 2, engine)
            gained = 2 * two_body.body.mu * (1 / without.radius - 1 / with_burn.radius)
            speed = math.sqrt(max(with_burn.speed**2 + gained, 0.0))
            yield burn.magnitude - norm(speed * unit(with_burn.v) - without.v)


def _coast(dynamics: Dynamics, state: State, duration: float, engine: Engine, time: float = 0.0) -> State:
    """Backwards, which only two-body flight may go, is forwards with the velocity reversed."""
    if duration >= 0:
        return engine.coast(dynamics, time, state, time + duration).end if duration else state
    back = engine.coast(dynamics, time, State(state.r, -state.v), time - duration).end
    return State(back.r, -back.v)
