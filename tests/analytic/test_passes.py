"""Burns spread over passes. The figures are from separate optimisations, or from the rocket equation."""

import math
import re

import numpy as np
import pytest
from oracle import MU, RADIUS

import burnproof as bp

COMSAT = {"mass": "5500 kg", "isp": "321 s", "thrust": "450 N"}
GTO = {
    "perigee_altitude": "250 km",
    "apogee_altitude": "35786 km",
    "inclination": "6 deg",
    "argument_of_perigee": "178 deg",
}
GEO = {"altitude": "geo", "inclination": "0 deg"}
SMALLSAT = {"mass": "150 kg", "isp": "220 s", "thrust": "1 N"}
SUN_SYNCHRONOUS = {"altitude": "500 km", "inclination": "97.4 deg"}
AS_FLOWN = {"finite": True, "correct": True}


def comsat(**tables):
    return bp.Mission(**{"spacecraft": COMSAT, "start": GTO, **tables})


def passing(mission, **options):
    verdict = bp.verify(mission, engine="taylor", **options)
    assert verdict.failures == ()
    return verdict


def firings(verdict):
    return [burn for burn in verdict.to_dict()["burns"] if burn["label"] != "trim"]


def hohmann(low, high):
    middle = (low + high) / 2
    return math.sqrt(MU / low) * (math.sqrt(high / middle) - 1) + math.sqrt(MU / high) * (
        1 - math.sqrt(low / middle)
    )


def advised(verdict, key):
    return re.search(rf'\b{key} = "([^"]+)"', " ".join(verdict.notes))[1]


@pytest.fixture(scope="module")
def to_slot():
    return passing("comsat-to-slot")


def test_a_comsat_reaches_its_slot(to_slot):
    assert to_slot.total_dv_km_s < 1.520
    assert to_slot.at("end").longitude_deg == pytest.approx(19.2, abs=2e-4)
    assert max(burn["duration_s"] for burn in firings(to_slot)) <= 5400
    assert passing("comsat-to-slot", forces="none").total_dv_km_s < 1.510


def test_the_passes_survive_being_written_as_burns_and_as_an_opm(to_slot, tmp_path):
    for again in (to_slot.as_burns(), *bp.export(to_slot, opm=tmp_path / "a.opm")):
        verdict = passing(again)
        lengths = [[burn["duration_s"] for burn in one.to_dict()["burns"]] for one in (verdict, to_slot)]
        assert lengths[0] == pytest.approx(lengths[1], abs=1e-4)
        assert verdict.at("end").r_km == pytest.approx(to_slot.at("end").r_km, abs=1e-3)
        assert "longest firing" in [check.family for check in verdict.checks]


@pytest.mark.parametrize(("burns", "least"), [(3, 1504.5), (4, 1501.1)])
def test_the_closed_form_estimates_the_loss(burns, least):
    plan = bp.plan(comsat().transfer(**GEO, burns=burns))
    assert 1000 * plan.total_dv_km_s == pytest.approx(1496.8, abs=0.05)
    assert 1000 * (plan.total_dv_km_s + plan.estimated_loss_km_s) == pytest.approx(least, abs=0.2)


@pytest.mark.parametrize("longitude", range(-180, 180, 45))
def test_the_orbits_between_the_passes_phase_for_nothing(longitude):
    limits = {"max_burn": "90 min", "deadline": "4 d"}
    verdict = passing(comsat(limits=limits).transfer(**GEO, longitude=f"{longitude} deg"))
    assert 1000 * verdict.total_dv_km_s == pytest.approx(1496.8, abs=0.1)
    assert all(burn["propellant_kg"] * 321 * 9.80665 / 450 < 5400.01 for burn in firings(verdict))


def test_passes_meet_a_target():
    mission = comsat(targets={"a": {"altitude": "geo", "longitude": "-60 deg"}}, **AS_FLOWN)
    verdict = passing(mission.rendezvous("a", burns=3))
    assert len(firings(verdict)) == 3
    assert 1000 * verdict.total_dv_km_s == pytest.approx(1504.5, abs=1.5)
    looped = passing(mission.rendezvous("a", burns=5, revolutions=5))
    assert [burn["label"] for burn in firings(looped)][3:] == ["start phasing", "end phasing"]


def test_a_burn_is_split_only_when_that_pays():
    assert len(bp.plan(comsat().transfer(**GEO)).burns) == 2
    assert len(bp.plan(comsat(finite=True).transfer(**GEO)).burns) > 3
    assert (
        len(bp.plan(comsat(finite=True, spacecraft=COMSAT | {"thrust": "20 kN"}).transfer(**GEO)).burns) == 2
    )


