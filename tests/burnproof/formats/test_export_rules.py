"""Exports against the rules of CCSDS 502.0-B-3, by its section numbers, and against the spacing that we promise."""

import re
from itertools import pairwise

import ccsds_ndm
import numpy as np
import pytest
from astropy import units as u
from astropy.time import Time
from exported import GTO, LEO, NAMES, PUSH, flight_of, flown, in_frame, state, waits
from oem import OrbitEphemerisMessage

import burnproof as bp
from burnproof.formats.exports.ccsds import number
from burnproof.formats.orbit_data.time_systems import offline

FIXED, FLOATING = r"-?\d+\.\d+", r"-?\d\.\d+e[-+]\d+"
STAMP = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?"
HEADER = "CCSDS_O[PE]M_VERS (COMMENT )*CREATION_DATE ORIGINATOR "
OBJECT = "(COMMENT )*OBJECT_NAME OBJECT_ID CENTER_NAME REF_FRAME TIME_SYSTEM "
# Tables 3-1 to 3-3, with 3.2.4.9 and 7.8.7.
OPM_ORDER = (
    f"{HEADER}{OBJECT}(COMMENT )*EPOCH X Y Z X_DOT Y_DOT Z_DOT "
    "(SEMI_MAJOR_AXIS ECCENTRICITY INCLINATION RA_OF_ASC_NODE ARG_OF_PERICENTER TRUE_ANOMALY GM )?"
    "(COMMENT )*MASS (SOLAR_RAD_AREA SOLAR_RAD_COEFF DRAG_AREA DRAG_COEFF )?"
    "((COMMENT )*MAN_EPOCH_IGNITION MAN_DURATION MAN_DELTA_MASS MAN_REF_FRAME MAN_DV_1 MAN_DV_2 MAN_DV_3 )*"
    r"(USER_DEFINED_\w+ )*"
)
OEM_ORDER = (
    f"{HEADER}(META_START {OBJECT}START_TIME STOP_TIME (INTERPOLATION INTERPOLATION_DEGREE )?META_STOP "
    f"(COMMENT )*({STAMP} )+)+"
)
UNITS = {
    "X|Y|Z|SEMI_MAJOR_AXIS": " [km]",
    "._DOT|MAN_DV_.": " [km/s]",
    "INCLINATION|RA_OF_ASC_NODE|ARG_OF_PERICENTER|TRUE_ANOMALY": " [deg]",
    "GM": " [km**3/s**2]",
    "MASS|MAN_DELTA_MASS": " [kg]",
    ".*_AREA": " [m**2]",
    "MAN_DURATION": " [s]",
    "ECCENTRICITY|.*_COEFF": "",
}


@pytest.fixture(autouse=True)
def no_downloads():
    with offline():
        yield


def assert_is_a_number(text):
    """7.5.6 and 7.5.7."""
    assert re.fullmatch(f"{FIXED}|{FLOATING}", text)
    assert len(re.sub(r"e.*|\D", "", text)) <= 16, text
    assert float(text) or text[0] != "-"


def lines_of(path, order):
    """7.3.2, 7.3.4 and 7.4.8."""
    lines = [line for line in path.read_bytes().decode("ascii").split("\n") if line]
    assert all(len(line) <= 254 and line.isprintable() for line in lines)
    assert re.fullmatch(order, "".join(f"{line.split()[0]} " for line in lines))
    return lines


def values(path, key):
    return re.findall(rf"(?m)^{key} += (\S+)", path.read_text())


def assert_opm_keeps_the_rules(path):
    for line in lines_of(path, OPM_ORDER):
        key, _, value = (part.strip() for part in line.partition("="))
        for keys, unit in UNITS.items():
            if re.fullmatch(keys, key):
                assert value.endswith(unit)
                assert_is_a_number(value.removesuffix(unit))
        if key.startswith("USER_DEFINED") and value[0].isdigit():
            assert_is_a_number(value.split()[0])
    data = ccsds_ndm.from_file(str(path)).segment.data
    assert all(burn.man_delta_mass < 0 for burn in data.maneuver_parameters)  # 3.2.4.7
    assert data.spacecraft_parameters.mass + sum(burn.man_delta_mass for burn in data.maneuver_parameters) > 0
    times = values(path, "(?:EPOCH|MAN_EPOCH_IGNITION)")
    assert times == sorted(times)


@pytest.mark.parametrize("name", NAMES)
def test_both_messages_keep_the_rules_and_fly_the_same_again(tmp_path, name):
    oem, opm = bp.export(flown(name), oem=tmp_path / "a.oem", opm=tmp_path / "a.opm")
    assert_opm_keeps_the_rules(opm)
    lines_of(oem, OEM_ORDER)
    spans = list(zip(values(oem, "START_TIME"), values(oem, "STOP_TIME"), strict=True))
    assert all(before[1] == after[0] for before, after in pairwise(spans))
    segments = oem.read_text().split("META_STOP")[1:]
    for span, degree, segment in zip(spans, values(oem, "INTERPOLATION_DEGREE"), segments, strict=True):
        rows = [line.split() for line in segment.splitlines() if line[:1].isdigit()]
        assert (rows[0][0], rows[-1][0]) == span
        assert len(rows) > int(degree)
        assert all(before[0] < after[0] for before, after in pairwise(rows))
        for text in rows[0][1:] + rows[-1][1:]:
            assert_is_a_number(text)
    assert len(ccsds_ndm.from_file(str(oem)).segments) == len(spans)
    assert bp.verify(opm, against=oem, within="1 m").failures == ()


