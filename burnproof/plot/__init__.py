"""Figures of a flight. Each takes a Verdict, a Mission or a mission's path or name, and returns a Figure.

Pass `ax` to draw on your own Axes; a figure with several panels takes a list of them.
A figure shows itself in a notebook, and `figure.show()` opens a window.
"""

from collections.abc import Callable, Iterable
from inspect import unwrap
from pathlib import Path

from matplotlib.figure import Figure

from burnproof.api.verify import Flown, record_of, verdict_of
from burnproof.formats.files import StrPath, make_folder, write_file
from burnproof.formats.values.table import choose
from burnproof.plot.accuracy import errors
from burnproof.plot.ephemerides import against
from burnproof.plot.fronts import front
from burnproof.plot.ground import ground_track
from burnproof.plot.histories import burns, elements
from burnproof.plot.longitudes import longitude, near_stationary
from burnproof.plot.orbits import trajectory, trajectory_3d
from burnproof.plot.primers import primer
from burnproof.plot.ranges import approach
from burnproof.plot.relative_motion import relative
from burnproof.plot.spreads import dispersion
from burnproof.plot.station import box, vectors
from burnproof.plot.stepping import apsides, opening_steps
from burnproof.plot.tank import propellant
from burnproof.plot.trades import trade
from burnproof.report.drawing.canvas import FORMATS
from burnproof.report.drawing.rendering import render
from burnproof.report.drawing.track import track_of

__all__ = [
    "against",
    "approach",
    "apsides",
    "box",
    "burns",
    "dispersion",
    "elements",
    "errors",
    "front",
    "ground_track",
    "longitude",
    "primer",
    "propellant",
    "relative",
    "save_all",
    "trade",
    "trajectory",
    "trajectory_3d",
    "vectors",
]


def save_all(flown: Flown, folder: StrPath, formats: str | Iterable[str] = "png") -> list[Path]:
    """Write every figure that applies to this mission, as "png", "svg" or "pdf"."""
    asked = [formats] if isinstance(formats, str) else formats or [""]
    kinds = [choose(kind, FORMATS, "format") for kind in asked]
    verdict = verdict_of(flown)
    record = record_of(verdict)
    flight, body = record.flight, record.body
    ends_stationary = near_stationary(flight.final, body)
    stays_stationary = ends_stationary and near_stationary(flight.plan.start, body)
    track = track_of(record)
    is_life = bool(track.lasting)
    opening = [burn for burn in track.marked_burns.values() if burn.step <= opening_steps(track)]
    in_passes = any(record.plan.steps[burn.step - 1].overtime is not None for burn in opening)
    keeps_one_slot = is_life and all(step.holds_station or step.is_disposal for step in record.mission.steps)
    applies: dict[Callable[[Flown], Figure], bool] = {
        trajectory: not (is_life and stays_stationary),
        trajectory_3d: not (is_life and stays_stationary),
        relative: bool(flight.plan.targets or (track.slots and not (is_life or record.spirals))),
        elements: True,
        apsides: in_passes or bool(record.spirals) or sum(burn.duration > 0 for burn in opening) > 1,
        approach: bool(flight.plan.targets),
        burns: bool(flight.burns),
        ground_track: not (stays_stationary or record.spirals),
        longitude: ends_stationary and not keeps_one_slot,
        errors: True,
        box: bool(track.stations),
        vectors: bool(track.stations),
        propellant: bool(flight.burns) and (is_life or bool(track.stations)),
    }
    place = make_folder(folder)
    # Everything is drawn before anything is written, so that a failure leaves no mixed set.
    # Unwrapped, a figure is never handed to pyplot.
    chosen = [draw for draw, wanted in applies.items() if wanted]
    figures = {draw.__name__.replace("_", "-"): unwrap(draw)(verdict) for draw in chosen}
    files = {place / f"{name}.{kind}": render(one, kind) for name, one in figures.items() for kind in kinds}
    return [write_file(path, content) for path, content in files.items()]


def left_over(written: list[Path]) -> list[Path]:
    """Figures in the same folder that do not apply to this mission, and so come from another."""
    names = (f"{name.replace('_', '-')}{path.suffix}" for name in __all__ for path in written)
    others = {written[0].with_name(name) for name in names} - set(written)
    never_saved = ("against", "front", "primer", "trade", "dispersion")
    return sorted(path for path in others if path.exists() and path.stem not in never_saved)
