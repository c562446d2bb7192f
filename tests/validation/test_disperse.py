"""The statistics against linear covariance, worked out with the tests' own Kepler."""

import csv
import math
import multiprocessing
import os
import subprocess
import sys

import numpy as np
import pytest
from oracle import MU, RADIUS, kepler
from scipy.stats import binomtest, norm

import burnproof as bp
from sim.engines import ENGINES, has_fast_engine
from validation.dispersion.statistics import share_of, spread_of
from validation.processes import process_pool

MAIN = bp.load("two-rendezvous")
SHORT = bp.Mission(
    start={"altitude": "500 km", "inclination": "10 deg"},
    targets={"t": {"altitude": "8000 km", "lead": "70 deg"}},
    dispersions={
        "burn_magnitude": "0.002 %",
        "burn_pointing": "0.003 deg",
        "position": "20 m",
        "velocity": "3 cm/s",
    },
).rendezvous("t", revolutions=1)


@pytest.fixture(params=ENGINES)
def engine_name(request):
    if request.param == "taylor" and not has_fast_engine():
        pytest.skip("heyoka is not installed")
    return request.param


def linear_misses(document):
    """Draws from the covariance of the last position, carried through each coast by its transition matrix."""
    state, time = np.concatenate(list(document["start"].values())), 0.0
    covariance = np.diag([0.02**2] * 3 + [3e-5**2] * 3)
    for burn in document["burns"]:

        def coast(values, duration=burn["t_s"] - time):
            return np.concatenate(kepler(values[:3], values[3:], duration))

        transition = np.transpose(
            [(coast(state + nudge) - coast(state - nudge)) / 2e-6 for nudge in 1e-6 * np.eye(6)]
        )
        state, time, covariance = coast(state), burn["t_s"], transition @ covariance @ transition.T
        dv = np.array(burn["dv_km_s"])
        state[3:] += dv
        covariance[3:, 3:] += 2e-5**2 * np.outer(dv, dv) + math.radians(0.003) ** 2 * (
            dv @ dv * np.eye(3) - np.outer(dv, dv)
        )
    draws = np.random.default_rng(0).multivariate_normal(np.zeros(3), covariance[:3, :3], 1_000_000)
    return np.linalg.norm(draws, axis=1)


def test_small_errors_follow_linear_covariance(engine_name):
    miss = bp.disperse(SHORT, runs=12_000, seed=1, engine=engine_name).rendezvous[0].miss_km
    expected = np.percentile(linear_misses(bp.verify(SHORT).to_dict()), [50, 95, 99])
    # With this many runs each percentile's standard error is about 1.2 %.
    assert [miss.p50, miss.p95, miss.p99] == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize("guided", [False, True])
@pytest.mark.parametrize("name", ["two-rendezvous", "ground-to-geo"])
def test_no_errors_give_the_nominal_flight(engine_name, name, guided):
    result = bp.disperse(bp.load(name).replace(dispersions={}), runs=3, guided=guided, engine=engine_name)
    assert all(met.miss_km.p99 < 1e-4 for met in result.rendezvous)
    assert result.total_dv_km_s.p99 == pytest.approx(bp.plan(name).total_dv_km_s, abs=1e-8)
    assert result.final["semi_major_axis_error_km"].p99 < 1e-5
    assert result.limits["any"].count == 0


def test_guidance_buys_a_far_smaller_miss_with_a_little_more_dv(engine_name):
    free, guided = (bp.disperse(MAIN, runs=500, guided=flag, engine=engine_name) for flag in (False, True))
    assert all(met.miss_km.p50 > 500 for met in free.rendezvous)
    assert all(met.miss_km.p99 < 1 for met in guided.rendezvous)
    assert free.total_dv_km_s.p95 < guided.total_dv_km_s.p95 < 1.01 * free.nominal_dv_km_s


def test_a_corrected_plan_is_dispersed_under_its_own_forces():
    mission = SHORT.replace(dispersions={})
    assert bp.disperse(mission, runs=2, forces="j2").rendezvous[0].miss_km.p50 > 10
    assert bp.disperse(mission, runs=2, forces="j2", correct=True).rendezvous[0].miss_km.p50 < 0.1


