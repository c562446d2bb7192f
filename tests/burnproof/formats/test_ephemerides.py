"""Ephemerides as a start, a target and the other side of a comparison. All files are of one two-body circle."""

import gzip
import re
from datetime import UTC, datetime

import numpy as np
import pytest
from astropy import units
from astropy.coordinates import GCRS, ITRS, CartesianDifferential, CartesianRepresentation
from astropy.time import Time
from ephemerides import circle, gregorian, oem_segment, oem_text, sp3_text, stamp, starlink_text, stk_text

import burnproof as bp
from burnproof import plot
from burnproof.api.mission import document_of
from burnproof.formats.orbit_data import tabulated

RADIUS = 6930.0
TIMES = np.arange(0, 7201, 60.0)
STATES = circle(TIMES, RADIUS)
STARLINK = "MEME_44714_STARLINK-1008_0010000_Operational_1451260800_UNCLASSIFIED.txt"
TYPED = {
    "position": [f"{x!r} km" for x in STATES[0, :3].tolist()],
    "velocity": [f"{x!r} km/s" for x in STATES[0, 3:].tolist()],
}
DATE = "2026-01-01T00:00:00Z"


def earth_fixed(states):
    """By astropy. GCRS is within a metre of EME2000 here."""
    when = Time(DATE) + TIMES * units.s
    rates = CartesianDifferential(states[:, 3:].T * units.km / units.s)
    place = CartesianRepresentation(states[:, :3].T * units.km, differentials=rates)
    fixed = GCRS(place, obstime=when).transform_to(ITRS(obstime=when))
    return np.vstack([fixed.cartesian.xyz.to_value("km"), fixed.velocity.d_xyz.to_value("km/s")]).T


FIXED = earth_fixed(STATES)
OEM, STK = oem_text(oem_segment(TIMES, STATES)), stk_text(TIMES, STATES)
SP3 = sp3_text(TIMES, {"L01": FIXED}, system="UTC")
CONSTELLATION = sp3_text(TIMES, {"L01": FIXED[:, :3], "L02": -FIXED[:, :3]}, system="UTC")
SAME_ORBIT = {
    "a.oem": OEM,
    "a.e": STK,
    "utcg.e": stk_text(TIMES, STATES, spell=gregorian, TimeFormat="UTCG", ScenarioEpoch=None),
    "taig.e": stk_text(TIMES + 37, STATES, spell=gregorian, TimeFormat="TAIG"),
    "gpsg.e": stk_text(TIMES + 18, STATES, spell=gregorian, TimeFormat="GPSG"),
    "tdtg.e": stk_text(TIMES + 69.184, STATES, spell=gregorian, TimeFormat="TDTG"),
    "iso.e": stk_text(TIMES, STATES, spell=stamp, TimeFormat="ISO-YMD"),
    "feet.e": stk_text(TIMES, STATES / 0.0003048, DistanceUnit="Feet"),
    "later.e": stk_text(TIMES + 86400, STATES, ScenarioEpoch=f'"{gregorian(-86400)}"'),
    "backwards.e": stk_text(TIMES[::-1], STATES[::-1]),
    "of-epoch.e": stk_text(TIMES, STATES, CoordinateSystem="MeanOfEpoch", CoordinateSystemEpoch="1 Jan 2000 12:00:00"),
    "covariance.e": STK.replace("END Eph", "CovarianceTimePos\n0.0 1 0 0 1 0 1\nEND Eph"),
    "fixed.e": stk_text(TIMES, FIXED, CoordinateSystem="Fixed"),
    "a.sp3": SP3,
    "positions.sp3": sp3_text(TIMES, {"L01": FIXED[:, :3]}, system="UTC"),
    "a.sp3.gz": gzip.compress(SP3.encode()),
    STARLINK: starlink_text(TIMES, STATES),
    "windows.txt": starlink_text(TIMES, STATES).replace("\n", "\r\n"),
}  # fmt: skip


def coast(start, duration="2 h", **tables):
    return bp.Mission(start=start, **tables).wait(duration=duration)


def typed(**tables):
    return coast(TYPED | {"frame": "EME2000"}, epoch=DATE, **tables)


