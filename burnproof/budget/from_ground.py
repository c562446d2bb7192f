"""The `launch` and `geo` budgets."""

from typing import Any, Unpack, get_args

import numpy as np

from analytic.budgets import Option
from analytic.budgets.ascent import (
    Ascent,
    break_even_azimuth,
    by_parking_orbit_to_geo,
    dearest_radius_ratio,
    direct_to_geo,
    elevation_for_apogee_on_equator,
    energy_estimate,
    three_burns_to_geo,
)
from analytic.mechanics.kernels import Real, circular_speed
from analytic.mechanics.launch import (
    inclination_reached,
    level_velocity_for_azimuth,
    level_velocity_for_inclination,
)
from burnproof.api.mission import Mission
from burnproof.budget.inputs import Common, Inputs, deg, km, km_s
from burnproof.budget.result import Budget, Entry
from burnproof.formats.values.quantities import SHARE, SPEED, TIME, require
from sim.mission.terms import Placement
from sim.vectors import unit


def launch(
    *,
    altitude: Any = None,
    orbit_radius: Any = None,
    latitude: Any = "0 deg",
    inclination: Any = None,
    azimuth: Any = None,
    elevation: Any = "0 deg",
    burn_time: Any = None,
    gravity_loss: Any = None,
    drag_share: Any = None,
    drag_loss: Any = None,
    **common: Unpack[Common],
) -> Budget:
    """The ideal two-impulse ascent to a circle: due east, on an `azimuth` from north, or to an `inclination`.

    Allowances are added to the total, and never flown: `gravity_loss`, or g × `burn_time`; and `drag_loss`, or
    `drag_share` of the orbit's speed.
    """
    inputs = Inputs(locals())
    body, radius = inputs.body, inputs.orbit_radius("altitude", "orbit_radius")
    ascent = Ascent(body, inputs.angle("latitude", -90, 90), radius, inputs.angle("elevation", 0, 89.9))
    east, north, aim = _level_velocity(inputs, ascent)
    option = ascent.to_circle(east, north)
    orbit_speed = circular_speed(body.mu, radius)
    allowances = _allowances(inputs, orbit_speed)
    heading = np.degrees(np.arctan2(east - ascent.ground_speed, north))
    reached = inclination_reached(ascent.latitude, east, north)

    def mission() -> Mission:
        return inputs.mission({"latitude": deg(ascent.latitude)}).launch(
            radius=km(radius),
            elevation=deg(ascent.elevation),
            expect=[{"inclination": deg(reached), "within": "1e-6 deg"}],
            **{key: deg(angle) for key, angle in aim.items()},
        )

    figures = {
        "ideal_dv_km_s": option.total_dv_km_s,
        "inclination_deg": np.degrees(reached),
        "azimuth_deg": heading % 360,
        "other_azimuth_deg": (180 - heading) % 360,
        "inertial_azimuth_deg": np.degrees(np.arctan2(east, north)) % 360,
        "ground_speed_km_s": ascent.ground_speed,
        "saved_by_rotation_km_s": ascent.speed - ascent.liftoff_dv(east, north),
        "break_even_azimuth_deg": np.degrees(break_even_azimuth(ascent)),
        "orbit_speed_km_s": orbit_speed,
        "surface_orbit_speed_km_s": circular_speed(body.mu, body.radius),
        "energy_estimate_km_s": energy_estimate(body, ascent.latitude, radius),
        "dearest_radius_km": dearest_radius_ratio() * body.radius,
    }
    notes = [] if allowances else ["This ascent has no air and no gravity loss. A real one needs allowances."]
    title, entries = "Launch to a circle", [Entry(option, mission)]
    return Budget("launch", title, inputs, entries, figures, allowances=allowances, notes=notes)


