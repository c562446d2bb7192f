"""Did each step that names an orbit or a slot end on it?"""

import math
from collections.abc import Callable, Iterator
from datetime import datetime

import numpy as np
from scipy.optimize import brentq

from benchmarks.mutants.judge.geometry import (
    DAY,
    GEO,
    RADIUS,
    SIDEREAL_DAY,
    SUN_RATE,
    Orbit,
    angle_between,
    plane_axes,
    size,
    sun_synchronous,
    unit,
    wrapped,
)
from benchmarks.mutants.judge.reflight import Check, Reflight
from benchmarks.mutants.judge.starts import radius_written

_EQUATORIAL = 1e-6  # the sine of an inclination that has no node to speak of
_CHASE_GAIN = math.radians(1)  # the most that J2 turns the node in a chase of a lap or so, in low orbit
_SPIRAL_SIZE, _SPIRAL_SHAPE, _SPIRAL_ANGLE = 1.1, 1.1e-4, math.radians(0.011)


def checks(flight: Reflight) -> Iterator[Check]:
    if goals := _GOALS.get(flight.step["do"]):
        yield from goals(flight)


def _circle(flight: Reflight, radius: float, length: float, shape: float) -> Iterator[Check]:
    """`length` and `shape` are the errors allowed in the size and in the eccentricity."""
    reached = Orbit.of(flight.state)
    if flight.forces and radius == GEO:
        drift, swing = flight.over_a_day(flight.state, flight.time)
        yield "drift", drift, length
        yield "mean eccentricity", swing / GEO, shape
    else:
        yield "radius", reached.axis - radius, length
        yield "roundness", reached.eccentricity, shape


def _inclination_written(flight: Reflight) -> float | None:
    written = flight.step.get("inclination")
    if written == "sso":
        return sun_synchronous(radius_written(flight.step) or math.nan, 0.0)
    return None if written is None else math.radians(written)


def _raan_written(flight: Reflight) -> float | None:
    """An `ltan` is a node that follows the mean Sun from the epoch to the end of the step."""
    if "ltan" not in flight.step:
        return math.radians(flight.step["raan"]) if "raan" in flight.step else None
    (hours, minutes), epoch = flight.step["ltan"].split(":"), datetime.fromisoformat(flight.tables["epoch"])
    later = (int(hours) - epoch.hour) * 3600 + (int(minutes) - epoch.minute) * 60 - epoch.second
    return float(flight.physics.greenwich + math.tau * later / DAY + SUN_RATE * flight.time)


def _plane(flight: Reflight, kept: Orbit, allowed: float) -> Iterator[Check]:
    """What the step leaves out of the plane is that of the orbit `kept`."""
    reached, inclination, raan = Orbit.of(flight.state), _inclination_written(flight), _raan_written(flight)
    inclination = kept.inclination if inclination is None else inclination
    yield "inclination", reached.inclination - inclination, allowed
    tilt = math.sin(inclination)
    if raan is not None:
        yield "raan", wrapped(reached.raan - raan) * tilt, allowed
    elif (tilt := min(tilt, math.sin(kept.inclination))) > _EQUATORIAL:
        yield "raan kept", wrapped(reached.raan - kept.raan) * tilt, allowed


def _longitude(flight: Reflight, allowed: float) -> Iterator[Check]:
    if "longitude" in flight.step:
        east = flight.physics.longitude(flight.state, flight.time) - math.radians(flight.step["longitude"])
        yield "longitude", wrapped(east), allowed


def _transfer(flight: Reflight) -> Iterator[Check]:
    step, reached, kept = flight.step, Orbit.of(flight.state), Orbit.of(flight.twin(flight.time).y[:, -1])
    yield from _plane(flight, kept, flight.angle)
    yield from _longitude(flight, flight.angle)
    if radius := radius_written(step):
        yield from _circle(flight, radius, flight.position, flight.position / radius)
        return
    low = RADIUS + step["perigee_altitude"] if "perigee_altitude" in step else kept.perigee
    high = RADIUS + step["apogee_altitude"] if "apogee_altitude" in step else kept.apogee
    yield "perigee", reached.perigee - low, flight.position
    yield "apogee", reached.apogee - high, flight.position
    if "argument_of_perigee" in step or kept.eccentricity > 0.01:
        argument = math.radians(step.get("argument_of_perigee", math.degrees(kept.argument)))
        spread = (high + low) / (high - low) + 1 / math.sin(reached.inclination)
        yield "argument of perigee", wrapped(reached.argument - argument), flight.angle * spread


