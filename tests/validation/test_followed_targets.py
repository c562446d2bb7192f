"""Targets that follow a file. The files, and all that is expected of the flights, come from the oracle."""

import json
import re
from functools import cache

import erfa
import numpy as np
import oracle
import pytest
from ephemerides import circle, oem_segment, oem_text

import burnproof as bp
from burnproof.api.mission import document_of
from burnproof.api.verify import record_of
from sim.replay import fly

HOUR = 3600.0
REBOOST_AT, REBOOST = 2 * HOUR, 0.002  # km/s
TILT = np.radians(51.6)
START = circle([0.0], oracle.RADIUS + 420, TILT)[0]
EARTH = {"mu_km3_s2": oracle.MU, "radius_km": oracle.RADIUS, "j2": 1.08262668e-3}
TO_WORKING_FRAME = erfa.pnm06a(2461041.5, 69.184 / 86400)  # from GCRF, on 1 January 2026
DRAGON = {"mass": "12500 kg", "isp": "300 s", "thrust": "1600 N"}
BELOW = {"altitude": "350 km", "inclination": "51.6 deg", "true_anomaly": "-10 deg"}
BESIDE = {"altitude": "420 km", "inclination": "51.6 deg", "true_anomaly": "-0.008428 deg"}  # 1 km behind
MEET = {"do": "rendezvous", "target": "station"}
STAY = {"do": "stay", "target": "station", "behind": "1 km", "duration": "4 h"}


def coasted(state, duration, j2=False):
    if j2:
        return oracle.with_j2(state, duration, EARTH)
    return np.concatenate(oracle.kepler(state[:3], state[3:], duration))


@cache
def after_reboost(j2):
    state = coasted(START, REBOOST_AT, j2)
    return np.concatenate([state[:3], state[3:] * (1 + REBOOST / np.linalg.norm(state[3:]))])


def station(time, j2=False):
    return (
        coasted(START, time, j2) if time < REBOOST_AT else coasted(after_reboost(j2), time - REBOOST_AT, j2)
    )


@pytest.fixture(scope="module")
def mission(tmp_path_factory):
    """Make a mission whose station follows a file of so many `hours`, with states a `step` apart."""
    folder = tmp_path_factory.mktemp("station")

    def segment(state, start, end, step, j2):
        times, states = np.arange(start, end + 1, step), [state]
        for _ in times[1:]:
            states.append(coasted(states[-1], step, j2))
        return oem_segment(
            times, (np.reshape(states, (-1, 3)) @ TO_WORKING_FRAME).reshape(-1, 6), frame="GCRF"
        )

    def make(start, *steps, hours=12, step=120, j2=False, **tables):
        if not (path := folder / f"station-{hours}-{step}-{j2}.oem").exists():
            before = segment(START, 0, REBOOST_AT, step, j2)
            path.write_text(oem_text(before, segment(after_reboost(j2), REBOOST_AT, hours * HOUR, step, j2)))
        targets = {"station": {"ephemeris": path}}
        return bp.Mission(epoch="2026-01-01", start=start, targets=targets, steps=list(steps), **tables)

    return make


def distance(verdict, time, j2=False):
    """The oracle's, from the verdict's start and burns."""
    document = verdict.to_dict()
    own = oracle.refly_with_j2(document, time)[:3] if j2 else oracle.refly(document, time)[0]
    return np.linalg.norm(own - station(time, j2)[:3])


def noted(verdict, words):
    return [note for note in verdict.notes if words in note]


def test_the_flight_has_the_target_where_its_file_does(mission):
    verdict = bp.verify(mission(BELOW, *[{"do": "wait", "duration": "1.5 h"}] * 3))
    times = np.array([0, 1000.5, REBOOST_AT - 1, REBOOST_AT + 1, 4.5 * HOUR])
    path, wanted = (
        verdict.trajectory([f"{time} s" for time in times], "station"),
        np.array([*map(station, times)]),
    )
    assert path.r_km == pytest.approx(wanted[:, :3], abs=1e-4)
    assert path.v_km_s == pytest.approx(wanted[:, 3:], abs=1e-6)
    record = record_of(verdict)
    again = fly(record.flight.plan, record.engine, begun=record.flight.until_leg(1))
    assert again.sample(times, "station") == pytest.approx(wanted, abs=1e-4)
    # The reboost adds 0.08 % to the period.
    swept = sum(arc.swept for arc in again.target_arcs["station"])
    assert swept == pytest.approx(4.5 * HOUR * np.sqrt(oracle.MU / (oracle.RADIUS + 420) ** 3), rel=1e-3)


