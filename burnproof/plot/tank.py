"""Propellant against the years."""

from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from burnproof.api.verify import Flown, record_of
from burnproof.report.drawing.box import KIND_COLOURS
from burnproof.report.drawing.canvas import Panels, panels, titled, with_legend
from burnproof.report.drawing.colours import BLUE, FLAME, GREY, INK, PALETTE, RED
from burnproof.report.drawing.labels import Label, Labels
from burnproof.report.drawing.showing import showable
from burnproof.report.drawing.years import calendar, show_dates
from burnproof.report.topics.station_keeping import is_keeping
from sim.errors import InputError
from sim.statement import YEAR
from sim.vectors import Array
from validation.record import FlightRecord

_OTHER_COLOURS = (PALETTE[3], PALETTE[4], GREY, INK)


@showable
def propellant(flown: Flown, ax: Panels = None) -> Figure:
    """Two panels: the propellant left against the date, and the Δv of each calendar year by kind.

    With no dry mass the first shows the mass, and with no mass or Isp, the Δv spent.
    """
    record = record_of(flown)
    flight, statement = record.flight, record.statement
    if not flight.burns:
        raise InputError("this flight has no burns, so it uses no propellant.")
    is_known = flight.plan.knows_propellant
    title = titled(record, "propellant" if is_known else "Δv spent")
    figure, (history, years) = panels(ax, title, 1, 2, (11, 5.2), width_ratios=[4, 3])
    times = np.array([0.0, *(burn.time + burn.duration for burn in flight.burns), flight.duration])
    more = 1 + statement.margins.dv
    if is_known and statement.mass:
        burnt = np.cumsum([0.0, *(kg or 0.0 for kg in flight.propellants), 0.0])
        # By the rocket equation, a margin on each Δv raises the mass ratio to a power.
        as_flown, padded = (
            statement.mass * np.maximum(1 - burnt / statement.mass, 0) ** power - (statement.dry_mass or 0.0)
            for power in (1, more)
        )
        history.set_ylabel("Mass (kg)" if statement.dry_mass is None else "Propellant left (kg)")
    else:
        as_flown = 1000 * np.cumsum([0.0, *(burn.magnitude for burn in flight.burns), 0.0])
        padded = more * as_flown
        history.set_ylabel("Δv spent (m/s)")
    days = calendar(record.mission.epoch, times)
    history.step(days, as_flown, where="post", color=BLUE, lw=1.5, label="as flown")
    if statement.margins.dv:
        label = f"with a Δv margin of {statement.margins.dv * 100:g} %"
        history.step(days, padded, where="post", color=INK, lw=0.9, label=label)
    if statement.spare is not None:
        _draw_tank(history, record, times, padded)
    show_dates(history)
    _draw_years(years, record)
    return with_legend(figure, [history, years], ax is None)


def _draw_tank(ax: Axes, record: FlightRecord, times: Array, left: Array) -> None:
    """The bottom of the tank, and where the line with the margin meets it."""
    statement, mission, share = record.statement, record.mission, record.statement.margins.residuals
    unusable = left[0] * share / (1 + share)  # were all the rest burnt
    ax.axhline(0, color=RED, ls="--", lw=1, label=f"empty, at {statement.dry_mass:,.6g} kg")
    if residuals := min(statement.residuals or 0.0, unusable):
        ax.axhspan(0, residuals, color=FLAME, lw=0, zorder=0.8, label=f"residuals, {residuals:,.1f} kg")
    is_dry = left < unusable - 1e-6
    mass = record.flight.legs[-1].dynamics.craft.mass or 0.0
    is_dry[-1] |= bool(record.flight.stopped) and mass < (statement.dry_mass or 0.0) + 1e-6
    if is_dry.any():
        first = int(is_dry.argmax())
        spot = (float(calendar(mission.epoch, times[first])), left[first])
        ax.plot(*spot, "X", color=RED, ms=9, zorder=5)
        began = [0.0, *(burn.time for burn in record.flight.burns), times[-1]][first]
        margins = ", with its margins" if share or statement.margins.dv else ""
        words = f"runs dry on {mission.date_at(began)}{margins}"
        Labels(ax, [Label(spot, words, colour=RED)])
    spare = statement.spare or 0.0
    balance = f"{abs(spare):,.1f} kg {'to spare' if spare >= 0 else 'too little'}"
    findings = [] if record.flight.stopped else [balance]
    if statement.life is not None:
        findings.append(f"the tank allows {statement.life / YEAR:,.2f} years on station")
    ax.set_title("; ".join(findings), loc="left", fontsize=10)


def _draw_years(ax: Axes, record: FlightRecord) -> None:
    spent: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for burn in record.flight.burns:
        kind = burn.kind if is_keeping(record, burn) else record.steps[burn.step - 1].do
        spent[kind][int(record.mission.date_at(burn.time)[:-6])] += burn.magnitude * 1000
    tops: dict[int, float] = defaultdict(float)
    usual = 0.0
    others = [kind for kind in spent if kind not in KIND_COLOURS]
    colours = KIND_COLOURS | {kind: _OTHER_COLOURS[n % len(_OTHER_COLOURS)] for n, kind in enumerate(others)}
    for kind, colour in colours.items():
        if own := spent.get(kind):
            below = [tops[year] for year in own]
            ax.bar(list(own), list(own.values()), bottom=below, color=colour, label=kind)
            for year, dv in own.items():
                tops[year] += dv
            usual = max(tops.values()) if kind in KIND_COLOURS else usual
    # Beside the climb to orbit, a year on station would be a sliver.
    if len(tops) > 2 and 0 < 2.5 * usual < max(tops.values()):
        ax.set_ylim(0, 1.6 * usual)
        for year, top in tops.items():
            if top > 1.6 * usual:
                ax.annotate(f"↑ {top:,.0f}", (year + 0.5, 1.57 * usual), va="top", fontsize=9)
    ax.set_xlim(min(tops) - 1, max(tops) + 1)
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
    ax.grid(axis="x", visible=False)
    ax.set_ylabel("Δv (m/s)")
    ax.set_title("Each calendar year, as flown", loc="left", fontsize=10)
