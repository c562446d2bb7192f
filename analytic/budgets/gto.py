"""From a transfer orbit to GEO, and the injection that leaves least of that to do."""

import numpy as np

from analytic.budgets import Option
from analytic.budgets.transfer import transfer_option
from analytic.mechanics.conic import Conic
from analytic.mechanics.kernels import Real, apsis_speed, circular_speed, combined_burn
from analytic.numerics import grid_minimum
from analytic.transfers.cheapest import choose_routes
from sim.body import Body


def gto_option(
    mu: Real, perigee: Real, apogee: Real, inclination: Real, geo: Real, split: bool = True
) -> Option:
    """Two burns, starting at whichever apsis is cheaper. Without `split`, the higher burn does all the turning."""
    routes = [
        transfer_option(
            "optimal split" if split else "all at apogee",
            mu,
            [here, geo],
            inclination,
            "optimal" if split else np.where(here >= geo * (1 - 1e-9), inclination, 0.0),
            apsis_speed(mu, here, opposite),
        )
        for here, opposite in [(apogee, perigee), (perigee, apogee)]
    ]
    high, low = routes
    from_apogee = high.total_dv_km_s <= low.total_dv_km_s + 1e-9
    return Option(
        high.name,
        {label: np.where(from_apogee, dv, low.burns_km_s[label]) for label, dv in high.burns_km_s.items()},
        np.where(from_apogee, high.duration_s, low.duration_s),
        {name: np.where(from_apogee, value, low.figures[name]) for name, value in high.figures.items()}
        | {"starts_at_apogee": from_apogee},
    )


def off_node_option(
    body: Body, perigee: Real, apogee: Real, inclination: Real, argument: Real, geo: Real
) -> Option:
    """The planner's own two burns, for apsides that may be off the equator. This one is searched case by case."""

    def price(
        low: float, high: float, tilt: float, angle: float, radius: float
    ) -> tuple[float, float, float]:
        start = Conic.from_elements(body.mu, (low + high) / 2, (high - low) / (high + low), tilt, 0.0, angle)
        route = choose_routes(start, [Conic.from_elements(body.mu, radius)], body.radius)[0]
        first, second, *_ = *route.costs, 0.0, 0.0
        return first, second, route.flight_time

    first, second, duration = np.vectorize(price, otypes="ddd")(perigee, apogee, inclination, argument, geo)
    return Option("with this perigee", {"departure": first, "arrival": second}, duration)


def highest_apogee(mu: Real, parking: Real, stage_dv: Real, cap: Real) -> Real:
    """The apogee that the stage reaches with no turn, or `cap` if that is lower."""
    share = (circular_speed(mu, parking) + stage_dv) ** 2 * parking / (2 * mu)  # of escape energy
    return np.minimum(parking * share / np.maximum(1 - share, 1e-12), cap)


def affordable_turn(mu: Real, parking: Real, apogee: Real, stage_dv: Real, inclination: Real) -> Real:
    """How much of `inclination` the stage can take out while it raises the apogee: `combined_burn`, inverted."""
    before, after = circular_speed(mu, parking), apsis_speed(mu, parking, apogee)
    half_sine_squared = (stage_dv**2 - (after - before) ** 2) / (4 * before * after)
    return np.minimum(2 * np.arcsin(np.sqrt(np.clip(half_sine_squared, 0, 1))), inclination)


def left_to_geo(mu: Real, parking: Real, apogee: Real, inclination: Real, stage_dv: Real, geo: Real) -> Real:
    turn = affordable_turn(mu, parking, apogee, stage_dv, inclination)
    return gto_option(mu, parking, apogee, inclination - turn, geo).total_dv_km_s


def best_apogee(mu: Real, parking: Real, inclination: Real, stage_dv: Real, cap: Real, geo: Real) -> Real:
    """The cost has a corner at GEO and may have a valley on each side, so the two sides are searched separately."""
    parking, inclination, stage_dv, cap, geo = np.broadcast_arrays(parking, inclination, stage_dv, cap, geo)
    top = highest_apogee(mu, parking, stage_dv, cap)
    corner = np.clip(geo, parking, top)
    low, high = np.array([parking, corner]), np.array([corner, top])

    def apogee(share: Real) -> Real:
        return low ** (1 - share) * high**share

    shares, (below, above) = grid_minimum(
        lambda share: left_to_geo(mu, parking, apogee(share), inclination, stage_dv, geo),
        0 * low,
        1,
        rounds=7,
    )
    return np.where(below <= above, *apogee(shares))


def injection_burn(mu: Real, parking: Real, apogee: Real, turn: Real) -> Real:
    return combined_burn(circular_speed(mu, parking), apsis_speed(mu, parking, apogee), turn)
