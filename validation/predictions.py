"""Did the flight go as the planner said it would? These checks add to the judge's, and replace none."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from analytic.plan import AveragedSpiral, ManoeuvrePlan, Prediction
from sim.elements import elements_of
from sim.flight import Flight, FlownLeg
from sim.mission.spec import Margins
from sim.vectors import angle_between, norm
from validation.checks.check import Check, CheckKind, Tolerances
from validation.checks.conservation import conservation_checks
from validation.checks.flown_mission import FlownMission
from validation.checks.spirals import SpiralTrack

# Towards a parabola the semi-major axis runs off to infinity, and says nothing about the orbit's size.
_NEARLY_OPEN = 0.99
_FORETOLD = 0.03  # the share by which averaging, which leaves out the Sun and the Moon, may be off
_predicted = partial(Check, kind=CheckKind.PREDICTION)


def burn_count_check(planned: int, flight: Flight) -> Check:
    return Check("burns flown", "burns flown", planned, len(flight.burns), 0, "", kind=CheckKind.COMPLETION)


def prediction_checks(
    plan: ManoeuvrePlan, flown: FlownMission, spirals: Sequence[SpiralTrack]
) -> Iterator[Check]:
    """A spiral is held to its averaged plan. The other predictions are two-body ones, and are held only there."""
    flight, tolerances = flown.flight, Tolerances()
    yield burn_count_check(len(plan.budget), flight)
    for track in spirals:
        index = track.burn.step - 1
        if flown.steps[index].is_finished and (foretold := plan.steps[index].averaged):
            yield from _spiral(track, foretold)
    if not flight.plan.is_ideal:
        return
    for line, burn in zip(plan.budget, flight.burns, strict=False):
        check, late = partial(_predicted, step=line.step), tolerances.at(line.t_s).time
        yield check("burn time", f"time of {line.label}", line.t_s, burn.time, late, "s")
        sizes = line.magnitude_km_s, burn.magnitude
        yield check("burn size", f"Δv of {line.label}", *sizes, tolerances.velocity, "km/s")
    for step in flown.finished_steps:
        predicted, end = plan.end_of(plan.steps[step.number - 1]), flight.legs[step.legs[-1]]
        allowed = tolerances.at(predicted.time)
        yield from _end_of_step(step.number, predicted, end, flown.mission.body.mu, allowed)
    yield from conservation_checks(flight)


def _spiral(track: SpiralTrack, foretold: AveragedSpiral) -> Iterator[Check]:
    share = _FORETOLD + foretold.unseen / foretold.duration
    for name, expected, actual, unit in (
        ("time", foretold.duration / 86400, track.burn.duration / 86400, "d"),
        ("propellant", foretold.propellant, track.propellant, "kg"),
    ):
        subject, allowed = f"{name} against the averaged plan's", share * expected
        yield _predicted(f"averaged {name}", subject, expected, actual, allowed, unit, track.burn.step)


def _end_of_step(
    step: int, predicted: Prediction, flown: FlownLeg, mu: float, allowed: Tolerances
) -> Iterator[Check]:
    def check(name: str, expected: float, actual: float, tolerance: float, unit: str) -> Check:
        return _predicted(name, name, expected, actual, tolerance, unit, step)

    planned, reached = elements_of(predicted.state, mu), elements_of(flown.state, mu)
    near, radius = allowed.position, predicted.state.radius
    yield check("end time", predicted.time, flown.time, allowed.time, "s")
    yield check("position error", 0, norm(flown.state.r - predicted.state.r), near, "km")
    yield check("velocity error", 0, norm(flown.state.v - predicted.state.v), allowed.velocity, "km/s")
    if planned.eccentricity < _NEARLY_OPEN:
        yield check("semi-major axis", planned.semi_major_axis, reached.semi_major_axis, near, "km")
    else:
        yield check("periapsis radius", planned.periapsis_radius, reached.periapsis_radius, near, "km")
    yield check("eccentricity", planned.eccentricity, reached.eccentricity, near / radius, "")
    angle = allowed.angle(radius)
    tilts = math.degrees(planned.inclination), math.degrees(reached.inclination)
    yield check("inclination", *tilts, angle, "deg")
    # These two stand in for the node and the argument of periapsis, which equatorial and circular orbits lack.
    yield check("plane error", 0, math.degrees(angle_between(planned.normal, reached.normal)), angle, "deg")
    apsis_error = norm(planned.eccentricity_vector - reached.eccentricity_vector)
    yield check("e-vector error", 0, apsis_error, near / radius, "")


def propellant_advice(plan: ManoeuvrePlan) -> str | None:
    """The budget is the plan's, as a flight that runs dry cannot tell what it would have needed."""
    craft, burns, margins = plan.mission.spacecraft, plan.budget, plan.mission.margins or Margins()
    if craft.mass is None or craft.dry_mass is None:
        return None
    left = max(craft.mass - sum(burn.propellant_kg or 0.0 for burn in burns), 0.0)
    if plan.mission.finite and not plan.is_targeted:
        left *= math.exp(-sum(burn.estimated_loss_km_s or 0.0 for burn in burns) / craft.exhaust_speed)
    left = craft.mass * (1 - (1 - (left / craft.mass) ** (1 + margins.dv)) * (1 + margins.residuals))
    if not 1e-9 < left < craft.dry_mass:
        return None
    # A heavier spacecraft burns longer, and loses a little more. Its cycles on station differ too.
    loaded = craft.mass * craft.dry_mass / left * (1.005 if plan.mission.finite else 1.0)
    loaded += 0.01 * (loaded - craft.dry_mass) if plan.mission.keeps_station else 0.0
    needed, short = craft.mass - left, craft.dry_mass - left
    digits = max(1, 2 - math.floor(math.log10(needed)), -math.floor(math.log10(short)))
    return (
        f"The plan needs {needed:,.{digits}f} kg of propellant, and there is "
        f"{craft.mass - craft.dry_mass:,.{digits}f}. "
        f'Use dry_mass = "{_rounded(left, math.floor)} kg" or less, '
        f'or load it to mass = "{_rounded(loaded, math.ceil)} kg".'
    )


def _rounded(mass: float, way: Callable[[float], int]) -> str:
    step = 10.0 ** (math.floor(math.log10(mass)) - 3)
    return f"{way(mass / step) * step:.10g}"