def _launch(flight: Reflight) -> Iterator[Check]:
    step, reached, lift_off = flight.step, Orbit.of(flight.state), flight.firings[0]
    radius, up = radius_written(step) or math.nan, unit(lift_off.before[:3])
    east, impulse = unit(np.cross([0, 0, 1], up)), (lift_off.after - lift_off.before)[3:6]
    azimuth = math.atan2(impulse @ east, impulse @ np.cross(up, east))
    yield from _circle(flight, radius, flight.position, flight.position / radius)
    elevation = math.pi / 2 - angle_between(up, lift_off.after[3:6])
    yield "elevation", elevation - math.radians(step.get("elevation", 0)), flight.angle
    inclination, raan, tilt = (
        _inclination_written(flight),
        _raan_written(flight),
        math.sin(reached.inclination),
    )
    if "target" in step:
        theirs = Orbit.of(flight.targets[step["target"]](flight.time))
        is_chased = flight.forces and any(later["do"] == "rendezvous" for later in flight.later_steps)
        yield "target's inclination", reached.inclination - theirs.inclination, flight.angle
        lead, allowed = wrapped(reached.raan - theirs.raan), flight.angle / tilt
        if is_chased:  # The chase can take back no more than a wait in the parking orbit would.
            most = (theirs.node_rate - reached.node_rate) * (flight.reported["duration_s"] - flight.time)
            lead, allowed = lead - np.clip(lead, min(most, 0), max(most, 0)), _CHASE_GAIN
        yield "target's node", lead, allowed
    elif "azimuth" in step:
        yield "azimuth", wrapped(azimuth - math.radians(step["azimuth"])), flight.angle
    else:
        due_east = abs(math.radians(flight.tables["start"]["latitude"]))
        yield (
            "inclination",
            reached.inclination - (due_east if inclination is None else inclination),
            flight.angle,
        )
    if raan is not None:
        yield "raan", wrapped(reached.raan - raan) * tilt, flight.angle
    if raan is not None or "target" in step:
        yield "choice of the first window", _windows_missed(flight, reached) > ("azimuth" in step), 0
    else:
        yield "time of lift-off", lift_off.ignition - flight.began, flight.instant
        if inclination is not None:
            yield "northbound heading", math.cos(azimuth) < 0, 0


def _windows_missed(flight: Reflight, reached: Orbit) -> int:
    """Count the pad's passages through the plane before the one that was taken."""
    normal = plane_axes(reached.inclination, reached.raan)[1]
    times = np.arange(flight.began, flight.firings[0].ignition - 900, 300)
    return int(np.count_nonzero(np.diff([flight.pad_at(time)[:3] @ normal > 0 for time in times])))


def _relocate(flight: Reflight) -> Iterator[Check]:
    """The new slot is a place on the path of a twin that does not burn."""
    period = Orbit.of(flight.start).period
    twin = flight.twin(flight.time + 1.1 * period)

    def when_swept(angle: float) -> float:
        return float(brentq(lambda time: twin.sol(time)[6] - angle, twin.t[0], twin.t[-1], xtol=1e-7))

    if "by" in flight.step:
        lap = when_swept(flight.start[6] + math.tau) - flight.began
        then = flight.time + flight.step["by"] / 360 * lap
        # A step that ends before its twin can have reached the new slot has not moved there.
        apart = flight.state - twin.sol(then) if then >= flight.began else np.full(7, math.inf)
        yield "new slot's position", size(apart[:3]), flight.position
        yield "new slot's velocity", size(apart[3:6]), flight.velocity
        return
    yield from _longitude(flight, flight.angle)
    now, reached = twin.sol(flight.time), Orbit.of(flight.state)
    ahead = (math.atan2(flight.state[1], flight.state[0]) - math.atan2(now[1], now[0])) % math.tau
    passes = [now[6] + angle for angle in (ahead - math.tau, ahead) if now[6] + angle > flight.start[6]]
    changes = [
        max(
            abs(reached.axis - kept.axis),
            size(reached.shape - kept.shape) * kept.axis,
            size(reached.normal - kept.normal) * kept.axis,
        )
        for kept in (Orbit.of(twin.sol(when_swept(angle))) for angle in passes)
    ]
    yield "orbit kept", min(changes), flight.position


