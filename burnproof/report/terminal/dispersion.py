"""The report of `disperse`."""

import math

from rich.table import Table

from burnproof.formats.values.quantities import name_and_unit
from burnproof.report.terminal.console import Report, add_row, heading, line, note, prose, table
from validation.dispersion.outcome import RunStatistics
from validation.dispersion.statistics import LEVELS, Spread
from validation.wording import counted, readable, show

_LIMITS = {"hit_earth": "hit the surface", "any": "broke any limit"}


def dispersion_report(result: RunStatistics) -> Report:
    yield line(result.name, "bold")
    manner = "guided" if result.guided else "as planned"
    manner += ", with finite burns" if result.finite else ""
    yield line(f"{counted(result.runs, 'run')}, {manner}; seed {result.seed}; {result.engine}", "dim")
    yield heading("Percentiles, each above its 95 % confidence interval")
    grid = table("", *(f">{level} %" for level in LEVELS))
    for met in result.rendezvous:
        _add_spread(grid, f'miss of "{met.target}"', met.miss_km, "km")
        _add_spread(grid, "  relative speed", met.relative_speed_km_s, "km/s")
    for figure, spread in result.final.items():
        name, unit = name_and_unit(figure)
        _add_spread(grid, "final " + name.replace("semi_major", "semi-major").replace("_", " "), spread, unit)
    _add_spread(grid, "Δv to carry" if result.guided else "Δv spent", result.total_dv_km_s, "km/s", 6)
    if result.propellant_kg:
        _add_spread(grid, "propellant", result.propellant_kg, "kg", 5)
    if result.longest_firing_s:
        _add_spread(grid, "longest firing", result.longest_firing_s, "s", 5)
    yield grid
    yield heading("Limits")
    shares = table("Runs that", ">Count", ">Share", ">95 % confidence")
    for name, share in result.limits.items():
        low, high = (100 * end for end in share.ci95)
        cells = f"{share.count:,}", f"{100 * share.share:.3g} %", f"{low:.3g} to {high:.3g} %"
        add_row(shares, _LIMITS.get(name, f"broke {name}"), *cells, style="yellow" if share.count else "")
    yield shares
    yield line("")
    yield from map(note, result.notes)
    lowest = show(float(result.columns["lowest_altitude_km"].min()), "km", 6)
    yield prose(
        f"The plan takes {result.nominal_dv_km_s * 1000:,.3f} m/s with no errors. The lowest run came down to {lowest}."
    )


def _add_spread(grid: Table, title: str, spread: Spread, unit: str, digits: int = 3) -> None:
    points = [getattr(spread, f"p{level}") for level in LEVELS]
    cells = (readable(point, unit, digits) if math.isfinite(point) else "lost" for point in points)
    add_row(grid, title, *cells)
    intervals = zip(points, spread.ci95.values(), strict=True)
    add_row(grid, "", *(_interval(point, ends, unit) for point, ends in intervals), style="dim")


def _interval(point: float, ends: tuple[float, float], unit: str) -> str:
    """A confidence interval, written as the larger distance from the point to either end."""
    reach = max(point - ends[0], ends[1] - point) if math.isfinite(point) else math.inf
    return f"± {readable(reach, unit, 2)}" if math.isfinite(reach) else "unbounded"