def assert_same_runs(first, second):
    for name, values in first.columns.items():
        np.testing.assert_array_equal(values, second.columns[name])


def test_a_script_with_no_guard_runs_once_and_gets_the_same_runs_from_other_processes(tmp_path):
    script, runs = tmp_path / "study.py", 70_000 if has_fast_engine() else 4500
    script.write_text(
        "import burnproof as bp\n"
        f"one, two = (bp.disperse({str(SHORT.save(tmp_path / 'm.toml'))!r}, runs={runs}, workers=n) for n in (1, 2))\n"
        "print(all((values == two.columns[name]).all() for name, values in one.columns.items()))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("True\n", "")


def test_a_process_that_may_have_no_children_flies_all_the_runs_itself(monkeypatch):
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    assert len(bp.disperse(SHORT, runs=2100, workers=2, engine="scipy").columns["total_dv_km_s"]) == 2100


def test_a_worker_that_is_killed_is_an_error_and_no_hang():
    with pytest.raises(bp.InputError, match="worker process was stopped"), process_pool(1) as pool:
        pool.submit(os._exit, 1).result()


def test_the_seed_alone_decides_the_result(engine_name):
    one, three = (
        bp.disperse(SHORT, runs=4500, seed=7, workers=count, engine=engine_name) for count in (1, 3)
    )
    assert_same_runs(one, three)
    assert len(np.unique(one.columns["total_dv_km_s"])) == 4500
    assert (
        bp.disperse(SHORT, runs=1, seed=8, engine=engine_name).total_dv_km_s.p50
        != one.columns["total_dv_km_s"][0]
    )


def test_a_cluster_gives_the_same_runs():
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options) as cluster:
        remote = bp.disperse(SHORT, runs=4500, seed=7, guided=True, scheduler=cluster.scheduler_address)
    assert_same_runs(remote, bp.disperse(SHORT, runs=4500, seed=7, guided=True))


def test_runs_that_hit_the_earth_are_counted_and_kept(engine_name, tmp_path):
    # A burn from a 400 km circle aims at a 150 km perigee. By vis-viva, these larger ones reach 100 km and the ground.
    high = RADIUS + 400
    aimed, floor, ground = (
        math.sqrt(MU / high) * (1 - math.sqrt(2 * (RADIUS + low) / (high + RADIUS + low)))
        for low in (150, 100, 0)
    )
    mission = bp.Mission(start={"altitude": "400 km"}, dispersions={"burn_magnitude": "50 %"})
    result = bp.disperse(
        mission.burn([f"{-aimed} km/s", "0 m/s", "0 m/s"], "VNB").wait(revolutions=1),
        runs=6000,
        engine=engine_name,
    )
    for limit, dv in [("hit_earth", ground), ("min_altitude", floor)]:
        assert result.limits[limit].share == pytest.approx(norm.sf((dv / aimed - 1) / 0.5), abs=0.02)
    assert result.to_dict()["final"]["eccentricity_error"]["p95"] is None
    with result.save_csv(tmp_path / "runs.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 6000
    assert sum(row["eccentricity"] == "" for row in rows) == result.limits["hit_earth"].count


def test_confidence_intervals_cover_the_truth_19_times_in_20():
    random = np.random.default_rng(0)
    intervals = [spread_of(random.exponential(size=2000)).ci95["p95"] for _ in range(1000)]
    assert 0.94 < np.mean([low <= math.log(20) <= high for low, high in intervals]) < 0.98
    assert share_of(81, 263).ci95 == pytest.approx(tuple(binomtest(81, 263).proportion_ci(method="wilson")))


def test_the_command_writes_json_csv_and_a_plot(cli, tmp_path):
    result = cli(
        "disperse",
        "two-rendezvous",
        "--runs",
        300,
        "--seed",
        1,
        "--json",
        "--csv",
        tmp_path / "a.csv",
        "--plot",
        tmp_path / "a.png",
    )
    assert (result.status, result.json["runs"]) == (0, 300)
    assert result.json["rendezvous"][0]["target"] == "first"
    assert result.json["rendezvous"][0]["miss_km"].keys() >= {"p50", "p95", "p99"}
    assert {path.name for path in tmp_path.iterdir()} == {"a.csv", "a.png"}


def test_without_heyoka_it_runs_on_scipy_and_says_so(cli, monkeypatch):
    monkeypatch.setattr("sim.engines.find_spec", lambda _: None)
    assert "slower" in cli("disperse", "slot-move", "--runs", 5).out
    result = cli("verify", "slot-move", "--engine", "taylor")
    assert result.status == 0
    assert all(text in result.out for text in ("scipy DOP853", "slower", "[fast]"))


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["reversed-phasing"], "Add a table [dispersions]"),
        (["slot-move", "--runs", 0], "--runs"),
        (["slot-move", "--runs", "1e9"], "10,000,000"),
        (["slot-move", "--seed", -1], "--seed"),
    ],
)
def test_bad_requests(cli, arguments, phrase):
    result = cli("disperse", *arguments)
    assert result.status == 2
    assert phrase in result.err


