"""Did the flight stay inside the limits, and are the reported end, Δv and propellant those of the flight?"""

import math
from collections.abc import Iterator

import numpy as np

from benchmarks.mutants.judge.geometry import GRAVITY, RADIUS, size
from benchmarks.mutants.judge.reflight import Check, Reflight, state_of

_GRAM = 1e-3


def checks(flight: Reflight) -> Iterator[Check]:
    limits, steps = flight.tables.get("limits", {}), [*flight.earlier_steps, flight.step]
    lowest = np.linalg.norm(flight.states[:3], axis=0).min() - RADIUS
    is_exempt = flight.on_pad or flight.step["do"] == "launch" or any(one["do"] == "dispose" for one in steps)
    floor = 0 if is_exempt else limits.get("min_altitude", 100)
    yield "lowest altitude", max(floor - lowest, 0), flight.position
    for path in flight.targets.values() if "keep_out" in limits else ():
        nearest = np.linalg.norm((flight.states - path(flight.times))[:3], axis=0).min()
        yield "keep_out", max(limits["keep_out"] - nearest, 0), 1.1e-3
    if not flight.later_steps:
        yield from _totals(flight)
        yield from _propellant(flight) if flight.mass else ()


def _totals(flight: Reflight) -> Iterator[Check]:
    limits, reported = flight.tables.get("limits", {}), flight.reported
    dv = sum(firing.dv for firing in flight.all_firings)
    yield "reported duration", reported["duration_s"] - flight.time, flight.instant
    if flight.step["do"] != "spiral":
        yield "reported Δv", reported["total_dv_km_s"] - dv, 1e-6
        yield (
            "reported final position",
            size((state_of(reported["final"]) - flight.state)[:3]),
            flight.position,
        )
    if "max_dv" in limits:
        yield "max_dv", max(dv - limits["max_dv"], 0), 1e-6
    if "deadline" in limits:
        yield "deadline", max(flight.time - limits["deadline"], 0), flight.instant
    if "max_burn" in limits:
        yield "max_burn", max(_longest_firing(flight) - limits["max_burn"], 0), flight.instant


def _longest_firing(flight: Reflight) -> float:
    """An impulse is the middle of the firing that it stands for, and firings under a second apart are one."""
    longest, running, cut_off = 0.0, 0.0, -math.inf
    for firing in flight.all_firings:
        ignition = firing.ignition - (0 if flight.finite else firing.needs / 2)
        running = firing.needs + (running if ignition < cut_off + 1 else 0)
        longest, cut_off = max(longest, running), ignition + firing.needs
    return longest


def _propellant(flight: Reflight) -> Iterator[Check]:
    craft, reported = flight.tables["spacecraft"], flight.reported
    yield "reported propellant", (reported["propellant_kg"] or 0) - (craft["mass"] - flight.mass), _GRAM
    margins = {key: float(text.rstrip("%")) / 100 for key, text in flight.tables.get("margins", {}).items()}
    # A share more Δv in every burn raises the mass ratio to that power, whatever the engines are.
    left = craft["mass"] * (flight.mass / craft["mass"]) ** (1 + margins.get("dv", 0))
    needed = (craft["mass"] - left) * (1 + margins.get("residuals", 0))
    yield "reported propellant with margins", (reported["statement"]["needed_kg"] or 0) - needed, _GRAM
    yield "dry_mass", max(needed - (craft["mass"] - craft["dry_mass"]), 0), _GRAM
    if flight.step["do"] == "spiral":
        dv = flight.engine["isp"] * GRAVITY * math.log(craft["mass"] / flight.mass)
        yield "reported Δv", reported["total_dv_km_s"] - dv, 1e-6
