"""Write a flight as CZML, for Cesium."""

import json
from html import escape
from itertools import pairwise
from typing import Any

import numpy as np

from burnproof.formats.exports.samples import DEGREE, SPACINGS, coasts, default_spacing
from burnproof.formats.orbit_data.reference_frames import rotation
from burnproof.formats.orbit_data.time_systems import later, utc_stamps
from burnproof.formats.text import printable
from sim.vectors import Array
from validation.record import FlightRecord

_CRAFT, _TARGET, _BURN = "#E69F00", "#56B4E9", "#D55E00"  # clear against space
_PLAY_SECONDS = 60
_DAY = 86400


def czml_text(record: FlightRecord, step: float | None) -> str:
    mission, flight = record.mission, record.flight
    to_icrf = rotation("ICRF", later(mission.epoch, 0.0), mission.epoch).T * 1000  # and to metres

    is_long = default_spacing(flight) > SPACINGS[0] or (mission.keeps_station and flight.duration > 30 * _DAY)

    def interval(start: float, end: float) -> str:
        return "/".join(f"{stamp}Z" for stamp in utc_stamps(mission.epoch, [start, end]))

    whole = interval(0, flight.duration)
    epoch = whole.split("/")[0]

    def marked(identity: str, name: str, colour: str, size: int) -> dict[str, Any]:
        rgba = {"rgba": [*bytes.fromhex(colour[1:]), 255]}
        label = {"text": printable(name), "font": "13px sans-serif", "fillColor": rgba}
        above = {"pixelOffset": {"cartesian2": [0, -16]}}
        # Cesium shows a description as HTML, and a name and a label as text.
        about = {"id": identity, "name": printable(name), "description": escape(printable(name))}
        point = {"pixelSize": size, "color": rgba}
        return {**about, "availability": whole, "label": label | above, "point": point}

    def moving(identity: str, name: str, colour: str, target: str | None) -> dict[str, Any]:
        stretches = list(coasts(flight, step, target))
        # The intervals leave no gap in the clock, though a coast of under a microsecond has no samples.
        edges = [0.0, *(times[0] for times, _ in stretches[1:]), flight.duration]
        positions = [
            {"interval": interval(*span), "epoch": epoch, **_samples(times, states[:, :3] @ to_icrf.T)}
            for span, (times, states) in zip(pairwise(edges), stretches, strict=True)
        ]
        packet = marked(identity, name, colour, 9)
        material = {"solidColor": {"color": packet["point"]["color"]}}
        path = {"width": 1.5, "leadTime": 0, "resolution": 60, "material": material}
        if is_long:  # Cesium samples the whole trail for each frame
            path["trailTime"] = _DAY
        return packet | {"position": positions, "path": path}

    clock = {
        "interval": whole,
        "currentTime": epoch,
        "multiplier": _DAY // 10 if is_long else max(1, round(flight.duration / _PLAY_SECONDS)),
        "range": "LOOP_STOP",
    }
    packets = [{"id": "document", "name": printable(mission.name), "version": "1.0", "clock": clock}]
    packets.append(moving("spacecraft", mission.name, _CRAFT, None))
    for number, name in enumerate(mission.targets, start=1):
        packets.append(moving(f"target-{number}", name, _TARGET, name))
    for number, burn in enumerate(flight.burns, start=1):
        packet = marked(f"burn-{number}", f"{burn.label}, {burn.magnitude * 1000:,.1f} m/s", _BURN, 6)
        place = {"referenceFrame": "INERTIAL", "cartesian": (to_icrf @ burn.before.r).round(3).tolist()}
        # Many burns share one place, so a label is shown only when the point is picked.
        shown_for = _DAY if record.steps[burn.step - 1].written.holds_station else flight.duration
        since = interval(burn.time, min(burn.time + shown_for, flight.duration))
        packets.append(packet | {"availability": since, "position": place, "label": {"show": False}})
    return json.dumps(packets, allow_nan=False) + "\n"


def _samples(times: Array, positions: Array) -> dict[str, Any]:
    # Cesium gives no position outside the samples unless told to, and a rounded date may lie just outside.
    beyond = "EXTRAPOLATE" if len(times) > 1 else "HOLD"
    return {
        "referenceFrame": "INERTIAL",
        "interpolationAlgorithm": "LAGRANGE",
        "interpolationDegree": DEGREE,
        "backwardExtrapolationType": beyond,
        "forwardExtrapolationType": beyond,
        "cartesian": np.column_stack([times.round(6), positions.round(3)]).ravel().tolist(),
    }
