"""The optimiser's front."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from burnproof.api.optimum import Optimum
from burnproof.report.drawing.canvas import add_legend, literal, panels, time_unit
from burnproof.report.drawing.colours import BLUE, GREEN, GREY, ORANGE
from burnproof.report.drawing.labels import Label, Labels
from burnproof.report.drawing.showing import showable


@showable
def front(optimum: Optimum, ax: Axes | None = None) -> Figure:
    """The least Δv found against the deadline, with your own plan, the chosen one, and the floor."""
    figure, (chart,) = panels(ax, f"{literal(optimum.name, 120)}: Δv against time", size=(9, 5.5))
    scale, unit = time_unit(max((one.duration_s for one in optimum.front), default=0))
    times = [one.duration_s / scale for one in optimum.front]
    costs = [one.total_dv_km_s * 1000 for one in optimum.front]
    label = "cheapest found by then; free impulses may cost less"
    chart.step(times, costs, "o-", where="post", color=BLUE, markersize=3.5, linewidth=1.2, label=label)
    if refined := [spot for *spot, one in zip(times, costs, optimum.front, strict=True) if one.is_refined]:
        label = "refined with free impulses"
        chart.plot(*zip(*refined, strict=True), "o", color=BLUE, markersize=13, fillstyle="none", label=label)
    if optimum.floor_dv_km_s:
        floor = optimum.floor_dv_km_s * 1000
        chart.axhline(
            floor,
            linestyle="--",
            color=GREY,
            label=f"floor: no plan is under {math.floor(floor * 10) / 10:,.1f} m/s",
        )
    labels = []
    for plan, name, marker, colour in [
        (optimum.original, "your plan", "s", ORANGE),
        (optimum.verdict, "chosen", "D", GREEN),
    ]:
        if plan is not None:
            spot = plan.duration_s / scale, plan.total_dv_km_s * 1000
            chart.plot(*spot, marker, color=colour, markersize=8, zorder=4)
            labels.append(Label(spot, f"{name}: {spot[1]:,.1f} m/s"))
    Labels(chart, labels)
    chart.margins(0.06, 0.1)
    chart.set(xlabel=f"Mission time ({unit})", ylabel="Total Δv (m/s)")
    add_legend([chart], ax is None)
    return figure
