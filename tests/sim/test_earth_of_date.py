"""Latitude, longitude, inclination and gravity follow the real Earth, for as long as a mission may last."""

import math

import numpy as np
import pytest
from oracle import over_the_real_earth, true_of_date

import burnproof as bp

SLOT = {"altitude": "geo", "longitude": "19.2 deg"}
YEARS = [0.1, 0.24, 0.3, 0.37, 0.45, 1, 3.3, 10, 18.6, 30]


@pytest.mark.parametrize(
    "epoch", ["2027-01-01T00:00:00", "1989-11-20T06:00:00"]
)  # the second has leap seconds
def test_thirty_years_stay_on_erfas_earth(epoch):
    mission = bp.Mission(epoch=epoch, start=SLOT | {"inclination": "1 deg"}).wait(duration="30 yr")
    verdict = bp.verify(mission, engine="taylor")
    assert verdict.passed
    for years in YEARS:
        now = verdict.at(f"{years} yr")
        east, north = over_the_real_earth(epoch, now.t_s, now.r_km)
        normal = true_of_date(epoch, now.t_s) @ np.cross(now.r_km, now.v_km_s)
        tilt = math.degrees(math.atan2(math.hypot(*normal[:2]), normal[2]))
        allowed = 0.005 if years < 0.5 else 1e-4
        assert (now.longitude_deg, now.latitude_deg, now.inclination_deg) == pytest.approx(
            (east, north, tilt), abs=allowed
        )


@pytest.mark.parametrize("model", [{}, {"forces": ["j2", "sun"], "correct": True}])
@pytest.mark.parametrize(
    "step",
    [
        {"do": "transfer", "altitude": "geo", "inclination": "0 deg", "longitude": "30 deg"},
        {"do": "relocate", "longitude": "30 deg", "revolutions": 40},
    ],
)
def test_a_late_goal_is_met_on_the_earth_of_date(step, model):
    start = {"altitude": "35000 km", "inclination": "2 deg"} if step["do"] == "transfer" else SLOT
    mission = bp.Mission(start=start, steps=[{"do": "wait", "duration": "1 yr"}, step], **model)
    verdict = bp.verify(mission, engine="taylor")
    assert verdict.passed, verdict.failures
    end = verdict.at("end")
    east, _ = over_the_real_earth("2026-01-01T00:00:00", end.t_s, end.r_km)
    assert east == pytest.approx(30, abs=2e-4)  # the even Earth is 0.003° behind by then
    if step["do"] == "transfer":
        normal = true_of_date("2026-01-01T00:00:00", end.t_s) @ np.cross(end.r_km, end.v_km_s)
        assert math.degrees(math.hypot(*normal[:2]) / normal[2]) < 2e-4  # and its pole 0.006° aside


@pytest.mark.parametrize("model", [{}, {"forces": ["j2"]}])
def test_a_late_node_is_on_the_equator_of_date(model):
    mission = bp.Mission(start=SLOT | {"inclination": "3 deg"}, **model).wait(duration="2 yr")
    verdict = bp.verify(mission.wait(until="ascending_node"), engine="taylor")
    end = verdict.at("end")
    assert verdict.passed
    assert over_the_real_earth("2026-01-01T00:00:00", end.t_s, end.r_km)[1] == pytest.approx(0, abs=2e-5)


def test_the_bulge_carries_a_low_orbit_with_the_equator():
    """An orbit that precesses quickly keeps its tilt to a pole that moves slowly, here by 0.006°."""
    mission = bp.Mission(start={"altitude": "2000 km"}, forces=["j2"]).wait(duration="1 yr")
    end = bp.verify(mission, engine="taylor").at("end")
    normal = np.cross(end.r_km, end.v_km_s)
    tilts = [
        math.hypot(*one[:2]) / one[2]
        for one in (true_of_date("2026-01-01T00:00:00", end.t_s) @ normal, normal)
    ]
    assert math.degrees(tilts[0]) < 0.002 < 0.005 < math.degrees(tilts[1])


def test_an_earth_with_its_own_rate_turns_evenly_and_says_so():
    mission = bp.Mission(body={"rotation_rate": "7.292e-5 rad/s"}, start=SLOT).wait(duration="2 yr")
    verdict = bp.verify(mission, engine="taylor")
    assert verdict.at("end").longitude_deg == pytest.approx(19.2, abs=1e-5)
    assert "turns evenly" in " ".join(verdict.notes)
