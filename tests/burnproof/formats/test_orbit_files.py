"""TLE, OMM, OPM and OEM coming in. The expected states come from astropy's frames and sgp4's own test vectors."""

import math
from pathlib import Path

import numpy as np
import pytest
import sgp4
from astropy import units as u
from astropy.coordinates import (
    GCRS,
    ITRS,
    TEME,
    TETE,
    CartesianDifferential,
    CartesianRepresentation,
    PrecessedGeocentric,
)
from astropy.time import Time
from oracle import GEO, MU, kepler

import burnproof as bp
from burnproof.api.mission import document_of
from burnproof.formats.orbit_data.time_systems import offline

VERIFICATION = Path(sgp4.__file__).with_name("SGP4-VER.TLE").read_text().splitlines()
EPOCH = "2024-03-01T06:00:00"
FROZEN = f"REF_FRAME_EPOCH = {EPOCH}\n"  # so that the frame does not turn
R, V = [7000.0, -1200.0, 2500.0], [0.5, 6.9, 2.2]


def tle(number):
    return "\n".join(line[:69] for line in VERIFICATION if line[2:7] == number and line[0] in "12") + "\n"


def opm(frame="TOD", system="UTC", epoch=EPOCH, more=""):
    state = "".join(f"{axis} = {r} [km]\n{axis}_DOT = {v}\n" for axis, r, v in zip("XYZ", R, V, strict=True))
    head = "CCSDS_OPM_VERS = 3.0\nCOMMENT made up\nOBJECT_NAME = PROBE\nCENTER_NAME = EARTH\n"
    return f"{head}REF_FRAME = {frame}\nTIME_SYSTEM = {system}\nEPOCH = {epoch}\n{state}{more}"


def manoeuvre(frame="RTN", when="2024-03-01T07:00:00", duration=0):
    dv = f"MAN_REF_FRAME = {frame}\nMAN_DV_1 = 0.001\nMAN_DV_2 = 0.002\nMAN_DV_3 = 3 [m/s]\n"
    return f"MAN_EPOCH_IGNITION = {when}\nMAN_DURATION = {duration} [s]\nMAN_DELTA_MASS = -1\n{dv}"


def as_xml(kvn, prologue=""):
    pairs = [line.split(" = ") for line in kvn.splitlines()[1:] if " = " in line]
    tags = "".join(
        f'<{key} units="{value.split("[")[1][:-1]}">{value.split()[0]}</{key}>'
        if "[" in value
        else f"<{key}>{value}</{key}>"
        for key, value in pairs
    )
    kind = kvn[6:9].lower()
    return f'<?xml version="1.0" encoding="UTF-8"?>{prologue}<{kind} xmlns="urn:ccsds"><body>{tags}</body></{kind}>'


def start_of(mission):
    return np.concatenate(
        list(bp.verify(mission.replace(steps=[]).wait(duration="0 s")).to_dict()["start"].values())
    )


def by_astropy(frame, r, v, when):
    state = CartesianRepresentation(r * u.km, differentials=CartesianDifferential(v * u.km / u.s))
    with offline():
        found = frame.realize_frame(state).transform_to(TETE(obstime=when))
    return np.concatenate([found.cartesian.xyz.to_value("km"), found.velocity.d_xyz.to_value("km/s")])


@pytest.mark.parametrize(
    ("name", "frame"),
    [
        ("GCRF", GCRS),
        ("TEME", TEME),
        ("ITRF2014", ITRS),
        ("TOD", TETE),
        ("MOD", lambda obstime: PrecessedGeocentric(equinox=obstime, obstime=obstime)),
    ],
)
def test_frames_agree_with_astropy(mission_file, name, frame):
    ours, theirs = (
        start_of(bp.load(mission_file(opm(name), "a.opm"))),
        by_astropy(frame(obstime=Time(EPOCH)), R, V, Time(EPOCH)),
    )
    assert ours[:3] == pytest.approx(theirs[:3], abs=1e-5)
    assert ours[3:] == pytest.approx(theirs[3:], abs=2e-6)


