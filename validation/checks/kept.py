"""What an element should be at the end of a step, if the user left it out and so asked to keep it."""

from dataclasses import dataclass

import numpy as np

from sim.elements import Elements
from sim.vectors import Array, wrapped
from validation.checks.flown_step import FlownStep


@dataclass(frozen=True)
class KeptElements:
    perigee: float
    apogee: float
    inclination: float
    raan: float
    argument: float


def kept_elements(flown: FlownStep) -> KeptElements:
    """They are those of a twin that does not burn.

    Under forces, another's plan need not pay to follow the twin: it also keeps an element that its burns leave alone.
    """
    if not flown.dynamics.forces:
        return KeptElements(*_listed(flown.elements_of(flown.start)).tolist())
    kept = _listed(flown.elements_of(flown.twin(flown.end.time).end))
    if flown.given:
        with np.errstate(invalid="ignore"):  # An open orbit has no apogee, and the twin's then stands.
            reached, by_burns = _listed(flown.elements), _changed_by_burns(flown)
            kept = np.where(np.abs(by_burns) < np.abs(_less(reached, kept)), reached - by_burns, kept)
    return KeptElements(*kept.tolist())


def _changed_by_burns(flown: FlownStep) -> Array:
    """Add up how far each burn moved the elements from those of a coast for the same time."""
    total = np.zeros(5)
    for leg in flown.legs:
        if burn := leg.burn:
            idle = flown.engine.coast(leg.dynamics, burn.time, burn.before, leg.time).end
            total += _listed(flown.elements_of(leg.state)) - _listed(flown.elements_of(idle))
    return _less(total, np.zeros(5))


def _listed(orbit: Elements) -> Array:
    sizes = orbit.periapsis_radius, orbit.apoapsis_radius
    return np.array([*sizes, orbit.inclination, orbit.raan, orbit.argument_of_periapsis])


def _less(first: Array, second: Array) -> Array:
    difference = first - second
    return np.array([*difference[:2], *map(wrapped, difference[2:])])
