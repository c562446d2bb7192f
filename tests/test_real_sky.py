"""Forces, finite burns and the corrector. The suite `forces` holds each force against an outside source."""

import math

import numpy as np
import pytest
from oracle import MU, RADIUS
from scipy.integrate import solve_ivp

import burnproof as bp
from sim.engines import has_fast_engine
from sim.forces import air, ephemeris

MAIN = bp.load("two-rendezvous")
CRAFT = {"mass": "2000 kg", "isp": "320 s", "thrust": "20 kN", "area": "20 m2"}
RAISE = bp.Mission(start={"altitude": "500 km"}, spacecraft=CRAFT)


def test_the_forces_suite_holds():
    counts = bp.validate("forces").counts
    assert counts["fails"] == 0
    assert counts["agrees"] == (15 if has_fast_engine() else 12)


def test_j2_ruins_the_main_example_and_the_report_blames_it(cli):
    result = cli("verify", "two-rendezvous", "--forces", "J2,moon", "--json")
    assert result.status == 1
    shifts = {effect["cause"]: effect["end_shift_km"] for effect in result.json["effects"]}
    assert shifts["j2"] == pytest.approx(40_000, rel=0.01)
    assert 1 < shifts["moon"] < 200


def with_j2(state, duration, body):
    """The gradient of the potential, taken numerically so that it shares no algebra with the product."""

    def potential(r):
        radius = np.sqrt(r @ r)
        return (
            body["mu_km3_s2"]
            / radius
            * (1 - body["j2"] * (body["radius_km"] / radius) ** 2 * (1.5 * (r[2] / radius) ** 2 - 0.5))
        )

    def rates(_, y):
        return [*y[3:], *(potential(y[:3] + 1e-20j * axis).imag / 1e-20 for axis in np.eye(3))]

    return (
        solve_ivp(rates, (0, duration), state, "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
        if duration > 0
        else state
    )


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


def test_reentry_ends_the_flight_with_its_time(engine):
    verdict = bp.verify(
        MAIN.replace(spacecraft=CRAFT), forces="drag", engine="taylor" if engine.finer() is None else "scipy"
    )
    assert f"re-entered (fell below 80 km) at {verdict.duration_s:,.1f} s" in verdict.failures[0].explanation
    assert verdict.at("end").altitude_km == pytest.approx(80)


def test_the_density_fit_follows_nrlmsise():
    # The US Standard Atmosphere has 5.6e-7 kg/m³ at 100 km, and 2.5e-10 at 200 km.
    assert np.exp(air.log_density(np.array([100.0, 200.0]))) / 1e9 == pytest.approx(
        [5.6e-7, 2.5e-10], rel=0.25
    )
    for altitude in (85, 130, 220, 410, 777, 1400):
        assert math.exp(air.log_density(altitude)) == pytest.approx(air._mean_density(altitude), rel=0.03)


def test_the_sun_and_moon_line_up_at_the_eclipse_of_august_2026():
    # Greatest eclipse is at 17:46 UTC on 12 August, with the Sun at 9h 29.8m and +14.80°.
    epoch = bp.Mission(epoch="2026-08-12T17:46:00Z", start={"altitude": "geo"})._spec.epoch_tt
    sun, moon = (ephemeris.positions(name, epoch, np.zeros(1))[0] for name in ("sun", "moon"))
    assert math.degrees(math.atan2(sun[1], sun[0])) == pytest.approx(142.45, abs=0.02)
    assert math.degrees(math.asin(sun[2] / np.linalg.norm(sun))) == pytest.approx(14.80, abs=0.02)
    assert math.degrees(math.acos(sun @ moon / np.linalg.norm(sun) / np.linalg.norm(moon))) < 1


@pytest.mark.parametrize("frame", ["VNB", "RTN", "inertial"])
def test_a_thrust_arc_lasts_as_the_rocket_equation_says_on_both_engines(frame):
    mission = RAISE.burn(["300 m/s", "200 m/s", "100 m/s"], frame)
    first, second = (bp.verify(mission, finite=True, engine=name).to_dict() for name in ("scipy", "taylor"))
    burnt = 2000 * (1 - math.exp(-math.sqrt(140_000) / (320 * 9.80665)))
    assert (first["propellant_kg"], first["duration_s"]) == pytest.approx(
        (burnt, burnt * 320 * 9.80665 / 20_000)
    )
    assert first["final"]["r_km"] == pytest.approx(second["final"]["r_km"], abs=1e-7)
    impulse = bp.verify(mission.wait(duration=f"{first['duration_s']} s")).to_dict()
    assert first["final"]["v_km_s"] == pytest.approx(impulse["final"]["v_km_s"], abs=0.01)


def test_gravity_loss_of_a_fixed_attitude_burn_is_the_second_order_estimate():
    # The velocity turns through ω T under a fixed thrust, and the mean cosine of that is 1 − (ω T)² / 24.
    mission = (
        RAISE.replace(spacecraft=CRAFT | {"thrust": "200 N"})
        .wait(revolutions=0.5)
        .transfer(altitude="700 km")
    )
    burn = bp.verify(mission, finite=True).to_dict()["burns"][0]
    share = MU / (RADIUS + 500) ** 3 * burn["duration_s"] ** 2 / 24
    assert burn["gravity_loss_km_s"] == pytest.approx(share * np.linalg.norm(burn["dv_km_s"]), rel=0.05)


@pytest.mark.parametrize(
    ("change", "phrase"),
    [({"dry_mass": "1500 kg"}, "propellant ran out"), ({"thrust": "100 N"}, "too long for its orbit")],
)
def test_a_burn_that_cannot_be_finished_is_named(change, phrase):
    verdict = bp.verify(RAISE.replace(spacecraft=CRAFT | change).transfer(altitude="geo"), finite=True)
    assert phrase in verdict.failures[0].explanation
    assert verdict.to_dict()["propellant_kg"] <= 500 + 1e-9


def test_finite_burns_are_corrected_and_written_out():
    verdict = bp.verify("super-synchronous", finite=True, correct=True)
    assert verdict.passed
    assert "Gravity loss" in str(verdict)
    assert bp.verify(verdict.as_burns()).passed


@pytest.mark.parametrize(
    ("tables", "phrase"),
    [
        ({"forces": "drag", "spacecraft": {"mass": "1 t"}}, "needs a mass and an area"),
        ({"forces": "moon", "body": {"mu": "42828 km3/s2", "radius": "3396 km"}}, "Earth alone"),
        ({"forces": "j2", "body": {"mu": "42828 km3/s2", "radius": "3396 km"}}, r"Add j2 to \[body\]"),
        ({"forces": "sun", "epoch": "2150-01-01"}, "1900 to 2099"),
        ({"forces": "mon"}, 'Did you mean "moon"'),
        ({"finite": True, "spacecraft": {}}, "need a mass, an isp and a thrust"),
    ],
)
def test_a_force_without_its_data_is_refused(tables, phrase):
    with pytest.raises(bp.InputError, match=phrase):
        bp.verify(RAISE.wait(duration="1 h").replace(**tables))


def test_a_stay_lasts_its_full_time_after_a_thrust_arc():
    mission = bp.Mission(
        spacecraft=CRAFT | {"thrust": "20 N"}, start={"altitude": "geo"}, targets={"t": {"altitude": "geo"}}
    )
    mission = mission.burn(["20 m/s", "0 m/s", "0 m/s"], "VNB")
    verdict = bp.verify(mission.stay(target="t", duration="30 min", within="25 km"), finite=True)
    assert not verdict.passed
    assert verdict.duration_s == pytest.approx(verdict.to_dict()["burns"][0]["duration_s"] + 1800)
    written = bp.verify(mission.stay(target="t", duration="30 min", within="99 km"), finite=True).as_burns()
    assert bp.verify(written).duration_s == pytest.approx(verdict.duration_s)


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


def test_repeated_force_flags_add_up(cli):
    assert cli("verify", "super-synchronous", "--forces", "moon", "--forces", "j2", "--json").json[
        "forces"
    ] == ["j2", "moon"]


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


def test_a_target_that_reenters_ends_the_flight_then():
    verdict = bp.verify(
        RAISE.replace(targets={"t": {"altitude": "110 km"}}, forces="drag").wait(duration="3 h")
    )
    assert verdict.duration_s < 3600
    assert verdict.to_dict()["stopped"].endswith(f"at {verdict.duration_s:,.1f} s")


@pytest.mark.parametrize(
    "route", [{"altitude": "300 km"}, {"altitude": "800 km", "via_altitude": "10000 km"}]
)
def test_a_finite_descent_with_a_plane_change_is_corrected(route):
    mission = RAISE.replace(start={"altitude": "geo"}).transfer(inclination="28.5 deg", **route)
    assert bp.verify(mission, finite=True, correct=True).failures == ()


@pytest.mark.parametrize("engine_name", ["scipy", "taylor"])
@pytest.mark.parametrize(("frame", "dv"), [("VNB", [-3.2, 0, 0]), ("RTN", [0, -4, 0.1]), ("VNB", [0, 0, 6])])
def test_thrust_that_stops_the_orbit_ends_the_flight_and_does_not_hang(engine_name, frame, dv):
    mission = RAISE.replace(start={"altitude": "geo"}).burn([f"{part} km/s" for part in dv], frame)
    assert "has no meaning" in bp.verify(mission, finite=True, engine=engine_name).failures[0].explanation


def test_a_transfer_with_nothing_to_do_in_the_plan_is_still_mended():
    mission = (
        bp.Mission(start={"altitude": "geo"})
        .wait(revolutions=1.3)
        .transfer(altitude="geo", inclination="0 deg")
    )
    assert bp.verify(mission, forces="j2", correct=True).failures == ()
