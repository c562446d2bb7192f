"""The optimiser's front."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from burnproof.api.optimum import Optimum
from burnproof.report.drawing.burn_list import speed_text
from burnproof.report.drawing.canvas import literal, panels, time_unit, with_legend
from burnproof.report.drawing.colours import BLUE, GREEN, GREY, INK, ORANGE, RED
from burnproof.report.drawing.labels import Label, Labels
from burnproof.report.drawing.showing import showable
from validation.wording import lapse, show

_LEAST_SPAN = 0.01  # of the greatest time or cost, so that rounding never fills the panel
# A limit beyond this many times all that is drawn rules nothing out, and would only squeeze the front.
_FAR = 1.25


@showable
def front(optimum: Optimum, ax: Axes | None = None) -> Figure:
    """The least Δv found against time, with the limits, the floor, your plan, and the chosen or nearest one."""
    remark = " (NO PLAN)" if optimum.verdict is None else "" if optimum else " (FAIL)"
    figure, (chart,) = panels(ax, f"{literal(optimum.name, 120)}: Δv against time{remark}", size=(9, 5.5))
    marks = [
        (optimum.original, "your plan", "s", ORANGE),
        (optimum.verdict, "chosen", "D", GREEN),
        (optimum.nearest, "nearest", "X", RED),
    ]
    plans = [*optimum.front, *(plan for plan, *_ in marks if plan is not None)]
    longest = max((plan.duration_s for plan in plans), default=0.0)
    dearest = max((plan.total_dv_km_s for plan in plans), default=0.0)
    scale, unit = time_unit(longest)
    _draw_front(chart, optimum, scale)
    labels = []
    for plan, name, marker, colour in marks:
        if plan is not None:
            spot = plan.duration_s / scale, plan.total_dv_km_s * 1000
            chart.plot(*spot, marker, color=colour, markersize=8, zorder=4)
            labels.append(Label(spot, f"{name}: {speed_text(plan.total_dv_km_s, dearest)} m/s"))
    Labels(chart, labels)
    if (deadline := optimum.deadline_s) is not None and deadline <= _FAR * longest:
        chart.axvline(deadline / scale, linestyle=":", color=INK, lw=1, label=f"deadline, {lapse(deadline)}")
    if (most := optimum.max_dv_km_s) is not None and most <= _FAR * dearest:
        chart.axhline(most * 1000, linestyle="-.", color=INK, lw=1, label=f"allowed, {show(most, 'km/s', 5)}")
    if floor := (optimum.floor_dv_km_s or 0.0) * 1000:
        label = f"floor: no plan is under {math.floor(floor * 10) / 10:,.1f} m/s"
        chart.axhline(floor, linestyle="--", color=GREY, label=label)
    chart.margins(0.06, 0.1)
    chart.set(xlim=_roomy(*chart.get_xlim()), ylim=_roomy(*chart.get_ylim()))
    chart.set(xlabel=f"Mission time ({unit})", ylabel="Total Δv (m/s)")
    return with_legend(figure, [chart], ax is None)


def _draw_front(ax: Axes, optimum: Optimum, scale: float) -> None:
    times = [one.duration_s / scale for one in optimum.front]
    costs = [one.total_dv_km_s * 1000 for one in optimum.front]
    label = "cheapest found by then; free impulses may cost less"
    ax.step(times, costs, "o-", where="post", color=BLUE, markersize=3.5, linewidth=1.2, label=label)
    if refined := [spot for *spot, one in zip(times, costs, optimum.front, strict=True) if one.is_refined]:
        label = "refined with free impulses"
        ax.plot(*zip(*refined, strict=True), "o", color=BLUE, markersize=13, fillstyle="none", label=label)


def _roomy(low: float, high: float) -> tuple[float, float]:
    more = max(0.0, _LEAST_SPAN * high - (high - low)) / 2
    return low - more, high + more
