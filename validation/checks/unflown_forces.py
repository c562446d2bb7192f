"""The real spacecraft would feel what a file's target does. If the flown one does not, its burns are wrong."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from sim.body import EARTH
from sim.columns import lengths
from sim.dynamics import Dynamics
from sim.elements import period_of
from sim.engines import engine_named
from sim.ephemeris import Ephemeris
from sim.following import state_of
from sim.forces import FORCES
from sim.mission.goals import PERTURBED_MISS
from sim.notes import Note
from sim.vectors import Array
from validation.wording import show

_REVOLUTIONS_TRIED, _PARTS = 7, 24
_NEARLY_THE_BEST = 1.5
_STANDS_OUT = 10.0  # a burn changes the velocity in its part of a revolution by so many times the median
_PERIGEE_PASS = 0.8  # of the median radius. Below it, drag and the Earth's shape stand out as a burn would.


def forces_not_flown(
    name: str, ephemeris: Ephemeris, own: Dynamics, duration: float, has_goals: bool
) -> Iterator[Note]:
    period = period_of(state_of(ephemeris, 0.0), own.body.mu)
    spans = _revolutions(ephemeris, period, duration)
    if _coasting_error(ephemeris, own, spans) <= PERTURBED_MISS:
        return
    lacking = [force for force in FORCES if force not in own.forces and _may_fly(force, own)]
    fuller = [replace(own, forces=(*own.forces, *lacking[: count + 1])) for count in range(len(lacking))]
    spans = _clear_of_burns(ephemeris, [own, *fuller[-1:]], spans)
    if (error := _coasting_error(ephemeris, own, spans)) <= PERTURBED_MISS:
        return
    errors = {one.forces: _coasting_error(ephemeris, one, spans) for one in fuller}
    least, length = min(errors.values(), default=error), float(np.median(np.diff(spans)))
    lapse = "one revolution" if length > 0.99 * period else show(length, "s", 2)
    text = (
        f'"{name}" feels forces that this mission does not fly: in {lapse}, a coast of the spacecraft parts '
        f"from {ephemeris.source} by {show(error, 'km', 2)}. A real flight of these burns would stray "
        "about as fast."
    )
    if _NEARLY_THE_BEST * least < error:
        forces = next(one for one in errors if errors[one] <= _NEARLY_THE_BEST * least)
        listed = ", ".join(f'"{force}"' for force in FORCES if force in forces)
        yield Note(f"{text} With forces = [{listed}], it is {show(errors[forces], 'km', 2)}.")
    elif has_goals:
        yield Note(
            f"{text} No more forces help: the rest is finer gravity, or the target's own build or thrust."
        )


def _may_fly(name: str, dynamics: Dynamics) -> bool:
    force, craft = FORCES[name], dynamics.craft
    return dynamics.body.is_like(EARTH) and not (force.needs_area and None in (craft.area, craft.mass))


def _revolutions(ephemeris: Ephemeris, period: float, duration: float) -> Array:
    """Rows of first and last times. However short the flight, they spread over several revolutions, and round one."""
    span = min(period, ephemeris.end)
    latest = min(max(duration, (_REVOLUTIONS_TRIED - 1 / _REVOLUTIONS_TRIED) * span), ephemeris.end - span)
    spans = np.linspace(0.0, latest, _REVOLUTIONS_TRIED)[:, None] + [0.0, span]
    # A revolution that ends where the file is unsure, as in a gap after the flight, would measure only that.
    return np.asarray(spans[(ephemeris.error_at(spans).sum(axis=1) < PERTURBED_MISS) & (span > 0)])


def _clear_of_burns(ephemeris: Ephemeris, models: list[Dynamics], spans: Array) -> Array:
    """Keep the spans in which the target only coasts. If there is none, keep the longest coast within them."""
    coasts = list[tuple[int, float, float]]()
    for start, end in spans:
        edges = np.linspace(start, end, _PARTS + 1)
        is_coast = _only_coasts(ephemeris, models, np.column_stack([edges[:-1], edges[1:]]))
        runs = [list(run) for coasting, run in groupby(range(_PARTS), is_coast.__getitem__) if coasting]
        coasts += [(len(run), edges[run[0]], edges[run[-1] + 1]) for run in runs]
    longest = max((count for count, *_ in coasts), default=0)
    return np.reshape([span for count, *span in coasts if count == longest], (-1, 2))


def _only_coasts(ephemeris: Ephemeris, models: list[Dynamics], parts: Array) -> Array:
    """Say which parts of a revolution have no burn. A force acts in all of them, and a burn stands out in a few."""
    is_coast = ephemeris.error_at(parts).sum(axis=1) < PERTURBED_MISS
    for time, _ in ephemeris.impulses(parts[0, 0], parts[-1, 1] + 1):
        is_coast &= (time <= parts[:, 0]) | (time > parts[:, 1])
    if not len(known := parts[is_coast]):
        return np.asarray(is_coast)
    radii = np.linalg.norm(ephemeris.at(known)[..., :3], axis=-1)
    is_burn, negligible = np.zeros(len(known), dtype=bool), PERTURBED_MISS / (_STANDS_OUT * np.ptp(parts))
    for model in models:
        changes = lengths(_partings(ephemeris, model, known)[3:])
        is_burn |= changes > max(_STANDS_OUT * float(np.median(changes)), negligible)
    is_coast[is_coast] = ~is_burn | (radii.min(axis=1) < _PERIGEE_PASS * np.median(radii))
    return np.asarray(is_coast)


def _coasting_error(ephemeris: Ephemeris, dynamics: Dynamics, spans: Array) -> float:
    return float(np.median(lengths(_partings(ephemeris, dynamics, spans)[:3]))) if len(spans) else 0.0


def _partings(ephemeris: Ephemeris, dynamics: Dynamics, spans: Array) -> Array:
    """Coast from the file's state over each span, and give that state less the file's at its end, in columns."""
    starts, ends = spans.T
    flown = engine_named("scipy").rougher().coast_many(dynamics, starts, ephemeris.at(starts).T, ends)
    return np.asarray(flown[:6] - ephemeris.at(ends).T)