def _level_velocity(inputs: Inputs, ascent: Ascent) -> tuple[Real, Real, dict[str, Real]]:
    """The inertial velocity east and north, and the key of the launch step that asks for it."""
    match inputs.table.at_most_one("inclination", "azimuth"):
        case "inclination":
            tilt, least = inputs.angle("inclination", 0, 180), np.abs(ascent.latitude)
            require(
                (tilt >= least - 1e-12) & (tilt <= np.pi - least + 1e-12),
                "{0:g}° cannot be reached from latitude {1:g}°. Give {2:g}° to {3:g}°, and change the plane later.",
                *(np.degrees(angle) for angle in (tilt, ascent.latitude, least, np.pi - least)),
                place="inclination",
            )
            east, north = level_velocity_for_inclination(ascent.level_speed, ascent.latitude, tilt)
            return east, north, {"inclination": tilt}
        case "azimuth":
            azimuth = inputs.angle("azimuth", -360, 360)
            can_steer = ascent.level_speed > np.abs(ascent.ground_speed)
            problem = "at {:g}° the ground's own speed decides the heading. Lower it, or give an inclination."
            require(can_steer, problem, np.degrees(ascent.elevation), place="elevation")
            east, north = level_velocity_for_azimuth(ascent.level_speed, ascent.ground_speed, azimuth)
            return east, north, {"azimuth": azimuth}
    return ascent.level_speed, 0.0, {}


def _allowances(inputs: Inputs, orbit_speed: Real) -> dict[str, Real]:
    gravity = inputs.body.mu / inputs.body.radius**2
    allowances = {}
    if key := inputs.table.at_most_one("gravity_loss", "burn_time"):
        kind, factor = (TIME, gravity) if key == "burn_time" else (SPEED, 1.0)
        allowances["gravity loss"] = inputs.positive(key, kind, or_zero=True) * factor
    if key := inputs.table.at_most_one("drag_loss", "drag_share"):
        kind, factor = (SHARE, orbit_speed) if key == "drag_share" else (SPEED, 1.0)
        allowances["drag loss"] = inputs.positive(key, kind, or_zero=True) * factor
    return allowances


def geo(
    *, latitude: Any, parking_altitude: Any = "300 km", geo_radius: Any = None, **common: Unpack[Common]
) -> Budget:
    """From the ground to GEO by each route, launching due east. The equator's routes are for comparison."""
    inputs = Inputs(locals())
    body = inputs.body
    site = inputs.angle("latitude", -90, 90)
    top = inputs.geo_radius()
    parking = inputs.orbit_radius("parking_altitude")
    inputs.require_below_geo(parking, top)

    def lofted(apogee: Real) -> Ascent:
        return Ascent(body, site, apogee, elevation_for_apogee_on_equator(body.radius, apogee))

    def unparked(option: Option, ascent: Ascent, placement: Placement, eligible: Real = True) -> Entry:
        def mission() -> Mission:
            pad = body.pad(float(ascent.latitude), 0.0)
            eastward = np.array([-np.sin(body.prime_meridian), np.cos(body.prime_meridian), 0.0])
            dv = ascent.level_speed * eastward + ascent.climb_speed * unit(pad.r) - pad.v
            made = inputs.mission({"latitude": deg(ascent.latitude)})
            made = made.burn(km_s(*dv), "inertial", label="lift-off").wait(until="apoapsis")
            return made.transfer(
                radius=km(top), inclination="0 deg", plane_change=placement, from_="apoapsis"
            )

        return Entry(option, mission, eligible=eligible)

    def parked(name: str, start: Real, placement: Placement, eligible: Real = True) -> Entry:
        def mission() -> Mission:
            made = inputs.mission({"latitude": deg(start)}).launch(radius=km(parking))
            return made.transfer(radius=km(top), inclination="0 deg", plane_change=placement)

        option = by_parking_orbit_to_geo(name, Ascent(body, start, parking, 0.0), top, placement)
        return Entry(option, mission, eligible=eligible)

    on_equator, level = np.equal(site, 0), Ascent(body, 0.0, top, 0.0)
    low, high = lofted(parking), lofted(top)
    splits: list[Placement] = ["with_arrival", "optimal"]
    entries = [
        unparked(direct_to_geo("direct", high), high, "with_departure"),
        *(unparked(three_burns_to_geo(f"three burns, {way}", low, top, way), low, way) for way in splits),
        *(parked(f"parking, {placement}", site, placement) for placement in get_args(Placement)),
        parked("equator, parking", 0.0, "optimal", on_equator),
        unparked(direct_to_geo("equator, direct", level), level, "with_departure", on_equator),
    ]
    figures = {
        "latitude_deg": np.degrees(site),
        "parking_radius_km": parking,
        "geo_radius_km": top,
        "ground_speed_km_s": high.ground_speed,
        "parking_energy_estimate_km_s": energy_estimate(body, site, parking),
    }
    notes = ["These ascents have no air and no gravity loss. The equator's rows are for comparison."]
    return Budget("geo", "From the ground to GEO", inputs, entries, figures, notes=notes)