def test_eme2000_differs_from_gcrf_by_the_frame_bias(mission_file):
    apart = start_of(bp.load(mission_file(opm("EME2000"), "a.opm"))) - start_of(
        bp.load(mission_file(opm("GCRF"), "b.opm"))
    )
    assert 0.5 < np.linalg.norm(apart[:3]) / np.linalg.norm(R) / math.radians(0.023 / 3600) <= 1.01


def test_a_date_beyond_astropys_tables_still_works(mission_file):
    assert np.linalg.norm(
        start_of(bp.load(mission_file(opm("ITRF", epoch="2090-001T00:00:00"), "a.opm")))[:3]
    ) == pytest.approx(np.linalg.norm(R))


@pytest.mark.parametrize(
    ("system", "seconds"), [("TAI", "05:59:23"), ("GPS", "05:59:42"), ("TT", "05:58:50.816")]
)
def test_time_systems(mission_file, system, seconds):
    assert (
        bp.load(mission_file(opm(system=system), "a.opm"))
        .epoch.isoformat()
        .startswith(f"2024-03-01T{seconds}")
    )


@pytest.mark.parametrize("form", [str, as_xml])
@pytest.mark.parametrize("frame", ["RTN", "TNW", "TOD"])
def test_manoeuvres_are_flown_in_their_frames_and_end_the_flight(cli, mission_file, frame, form):
    document = cli(
        "verify",
        mission_file(form(opm(more=manoeuvre(frame, duration=60))), "plan.txt"),
        "--json",
        "--impulsive",
    ).json
    r, v = kepler(R, V, 3630)
    normal = np.cross(r, v)
    axes = {
        "RTN": [r, np.cross(normal, r), normal],
        "TNW": [v, np.cross(normal, v), normal],
        "TOD": np.eye(3),
    }[frame]
    expected = sum(
        size * axis / np.linalg.norm(axis) for size, axis in zip([1e-3, 2e-3, 3e-3], axes, strict=True)
    )
    assert document["burns"][0]["dv_km_s"] == pytest.approx(expected, abs=1e-9)
    assert (document["verdict"], document["duration_s"]) == ("pass", pytest.approx(3630))
    assert any("states no goal" in note for note in document["notes"])


def test_an_opm_that_dives_fails_its_limits(mission_file):
    dive = manoeuvre().replace("0.002", "-1.0") + manoeuvre(when="2024-03-01T10:00:00")
    assert "lowest altitude" in [
        check.name for check in bp.verify(mission_file(opm(more=dive), "a.opm")).failures
    ]


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (opm(more=manoeuvre(when="2018-03-01T07:00:00")), "before the state's EPOCH"),
        (opm("MCI"), 'frame "MCI" is not supported'),
        (opm(system="MET"), 'time system "MET" is not supported'),
        (opm().replace("EARTH", "MARS"), 'centre "MARS"'),
        (opm(more=manoeuvre("LVLH")), '"LVLH" is not supported'),
        (opm(more=manoeuvre().replace("MAN_DV_2 = 0.002\n", "")), "MAN_DV_2 is missing"),
        (
            opm(more=manoeuvre() + manoeuvre().replace("IGNITION", "IGNITON")),
            'Did you mean "MAN_EPOCH_IGNITION"',
        ),
        (opm().replace("7000.0", "7,000.0"), "line 8 (X): the number"),
        (opm().replace("7000.0", "NaN"), "finite"),
        (opm(more="X = 1\n"), "given twice"),
        (as_xml(opm(), '<!DOCTYPE opm [<!ENTITY a "aaaa">]>'), "never expanded"),
        (as_xml(opm())[:-9], "not well-formed"),
    ],
)
def test_a_bad_opm_is_refused_with_the_reason(cli, mission_file, text, phrase):
    result = cli("verify", mission_file(text, "a.opm"))
    assert result.status == 2
    assert phrase in result.err


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.lower().replace("-1200", "\u22121200").replace(" = ", "\u00a0=\u00a0").encode(),
        lambda text: as_xml(text).encode("utf-16"),
    ],
)
def test_an_opm_reads_the_same_however_it_was_saved(mission_file, save):
    assert list(start_of(bp.load(mission_file(save(opm(more=FROZEN)), "a.opm")))) == pytest.approx(
        [*R, *V], abs=1e-9
    )


