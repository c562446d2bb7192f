"""A flight's difference from another tool's ephemeris."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from burnproof.api.mission import document_of
from burnproof.api.studies import ephemeris_studies
from burnproof.api.verify import Flown, record_of, verdict_of
from burnproof.formats.files import StrPath
from burnproof.report.drawing.canvas import Panels, literal, panels, titled, use_log_scale, with_legend
from burnproof.report.drawing.colours import BLUE, GREEN, INK, ORANGE, RED
from burnproof.report.drawing.labels import Label, Labels
from burnproof.report.drawing.showing import showable
from burnproof.report.drawing.time_axis import mark_burns
from burnproof.report.drawing.track import track_of
from sim.columns import lengths
from validation.wording import show

_PARTS = {"radial": BLUE, "along-track": ORANGE, "cross-track": GREEN}
_FOOT = 1e-5  # of the greatest distance, or of the allowed one if that is less


@showable
def against(
    flown: Flown, oem: StrPath, ax: Panels = None, *, within: Any = None, object: str | int | None = None
) -> Figure:
    """Two panels: another tool's ephemeris less the flight, by its three parts, and the distance between them.

    `within` is the distance allowed: by default that which the verdict was held to, or else 1 km.
    `object` chooses in a file of several: by default that which the verdict was compared with.
    """
    verdict = verdict_of(flown)
    record = record_of(verdict)
    if earlier := record.comparison:
        within = f"{earlier.checks[0].tolerance!r} km" if within is None else within
        if object is None and earlier.source == Path(oem).name:
            object = earlier.chosen
        record = replace(record, checks=tuple(one for one in record.checks if one not in earlier.checks))
    (study,) = ephemeris_studies(document_of(verdict.mission), oem, within, object)
    record = study(record)
    assert record.comparison is not None
    order = np.argsort(record.comparison.times, kind="stable")
    times, apart = record.comparison.times[order], record.comparison.parts[:, order]

    title = titled(record, f"{literal(record.comparison.source, 60)} less the flight")
    figure, axes = panels(ax, title, 2, size=(9, 6.5), sharex=True)
    parts, whole = axes
    scale = mark_burns(axes, track_of(record), max(record.flight.duration, times.max()))
    distances, allowed = lengths(apart), record.comparison.checks[0].tolerance
    factor, unit = (1.0, "km") if distances.max() > 2 else (1000.0, "m")
    marker = "." if len(times) < 100 else ""  # a line alone would claim to know what lies between
    for (name, colour), values in zip(_PARTS.items(), apart, strict=True):
        parts.plot(times / scale, values * factor, marker=marker, color=colour, linewidth=1.3, label=name)
    shown = factor * np.maximum(distances, max(_FOOT * min(distances.max(), allowed), 1e-9))
    whole.plot(times / scale, shown, marker=marker, color=INK, linewidth=1.3, label="distance")
    whole.axhline(allowed * factor, ls="--", color=RED, linewidth=1, label=f"allowed, {show(allowed, 'km')}")
    worst, colour = distances.argmax(), RED if distances.max() > allowed else INK
    spot = times[worst] / scale, shown[worst]
    whole.plot(*spot, "o", color=colour, markersize=5)
    Labels(whole, [Label(spot, f"at most {show(distances[worst], 'km', 3)}", colour=colour)])
    use_log_scale(whole)
    parts.set_ylabel(f"Theirs less ours ({unit})")
    whole.set(ylabel=f"Distance ({unit})", ylim=(shown.min() / 2, 4 * max(shown.max(), allowed * factor)))
    figure.align_ylabels(axes)
    return with_legend(figure, axes, ax is None)
