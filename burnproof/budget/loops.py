"""The `phasing` budget."""

from collections.abc import Iterable
from functools import partial
from typing import Any, Unpack

import numpy as np

from analytic.budgets.phasing import MOST_WINDOWS, Windows, dv_per_drift, phasing_option, signed
from analytic.budgets.transfer import transfer_option
from analytic.mechanics.kernels import Real, period
from analytic.transfers.phasing import MOST_PHASING_REVOLUTIONS
from burnproof.api.mission import Mission
from burnproof.budget.inputs import Common, Inputs, deg, km
from burnproof.budget.result import Budget, Entry
from burnproof.formats.values.quantities import ANGLE, LENGTH, require
from burnproof.formats.values.table import Table
from sim.errors import InputError

_WINDOWS_LISTED = 16
_MOST_ROWS = 200


def phasing(
    *,
    angle: Any = None,
    altitude: Any = None,
    orbit_radius: Any = None,
    revolutions: int | Iterable[int] = (1, 2, 3, 4, 5, 6, 12, 24),
    min_altitude: Any = "100 km",
    lead: Any = None,
    parking_altitude: Any = None,
    tolerance: Any = None,
    wait: float | None = None,
    **common: Unpack[Common],
) -> Budget:
    """Δv against time to move `angle` ahead on a circle (GEO by default), both ways round.

    With `lead` and `parking_altitude` in place of `angle`, it lists the departure windows from a parking orbit.
    The angle is then the gap on arrival, after `wait` revolutions or at the first window inside `tolerance` (1°).
    The answer is the cheaper way round in the first of `revolutions` that is feasible the short way.
    """
    inputs = Inputs(locals())
    mu, counts = inputs.body.mu, _counts(revolutions)
    sized = "altitude" in inputs or "orbit_radius" in inputs
    radius = inputs.orbit_radius("altitude", "orbit_radius") if sized else inputs.geo_radius()
    floor = inputs.positive("min_altitude", LENGTH, or_zero=True)
    figures = {"orbit_radius_km": radius, "orbit_period_s": period(mu, radius)}
    inputs.table.at_most_one("angle", "parking_altitude")
    inputs.table.at_most_one("angle", "wait")
    inputs.table.at_most_one("angle", "tolerance")
    departure = _FromParking(inputs, radius) if inputs.table.exactly_one("angle", "lead") == "lead" else None
    gap = departure.gap if departure else signed(inputs.angle("angle", -360, 360))
    figures |= departure.figures() if departure else {"angle_deg": np.degrees(gap)}
    figures["dv_per_degree_a_day_km_s"] = dv_per_drift(mu, radius)

    def mission(direction: str, count: int) -> Mission:
        target = {"radius": km(radius), "lead": deg(departure.windows.lead if departure else gap)}
        start = {"radius": km(departure.windows.parking if departure else radius)}
        lowest = min(floor, departure.windows.parking - inputs.body.radius) if departure else floor
        made = inputs.mission(start, targets={"target": target}, limits={"min_altitude": km(lowest)})
        made = made.wait(revolutions=float(departure.wait)) if departure else made
        return made.step("rendezvous", target="target", revolutions=count, direction=direction)

    entries: list[Entry] = []
    undecided: Real = np.True_
    lowest_radius, spent = inputs.body.radius + floor, departure.burns if departure else ()
    for count in counts:
        ahead = phasing_option(f"ahead in {count}", mu, radius, gap % (2 * np.pi), count, lowest_radius)
        behind = phasing_option(f"behind in {count}", mu, radius, gap % (-2 * np.pi), count, lowest_radius)
        # If the short way never works, the last count's long way is the answer.
        short_way_works: Real = np.where(gap > 0, ahead.feasible, behind.feasible)
        decides = undecided & (short_way_works | (count == counts[-1]))
        undecided = undecided & ~decides
        for way, option in [("ahead", ahead), ("behind", behind)]:
            entries.append(Entry(option, partial(mission, way, count), spent, decides, direction=way))
    entries.sort(key=lambda entry: entry.direction == "behind")
    windows, notes = (departure.rows(), departure.notes()) if departure and not inputs.shape else ([], [])
    return Budget("phasing", "Phasing", inputs, entries, figures, notes=notes, windows=windows)


def _counts(revolutions: Any) -> list[int]:
    is_list = np.iterable(revolutions) and not isinstance(revolutions, str)
    listed = list(revolutions) if is_list else [revolutions]
    if not 0 < len(listed) <= _MOST_ROWS:
        raise InputError(f"give 1 to {_MOST_ROWS} counts.", ("revolutions",))
    tables = (Table({"revolutions": count}) for count in listed)
    counts = [table.whole_number("revolutions", 1, MOST_PHASING_REVOLUTIONS) for table in tables]
    return list(dict.fromkeys(count or 1 for count in counts))


class _FromParking:
    def __init__(self, inputs: Inputs, radius: Real) -> None:
        parking = inputs.orbit_radius("parking_altitude")
        problem = "this is the target's own orbit. Give angle in place of lead."
        require(np.abs(parking - radius) > 1e-3, problem, place="parking_altitude")
        self.windows = Windows(inputs.body.mu, parking, radius, inputs.real("lead", ANGLE))
        self.tolerance = inputs.positive("tolerance", ANGLE) if "tolerance" in inputs else np.radians(1)
        self.first = self.windows.first_within(self.tolerance)
        asked = inputs.table.number("wait", 0, MOST_WINDOWS)
        if asked is not None and asked % 0.5:
            raise InputError("a transfer leaves from a node. Give whole or half revolutions.", ("wait",))
        self.wait = self.first if asked is None else asked
        self.gap = self.windows.gap_on_arrival(self.wait)
        hohmann = transfer_option("", inputs.body.mu, [parking, radius], 0.0, "with_arrival")
        self.burns = tuple(hohmann.burns_km_s.values())

    def figures(self) -> dict[str, Real]:
        windows = self.windows
        return {
            "transfer_time_s": windows.transfer_time,
            "lead_angle_deg": np.degrees(windows.lead_angle),
            "synodic_period_s": windows.synodic_period,
            "first_window_revolutions": self.first,
            "first_window_gap_deg": np.degrees(windows.gap_on_arrival(self.first)),
            "wait_revolutions": self.wait,
            "wait_s": windows.departure_time(self.wait),
            "angle_deg": np.degrees(self.gap),
        }

    def rows(self) -> list[dict[str, Any]]:
        waits = sorted({*(np.arange(_WINDOWS_LISTED) / 2).tolist(), float(self.first), float(self.wait)})
        return [
            {
                "wait_revolutions": wait,
                "node": "descending" if wait % 1 else "ascending",
                "departure_s": float(self.windows.departure_time(wait)),
                "gap_deg": float(np.degrees(self.windows.gap_on_arrival(wait))),
                "within_tolerance": bool(abs(self.windows.gap_on_arrival(wait)) <= self.tolerance),
            }
            for wait in waits
        ]

    def notes(self) -> list[str]:
        notes = ["The Δv is for the phasing alone, after the transfer."]
        if abs(self.windows.gap_on_arrival(self.first)) > self.tolerance:
            notes.append(
                f"No window in {MOST_WINDOWS // 2:,} revolutions is inside the tolerance. The nearest is shown."
            )
        return notes