def test_an_opm_from_another_time_is_carried_there_with_a_warning(mission_file):
    mission = bp.Mission(epoch="2024-03-01T03:00:00", start={"opm": mission_file(opm(more=FROZEN), "a.opm")})
    assert start_of(mission) == pytest.approx(np.concatenate(kepler(R, V, -10_800)), abs=1e-3)
    assert "Warning" in document_of(mission).spec.notes[0]


def test_a_tle_gives_sgp4s_published_state(mission_file):
    # Vanguard 1 at its epoch, in TEME, from "Revisiting Spacetrack Report #3".
    mission = bp.Mission(start={"tle": mission_file("VANGUARD\r\n" + tle("00005"), "a.tle")})
    when = Time(mission.epoch)
    published = by_astropy(
        TEME(obstime=when),
        [7022.46529266, -1400.08296755, 0.03995155],
        [1.893841015, 6.405893759, 4.534807250],
        when,
    )
    assert start_of(mission) == pytest.approx(published, abs=1e-5)
    assert mission.epoch.isoformat().startswith("2000-06-27T18:50:19.73")


@pytest.mark.parametrize("form", [str, as_xml])
def test_an_omm_gives_the_same_as_its_tle(mission_file, form):
    text = (
        "CCSDS_OMM_VERS = 2.0\nORIGINATOR =\nCENTER_NAME = EARTH\nREF_FRAME = TEME\nTIME_SYSTEM = UTC\n"
        "MEAN_ELEMENT_THEORY = SGP4\nEPOCH = 2000-179T18:50:19.733568\nMEAN_MOTION = 10.82419157 [rev/day]\n"
        "ECCENTRICITY = .1859667\nINCLINATION = 34.2682\nRA_OF_ASC_NODE = 348.7242\nARG_OF_PERICENTER = 331.7664\n"
        "MEAN_ANOMALY = 19.3264\nBSTAR = .28098E-4\n"
    )
    orbits = [{"omm": mission_file(form(text), "a.omm")}, {"tle": tle("00005")}]
    first, second = (start_of(bp.Mission(epoch="2000-07-01", start=orbit)) for orbit in orbits)
    assert first == pytest.approx(second, abs=1e-5)
    with pytest.raises(bp.InputError, match='"DSST"'):
        bp.Mission(start={"omm": mission_file(form(text.replace("SGP4", "DSST")), "a.omm")})


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (tle("00005").replace("34.2682", "34.2683"), "line 2: the checksum"),
        (tle("00005").replace("  ", " "), "fixed columns"),
        (tle("00005") + tle("14128"), "Choose one with object"),
        (tle("28872"), "SGP4 cannot carry"),
    ],
)
def test_a_bad_tle_is_refused(text, phrase):
    with pytest.raises(bp.InputError, match=phrase):
        bp.Mission(epoch="2006-06-25", start={"tle": text})


def test_a_stale_set_is_warned_of_and_a_saved_mission_still_finds_its_file(cli, mission_file, tmp_path):
    mission_file(tle("00005") + tle("14128"), "sets.tle")
    path = mission_file(
        '[start]\ntle = "sets.tle"\nobject = 14128\n[[steps]]\ndo = "wait"\nduration = "1 s"\n'
    )
    assert "Warning" not in cli("verify", path).out
    (tmp_path / "deeper").mkdir()
    moved = bp.load(path).replace(epoch="2006-08-25").save(tmp_path / "deeper" / "moved.toml")
    assert 'tle = "../sets.tle"' in moved.read_text()
    assert "epoch is 61.0 days from the mission's" in cli("verify", moved).out


