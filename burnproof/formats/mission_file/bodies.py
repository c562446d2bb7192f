"""The `[body]` table, and the bodies that have names."""

import math
from dataclasses import replace
from datetime import datetime

from analytic.mission import DEFAULT_EPOCH
from burnproof.formats.values.epochs import days_since_j2000, greenwich_angle
from burnproof.formats.values.quantities import LENGTH, MU, RATE, SPEED
from burnproof.formats.values.table import Table
from sim.body import EARTH, Body
from sim.errors import InputError
from sim.orientation import Orientation


def _named(mu: float, radius: float, sidereal_days: float, j2: float) -> Body:
    return Body(mu, radius, math.tau / (sidereal_days * 86400), j2)


# The IAU's constants, as boinor lists them. Its missing J2s, and the days of Uranus and Neptune, are the usual figures.
BODIES = {
    "sun": _named(132_712_442_099.0, 695_700.0, 25.38, 2.2e-7),
    "mercury": _named(22_032.09, 2_440.53, 58.6462, 5.03e-5),
    "venus": _named(324_858.592, 6_051.8, -243.01, 4.4044e-6),
    "earth": EARTH,
    "moon": _named(4_902.79981, 1_737.4, 27.32166, 2.027e-4),
    "mars": _named(42_828.3744, 3_396.19, 1.02595675, 1.9555e-3),
    "jupiter": _named(126_712_762.53, 71_492.0, 0.41354, 1.4736e-2),
    "saturn": _named(37_931_207.7, 60_268.0, 0.4375, 1.6298e-2),
    "uranus": _named(5_793_939.3, 25_559.0, -0.71833, 3.343e-3),
    "neptune": _named(6_836_527.1, 24_764.0, 0.67125, 3.411e-3),
}


def read_body(values: object, epoch: datetime = DEFAULT_EPOCH) -> Body:
    table = Table(values, ["name", "mu", "radius", "rotation_rate", "j2"])
    rate, j2 = table.optional("rotation_rate", RATE), table.number("j2", -1, 1)
    known = BODIES[table.choice("name", BODIES) or "earth"]
    body = Body(
        mu=table.positive("mu", MU) or known.mu,
        radius=table.positive("radius", LENGTH) or known.radius,
        rotation_rate=known.rotation_rate if rate is None else rate if abs(rate) > RATE.least else 0.0,
        j2=known.j2 if j2 is None else j2,
        prime_meridian=greenwich_angle(epoch),
    )
    if (surface_speed := math.sqrt(body.mu / body.radius)) > SPEED.most or surface_speed < 1e-6:
        raise InputError(
            f"mu and radius give a surface orbit of {surface_speed:.3g} km/s. Check their units."
        )
    if not body.is_like(EARTH):
        return (
            body
            if "name" in table
            else replace(body, j2=j2 or 0.0, rotation_rate=body.rotation_rate if rate else 0.0)
        )
    is_real = body.rotation_rate == EARTH.rotation_rate
    return replace(
        body, orientation=Orientation(days_since_j2000(epoch), body.rotation_rate) if is_real else None
    )


def body_notes(values: object, body: Body) -> list[str]:
    table = Table(values)
    if body.is_like(EARTH) or "name" in table:
        return []
    still = "[body] is not the Earth and gives no rotation_rate, so it is taken not to turn."
    borrowed = [
        f"[body] gives no {key}, so it has the Earth's." for key in ("mu", "radius") if key not in table
    ]
    return [still] * ("rotation_rate" not in table) + borrowed