def test_perigee_burns_climb_out_of_low_orbit():
    start = {"altitude": "300 km", "inclination": "28.5 deg"}
    verdict = passing(comsat(start=start, **AS_FLOWN).transfer(**GEO))
    assert 4231.3 < 1000 * verdict.total_dv_km_s < 1.015 * 4231.3


@pytest.mark.parametrize("forces", ["none", "j2"])
def test_a_small_thruster_raises_a_low_orbit(forces):
    mission = bp.Mission(spacecraft=SMALLSAT, start=SUN_SYNCHRONOUS, **AS_FLOWN).transfer(altitude="600 km")
    ideal = hohmann(RADIUS + 500, RADIUS + 600)
    assert passing(mission, forces=forces).total_dv_km_s == pytest.approx(ideal, rel=0.05)


def test_a_plane_change_in_low_orbit_stays_above_the_floor_between_its_passes():
    mission = comsat(start={"altitude": "300 km", "inclination": "28.5 deg"})
    verdict = passing(
        mission.transfer(altitude="300 km", inclination="0 deg", plane_change="before", burns=10)
    )
    speed = math.sqrt(MU / (RADIUS + 300))
    assert verdict.total_dv_km_s == pytest.approx(
        10 * 2 * speed * math.sin(math.radians(28.5) / 20), rel=1e-4
    )


def test_a_phasing_loop_takes_more_revolutions_to_keep_under_max_burn():
    mission = bp.Mission(spacecraft=SMALLSAT, start=SUN_SYNCHRONOUS, limits={"max_burn": "10 min"})
    assert passing(mission.relocate(by="20 deg")).total_dv_km_s < 2 * 600 / 150 / 1000 * 1.01
    (failure,) = bp.verify(mission.relocate(by="20 deg", revolutions=10)).failures
    assert failure.family == "longest firing"


def test_burns_with_no_rest_between_are_one_firing():
    burn = {"direction": "prograde", "duration": "6 min"}
    mission = bp.Mission(
        spacecraft=SMALLSAT, start=SUN_SYNCHRONOUS, limits={"max_burn": "10 min"}, finite=True
    )
    (failure,) = bp.verify(mission.step("burn", **burn).step("burn", **burn)).failures
    assert (failure.family, failure.actual) == ("longest firing", pytest.approx(720))
    passing(mission.step("burn", **burn).wait(duration="7 min").step("burn", **burn))


def test_the_planner_rests_the_engine_between_two_steps():
    mission = (
        comsat(limits={"max_burn": "60 min"}).transfer(**GEO, plane_change="after").relocate(by="90 deg")
    )
    assert max(np.diff([burn.t_s for burn in bp.plan(mission).burns]) < 3600) == 0
    passing(mission)


def test_a_step_flies_its_own_engine():
    mission = comsat(start={"altitude": "geo"}, **AS_FLOWN).relocate(
        by="5 deg", revolutions=5, thrust="22 N", isp="290 s"
    )
    for burn in passing(mission, forces="j2,moon").to_dict()["burns"]:
        assert burn["propellant_kg"] == pytest.approx(22 * burn["duration_s"] / (290 * 9.80665))


@pytest.mark.parametrize(
    ("limits", "keys", "enough"),
    [({"max_burn": "90 min"}, {"burns": 2}, 3), ({}, {"burns": 1, "longitude": "10 deg"}, 2)],
)
def test_too_few_burns_are_refused_with_the_number_that_works(limits, keys, enough):
    with pytest.raises(bp.InputError, match=f"Use burns = {enough} or more"):
        bp.plan(comsat(limits=limits).transfer(**GEO, **keys))
    assert len(firings(passing(comsat(limits=limits).transfer(**GEO, **keys | {"burns": enough})))) == enough


def test_too_little_thrust_for_the_deadline_gets_figures_that_work():
    limits = {"max_burn": "45 min", "deadline": "2 d"}
    mission = comsat(limits=limits, **AS_FLOWN).transfer(**GEO, longitude="19.2 deg")
    late = bp.verify(mission, engine="taylor")
    assert [check.family for check in late.failures] == ["duration"]
    passing(mission.replace(limits=limits | {"deadline": advised(late, "deadline")}))
    passing(mission.replace(spacecraft=COMSAT | {"thrust": advised(late, "thrust")}))


def test_the_passes_leave_time_for_later_steps():
    mission = comsat(limits={"max_burn": "90 min", "deadline": "5.2 d"}).transfer(**GEO, longitude="19.2 deg")
    passing(mission.wait(duration="2.5 d"))


