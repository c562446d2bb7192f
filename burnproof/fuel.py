"""The propellant that a flight burnt. It is None unless the spacecraft has a mass and an Isp."""

from itertools import pairwise

from sim.flight import Flight


def propellants(flight: Flight) -> list[float | None]:
    """For each burn."""
    masses = [flight.plan.spacecraft.mass, *(leg.dynamics.craft.mass for leg in flight.legs if leg.burn)]
    known = flight.plan.spacecraft.isp is not None
    return [
        before - after if known and before is not None and after is not None else None
        for before, after in pairwise(masses)
    ]


def total_propellant(flight: Flight) -> float | None:
    craft = flight.plan.spacecraft
    return (
        None
        if craft.mass is None or craft.isp is None
        else sum((mass or 0.0 for mass in propellants(flight)), 0.0)
    )
