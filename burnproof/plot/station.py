"""On station: the box, and the two vectors that an operator steers."""

import math
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from burnproof.api.verify import Flown, record_of
from burnproof.report.drawing.box import box_figure
from burnproof.report.drawing.canvas import Panels, panels, titled, with_legend
from burnproof.report.drawing.colours import BLUE, INK, PALETTE, RED
from burnproof.report.drawing.showing import showable
from burnproof.report.drawing.stations import DAY, chosen_stations, close_up, station_name
from burnproof.report.drawing.track import of_date, track_of
from burnproof.report.drawing.years import calendar, means
from sim.body import EARTH, Body
from sim.columns import crosses, units
from sim.vectors import Array
from validation.checks.box import BoxTrack
from validation.record import FlightRecord

# Each season's months, and the one in which the Sun lies along +x, +y, −x and −y in turn.
_SEASONS = [("Feb–Apr", "March"), ("May–Jul", "June"), ("Aug–Oct", "September"), ("Nov–Jan", "December")]
_SEASON_COLOURS = (PALETTE[2], PALETTE[1], PALETTE[3], PALETTE[4])


@showable
def box(flown: Flown, ax: Panels = None, *, step: int | None = None) -> Figure:
    """Four panels for each `keep`, or for the `step` given: longitude and its close-up, then latitude and its.

    At most the first six are drawn.
    """
    return box_figure(record_of(flown), ax, step)


@showable
def vectors(flown: Flown, ax: Panels = None, *, step: int | None = None) -> Figure:
    """Two panels for each `keep`, or for the `step` given: the inclination and eccentricity vectors of date.

    They are daily means, or osculating for a step of under two days. At most the first six are drawn.
    """
    record = record_of(flown)
    tracks = chosen_stations(track_of(record).stations, step)
    title = titled(record, "inclination and eccentricity vectors")
    figure, axes = panels(ax, title, len(tracks), 2, (11, 1.9 + 5 * len(tracks)))
    for track, tilts, shapes in zip(tracks, axes[::2], axes[1::2], strict=True):
        day = math.tau / record.body.rotation_rate
        times, rows = means(track.times, _vectors_of(track, record.body), day)
        _draw_inclination(tilts, record, track, times, np.degrees(rows[:2]))
        _draw_eccentricity(shapes, record, track, times, rows[2:])
        kind = "osculating" if times is track.times else "daily means"
        tilts.set_title(station_name(track), loc="left", fontsize=10, fontweight="bold")
        shapes.set_title(f"Equator of date, {kind}", loc="right", fontsize=10)
    return with_legend(figure, axes, ax is None)


def _vectors_of(track: BoxTrack, body: Body) -> Array:
    """Four rows: i cos Ω and i sin Ω, then e cos ϖ and e sin ϖ, where ϖ = Ω + ω."""
    r, v = np.split(of_date(body, track.times, track.states).T, 2)
    momentum = crosses(r, v)
    x, y, z = units(momentum)
    shape = crosses(v, momentum) / body.mu - units(r)
    stretch = 1 / np.sinc(np.arctan2(np.hypot(x, y), z) / np.pi)
    return np.array([-y * stretch, x * stretch, *(shape[:2] - np.array([x, y]) * shape[2] / (1 + z))])


def _draw_inclination(ax: Axes, record: FlightRecord, track: BoxTrack, times: Array, tilt: Array) -> None:
    limit = math.degrees(track.goal.box)
    is_crowded = track.goal.north_south and np.ptp(times) > 200 * DAY
    width, alpha = (0.5, 0.4) if is_crowded else (1.2, 1)
    ax.plot(*tilt, color=BLUE, lw=width, alpha=alpha, label="inclination")
    if is_crowded:
        start, end = close_up(record, track)
        near = (times >= start) & (times <= end)
        ax.plot(*tilt[:, near], ".-", color=INK, lw=1, ms=4, label="days of the box's close-up")
    ax.plot(*tilt[:, 0], "s", color="white", mec=INK, ms=6, label="start")
    ax.plot(*tilt[:, -1], "s", color=INK, ms=6, label="end")
    points = tilt
    if track.goal.north_south:
        _draw_limit(ax, limit)
        points = np.hstack([tilt, limit * np.array([[-1, 1], [-1, 1]])])
    middle, reach = (points.max(axis=1) + points.min(axis=1)) / 2, np.ptp(points, axis=1).max() / 2
    _square(ax, middle, 1.15 * max(reach, limit))
    ax.set(xlabel="i cos Ω (°)", ylabel="i sin Ω (°)")


def _draw_eccentricity(ax: Axes, record: FlightRecord, track: BoxTrack, times: Array, shape: Array) -> None:
    # The longitude swings by ±2e each day, so half the box is the most that could ever be held.
    shape, limit = shape * 1e4, track.goal.box / 2 * 1e4
    _draw_limit(ax, limit)
    reach = 1.4 * max(limit, np.hypot(*shape).max())
    _square(ax, np.zeros(2), reach)
    ax.set(xlabel="e cos(Ω + ω) × 10⁴", ylabel="e sin(Ω + ω) × 10⁴")
    dots: dict[str, Any] = {"marker": ".", "linestyle": "", "ms": 2.5 if len(times) > 1000 else 5, "mew": 0}
    if not record.body.is_like(EARTH):
        ax.plot(*shape, color=BLUE, **dots)
        return
    days = dates.num2date(calendar(record.mission.epoch, times))  # type: ignore[no-untyped-call]
    seasons = np.array([(day.month - 2) % 12 // 3 for day in days])
    for season, ((months, middle), colour) in enumerate(zip(_SEASONS, _SEASON_COLOURS, strict=True)):
        if (own := seasons == season).any():
            ax.plot(*shape[:, own], color=colour, **dots)
            ax.plot([], [], "o", color=colour, ms=5, label=months)
        x, y = reach * np.array([math.cos(season * math.pi / 2), math.sin(season * math.pi / 2)])
        ax.plot(0.8 * x, 0.8 * y, marker=(12, 1, 0), color=colour, ms=13)
        turn = 0 if season % 2 else 90
        ax.text(0.91 * x, 0.91 * y, f"Sun in {middle}", ha="center", va="center", fontsize=8.5, rotation=turn)


def _draw_limit(ax: Axes, radius: float) -> None:
    label = "daily swing fills the box"
    ax.add_patch(Circle((0, 0), radius, fill=False, color=RED, ls="--", lw=1, label=label))


def _square(ax: Axes, middle: Array, reach: float) -> None:
    ax.set(xlim=(middle[0] - reach, middle[0] + reach), ylim=(middle[1] - reach, middle[1] + reach), aspect=1)
