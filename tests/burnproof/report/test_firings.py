import json
import math
import re

import numpy as np
import pytest
from astropy import units as u
from astropy.coordinates import CartesianRepresentation, SphericalRepresentation
from astropy.time import Time
from oracle import GEO, MU, RADIUS, refly

import burnproof as bp

ENGINE = {"mass": "2000 kg", "isp": "320 s", "thrust": "450 N"}
EXHAUST = 320 * 9.80665  # m/s
GTO = {"perigee_altitude": "250 km", "apogee_altitude": "35786 km", "inclination": "6 deg"}
NUDGE = ["1 mm/s", "0 m/s", "0 m/s"]


@pytest.fixture(scope="module")
def passes():
    mission = bp.Mission(start=GTO, spacecraft=ENGINE, epoch="2027-03-10T00:00:00Z")
    return bp.verify(mission.transfer(altitude="geo", inclination="0 deg", burns=3))


def fired(start, dv=NUDGE, frame="VNB", **tables):
    return bp.verify(bp.Mission(start=start, **tables).burn(dv, frame)).to_dict()["burns"][0]


def test_each_pass_has_the_mass_and_length_of_the_rocket_equation(passes):
    mass = 2000
    for burn in passes.to_dict()["burns"]:
        left = mass * math.exp(-1000 * np.linalg.norm(burn["dv_km_s"]) / EXHAUST)
        assert burn["mass_after_kg"] == pytest.approx(left)
        assert (burn["duration_s"], burn["burn_time_s"]) == (0, pytest.approx((mass - left) * EXHAUST / 450))
        mass = left


def test_each_pass_leaves_the_orbit_that_keplers_equation_gives(passes):
    document = passes.to_dict()
    for burn in document["burns"]:
        r, v = refly(document, burn["t_s"])
        h, a = np.cross(r, v), 1 / (2 / np.linalg.norm(r) - v @ v / MU)
        e, period = np.linalg.norm(np.cross(v, h) / MU - r / np.linalg.norm(r)), math.tau * (a**3 / MU) ** 0.5
        expected = {
            "perigee_altitude_km": a * (1 - e) - RADIUS,
            "apogee_altitude_km": a * (1 + e) - RADIUS,
            "inclination_deg": math.degrees(math.atan2(np.hypot(*h[:2]), h[2])),
            "period_s": period,
            "drift_deg_day": 360 * 86400 / period - 360.9856,
        }
        assert {key: burn[key] for key in expected} == pytest.approx(expected, abs=1e-3)


def test_time_and_longitude_are_those_of_ignition():
    mission = bp.Mission(start=GTO, spacecraft=ENGINE, finite=True, epoch="2016-12-31T23:00:00Z")
    (burn,) = bp.verify(mission.wait(duration="2 h").burn(["99 m/s", *NUDGE[1:]], "VNB")).to_dict()["burns"]
    assert burn["utc"] == "2017-01-01T00:59:59.000Z"  # past a leap second
    sidereal = Time(burn["utc"][:-1], scale="ut1").sidereal_time("apparent", "greenwich").deg
    east = math.degrees(math.atan2(burn["r_km"][1], burn["r_km"][0])) - sidereal
    assert burn["longitude_deg"] == pytest.approx((east + 180) % 360 - 180, abs=0.005)


def test_an_inertial_attitude_is_a_right_ascension_and_a_declination():
    burn = fired(GTO, ["-3 m/s", "-4 m/s", "2 m/s"], "inertial")
    sky = SphericalRepresentation.from_cartesian(CartesianRepresentation([-3, -4, 2] * u.m))
    assert [burn["right_ascension_deg"], burn["declination_deg"]] == pytest.approx([sky.lon.deg, sky.lat.deg])
    assert burn["yaw_deg"] is burn["pitch_deg"] is None


@pytest.mark.parametrize(("frame", "dv"), [("VNB", [1, -1, 2**0.5]), ("RTN", [2**0.5, 1, -1])])
def test_a_local_attitude_is_a_yaw_and_a_pitch(frame, dv):
    burn = fired(GTO, dv * u.m / u.s, frame)
    assert [burn["yaw_deg"], burn["pitch_deg"]] == pytest.approx([-45, 45])
    assert burn["right_ascension_deg"] is burn["mass_after_kg"] is burn["burn_time_s"] is None


def test_a_stationary_goal_has_no_drift_under_perturbations():
    mission = bp.Mission(start={"altitude": "35000 km"}, forces=["j2"], correct=True).transfer(altitude="geo")
    last = bp.verify(mission).to_dict()["burns"][-1]
    assert last["apogee_altitude_km"] > GEO - RADIUS + 0.4  # which alone would mean a drift to the west
    assert abs(last["drift_deg_day"]) < 0.001


