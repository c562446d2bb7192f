"""Files that are in the wrong unit, disagree with themselves, or leave something out. All are of two-body flight."""

import re

import numpy as np
import oracle
import pytest
from ephemerides import MU, circle, oem_segment, oem_text, sp3_text, starlink_text, stk_text
from scipy.integrate import solve_ivp

import burnproof as bp

LEO, GEO, HOUR = 6930.0, 42164.0, 3600.0
TIMES = np.arange(0, 7201, 60.0)
STATES = circle(TIMES, LEO)
WRITERS = {
    "oem": lambda states: oem_text(oem_segment(TIMES, states)),
    "stk": lambda states: stk_text(TIMES, states),
    "stk positions": lambda states: stk_text(TIMES, states[:, :3], "EphemerisTimePos"),
    "sp3": lambda states: sp3_text(TIMES, {"L01": states}, system="UTC", frame="J2000"),
    "starlink": lambda states: starlink_text(TIMES, states),
}


def typed(state):
    position, velocity = np.reshape(state, (2, 3)).tolist()
    return {
        "position": [f"{x!r} km" for x in position],
        "velocity": [f"{x!r} km/s" for x in velocity],
        "frame": "EME2000",
    }


def wait(seconds):
    return {"do": "wait", "duration": f"{seconds} s"}


def mission(start, *steps, **tables):
    return bp.Mission(epoch="2026-01-01", start=start, steps=list(steps or [wait(7200)]), **tables)


def following(path, state, *steps, **tables):
    return bp.verify(mission(typed(state), *steps, targets={"t": {"ephemeris": path}}, **tables))


USES = {
    "start": lambda path: bp.verify(mission({"ephemeris": path})),
    "target": lambda path: following(path, circle([0], 8000)[0]),
    "against": lambda path: bp.verify(mission(typed(STATES[0])), against=path),
}


@pytest.fixture
def written(tmp_path):
    def write(text):
        (path := tmp_path / "theirs.txt").write_text(text)
        return path

    return write


def coasted(state, times):
    return np.array([np.concatenate(oracle.kepler(state[:3], state[3:], time)) for time in times])


def boosted(state, dv):
    return np.concatenate([state[:3], state[3:] * (1 + dv / np.linalg.norm(state[3:]))])


def noted(verdict, words):
    return [note for note in verdict.notes if words in note]


def with_one(column, value):
    states = STATES.copy()
    states[7, column] = value
    return states


FAULTS = {
    "metres": (STATES * 1000, "00:00:00 UTC is 6,930,000 km from the Earth's centre.* in metres"),
    "megametres": (STATES / 1000, "00:00:00 UTC is 6.93 km from the Earth's centre.* too small"),
    "one position": (
        with_one(2, 9e5),
        r"00:07:00 UTC is 89\d,\d+ km from the one before.* Correct that state",
    ),
    "one velocity": (with_one(4, 500), "00:07:00 UTC has a speed of 500 km/s.* Correct that state"),
    "velocities in m/s": (STATES * np.repeat([1, 1e3], 3), "7,584 km/s.* in m/s"),
    "velocities too small": (STATES * np.repeat([1, 1e-3], 3), "0.007584 km/s.* another unit"),
}
# An SP3's columns cannot hold the larger numbers.
LEFT_OUT = {"sp3": ("metres", "velocities in m/s"), "stk positions": list(FAULTS)[3:]}


@pytest.mark.parametrize(
    ("kind", "fault"),
    [(kind, one) for kind in WRITERS for one in FAULTS if one not in LEFT_OUT.get(kind, ())],
)
def test_states_of_no_satellite_are_refused_in_every_use(written, kind, fault):
    states, message = FAULTS[fault]
    path = written(WRITERS[kind](states))
    for use in USES.values():
        with pytest.raises(bp.InputError, match=message):
            use(path)


def test_a_stationary_satellite_in_metres_is_refused_though_it_stands_still(written):
    text = oem_text(oem_segment(TIMES, np.tile([GEO * 1000, 0, 0, 0, 0, 0], (len(TIMES), 1)), frame="ITRF"))
    with pytest.raises(bp.InputError, match="in metres"):
        USES["target"](written(text))


def test_an_escape_is_read_however_far_its_segments_lie(written):
    """As New Horizons left, at 16.26 km/s. It is 10 million km away in under ten days."""
    start, times = np.array([6578.0, 0, 0, 0, 16.26, 0]), np.arange(41) * 43200.0

    def gravity(_, y):
        return [*y[3:], *(-MU * y[:3] / np.linalg.norm(y[:3]) ** 3)]

    states = solve_ivp(gravity, times[[0, -1]], start, "DOP853", times, rtol=1e-13, atol=1e-12).y.T
    path = written(oem_text(oem_segment(times[:21], states[:21]), oem_segment(times[20:], states[20:])))
    assert np.linalg.norm(states[20, :3]) > 1e7
    assert bp.verify(mission(typed(start), wait(times[-1])), against=path).passed