def notes_of(verdict):
    return " ".join(verdict.to_dict()["notes"])


def spec_of(mission):
    return document_of(mission).spec


@pytest.mark.parametrize("name", SAME_ORBIT)
def test_each_form_is_the_same_orbit_as_a_start_a_target_and_a_comparison(name, mission_file):
    path = mission_file(SAME_ORBIT[name], name)
    verdict = bp.verify(typed(), against=path, within="2 m")
    assert verdict.passed
    assert verdict.to_dict()["against"]["points"] == len(TIMES)

    spec = spec_of(coast({"ephemeris": path}, targets={"a": {"ephemeris": path}}))
    assert abs((spec.epoch - datetime(2026, 1, 1, tzinfo=UTC)).total_seconds()) < 2e-6
    assert spec.start.r == pytest.approx(verdict.at("0 s").r_km, abs=1e-3)
    assert spec.start.v == pytest.approx(verdict.at("0 s").v_km_s, abs=3e-6)
    assert spec.ephemerides["a"].at(4321.0)[:3] == pytest.approx(verdict.at("4321 s").r_km, abs=2e-3)


def test_a_start_between_two_states_is_interpolated_and_says_so(mission_file):
    path = mission_file(OEM, "a.oem")
    verdict = bp.verify(
        coast({"ephemeris": path}, "1 h", epoch="2026-01-01T00:10:25Z"), against=path, within="1 mm"
    )
    assert verdict.passed
    assert "a.oem: The state at the epoch is interpolated" in notes_of(verdict)


def test_a_start_outside_the_file_or_in_a_coarse_step_is_refused_with_the_figure(mission_file):
    with pytest.raises(bp.InputError, match=f'22 h too soon.* first state is at epoch = "{DATE}"'):
        coast({"ephemeris": mission_file(OEM, "a.oem")}, epoch="2026-01-02")
    hourly = mission_file(oem_text(oem_segment(TIMES[::60], STATES[::60])), "hourly.oem")
    assert spec_of(coast({"ephemeris": hourly}, epoch="2026-01-01T01:00Z")).start.radius == pytest.approx(
        RADIUS
    )
    with pytest.raises(bp.InputError, match=r"too coarse.* 3,600 s apart"):
        coast({"ephemeris": hourly}, epoch="2026-01-01T00:30Z")


def test_a_start_at_an_impulse_follows_it_and_says_so(mission_file):
    faster = STATES[60:] * [1, 1, 1, 1.001, 1.001, 1.001]
    path = mission_file(
        oem_text(oem_segment(TIMES[:61], STATES[:61]), oem_segment(TIMES[60:], faster)), "a.oem"
    )
    spec = spec_of(coast({"ephemeris": path}, epoch="2026-01-01T01:00Z"))
    assert spec.start.speed == pytest.approx(np.linalg.norm(faster[0, 3:]), abs=1e-9)
    assert "follows any impulse there" in " ".join(spec.notes)


def test_with_no_epoch_a_mission_begins_at_the_first_usable_state(mission_file):
    padded = oem_text(oem_segment(TIMES, STATES, more=[f"USEABLE_START_TIME = {stamp(150)}"]))
    late, early = mission_file(padded, "late.oem"), mission_file(OEM, "early.oem")
    assert spec_of(coast({"ephemeris": late})).epoch == datetime(2026, 1, 1, 0, 3, tzinfo=UTC)
    spec = spec_of(
        coast({"altitude": "500 km"}, targets={"a": {"ephemeris": late}, "b": {"ephemeris": early}})
    )
    assert spec.epoch == datetime(2026, 1, 1, 0, 3, tzinfo=UTC)
    assert "begins with the ephemeris of [targets.a]" in spec.notes[0]


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        (CONSTELLATION, "L01", "l02"),
        (
            oem_text(oem_segment(TIMES, STATES, "TANDEM-X"), oem_segment(TIMES, -STATES, "TERRASAR-X")),
            "Tandem-X",
            "TERRASAR-X",
        ),
    ],
    ids=["sp3", "oem"],
)
def test_an_object_is_chosen_by_the_start_the_name_or_a_keyword(text, first, second, mission_file):
    path = mission_file(text, "two")
    with pytest.raises(bp.InputError, match=r"2 different objects.*Choose one with object"):
        bp.verify(typed(), against=path)
    with pytest.raises(bp.InputError, match='no object "G99"'):
        coast({"ephemeris": path, "object": "G99"})
    assert bp.verify(coast({"ephemeris": path, "object": second}, name=first), against=path).passed
    assert not bp.verify(typed(name=second), against=path).passed
    verdict = bp.verify(typed(name=first), against=path)
    assert verdict.passed
    assert f"Against {first.upper()} in two" in str(verdict)
    for chosen, apart in [(None, 0), (second, 2 * RADIUS)]:
        distances = plot.against(verdict, path, object=chosen).axes[1].lines
        assert [
            max(line.get_ydata()) for line in distances if line.get_label() == "distance"
        ] == pytest.approx([apart], abs=2)