def test_an_ascent_is_judged_by_where_it_ends_however_it_is_flown():
    launch = bp.Mission(start={"latitude": "28.5 deg"}).launch(altitude="300 km")
    weak = bp.disperse(launch.replace(dispersions={"burn_magnitude": "1 %"}), runs=3000)
    # By vis-viva, a lift-off 91 m/s slow, which is 1.2 sigma, ends at the surface.
    assert weak.limits["hit_earth"].share == pytest.approx(norm.sf(91 / 75.87), abs=0.02)
    assert weak.total_dv_km_s.p95 == math.inf
    askew = launch.replace(dispersions={"burn_pointing": "0.3 deg"})
    for options in ({}, {"guided": True}, {"forces": "j2"}):
        assert bp.disperse(askew, runs=200, **options).limits["hit_earth"].count == 0


@pytest.mark.parametrize("guided", [False, True])
@pytest.mark.parametrize(("elevation", "floor"), [("10 deg", "100 km"), ("0 deg", "0 km")])
def test_a_sound_launch_loses_no_run(guided, elevation, floor):
    mission = bp.Mission(
        start={"latitude": "28.5 deg"},
        limits={"min_altitude": floor},
        dispersions={"burn_pointing": "0.1 deg"},
    )
    assert (
        bp.disperse(mission.launch(altitude="300 km", elevation=elevation), runs=100, guided=guided)
        .limits["any"]
        .count
        == 0
    )


@pytest.mark.parametrize(
    "start",
    [
        {"altitude": "400 km", "inclination": "98 deg"},
        {
            "perigee_altitude": "250 km",
            "apogee_altitude": "geo",
            "inclination": "27 deg",
            "true_anomaly": "100 deg",
        },
    ],
)
def test_the_lowest_point_of_a_perturbed_run_is_the_replays(start):
    """The replay finds each periapsis as an event."""
    mission = bp.Mission(start=start, forces=["j2"], dispersions={}).wait(duration="1 d")
    (lowest,) = (check for check in bp.verify(mission).checks if check.name == "lowest altitude")
    assert bp.disperse(mission, runs=2).columns["lowest_altitude_km"] == pytest.approx(
        [lowest.actual] * 2, abs=1e-4
    )


def test_a_run_that_is_far_ahead_or_behind_still_finds_its_lowest_point(engine_name):
    """A burn 2 % off brings the last perigee half an hour early or late. Each run is flown again as a mission."""
    start = {
        "perigee_altitude": "250 km",
        "apogee_altitude": "geo",
        "inclination": "27 deg",
        "true_anomaly": "20 deg",
    }
    parked = bp.Mission(start=start, forces=["j2"], dispersions={"burn_magnitude": "2 %"})

    def raised(dv_km_s):
        return parked.burn([f"{dv_km_s:.15f} km/s", "0 m/s", "0 m/s"], "VNB").wait(duration="2 d")

    runs = bp.disperse(raised(0.05), runs=5, seed=1, engine=engine_name).columns
    for dv, altitude in zip(runs["total_dv_km_s"], runs["lowest_altitude_km"], strict=True):
        checks = bp.verify(raised(dv), engine=engine_name).checks
        assert altitude == pytest.approx(
            next(c.actual for c in checks if c.name == "lowest altitude"), abs=1e-4
        )
