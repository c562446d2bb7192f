"""The tables of firings, shared by the terminal and the page."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from burnproof.report.topics.meetings import meeting_tables
from burnproof.report.topics.spirals import spiral_tables
from burnproof.report.topics.station_keeping import is_keeping
from burnproof.report.topics.tables import (
    NOTHING,
    ReportColumn,
    ReportTable,
    figure_column,
    figure_text,
    total,
)
from burnproof.report.topics.times import utc_second
from validation.firings import FlownFiring
from validation.record import FlightRecord
from validation.wording import clock

DEGREES_A_DAY = math.degrees(86400)  # in a radian a second
_DEGREES = math.degrees(1)


def firing_tables(record: FlightRecord, all_burns: bool = False) -> Iterator[ReportTable]:
    """The firings, and what they leave; if there are thrust arcs, or passes.

    Those of station-keeping and of spirals are on request.
    """
    yield from meeting_tables(record)
    yield from spiral_tables(record)
    listed = {
        number: burn
        for number, burn in enumerate(record.flight.burns, start=1)
        if all_burns or not (is_keeping(record, burn) or burn.firings is not None)
    }
    is_wanted = record.has_passes or any(one.duration or is_keeping(record, one) for one in listed.values())
    if listed and is_wanted and (firings := [one for one in record.firings if one.number in listed]):
        yield _firings(record, firings)
        yield _orbits(record, firings)


def _firings(record: FlightRecord, firings: Sequence[FlownFiring]) -> ReportTable:
    arcs = any(one.burn.duration for one in firings)
    when = "Ignition" if arcs else "Impulse"
    times = [utc_second(record.mission, one.burn.time) for one in firings]
    losses = [one.gravity_loss if arcs else None for one in firings]
    estimates = [one.estimated_loss for one in firings]
    # A timeline has a spiral as one burn, and so says nothing of its firings.
    whole = not any(one.burn.command.steering for one in firings)
    (sizes,) = figure_column("Δv", "m/s", [one.burn.magnitude for one in firings], 2, 1000, summed=True)
    columns = [
        *_names(firings),
        ReportColumn(when, "UTC", times, "Total", is_text=True, in_timeline=whole),
        *_lengths([one.length for one in firings]),
        replace(sizes, in_timeline=whole),
        *figure_column("Loss", "m/s", losses, 2, 1000, summed=None not in losses),
        *figure_column("Est." if arcs else "Est. loss", "m/s", estimates, 2, 1000, summed=True),
        ReportColumn("Attitude", "°", _attitudes(firings)),
        *figure_column("Long.", "°E", [one.longitude for one in firings], 2, _DEGREES),
    ]
    return ReportTable("Firings", columns, list(_firings_key(firings, arcs)), is_headed=True)


def _lengths(lengths: Sequence[float | None]) -> list[ReportColumn]:
    if (whole := total(lengths)) is None:
        return []
    cells = [NOTHING if length is None else clock(length, 1) for length in lengths]
    return [ReportColumn("Length", "", cells, clock(whole, 1))]


def _firings_key(firings: Sequence[FlownFiring], arcs: bool) -> Iterator[str]:
    estimate = total(one.estimated_loss for one in firings)
    if arcs:
        beside = "" if estimate is None else " Est. is the closed form's."
        yield f"Gravity loss is part of the Δv.{beside} Long. is at ignition."
        if any(one.gravity_loss is None for one in firings):
            yield "None is given for a burn of over half a revolution."
    elif any(one.length for one in firings):
        yield "These are flown as impulses. The length is what the engine would take."
        if estimate is not None:
            yield "The estimate is what they would lose to gravity as thrust arcs."
    frames = {one.burn.command.frame for one in firings if one.attitude}
    if "inertial" in frames:
        yield "TOE: right ascension and declination, true equator and equinox of the epoch."
    if local := sorted(frames - {"inertial"}):
        yield f"{', '.join(local)}: yaw from forward towards the orbit's normal, and pitch outward."


def _orbits(record: FlightRecord, firings: Sequence[FlownFiring]) -> ReportTable:
    drift = figure_column("Drift", "°/day", [one.drift for one in firings], 3, DEGREES_A_DAY)
    columns = [
        *_names(firings),
        *figure_column("Mass", "kg", [one.mass for one in firings], 1),
        *figure_column("Perigee", "km", [one.perigee for one in firings], 1),
        *figure_column("Apogee", "km", [one.apogee for one in firings], 1),
        *figure_column("Incl.", "°", [one.inclination for one in firings], 3, _DEGREES),
        *figure_column("Period", "h", [one.period for one in firings], 3, 1 / 3600),
        *drift,
    ]
    key = ["Perigee and apogee are altitudes. The elements are osculating."]
    if drift:
        flown = ", measured by coasting on for a revolution" if record.mission.forces else ""
        key.append(f"Drift is eastward{flown}.")
        if NOTHING in drift[0].cells:
            key.append("An orbit that is low, retrograde or open, or that meets the ground, has none.")
    return ReportTable("After each firing", columns, key, is_headed=True)


def _names(firings: Sequence[FlownFiring]) -> list[ReportColumn]:
    return [
        ReportColumn("#", "", [str(one.number) for one in firings]),
        ReportColumn("Burn", "", [one.burn.label for one in firings], is_text=True, in_timeline=True),
    ]


def _attitudes(firings: Sequence[FlownFiring]) -> list[str]:
    """The frame and two angles, padded to line up."""
    angles = [[figure_text(angle, 2, _DEGREES) for angle in one.attitude or (None, None)] for one in firings]
    first, second = (max(map(len, column)) for column in zip(*angles, strict=True))
    return [
        f"{one.burn.command.frame.replace('inertial', 'TOE')} {around:>{first}} {up:>{second}}"
        if one.attitude
        else NOTHING
        for one, (around, up) in zip(firings, angles, strict=True)
    ]
