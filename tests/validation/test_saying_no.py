"""A good plan is spoiled, and the verdict must notice."""

import math
from dataclasses import replace

import numpy as np
import pytest

import burnproof as bp
from analytic.mechanics import kernels, launch
from analytic.steps import transfer
from analytic.transfers import cheapest
from burnproof.api.mission import document_of
from burnproof.api.plan import closed_form_plan
from sim.flight_plan import After, AtNode
from validation.checks.check import Check
from validation.verification import check_flight, verify_plan

GOOD = closed_form_plan(document_of("two-rendezvous"))
BURNS = [index for index, leg in enumerate(GOOD.flight_plan.legs) if leg.burn]


def with_leg(plan, index, **changes):
    legs = list(plan.flight_plan.legs)
    legs[index] = replace(legs[index], **changes)
    return replace(plan, flight_plan=replace(plan.flight_plan, legs=tuple(legs)))


def with_dv(plan, index, change):
    burn = plan.flight_plan.legs[index].burn
    return with_leg(plan, index, burn=replace(burn, dv=change(burn.dv)))


def failed(plan, engine):
    return {check.family for check in verify_plan(plan.mission, plan, engine).failures}


@pytest.mark.parametrize(
    ("index", "axis"), [(index, n % 3) for n, index in enumerate(BURNS)] + [(BURNS[-1], 2)]
)
def test_a_centimetre_a_second_is_caught(engine, index, axis):
    assert "velocity error" in failed(with_dv(GOOD, index, lambda dv: dv + 1e-5 * np.eye(3)[axis]), engine)


def test_a_wrong_sign_is_caught(engine):
    assert "rendezvous miss" in failed(with_dv(GOOD, BURNS[2], lambda dv: -dv), engine)


def test_a_wrong_node_is_caught(engine):
    spoiled = with_leg(GOOD, BURNS[0], trigger=AtNode(np.array([0.0, 0.0, 1.0]), ascending=False))
    assert {"burn time", "goal inclination"} <= failed(spoiled, engine)


@pytest.mark.parametrize("index", [BURNS[0], BURNS[-1]])
def test_a_dropped_burn_is_caught(engine, index):
    assert "burns flown" in failed(with_leg(GOOD, index, burn=None), engine)


def test_a_dropped_leg_is_caught(engine):
    spoiled = replace(GOOD, flight_plan=replace(GOOD.flight_plan, legs=GOOD.flight_plan.legs[:-1]))
    assert {"burns flown", "slot angle"} <= failed(spoiled, engine)


def test_a_late_burn_is_caught(engine):
    assert "burn time" in failed(with_leg(GOOD, BURNS[2], trigger=After(0.05)), engine)


def test_a_planner_that_phases_the_wrong_way_is_caught_though_it_predicts_itself_well(monkeypatch):
    right = kernels.phasing_period
    monkeypatch.setattr(kernels, "phasing_period", lambda period, gain, count: right(period, -gain, count))
    families = {check.family for check in bp.verify("two-rendezvous").failures}
    assert {"rendezvous miss", "rendezvous angle", "stay distance", "slot angle"} <= families
    assert "position error" not in families


def test_a_planner_that_aims_at_the_wrong_plane_is_caught(monkeypatch):
    right = transfer.plane_axes
    monkeypatch.setattr(transfer, "plane_axes", lambda inclination, raan: right(inclination, -raan))
    mission = bp.Mission(start={"altitude": "500 km"}).transfer(
        altitude="900 km", inclination="9 deg", raan="40 deg"
    )
    assert [check.family for check in bp.verify(mission).failures] == ["goal node"]


def test_a_sloppy_integrator_fails_the_conservation_checks():
    from sim.engines.scipy_engine import ScipyEngine
    from sim.replay import fly

    sloppy = ScipyEngine(1e-7)
    families = {
        check.family
        for check in check_flight(GOOD.mission, GOOD, fly(GOOD.flight_plan, sloppy), sloppy).failures
    }
    assert {"energy drift", "momentum drift"} <= families


def test_a_stay_is_checked_between_its_ends():
    # Tilted orbits part by r sin i and meet again after one revolution.
    orbit = {"radius": "7000 km"}
    mission = bp.Mission(start=orbit, targets={"t": {**orbit, "inclination": "0.01 deg"}})
    (failure,) = bp.verify(mission.stay(target="t", revolutions=1)).failures
    assert failure.actual == pytest.approx(7000 * math.radians(0.01), rel=1e-3)


@pytest.mark.parametrize(
    ("tables", "family"),
    [
        ({"limits": {"max_dv": "4494 m/s"}}, "total Δv"),
        ({"limits": {"deadline": "385159 s"}}, "duration"),
        ({"limits": {"min_altitude": "99.9 km", "max_dv": "4495 m/s", "deadline": "385160 s"}}, None),
        ({"spacecraft": {"mass": "1000 kg", "dry_mass": "218 kg", "isp": "300 s"}}, "propellant"),
        ({"spacecraft": {"mass": "1000 kg", "dry_mass": "216 kg", "isp": "300 s"}}, None),
    ],
)
def test_limits_are_held(tables, family):
    failures = bp.verify(bp.load("two-rendezvous").replace(**tables)).failures
    assert [check.family for check in failures] == ([family] if family else [])


