"""Disposal under perturbations and thrust arcs: each burn is the closed form's next, from the flown state."""

from collections import Counter
from dataclasses import replace

from analytic.mechanics.conic import Conic
from analytic.transfers.disposal import NEARLY_THERE, next_burn
from analytic.transfers.firings import MOST_PASSES, FiringRules
from burnproof.targeting.controls import through
from burnproof.targeting.pilot import Pilot
from sim.errors import InputError
from sim.flight_plan import AfterAngle, AtTime, Burn, BurnKind, Trigger
from sim.mission.goals import Disposal, LowerPerigee

_SECANT_STEPS = 8


def dispose(pilot: Pilot, goal: Disposal) -> str | None:
    """Fly the step, or say why it could not be done."""
    mission, made = pilot.mission, Counter[BurnKind]()
    body = mission.body
    while not pilot.stopped:
        craft = replace(pilot.craft, dry_mass=mission.spacecraft.dry_mass)
        rules = replace(FiringRules.of(mission, craft, pilot.running), is_ideal=False)
        orbit = Conic(pilot.here.state, body.mu)
        if not orbit.is_closed or made.total() > 3 * MOST_PASSES:
            return "no burns were found that reach the disposal orbit from the one that was flown."
        try:
            coming = next_burn(goal, orbit, body, rules, not made)
        except InputError as error:
            return error.problem
        if coming is None:
            break
        made[coming.kind] += 1
        _, there, stopped = pilot.trial(through(coming.angle))
        if stopped:
            pilot.fly(AfterAngle(coming.angle))
            break
        burn = coming.first_pass(Conic(there.state, body.mu), made[coming.kind])
        lead = burn.lead_time(craft) if mission.finite else 0.0
        ignition = AtTime(max(there.time - lead, pilot.here.time))
        if isinstance(goal, LowerPerigee) and coming.passes == 1:
            burn = _to_the_perigee(pilot, ignition, burn, goal.perigee, rules)
        pilot.fly(ignition, burn)
    return None


def _to_the_perigee(pilot: Pilot, ignition: Trigger, burn: Burn, perigee: float, rules: FiringRules) -> Burn:
    """Size the burn by the secant method, and no longer than the rules allow. The rest is for another pass."""

    def miss(scale: float) -> float:
        flown = pilot.trial(ignition, replace(burn, dv=burn.dv * scale))[1]
        return Conic(flown.state, flown.dynamics.body.mu).periapsis_radius - perigee

    most = 3.0
    if rules.craft.has_engine:
        orbit = Conic(pilot.here.state, pilot.mission.body.mu)
        longest = min(1.015 * rules.longest(orbit.mu, 1 / orbit.inverse_axis), 1e9)
        most = max(min(longest / burn.lasts(rules.craft), most), 1.0)
    (old, old_miss), scale = (0.98, miss(0.98)), 1.0
    for _ in range(_SECANT_STEPS):
        if abs(now := miss(scale)) < 10 * NEARLY_THERE or now == old_miss:
            break
        old, old_miss, scale = scale, now, min(max(scale - now * (scale - old) / (now - old_miss), 0.0), most)
    return replace(burn, dv=burn.dv * scale)
