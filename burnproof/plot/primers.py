"""Lawden's primer vector along a plan."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analytic.optimiser.stretches import Stretch, stretches_of, wasteful
from burnproof.api.mission import document_of
from burnproof.api.optimum import Optimum
from burnproof.api.plan import closed_form_plan
from burnproof.api.verify import Flown, record_of, verdict_of
from burnproof.report.drawing.canvas import panels, time_unit, titled, with_legend
from burnproof.report.drawing.colours import BLUE, GREY, INK, ORANGE
from burnproof.report.drawing.showing import showable
from sim.errors import InputError

_OVER = 1.01


@showable
def primer(flown: Flown | Optimum, ax: Axes | None = None) -> Figure:
    """The primer's size from each goal to the next. Where it is over 1, a further impulse may pay.

    That it stays under 1 does not make a plan the cheapest. Under forces or thrust, it is the two-body plan's.
    """
    subject = flown.verdict if isinstance(flown, Optimum) else flown
    if subject is None:
        raise InputError("no plan met the limits, so there is no primer. Draw that of nearest.mission.")
    verdict = verdict_of(subject)
    record = record_of(verdict)
    is_ideal = record.flight.plan.is_ideal and not any(
        step.planning.is_on_flight for step in record.mission.steps
    )
    if record.given and not is_ideal:
        raise InputError(
            "another's plan has a primer only as two-body impulses. Verify it with no forces or thrust."
        )
    plan = record.plan if is_ideal else closed_form_plan(document_of(verdict.mission))
    title = "primer vector" if is_ideal else "primer vector of the two-body plan"
    figure, (chart,) = panels(ax, titled(record, title))
    stretches = stretches_of(plan)
    dear, (scale, unit) = list(wasteful(stretches)), time_unit(plan.duration)
    for one in stretches:
        times, sizes = (one.time + one.primer.times) / scale, one.primer.sizes
        colour = ORANGE if one in dear else BLUE
        chart.plot(times, sizes, color=colour, linewidth=1.2, label=_label(one, dear))
        fired = np.flatnonzero(one.primer.shares == 1)[one.chain.sizes > 1e-6 * one.chain.dv]
        chart.plot(times[fired], sizes[fired], "o", color=INK, markersize=5, zorder=4, label="burn")
    if not stretches:
        words = "No impulses lead from one orbit to another."
        chart.text(0.5, 0.4, words, ha="center", transform=chart.transAxes)
    chart.axhline(1, linestyle="--", color=GREY, linewidth=1, label="1: above it, a further impulse may pay")
    chart.set(xlabel=f"Mission time ({unit})", ylabel="Size of the primer")
    chart.set_ylim(0, 1.1 * max([1.0, *(one.peak for one in stretches)]))
    return with_legend(figure, [chart], ax is None)


def _label(stretch: Stretch, dear: list[Stretch]) -> str:
    if stretch in dear:
        return f"{stretch.name}: can be bettered by {stretch.saving * 1000:,.4g} m/s or more"
    return "primer, with no saving confirmed" if stretch.peak > _OVER else "primer"