def opm_text(state, frame="EME2000", year=2026):
    keys = dict(zip(["X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"], state, strict=True))
    about = {"CCSDS_OPM_VERS": "2.0", "OBJECT_NAME": "SAT", "CENTER_NAME": "EARTH", "REF_FRAME": frame}
    about |= {"TIME_SYSTEM": "UTC", "EPOCH": f"{year}-01-01T00:00:00"}
    return "".join(f"{key} = {value}\n" for key, value in (about | keys).items())


def test_an_opm_in_metres_is_refused(written):
    with pytest.raises(bp.InputError, match="in metres"):
        bp.verify(mission({"opm": written(opm_text([GEO * 1000, 0, 0, 0, 0.1, 0], "ITRF"))}))


@pytest.mark.parametrize(
    ("frame", "year", "count"), [("ITRF", 2045, 1), ("ITRF", 2020, 0), ("GCRF", 2045, 0)]
)
def test_an_earth_fixed_opm_is_told_of_the_earths_orientation(written, frame, year, count):
    path = written(opm_text(STATES[0], frame, year))
    for given in (path, bp.Mission(start={"opm": path}, steps=[wait(60)])):
        assert len(noted(bp.verify(given), "measured orientation")) == count


def jumping(ahead_before, ahead_after, as_segments=True):
    """A GEO neighbour, so many km ahead of the spacecraft before and after the first hour."""
    speed, halves = np.sqrt(MU / GEO), (TIMES[:61], TIMES[60:])
    parts = [
        circle(half + km / speed, GEO) for half, km in zip(halves, (ahead_before, ahead_after), strict=True)
    ]
    if as_segments:
        return oem_text(*map(oem_segment, halves, parts))
    return stk_text(np.concatenate(halves), np.vstack(parts))


@pytest.mark.parametrize("as_segments", [True, False])
def test_a_jump_is_refused_if_it_leaves_keep_out_in_doubt_and_is_named_if_not(written, as_segments):
    here, limits = circle([0], GEO)[0], {"keep_out": "1 km"}
    with pytest.raises(bp.InputError, match=r"keep_out.* jumps by 4.0 km.* 3,600 s after.* 1.0 km is needed"):
        following(written(jumping(2, -2, as_segments)), here, limits=limits)
    wide = following(written(jumping(10, 6, as_segments)), here, limits=limits)
    assert wide.passed
    assert len(noted(wide, "jumps by 4.0 km")) == 1
    assert not following(written(jumping(0.5, 4.5, as_segments)), here, limits={"keep_out": "5 km"}).passed
    assert not noted(following(written(jumping(2, 2, as_segments)), here, limits=limits), "jumps")
    assert not noted(
        following(written(jumping(2, -2, as_segments)), here, wait(1800), limits=limits), "jumps"
    )


@pytest.mark.parametrize("seconds", [3570, 3600, 3630])
def test_a_goal_beside_a_jump_is_held_to_it(written, seconds):
    step = wait(seconds) | {"expect": {"distance_to": "t", "within": "100 m"}}
    with pytest.raises(bp.InputError, match=r"jumps by 500 m.* 100 m is needed"):
        following(written(jumping(0, 0.5)), circle([0], GEO)[0], step)


def test_a_start_and_a_comparison_name_a_jump(written):
    path = written(jumping(0, 0.5))
    assert noted(bp.verify(mission(typed(circle([0], GEO)[0])), against=path), "jumps by 500 m")
    later = bp.Mission(epoch="2026-01-01T01:00:00Z", start={"ephemeris": path}, steps=[wait(60)])
    assert noted(bp.verify(later), "jumps by 500 m between two segments, at the epoch")


@pytest.mark.parametrize("at", [3600, 3630])
def test_a_comparison_takes_the_later_of_two_segments_that_overlap(written, at):
    """The first is a prediction with no burn, and the second replaces it from the burn on."""
    after = np.arange(at, 7201, 30.0)
    replanned = oem_segment(after, coasted(boosted(circle([at], LEO)[0], 0.002), after - at))
    path = written(oem_text(oem_segment(TIMES, STATES), replanned))
    burn = {"do": "burn", "frame": "VNB", "dv": ["2 m/s", "0 m/s", "0 m/s"]}
    verdict = bp.verify(
        mission(typed(STATES[0]), wait(at), burn, wait(7200 - at)), against=path, within="1 m"
    )
    assert verdict.passed
    assert verdict.to_dict()["against"]["points"] == 61 + len(after)
    assert noted(verdict, f"overlap from 01:00:{at - 3600:02} to 02:00:00")
    assert not USES["against"](path).passed  # it flies the prediction that was replaced


