"""Refuse states that cannot be those of a vehicle that orbits the Earth, or that is leaving it."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np

from burnproof.formats.orbit_data.reference_frames import EARTH_FIXED
from burnproof.formats.orbit_data.time_systems import utc_stamps
from burnproof.formats.values.quantities import LENGTH
from sim.body import EARTH
from sim.errors import InputError
from sim.segment import SAME_TIME
from sim.vectors import Array

IN_KILOMETRES = "This format takes km and km/s."
_LOWEST = EARTH.radius / 2  # another tool may fly on below the ground
_REMOTE = 6e6  # km: four Hill radii, and less than any orbit's radius in metres
_FASTEST = 100.0  # km/s: the fastest launch yet left at 16
_SCATTER = 1.0  # km, between two states that are almost of one time
_SLOWEST_TOLD, _TOO_SLOW = 0.1, 5.0  # km/s; and how many times slower than its positions a file may seem
_MISTYPED = "Correct that state, or remove it."


def require_plausible(
    seconds: Array, states: Array, frame: str, epoch: datetime, units: str = IN_KILOMETRES
) -> None:
    """`states` are in the file's own frame. `units` tells the user how the format sets its units."""
    order = np.argsort(seconds, kind="stable")
    spin = EARTH.rotation_rate if frame in EARTH_FIXED else 0.0
    for faulty, problem, figures, of_units in _rules(seconds[order], states[order], spin):
        if faulty.any():
            first = int(faulty.argmax())
            (stamp,) = utc_stamps(epoch, seconds[order][first : first + 1], 3)
            cause = f"{of_units} {units}" if faulty.mean() > 0.5 and of_units else _MISTYPED
            figure = f"{figures[first]:,.0f}" if figures[first] >= 1000 else f"{figures[first]:.4g}"
            raise InputError(
                f"its state at {stamp.removesuffix('.000')} UTC {problem.format(figure)}. {cause}"
            )


def _rules(seconds: Array, states: Array, spin: float) -> Iterator[tuple[Array, str, Array, str]]:
    """For each rule: the states that break it, the problem, its figures, and the likely cause if most states do."""
    radii, speeds = np.linalg.norm(states[:, :3], axis=1), np.linalg.norm(states[:, 3:], axis=1)
    fastest = _FASTEST + spin * np.minimum(radii, _REMOTE)
    # From the state before. Two states of one time are a jump, which each use of the file weighs for itself.
    steps = np.diff(seconds, prepend=seconds[0])
    chords = np.linalg.norm(np.diff(states[:, :3], axis=0, prepend=states[:1, :3]), axis=1) * (
        steps > SAME_TIME
    )
    is_fast, leaps = speeds > fastest, chords > fastest * steps + _SCATTER

    place = "is {} km from the Earth's centre"
    yield radii < _LOWEST, f"{place}, deep inside it", radii, "Are its numbers 1,000 times too small?"
    # An escape may be remote, but it is no faster for that, and is never given in a frame that turns.
    is_no_escape = is_fast | leaps | np.roll(leaps, -1) | bool(spin)
    too_far = (radii > LENGTH.most) | ((radii > _REMOTE) & is_no_escape)
    yield too_far, f"{place}, far beyond any orbit of it", radii, "Is the file in metres?"
    too_fast = f"has a speed of {{}} km/s, and the limit is {_FASTEST:g} km/s"
    yield is_fast, too_fast, speeds, "Are its velocities in m/s?"
    yield leaps, f"is {{}} km from the one before, which takes over {_FASTEST:g} km/s", chords, ""
    lags = (
        chords
        > np.maximum(_TOO_SLOW * np.maximum(speeds, np.roll(speeds, 1)), _SLOWEST_TOLD) * steps + _SCATTER
    )
    if states.shape[1] == 6 and lags.mean() > 0.5:
        too_slow = "has a speed of {} km/s, far less than its positions show"
        yield lags, too_slow, speeds, "Are its velocities in another unit?"
