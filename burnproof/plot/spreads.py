"""The outcome of a dispersion."""

import numpy as np
from matplotlib.figure import Figure

from burnproof.api.disperse import Dispersion
from burnproof.report.drawing.canvas import Panels, literal, panel_count, panels, with_legend
from burnproof.report.drawing.colours import BLUE, INK
from burnproof.report.drawing.showing import showable
from validation.dispersion.outcome import MISS, meeting_column
from validation.dispersion.statistics import LEVELS

_MOST_MEETINGS = 5
_FINAL = {
    "semi_major_axis_km": "Final semi-major axis (km)",
    "eccentricity": "Final eccentricity",
    "inclination_deg": "Final inclination (°)",
}
_SLOT = {"longitude_error_deg": "East of the slot (°)", "drift_error_deg_day": "Error of drift (°/day)"}


@showable
def dispersion(result: Dispersion, ax: Panels = None) -> Figure:
    """Histograms: the miss at each rendezvous (the first five), the Δv, the final elements, and any longitude."""
    charts = {
        f'Miss of "{literal(met.target)}", step {met.step} (km)': result.columns[meeting_column(MISS, met)]
        for met in result.rendezvous[:_MOST_MEETINGS]
    }
    charts["Total Δv (m/s)"] = result.columns["total_dv_km_s"] * 1000
    with_percentiles = len(charts)
    charts |= {title: result.columns[name] for name, title in _FINAL.items()}
    if ax is None or panel_count(ax) > len(charts):  # on the user's Axes these are optional
        charts |= {title: result.columns[name] for name, title in _SLOT.items() if name in result.columns}
    lost = result.limits["hit_earth"].count
    title = f"{literal(result.name, 120)}: {result.runs:,} runs, "
    title += "guided" if result.guided else "as planned"
    title += f", of which {lost:,} hit the surface" if lost else ""
    columns = 2 if len(charts) == 4 else 3
    rows = -(-len(charts) // columns)
    shape = (rows, columns) if ax is None else (len(charts), 1)
    figure, axes = panels(ax, title, *shape, (4 * columns, 0.8 + 3 * rows))
    for number, (panel, (name, values)) in enumerate(zip(axes, charts.items(), strict=False)):
        if len(known := values[np.isfinite(values)]):
            low, high = np.percentile(known, [0.05, 99.95])
            least = 1e-6 * max(abs(high), 1e-3)
            shares = np.full(len(known), 100 / result.runs)
            panel.hist(known, 60, range=(low - least, high + least), color=BLUE, weights=shares)
        for level, dashes in zip(LEVELS if number < with_percentiles else (), ["-", "--", ":"], strict=False):
            if np.isfinite(point := np.percentile(values, level, method="inverted_cdf")):
                panel.axvline(point, color=INK, linestyle=dashes, linewidth=1, label=f"{level} %")
        panel.set(xlabel=name, ylabel="Share of runs (%)")
        panel.locator_params(axis="x", nbins=4)
    for unused in axes[len(charts) :]:
        unused.remove()
    return with_legend(figure, axes[: len(charts)], ax is None)
