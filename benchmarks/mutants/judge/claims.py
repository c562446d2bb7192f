"""Did each of the user's claims hold as its step ended?"""

import math
from collections.abc import Iterator

from benchmarks.mutants.judge.geometry import RADIUS, Orbit, size
from benchmarks.mutants.judge.reflight import Check, Reflight


def checks(flight: Reflight) -> Iterator[Check]:
    state, orbit = flight.state, Orbit.of(flight.state)
    angles = {
        "inclination": orbit.inclination,
        "raan": orbit.raan,
        "argument_of_perigee": orbit.argument,
        "longitude": flight.physics.longitude(state, flight.time),
        "latitude": math.asin(state[2] / size(state[:3])),
    }
    amounts = {
        "radius": size(state[:3]),
        "altitude": size(state[:3]) - RADIUS,
        "semi_major_axis": orbit.axis,
        "eccentricity": orbit.eccentricity,
        "perigee_altitude": orbit.perigee - RADIUS,
        "apogee_altitude": orbit.apogee - RADIUS,
        "elapsed": flight.time,
        "total_dv": sum(firing.dv for firing in flight.all_firings),
    }
    for claim in flight.step.get("expect", []):
        ((quantity, value),) = (item for item in claim.items() if item[0] != "within")
        if quantity in angles:
            error = math.remainder(math.degrees(angles[quantity]) - value, 360)
        elif quantity in amounts:
            error = amounts[quantity] - value
        else:
            apart = state - flight.targets[value](flight.time)
            error = size(apart[:3] if quantity == "distance_to" else apart[3:6])
        yield f"claimed {quantity}", error, 1.001 * claim["within"]
