"""`dispose`: the graveyard's rule is 47 CFR 25.283's, and the burns are held to vis-viva."""

import math

import numpy as np
import pytest
from judging import held_to
from oracle import GEO, MU, RADIUS

import burnproof as bp
from burnproof.api.verify import record_of

FORCES = ["j2", "tesseral", "sun", "moon", "srp"]
COMSAT = {"mass": "2000 kg", "area": "20 m2"}
CUBESAT = {"mass": "12 kg", "isp": "220 s", "thrust": "1 N", "area": "0.1 m2"}
LOW = {"altitude": "550 km", "inclination": "97.6 deg"}


def at_geo(craft=COMSAT, **tables):
    return bp.Mission(start={"altitude": "geo"}, spacecraft=craft, **tables)


def perigee(verdict):
    end = verdict.at("end")
    return end.semi_major_axis_km * (1 - end.eccentricity)


def test_the_graveyard_is_248_km_up_and_costs_9_m_s():
    verdict = bp.verify(at_geo().dispose())
    assert verdict.passed
    assert 248 <= perigee(verdict) - GEO < 248.1
    assert verdict.total_dv_km_s == pytest.approx(0.0090, abs=5e-5)


def test_the_rule_takes_the_dry_mass():
    verdict = bp.verify(at_geo(COMSAT | {"isp": "290 s", "dry_mass": "1000 kg"}).dispose())
    assert perigee(verdict) - GEO == pytest.approx(235 + 26, abs=0.1)


def test_an_unknown_area_is_named():
    assert "0.01 m²/kg is assumed" in bp.verify(at_geo({}).dispose()).notes[0]


@pytest.mark.parametrize(
    "engine", [{}, {"thrust": "10 N", "isp": "290 s"}, {"thrust": "0.08 N", "isp": "1500 s"}]
)
def test_under_forces_the_spacecraft_stays_above_the_rule(engine):
    mission = at_geo(COMSAT | engine, forces=FORCES, finite=bool(engine)).dispose().wait(duration="3 d")
    verdict = bp.verify(mission, engine="taylor")
    times = verdict.duration_s - np.arange(0, 3 * 86400, 1800.0)
    heights = np.linalg.norm(record_of(verdict).flight.sample(times)[:, :3], axis=1) - GEO
    assert verdict.passed
    assert 248 < heights.min() < heights.max() < 275


def test_an_eccentric_orbit_is_rounded():
    start = {"perigee_altitude": "35500 km", "apogee_altitude": "36900 km"}
    verdict = bp.verify(bp.Mission(start=start, spacecraft=COMSAT).dispose())
    assert (verdict.passed, verdict.at("end").eccentricity < 0.003) == (True, True)


def test_a_graveyard_too_low_or_too_eccentric_fails():
    record = record_of(bp.verify(at_geo().dispose()))
    judged = held_to(record, at_geo(COMSAT | {"area": "21 m2"}).dispose())
    assert [check.family for check in judged.failures] == ["model flown", "graveyard perigee"]
    oval = bp.Mission(start={"perigee_altitude": "36100 km", "apogee_altitude": "36400 km"})
    judged = held_to(record_of(bp.verify(oval.wait(duration="1 h"))), oval.dispose())
    assert [check.family for check in judged.failures] == ["graveyard eccentricity"]


@pytest.mark.parametrize(
    ("start", "altitude", "words"),
    [
        ("geo", "35900 km", 'Give perigee_altitude = "36035 km"'),
        ("geo", "geo", "no place"),
        ("500 km", "900 km", "above"),
    ],
)
def test_a_perigee_that_is_no_disposal_is_refused(start, altitude, words):
    with pytest.raises(bp.InputError, match=words):
        bp.verify(bp.Mission(start={"altitude": start}, spacecraft=COMSAT).dispose(perigee_altitude=altitude))


def test_from_low_orbit_the_perigee_comes_down_to_50_km():
    verdict, high, low = bp.verify(bp.Mission(start=LOW).dispose()), RADIUS + 550, RADIUS + 50
    assert (verdict.passed, verdict.notes) == (True, ())
    assert verdict.total_dv_km_s == pytest.approx(
        math.sqrt(MU / high) - math.sqrt(MU * (2 / high - 2 / (high + low)))
    )


@pytest.mark.parametrize("tables", [{"finite": True, "forces": ["j2"]}, {"limits": {"max_burn": "5 min"}}])
def test_a_weak_engine_takes_passes(tables):
    verdict = bp.verify(bp.Mission(start=LOW, spacecraft=CUBESAT, **tables).dispose())
    assert (verdict.passed, len(verdict.plan.burns) > 1) == (True, True)
    assert perigee(verdict) - RADIUS == pytest.approx(50, abs=0.1)


