"""The differential corrector."""

import numpy as np
import pytest
from oracle import RADIUS, with_j2

import burnproof as bp

MAIN = bp.load("two-rendezvous")
CRAFT = {"mass": "2000 kg", "isp": "320 s", "thrust": "20 kN", "area": "20 m2"}
RAISE = bp.Mission(start={"altitude": "500 km"}, spacecraft=CRAFT)


def test_the_corrected_burns_meet_both_targets_in_an_independent_j2_flight(cli, tmp_path):
    result = cli(
        "verify", "two-rendezvous", "--forces", "j2", "--correct", "--json", "-o", tmp_path / "mended.toml"
    )
    document = result.json
    assert result.status == 0
    assert document["total_dv_km_s"] <= 1.02 * 4.494521
    state, time, burns = np.concatenate(list(document["start"].values())), 0.0, list(document["burns"])
    for met in document["rendezvous"]:
        while burns[0]["step"] <= met["step"]:
            burn = burns.pop(0)
            state, time = (
                with_j2(state, burn["t_s"] - time, document["body"]) + np.array([0, 0, 0, *burn["dv_km_s"]]),
                burn["t_s"],
            )
        apart = state - with_j2(
            np.concatenate(list(document["targets"][met["target"]].values())), time, document["body"]
        )
        assert np.linalg.norm(apart[:3]) < 0.1
        assert np.linalg.norm(apart[3:]) < 1e-5
    again = bp.verify(tmp_path / "mended.toml")
    assert again.passed
    assert again.total_dv_km_s == pytest.approx(document["total_dv_km_s"], abs=1e-12)
    assert not bp.verify(tmp_path / "mended.toml", forces="none")


@pytest.mark.parametrize(
    "name", ["two-rendezvous", "ground-to-geo", "slot-move", "super-synchronous", "catalogued-target"]
)
def test_each_example_is_corrected_for_j2_the_sun_and_the_moon(name):
    verdict = bp.verify(name, forces="j2,sun,moon", correct=True)
    assert verdict.failures == ()
    assert verdict.total_dv_km_s < 1.02 * bp.plan(name).total_dv_km_s + 1e-3


def test_an_optimised_plan_is_corrected_inside_its_deadline_even_without_heyoka(monkeypatch):
    monkeypatch.setattr("sim.engines.find_spec", lambda _: None)
    verdict = bp.verify(bp.optimize(MAIN, deadline="385160 s").mission, forces="j2", correct=True)
    assert verdict.failures == ()
    assert verdict.duration_s <= 385_160
    assert verdict.total_dv_km_s < 1.02 * 4.253444


def test_a_stay_beside_a_heavier_target_gets_station_keeping():
    orbit = {"altitude": "350 km", "inclination": "51.6 deg"}
    mission = RAISE.replace(
        start=orbit, targets={"t": {**orbit, "mass": "400 t", "area": "900 m2"}}, forces=["drag"]
    )
    mission = mission.stay(target="t", duration="3 h")
    assert [check.family for check in bp.verify(mission).failures] == ["stay distance"]
    assert bp.verify(mission, correct=True).passed


def test_a_correction_that_cannot_work_names_the_unmet_goal(cli, mission_file):
    mission = RAISE.wait(duration="1 h", expect=[{"altitude": "900 km", "within": "1 km"}])
    result = cli("verify", mission_file(mission.to_toml()), "--forces", "j2", "--correct")
    assert result.status == 1
    assert "did not converge in step 1" in result.out
    assert "claimed altitude" in result.out


def test_finite_burns_are_corrected_and_written_out():
    verdict = bp.verify("super-synchronous", finite=True, correct=True)
    assert verdict.passed
    assert "Gravity loss" in str(verdict)
    assert bp.verify(verdict.as_burns()).passed


def test_the_corrector_never_shortens_a_wait_to_meet_a_deadline():
    mission = RAISE.replace(limits={"deadline": "100 min"}).wait(duration="1 h").transfer(altitude="800 km")
    verdict = bp.verify(mission, forces="j2", correct=True)
    assert [check.name for check in verdict.failures] == ["duration"]
    assert verdict.plan.burns[0].t_s >= 3600


