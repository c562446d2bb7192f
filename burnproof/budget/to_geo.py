"""The `gto` and `injection` budgets."""

from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from analytic.budgets import Option
from analytic.budgets.gto import (
    affordable_turn,
    best_apogee,
    gto_option,
    highest_apogee,
    injection_burn,
    off_node_option,
)
from analytic.mechanics.kernels import Real, apsis_speed, circular_speed, period
from burnproof.api.mission import Mission
from burnproof.budget.inputs import Common, Inputs, deg, ellipse, km, km_s
from burnproof.budget.result import Budget, Entry
from burnproof.formats.values.quantities import ANGLE, SPEED


def gto(
    *,
    perigee: Any,
    apogee: Any,
    inclination: Any,
    argument_of_perigee: Any = None,
    geo_radius: Any = None,
    **common: Unpack[Common],
) -> Budget:
    """The Δv left to GEO from a sub-synchronous, standard or super-synchronous orbit. Apsides are altitudes.

    The apsides lie on the equator, unless `argument_of_perigee` moves them.
    """
    inputs = Inputs(locals())
    mu, geo = inputs.body.mu, inputs.geo_radius()
    low, high = inputs.apsides("perigee", "apogee")
    tilt = inputs.angle("inclination", 0, 180)

    def mission(option: Option, argument: Real = 0.0) -> Mission:
        made = inputs.mission(ellipse(low, high, inclination=tilt, argument_of_perigee=argument))
        return _on_to_geo(made, option, geo, elliptic=high > low * (1 + 1e-8))

    options = [gto_option(mu, low, high, tilt, geo, split) for split in (True, False)]
    on_node = "argument_of_perigee" not in inputs
    entries = [Entry(option, partial(mission, option), eligible=on_node) for option in options]
    if not on_node:
        argument = inputs.real("argument_of_perigee", ANGLE)
        real = off_node_option(inputs.body, low, high, tilt, argument, geo)
        entries.append(Entry(real, partial(mission, real, argument)))
    figures = {
        "all_at_apogee_dv_km_s": options[1].total_dv_km_s,
        "perigee_radius_km": low,
        "apogee_radius_km": high,
        "inclination_deg": np.degrees(tilt),
        "geo_radius_km": geo,
        "perigee_speed_km_s": apsis_speed(mu, low, high),
        "apogee_speed_km_s": apsis_speed(mu, high, low),
        "period_s": period(mu, (low + high) / 2),
    }
    notes = [] if on_node else ["The first two rows are for apsides on the equator, for comparison."]
    return Budget("gto", "From a transfer orbit to GEO", inputs, entries, figures, notes=notes)


def injection(
    *,
    stage_dv: Any,
    max_apogee: Any,
    inclination: Any,
    parking_altitude: Any = "300 km",
    geo_radius: Any = None,
    **common: Unpack[Common],
) -> Budget:
    """The apogee and inclination that leave least Δv to GEO, after one burn of `stage_dv` at the node.

    The total is what is left for the spacecraft.
    """
    inputs = Inputs(locals())
    mu, surface, geo = inputs.body.mu, inputs.body.radius, inputs.geo_radius()
    parking, cap = inputs.apsides("parking_altitude", "max_apogee")
    tilt = inputs.angle("inclination", 0, 180)
    stage = inputs.positive("stage_dv", SPEED)
    inputs.require_below_geo(parking, geo)

    def entry(name: str, apogee: Real) -> Entry:
        turn = affordable_turn(mu, parking, apogee, stage, tilt)
        rest = gto_option(mu, parking, apogee, tilt - turn, geo)
        used = injection_burn(mu, parking, apogee, turn)
        figures = {
            "apogee_altitude_km": apogee - surface,
            "inclination_deg": np.degrees(tilt - turn),
            "stage_dv_km_s": used,
        }

        def mission() -> Mission:
            speed = apsis_speed(mu, parking, apogee)
            dv = km_s(0, speed * np.cos(turn) - circular_speed(mu, parking), -speed * np.sin(turn))
            made = inputs.mission({"radius": km(parking), "inclination": deg(tilt)})
            made = made.burn(dv, "RTN", label="injection")
            return _on_to_geo(made, rest, geo, elliptic=apogee > parking * (1 + 1e-8))

        return Entry(replace(rest, name=name, figures=figures), mission, spent=(used,))

    top = highest_apogee(mu, parking, stage, cap)
    entries = [
        entry("best", best_apogee(mu, parking, tilt, stage, cap, geo)),
        entry("apogee nearest GEO", np.minimum(geo, top)),
        entry("highest apogee", top),
    ]
    figures = {**entries[0].option.figures, "parking_radius_km": parking, "geo_radius_km": geo}
    notes = ["The Δv is what the spacecraft has left to do, after the stage's burn."]
    return Budget("injection", "Best injection for GEO", inputs, entries, figures, notes=notes)


def _on_to_geo(mission: Mission, option: Option, geo: Real, elliptic: bool) -> Mission:
    keys: dict[str, Any] = {}
    if "starts_at_apogee" in option.figures:
        keys["plane_change"] = f"{float(option.figures['departure_turn_deg'])!r} deg"
        if elliptic:
            keys["from"] = "apoapsis" if option.figures["starts_at_apogee"] else "periapsis"
    return mission.transfer(radius=km(geo), inclination="0 deg", **keys)
