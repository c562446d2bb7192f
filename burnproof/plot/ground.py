"""The flight as the ground sees it."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from burnproof.api.verify import Flown, record_of
from burnproof.report.drawing.burn_list import add_burn_list, listed_burns
from burnproof.report.drawing.canvas import THOUSANDS, broken_at_wraps, panels, titled, with_legend
from burnproof.report.drawing.colours import INK, SEA
from burnproof.report.drawing.labels import Labels, burn_labels
from burnproof.report.drawing.land import coasts_of, draw_map
from burnproof.report.drawing.showing import showable
from burnproof.report.drawing.track import track_of
from sim.body import Body
from sim.vectors import Array

LONGITUDES = FuncFormatter(lambda east, _: THOUSANDS(east - 360 * round(east / 360)))
_LEAST_WIDTH = 90  # degrees of map, so that a continent can be known
_CROWDED = 25 * 360  # degrees of track


def over_ground(body: Body, times: Array, positions: Array) -> tuple[Array, Array]:
    east, north = body.over_ground(positions, times)
    return np.degrees(east), np.degrees(north)


def wrapped_about(middle: float, east: Array | float) -> Array:
    """The same longitudes, within 180° of `middle`."""
    return np.asarray(east - 360 * np.round((east - middle) / 360))


@showable
def ground_track(flown: Flown, ax: Axes | None = None) -> Figure:
    """Latitude against longitude, over the Earth's coastlines."""
    record = record_of(flown)
    track = track_of(record)
    lines = [over_ground(track.body, phase.times, phase.states) for phase in track.outlines]
    west, east, south, north = _region(*np.hstack(lines))
    height = 1.6 + 8.6 * (north - south) / (east - west)
    figure, (chart,) = panels(ax, titled(record, "ground track"), size=(9.5, height))
    on_map = partial(wrapped_about, (west + east) / 2)
    for phase, (longitudes, latitudes) in zip(track.outlines, lines, strict=True):
        if np.ptp(phase.times) > 0:
            # A long phase is faint and underneath, or it would bury the coasts and the short ones.
            crowding = max(1.0, np.abs(np.diff(np.unwrap(longitudes, period=360))).sum() / _CROWDED)
            chart.plot(
                *broken_at_wraps(on_map(longitudes), latitudes),
                color=phase.colour,
                label=phase.label,
                linewidth=0.6 if crowding > 1 else 1.3,
                alpha=max(0.25, crowding**-0.5),
                zorder=2 + 1 / len(phase.times),
                rasterized=len(phase.times) > 30_000,
            )
    start = on_map(lines[0][0][:1]), lines[0][1][:1]
    chart.plot(*start, "s", color="white", markeredgecolor=INK, markersize=7, zorder=4, label="start")
    if burns := track.placed_burns:
        times, places = zip(*((burn.time, burn.before.r) for burn in burns.values()), strict=True)
        longitudes, latitudes = over_ground(track.body, np.array(times), np.array(places))
        spots = dict(zip(burns, zip(on_map(longitudes), latitudes, strict=True), strict=True))
        chart.plot(on_map(longitudes), latitudes, "o", color=INK, markersize=4, zorder=5, label="burn")
        listed = listed_burns(track)
        Labels(chart, burn_labels(listed, [spots[number] for number in listed]))
    chart.set(xlabel="East longitude (°)", ylabel="Latitude (°)", xlim=(west, east), ylim=(south, north))
    chart.set_aspect("equal" if ax is None else "auto")
    for axis in (chart.xaxis, chart.yaxis):
        axis.set_major_locator(MaxNLocator(7, steps=[1, 1.5, 3, 6, 10]))
    chart.xaxis.set_major_formatter(LONGITUDES)
    if coasts_of(track.body):
        chart.set_facecolor(SEA)
        chart.grid(color="white")
        draw_map(chart, track.body)
    return with_legend(figure, [chart], ax is None, add_burn_list(chart, track, ax is None))


def _region(longitudes: Array, latitudes: Array) -> tuple[float, float, float, float]:
    """The west, east, south and north edges of the map: the whole world, unless the track keeps to a part."""
    along = np.unwrap(longitudes, period=360)
    width = max(_LEAST_WIDTH, 1.4 * np.ptp(along), 4.4 * np.abs(latitudes).max())
    if width > 240:
        north = min(90, 15 * (np.abs(latitudes).max() // 15 + 3))
        return -180, 180, -north, north
    middle = ((along.min() + along.max()) / 2 + 180) % 360 - 180
    return middle - width / 2, middle + width / 2, -width / 4, width / 4
