"""Quantities against time, and the budget."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from burnproof.api.verify import Flown, record_of
from burnproof.report.drawing.burn_list import speed_text
from burnproof.report.drawing.canvas import Panels, draw_history, literal, panels, titled, with_legend
from burnproof.report.drawing.showing import showable
from burnproof.report.drawing.time_axis import hold_still, mark_burns
from burnproof.report.drawing.track import of_date, step_styles, track_of
from burnproof.report.topics.station_keeping import sums_by_step
from sim.columns import lengths, shape_of_orbits
from validation.record import FlightRecord

_MOST_NAMED_BURNS = 40


@showable
def elements(flown: Flown, ax: Panels = None) -> Figure:
    """Three panels: altitude, inclination and eccentricity against time."""
    record = record_of(flown)
    figure, axes = panels(ax, titled(record, "the orbit over time"), 3, size=(9, 7.5), sharex=True)
    track = track_of(record)
    scale = mark_burns(axes, track)
    # Beside the climb to orbit, the years that follow would be flat lines.
    first = min(track.lasting, default=1)
    if first > 1:
        axes[0].set_title(f"Scaled to step {first} and after", loc="left", fontsize=10)
    for phase in track.phases:
        if phase.step == first > 1:
            for panel in axes:
                panel.dataLim.intervaly = (np.inf, -np.inf)
        altitude = lengths(phase.states.T[:3]) - track.body.radius
        states = of_date(track.body, phase.times, phase.states)
        _, eccentricity, inclination = shape_of_orbits(states.T, track.body.mu)
        if track.body.is_standing(track.flight.plan.start):  # the pad is in no orbit
            for values in (eccentricity, inclination):
                values[phase.times <= track.flight.lift_off[0]] = np.nan
        for panel, values in zip(axes, (altitude, np.degrees(inclination), eccentricity), strict=True):
            draw_history(panel, phase, scale, values)
    hold_still(axes[0], "Altitude (km)", 1)
    hold_still(axes[1], "Inclination (°)", 1e-3)
    hold_still(axes[2], "Eccentricity", 1e-5)
    figure.align_ylabels(axes)
    return with_legend(figure, axes, ax is None)


@showable
def burns(flown: Flown, ax: Axes | None = None) -> Figure:
    """The Δv of each burn. Station-keeping's are summed by step and kind."""
    record = record_of(flown)
    fired, styles, total = _budget_rows(record), step_styles(record), record.flight.total_dv
    title = titled(record, f"Δv budget, {speed_text(total, total)} m/s")
    named = len(fired) <= _MOST_NAMED_BURNS
    figure, (bars,) = panels(ax, title, size=(9, 2 + 0.32 * len(fired) if named else 7))
    for label, colour in dict.fromkeys(styles.values()):
        own = {n: dv * 1000 for n, (step, _, dv) in enumerate(fired, start=1) if styles[step][0] == label}
        if own:
            drawn = bars.barh(list(own), list(own.values()), color=colour, label=label, height=0.7)
            if named:
                bars.bar_label(drawn, fmt=lambda dv: speed_text(dv / 1000, total), padding=3, fontsize=9)
    if named:
        bars.set_yticks(range(1, len(fired) + 1), [name for _, name, _ in fired])
    elif record.mission.keeps_station:  # the rows are not the burns' numbers
        bars.set_yticks([])
    bars.set(xlabel="Δv (m/s)", ylabel="Burn", ylim=(len(fired) + 0.7, 0.3))
    bars.margins(x=0.12)
    bars.grid(axis="y", visible=False)
    return with_legend(figure, [bars], ax is None)


def _budget_rows(record: FlightRecord) -> list[tuple[int, str, float]]:
    """The step, name and Δv of each bar."""
    marked = track_of(record).marked_burns
    rows = [(burn.step, f"{n} {literal(burn.label)}", burn.magnitude) for n, burn in marked.items()]
    rows += [(step, f"{kind} × {one.count:,}", one.dv) for step, kind, one in sums_by_step(record)]
    return sorted(rows, key=lambda row: row[0])
