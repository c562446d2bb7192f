"""Longitude and latitude in the box, for the figure and for the page."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from burnproof.report.drawing.canvas import Panels, broken_at_wraps, panels, titled, with_legend
from burnproof.report.drawing.colours import BLUE, GREEN, INK, ORANGE, RED
from burnproof.report.drawing.stations import DAY, burns_on, chosen_stations, close_up, station_name
from burnproof.report.drawing.track import track_of
from burnproof.report.drawing.years import calendar, envelope, means, show_dates
from sim.flight_plan import BurnKind
from validation.checks.box import BoxTrack
from validation.record import FlightRecord

KIND_COLOURS: dict[str, str] = {BurnKind.NORTH_SOUTH: GREEN, BurnKind.EAST_WEST: ORANGE}
_BAND = "#6FAED3"
_LONGEST_LINE = 60 * DAY


def box_figure(record: FlightRecord, ax: Panels = None, step: int | None = None) -> Figure:
    tracks = chosen_stations(track_of(record).stations, step)
    title, size = titled(record, "in the box"), (11, 1 + 4.8 * len(tracks))
    figure, axes = panels(ax, title, 2 * len(tracks), 2, size, width_ratios=[4, 3])
    for index, track in enumerate(tracks):
        own, window = axes[4 * index : 4 * index + 4], close_up(record, track)
        for axis, (whole, close) in enumerate((own[:2], own[2:])):
            _draw_angle(record, track, axis, whole, close, window)
        free = "" if track.goal.north_south else ", latitude not held"
        own[0].set_title(station_name(track) + free, loc="left", fontsize=10, fontweight="bold")
        own[1].set_title(f"Close-up from {record.mission.date_at(window[0])}", loc="left", fontsize=10)
    figure.align_ylabels(axes)
    return with_legend(figure, axes, ax is None)


def _draw_angle(
    record: FlightRecord, track: BoxTrack, axis: int, whole: Axes, close: Axes, window: tuple[float, float]
) -> None:
    """`axis` is 0 for longitude, and 1 for latitude."""
    epoch, times, box = record.mission.epoch, track.times, math.degrees(track.goal.box)
    centre = (math.degrees(track.slot), 0.0)[axis]
    angles = centre + np.degrees((track.east, track.north)[axis])
    if np.ptp(times) > _LONGEST_LINE:
        days, low, high = envelope(times, angles)
        whole.fill_between(calendar(epoch, days), low, high, color=_BAND, lw=0.5, label="daily range")
    else:
        whole.plot(*broken_at_wraps(angles, calendar(epoch, times))[::-1], color=BLUE, lw=0.8)
    whole.axvspan(*calendar(epoch, window), color=INK, alpha=0.25, lw=0.5, zorder=3, label="close-up")

    near = (times >= window[0] - DAY) & (times <= window[1] + DAY)
    close.plot(calendar(epoch, times[near]), angles[near], color=BLUE, lw=0.7, label="flown")
    if axis == 0 and window[1] - window[0] > 3 * DAY:
        days, (mean,) = means(times[near], angles[None, near], math.tau / record.body.rotation_rate)
        close.plot(calendar(epoch, days), mean, color=INK, lw=1.4, label="daily mean")
    kind = (BurnKind.EAST_WEST, BurnKind.NORTH_SOUTH)[axis]
    fired = [burn.time for burn in burns_on(record, track) if burn.kind is kind]
    if shown := [time for time in fired if window[0] <= time <= window[1]]:
        places, marker = calendar(epoch, shown), "Do"[axis]
        close.vlines(places, 0, 1, transform=close.get_xaxis_transform(), color=KIND_COLOURS[kind], lw=0.6)
        spots = np.interp(shown, times, angles)
        close.plot(places, spots, marker, color=KIND_COLOURS[kind], mec="white", ms=6, label=f"{kind} burn")

    is_held = axis == 0 or track.goal.north_south
    reach = 1.18 * max(math.degrees(track.widest[axis]), box)
    for panel, span, most_ticks in [(whole, times[[0, -1]], 9), (close, window, 6)]:
        for edge in (centre - box, centre + box) if is_held else ():
            panel.axhline(edge, color=RED, linestyle="--", lw=1, label="edge of the box")
        panel.set(xlim=calendar(epoch, span), ylim=(centre - reach, centre + reach))
        show_dates(panel, most_ticks)
    whole.set_ylabel(("East longitude (°)", "Latitude (°)")[axis])
