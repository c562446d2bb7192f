"""Did the integrator keep what nature keeps? Energy and angular momentum hold on every two-body coast."""

from collections.abc import Iterator
from functools import partial

from sim.flight import Flight
from sim.state import State
from sim.vectors import cross, norm
from validation.checks.check import Check, CheckKind, Tolerances


def conservation_checks(flight: Flight) -> Iterator[Check]:
    mu = flight.plan.body.mu

    def energy(state: State) -> float:
        return state.speed**2 / 2 - mu / state.radius

    for leg in flight.legs:
        if not leg.arcs or leg.arcs[0].on_pad:
            continue
        start, end = leg.arcs[0].start, leg.arcs[-1].end
        drift = Tolerances().at(leg.time).drift
        # The totals can be zero, so the yardsticks are their largest terms.
        lowest = min(start.radius, end.radius, *(radius for arc in leg.arcs for _, radius in arc.periapses))
        largest_energy = max(mu / lowest, energy(start))
        largest_momentum = max(start.radius * start.speed, end.radius * end.speed)
        energy_drift = (energy(end) - energy(start)) / largest_energy
        momentum_drift = norm(cross(end.r, end.v) - cross(start.r, start.v)) / largest_momentum
        check = partial(Check, step=leg.step, kind=CheckKind.CONSERVATION)
        yield check("energy drift", "relative drift of energy", 0, energy_drift, drift, "")
        yield check("momentum drift", "relative drift of angular momentum", 0, momentum_drift, drift, "")
