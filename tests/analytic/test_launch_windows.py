"""Waiting on the pad, sun-synchronous orbits, and bodies by name."""

import math

import numpy as np
import pytest
from astropy.coordinates import TETE, get_sun
from astropy.time import Time
from oracle import RADIUS

import burnproof as bp

CAPE = {"latitude": "28.5 deg", "longitude": "-80.6 deg"}
ISS = {"altitude": "420 km", "inclination": "51.6 deg", "raan": "120 deg"}


def test_the_station_is_reached_for_the_known_cost_and_its_window_comes_sooner_each_day():
    verdict = bp.verify("to-the-station")
    windows = verdict.to_dict()["launch_windows"]
    assert verdict.passed, verdict.failures
    assert 7.866 < verdict.total_dv_km_s < 7.887  # two-body, and J2 with no allowance for the drift
    assert [one["heading"] for one in windows] == ["southbound", "northbound"] * 2
    assert (86400 - (windows[2]["t_s"] - windows[0]["t_s"])) / 60 == pytest.approx(23.4, abs=0.1)


def test_lifting_off_at_once_gets_a_note():
    mission = bp.load("to-the-station").replace(forces=[], correct=False, steps=[])
    verdict = bp.verify(mission.launch(altitude="200 km").rendezvous("station", phasing="departure"))
    assert 'With target = "station", the launch waits' in " ".join(verdict.notes)


@pytest.mark.parametrize("wait", ["0 s", "30 h", "85 d"])
@pytest.mark.parametrize(
    "keys", [{}, {"inclination": "51.6 deg"}, {"azimuth": "140 deg"}, {"inclination": "120 deg"}], ids=str
)
def test_the_pad_turns_with_the_earth_until_it_is_in_the_plane(wait, keys):
    verdict = bp.verify(
        bp.Mission(start=CAPE).wait(duration=wait).launch(altitude="300 km", raan="40 deg", **keys)
    )
    document = verdict.to_dict()
    lift_off = document["burns"][0]["t_s"]
    before = verdict.at(f"{lift_off - 1} s")
    assert verdict.passed, verdict.failures
    assert 0 <= lift_off - document["steps"][0]["t_s"] < 86165
    assert (before.altitude_km, before.latitude_deg, before.longitude_deg) == pytest.approx(
        (0, 28.5, -80.6), abs=0.01
    )
    assert verdict.at("end").raan_deg == pytest.approx(40, abs=1e-4)


def test_a_plane_that_the_pad_cannot_reach_is_refused():
    with pytest.raises(bp.InputError, match=r"cannot be reached from latitude 28.5°. Launch to between"):
        bp.verify(
            bp.Mission(start=CAPE, targets={"a": ISS | {"inclination": "5 deg"}}).launch(
                altitude="200 km", target="a"
            )
        )


@pytest.mark.parametrize("forces", [[], ["j2"]])
def test_other_tools_begin_at_lift_off(forces, tmp_path):
    mission = bp.Mission(start=CAPE, targets={"a": ISS}, forces=forces, correct=True, dispersions={})
    mission = mission.launch(altitude="250 km", target="a").wait(revolutions=1)
    verdict = bp.verify(mission, cross_check=not forces)
    (opm,) = bp.export(verdict, opm=tmp_path / "a.opm")
    assert verdict.passed, verdict.failures
    assert bp.verify(opm).at("end").longitude_deg == pytest.approx(verdict.at("end").longitude_deg, abs=1e-4)
    assert bp.verify(verdict.as_burns()).passed
    assert bp.disperse(mission, runs=2).final["semi_major_axis_error_km"].p99 < 1e-3


def sun_ascension(when):
    return get_sun(Time(when)).transform_to(TETE(obstime=Time(when))).ra.deg


def test_a_sun_synchronous_node_keeps_its_local_time():
    """On 15 April and 13 June the true Sun is within 0.1° of the mean one."""
    start = {"altitude": "700 km", "inclination": "sso", "ltan": "10:30", "true_anomaly": "45 deg"}
    mission = bp.Mission(epoch="2026-04-15T07:00", start=start, forces=["j2"]).wait(duration="59 d")
    verdict = bp.verify(mission, engine="taylor")
    assert verdict.at("0 s").inclination_deg == pytest.approx(98.19, abs=0.005)
    assert verdict.at("0 s").raan_deg == pytest.approx(sun_ascension("2026-04-15T07:00") - 22.5, abs=0.1)
    assert verdict.at("end").raan_deg == pytest.approx(sun_ascension("2026-06-13T07:00") - 22.5, abs=0.15)


def test_a_launch_to_a_local_time_crosses_the_equator_then():
    mission = bp.Mission(start={"latitude": "34.7 deg", "longitude": "-120.6 deg"})
    verdict = bp.verify(
        mission.launch(altitude="700 km", inclination="sso", ltan="22:30").wait(until="ascending_node")
    )
    end = verdict.at("end")
    assert verdict.passed, verdict.failures
    assert (end.t_s / 3600 + end.longitude_deg / 15) % 24 == pytest.approx(22.5, abs=0.005)


@pytest.mark.parametrize(
    ("start", "phrase"),
    [
        ({"altitude": "7000 km", "inclination": "sso"}, "under 5,970 km"),
        ({"altitude": "500 km", "ltan": "25:00"}, "24-hour clock"),
        ({"altitude": "500 km", "ltan": "10:30", "raan": "3 deg"}, "cannot both"),
    ],
)
def test_a_bad_sun_synchronous_orbit_is_refused(start, phrase):
    with pytest.raises(bp.InputError, match=phrase):
        bp.Mission(start=start)


def test_a_plane_alone_is_turned_and_a_mean_anomaly_places_the_start():
    start = {
        "semi_major_axis": "26600 km",
        "eccentricity": 0.74,
        "inclination": "63.4 deg",
        "mean_anomaly": "47.601 deg",
    }
    verdict = bp.verify(bp.Mission(start=start).transfer(inclination="60 deg"))
    end = verdict.at("end")
    assert verdict.at("0 s").altitude_km == pytest.approx(26600 - RADIUS, abs=0.5)  # E = 90°, so M = 90° − e
    assert (end.semi_major_axis_km, end.eccentricity, end.inclination_deg) == pytest.approx((26600, 0.74, 60))


def test_a_named_body_brings_its_constants_and_keys_override_them():
    mars = bp.Mission(body={"name": "Mars"}, start={"altitude": "geo"}).wait(duration="1 h")
    assert bp.verify(mars).at("end").altitude_km == pytest.approx(17032, abs=1)
    moon = bp.Mission(body={"name": "moon", "radius": "1738 km"}, start={"altitude": "100 km"}).wait(
        revolutions=1
    )
    assert bp.plan(moon).duration_s == pytest.approx(math.tau * np.sqrt(1838**3 / 4902.8), rel=1e-6)
