"""How far the flight was from its prediction, and how near each check came to failing."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from analytic.mechanics.conic import Conic
from burnproof.api.verify import Flown, record_of
from burnproof.plot.histories import mark_burns
from burnproof.report.drawing.canvas import Panels, add_legend, literal, panels, titled
from burnproof.report.drawing.colours import BLUE, INK, RED
from burnproof.report.drawing.labels import Label, Labels
from burnproof.report.drawing.track import step_styles, track_of
from sim.vectors import Array
from validation.checks.check import Tolerances
from validation.record import FlightRecord

_SAMPLES = 600
_NOTHING = 1e-8  # of a tolerance: the foot of each logarithmic scale
_MOST_LABELS = 3


def errors(flown: Flown, ax: Panels = None) -> Figure:
    """Three panels: flown less predicted, in position and in velocity, and every check against its tolerance."""
    record = record_of(flown)
    subject = "flown less predicted" if record.flight.plan.is_ideal else "flown less two-body"
    figure, axes = panels(ax, titled(record, subject), 3, size=(9, 8), sharex=True)
    scale = mark_burns(axes, track_of(record))
    styles, base = step_styles(record), Tolerances()
    kinds = [("Position error (m)", "position"), ("Velocity error (m/s)", "velocity")]
    for index, leg in enumerate(record.flight.legs):
        if record.steps[leg.step - 1].do == "keep" and not record.flight.plan.is_ideal:
            continue  # its burns are steered in flight, and follow no prediction
        times, apart = _differences(record, index)
        for panel, (_, name), part in zip(axes, kinds, np.hsplit(apart, 2), strict=False):
            sizes = np.maximum(np.linalg.norm(part, axis=1), _NOTHING * getattr(base, name)) * 1000
            if len(times):
                panel.plot(
                    times / scale, sizes, label=styles[leg.step][0], color=styles[leg.step][1], linewidth=1.5
                )
    times = np.linspace(0, record.flight.duration, 100)
    for panel, (title, name) in zip(axes, kinds, strict=False):
        allowed = [getattr(base.at(time), name) * 1000 for time in times]
        if record.flight.plan.is_ideal:  # otherwise the prediction is not checked, and only shows the drift
            panel.plot(times / scale, allowed, "--", color=INK, linewidth=1, label="tolerance")
        panel.set_ylabel(title)
        if not panel.lines:
            panel.set_ylim(0.1, 10)
            panel.text(0.5, 0.5, "Nothing is predicted here.", transform=panel.transAxes, ha="center")
    _draw_checks(axes[2], record, scale)
    for panel in axes:
        panel.set_yscale("log")
        panel.yaxis.set_major_formatter(
            FuncFormatter(lambda value, _: f"{value:g}".replace("e-0", "e-").replace("e+0", "e"))
        )
    figure.align_ylabels(axes)
    add_legend(axes, ax is None)
    return figure


def _differences(record: FlightRecord, index: int) -> tuple[Array, Array]:
    """Over one coast. Its ends are left out, where a microsecond between the two burns would show as a spike."""
    plan, flight = record.plan, record.flight
    since, predicted = plan.before_leg(index)
    start = max(since, flight.before_leg(index)[0])
    leg = flight.legs[index]
    end = min(plan.predictions[index].time, leg.burn.time if leg.burn else leg.time)
    if end - start < 1e-3 or not predicted.has_plane:
        return np.empty(0), np.empty((0, 6))
    times = np.linspace(start, end, 30 + int(_SAMPLES * (end - start) / flight.duration))[1:-1]
    orbit = Conic(predicted, plan.mission.body.mu)
    return times, flight.sample(times) - np.array(
        [orbit.after(time - since).state.as_array() for time in times]
    )


def _draw_checks(ax: Axes, record: FlightRecord, scale: float) -> None:
    ends = {leg.step: leg.time for leg in record.flight.legs}
    spots = {
        check: (
            ends.get(check.step or 0, record.flight.duration) / scale,
            float(np.clip(check.severity, _NOTHING, 1e12)),
        )
        for check in record.checks
    }
    for passed, marker, colour, label in [
        (True, ".", BLUE, "check passed"),
        (False, "X", RED, "check failed"),
    ]:
        if points := [spot for check, spot in spots.items() if check.passed == passed]:
            faint = 0.5 if passed else 1
            ax.plot(*np.transpose(points), marker, color=colour, markersize=7, alpha=faint, label=label)
    ax.axhline(1, linestyle="--", color=INK, linewidth=1, label="tolerance")
    ax.set_ylabel("Each check's error ÷ tolerance")
    worded = [
        Label(spots[check], literal(check.explanation, 90), colour=RED)
        for check in record.failures[:_MOST_LABELS]
    ]
    Labels(ax, worded)
