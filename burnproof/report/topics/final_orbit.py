"""Where the flight ends, in the terms that suit that orbit."""

import math

from burnproof.report.topics.tables import figure_text
from sim.elements import elements_of, period_of
from validation.record import FlightRecord
from validation.wording import lapse, show

# Below these, the node and the perigee point nowhere in particular.
_LEAST_TILT, _LEAST_ECCENTRICITY = math.radians(0.05), 2e-3
_NEARLY_SYNCHRONOUS = 0.02  # of the stationary radius


def final_orbit(record: FlightRecord) -> list[str]:
    """The last orbit's size and shape, and then a line of any angles that have a meaning for it."""
    body, state, time = record.body, record.flight.final, record.flight.duration
    if body.is_standing(state):
        return ["none: it is still on the pad"]
    orbit = elements_of(body.of_date(state, time), body.mu)
    low, high = (figure_text(r - body.radius, 1) for r in (orbit.periapsis_radius, orbit.apoapsis_radius))
    tilt = figure_text(math.degrees(orbit.inclination), 3)
    plane = f"inclination {tilt}°" if state.has_plane else "vertical"
    excess = state.speed**2 - 2 * body.mu / state.radius
    if excess >= 0:
        size = f"escape at v∞ = {show(math.sqrt(excess), 'km/s')}, perigee altitude {low} km, {plane}"
        rest = []
    else:
        size = f"altitude {low} × {high} km, {plane}"
        rest = [f"period {lapse(period_of(state, body.mu))}"]
    if state.has_plane and math.sin(orbit.inclination) > _LEAST_TILT:
        rest.append(f"raan {_angle(orbit.raan)}")
    if state.has_plane and orbit.eccentricity > _LEAST_ECCENTRICITY:
        rest.append(f"argument of perigee {_angle(orbit.argument_of_periapsis)}")
    if body.rotation_rate and abs(orbit.semi_major_axis / body.stationary_radius - 1) < _NEARLY_SYNCHRONOUS:
        rest.append(f"longitude {figure_text(math.degrees(body.longitude(state.r, time)), 3)}°E")
    size += " (osculating)" if record.mission.forces else ""
    return [size, ", ".join(rest)] if rest else [size]


def _angle(radians: float) -> str:
    return f"{round(math.degrees(radians), 3) % 360:.3f}°"
