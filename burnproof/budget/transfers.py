"""The `transfer` and `plane_change` budgets."""

from functools import partial
from typing import Any, Unpack, get_args

import numpy as np

from analytic.budgets import Option
from analytic.budgets.transfer import (
    angle_between_planes,
    transfer_option,
    velocity_at_anomaly,
    velocity_at_radius,
)
from analytic.mechanics.kernels import Real, circular_speed, combined_burn, period
from analytic.transfers.apsis_burns import PlaneChange
from burnproof.api.mission import Mission
from burnproof.budget.inputs import Common, Inputs, deg, ellipse, km, km_s
from burnproof.budget.result import Budget, Entry
from burnproof.formats.values.quantities import ANGLE, require
from burnproof.keys import ClaimKeys
from sim.mission.terms import Placement


def transfer(
    *,
    from_altitude: Any = None,
    from_radius: Any = None,
    to_altitude: Any = None,
    to_radius: Any = None,
    inclination: Any = "0 deg",
    to_inclination: Any = "0 deg",
    raan_change: Any = "0 deg",
    via_altitude: Any = None,
    via_radius: Any = None,
    departure_turn: Any = None,
    **common: Unpack[Common],
) -> Budget:
    """Hohmann and bi-elliptic transfers between two circles, with the plane change placed each way.

    The bi-elliptic ones turn at `via_…`, by default twice the larger radius. `departure_turn` adds your own split.
    """
    inputs = Inputs(locals())
    mu = inputs.body.mu
    start = inputs.orbit_radius("from_altitude", "from_radius")
    end = inputs.orbit_radius("to_altitude", "to_radius")
    via = inputs.orbit_radius("via_altitude", "via_radius", default=2 * np.maximum(start, end))
    tilt, new_tilt, node_change, turn = _planes(inputs)
    choices: dict[str, PlaneChange] = {placement: placement for placement in get_args(Placement)}
    if "departure_turn" in inputs:
        choices["your split"] = own = inputs.angle("departure_turn", 0, 180)
        problem = "{:g}° is more than the {:g}° between the planes. Give a smaller angle."
        require(own <= turn + 1e-12, problem, np.degrees(own), np.degrees(turn), place="departure_turn")

    def mission(radii: list[Real], choice: PlaneChange) -> Mission:
        return inputs.mission({"radius": km(start), "inclination": deg(tilt)}).transfer(
            radius=km(end),
            inclination=deg(new_tilt),
            raan=deg(node_change),
            plane_change=choice if isinstance(choice, str) else deg(choice),
            via_radius=km(via) if len(radii) > 2 else None,
        )

    entries = [
        Entry(transfer_option(f"{route}, {name}", mu, radii, turn, choice), partial(mission, radii, choice))
        for route, radii in [("Hohmann", [start, end]), ("bi-elliptic", [start, via, end])]
        for name, choice in choices.items()
        if name == "optimal" or np.any(turn > 0)
    ]
    figures = {
        "from_radius_km": start,
        "to_radius_km": end,
        "via_radius_km": via,
        "plane_change_deg": np.degrees(turn),
        "from_speed_km_s": circular_speed(mu, start),
        "to_speed_km_s": circular_speed(mu, end),
        "from_period_s": period(mu, start),
        "to_period_s": period(mu, end),
        "hohmann_eccentricity": np.abs(end - start) / (end + start),
    }
    return Budget("transfer", "Transfer between circles", inputs, entries, figures)


def plane_change(
    *,
    altitude: Any = None,
    orbit_radius: Any = None,
    perigee: Any = None,
    apogee: Any = None,
    true_anomaly: Any = "0 deg",
    inclination: Any = "0 deg",
    to_inclination: Any = "0 deg",
    raan_change: Any = "0 deg",
    to_perigee: Any = None,
    to_apogee: Any = None,
    **common: Unpack[Common],
) -> Budget:
    """One burn that turns the plane, where the two planes meet: at `true_anomaly`, on or off an apsis.

    With `to_perigee` and `to_apogee` the same burn also reshapes the orbit. Apsides are altitudes.
    """
    inputs = Inputs(locals())
    mu, surface = inputs.body.mu, inputs.body.radius
    inputs.table.at_most_one("altitude", "orbit_radius", "apogee")
    low, high = inputs.circle_or_ellipse("altitude", "orbit_radius")
    anomaly, turn = inputs.real("true_anomaly", ANGLE), _planes(inputs)[-1]
    radius, climb, level = velocity_at_anomaly(mu, low, high, anomaly)
    new_low, new_high, new_climb, new_level = low, high, climb, level
    if "to_perigee" in inputs or "to_apogee" in inputs:
        new_low, new_high = inputs.apsides("to_perigee", "to_apogee")
        problem = (
            "the burn is at an altitude of {:,.3f} km, which the new orbit never has. Widen its apsides."
        )
        require((new_low <= radius + 1e-7) & (radius <= new_high + 1e-7), problem, radius - surface)
        new_climb, new_level = velocity_at_radius(mu, new_low, new_high, radius)
        new_climb = np.copysign(new_climb, climb)

    def mission() -> Mission:
        claims: list[ClaimKeys] = [
            {"inclination": deg(turn), "within": "1e-6 deg"},
            {"semi_major_axis": km((new_low + new_high) / 2), "within": "1 m"},
            {"eccentricity": float((new_high - new_low) / (new_high + new_low)), "within": 1e-8},
        ]
        dv = km_s(new_climb - climb, new_level * np.cos(turn) - level, new_level * np.sin(turn))
        # Only the angle between the planes matters, so it is flown out of the equator.
        made = inputs.mission(ellipse(low, high, true_anomaly=anomaly))
        return made.burn(dv, "RTN", label="plane change", expect=claims)

    # The radial speed is not turned. This is the law of cosines with cos θ = cos γ₁ cos γ₂ cos Δi + sin γ₁ sin γ₂.
    dv = np.hypot(combined_burn(level, new_level, turn), new_climb - climb)
    figures = {
        "plane_change_deg": np.degrees(turn),
        "burn_altitude_km": radius - surface,
        "speed_km_s": np.hypot(climb, level),
        "new_speed_km_s": np.hypot(new_climb, new_level),
        "flight_path_angle_deg": np.degrees(np.arctan2(climb, level)),
        "new_flight_path_angle_deg": np.degrees(np.arctan2(new_climb, new_level)),
    }
    entry = Entry(Option("one burn", {"plane change": dv}, 0.0), mission)
    return Budget("plane-change", "Plane change", inputs, [entry], figures)


def _planes(inputs: Inputs) -> tuple[Real, Real, Real, Real]:
    """Both inclinations, the change of node, and the angle between the planes."""
    tilts = inputs.angle("inclination", 0, 180), inputs.angle("to_inclination", 0, 180)
    node_change = inputs.real("raan_change", ANGLE)
    return *tilts, node_change, angle_between_planes(*tilts, node_change)
