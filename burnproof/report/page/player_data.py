"""What the page's player is given."""

import base64
import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from burnproof.formats.text import printable
from burnproof.formats.values.epochs import leap_seconds_within
from burnproof.report.drawing.slots import OrbitSlot
from burnproof.report.drawing.stations import DAY
from burnproof.report.drawing.track import Track, step_styles, track_of
from burnproof.report.topics.events import events_of
from sim.flight import Arc
from sim.orientation import NODE_SPACING
from sim.sampling import sample_arc, turning
from sim.vectors import Array
from validation.record import FlightRecord

# Half an hour over a day, so that the stills go round the orbit and do not all fall in one place.
_BETWEEN_STILLS = DAY + 1800
_MOST_STILLS = 24_000  # among the spacecraft and its targets

Spans = Mapping[int, tuple[float, float]]


def radians_kept(record: FlightRecord, thinned: Spans) -> float:
    paths = [record.flight.arcs, *record.flight.target_arcs.values()]
    return sum(turning(arc, record.body.mu) for arcs in paths for arc in _outside(arcs, thinned))


def player_data(record: FlightRecord, spacing: float, thinned: Spans) -> dict[str, Any]:
    """The player's data. Knots are `spacing` radians apart, but the `thinned` steps have only stills."""
    flight, mission, styles = record.flight, record.mission, step_styles(record)
    track = track_of(record)
    stills = [_stills(track, step, thinned) for step in thinned]

    def path(arcs: Iterable[Arc], target: str | None) -> list[str]:
        """For each arc or run of stills, rows of time, position and velocity."""
        runs = [np.column_stack(sample_arc(arc, mission.body.mu, spacing)) for arc in _outside(arcs, thinned)]
        runs += [
            rows if target is None else np.column_stack([rows[:, 0], flight.sample(rows[:, 0], target)])
            for rows in stills
        ]
        return [_packed(rows) for rows in sorted(runs, key=lambda rows: rows[0, 0])]

    return {
        "epochMs": mission.epoch.timestamp() * 1000,
        "leaps": leap_seconds_within(mission.epoch, flight.duration),
        "duration": flight.duration,
        "mu": mission.body.mu,
        "radius": mission.body.radius,
        "earth": _earth(record),
        "keepsStation": mission.keeps_station,
        "isLong": bool(track.lasting),
        "thinned": list(thinned.values()),
        "slots": [] if track.lasting or flight.target_arcs else [_slot(slot) for slot in track.slots],
        "craft": {"arcs": path(flight.arcs, None), "final": flight.final.as_array().tolist()},
        "targets": [
            {
                "name": printable(name),
                "arcs": path(arcs, name),
                "final": flight.legs[-1].targets[name].as_array().tolist(),
            }
            for name, arcs in flight.target_arcs.items()
        ],
        "steps": [
            {
                "name": f"{step} {record.steps[step - 1].do}",
                "label": styles[step][0],
                "colour": styles[step][1],
                "end": end,
            }
            for step, end in {leg.step: leg.time for leg in flight.legs}.items()
        ],
        "burns": [
            {"number": number, "spent": burn.spending()}
            | ({"time": burn.time} if number in track.placed_burns else {})
            if number in track.marked_burns
            # Station-keeping's use so little of the mass that their Δv grows evenly.
            else {"spent": burn.spending(5)}
            for number, burn in enumerate(flight.burns, start=1)
        ],
        "events": [asdict(event) | {"label": printable(event.label)} for event in events_of(record, True)],
    }


def _slot(slot: OrbitSlot) -> dict[str, Any]:
    """The view turns evenly, at the slot's mean rate."""
    return {
        "name": slot.name,
        "time": slot.time,
        "r": slot.orbit.state.r.tolist(),
        "v": slot.orbit.state.v.tolist(),
        "rate": slot.anomaly_rate + slot.perigee_rate,
        "nodeRate": slot.node_rate,
    }


def _outside(arcs: Iterable[Arc], spans: Spans) -> list[Arc]:
    middles = [(arc, (arc.start_time + arc.end_time) / 2) for arc in arcs if arc.end_time > arc.start_time]
    return [arc for arc, middle in middles if not any(start < middle < end for start, end in spans.values())]


def _stills(track: Track, step: int, thinned: Spans) -> Array:
    """Rows of time and state, about a day apart, and at each event of the timeline."""
    flight, (start, end) = track.flight, thinned[step]
    phase = next(phase for phase in track.phases if phase.step == step)
    in_all = sum(last - first for first, last in thinned.values()) * (1 + len(flight.target_arcs))
    wanted = np.arange(start, end, max(_BETWEEN_STILLS, in_all / _MOST_STILLS))
    chosen = np.unique(np.searchsorted(phase.times, wanted))
    events = [event.t_s for event in events_of(track.record, True) if start < event.t_s < end]
    exact = np.unique([start, *events, end])
    # A phase has the state before an impulse, and the player shows the one after.
    chosen = chosen[~np.isin(phase.times[chosen], [*exact, *(burn.time for burn in flight.burns)])]
    sampled = np.column_stack([phase.times[chosen], phase.states[chosen]])
    rows = np.vstack([sampled, np.column_stack([exact, flight.sample(exact)])])
    return rows[np.argsort(rows[:, 0])]


def _earth(record: FlightRecord) -> dict[str, Any]:
    """The Earth of date, as rows of `Body.deviation` to draw straight lines between."""
    body = record.body
    rows = body.deviation(NODE_SPACING * np.arange(math.floor(record.flight.duration / NODE_SPACING) + 2)).T
    return {
        "meridian": body.prime_meridian,
        "rate": body.rotation_rate,
        "spacing": NODE_SPACING,
        "rows": _packed(rows) if rows.any() else "",
    }


def _packed(rows: Array) -> str:
    """The rows as little-endian doubles, in base 64."""
    return base64.b64encode(rows.astype("<f8").tobytes()).decode()
