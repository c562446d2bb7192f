"""The corrector keeps the route that was written, and goes by where the flight has come to."""

import math
from dataclasses import replace

import numpy as np
import pytest
from judging import held_to, with_first_step

import burnproof as bp
from burnproof.api.verify import record_of
from sim.flight_plan import BurnKind
from sim.replay import fly

LOW = {"altitude": "500 km", "inclination": "51.6 deg"}
DRIFTED = bp.Mission(forces=["j2", "tesseral"], start={"altitude": "geo", "longitude": "30 deg"}).wait(
    duration="90 d"
)


def corrected(mission):
    verdict = bp.verify(mission, correct=True, engine="taylor")
    assert verdict.failures == ()
    return verdict


def sizes(verdict):
    return {burn["label"]: 1000 * np.linalg.norm(burn["dv_km_s"]) for burn in verdict.to_dict()["burns"]}


def test_a_separate_loop_is_flown_after_the_transfer():
    mission = bp.Mission(
        forces=["j2"],
        start={"altitude": "300 km", "inclination": "28.5 deg"},
        targets={"t": {"altitude": "geo", "lead": "20 deg"}},
    ).rendezvous("t", phasing="separate", revolutions=1)
    verdict = corrected(mission)
    arrival = next(burn for burn in verdict.to_dict()["burns"] if burn["label"] == "arrival")
    assert np.linalg.norm(arrival["r_km"]) == pytest.approx(42164, abs=500)
    assert sizes(verdict)["end phasing"] == pytest.approx(sizes(verdict)["start phasing"], rel=0.05)


# By then the satellite has drifted to 37.15° E. Each degree a day costs 5.69 m/s.
@pytest.mark.parametrize(
    ("keys", "moved"),
    [
        ({"longitude": "32 deg", "revolutions": 10, "direction": "behind"}, -5.15),
        ({"longitude": "30 deg", "revolutions": 10, "direction": "ahead"}, 352.85),
        ({"longitude": "-147 deg", "revolutions": 30}, 175.85),
    ],
)
def test_the_way_round_goes_by_the_flown_longitude(keys, moved):
    verdict = corrected(DRIFTED.relocate(**keys))
    days = (verdict.duration_s - 90 * 86400) / 86164.1
    assert 360 * (keys["revolutions"] - days) == pytest.approx(moved, abs=0.05)
    assert 1000 * verdict.total_dv_km_s == pytest.approx(5.69 * abs(moved / days), rel=0.35)


def test_trims_cannot_stand_in_for_a_loop_that_cannot_be_flown():
    heavy = {"altitude": "450 km", "lead": "0 deg", "mass": "5000 kg", "area": "10 m2"}
    mission = bp.Mission(
        forces=["drag"],
        spacecraft={"mass": "12 kg", "area": "0.3 m2"},
        start={"altitude": "450 km"},
        targets={"c": heavy},
    )
    mission = mission.wait(duration="5 d").rendezvous("c", revolutions=10, direction="ahead")
    failures = bp.verify(mission, correct=True, engine="taylor").failures
    assert {"loop revolutions", "loop direction"} <= {check.family for check in failures}


def test_a_transfer_in_one_plane_leaves_from_the_flown_apsis():
    mission = bp.Mission(
        forces=["drag"],
        spacecraft={"mass": "12 kg", "area": "0.3 m2"},
        start={"perigee_altitude": "200 km", "apogee_altitude": "900 km", "inclination": "51 deg"},
    )
    verdict = corrected(mission.wait(duration="5 d").transfer(altitude="900 km", from_="apoapsis"))
    leaving = verdict.at(f"{verdict.to_dict()['burns'][0]['t_s'] - 1e-3} s")
    assert leaving.true_anomaly_deg == pytest.approx(180, abs=8)


def test_a_node_that_only_the_sun_and_moon_make_can_be_chosen():
    mission = bp.Mission(forces=["j2", "sun", "moon"], start={"altitude": "geo"}).wait(duration="100 d")
    verdict = corrected(
        mission.wait(until="node").transfer(altitude="geo", inclination="0 deg", node="descending")
    )
    before = verdict.at(f"{verdict.to_dict()['burns'][0]['t_s'] - 1e-3} s")
    assert before.v_km_s[2] < 0
    assert 1000 * verdict.total_dv_km_s == pytest.approx(3075 * math.radians(before.inclination_deg), rel=0.2)


