"""An ephemeris between its states, and its own estimate of how far off it is there."""

import pickle

import numpy as np
import pytest
from ephemerides import MU, circle
from scipy.integrate import solve_ivp

from sim.ephemeris import Ephemeris
from sim.errors import InputError
from sim.segment import EphemerisSegment

STATION = 6795.0
KICK = np.array([1.0, 1.0, 0.5]) * 1e-3


def segment(times, states):
    return EphemerisSegment(np.asarray(times, dtype=float), states, float(times[0]), float(times[-1]))


def table(*segments):
    return Ephemeris("theirs.oem", segments)


def orbit(times):
    return circle(times, STATION)


def kicked(times, at):
    since = np.maximum(times - at, 0)[:, None]
    return orbit(times) + np.hstack([since * KICK, (since > 0) * KICK])


def misses(ephemeris, truth, times):
    return np.linalg.norm(ephemeris.at(times)[:, :3] - truth(times)[:, :3], axis=1)


@pytest.mark.parametrize("columns", [6, 3])
@pytest.mark.parametrize("step", [120, 300, 600])
def test_the_estimate_covers_the_real_error_on_a_molniya_orbit(step, columns):
    def gravity(_, y):
        return [*y[3:], *(-MU * y[:3] / np.linalg.norm(y[:3]) ** 3)]

    apogee = [46100, 0, 0, 0, 0.67, 1.34]
    flown = solve_ivp(gravity, (0, 43200), apogee, "DOP853", rtol=1e-13, atol=1e-12, dense_output=True).sol
    times, probes = np.arange(0.0, 43201, step), np.linspace(0, 43200, 3001)
    ephemeris = table(segment(times, flown(times).T[:, :columns]))
    real = misses(ephemeris, lambda when: flown(when).T, probes)
    assert (real <= ephemeris.error_at(probes) + 1e-6).all()
    assert ephemeris.error(0, 43200)[0] < 300 * max(real.max(), 1e-6)


@pytest.mark.parametrize(("columns", "within"), [(6, 3), (3, 4)])
@pytest.mark.parametrize("share", np.linspace(0, 1, 21))
def test_an_impulse_hidden_in_a_step_shows_in_the_estimate(share, columns, within):
    times, probes, at = np.arange(41) * 60.0, np.linspace(0, 2400, 801), (20 + share) * 60
    ephemeris = table(segment(times, kicked(times, at)[:, :columns]))
    real = misses(ephemeris, lambda when: kicked(when, at), probes)
    assert 1e-3 < real.max() < within * ephemeris.error(0, 2400)[0]
    assert real[np.abs(probes - at) > 480].max() < 1e-6


def test_a_reboost_with_close_states_spoils_no_step_beside_it():
    """As NASA publishes the station's: states 4 minutes apart, and 2 seconds apart while the engines run."""

    def boosted(times):
        lit, push = np.clip(times - 7260, 0, 840.57)[:, None], KICK / 840
        return orbit(times) + np.hstack([push * lit * (times[:, None] - 7260 - lit / 2), push * lit])

    times = np.concatenate([np.arange(0, 7201, 240), np.arange(7260, 8101, 2), 8100.57 + np.arange(30) * 240])
    ephemeris, probes = table(segment(times, boosted(times).round(12))), np.linspace(0, times[-1], 5001)
    assert misses(ephemeris, boosted, probes).max() < 1e-4
    ephemeris.require(0, times[-1], 2e-3)


def test_no_curve_runs_across_a_break():
    before, after = np.arange(11) * 60.0, 600 + np.arange(11) * 60.0
    ephemeris = table(segment(before, orbit(before)), segment(after, kicked(after, 600 - 1e-9)))
    assert (ephemeris.start, ephemeris.breaks, ephemeris.end) == (0, (600,), 1200)
    assert misses(ephemeris, lambda when: kicked(when, 600), np.linspace(0, 1200, 241)).max() < 1e-8
    assert ephemeris.at(600)[3:] - ephemeris.at(600 - 1e-7)[3:] == pytest.approx(KICK, abs=1e-8)
    ephemeris.require(0, 1200, 1e-6)


def test_the_velocity_is_continuous_at_each_state():
    times = np.arange(20) * 600.0
    ephemeris = table(segment(times, orbit(times)))
    assert ephemeris.at(times[1:] - 1e-9) == pytest.approx(orbit(times[1:]), abs=1e-7)


def test_velocities_that_are_not_the_rate_of_the_positions_do_not_bend_them():
    times, probes = np.arange(30) * 60.0, np.linspace(0, 1740, 200)
    bias = [0, 0, 0, 1e-4, 0, 0]
    ephemeris = table(segment(times, orbit(times) + bias))
    assert ephemeris.at(probes) == pytest.approx(orbit(probes) + bias, abs=1e-7)
    assert ephemeris.velocity_mismatch == pytest.approx(1e-4, rel=1e-3)


def test_a_later_segment_holds_only_while_it_lasts():
    whole, patch = np.arange(31) * 60.0, 630 + np.arange(11) * 30.0
    ephemeris = table(segment(whole, orbit(whole)), segment(patch, orbit(patch) + np.eye(6)[0]))
    probes = np.array([620.0, 640, 920, 940, 1800])
    assert misses(ephemeris, orbit, probes) == pytest.approx([0, 1, 1, 0, 0], abs=1e-7)
    assert ephemeris.breaks == (630, 930)
    with pytest.raises(InputError, match=r"jumps by 1\.0 km between two segments, at 630 s after"):
        ephemeris.require(0, 1800, 0.5)


@pytest.mark.parametrize(
    ("span", "message"),
    [
        ((-90, 100), "theirs.oem: it begins at the epoch, which is 90 s too late"),
        ((0, 12000), "it ends at 3,000 s after the epoch, which is 2.5 h too soon"),
        ((0, 3000), "a gap of 1,200 s, from 600 s after the epoch"),
    ],
)
def test_a_span_that_the_file_lacks_is_refused_with_the_figure(span, message):
    first, second = np.arange(11) * 60.0, 1800 + np.arange(21) * 60.0
    ephemeris = table(segment(first, orbit(first)), segment(second, orbit(second)))
    ephemeris.require(0, 600, 1e-6)
    ephemeris.require(1800, 3000, 1e-6)
    with pytest.raises(InputError, match=message):
        ephemeris.require(*span, 1.0)
    with pytest.raises(InputError, match=message):
        ephemeris.at(np.linspace(*span))


def test_positions_a_revolution_apart_are_not_taken_for_a_vehicle_at_rest():
    times = np.arange(20) * 2 * np.pi * np.sqrt(STATION**3 / MU)
    with pytest.raises(InputError, match=r"too coarse.* 5,574.4 s apart.* 6,795.0 km off"):
        table(segment(times, orbit(times)[:, :3])).require(0, 9000, 1.0)


def test_a_long_table_is_as_good_throughout():
    times = np.arange(4100) * 240.0
    ephemeris = table(segment(times, orbit(times)[:, :3]))
    assert misses(ephemeris, orbit, times[5:-5] + 100).max() < 1e-7


def test_it_survives_pickling():
    times = np.arange(20) * 60.0
    ephemeris = table(segment(times, orbit(times)))
    assert ephemeris.at(90.0).shape == (6,)
    assert pickle.loads(pickle.dumps(ephemeris)).at(90.0) == pytest.approx(orbit([90])[0], abs=1e-8)
