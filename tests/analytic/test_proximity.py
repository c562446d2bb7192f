"""A set time, hold points and keep_out. The flights are held to `oracle`, and to Clohessy and Wiltshire."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from judging import held_to, with_first_step
from oracle import GEO, MU, RADIUS, kepler, refly

import burnproof as bp
from analytic.planner import plan_mission
from burnproof.api.verify import record_of
from sim.engines import engine_named
from sim.replay import fly
from validation.checks.check import CheckKind
from validation.suites.random_missions import random_meeting
from validation.verification import verify_plan

ISS = {"altitude": "420 km", "inclination": "51.6 deg", "raan": "120 deg"}
MOLNIYA = {"perigee_altitude": "600 km", "apogee_altitude": "39750 km", "inclination": "63.4 deg"}
DRAGON = {"mass": "12000 kg", "isp": "300 s", "thrust": "800 N"}
CORRECTED = {"forces": ["j2", "sun", "moon"], "correct": True, "engine": "taylor"}


def near(orbit, lead, **tables):
    return bp.Mission(start=orbit, targets={"a": orbit | {"lead": f"{lead} deg"}}, **tables)


def ranges(document, times):
    target = document["targets"]["a"]
    return [
        np.linalg.norm(refly(document, t)[0] - kepler(target["r_km"], target["v_km_s"], t)[0]) for t in times
    ]


@pytest.mark.parametrize(("metres", "share"), [(10, 0.01), (10, 0.5), (2000, 0.3)])
def test_a_short_hop_costs_what_the_linear_equations_say(metres, share):
    rate, angle = math.sqrt(MU / GEO**3), math.tau * share
    sin, cos = math.sin(angle), math.cos(angle)
    reach = np.array([[sin, 2 * (1 - cos)], [2 * (cos - 1), 4 * sin - 3 * angle]]) / rate
    mission = near({"altitude": "geo"}, math.degrees(metres / 1000 / GEO))
    verdict = bp.verify(mission.rendezvous("a", duration=f"{angle / rate} s", burns=2))
    assert verdict.passed
    assert verdict.total_dv_km_s == pytest.approx(
        2 * np.linalg.norm(np.linalg.solve(reach, [0, metres / 1000])), rel=1e-3
    )


def test_at_180_degrees_the_plane_change_is_split():
    time = math.pi * math.sqrt(((RADIUS + 300 + GEO) / 2) ** 3 / MU)
    start, lead = (
        {"altitude": "300 km", "inclination": "28.5 deg"},
        180 - math.degrees(time * math.sqrt(MU / GEO**3)),
    )
    mission = bp.Mission(start=start, targets={"a": {"altitude": "geo", "true_anomaly": f"{lead} deg"}})
    verdict = bp.verify(mission.rendezvous("a", duration=f"{time} s", burns=2))
    assert verdict.passed
    assert verdict.total_dv_km_s == pytest.approx(4.2313, abs=1e-4)  # all at the apogee, it is 4.256


@pytest.mark.parametrize("mode", [{}, CORRECTED | {"finite": True}], ids=["ideal", "finite"])
def test_the_last_firing_ends_at_the_set_time(mode):
    verdict = bp.verify(
        near(ISS, 0.5, spacecraft=DRAGON).wait(duration="1 h").rendezvous("a", duration="4 h"), **mode
    )
    last = verdict.to_dict()["burns"][-1]
    assert verdict.passed, verdict.failures
    assert last["t_s"] + last["duration_s"] == pytest.approx(5 * 3600, abs=0.01)


def test_arriving_early_and_waiting_is_not_on_time():
    record = record_of(bp.verify(near(ISS, 0.5).rendezvous("a", duration="1 h").wait(duration="1 h")))
    legs = tuple(replace(leg, step=1) for leg in record.plan.flight_plan.legs)
    flight = fly(replace(record.flight.plan, legs=legs), record.engine)
    judged = held_to(replace(record, flight=flight), near(ISS, 0.5).rendezvous("a", duration="2 h"))
    assert [check.family for check in judged.failures if check.kind is CheckKind.GOAL] == ["arrival time"]


def test_a_time_too_short_is_refused_with_one_that_will_do():
    with pytest.raises(bp.InputError, match="the time is too short") as refusal:
        bp.verify(near(ISS, 120).rendezvous("a", duration="10 min"))
    assert bp.verify(
        near(ISS, 120).rendezvous("a", duration=re.search(r'duration = "(.*?)"', str(refusal.value))[1])
    ).passed


@pytest.mark.parametrize(
    ("keys", "tables", "phrase"),
    [
        (
            {"behind": "100 m"},
            {"limits": {"keep_out": "200 m"}},
            r'inside keep_out \(200 m\). Give behind = "240 m"',
        ),
        ({}, {"limits": {"keep_out": "200 m"}}, 'ends at "a", inside keep_out'),
        ({"behind": "9000 km"}, {}, "too far round"),
        ({"duration": "3 h", "revolutions": 2}, {}, "revolutions shapes a route"),
        (
            {"duration": "3 h"},
            {"finite": True, "spacecraft": DRAGON | {"thrust": "1 N"}},
            "this engine cannot give",
        ),
    ],
)
def test_what_cannot_be_done_is_refused(keys, tables, phrase):
    with pytest.raises(bp.InputError, match=phrase):
        bp.verify(near(ISS, 2, **tables).rendezvous("a", **keys))


@pytest.mark.parametrize(("orbit", "behind"), [(ISS, 0.25), (ISS, -3), (MOLNIYA, 10)])
def test_a_hold_point_is_on_the_targets_orbit_at_that_distance(orbit, behind):
    verdict = bp.verify(near(orbit, 3).rendezvous("a", behind=f"{behind} km").stay(revolutions=1))
    document = verdict.to_dict()
    (met,), target = document["rendezvous"], document["targets"]["a"]
    r, v = refly(document, met["t_s"] + 1e-6)
    there, velocity = kepler(target["r_km"], target["v_km_s"], met["t_s"] + 1e-6)
    assert verdict.passed, verdict.failures
    assert np.linalg.norm(there - r) * np.sign((there - r) @ v) == pytest.approx(behind, abs=1e-4)
    assert np.cross(r, v) == pytest.approx(np.cross(there, velocity), abs=1e-4)
    assert bp.verify(verdict.as_burns()).passed


def test_a_small_hold_point_is_not_lost_in_the_usual_tolerance():
    record = record_of(bp.verify(near(ISS, 0.01).rendezvous("a", behind="50 m", duration="1 h"), **CORRECTED))
    judged = with_first_step(record, behind=0.052)
    assert record.passed
    assert "rendezvous miss" in {check.family for check in judged.failures}


@pytest.mark.parametrize("mode", [{}, CORRECTED], ids=["ideal", "corrected"])
def test_a_hop_past_the_target_goes_round_keep_out(mode):
    """The plain loop passes 424 m under it."""
    hops = (
        near({"altitude": "geo"}, 0.05)
        .rendezvous("a", behind="1 km", revolutions=2)
        .rendezvous("a", behind="-1 km")
    )
    plain, kept = bp.verify(hops), bp.verify(hops.replace(limits={"keep_out": "500 m"}), **mode)
    assert plain.to_dict()["closest_approaches"][1]["distance_km"] == pytest.approx(
        4 * 2 / (6 * math.pi), abs=1e-3
    )
    assert "passes 424" in " ".join(plain.notes)
    assert kept.passed, kept.failures
    assert mode or min(ranges(kept.to_dict(), np.linspace(0, kept.duration_s, 1500))) >= 0.5


@pytest.mark.parametrize(("keep_out", "passes"), [("395 m", True), ("405 m", False)])
def test_a_head_on_pass_between_samples_is_found(engine, keep_out, passes):
    other = {"altitude": "700.4 km", "inclination": "180 deg", "true_anomaly": "37 deg"}
    mission = bp.Mission(start={"altitude": "700 km"}, targets={"a": other}, limits={"keep_out": keep_out})
    plan = record_of(bp.verify(mission.wait(duration="1 h"))).plan
    record = verify_plan(plan.mission, plan, engine)
    (approach,) = record.approaches
    assert (approach.distance, approach.relative_speed) == pytest.approx((0.4, 15.008), abs=1e-3)
    assert record.passed == passes


def test_the_servicer_holds_off_both_clients_and_has_a_close_up():
    verdict = bp.verify("servicer", engine="taylor")
    nearest = [
        one["distance_km"] for one in verdict.to_dict()["closest_approaches"] if one["distance_km"] < 100
    ]
    assert verdict.passed, verdict.failures
    assert nearest == pytest.approx([1] * 5, abs=1e-3)
    assert [ax.get_xlabel() for ax in bp.plot.relative(verdict).axes][2::3] == ["Ahead (m)"] * 2


def test_runs_miss_the_hold_point_and_not_the_target():
    mission = near(ISS, 0.1, dispersions={}, limits={"keep_out": "1 km"}).rendezvous("a", behind="2 km")
    runs = bp.disperse(mission, runs=3)
    assert runs.rendezvous[0].miss_km.p99 < 1e-3
    assert "keep_out is checked on the flight with no errors" in " ".join(runs.notes)


@pytest.mark.parametrize(
    ("altitude", "limits", "most", "days"), [(400, {}, 0.125, 7), (600, {"deadline": "10 d"}, 0.17, 10)]
)
def test_j2_is_left_to_turn_the_node(altitude, limits, most, days):
    """By thrust, 3° costs 310 m/s. The Hohmann transfer is 111 m/s, and 0.3° a day needs a drift orbit 133 km lower."""
    pytest.importorskip("heyoka")
    start, target = (
        ISS | {"altitude": f"{altitude} km", "raan": "123 deg"},
        ISS | {"altitude": "600 km", "lead": "97 deg"},
    )
    verdict = bp.verify(
        bp.Mission(start=start, targets={"a": target}, limits=limits).rendezvous("a"), **CORRECTED
    )
    assert verdict.passed, verdict.failures
    assert verdict.total_dv_km_s < most
    assert verdict.duration_s < days * 86400


@pytest.mark.parametrize("seed", range(24))
def test_a_random_meeting_passes(seed):
    mission = random_meeting(seed)
    assert verify_plan(mission, plan_mission(mission), engine_named("taylor")).failures == ()


def test_a_behind_of_its_own_is_measured_afresh_on_an_ellipse():
    """At the apogee, the point that was met 10 km behind is 1.5 km behind."""
    stayed = near(MOLNIYA, 1).rendezvous("a", behind="10 km").stay(duration="6 h")
    assert [one.family for one in bp.verify(stayed.stay(duration="1 min", behind="10 km")).failures] == [
        "stay distance"
    ]
    assert bp.verify(bp.verify(stayed.stay(duration="1 min")).as_burns()).passed
    assert bp.verify(stayed.rendezvous("a", behind="10 km")).passed


def test_three_burns_cost_about_the_plane_change():
    target = {"altitude": "500 km", "inclination": "58.5 deg", "true_anomaly": "40 deg"}
    mission = bp.Mission(start={"altitude": "500 km", "inclination": "28.5 deg"}, targets={"a": target})
    turn = 2 * math.sqrt(MU / (RADIUS + 500)) * math.sin(math.radians(15))
    assert bp.plan(mission.rendezvous("a", duration="2 d", burns=3)).total_dv_km_s < 1.02 * turn


def test_a_hold_point_beside_another_target_is_refused():
    targets = {name: {"altitude": "geo", "lead": f"{lead} deg"} for name, lead in (("a", 1), ("b", 0.98))}
    mission = bp.Mission(start={"altitude": "geo"}, targets=targets, limits={"keep_out": "20 km"})
    with pytest.raises(bp.InputError, match='km from "b", inside keep_out'):
        bp.plan(mission.rendezvous("a", behind="25 km"))