@pytest.mark.parametrize(("eccentricity", "tilt"), [(0.01, 15), (0.01, 0.02), (0.0002, 7), (0.0002, 0)])
def test_a_real_geo_orbit_is_reached_for_little_more_than_its_differences_demand(eccentricity, tilt):
    target = {
        "semi_major_axis": f"{GEO} km",
        "eccentricity": eccentricity,
        "inclination": f"{tilt} deg",
        "argument_of_perigee": "60 deg",
    }
    mission = bp.Mission(start={"altitude": "geo"}, targets={"t": target | {"lead": "1 deg"}})
    verdict = bp.verify(mission.rendezvous("t", revolutions=20))
    assert verdict.passed
    # The turn, the change of shape, and 5 m/s for the phasing.
    speed = math.sqrt(MU / GEO)
    assert verdict.total_dv_km_s < speed * (2 * math.sin(math.radians(tilt) / 2) + eccentricity / 2) + 0.005


def oem(offset=(0, 0, 0), start=0, system="UTC"):
    lines = []
    for time in range(start, start + 7200, 600):
        r, v = kepler(R, V, time)
        axes = np.array([r, np.cross(np.cross(r, v), r), np.cross(r, v)])
        r = r + np.array(offset) @ (axes / np.linalg.norm(axes, axis=1, keepdims=True))
        lines.append(" ".join([(Time(EPOCH) + time * u.s).isot, *map(str, [*r, *v])]))
    meta = f"META_START\nCENTER_NAME = Earth\nREF_FRAME = TOD\nREF_FRAME_EPOCH = {EPOCH}\n"
    meta += f"TIME_SYSTEM = {system}\nMETA_STOP\n"
    return (
        "CCSDS_OEM_VERS = 2.0\n"
        + meta
        + "\n".join(lines)
        + "\nCOVARIANCE_START\nEPOCH = x\n1.0\nCOVARIANCE_STOP\n"
    )


def test_against_gives_radial_along_track_and_cross_track_error(cli, mission_file):
    plan, other = mission_file(opm(more=FROZEN), "a.opm"), mission_file(oem((0.1, -0.2, 0.3)), "b.oem")
    result = cli("verify", plan, "--against", other, "--json")
    against = result.json["against"]
    assert [
        against[f"{axis}_km"]["max"] for axis in ("radial", "along_track", "cross_track")
    ] == pytest.approx([0.1, 0.2, 0.3], abs=1e-6)
    assert (result.status, against["points"]) == (0, 12)
    assert cli("verify", plan, "--against", other, "--within", "300 m").status == 1


def test_an_ephemeris_in_the_wrong_time_system_fails_and_one_from_another_year_is_refused(cli, mission_file):
    plan = mission_file(opm(), "a.opm")
    assert cli("verify", plan, "--against", mission_file(oem(system="GPS"), "b.oem")).status == 1
    assert (
        "share no time" in cli("verify", plan, "--against", mission_file(oem(start=40_000_000), "b.oem")).err
    )


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (oem().replace("COVARIANCE_STOP", "") + oem((900, 0, 0)), "never ends"),
        (oem().replace("REF_FRAME_EPOCH", "REF_FRAME_EPOC"), 'Did you mean "REF_FRAME_EPOCH"'),
    ],
    ids=["open covariance", "misspelt key"],
)
def test_no_part_of_an_ephemeris_is_dropped_without_a_word(cli, mission_file, text, phrase):
    result = cli("verify", mission_file(opm(), "a.opm"), "--against", mission_file(text, "b.oem"))
    assert result.status == 2
    assert phrase in result.err


@pytest.mark.parametrize(
    "command",
    [
        ["export", "--opm"],
        ["verify", "-o"],
        ["replay", "--html"],
        ["optimize", "--overwrite", "-o"],
        ["disperse", "--csv"],
    ],
)
def test_an_output_never_replaces_an_orbit_file(cli, mission_file, command):
    state = mission_file(opm(), "a.opm")
    path = mission_file('[start]\nopm = "a.opm"\n[dispersions]\n[[steps]]\ndo = "relocate"\nby = "1 deg"\n')
    assert "input file" in cli(command[0], path, *command[1:], state).err
    assert state.read_text() == opm()