def test_positions_alone_are_compared_alone_and_must_go_on_after_the_last_burn(mission_file):
    path = mission_file(SAME_ORBIT["positions.sp3"], "a.sp3")
    verdict = bp.verify(typed(), against=path)
    assert verdict.to_dict()["against"]["max_velocity_km_s"] is None
    assert "only positions are compared" in notes_of(verdict)
    # The file lacks this burn, which has moved the spacecraft only 600 m when the file ends.
    late = coast(TYPED | {"frame": "EME2000"}, "119 min", epoch=DATE).burn(
        dv=["10 m/s", "0 m/s", "0 m/s"], frame="VNB"
    )
    failures = bp.verify(late, against=path).failures
    assert [one.name for one in failures] == ["states of a.sp3 after the last burn"]


def test_an_sp3s_flags_and_absent_values_are_named(mission_file):
    rows = FIXED.copy()
    rows[40], rows[70, 3:] = 0, 0
    path = mission_file(sp3_text(TIMES, {"L01": rows}, system="UTC", flags={60: "M", 100: " P"}), "a.sp3")
    verdict = bp.verify(typed(), against=path, within="2 m")
    assert verdict.passed
    for words in [
        "no position at 1 epoch",
        "no velocity at 1 epoch",
        "before 2026-01-01T01:00:00",
        "01:40:00, the orbit",
    ]:
        assert words in notes_of(verdict)


@pytest.mark.parametrize("rows", [[*range(61), *range(60, 121)], range(121)], ids=["two states", "one"])
def test_an_stk_boundary_is_a_break(rows, mission_file):
    path = mission_file(
        stk_text(TIMES[list(rows)], STATES[list(rows)], boundaries=[0.0, 3600.0, 7200.0]), "a.e"
    )
    assert spec_of(typed(targets={"a": {"ephemeris": path}})).ephemerides["a"].breaks == pytest.approx([3600])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (stk_text(TIMES, STATES, "EphemerisLLATimePosVel"), 'unknown data form "EphemerisLLATimePosVel"'),
        (stk_text(TIMES, STATES, CoordinateSystem="B1950"), r'line 8 \(CoordinateSystem\): unknown value "B1950"'),
        (stk_text(TIMES, STATES, CoordinateSystem=None), "CoordinateSystem is missing"),
        (stk_text(TIMES, STATES, CoordinateSystem="TrueOfEpoch"), "CoordinateSystemEpoch is missing"),
        (stk_text(TIMES, STATES, CentralBody="Moon"), 'the centre "Moon"'),
        (stk_text(TIMES, STATES, TimeFormat="JDate"), 'unknown value "JDate"'),
        (stk_text(TIMES, STATES, TimeScale=60), 'unknown keyword "TimeScale 60"'),
        (stk_text(TIMES, STATES, DistanceUnit=None), "6.93 km from the Earth's centre.*DistanceUnit"),
        (stk_text(TIMES, STATES[:, :3]), "7 words, and this has 4"),
        (STK + STK, "follows END Ephemeris"),
        (sp3_text(TIMES, {"R01": FIXED}, system="GLO"), 'time system "GLO"'),
        (sp3_text(TIMES, {"L01": FIXED}, frame="ECI"), 'frame "ECI"'),
        (sp3_text(TIMES, {"L01": 0 * FIXED}), "every position of L01 is marked as bad"),
        (SP3.replace("PL01 ", "PL01"), "fixed columns"),
        (SP3 + SP3, "follows EOF"),
        (SAME_ORBIT["a.sp3.gz"][:900], "gzip file is damaged"),
        (b"\x1f\x9d\x90#dP", "only gzip is read"),
        (gzip.compress(b" " * 50_000_001, 1), "over the limit of 50 MB"),
        ("1, 2, 3", "does not begin as a CCSDS OEM, an STK ephemeris, an SP3 file or a Starlink ephemeris does"),
    ],
    ids=lambda value: str(value)[:20],
)  # fmt: skip
def test_what_is_not_read_is_refused(text, message, mission_file):
    with pytest.raises(bp.InputError, match=message):
        coast({"ephemeris": mission_file(text, "a")})


