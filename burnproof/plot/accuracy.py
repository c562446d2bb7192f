"""How far the flight was from its prediction, and how near each check came to failing."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analytic.mechanics.conic import Conic
from burnproof.api.verify import Flown, record_of
from burnproof.report.drawing.canvas import (
    POWERS,
    Panels,
    literal,
    panel_count,
    panels,
    titled,
    use_log_scale,
    with_legend,
)
from burnproof.report.drawing.colours import BLUE, INK, RED
from burnproof.report.drawing.labels import Label, Labels
from burnproof.report.drawing.showing import showable
from burnproof.report.drawing.time_axis import mark_burns
from burnproof.report.drawing.track import step_styles, track_of
from burnproof.report.topics.checks import worst_of_each_kind
from sim.vectors import Array
from validation.checks.check import Tolerances
from validation.record import FlightRecord
from validation.wording import show

_SAMPLES = 600
_NOTHING = 1e-8  # of a tolerance: the foot of each logarithmic scale
_FAR = 1e12  # and the top
_MOST_LABELS = 3


@showable
def errors(flown: Flown, ax: Panels = None) -> Figure:
    """Three panels: flown less predicted, in position and in velocity, and every check against its tolerance.

    Under forces or thrust, or for another's plan, no state is predicted. It then has one panel: the worst check of
    each kind.
    """
    record = record_of(flown)
    if record.given or not record.flight.plan.is_ideal:
        return _worst_checks(record, ax)
    figure, axes = panels(ax, titled(record, "flown less predicted"), 3, size=(9, 8), sharex=True)
    scale = mark_burns(axes, track_of(record))
    styles, base = step_styles(record), Tolerances()
    kinds = [("Position error (m)", "position"), ("Velocity error (m/s)", "velocity")]
    for index, leg in enumerate(record.flight.legs):
        times, apart = _differences(record, index)
        for panel, (_, name), part in zip(axes, kinds, np.hsplit(apart, 2), strict=False):
            sizes = np.maximum(np.linalg.norm(part, axis=1), _NOTHING * getattr(base, name)) * 1000
            if len(times):
                label, colour = styles[leg.step]
                panel.plot(times / scale, sizes, label=label, color=colour, linewidth=1.5)
    times = np.linspace(0, record.flight.duration, 100)
    for panel, (title, name) in zip(axes, kinds, strict=False):
        allowed = [getattr(base.at(time), name) * 1000 for time in times]
        panel.plot(times / scale, allowed, "--", color=INK, linewidth=1, label="tolerance")
        panel.set_ylabel(title)
    _draw_checks(axes[2], record, scale)
    for panel in axes:
        use_log_scale(panel)
    figure.align_ylabels(axes)
    return with_legend(figure, axes, ax is None)


def _worst_checks(record: FlightRecord, ax: Panels) -> Figure:
    """The figure for a flight with no predicted states. If the user gives three Axes, it draws on the last."""
    rows = list(worst_of_each_kind(record.checks))
    count = 3 if panel_count(ax) == 3 else 1
    title = titled(record, "the worst check of each kind")
    figure, (*unused, chart) = panels(ax, title, count, size=(9, 1.8 + 0.28 * len(rows)))
    for panel in unused:
        panel.set_axis_off()
        words = (
            "Another's plan predicts no state."
            if record.given
            else "Under forces or thrust, no state is predicted."
        )
        panel.text(0.5, 0.5, words, transform=panel.transAxes, ha="center")
    labels = []
    for place, (_, check) in enumerate(rows):
        if check.passed and check.bound != "equal":  # it has no error, and a dot would claim a wide margin
            words = f"{show(check.actual, check.unit)}, and must be {check.bound} {show(check.expected, check.unit)}"
            chart.text(_NOTHING, place, words, color=BLUE, fontsize=9, va="center", backgroundcolor="white")
            continue
        share = float(np.clip(np.nan_to_num(check.severity, nan=_FAR), _NOTHING, _FAR))
        marker, colour, label = ("o", BLUE, "check passed") if check.passed else ("X", RED, "check failed")
        chart.plot(share, place, marker, color=colour, markersize=7, label=label)
        if not check.passed:
            labels.append(Label((share, place), literal(check.explanation, 70), colour=RED))
    chart.axvline(1, linestyle="--", color=INK, linewidth=1, label="tolerance")
    chart.set_yticks(range(len(rows)), [literal(name, 40) for name, _ in rows])
    chart.set(xscale="log", xlabel="Error ÷ tolerance", ylim=(len(rows) - 0.3, -0.7))
    chart.set_xlim(_NOTHING / 3, 10 * max(1, chart.dataLim.x1))
    chart.xaxis.set_major_formatter(lambda share, _: ("≤ " if share < 2 * _NOTHING else "") + POWERS(share))
    Labels(chart, labels[:_MOST_LABELS])
    return with_legend(figure, [chart], ax is None)


def _differences(record: FlightRecord, index: int) -> tuple[Array, Array]:
    """Flown less predicted over a coast, but not at its ends, where burns a microsecond apart make a spike."""
    plan, flight = record.plan, record.flight
    since, predicted = plan.before_leg(index)
    start = max(since, flight.before_leg(index)[0])
    leg = flight.legs[index]
    end = min(plan.predictions[index].time, leg.burn.time if leg.burn else leg.time)
    if end - start < 1e-3 or not predicted.has_plane or any(arc.on_pad for arc in leg.arcs):
        return np.empty(0), np.empty((0, 6))
    times = np.linspace(start, end, 30 + int(_SAMPLES * (end - start) / flight.duration))[1:-1]
    orbit = Conic(predicted, plan.mission.body.mu)
    expected = np.array([orbit.after(time - since).state.as_array() for time in times])
    return times, flight.sample(times) - expected


def _draw_checks(ax: Axes, record: FlightRecord, scale: float) -> None:
    ends = {leg.step: leg.time for leg in record.flight.legs}
    spots = {}
    for check in record.checks:
        time = ends.get(check.step or 0, record.flight.duration)
        spots[check] = time / scale, float(np.clip(check.severity, _NOTHING, _FAR))
    kinds = [(True, ".", BLUE, "check passed"), (False, "X", RED, "check failed")]
    for passed, marker, colour, label in kinds:
        if points := [spot for check, spot in spots.items() if check.passed == passed]:
            faint = 0.5 if passed else 1
            ax.plot(*np.transpose(points), marker, color=colour, markersize=7, alpha=faint, label=label)
    ax.axhline(1, linestyle="--", color=INK, linewidth=1, label="tolerance")
    ax.set_ylabel("Error ÷ tolerance")
    first = record.failures[:_MOST_LABELS]
    Labels(ax, [Label(spots[check], literal(check.explanation, 90), colour=RED) for check in first])
