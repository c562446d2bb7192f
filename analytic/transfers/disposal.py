"""The way to the graveyard or down to the air, one burn at an apsis after another."""

import math
from dataclasses import dataclass

import numpy as np

from analytic.mechanics import kernels
from analytic.mechanics.conic import Conic
from analytic.transfers.firings import MOST_PASSES, FiringRules
from sim.body import Body
from sim.errors import InputError
from sim.flight_plan import Burn, BurnKind
from sim.mission.goals import ASSUMED_AREA_TO_MASS, Disposal, LowerPerigee, ReachGraveyard
from sim.spacecraft import Spacecraft

# How far above its limit a graveyard is aimed, in km: in two-body flight, and where the perigee wobbles by 2 km.
_CLEARANCE, _ROUGH_CLEARANCE = 0.01, 4.0
_ROUND_ENOUGH, _ROUNDED_TO = 0.0027, 0.002
_NO_APSIS = 1e-7
NEARLY_THERE = 1e-5  # km


@dataclass(frozen=True)
class DisposalBurn:
    """Coast through `angle`, then move the opposite apsis to `radius`, in so many `passes`."""

    kind: BurnKind
    angle: float
    radius: float
    passes: int = 1

    def first_pass(self, there: Conic, number: int) -> Burn:
        """Make the burn of the next pass. Its `number` counts those that went before."""
        speed = kernels.apsis_speed(there.mu, there.state.radius, self.radius)
        dv = np.array([(speed - there.state.speed) / self.passes, 0.0, 0.0])
        return Burn(self.kind, dv, "VNB", pass_number=0 if self.passes == number == 1 else number)


def graveyard_perigee(goal: ReachGraveyard, orbit: Conic, body: Body, craft: Spacecraft) -> float:
    """Find the least radius. With no dry mass, the rule takes the mass that the manoeuvre will leave."""
    ratio, radius = ASSUMED_AREA_TO_MASS * 1e-6, goal.perigee or body.stationary_radius + 300
    if craft.area and craft.mass:
        moves = abs(radius - orbit.periapsis_radius) + abs(radius - orbit.apoapsis_radius)
        mass = craft.dry_mass or craft.after(moves / radius * orbit.state.speed / 2).mass or 0.0
        ratio = craft.area / mass
    least = body.stationary_radius + float(kernels.graveyard_height(craft.reflectivity, ratio, 1.0))
    return max(least, goal.perigee or 0.0)


def next_burn(
    goal: Disposal, orbit: Conic, body: Body, rules: FiringRules, is_first: bool
) -> DisposalBurn | None:
    """Choose the next burn, or None once the goal is met."""
    if not (wanted := _what_is_left(goal, orbit, body, rules)):
        return None
    kind, at_periapsis, radius = wanted
    angle = 0.0
    if orbit.eccentricity > _NO_APSIS:
        angle = orbit.angle_to(orbit.eccentricity_vector * (1 if at_periapsis else -1))
    if angle < math.pi / 2 and (not is_first or (rules.max_burn and rules.running)):
        angle += math.tau
    there, passes = orbit.swept(angle), 1
    if rules.craft.has_engine:
        lasts = DisposalBurn(kind, angle, radius).first_pass(there, 1).lasts(rules.craft)
        lap = min(there.state.radius, 1 / there.inverse_axis) if at_periapsis else 1 / there.inverse_axis
        # The first of equal shares of the Δv is the longest, as the spacecraft is heaviest then.
        most = rules.craft.dv_after(min(rules.longest(orbit.mu, lap, "VNB"), 1.01 * lasts))
        passes = max(math.ceil(rules.craft.dv_after(lasts) / most), 1) if lasts else 1
    if passes > MOST_PASSES:
        raise InputError(
            f"this engine would need {passes:,} passes, and the limit is {MOST_PASSES}. Give the step more thrust."
        )
    return DisposalBurn(kind, angle, radius, passes)


def _what_is_left(
    goal: Disposal, orbit: Conic, body: Body, rules: FiringRules
) -> tuple[BurnKind, bool, float] | None:
    """Give the next burn's kind, whether the burn is at the periapsis, and where the opposite apsis is to go."""
    low, high = orbit.periapsis_radius, orbit.apoapsis_radius
    if isinstance(goal, LowerPerigee):
        allowed = NEARLY_THERE if rules.is_ideal else 1000 * NEARLY_THERE
        return (BurnKind.DE_ORBIT, False, goal.perigee) if low > goal.perigee + allowed else None
    least = graveyard_perigee(goal, orbit, body, rules.craft)
    clearance = _CLEARANCE if rules.is_ideal else _ROUGH_CLEARANCE
    # Twice the depth by which, under J2, the far side of a near circle lies under the osculating one.
    sag = 6 * rules.j2_r2 / least
    if min(low, high - sag) < least + clearance / 2:
        is_high_enough = high - sag > least + 0.7 * clearance
        kind = BurnKind.RAISE_PERIGEE if is_high_enough else BurnKind.RAISE_APOGEE
        return kind, not is_high_enough, least + clearance + sag
    if orbit.eccentricity > _ROUND_ENOUGH:
        return BurnKind.LOWER_APOGEE, True, low * (1 + _ROUNDED_TO) / (1 - _ROUNDED_TO)
    return None
