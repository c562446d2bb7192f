"""The `spiral` budget."""

from functools import partial
from typing import Any, Unpack

import numpy as np

from analytic.budgets import Option
from analytic.mechanics import kernels
from analytic.mechanics.kernels import Real
from burnproof.api.mission import Mission
from burnproof.api.plan import plan
from burnproof.budget.inputs import Common, Inputs, deg, ellipse, km
from burnproof.budget.result import Budget, Entry
from burnproof.formats.values.quantities import ANGLE, FORCE, TIME
from sim.errors import InputError
from sim.spacecraft import STANDARD_GRAVITY

_FLOWN_WITHIN = 0.03


def spiral(
    *,
    thrust: Any,
    from_altitude: Any = None,
    perigee: Any = None,
    apogee: Any = None,
    inclination: Any = "0 deg",
    raan: Any = "0 deg",
    argument_of_perigee: Any = "0 deg",
    to_altitude: Any = "geo",
    to_inclination: Any = "0 deg",
    epoch: Any = None,
    j2: Any = False,
    eclipses: Any = False,
    chemical_isp: Any = "320 s",
    **common: Unpack[Common],
) -> Budget:
    """Low thrust from a circle or an ellipse to a circle: the least time, Edelbaum's formula, and a chemical transfer.

    It needs `mass` and `isp`. Each case is solved in a second or so, arrays one by one.
    """
    inputs = Inputs(locals())
    if inputs.mass is None or inputs.isp is None:
        raise InputError('a spiral needs mass and isp. Give both, such as "2000 kg" and "1800 s".')
    low, high = inputs.circle_or_ellipse("from_altitude")
    tilts = inputs.angle("inclination", 0, 180), inputs.angle("to_inclination", 0, 180)
    angles = *tilts, inputs.real("raan", ANGLE), inputs.real("argument_of_perigee", ANGLE)
    goal, force = inputs.orbit_radius("to_altitude"), inputs.positive("thrust", FORCE)
    chemical, in_shadow = inputs.positive("chemical_isp", TIME), inputs.table.flag("eclipses")

    def mission(is_electric: bool, *values: float) -> Mission:
        low, high, goal, tilt, last_tilt, node, argument, mass, force, isp = map(float, values)
        start = ellipse(low, high, inclination=tilt, raan=node, argument_of_perigee=argument)
        craft = {"mass": f"{mass!r} kg", "isp": f"{isp!r} s"}
        orbit = {"radius": km(goal), "inclination": deg(last_tilt)}
        limits = {"min_altitude": "0 km"} if low < inputs.body.radius + 130 else {}
        begun = partial(inputs.mission, start, epoch=epoch, limits=limits)
        if not is_electric:
            return begun(spacecraft=craft).step("transfer", **orbit)
        forces = ["j2"] if inputs.table.flag("j2") else []
        made = begun(spacecraft=craft | {"thrust": f"{force!r} kN"}, forces=forces)
        return made.step("spiral", **orbit, eclipses=in_shadow)

    def entry(name: str, burn: str, isp: Real, is_electric: bool) -> Entry:
        def priced(*values: float) -> tuple[float, float]:
            made = plan(mission(is_electric, *values))
            return made.total_dv_km_s, made.duration_s

        values: tuple[Real, ...] = low, high, goal, *angles, inputs.mass, force, isp
        dv, duration = np.vectorize(priced, otypes="dd")(*values)
        option = Option(name, {burn: dv}, duration, propellant_kg=kernels.propellant(inputs.mass, isp, dv))
        within = _FLOWN_WITHIN * dv if is_electric else 1e-6
        return Entry(option, partial(mission, is_electric, *values), eligible=is_electric, within=within)

    entries = [entry("least time", "spiral", inputs.isp, is_electric=True)]
    with_j2 = "with" if inputs.table.flag("j2") else "without"
    shadow = "is off in shadow" if in_shadow else "runs in shadow too, as eclipses is false"
    notes = [f"The least time is averaged over each revolution, {with_j2} J2. The engine {shadow}."]
    if np.all(low == high):
        before, after = (kernels.circular_speed(inputs.body.mu, radius) for radius in (low, goal))
        dv = kernels.edelbaum(before, after, np.abs(tilts[1] - tilts[0]))
        duration = kernels.propellant(inputs.mass, inputs.isp, dv) * inputs.isp * STANDARD_GRAVITY / force
        entries.append(Entry(Option("Edelbaum", {"spiral": dv}, duration), _no_plan, eligible=False))
        notes.append("Edelbaum's formula has no shadow and no J2, and is no lower bound.")
    else:
        notes.append("Edelbaum's formula is for circles, so it is left out.")
    entries.append(entry("chemical", "transfer", chemical, is_electric=False))
    figures = {
        "perigee_radius_km": low,
        "apogee_radius_km": high,
        "to_radius_km": goal,
        "inclination_deg": np.degrees(tilts[0]),
        "to_inclination_deg": np.degrees(tilts[1]),
        "chemical_isp_s": chemical,
    }
    return Budget("spiral", "A spiral on low thrust", inputs, entries, figures, notes=notes)


def _no_plan() -> Mission:
    raise InputError('Edelbaum\'s is an estimate, with no plan to fly. Choose "least time" or "chemical".')
