"""The trade behind each budget."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analytic.budgets.ascent import Ascent
from analytic.budgets.gto import affordable_turn, gto_option, highest_apogee
from analytic.budgets.life import LifeSheet
from analytic.budgets.transfer import transfer_option, velocity_at_anomaly
from analytic.mechanics import launch
from analytic.mechanics.kernels import combined_burn
from burnproof.budget import Budget
from burnproof.budget.result import entry_of, inputs_of
from burnproof.formats.values.quantities import ANGLE, SPEED
from burnproof.report.drawing.burn_list import speed_text
from burnproof.report.drawing.canvas import THOUSANDS, Panels, panel_count, panels, time_unit, with_legend
from burnproof.report.drawing.colours import BLUE, GREEN, GREY, INK, ORANGE, RED
from burnproof.report.drawing.labels import Label, Labels
from burnproof.report.drawing.showing import showable
from sim.errors import InputError


@showable
def trade(budget: Budget, ax: Panels = None) -> Figure:
    """How a budget's cost varies with its main choice.

    A transfer with a plane change has two panels. So has a life with a mass, unless `ax` gives only one.
    """
    if inputs_of(budget).shape:
        raise InputError("a budget of arrays has no one trade to draw. Ask again for a single case.")
    if budget.kind == "spiral":
        raise InputError("a spiral's budget has no trade to draw. Plot its mission to see the climb.")
    drawers = _DRAWERS[budget.kind]
    if budget.kind == "transfer" and not budget.figures["plane_change_deg"]:
        drawers = drawers[1:]
    has_room = ax is None or panel_count(ax) > 1
    if isinstance(budget, LifeSheet) and budget.by_year[0].mass is not None and has_room:
        drawers = [_tank, *drawers]
    figure, axes = panels(ax, budget.title, 1, len(drawers), (4.5 + 3.5 * len(drawers), 5.4))
    for draw, panel in zip(drawers, axes, strict=True):
        draw(panel, budget)
    return with_legend(figure, axes, ax is None)


def _mark(ax: Axes, x: float, dv: float, words: str = "", y: float | None = None) -> None:
    """Mark the answer, whose `dv` is in km/s. The mark is at that height, in m/s, unless `y` is given."""
    y = dv * 1000 if y is None else y
    ax.plot(x, y, "o", color=RED, markeredgecolor="white", markersize=8, zorder=5)
    Labels(ax, [Label((x, y), f"{words}{speed_text(dv, dv)} m/s")])


def _split(ax: Axes, budget: Budget) -> None:
    figures, best = budget.figures, budget.options["Hohmann, optimal"]
    turn = np.radians(figures["plane_change_deg"])
    first = np.linspace(0, turn, 400)
    radii = [figures["from_radius_km"], figures["to_radius_km"]]
    costs = transfer_option("", budget.body.mu, radii, turn, first)
    ax.plot(np.degrees(first), costs.total_dv_km_s * 1000, color=BLUE, label="Hohmann")
    angle, dv = best.figures["departure_turn_deg"], best.total_dv_km_s
    _mark(ax, angle, dv, f"optimal: {angle:.2f}°, ")
    ax.margins(y=0.12)
    ax.set(xlabel="Turn made at departure (°)", ylabel="Total Δv (m/s)")


def _routes(ax: Axes, budget: Budget) -> None:
    figures, mu = budget.figures, budget.body.mu
    start, end, via = (figures[f"{name}_radius_km"] for name in ("from", "to", "via"))
    far = np.geomspace(min(max(start, end), via), max(30 * max(start, end), 2 * via), 200)
    costs = transfer_option("", mu, [start, far, end], np.radians(figures["plane_change_deg"]), "optimal")
    ax.axhline(budget.options["Hohmann, optimal"].total_dv_km_s * 1000, color=BLUE, label="Hohmann")
    ax.plot(far / 1000, costs.total_dv_km_s * 1000, "--", color=ORANGE, label="bi-elliptic")
    dv = budget.options["bi-elliptic, optimal"].total_dv_km_s
    _mark(ax, via / 1000, dv, f"by {via:,.0f} km: ")
    ax.set(xscale="log", xlabel="Radius of the far point (1000 km)", ylabel="Total Δv (m/s)")
    _plain_log_ticks(ax.xaxis)
    ax.margins(y=0.12)


def _plain_log_ticks(axis: Any) -> None:
    low, high = axis.get_view_interval()
    axis.get_major_locator().set_params(subs=(1, 2, 5) if high / low < 3000 else (1,))
    axis.set_major_formatter(THOUSANDS)
    axis.set_minor_formatter(lambda *_: "")


def _phasing(ax: Axes, budget: Budget) -> None:
    possible = [option for option in budget.options.values() if np.isfinite(option.total_dv_km_s)]
    scale, unit = time_unit(max(option.duration_s for option in possible))
    labels = []
    for way, colour, marker in [("ahead", BLUE, "o"), ("behind", ORANGE, "s")]:
        rows = [option for option in possible if entry_of(budget, option.name).direction == way]
        rows.sort(key=lambda option: option.duration_s)
        spots = [(option.duration_s / scale, option.total_dv_km_s * 1000) for option in rows]
        ax.plot(*np.reshape(spots, (-1, 2)).T, marker=marker, ms=5, color=colour, label=f"moving {way}")
        for option, spot in zip(rows, spots, strict=True):
            if not option.feasible:
                ax.plot(*spot, "x", color=INK, markersize=10, label="below min_altitude")
            labels.append(Label(spot, str(option.figures["revolutions"]), colour=colour))
    if min(option.total_dv_km_s for option in possible) > 0:
        ax.set_yscale("log")
        _plain_log_ticks(ax.yaxis)
    Labels(ax, labels)
    ax.set(xlabel=f"Time ({unit}); each point shows its revolutions", ylabel="Δv (m/s)")


def _left_to_geo(ax: Axes, budget: Budget) -> None:
    inputs, figures = inputs_of(budget), budget.figures
    mu, surface, geo = inputs.body.mu, inputs.body.radius, figures["geo_radius_km"]
    perigee = figures.get("perigee_radius_km") or figures["parking_radius_km"]
    apogee = figures.get("apogee_radius_km") or figures["apogee_altitude_km"] + surface
    given_tilt = inputs.real("inclination", ANGLE)
    apogees = np.linspace(max(perigee, min(0.5 * geo, 0.8 * apogee)), max(2.5 * geo, 1.2 * apogee), 160)
    tilts = np.linspace(0, min(np.pi, max(0.6, 1.25 * given_tilt)), 100)
    costs = gto_option(mu, perigee, apogees, tilts[:, None], geo).total_dv_km_s * 1000
    shades = ax.contourf(apogees - surface, np.degrees(tilts), costs, 14, cmap="cividis_r", alpha=0.85)
    ax.contour(shades, colors="white", linewidths=0.4)
    ax.figure.colorbar(shades, ax=ax, label="Δv left to GEO (m/s)", format=THOUSANDS)
    ax.grid(visible=False)
    if budget.kind == "injection":
        stage = inputs.real("stage_dv", SPEED)
        top = highest_apogee(mu, perigee, stage, inputs.orbit_radius("max_apogee"))
        reach = np.linspace(apogees[0], top, 300)
        left = given_tilt - affordable_turn(mu, perigee, reach, stage, given_tilt)
        label = "what the stage can reach"
        ax.plot(reach - surface, np.degrees(left), color=INK, label=label, scalex=False, scaley=False)
    _mark(ax, apogee - surface, budget.total_dv_km_s, y=figures["inclination_deg"])
    ax.set(xlabel="Apogee altitude (km)", ylabel="Inclination (°)")


def _azimuths(ax: Axes, budget: Budget) -> None:
    inputs, figures = inputs_of(budget), budget.figures
    site, elevation = inputs.real("latitude", ANGLE), inputs.real("elevation", ANGLE)
    ascent = Ascent(inputs.body, site, inputs.orbit_radius("altitude", "orbit_radius"), elevation)
    heading = np.radians(np.arange(0.0, 360.0))
    east, north = ascent.level_speed * np.sin(heading), ascent.level_speed * np.cos(heading)
    tilts = np.degrees(launch.inclination_reached(site, east, north))
    ax.plot(tilts, ascent.to_circle(east, north).total_dv_km_s * 1000, color=BLUE)
    dv = figures["ideal_dv_km_s"]
    _mark(ax, figures["inclination_deg"], dv, f"azimuth {figures['azimuth_deg']:.1f}°: ")
    ax.margins(0.08)
    ax.set(xlabel="Inclination reached (°)", ylabel="Ideal Δv (m/s)")


def _anomalies(ax: Axes, budget: Budget) -> None:
    inputs = inputs_of(budget)
    low, high = inputs.circle_or_ellipse("altitude", "orbit_radius")
    anomalies = np.arange(361.0)
    level = velocity_at_anomaly(inputs.body.mu, low, high, np.radians(anomalies))[2]
    costs = combined_burn(level, level, np.radians(budget.figures["plane_change_deg"]))
    ax.plot(anomalies, costs * 1000, color=BLUE, label="the turn alone")
    _mark(ax, float(np.degrees(inputs.real("true_anomaly", ANGLE)) % 360), budget.total_dv_km_s)
    ax.set(xlabel="True anomaly of the burn (°)", ylabel="Δv (m/s)", xticks=range(0, 361, 60), ylim=(0, None))


def _bars(ax: Axes, budget: Budget) -> None:
    options = sorted(budget.options.values(), key=lambda option: -option.total_dv_km_s)
    colours = [
        GREEN if o.name == budget.chosen else BLUE if entry_of(budget, o.name).eligible else GREY
        for o in options
    ]
    bars = ax.barh(range(len(options)), [option.total_dv_km_s * 1000 for option in options], color=colours)
    ax.bar_label(bars, fmt="{:,.0f}", padding=3, fontsize=9)
    ax.set_yticks(range(len(options)), [option.name for option in options])
    ax.set_xlabel("Δv from the ground to GEO (m/s)")
    ax.margins(x=0.1)
    ax.grid(axis="y", visible=False)


def _years(ax: Axes, budget: Budget) -> None:
    years = cast(LifeSheet, budget).by_year
    below = np.zeros(len(years))
    for kind, colour in zip(years[0].dv, (GREEN, ORANGE, BLUE, GREY), strict=True):
        costs = np.array([year.dv[kind] for year in years]) * 1000
        if costs.any():
            ax.bar([year.number for year in years], costs, bottom=below, color=colour, label=kind)
        below = below + costs
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    ax.set(xlabel="Year on station", ylabel="Δv (m/s)")
    ax.set(xlim=(0.4, len(years) + 0.6), ylim=(0, 1.08 * below.max()))
    ax.grid(axis="x", visible=False)


def _tank(ax: Axes, budget: Budget) -> None:
    """Draw the propellant left, with the margin on Δv, from the first day on station to the last."""
    sheet = cast(LifeSheet, budget)
    years, statement = sheet.by_year, sheet.statement
    masses = np.array([year.mass for year in years], dtype=float)
    left = np.append(masses[0] + years[0].propellant, masses) - (statement.dry_mass or 0.0)
    ends = np.minimum(range(len(left)), budget.figures["years"])
    ax.plot(ends, left, ".-", color=INK, linewidth=1.3, label="left, with the margin on Δv")
    if statement.dry_mass is not None:
        ax.axhline(0, color=RED, linestyle="--", linewidth=1, label="empty")
    Labels(ax, [Label((ends[-1], left[-1]), f"{left[-1]:,.1f} kg before disposal")])
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    ax.margins(0.06, 0.08)
    ax.set_xlabel("Years on station")
    ax.set_ylabel("Mass (kg)" if statement.dry_mass is None else "Propellant left (kg)")


_DRAWERS: dict[str, list[Callable[[Axes, Budget], None]]] = {
    "transfer": [_split, _routes],
    "phasing": [_phasing],
    "gto": [_left_to_geo],
    "injection": [_left_to_geo],
    "launch": [_azimuths],
    "plane-change": [_anomalies],
    "geo": [_bars],
    "life": [_years],
}
