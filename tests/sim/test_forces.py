"""Perturbations and finite burns. The suite `forces` holds each force against an outside source."""

import math

import numpy as np
import pytest
from oracle import MU, RADIUS, kepler, refly, refly_with_j2

import burnproof as bp
from burnproof.api.mission import document_of
from sim.engines import has_fast_engine
from sim.forces import atmosphere, ephemeris

MAIN = bp.load("two-rendezvous")
CRAFT = {"mass": "2000 kg", "isp": "320 s", "thrust": "20 kN", "area": "20 m2"}
RAISE = bp.Mission(start={"altitude": "500 km"}, spacecraft=CRAFT)


def test_the_forces_suite_holds():
    counts = bp.validate("forces").counts
    assert counts["fails"] == 0
    assert counts["agrees"] == (15 if has_fast_engine() else 12)


def test_j2_ruins_the_main_example_and_the_report_blames_it(cli, main_verdict):
    result = cli("verify", "two-rendezvous", "--forces", "J2,moon", "--json")
    assert result.status == 1
    shifts = {effect["cause"]: effect["end_shift_km"] for effect in result.json["effects"]}
    alone = cli("verify", "two-rendezvous", "--forces", "j2", "--json").json
    ideal = kepler(*refly(main_verdict.to_dict(), 385_160), alone["duration_s"] - 385_160, 398601.2)[0]
    assert shifts["j2"] == pytest.approx(
        np.linalg.norm(refly_with_j2(alone, alone["duration_s"])[:3] - ideal)
    )
    assert shifts["j2"] > 5000
    assert 1 < shifts["moon"] < 200


def test_reentry_ends_the_flight_with_its_time(engine):
    verdict = bp.verify(
        MAIN.replace(spacecraft=CRAFT), forces="drag", engine="taylor" if engine.finer() is None else "scipy"
    )
    assert f"re-entered (fell below 80 km) at {verdict.duration_s:,.1f} s" in verdict.failures[0].explanation
    assert verdict.at("end").altitude_km == pytest.approx(80)


def test_the_density_fit_follows_nrlmsise():
    # The US Standard Atmosphere has 5.6e-7 kg/m³ at 100 km, and 2.5e-10 at 200 km.
    assert np.exp(atmosphere.log_density(np.array([100.0, 200.0]))) / 1e9 == pytest.approx(
        [5.6e-7, 2.5e-10], rel=0.25
    )
    for altitude in (85, 130, 220, 410, 777, 1400):
        assert math.exp(atmosphere.log_density(altitude)) == pytest.approx(
            atmosphere._mean_density(altitude), rel=0.03
        )


def test_the_sun_and_moon_line_up_at_the_eclipse_of_august_2026():
    # Greatest eclipse is at 17:46 UTC on 12 August, with the Sun at 9h 29.8m and +14.80°.
    epoch = document_of(bp.Mission(epoch="2026-08-12T17:46:00Z", start={"altitude": "geo"})).spec.epoch_tt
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
    [({"dry_mass": "1500 kg"}, "propellant ran out"), ({"thrust": "1 N"}, "too long for its orbit")],
)
def test_a_burn_that_cannot_be_finished_is_named(change, phrase):
    verdict = bp.verify(RAISE.replace(spacecraft=CRAFT | change).transfer(altitude="geo"), finite=True)
    assert phrase in verdict.failures[0].explanation
    assert verdict.to_dict()["propellant_kg"] <= 500 + 1e-9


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


def test_repeated_force_flags_add_up(cli):
    assert cli("verify", "super-synchronous", "--forces", "moon", "--forces", "j2", "--json").json[
        "forces"
    ] == ["j2", "moon"]


def test_a_target_that_reenters_ends_the_flight_then():
    verdict = bp.verify(
        RAISE.replace(targets={"t": {"altitude": "110 km"}}, forces="drag").wait(duration="3 h")
    )
    assert verdict.duration_s < 3600
    assert verdict.to_dict()["stopped"].endswith(f"at {verdict.duration_s:,.1f} s")


@pytest.mark.parametrize("engine_name", ["scipy", "taylor"])
@pytest.mark.parametrize(("frame", "dv"), [("VNB", [-3.2, 0, 0]), ("RTN", [0, -4, 0.1]), ("VNB", [0, 0, 6])])
def test_thrust_that_stops_the_orbit_ends_the_flight_and_does_not_hang(engine_name, frame, dv):
    mission = RAISE.replace(start={"altitude": "geo"}).burn([f"{part} km/s" for part in dv], frame)
    assert "has no meaning" in bp.verify(mission, finite=True, engine=engine_name).failures[0].explanation


def test_scipy_sees_the_edges_of_the_shadow_in_a_transfer_orbit():
    """A CubeSat in eclipse season. Taylor's method is the other side; with no care at the edges, scipy is 10 m off."""
    pytest.importorskip("heyoka")
    mission = bp.Mission(
        epoch="2027-03-15T05:00:00Z",
        forces=["j2", "srp"],
        spacecraft={"mass": "4 kg", "area": "0.15 m2"},
        start={
            "perigee_altitude": "250 km",
            "apogee_altitude": "geo",
            "inclination": "6 deg",
            "argument_of_perigee": "178 deg",
        },
    ).wait(duration="10 d")
    scipy, taylor = (bp.verify(mission, engine=name).at("end").r_km for name in ("scipy", "taylor"))
    assert scipy == pytest.approx(taylor, abs=1e-4)
