"""Did the flight go as the planner said it would?"""

import math
from collections.abc import Iterator
from functools import partial

from analytic.plan import ManoeuvrePlan, Prediction
from sim.elements import elements_of
from sim.flight import Flight, FlownLeg
from sim.vectors import angle_between, norm
from validation.checks.check import Check, Tolerances
from validation.checks.disposal import re_entered_as_asked
from validation.checks.flown_step import Finding, finished_steps

# Towards a parabola the semi-major axis runs off to infinity, and says nothing about the orbit's size.
_NEARLY_OPEN = 0.99


def completion_checks(plan: ManoeuvrePlan, flight: Flight) -> Iterator[Finding]:
    ending = (
        f"ended in step {flight.legs[-1].step}, on {plan.mission.date_at(flight.duration)}: {flight.stopped}."
    )
    steps, wanted = len(finished_steps(plan, flight)), len(plan.steps)
    if re_entered_as_asked(plan, flight):
        wanted = flight.legs[-1].step - 1
        is_early = plan.steps[wanted].do == "dispose"
        early = (
            " That was before the last pass, so the perigee was never reached, and the place is by chance."
        )
        yield f"As the disposal meant it to, the flight {ending}{early * is_early}"
    # A leg that nobody planned counts against the plan as much as one that is missing.
    steps += max(0, len(flight.finished_legs) - len(plan.predictions))
    yield Check(
        "steps flown", "steps flown", wanted, steps, 0, "", hint=f"The flight {ending}" * bool(flight.stopped)
    )
    yield Check("burns flown", "burns flown", len(plan.budget), len(flight.burns), 0, "")


def prediction_checks(plan: ManoeuvrePlan, flight: Flight, tolerances: Tolerances) -> Iterator[Check]:
    for line, burn in zip(plan.budget, flight.burns, strict=False):
        check, late = partial(Check, step=line.step), tolerances.at(line.t_s).time
        yield check("burn time", f"time of {line.label}", line.t_s, burn.time, late, "s")
        sizes = line.magnitude_km_s, burn.magnitude
        yield check("burn size", f"Δv of {line.label}", *sizes, tolerances.velocity, "km/s")
    for step in finished_steps(plan, flight):
        predicted, flown = plan.predictions[step.legs[-1]], flight.legs[step.legs[-1]]
        allowed = tolerances.at(predicted.time)
        yield from _end_of_step(step.number, predicted, flown, plan.mission.body.mu, allowed)


def _end_of_step(
    step: int, predicted: Prediction, flown: FlownLeg, mu: float, allowed: Tolerances
) -> Iterator[Check]:
    def check(name: str, expected: float, actual: float, tolerance: float, unit: str) -> Check:
        return Check(name, name, expected, actual, tolerance, unit, step)

    planned = elements_of(predicted.state, mu)
    reached = elements_of(flown.state, mu)
    radius = predicted.state.radius
    yield check("end time", predicted.time, flown.time, allowed.time, "s")
    yield check("position error", 0, norm(flown.state.r - predicted.state.r), allowed.position, "km")
    yield check("velocity error", 0, norm(flown.state.v - predicted.state.v), allowed.velocity, "km/s")
    if planned.eccentricity < _NEARLY_OPEN:
        yield check(
            "semi-major axis", planned.semi_major_axis, reached.semi_major_axis, allowed.position, "km"
        )
    else:
        yield check(
            "periapsis radius", planned.periapsis_radius, reached.periapsis_radius, allowed.position, "km"
        )
    yield check("eccentricity", planned.eccentricity, reached.eccentricity, allowed.position / radius, "")
    angle = allowed.angle(radius)
    yield check(
        "inclination", math.degrees(planned.inclination), math.degrees(reached.inclination), angle, "deg"
    )
    # These two stand in for the node and the argument of periapsis, which equatorial and circular orbits lack.
    yield check("plane error", 0, math.degrees(angle_between(planned.normal, reached.normal)), angle, "deg")
    apsis_error = norm(planned.eccentricity_vector - reached.eccentricity_vector)
    yield check("e-vector error", 0, apsis_error, allowed.position / radius, "")