def test_an_ellipses_drift_under_j2_is_its_mean_over_many_revolutions():
    mission = bp.Mission(start=GTO | {"true_anomaly": "180 deg"}, forces=["j2"]).burn(NUDGE, "VNB")
    document = bp.verify(mission).to_dict()
    (burn,) = document["burns"]
    # First-order secular rates: Ω̇ + ω̇ + Ṁ − n = ¾ n J2 (R/p)² (5c² − 1 − 2c + √(1 − e²) (3c² − 1)).
    low, high, c = RADIUS + 250, RADIUS + 35786, math.cos(math.radians(6))
    p, root = 2 * low * high / (low + high), 2 * math.sqrt(low * high) / (low + high)
    bulge = 1.08262668e-3 * (RADIUS / p) ** 2
    a = (low + high) / 2
    a -= (
        a * 1.08262668e-3 * (RADIUS / a) ** 2 * ((a / high) ** 3 - root**-3) * (3 * c**2 - 1) / 2
    )  # to the mean
    n = math.degrees(math.sqrt(MU / a**3)) * 86400
    expected = n * (1 + 0.75 * bulge * (5 * c**2 - 1 - 2 * c + root * (3 * c**2 - 1))) - 360.9856
    assert burn["drift_deg_day"] == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize(
    ("start", "dv", "tables"),
    [
        ({"altitude": "500 km"}, "1 m/s", {}),
        ({"altitude": "35000 km", "inclination": "170 deg"}, "1 m/s", {}),
        ({"altitude": "35000 km"}, "1 m/s", {"body": {"rotation_rate": "0 rad/s"}}),
        ({"altitude": "35000 km"}, "3 km/s", {"forces": ["j2"]}),
        ({"altitude": "35000 km"}, "-2.5 km/s", {"forces": ["j2"]}),
        ({"altitude": "500 km"}, "0 m/s", {}),
    ],
    ids=["low", "retrograde", "still body", "escape", "falling", "no burn"],
)
def test_a_drift_that_means_nothing_is_left_out(start, dv, tables):
    strong = ENGINE | {"thrust": "50000 N"}
    mission = bp.Mission(start=start, spacecraft=strong, finite=True, **tables)
    verdict = bp.verify(mission.burn([dv, *NUDGE[1:]], "VNB").burn(NUDGE, "VNB"))
    first, _ = json.loads(json.dumps(verdict.to_dict(), allow_nan=False))["burns"]
    assert first["drift_deg_day"] is None
    assert (first["apogee_altitude_km"] is None) == (first["period_s"] is None) == (dv == "3 km/s")
    assert "After each firing" in str(verdict)
    assert not re.search(r"\b(nan|inf|Drift)\b", str(verdict))


def test_the_estimated_loss_stands_beside_the_flown_one():
    mission = bp.Mission(start=GTO, spacecraft=ENGINE, finite=True)
    verdict = bp.verify(mission.transfer(altitude="geo", inclination="0 deg", burns=2))
    document = verdict.to_dict()
    first = document["burns"][0]
    # Robbins' bound for a fixed attitude.
    bound = MU / GEO**3 * first["duration_s"] ** 2 * np.linalg.norm(first["dv_km_s"]) / 24
    assert first["estimated_loss_km_s"] == pytest.approx(bound, rel=0.02)
    assert document["estimated_loss_km_s"] == verdict.plan.estimated_loss_km_s
    assert re.search(rf"\nTotal .* {document['estimated_loss_km_s'] * 1000:.2f}\n", str(verdict))


def test_only_passes_and_thrust_arcs_have_the_table(passes, main_verdict):
    assert "The length is what the engine would take." in str(passes)
    assert "Firings" not in str(main_verdict)


@pytest.mark.parametrize("width", [80, 120])
def test_a_firing_takes_one_line_and_loses_no_digit(cli, monkeypatch, tmp_path, width):
    mission = bp.Mission(start={"altitude": "300 km"}, spacecraft=ENGINE, finite=True)
    for dv in (["-900 m/s", "-5 m/s", "-200 m/s"], ["1500 m/s", "0 m/s", "0 m/s"]):
        mission = mission.step("burn", dv=dv, frame="inertial", label="departure, pass 100")
    mission.replace(start={"altitude": "geo"}).save(tmp_path / "a.toml")
    monkeypatch.setenv("COLUMNS", str(width))
    out = cli("verify", tmp_path / "a.toml").out
    timeline, firings = (out.split(f"\n{title}\n")[1].splitlines() for title in ("Timeline", "Firings"))
    assert max(map(len, out.splitlines())) <= width
    assert re.search(r"00:00:00 +1 +departure, pass 100 .* 921\.9\d\d", timeline[2])
    assert "1,500.000" in timeline[3]
    assert re.search(r"1 +00:5\d:\d\d\.\d .* TOE 180\.32 -12\.53 +-?\d+\.\d\d$", firings[3])
    assert out.count("departure, pass 100") == 2  # once for each burn


def test_a_label_stays_text_on_the_page_and_in_the_terminal(tmp_path):
    mission = bp.Mission(start=GTO, spacecraft=ENGINE, finite=True)
    verdict = bp.verify(mission.step("burn", dv=NUDGE, frame="VNB", label="<b>[red]{{x}}"))
    tables = verdict.save_html(tmp_path / "a.html").read_text("utf-8").split("<h2>Firings")[1]
    assert tables.count("<td>&lt;b&gt;[red]{{x}}</td>") == 2
    assert "<b>[red]{{x}}" in str(verdict).split("Firings")[0]
