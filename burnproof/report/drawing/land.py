"""The Earth's coastlines, on a map and on the globe."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from burnproof.report.drawing.colours import COAST, LAND
from sim.body import EARTH, Body
from sim.vectors import Array


@cache
def _coasts() -> list[Array]:
    lines = Path(__file__).with_name("coastlines.txt").read_text("utf-8").splitlines()
    return [np.array(line.split(), float).reshape(-1, 2) / 10 for line in lines if line[0] != "#"]


def coasts_of(body: Body) -> list[Array]:
    """Closed rings of east longitude and latitude, in degrees. Only the Earth has any."""
    return _coasts() if body.is_like(EARTH) else []


def draw_map(ax: Axes, body: Body) -> None:
    """Draw the land that lies within the limits of the Axes, which must be set first."""
    west, east = ax.get_xlim()
    copies = (ring + np.array([turn, 0]) for ring in coasts_of(body) for turn in (-360, 0, 360, 720))
    _fill(ax, (ring for ring in copies if ring[:, 0].max() > west and ring[:, 0].min() < east), 0.5)


def draw_north(ax: Axes, body: Body) -> None:
    """The globe from above its pole, as it faces at the epoch. Land south of the equator lies on the rim."""
    rings = (np.maximum(ring, [-np.inf, 0]) for ring in coasts_of(body) if ring[:, 1].max() > 0)
    _fill(ax, (on_globe(body, ring)[:, :2] for ring in rings), 0.4)


def on_globe(body: Body, ring: Array) -> Array:
    """The positions in space of a coastline, at the epoch."""
    east, north = np.radians(ring).T
    east += body.prime_meridian
    level = body.radius * np.cos(north)
    return np.column_stack([level * np.cos(east), level * np.sin(east), body.radius * np.sin(north)])


def _fill(ax: Axes, rings: Iterable[Array], edge: float) -> None:
    if shapes := list(rings):
        land = PolyCollection(shapes, facecolor=LAND, edgecolor=COAST, linewidth=edge, zorder=1.1, gid="land")
        ax.add_collection(land, autolim=False)