@pytest.mark.parametrize("finite", [False, True])
def test_a_duration_that_the_engine_cannot_keep_is_named_in_the_last_line(finite):
    craft = {"mass": "1000 kg", "isp": "300 s", "thrust": "0.09 N"}
    mission = bp.Mission(spacecraft=craft, start=LOW).burn(
        ["50 m/s", "0 m/s", "0 m/s"], "VNB", duration="60 s"
    )
    verdict = bp.verify(mission, finite=finite)
    assert "0.09 N engine cannot fly" in verdict.to_dict()["covers"]
    assert any("flown with 826 N" in note for note in verdict.notes)


def test_a_deadline_counts_the_whole_of_a_burn_that_is_flown_as_an_impulse():
    mission = bp.Mission(start=LOW, limits={"deadline": "1 h"})
    (failure,) = bp.verify(mission.burn(["50 m/s", "0 m/s", "0 m/s"], "VNB", duration="100 min")).failures
    assert (failure.family, failure.actual) == ("duration", 6000)


def test_a_plane_change_with_nothing_to_place_is_named():
    verdict = bp.verify(bp.Mission(start=LOW).transfer(altitude="800 km", plane_change="after"))
    assert any("plane_change has nothing to place" in note for note in verdict.notes)


@pytest.mark.parametrize(
    ("right", "wrong"), [("BURNPROOF_FORCES", "BURNPROOF_FORCE"), ("= false", "= flase")]
)
def test_a_misspelt_setting_of_ours_in_an_opm_is_refused(tmp_path, right, wrong):
    (path,) = bp.export("slot-move", opm=tmp_path / "plan.opm")
    path.write_text(path.read_text().replace(right, wrong))
    with pytest.raises(bp.InputError, match="Did you mean"):
        bp.verify(path)


def test_the_parts_of_a_split_burn_stay_at_one_end_of_the_orbit():
    stage = {"mass": "12000 kg", "isp": "450 s", "thrust": "100 kN"}
    start = {
        "altitude": "468.56 km",
        "inclination": "28.5 deg",
        "raan": "135.56 deg",
        "true_anomaly": "305.785 deg",
    }
    mission = bp.Mission(
        spacecraft=stage, start=start, targets={"a": {"altitude": "geo", "lead": "160.39 deg"}}, finite=True
    )
    burns = corrected(mission.wait(until="ascending_node").rendezvous("a", phasing="departure")).to_dict()[
        "burns"
    ]
    assert all(np.linalg.norm(burn["r_km"]) < 10_500 for burn in burns if "part" in burn["label"])


def failures_with(mission, **keys):
    """The failures of a one-step flight that is held to other keys."""
    record = record_of(bp.verify(mission, engine="taylor"))
    assert record.passed
    return {check.family for check in with_first_step(record, **keys).failures}


def test_the_long_way_round_is_not_the_shortest():
    mission = bp.Mission(start={"altitude": "geo", "longitude": "0 deg"}).relocate(
        longitude="100 deg", direction="behind", revolutions=5
    )
    assert failures_with(mission, direction="shortest") == {"loop length"}


def test_a_loop_inside_a_split_burn_is_not_a_separate_one():
    mission = bp.Mission(start=LOW, targets={"t": {"altitude": "geo", "lead": "20 deg"}})
    assert failures_with(mission.rendezvous("t", phasing="departure"), phasing="separate") == {"loop start"}


def test_a_main_burn_cannot_pass_for_a_trim():
    mission = bp.Mission(start=LOW).transfer(altitude="geo", burns=3)
    record = record_of(bp.verify(mission, engine="taylor"))
    *legs, last = record.flight.plan.legs
    last = replace(last, burn=replace(last.burn, kind=BurnKind.TRIM))
    flight = fly(replace(record.flight.plan, legs=(*legs, last)), record.engine)
    assert {check.family for check in held_to(replace(record, flight=flight), mission).failures} == {
        "burn count",
        "trims",
    }