@pytest.mark.parametrize(
    ("quantity", "right", "wrong", "within"),
    [
        ("radius", "9000 km", "9000.2 km", "100 m"),
        ("altitude", "2621.863 km", "2622.1 km", "100 m"),
        ("semi_major_axis", "9000 km", "8000 km", "1 km"),
        ("period", "8497.2 s", "8498 s", "0.1 s"),
        ("c3", "-44.289 km2/s2", "-22.144 km2/s2", "1000 m2/s2"),
        ("eccentricity", 0, 0.01, 0.001),
        ("inclination", "10 deg", "10.1 deg", "0.01 deg"),
        ("raan", "360 deg", "0.1 deg", "0.01 deg"),
        ("elapsed", "3560.5 s", "1 h", "1 s"),
        ("total_dv", "887.6 m/s", "890 m/s", "0.1 m/s"),
    ],
)
def test_a_false_claim_fails_and_a_true_one_passes(quantity, right, wrong, within):
    start = bp.Mission(start={"radius": "7000 km", "inclination": "10 deg"})
    claims = [{quantity: value, "within": within} for value in (right, wrong)]
    checks = bp.verify(start.transfer(radius="9000 km", expect=claims)).checks
    assert [check.passed for check in checks if "claimed" in check.name] == [True, False]


def test_a_crash_ends_the_flight_as_a_failure():
    mission = (
        bp.Mission(start={"altitude": "300 km"})
        .burn(["-500 m/s", "0 m/s", "0 m/s"], "VNB")
        .wait(duration="2 h")
    )
    assert "hit the surface" in bp.verify(mission).failures[0].explanation


@pytest.mark.parametrize("bound", ["equal", "at most", "at least"])
def test_nan_never_passes(bound):
    assert not Check("", "", 0.0, math.nan, 1.0, "km", bound=bound).passed


def test_an_early_dip_is_not_forgiven_because_the_mission_is_long():
    start = {"perigee_altitude": "99.99 km", "apogee_altitude": "geo", "true_anomaly": "-20 deg"}
    verdict = bp.verify(
        bp.Mission(start=start).wait(until="apoapsis").transfer(altitude="geo").wait(duration="60 d")
    )
    assert [check.name for check in verdict.failures] == ["lowest altitude"]


def test_the_peak_of_a_stay_is_found_between_samples():
    farthest = 2 * 42164.1729 * math.sin(math.radians(0.5))
    mission = bp.Mission(
        start={"altitude": "geo"}, targets={"t": {"altitude": "geo", "inclination": "1 deg"}}
    )
    (failure,) = bp.verify(
        mission.stay(target="t", duration="10 h", within=f"{farthest - 0.001} km")
    ).failures
    assert failure.actual == pytest.approx(farthest, abs=1e-5)


def test_a_planner_that_launches_the_wrong_way_is_caught(monkeypatch):
    right = launch.level_velocity_for_azimuth
    monkeypatch.setattr(
        launch, "level_velocity_for_azimuth", lambda speed, ground, azimuth: right(speed, ground, -azimuth)
    )
    mission = bp.Mission(start={"latitude": "28.5 deg"}).launch(altitude="300 km", azimuth="60 deg")
    assert [check.family for check in bp.verify(mission).failures] == ["goal azimuth"]


def test_a_lift_off_that_is_too_steep_is_caught(engine):
    mission = bp.Mission(start={"latitude": "28.5 deg"}).launch(altitude="300 km", elevation="10 deg")
    good = closed_form_plan(document_of(mission))
    up = good.mission.start.r / good.mission.start.radius
    assert not failed(good, engine)
    assert "goal elevation" in failed(with_dv(good, 0, lambda dv: dv + 1e-5 * up), engine)


def test_a_spoiled_escape_is_caught_by_its_periapsis(engine):
    mission = bp.Mission(start={"altitude": "300 km"}).burn(["1 km/s", "4 km/s", "0 km/s"], "RTN")
    good = closed_form_plan(document_of(mission))
    assert not failed(good, engine)
    assert "periapsis radius" in failed(with_dv(good, 0, lambda dv: dv + np.array([1e-4, 0, 0])), engine)


def test_a_planner_that_skips_the_far_point_is_caught(monkeypatch):
    right = cheapest.line_route
    monkeypatch.setattr(cheapest, "line_route", lambda *arguments: right(*arguments[:4]))
    mission = bp.Mission(start={"altitude": "300 km"}).transfer(altitude="geo", via_altitude="90000 km")
    assert [check.family for check in bp.verify(mission).failures] == ["goal via"]


def test_a_planner_that_moves_the_node_unasked_is_caught(monkeypatch):
    right = transfer.plane_axes
    monkeypatch.setattr(transfer, "plane_axes", lambda inclination, raan: right(inclination, raan + 1))
    mission = bp.Mission(start={"altitude": "300 km", "inclination": "30 deg"}).transfer(
        altitude="geo", inclination="10 deg"
    )
    assert [check.family for check in bp.verify(mission).failures] == ["goal node"]