@pytest.mark.parametrize("name", ["a.oem", "a.e", "a.sp3", STARLINK])
def test_too_many_states_are_refused(name, mission_file, monkeypatch):
    monkeypatch.setattr(tabulated, "MOST_STATES", 100)
    with pytest.raises(bp.InputError, match="121 states, and the limit is 100"):
        coast({"ephemeris": mission_file(SAME_ORBIT[name], name)})


def test_an_earth_fixed_file_beyond_the_measured_orientation_says_so(mission_file):
    for year, is_said in [("2015", False), ("2150", True)]:
        spec = spec_of(coast({"ephemeris": mission_file(SP3.replace("2026  1", f"{year}  1"), "a.sp3")}))
        assert ("Upgrade astropy-iers-data" in " ".join(spec.notes)) is is_said


def test_a_starlink_files_name_gives_its_object_and_its_frame(mission_file):
    path = mission_file(SAME_ORBIT[STARLINK], STARLINK)
    assert spec_of(coast({"ephemeris": path, "object": 44714})).start.radius == pytest.approx(RADIUS)
    with pytest.raises(bp.InputError, match='Choose from "STARLINK-1008"'):
        coast({"ephemeris": path, "object": "STARLINK-1007"})
    fixed = mission_file(starlink_text(TIMES, FIXED), STARLINK.replace("MEME", "ITRF"))
    assert bp.verify(typed(), against=fixed, within="2 m").passed


TLE = """1 28626U 05008A   06176.46683397 -.00000205  00000-0  10000-3 0  2190
2 28626   0.0019 286.9433 0000335  13.7918  55.6504  1.00270176  4891
"""
KINDS = [
    ("ephemeris", OEM, "a CCSDS OEM", "--against FILE"),
    ("ephemeris", '<?xml version="1.0"?>\n<oem id="CCSDS_OEM_VERS"></oem>', "a CCSDS OEM", 'ephemeris = "FILE"'),
    ("ephemeris", STK, "an STK ephemeris", 'ephemeris = "FILE"'),
    ("ephemeris", SP3, "an SP3 file", 'ephemeris = "FILE"'),
    ("ephemeris", SAME_ORBIT[STARLINK], "a Starlink ephemeris", 'ephemeris = "FILE"'),
    ("tle", TLE, "a file of two-line element sets", 'tle = "FILE"'),
    ("opm", "COMMENT a plan\nCCSDS_OPM_VERS = 3.0\n", "a CCSDS OPM", 'opm = "FILE"'),
    ("omm", "CCSDS_OMM_VERS = 3.0\n", "a CCSDS OMM", 'omm = "FILE"'),
    ("omm", '[{"MEAN_MOTION": 1.0}]', "a CCSDS OMM", 'omm = "FILE"'),
    ("omm", "EPOCH,MEAN_MOTION,BSTAR\n", "a CCSDS OMM", 'omm = "FILE"'),
    (None, '[start]\naltitude = "geo"\n', "a mission file", "burnproof verify FILE"),
    (None, "% A script\nCreate Spacecraft Sat;\nCreate Variable start;\nstart = 1;", "a GMAT script", "verify FILE"),
]  # fmt: skip