def test_a_gap_between_segments_is_not_covered(written):
    def apart(count):
        ends = slice(count), slice(-count, None)
        return USES["against"](written(oem_text(*(oem_segment(TIMES[end], STATES[end]) for end in ends))))

    assert [(check.family, check.actual) for check in apart(2).failures] == [("ephemeris span", 120)]
    assert apart(46).passed
    assert noted(apart(46), "covers only 75% of the flight. Gaps between its segments take 1,800 s")
    sparse = USES["against"](written(oem_text(oem_segment(TIMES[::120], STATES[::120]))))
    assert sparse.passed
    assert not noted(sparse, "covers only")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            stk_text(TIMES, STATES, NumberOfEphemerisPoints=61),
            "121 states, and NumberOfEphemerisPoints is 61",
        ),
        ("\n".join(WRITERS["oem"](STATES).split("\n")[:-61]) + "\n", "3,600 s before its STOP_TIME"),
        ("\n".join(WRITERS["starlink"](STATES).split("\n")[:-241]), "3,600 s before its ephemeris_stop"),
    ],
    ids=["stk", "oem", "starlink"],
)
def test_a_file_that_ends_too_soon_is_refused_with_its_readers_reason(written, text, cause):
    path, late = written(text), {"epoch": "2026-03-01", "steps": [wait(60)]}
    with pytest.raises(bp.InputError, match=f"3,600 s too soon.* {cause}"):
        USES["target"](path)
    with pytest.raises(bp.InputError, match=f"too soon.* {cause}"):
        bp.verify(bp.Mission(start={"ephemeris": path}, **late))
    with pytest.raises(bp.InputError, match=f"share no time.* {cause}"):
        bp.verify(bp.Mission(start=typed(STATES[0]), **late), against=path)


def test_no_launch_window_is_listed_after_the_file_ends(written):
    def windows(hours):
        times = np.arange(0, hours * HOUR + 1, 300)
        targets = {"t": {"ephemeris": written(oem_text(oem_segment(times, circle(times, 6798, 0.9))))}}
        launch = {"do": "launch", "altitude": "200 km", "target": "t"}
        verdict = bp.verify(
            mission({"latitude": "28.6 deg", "longitude": "-80.6 deg"}, launch, targets=targets)
        )
        return [one["t_s"] for one in verdict.to_dict()["launch_windows"]], noted(verdict, "not listed")

    (every, no_note), (fewer, note) = windows(72), windows(24)
    assert (len(every), len(fewer)) == (4, 2)  # two a day
    assert fewer == pytest.approx(every[:2], abs=1)
    assert note
    assert not no_note


@pytest.mark.parametrize("as_segments", [True, False])
def test_a_targets_own_burn_is_not_taken_for_a_force(written, as_segments):
    before, after = np.arange(0, 30001, 600.0), np.arange(30000, 86401, 600.0)
    first = circle(before, GEO)
    second = coasted(boosted(first[-1], 0.002), after - after[0])
    whole = oem_segment(np.append(before, after[1:]), np.vstack([first, second[1:]]))
    path = written(
        oem_text(oem_segment(before, first), oem_segment(after, second)) if as_segments else oem_text(whole)
    )
    step = wait(HOUR) | {"expect": {"distance_to": "t", "within": "1 km"}}
    assert not noted(following(path, first[0], step), "feels forces")


def test_a_force_is_still_named_beside_a_burn(written):
    earth = {"mu_km3_s2": oracle.MU, "radius_km": oracle.RADIUS, "j2": 1.08262668e-3}
    states = [STATES[0]]
    for time in TIMES[1:]:
        states.append(oracle.with_j2(boosted(states[-1], 0.002 * (time == 4800)), 60, earth))
    (note,) = noted(USES["target"](written(WRITERS["oem"](np.array(states)))), "feels forces")
    # J2's axis is 0.15° from this frame's, which leaves some hundred metres. The burn would leave kilometres.
    assert re.search(r'With forces = \["j2".*\], it is \d+ m\.', note)


@pytest.mark.parametrize(("bias", "is_refused"), [(5e-5, False), (2e-4, True)])
def test_a_rendezvous_needs_the_velocity_that_its_distance_implies(written, bias, is_refused):
    """100 m at this orbit's 1.094 mrad/s is 109 mm/s."""
    path = written(WRITERS["oem"](STATES + bias * np.eye(6)[5]))
    step = {"do": "rendezvous", "target": "t", "duration": "40 min"}
    if is_refused:
        with pytest.raises(bp.InputError, match=r"too coarse.* 200 mm/s off.* not the rate of its positions"):
            following(path, circle([-10], LEO - 20)[0], step)
    else:
        assert noted(following(path, circle([-10], LEO - 20)[0], step), "may be 50 mm/s off")


def test_a_near_hold_point_asks_no_more_of_the_velocity_than_any_rendezvous_may_miss_by(written):
    """NASA's file of the ISS is good to some millimetres a second, and 50 m behind it half a metre is allowed."""
    path = written(WRITERS["oem"](STATES + 5e-6 * np.eye(6)[5]))
    step = {"do": "rendezvous", "target": "t", "duration": "40 min", "behind": "50 m"}
    assert noted(following(path, circle([-10], LEO - 20)[0], step), "may be 5 mm/s off")