def test_too_little_propellant_gets_figures_that_work():
    craft = COMSAT | {"dry_mass": "3500 kg"}
    mission = comsat(spacecraft=craft, **AS_FLOWN).transfer(**GEO, burns=3)
    dry = bp.verify(mission, engine="taylor")
    assert "propellant ran out" in dry.failures[0].explanation
    assert float(advised(dry, "dry_mass").split()[0]) == pytest.approx(
        5500 * math.exp(-1504.5 / 321 / 9.80665), abs=2
    )
    for key in ("dry_mass", "mass"):
        passing(mission.replace(spacecraft=craft | {key: advised(dry, key)}))


def test_optimize_keeps_the_passes_and_the_engines():
    mission = comsat().transfer(**GEO, longitude="19.2 deg", burns=3).relocate(by="30 deg", isp="290 s")
    best = bp.optimize(mission, deadline="20 d")
    passes = [burn for burn in firings(best.verdict) if burn["step"] == 1]
    start = firings(best.verdict)[len(passes)]
    assert (best.passed, len(passes)) == (True, 3)
    assert best.saved_dv_km_s > 0.04
    assert start["propellant_kg"] / np.linalg.norm(start["dv_km_s"]) == pytest.approx(
        3419 / 290 / 9.80665e-3, rel=2e-3
    )


def test_optimize_hurries_the_passes_of_a_corrected_mission():
    mission = comsat(**AS_FLOWN).transfer(**GEO, longitude="19.2 deg")
    best = bp.optimize(mission, deadline="2.6 d")
    assert (best.passed, best.duration_s < 2.6 * 86400 < best.original.duration_s) == (True, True)
    assert len(firings(best.verdict)) >= 3


@pytest.mark.parametrize(
    ("mission", "phrase"),
    [
        (
            lambda: comsat().transfer(**GEO, longitude="0 deg", burns=3, revolutions=2),
            "Leave out one of the two",
        ),
        (lambda: comsat(start=GEO).transfer(**GEO, burns=2), "no burn to spread"),
        (
            lambda: comsat(spacecraft={}, limits={"max_burn": "1 h"}).transfer(**GEO),
            "needs a mass and a thrust",
        ),
        (lambda: comsat(limits={"max_burn": "10 s"}).transfer(**GEO), "the limit is 200. Use a thrust of"),
    ],
)
def test_what_cannot_be_spread_is_refused(mission, phrase):
    with pytest.raises(bp.InputError, match=phrase):
        bp.plan(mission())


def test_optimize_never_hands_one_engine_s_work_to_another():
    craft = {"mass": "3000 kg", "isp": "1600 s", "dry_mass": "2200 kg"}
    mission = comsat(spacecraft=craft, targets={"a": {"altitude": "geo", "longitude": "50 deg"}})
    assert not bp.optimize(
        mission.transfer(**GEO, isp="320 s").rendezvous("a", revolutions=10), deadline="15 d"
    )


def test_an_opm_carries_a_step_s_thrust(tmp_path):
    mission = comsat(limits={"max_burn": "30 min"}).burn(["20 m/s", "0 m/s", "0 m/s"], "VNB", thrust="10 N")
    (failure,) = bp.verify(*bp.export(mission, opm=tmp_path / "a.opm")).failures
    assert failure.actual == pytest.approx(5500 * 20 / 10, rel=0.005)


@pytest.mark.parametrize(
    ("dv", "claim"), [("1000 m/s", []), ("280 m/s", {"perigee_altitude": "6000 km", "within": "1 km"})]
)
def test_a_duration_does_not_get_a_burn_past_max_burn(dv, claim):
    mission = comsat(limits={"max_burn": "60 min"}, **AS_FLOWN).wait(until="apoapsis")
    verdict = bp.verify(
        mission.burn([dv, "0 m/s", "0 m/s"], "VNB", duration="55 min", expect=claim), engine="taylor"
    )
    assert not verdict


def test_a_perigee_is_lowered_in_passes_under_j2():
    craft = {"mass": "750 kg", "isp": "220 s", "thrust": "4 N"}
    mission = bp.Mission(
        spacecraft=craft,
        start=SUN_SYNCHRONOUS | {"altitude": "700 km"},
        limits={"max_burn": "20 min"},
        forces=["j2"],
    )
    assert 9 <= len(bp.plan(mission.transfer(perigee_altitude="500 km")).burns) <= 12


def test_a_far_point_is_met_by_long_firings():
    verdict = passing(comsat(**AS_FLOWN).transfer(**GEO, via_altitude="60000 km", burns=3))
    burn = firings(verdict)[1]
    heights = [
        verdict.at(f"{burn['t_s'] + share * burn['duration_s']} s").altitude_km
        for share in np.linspace(0, 1, 101)
    ]
    assert max(heights) == pytest.approx(60000, abs=0.2)
