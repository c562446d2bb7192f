"""Launch windows: when a pad at right ascension α and latitude φ lies in a plane, sin(α − Ω) = tan φ / tan i."""

import math
from dataclasses import dataclass

from analytic.mechanics.conic import plane_axes
from sim.body import Body
from sim.errors import InputError
from sim.flight_plan import DEGENERATE, LONGEST_FLIGHT
from sim.state import State
from sim.vectors import Vector, wrapped

_LISTED = 4
_JUST_NOW = 1e-9  # rad


@dataclass(frozen=True)
class TurningPlane:
    """An orbit plane, measured on the equator of date. Its node moves at `rate` from the epoch."""

    inclination: float
    raan: float
    rate: float

    def normal(self, body: Body, time: float) -> Vector:
        return plane_axes(self.inclination, self.raan + self.rate * time)[1] @ body.equator(time)


def launch_moments(
    body: Body, pad: State, now: float, plane: TurningPlane, only_north: bool | None
) -> list[tuple[float, bool]]:
    """The next launch times, each with whether it is northbound. `pad` is the pad's state at `now`."""
    rate = body.rotation_rate - plane.rate
    if math.sin(plane.inclination) < DEGENERATE or math.hypot(*pad.r[:2]) < DEGENERATE * body.radius:
        return [(now, bool(pad.r[2] <= 0))]  # on the equator, or at a pole, any moment will do

    def short_by(time: float, northbound: bool) -> float:
        x, y, z = body.equator(time) @ body.carried(pad, time - now).r
        from_node = math.asin(min(max(z / math.hypot(x, y) / math.tan(plane.inclination), -1.0), 1.0))
        along = from_node if northbound else math.pi - from_node
        return along + plane.raan + plane.rate * time - math.atan2(y, x)

    moments = []
    for northbound in (True, False) if only_north is None else (only_north,):
        turn = (math.copysign(1, rate) * short_by(now, northbound) + _JUST_NOW) % math.tau - _JUST_NOW
        if turn <= _JUST_NOW:
            moments.append((now, northbound))
            turn += math.tau
        for lap in range(_LISTED if rate else 0):
            if (time := now + (turn + math.tau * lap) / abs(rate)) < LONGEST_FLIGHT:
                for _ in range(2):  # the equator of date moves a little
                    time += wrapped(short_by(time, northbound)) / rate
                moments.append((max(time, now), northbound))
    if not moments:
        raise InputError(
            "the body does not turn, so the pad never comes into that plane. Give its rotation_rate in [body]."
        )
    # Due east, the two ways are one.
    moments.sort(key=lambda moment: moment[0])
    return [one for n, one in enumerate(moments) if not n or one[0] - moments[n - 1][0] > 0.1][:_LISTED]
