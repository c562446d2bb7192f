"""The flight as an animated GIF."""

import io
import math
import warnings

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from burnproof.report.drawing.canvas import literal, panels, titled
from burnproof.report.drawing.colours import GREY, INK, RED
from burnproof.report.drawing.paths import draw_from_above, in_sight, is_hidden
from burnproof.report.drawing.rendering import fit_fonts
from burnproof.report.drawing.track import Track, track_of
from burnproof.report.topics.snapshot import snapshot
from validation.record import FlightRecord
from validation.wording import clock

_FRAMES = 180
_FRAME_MS = 70
_LAST_FRAME_MS = 2000


def gif(record: FlightRecord) -> bytes:
    track, flight = track_of(record), record.flight
    figure, (ax,) = panels(None, titled(record, "replay"), size=(6.4, 6.6))
    draw_from_above(ax, track)
    for drawn in [*ax.lines, *(one for one in ax.collections if one.get_gid() != "land")]:
        drawn.set_alpha(0.3)
    (trail,) = ax.plot([], [], color=INK, linewidth=1.5)
    (craft,) = ax.plot([], [], "o", color=RED, markersize=7)
    (targets,) = ax.plot([], [], "D", color=GREY, markersize=8)
    names = [
        ax.annotate(f'"{literal(name)}"', (0, 0), (8, 6), textcoords="offset points", fontsize=9)
        for name in flight.plan.targets
    ]
    caption = ax.text(0.02, 0.99, "", transform=ax.transAxes, va="top", family="monospace", fontsize=9)
    moving = [trail, targets, craft, *names, caption]
    for artist in moving:
        artist.set(animated=True, in_layout=False)
    fit_fonts(figure)

    canvas, frames = FigureCanvasAgg(figure), []
    path = np.concatenate([np.column_stack([phase.times, phase.states[:, :3]]) for phase in track.outlines])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas.draw()  # type: ignore[no-untyped-call]
        background = canvas.copy_from_bbox(figure.bbox)  # type: ignore[no-untyped-call]
        for time in _strobed(track, _frame_times(path[:, 0])):
            now = snapshot(record, time)
            reached = int(np.searchsorted(path[:, 0], time, side="right"))
            behind = path[max(0, reached - 40) : reached, 1:]
            if track.lasting:  # the outlines have gaps
                since = time - math.hypot(*now.r_km) / now.speed_km_s
                behind = flight.sample(np.linspace(max(0.0, since), time, 40))[:, :3]
            trail.set_data(in_sight(ax, track.body, np.vstack([behind, now.r_km])))
            craft.set_fillstyle("none" if is_hidden(ax, track.body, np.array(now.r_km)) else "full")
            craft.set_data([now.r_km[0]], [now.r_km[1]])
            places = np.reshape([flight.sample(time, name)[0, :2] for name in flight.plan.targets], (-1, 2))
            targets.set_data(places.T)
            for label, place in zip(names, places, strict=True):
                label.xy = tuple(place)
            step = record.steps[now.step - 1]
            when = now.utc[:10] if track.lasting else clock(time)
            caption.set_text(
                f"{when:>12}  Δv {now.dv_spent_km_s * 1000:8,.1f} m/s  step {step.number} {step.do}"
                + "\n  whole revolutions are skipped between frames" * (now.step in track.lasting)
            )
            canvas.restore_region(background)  # type: ignore[no-untyped-call]
            for artist in moving:
                ax.draw_artist(artist)
            frames.append(Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB"))  # type: ignore[no-untyped-call]
    palette = frames[-1].quantize(255, Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    buffer = io.BytesIO()
    lengths = [_FRAME_MS] * len(rest) + [_LAST_FRAME_MS]
    first.save(buffer, "GIF", save_all=True, append_images=rest, duration=lengths, loop=0)
    return buffer.getvalue()


def _strobed(track: Track, times: list[float]) -> list[float]:
    """The frames of a lasting step, spread evenly and whole revolutions apart, so that the spacecraft glides."""
    strobed = np.array(times)
    for step, (start, end) in track.lasting.items():
        own, period = (strobed > start) & (strobed < end), track.period(step)
        turns = np.linspace(0, (end - start) / period - 1, own.sum()).astype(int)
        strobed[own] = start + period * (turns + np.arange(1, own.sum() + 1) / 30 % 1)
    return sorted(strobed.tolist())


def _frame_times(samples: np.ndarray) -> list[float]:
    """The frames' times: halfway between even in time and even in angle, so that a low orbit is not a blur."""
    pace = samples / (samples[-1] or 1) + np.linspace(0, 1, len(samples))
    return [float(time) for time in np.interp(np.linspace(0, pace[-1], _FRAMES), pace, samples)]