@pytest.mark.parametrize("keys", [{"duration": "1.5 h"}, {"duration": "6 h"}, {"phasing": "departure"}])
def test_the_station_is_met_on_the_orbit_that_it_has_by_then(mission, keys):
    verdict = bp.verify(mission(BELOW, MEET | keys), correct=True)
    end = verdict.duration_s
    assert verdict.passed
    assert distance(verdict, end) < 0.1
    assert (np.linalg.norm(verdict.at("end").r_km - coasted(START, end)[:3]) > 10) == (end > REBOOST_AT)
    assert not noted(verdict, "feels forces")
    if end > REBOOST_AT:  # Hohmann's 39.6 m/s, and the reboost
        assert verdict.total_dv_km_s == pytest.approx(0.0396 + REBOOST, abs=0.002)


def test_a_stay_across_the_reboost_fails_until_it_is_corrected(mission):
    left_behind = bp.verify(mission(BESIDE, STAY))
    times = np.linspace(0, 4 * HOUR, 200)
    lag = 1 / np.linalg.norm(START[3:])
    farthest = max(np.linalg.norm(coasted(START, time - lag)[:3] - station(time - lag)[:3]) for time in times)
    assert [check.actual for check in left_behind.failures] == pytest.approx([farthest], rel=1e-3)
    assert noted(left_behind, "Add --correct")


@pytest.mark.parametrize("step", [STAY, STAY | {"duration": None, "revolutions": 3}])
def test_a_corrected_stay_makes_the_reboost_too(mission, step):
    verdict = bp.verify(mission(BESIDE, step, limits={"keep_out": "200 m"}), correct=True)
    assert verdict.passed
    assert all(abs(distance(verdict, time) - 1) < 0.1 for time in np.arange(0, 4 * HOUR, 60))
    assert REBOOST < verdict.total_dv_km_s < 1.5 * REBOOST


@pytest.fixture(scope="module")
def under_j2(mission):
    steps = MEET | {"duration": "6 h", "behind": "1 km"}, {"do": "stay", "duration": "1 h"}
    tables = {
        "limits": {"keep_out": "200 m"},
        "dispersions": {"burn_magnitude": "0.1 %"},
        "spacecraft": DRAGON,
    }
    return bp.verify(mission(BELOW, *steps, j2=True, forces=["j2"], correct=True, **tables))


def test_a_hold_point_is_reached_under_j2(under_j2):
    assert under_j2.passed
    assert distance(under_j2, 6 * HOUR, j2=True) == pytest.approx(1, abs=0.01)
    assert under_j2.total_dv_km_s < 0.05
    assert not noted(under_j2, "feels forces")


