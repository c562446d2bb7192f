"""The reports of `replay`."""

import time
from collections.abc import Sequence

from rich.console import Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from burnproof.report.terminal.console import Report, add_row, line, make_console, prose, table
from burnproof.report.terminal.verdict import closing_lines
from burnproof.report.topics.events import TimelineEvent, events_of
from burnproof.report.topics.snapshot import Snapshot, snapshot
from validation.record import FlightRecord
from validation.wording import clock, in_days_and_hours

_FRAME_SECONDS = 0.08


def timeline_report(record: FlightRecord) -> Report:
    yield line(record.mission.name, "bold")
    grid = table(">Mission time", ">UTC", ">Step", "Event", ">Δv m/s")
    events = events_of(record, summed=True)
    for event in events:
        dv = "" if event.magnitude_km_s is None else f"{event.magnitude_km_s * 1000:,.3f}"
        style = "cyan" if event.kind == "rendezvous" else ""
        cells = clock(event.t_s), event.utc, str(event.step), in_days_and_hours(event.label), dv
        add_row(grid, *cells, style=style)
    yield grid
    if any(event.kind == "station-keeping" for event in events):
        yield prose("Station-keeping is summed over the year from each date. --json lists every burn.", "dim")
    yield from closing_lines(record)


def snapshot_report(record: FlightRecord, now: Snapshot) -> Report:
    yield line(record.mission.name, "bold")
    yield _read_outs(record, now)
    yield from closing_lines(record)


def _read_outs(record: FlightRecord, now: Snapshot) -> Table:
    def vector(values: Sequence[float], decimals: int) -> str:
        return "  ".join(f"{round(value, decimals) + 0.0:.{decimals}f}" for value in values)

    axis = now.semi_major_axis_km
    rows = [
        ("Time", f"{clock(now.t_s, 3)}, {now.utc}"),
        ("Step", f"{now.step} {record.steps[now.step - 1].do}"),
        ("Position", f"{vector(now.r_km, 3)} km"),
        ("Velocity", f"{vector(now.v_km_s, 6)} km/s"),
        ("Altitude", f"{now.altitude_km:,.3f} km"),
        ("Speed", f"{now.speed_km_s * 1000:,.3f} m/s"),
        ("Longitude", f"{now.longitude_deg:.4f}°"),
        ("Latitude", f"{round(now.latitude_deg, 4) + 0.0:.4f}°"),
        ("Semi-major axis", "infinite" if axis is None else f"{axis:,.3f} km"),
        ("Eccentricity", f"{now.eccentricity:.6f}"),
        ("Inclination", f"{now.inclination_deg:.4f}°"),
        ("Node (raan)", f"{round(now.raan_deg, 4) % 360:.4f}°"),
        ("Argument of perigee", f"{round(now.argument_of_perigee_deg, 4) % 360:.4f}°"),
        ("True anomaly", f"{round(now.true_anomaly_deg, 4) % 360:.4f}°"),
        ("Δv spent", f"{now.dv_spent_km_s * 1000:,.3f} m/s"),
        *((f'Range to "{name}"', f"{distance:,.3f} km") for name, distance in now.range_km.items()),
    ]
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="dim")
    for row in rows:
        add_row(grid, *row)
    return grid


def play(record: FlightRecord, speed: float) -> None:
    """Run the flight at `speed` times real time. Events are printed as they pass, above live read-outs."""
    console = make_console()
    duration = record.flight.duration
    pending = events_of(record, summed=True)
    rate = f"{speed:,.0f}" if speed >= 1e6 else f"{speed:,.6g}"
    console.print(line(f"{record.mission.name}, at {rate}× (Ctrl-C stops)", "bold"))
    started, now = time.monotonic(), -1.0
    with Live(console=console, auto_refresh=False) as live:
        while now < duration:
            now = min((time.monotonic() - started) * speed, duration)
            while pending and pending[0].t_s <= now:
                console.print(line(_event_line(pending.pop(0))))
            bar = ProgressBar(total=duration or 1, completed=now, width=60)
            read_outs = _read_outs(record, snapshot(record, now))
            live.update(Group(line(""), bar, line(""), read_outs), refresh=True)
            time.sleep(_FRAME_SECONDS)
    for part in closing_lines(record):
        console.print(part)


def _event_line(event: TimelineEvent) -> str:
    dv = "" if event.magnitude_km_s is None else f", {event.magnitude_km_s * 1000:,.3f} m/s"
    if event.kind == "station-keeping":
        return f"{clock(event.t_s):>13}  step {event.step}  year from {event.utc[:10]}: {event.label}{dv}"
    return f"{clock(event.t_s):>13}  step {event.step}  {in_days_and_hours(event.label)}{dv}"