def test_the_corrector_keeps_the_far_point_and_the_elevation():
    mission = bp.Mission(start={"latitude": "28.5 deg"}).launch(altitude="500 km", elevation="30 deg")
    verdict = bp.verify(
        mission.transfer(altitude="geo", via_altitude="100000 km", inclination="0 deg"),
        forces="j2",
        correct=True,
    )
    assert verdict.passed
    lift_off = verdict.at("0 s")
    assert np.dot(lift_off.r_km, lift_off.v_km_s) / RADIUS / lift_off.speed_km_s == pytest.approx(0.5)
    assert max(np.linalg.norm(burn["r_km"]) for burn in verdict.to_dict()["burns"]) == pytest.approx(
        RADIUS + 1e5, abs=0.1
    )


@pytest.mark.parametrize(("within", "change"), [("100 km", 0), ("1 km", 1e-3)])
def test_a_fly_by_is_changed_only_as_its_claim_needs(within, change):
    mission = bp.Mission(start={"altitude": "geo"}, targets={"t": {"altitude": "geo", "lead": "-10 deg"}})
    mission = mission.burn(["27.75 m/s", "0 m/s", "0 m/s"], "VNB").wait(
        revolutions=1, expect=[{"distance_to": "t", "within": within}]
    )
    verdict = bp.verify(mission, forces="j2", correct=True)
    assert verdict.passed
    assert verdict.total_dv_km_s == pytest.approx(0.02775, abs=change + 1e-12)


def test_a_failing_flight_cannot_be_written_out_as_one_that_passes():
    with pytest.raises(bp.InputError, match="radius reached"):
        bp.verify(RAISE.transfer(altitude="geo"), forces="j2").as_burns()


def test_written_burns_claim_the_goal_and_not_what_was_reached():
    written = bp.verify(
        RAISE.transfer(radius="9000 km", inclination="20 deg", raan="70 deg"), forces="j2", correct=True
    ).as_burns()
    assert all(
        claim in written.to_toml()
        for claim in ['semi_major_axis = "9000 km"', 'inclination = "20 deg"', 'raan = "70 deg"']
    )
    assert bp.verify(written).passed


@pytest.mark.parametrize(
    "route", [{"altitude": "300 km"}, {"altitude": "800 km", "via_altitude": "10000 km"}]
)
def test_a_finite_descent_with_a_plane_change_is_corrected(route):
    mission = RAISE.replace(start={"altitude": "geo"}).transfer(inclination="28.5 deg", **route)
    assert bp.verify(mission, finite=True, correct=True).failures == ()


def test_a_transfer_with_nothing_to_do_in_the_plan_is_still_mended():
    mission = (
        bp.Mission(start={"altitude": "geo"})
        .wait(revolutions=1.3)
        .transfer(altitude="geo", inclination="0 deg")
    )
    assert bp.verify(mission, forces="j2", correct=True).failures == ()


GTO = {"perigee_altitude": "400 km", "apogee_altitude": "61000 km", "argument_of_perigee": "135 deg"}


def test_a_loop_on_an_ellipse_goes_the_way_that_was_asked():
    mission = bp.Mission(
        start=GTO | {"true_anomaly": "210 deg"}, targets={"t": GTO | {"true_anomaly": "302 deg"}}, forces="j2"
    )
    chase = mission.wait(revolutions=1).rendezvous("t", revolutions=4, direction="ahead")
    for one in (chase, mission.relocate(by="2.5 deg", revolutions=12)):
        verdict = bp.verify(one, correct=True, engine="taylor")
        assert verdict.failures == ()
        assert verdict.duration_s < 1.05 * bp.plan(one).duration_s


def test_a_polar_orbit_at_geo_is_only_a_size():
    mission = bp.Mission(start={"altitude": "600 km", "inclination": "90 deg"}, forces="j2").transfer(
        altitude="geo"
    )
    assert bp.verify(mission, correct=True).at("end").semi_major_axis_km == pytest.approx(
        42_164.173, abs=1e-3
    )


@pytest.mark.parametrize("where", ["with_departure", "before", "after"])
def test_a_dear_plane_change_is_kept(where):
    mission = RAISE.replace(start={"altitude": "500 km", "inclination": "28.5 deg"}, forces="j2")
    mission = mission.transfer(altitude="geo", inclination="0 deg", plane_change=where)
    verdict = bp.verify(mission, correct=True, engine="taylor")
    assert verdict.passed
    assert verdict.total_dv_km_s == pytest.approx(bp.plan(mission).total_dv_km_s, rel=0.005)