def test_the_burns_pass_again_as_a_mission_and_as_a_plan(under_j2, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    burns = under_j2.as_burns().save(tmp_path / "elsewhere" / "burns.toml")
    assert bp.verify(burns).passed
    assert bp.verify(under_j2.mission, plan=burns).passed


def test_the_exports_follow_the_file_or_leave_it_out(under_j2, tmp_path):
    czml, script = bp.export(under_j2, czml=tmp_path / "a.czml", gmat=tmp_path / "a.script")[:2]
    before, after = next(one for one in json.loads(czml.read_text()) if one["name"] == "station")["position"]
    assert before["cartesian"][-4] == after["cartesian"][0] == REBOOST_AT
    time, *place = after["cartesian"][-4:]
    assert TO_WORKING_FRAME @ place / 1000 == pytest.approx(station(time, j2=True)[:3], abs=1e-3)
    assert len(re.findall("^Create Spacecraft", script.read_text(), re.M)) == 1
    assert "is left out" in script.read_text()


def test_a_peer_flies_the_spacecraft_alone(mission):
    pytest.importorskip("boinor")
    verdict = bp.verify(mission(BESIDE, STAY), correct=True, peer="boinor")
    assert verdict.passed
    assert any(check.family == "peer position" for check in verdict.checks)
    assert noted(verdict, "is left out")


def test_the_build_of_such_a_target_is_unused_and_never_assumed(mission):
    craft, wait = DRAGON | {"area": "20 m2"}, {"do": "wait", "duration": "1 h"}
    plain = mission(BELOW, wait, forces=["drag"], spacecraft=craft)
    assert not noted(bp.verify(plain), "gives no mass")
    keys = document_of(plain).tables["targets"]["station"] | {"mass": "450000 kg"}
    assert "[targets.station] mass" in bp.verify(plain.replace(targets={"station": keys})).to_dict()["unused"]


@pytest.mark.parametrize("epoch", ["2025-12-31T23:50:00", "2026-01-01T00:10:00"])
def test_a_plan_of_another_epoch_is_judged_beside_such_a_target(mission, epoch):
    """The same elements ten minutes apart are one chord of the circle apart."""
    theirs = bp.Mission(epoch=epoch, start=BESIDE).wait(duration="1 h")
    verdict = bp.verify(mission(BESIDE, {"do": "wait", "duration": "1 h"}), plan=theirs)
    radius = oracle.RADIUS + 420
    chord = 2 * radius * np.sin(300 * np.sqrt(oracle.MU / radius**3))
    assert verdict.failures[0].actual == pytest.approx(chord, abs=0.01)


def burn_ahead(dv):
    return {"do": "burn", "frame": "VNB", "dv": [f"{dv} m/s", "0 m/s", "0 m/s"]}


def test_a_corrected_stay_copies_the_reboost_as_one_burn(mission):
    verdict = bp.verify(mission(BESIDE, STAY), correct=True)
    largest = max(verdict.burns, key=lambda burn: burn.magnitude_km_s)
    assert largest.magnitude_km_s == pytest.approx(REBOOST, rel=1e-3)
    assert largest.t_s == pytest.approx(REBOOST_AT, abs=0.2)  # The point is 0.13 s behind the station.


def test_a_stay_with_thrust_arcs_ends_on_time_and_so_within_its_file(mission):
    verdict = bp.verify(mission(BESIDE, STAY, hours=4, spacecraft=DRAGON, finite=True, correct=True))
    assert verdict.passed
    assert verdict.duration_s == pytest.approx(4 * HOUR, abs=1e-3)


def test_a_weak_engine_straddles_the_reboost_and_does_not_give_up(mission):
    """At 100 N the reboost takes T = 250 s. Centred on the station's impulse, it strays by Δv T / 8: 62 m."""

    def stay(within):
        weak = {"spacecraft": {**DRAGON, "thrust": "100 N"}, "finite": True, "correct": True}
        verdict = bp.verify(mission(BESIDE, {**STAY, "within": within}, **weak))
        return verdict, next(check for check in verdict.checks if check.family == "stay distance")

    assert stay("100 m")[1].actual == pytest.approx(REBOOST * 250 / 8, rel=0.05)
    too_near, check = stay("20 m")
    assert not check.passed
    assert too_near.total_dv_km_s >= REBOOST


def test_a_stay_is_measured_between_its_own_burns():
    """Out at 10 m/s for 10 s, and back: that is 100 m, in a fortieth of the usual spacing of the samples."""
    geo, pause = {"altitude": "geo"}, {"do": "wait", "duration": "10 s"}
    steps = [
        {"do": "wait", "duration": "1000 s"},
        burn_ahead(10),
        pause,
        burn_ahead(-20),
        pause,
        burn_ahead(10),
    ]
    goal = bp.Mission(start=geo, targets={"client": geo}).stay(target="client", duration="2 h", within="50 m")
    (check,) = bp.verify(goal, plan=bp.Mission(start=geo, steps=steps)).failures
    assert check.actual == pytest.approx(0.1, rel=1e-3)


@pytest.mark.parametrize(
    ("step", "limits", "distance"),
    [
        ({"do": "wait"}, {"keep_out": "1 km"}, 0.6),
        ({"do": "stay", "target": "mate", "within": "1.5 km"}, {}, 1.8),
    ],
)
def test_a_targets_short_move_is_seen_between_the_samples_of_the_flight(tmp_path, step, limits, distance):
    """A neighbour 1.2 km to the north moves by 600 m and back, in 5 minutes. The flight's samples are 14 apart."""
    times = np.arange(0, 4 * HOUR + 1, 10.0)
    states, phase = circle(times, oracle.GEO, 0.0), np.clip((times - 9890) / 300, 0, 1) * np.pi
    states[:, 2] = 1.2 + (distance - 1.2) * np.sin(phase) ** 4
    states[:, 5] = (distance - 1.2) * 4 * np.sin(phase) ** 3 * np.cos(phase) * np.pi / 300
    (path := tmp_path / "mate.oem").write_text(oem_text(oem_segment(times, states, frame="TOD")))
    start, steps = {"radius": f"{oracle.GEO} km"}, [{**step, "duration": "4 h"}]
    goal = bp.Mission(
        epoch="2026-01-01", start=start, targets={"mate": {"ephemeris": path}}, limits=limits, steps=steps
    )
    (check,) = bp.verify(goal).failures
    assert check.actual == pytest.approx(distance, abs=5e-3)


def test_the_optimiser_refuses(mission):
    with pytest.raises(bp.InputError, match='"station" follows a file'):
        bp.optimize(mission(BELOW, MEET))


def test_a_file_that_ends_too_soon_is_refused_with_the_figure(mission, cli, tmp_path):
    path = mission(BELOW, MEET | {"duration": "15 h"}).save(tmp_path / "long.toml")
    outcome = cli("verify", path, "--correct")
    assert outcome.status == 2
    assert "3 h too soon" in outcome.err


def test_so_is_one_that_anothers_burns_outlast(mission):
    steps = [
        {"do": "wait", "duration": "14 h"},
        {"do": "burn", "frame": "VNB", "dv": ["1 m/s", "0 m/s", "0 m/s"]},
    ]
    with pytest.raises(bp.InputError, match="2 h too soon"):
        bp.verify(mission(BELOW, MEET), plan=bp.Mission(epoch="2026-01-01", start=BELOW, steps=steps))


def test_a_hold_point_far_beyond_the_files_end_is_refused(mission):
    ahead = STAY | {"behind": "-100 km", "duration": "3 h", "within": "500 km"}
    with pytest.raises(bp.InputError, match=r"13.0\d* s too soon"):  # 100 km at 7.66 km/s
        bp.verify(mission(BESIDE, ahead, hours=3))


def wait_claiming(**claim):
    return {"do": "wait", "duration": "0.9 h", "expect": claim}


@pytest.mark.parametrize(
    ("step", "limits", "needed"),
    [
        (MEET | {"duration": "4.1 h"}, {}, "100 m"),
        (STAY | {"behind": None, "within": "150 m"}, {}, "150 m"),
        (wait_claiming(distance_to="station", within="120 m"), {}, "120 m"),
        (wait_claiming(speed_relative_to="station", within="1 mm/s"), {}, "1 mm/s"),
        ({"do": "wait", "duration": "1 h"}, {"keep_out": "900 m"}, ".* m"),
    ],
)
def test_a_file_too_coarse_for_what_is_asked_is_refused(mission, step, limits, needed):
    with pytest.raises(bp.InputError, match=f"too coarse.* off, where {needed} is"):
        bp.verify(mission(BESIDE, step, step=1800, limits=limits))
    assert bp.verify(mission(BESIDE, step, limits=limits)).checks  # the fine file is not


def test_a_coarse_file_serves_where_the_margin_is_wide(mission):
    step = wait_claiming(distance_to="station", within="5000 km")
    assert bp.verify(mission(BELOW, step, step=1800, limits={"keep_out": "10 km"})).passed
    inside = bp.verify(mission(BESIDE, step, step=1800, limits={"keep_out": "500 km"}))
    assert [check.family for check in inside.failures] == ["closest approach"]


def test_a_two_body_chaser_is_told_what_the_station_feels(mission):
    verdict = bp.verify(mission(BELOW, MEET | {"duration": "6 h"}, j2=True), correct=True)
    (note,) = noted(verdict, "feels forces")
    lap = 2 * np.pi * np.sqrt((oracle.RADIUS + 420) ** 3 / oracle.MU)
    states = [station(time, j2=True) for time in np.arange(14) * lap / 14]
    partings = [np.linalg.norm((coasted(state, lap) - coasted(state, lap, j2=True))[:3]) for state in states]
    assert float(re.search(r"by ([\d.]+) km", note)[1]) == pytest.approx(np.median(partings), rel=0.25)
    assert 'With forces = ["j2"]' in note


@pytest.mark.slow
def test_a_launch_finds_the_plane_of_the_file(mission):
    launch, pad = {"do": "launch", "altitude": "200 km", "target": "station"}, {"latitude": "28.608 deg"}
    steps = launch, MEET | {"phasing": "departure"}
    verdict = bp.verify(
        mission(pad | {"longitude": "-80.604 deg"}, *steps, hours=72, j2=True, forces=["j2"]), correct=True
    )
    assert verdict.passed
    assert np.linalg.norm(verdict.at("end").r_km - station(verdict.duration_s, j2=True)[:3]) < 0.1
    # Hohmann's transfer from 200 to 420 km takes 127 m/s, so little is left for the plane.
    assert sum(burn.magnitude_km_s for burn in verdict.burns if burn.step == 2) < 0.14


@pytest.mark.slow
def test_guided_thrust_arcs_are_measured_from_the_file(mission):
    tables = {"spacecraft": DRAGON, "finite": True, "dispersions": {"burn_magnitude": "0.1 %"}}
    step = MEET | {"duration": "6 h", "behind": "1 km"}
    runs = bp.disperse(mission(BELOW, step, **tables), runs=50, guided=True, correct=True, workers=1)
    assert 0 < runs.columns["miss_km (step 1: station)"].max() < 0.05


@pytest.mark.slow
def test_a_wait_for_j2_to_close_the_nodes_ends_within_the_file(mission):
    """From 30 km lower, J2 gains 0.08° a day, so it would take four days to close this gap for nothing."""
    start = BELOW | {"altitude": "390 km", "raan": "0.31 deg", "true_anomaly": "-150 deg"}
    verdict = bp.verify(mission(start, MEET, hours=48, j2=True, forces=["j2"]), correct=True)
    assert verdict.passed
    assert 24 * HOUR < verdict.duration_s <= 48 * HOUR


@pytest.mark.slow
def test_days_of_phasing_are_steered_round_a_small_keep_out():
    """A probe of 1 cm/s moves the end of this loop by 13 km, where the sphere is 200 m."""
    mission = bp.Mission(
        epoch="2027-01-01",
        forces=["j2", "tesseral", "sun", "moon"],
        start={"altitude": "geo", "longitude": "15 deg"},
        targets={"station": {"altitude": "geo", "longitude": "19.17 deg"}},
        limits={"keep_out": "200 m"},
        steps=[MEET | {"behind": "1 km", "revolutions": 5}],
    )
    verdict = bp.verify(mission, correct=True)
    assert verdict.passed
    # A drift of 4.17° in five days takes 2.84 m/s for each degree a day, to start and to stop.
    assert verdict.total_dv_km_s == pytest.approx(2 * 0.00284 * 4.17 / 5, rel=0.1)


def kept(longitude, **tables):
    start, keep = {"altitude": "geo", "longitude": longitude}, {"do": "keep", "duration": "20 d"}
    return bp.Mission(epoch="2027-01-01", forces=["j2", "tesseral"], start=start, steps=[keep], **tables)


@pytest.mark.parametrize("longitude", ["19.17 deg", "19.23 deg"])
def test_a_neighbour_that_only_coasts_is_named_on_either_side(longitude):
    verdict = bp.verify(kept("19.2 deg", targets={"mate": {"altitude": "geo", "longitude": longitude}}))
    (note,) = noted(verdict, '"mate" is not kept')
    # ½ λ̈ t², with the 0.0015°/d² of the Earth's triaxiality at 19°E.
    assert float(re.search(r"drifts ([\d.]+)°", note)[1]) == pytest.approx(0.5 * 0.0015 * 20**2, rel=0.1)


def test_a_neighbours_own_export_gives_the_real_distance(tmp_path):
    mate = bp.verify(kept("19.17 deg"))
    (path,) = bp.export(mate, oem=tmp_path / "mate.oem")
    verdict = bp.verify(kept("19.2 deg", targets={"mate": {"ephemeris": path}}, limits={"keep_out": "5 km"}))
    times = [f"{time} s" for time in range(0, 20 * 86400 + 1, 600)]
    least = np.linalg.norm(verdict.trajectory(times).r_km - mate.trajectory(times).r_km, axis=1).min()
    assert verdict.passed
    assert [one["distance_km"] for one in verdict.to_dict()["closest_approaches"]] == pytest.approx(
        [least], abs=1e-3
    )
    assert not noted(verdict, "is not kept")