@pytest.mark.parametrize(("home", "text", "kind", "advice"), KINDS, ids=[row[2] for row in KINDS])
def test_a_known_file_in_the_wrong_place_is_told_where_it_belongs(home, text, kind, advice, mission_file):
    path, told = mission_file(text, "file"), f"this is {kind}, not .*{re.escape(advice)}"
    for key in {"tle", "omm", "opm", "ephemeris"} - {home}:
        with pytest.raises(bp.InputError, match=told):
            coast({key: path})
    if home != "ephemeris":
        with pytest.raises(bp.InputError, match=told):
            bp.verify("slot-move", against=path)


def test_a_state_with_no_frame_is_told_how_far_j2000_would_put_it(mission_file):
    verdict = bp.verify(coast(TYPED, "0 s", epoch=DATE), against=mission_file(OEM, "a.oem"))
    (said,) = re.findall(
        r"true equator and equinox of the epoch. In J2000 it would lie (\S+) km", notes_of(verdict)
    )
    assert float(said) == pytest.approx(verdict.to_dict()["against"]["max_position_km"], abs=0.05)
    assert float(said) > 40
    for quiet in [typed(), coast(TYPED), coast(TYPED | {"frame": "Working"}, epoch=DATE)]:
        assert spec_of(quiet).notes == ()


def test_a_typed_state_may_be_earth_fixed_or_of_the_epoch():
    position, velocity = FIXED[0, :3] * units.km, FIXED[0, 3:] * units.km / units.s
    fixed = spec_of(
        coast({"position": position, "velocity": velocity, "frame": "ITRF2020"}, epoch=DATE)
    ).start
    inertial = spec_of(coast(TYPED | {"frame": "GCRF"}, epoch=DATE)).start
    assert fixed.as_array() == pytest.approx(inertial.as_array(), abs=1e-6)
    frozen = spec_of(coast(TYPED | {"frame": "TOE_EARTH"}, epoch=DATE)).start
    assert frozen.as_array() == pytest.approx(STATES[0], abs=1e-9)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"start": {"altitude": "geo", "frame": "EME2000"}}, "frame goes with position and velocity"),
        ({"start": TYPED | {"frame": "B1950"}}, 'frame: the frame "B1950" is not supported'),
        (
            {"start": TYPED | {"frame": "EME2000"}, "body": {"name": "mars"}},
            "the Earth's, and .body. is another",
        ),
    ],
)
def test_a_frame_that_cannot_be_honoured_is_refused(tables, message):
    with pytest.raises(bp.InputError, match=message):
        bp.Mission(**tables)


def test_states_that_we_write_get_no_note_on_their_frame(tmp_path):
    mission = bp.Mission(start={"altitude": "geo"}, epoch=DATE, forces=["j2"]).relocate(by="2 deg")
    verdict = bp.verify(mission, correct=True)
    written = verdict.as_burns().save(tmp_path / "burns.toml")
    assert "position" in written.read_text()
    for path in [written, *bp.export(verdict, opm=tmp_path / "a.opm")]:
        assert not [note for note in spec_of(bp.load(path)).notes if "frame" in note]


def test_a_forces_effect_runs_to_the_end_of_the_comparison(mission_file):
    keys = dict(zip(["X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"], STATES[0], strict=True))
    keys |= {"CENTER_NAME": "EARTH", "REF_FRAME": "EME2000", "TIME_SYSTEM": "UTC", "EPOCH": DATE}
    opm = mission_file("CCSDS_OPM_VERS = 3.0\n" + "".join(f"{k} = {v}\n" for k, v in keys.items()), "a.opm")
    assert "takes no time" in str(bp.verify(opm, forces="j2"))
    # The file is two-body flight, so its distance from ours is what J2 has done.
    verdict = bp.verify(opm, forces="j2", against=mission_file(OEM, "a.oem"))
    document = verdict.to_dict()
    assert document["effects"][0]["end_shift_km"] == pytest.approx(
        document["against"]["max_position_km"], abs=1e-4
    )
    assert document["effects"][0]["end_shift_km"] > 50
    assert "--correct" not in str(verdict)