def _keep(flight: Reflight) -> Iterator[Check]:
    """With no `longitude`, the slot is that of a `keep` just before, or else the one under the spacecraft."""
    steps, first = flight.tables["steps"], flight.number - 1
    while "longitude" not in steps[first] and first and steps[first - 1]["do"] == "keep":
        first -= 1
    time, state = flight.step_starts[first]
    slot = math.radians(steps[first].get("longitude", math.degrees(flight.physics.longitude(state, time))))
    allowed = math.radians(flight.step.get("box", 0.05)) + flight.angle
    places = zip(flight.states.T, flight.times, strict=True)
    yield (
        "box in longitude",
        max(abs(wrapped(flight.physics.longitude(*one) - slot)) for one in places),
        allowed,
    )
    if flight.step.get("north_south", True):
        latitudes = np.arctan2(flight.states[2], np.hypot(*flight.states[:2]))
        yield "box in latitude", np.abs(latitudes).max(), allowed
    else:
        out_of_plane = (
            abs(Orbit.of(one.before).normal @ (one.after - one.before)[3:6]) for one in flight.firings
        )
        yield "absence of north-south burns", sum(out_of_plane), 1e-4


def _dispose(flight: Reflight) -> Iterator[Check]:
    """The graveyard is 235 km + 1000 km × C_R A/m above GEO, where C_R is 1.3 and A/m is in m²/kg."""
    reached, craft, asked = Orbit.of(flight.state), flight.engine, flight.step.get("perigee_altitude")
    if Orbit.of(flight.start).perigee < 0.95 * GEO:
        yield "lowered perigee", max(reached.perigee - RADIUS - (asked or 50), 0), flight.position
        return
    least = max(GEO + 235 + 1300 * craft["area"] / craft["dry_mass"], RADIUS + (asked or 0))
    day = flight.physics.fly(flight.state, flight.time, flight.time + 1.1 * SIDEREAL_DAY)
    radii = np.linalg.norm(day.sol(np.linspace(day.t[0], day.t[-1], 500))[:3], axis=0)
    yield "graveyard's perigee", max(least - min(reached.perigee, radii.min()), 0), flight.position
    yield "graveyard's eccentricity", reached.eccentricity, 0.003


def _spiral(flight: Reflight) -> Iterator[Check]:
    """The orbit is that of the reported final state, and the eclipses are the reported ones."""
    step, spirals = flight.step, flight.reported["spirals"]
    yield from _circle(flight, radius_written(step) or math.nan, _SPIRAL_SIZE, _SPIRAL_SHAPE)
    yield from _longitude(flight, _SPIRAL_ANGLE)
    for check in _plane(flight, Orbit.of(flight.start), _SPIRAL_ANGLE):
        if not (flight.forces and check[0] == "raan kept"):
            yield check
    resting = sum(spiral["duration_s"] - spiral["thrust_time_s"] for spiral in spirals)
    shadow = sum(spiral["longest_eclipse_s"] for spiral in spirals)
    if step.get("eclipses", True):
        yield "rest in the shadow", resting < 0.9 * shadow, 0
    else:
        yield "unbroken thrust", resting, flight.instant


_GOALS: dict[str, Callable[[Reflight], Iterator[Check]]] = {
    "transfer": _transfer,
    "launch": _launch,
    "relocate": _relocate,
    "keep": _keep,
    "dispose": _dispose,
    "spiral": _spiral,
}
