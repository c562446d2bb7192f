"""The `[body]` table."""

import math
from dataclasses import replace
from datetime import datetime

from burnproof.formats.mission_file.layouts import open_table
from burnproof.formats.mission_file.named_bodies import BODIES
from burnproof.formats.mission_file.table_keys import BODY
from burnproof.formats.values.epochs import days_since_j2000, greenwich_angle
from burnproof.formats.values.quantities import RATE, SPEED
from burnproof.formats.values.table import Table
from sim.body import EARTH, Body
from sim.errors import InputError
from sim.mission.spec import DEFAULT_EPOCH
from sim.orientation import Orientation

_NO_MERIDIAN = (
    "[body] is not the Earth, so the date does not place its prime meridian. Longitudes are not a map's."
)


def read_body(values: object, epoch: datetime = DEFAULT_EPOCH) -> Body:
    table = open_table(values, BODY)
    rate, j2 = table["rotation_rate"], table["j2"]
    known = BODIES[table["name"]]
    body = Body(
        mu=table["mu"] or known.mu,
        radius=table["radius"] or known.radius,
        rotation_rate=known.rotation_rate if rate is None else rate if abs(rate) > RATE.least else 0.0,
        j2=known.j2 if j2 is None else j2,
        prime_meridian=greenwich_angle(epoch),
    )
    if (surface_speed := math.sqrt(body.mu / body.radius)) > SPEED.most or surface_speed < 1e-6:
        raise InputError(
            f"mu and radius give a surface orbit of {surface_speed:.3g} km/s. Check their units."
        )
    if body.is_like(EARTH):
        orientation = Orientation(days_since_j2000(epoch), body.rotation_rate)
        return replace(body, orientation=orientation) if body.rotation_rate == EARTH.rotation_rate else body
    if "name" in table:
        return body
    return replace(body, j2=j2 or 0.0, rotation_rate=body.rotation_rate if rate else 0.0)


def body_notes(values: object, body: Body, is_dated: bool) -> list[str]:
    table = Table(values)
    if body.is_like(EARTH):
        return []
    meridian = [_NO_MERIDIAN] if is_dated and body.rotation_rate else []
    if "name" in table:
        return meridian
    still = "[body] is not the Earth and gives no rotation_rate, so it is taken not to turn."
    missing = [key for key in ("mu", "radius") if key not in table]
    borrowed = [f"[body] gives no {key}, so it has the Earth's." for key in missing]
    return ([] if "rotation_rate" in table else [still]) + borrowed + meridian