@pytest.mark.parametrize("value", [0.1 + 0.2, -0.0, 1e-5, -1 / 3e7, 9.9999999999999995, 1e12, 1e16 / 3, 5.0])
def test_any_number_fits_sixteen_digits(value):
    assert_is_a_number(number(value))
    assert float(number(value)) == pytest.approx(value, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("name", "mass", "losses"), [("two-rendezvous", 1, 8), ("finite with no mass", 1, 3), ("finite", 0, 0)]
)
def test_each_placeholder_has_a_comment(tmp_path, name, mass, losses):
    text = bp.export(flown(name), opm=tmp_path / "a.opm")[0].read_text()
    assert text.count("COMMENT This MASS is a placeholder") == mass
    assert text.count("COMMENT This MAN_DELTA_MASS is a placeholder") == losses


def test_a_coast_of_milliseconds_has_its_own_segment(tmp_path):
    ephemeris = OrbitEphemerisMessage.open(bp.export(flown("slivers"), oem=tmp_path / "a.oem")[0])
    ours = in_frame("EME2000", "slivers", flight_of("slivers").sample(3600.004)[0, :3])
    assert ephemeris(Time("2026-01-01T01:00:00.004")).position == pytest.approx(ours, abs=1e-5)


def test_a_placeholder_changes_no_drag(tmp_path):
    mission = bp.Mission(start=LEO, spacecraft={"mass": "100 kg", "area": "4 m2"}, forces="drag")
    mission = mission.burn(PUSH, "VNB").wait(duration="6 h")
    oem, opm = bp.export(mission, oem=tmp_path / "a.oem", opm=tmp_path / "a.opm")
    assert bp.verify(opm, against=oem, within="1 m").failures == ()


def test_a_wait_on_the_pad_under_j2_flies_the_same_again(tmp_path):
    oem, opm = bp.export("to-the-station", oem=tmp_path / "a.oem", opm=tmp_path / "a.opm")
    assert bp.verify(opm, against=oem, within="1 m").failures == ()


@pytest.mark.parametrize(
    "start",
    [
        state([7000, 0, 0], [0, (2 * 398600.4418 / 7000) ** 0.5, 0]),
        {"latitude": "90 deg", "longitude": "0 deg"},
    ],
)
def test_an_orbit_with_no_elements_gives_gm_in_a_comment(tmp_path, start):
    (path,) = bp.export(waits(1, "60 s", start=start), opm=tmp_path / "a.opm")
    assert_opm_keeps_the_rules(path)
    assert values(path, "GM") == []
    assert re.search("COMMENT .* GM. Use 398600.4418 km", path.read_text())


def test_a_finite_burn_flown_as_an_impulse_fires_at_its_middle(tmp_path):
    (path,) = bp.export(flown("finite"), opm=tmp_path / "a.opm")
    middles = [burn.time + burn.duration / 2 for burn in flight_of("finite").burns]
    assert [burn.t_s for burn in bp.verify(path, finite=False).plan.burns] == pytest.approx(middles, abs=1e-6)


def test_a_burn_that_ran_dry_is_written_as_far_as_it_went(tmp_path):
    craft = {"mass": "1000 kg", "dry_mass": "990 kg", "isp": "300 s", "thrust": "400 N"}
    mission = bp.Mission(start=LEO, spacecraft=craft, finite=True).burn(PUSH, "RTN")
    dv = values(bp.export(mission, opm=tmp_path / "a.opm")[0], "MAN_DV_.")
    assert np.linalg.norm(np.array(dv, float)) == pytest.approx(300 * 9.80665e-3 * np.log(1000 / 990))


def table(verdict, folder, step=None):
    (path,) = bp.export(verdict, csv=folder / "a.csv", step=step)
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 2, 3, 4), ndmin=2)


@pytest.mark.parametrize("name", NAMES)
def test_samples_are_at_most_two_degrees_apart(tmp_path, name):
    r = table(flown(name), tmp_path)[:, 1:]
    turns = np.arctan2(np.linalg.norm(np.cross(r[1:], r[:-1]), axis=1), np.sum(r[1:] * r[:-1], axis=1))
    assert np.degrees(turns).max(initial=0) <= 2


@pytest.mark.parametrize("duration", ["600 s", "600.5 s", "600.0000001 s"])
def test_samples_are_at_most_a_step_apart_and_never_in_near_pairs(tmp_path, duration):
    gaps = np.diff(table(waits(1, duration, start=LEO), tmp_path, "60 s")[:, 0])
    assert 30 <= gaps.min() <= gaps.max() <= 60 + 1e-6


def test_a_coarse_step_is_noted_with_the_error_that_a_reader_finds(cli, tmp_path):
    path, mission = tmp_path / "a.oem", flown("transfer orbit").mission.save(tmp_path / "gto.toml")
    said = " ".join(cli("export", mission, "--oem", path, "--step", "600 s").out.split())
    (note,) = re.findall("COMMENT (At a step .*)", path.read_text())
    assert note in said
    times, ephemeris = np.arange(0, 11 * 3600, 150.0), OrbitEphemerisMessage.open(path)
    read = [ephemeris(date).position for date in Time("2026-01-01") + times * u.s]
    ours = in_frame("EME2000", "transfer orbit", flight_of("transfer orbit").sample(times)[:, :3])
    worst = np.linalg.norm(read - ours, axis=1).max()
    assert float(re.search(r"about (\S+) km", note)[1]) == pytest.approx(worst, rel=0.1)
    assert "At a step" not in cli("export", mission, "--oem", path, "--step", "30 s").out


def test_a_step_that_is_coarse_only_for_a_target_is_noted_for_czml(cli, tmp_path):
    mission = waits(1, "1 d", start={"altitude": "geo"}, targets={"a": GTO}).save(tmp_path / "a.toml")
    assert "At a step" in cli("export", mission, "--czml", tmp_path / "a", "--step", "600 s").out
    assert "At a step" not in cli("export", mission, "--oem", tmp_path / "b", "--step", "600 s").out