@pytest.mark.parametrize("correct", [False, True])
def test_the_re_entry_that_was_asked_for_is_no_failure(correct):
    mission = bp.Mission(start=LOW, spacecraft=CUBESAT, forces=["j2", "drag"], finite=True, correct=correct)
    verdict = bp.verify(mission.dispose().wait(duration="1 d"), engine="taylor")
    assert (verdict.passed, verdict.at("end").altitude_km) == (True, pytest.approx(80))
    assert "re-entered" in verdict.notes[0]
    assert bp.verify(verdict.as_burns(), engine="taylor").passed


@pytest.mark.parametrize(
    "later",
    [
        [{"do": "wait", "duration": "1 d", "expect": {"altitude": "300 km", "within": "999 km"}}],
        [{"do": "wait", "duration": "1 d"}, {"do": "transfer", "altitude": "500 km"}],
    ],
)
def test_a_re_entry_before_other_goals_fails(later):
    mission = bp.Mission(start=LOW, spacecraft=CUBESAT, forces=["drag"], steps=[{"do": "dispose"}, *later])
    assert "steps flown" in {check.family for check in bp.verify(mission, engine="taylor").failures}


def test_min_altitude_still_holds_before_a_disposal():
    start = {"perigee_altitude": "90 km", "apogee_altitude": "500 km", "true_anomaly": "300 deg"}
    verdict = bp.verify(bp.Mission(start=start).wait(revolutions=1).dispose())
    assert [check.family for check in verdict.failures] == ["lowest altitude"]


def test_disperse_counts_the_runs_that_fall_short_of_the_graveyard():
    runs = bp.disperse(at_geo(dispersions={"burn_magnitude": "1 %"}).dispose(), runs=400)
    (under,) = (int(note.split()[0]) for note in runs.notes if "under the graveyard" in note)
    assert under == pytest.approx(300, abs=35)  # each of two burns is short half of the time


@pytest.mark.parametrize("keys", [{}, {"perigee_altitude": "36100 km"}])
def test_a_perigee_on_the_ring_is_raised_whatever_the_apogee(keys):
    start = {"perigee_altitude": "35786 km", "apogee_altitude": "38000 km"}
    verdict = bp.verify(bp.Mission(start=start, spacecraft=COMSAT).dispose(**keys))
    assert (verdict.passed, perigee(verdict) - GEO >= 248, verdict.total_dv_km_s < 0.05) == (True, True, True)


def test_a_graveyard_cannot_be_met_by_a_perigee_that_is_lower():
    start = {"perigee_altitude": "250 km", "apogee_altitude": "60000 km"}
    with pytest.raises(bp.InputError, match="above the present one of 250 km"):
        bp.verify(bp.Mission(start=start).dispose(perigee_altitude="36100 km"))


@pytest.mark.parametrize(
    ("start", "step"),
    [
        ("geo", {"do": "burn", "frame": "VNB", "dv": ["-9 m/s", "0 m/s", "0 m/s"]}),
        ("geo", {"do": "transfer", "altitude": "geo"}),
        ("500 km", {"do": "burn", "frame": "VNB", "dv": ["50 m/s", "0 m/s", "0 m/s"]}),
    ],
)
def test_a_disposal_that_is_undone_fails(start, step):
    verdict = bp.verify(bp.Mission(start={"altitude": start}, steps=[{"do": "dispose"}, step]))
    assert "undo the disposal of step 1" in verdict.failures[0].explanation


def test_a_decay_before_the_first_burn_is_no_disposal():
    start = {"perigee_altitude": "70 km", "apogee_altitude": "400 km", "true_anomaly": "270 deg"}
    verdict = bp.verify(
        bp.Mission(start=start, spacecraft=CUBESAT, forces=["drag"]).dispose(), engine="taylor"
    )
    assert "steps flown" in {check.family for check in verdict.failures}


def test_a_burn_with_no_isp_is_not_priced_at_nothing():
    mission = at_geo().relocate(by="5 deg", isp="290 s").dispose()
    assert bp.verify(mission).to_dict()["statement"]["needed_kg"] is None


def test_an_opm_keeps_the_margins(tmp_path):
    mission = at_geo(COMSAT | {"isp": "290 s", "dry_mass": "1993.5 kg"}, margins={"dv": "8 %"}).dispose()
    (path,) = bp.export(mission, opm=tmp_path / "a.opm")  # 9 m/s take 6.3 kg
    assert [check.family for check in bp.verify(path).failures] == ["propellant"]
