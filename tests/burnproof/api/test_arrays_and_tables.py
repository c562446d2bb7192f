"""A verdict's arrays, and each result as a table."""

import csv
import math
import pickle
import sys
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.time import Time, TimeDelta
from oracle import MU, RADIUS, kepler, refly

import burnproof as bp

EXHAUST = 300 * 9.80665e-3
LOW = bp.Mission(
    start={"altitude": "300 km"}, spacecraft={"mass": "1000 kg", "isp": "300 s", "thrust": "500 N"}
)


def hohmann(low, high):
    axis = (low + high) / 2
    return [
        math.sqrt(MU / low) * (math.sqrt(high / axis) - 1),
        math.sqrt(MU / high) * (1 - math.sqrt(low / axis)),
    ]


@pytest.fixture(scope="module")
def climb():
    return bp.verify(LOW.wait(duration="10 min").transfer(altitude="2000 km"))


@pytest.fixture(scope="module")
def crash():
    falling = LOW.burn(["-500 m/s", "0 m/s", "0 m/s"], "VNB").wait(duration="3 h")
    return bp.verify(falling.burn(["1 m/s", "0 m/s", "0 m/s"], "VNB").replace(spacecraft=None))


def test_the_default_trajectory_is_keplers_from_start_to_end(climb):
    path, document = climb.trajectory(), climb.to_dict()
    expected = np.array([refly(document, time) for time in path.t_s])
    assert path.r_km == pytest.approx(expected[:, 0], abs=1e-5)
    assert path.v_km_s == pytest.approx(expected[:, 1], abs=1e-8)
    axis = RADIUS + 1150
    assert (path.t_s[0], path.t_s[-1]) == pytest.approx((0, 600 + math.pi * math.sqrt(axis**3 / MU)))
    assert 600 in path.t_s
    assert 0 < np.diff(path.t_s).min() < np.diff(path.t_s).max() < 60
    assert list(path.to_pandas()) == ["t_s", "x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s"]
    assert path.to_pandas()["vy_km_s"].to_numpy() == pytest.approx(expected[:, 1, 1], abs=1e-8)


def test_a_targets_trajectory_has_the_spacecrafts_times(main_verdict):
    start, path = main_verdict.to_dict()["targets"]["first"], main_verdict.trajectory(target="First")
    assert np.array_equal(path.t_s, main_verdict.trajectory().t_s)
    mu = main_verdict.to_dict()["body"]["mu_km3_s2"]
    for time, position in zip(path.t_s[::300], path.r_km[::300], strict=True):
        assert position == pytest.approx(kepler(start["r_km"], start["v_km_s"], time, mu)[0], abs=1e-4)


@pytest.mark.parametrize(
    "times",
    [
        [30, 10] * u.min,
        ["0.5 h", "2026-01-01T00:10:00Z"],
        (timedelta(minutes=30), "00:10:00"),
        np.array(["2026-01-01T00:30", "2026-01-01T00:10"], "datetime64[ns]"),
        np.array([30, 10], "timedelta64[m]"),
        pd.to_datetime(["2026-01-01T01:30+01:00", "2026-01-01T01:10+01:00"]),
        pd.Series(pd.to_timedelta([30, 10], "min"), index=[7, 8]),
        Time(["2026-01-01T00:30:00", "2026-01-01T00:10:00"]),
        TimeDelta([30, 10] * u.min),
    ],
)
def test_many_times_come_back_in_their_own_order(climb, times):
    assert climb.trajectory(times).t_s == pytest.approx([1800, 600])
    assert [one.t_s for one in climb.at(times)] == pytest.approx([1800, 600])


def test_one_time_is_one_snapshot_and_no_times_are_an_empty_table(climb):
    assert climb.at(10 * u.min).t_s == climb.at(["10 min"])[0].t_s == 600
    assert climb.trajectory("10 min").r_km.shape == (1, 3)
    assert climb.trajectory([]).r_km.shape == (0, 3)
    assert list(climb.at([]).to_pandas()["x_km"]) == []


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"times": np.arange(3.0)}, r"times: these times have no unit.*\* u\.s"),
        ({"times": [1, 900] * u.min}, "times, element 1: 54,000.0 s from the epoch is outside the mission"),
        ({"times": [1, np.nan] * u.min}, "element 1: the value is not a finite number"),
        ({"times": ["1 min", pd.NaT]}, "element 1: the time is missing"),
        ({"times": [[1]] * u.min}, "Give one row"),
        ({"target": "client"}, "target: this mission has no targets"),
    ],
)
def test_bad_times_and_targets_are_refused(climb, keys, words):
    with pytest.raises(bp.InputError, match=words):
        climb.trajectory(**keys)


def test_a_misspelt_target_is_named(main_verdict):
    with pytest.raises(bp.InputError, match='Did you mean "second"'):
        main_verdict.trajectory(target="secnd")


def test_many_times_follow_the_rocket_equation_during_thrust():
    fired = LOW.wait(duration="100 s").burn(direction="prograde", duration="200 s").wait(duration="300 s")
    times = np.array([0, 99, 100, 150, 299, 300, 400])
    table = bp.verify(fired, finite=True).at(times * u.s).to_pandas()
    burnt = 0.5 / EXHAUST * np.clip(times - 100, 0, 200)
    assert table["dv_spent_km_s"].to_numpy() == pytest.approx(
        EXHAUST * np.log(1000 / (1000 - burnt)), abs=1e-12
    )
    assert list(table["step"]) == [1, 1, 2, 2, 2, 3, 3]


def test_the_burns_and_propellant_are_hohmanns_and_tsiolkovskys(climb):
    costs = hohmann(RADIUS + 300, RADIUS + 2000)
    assert [burn.magnitude_km_s for burn in climb.burns] == pytest.approx(costs)
    assert climb.propellant_kg == pytest.approx(1000 * -math.expm1(-sum(costs) / EXHAUST))
    for table in (climb.burns.to_pandas(), climb.plan.burns.to_pandas()):
        assert list(table["magnitude_km_s"]) == pytest.approx(costs)
        assert table["propellant_kg"].sum() == pytest.approx(climb.propellant_kg)
    assert pickle.loads(pickle.dumps(climb.plan)).burns.columns["t_s"][0] == 600


def test_a_burn_has_every_key_of_the_json(climb):
    for burn, entry in zip(climb.burns, climb.to_dict()["burns"], strict=True):
        assert {key: getattr(burn, key) for key in entry} == {
            key: tuple(value) if isinstance(value, list) else value for key, value in entry.items()
        }
    table, (x, y, z) = climb.burns.to_pandas(), entry["dv_km_s"]
    assert list(table.iloc[-1][["dvx_km_s", "dvy_km_s", "dvz_km_s"]]) == [x, y, z]


def test_a_flight_that_hit_the_ground_has_only_what_was_flown(crash):
    assert [burn.magnitude_km_s for burn in crash.burns] == [pytest.approx(0.5)]
    assert np.linalg.norm(crash.trajectory().r_km[-1]) == pytest.approx(RADIUS, abs=0.01)
    assert crash.propellant_kg is None
    assert list(crash.burns.columns["propellant_kg"]) == [None]
    assert crash.burns.to_pandas()["propellant_kg"].dtype == float


def test_the_table_of_checks_says_which_failed(crash):
    table = crash.checks.to_pandas()
    failed = table[~table["passed"]]
    assert "lowest altitude" in set(failed["name"])
    assert list(failed["explanation"]) == [check.explanation for check in crash.failures]
    assert set(table[table["passed"]]["explanation"]) == {""}
    assert table["step"].dtype == "Int64"


def test_an_empty_table_keeps_its_columns(climb):
    assert list(bp.verify(LOW.wait(duration="0 s")).burns.to_pandas()) == list(climb.burns.to_pandas())
    assert list(climb.failures.to_pandas()) == list(climb.checks.to_pandas())


def test_a_trajectory_stands_on_the_pad_until_lift_off():
    pad = bp.Mission(start={"latitude": "28.5 deg"}).wait(duration="1 h").launch(altitude="300 km")
    path = bp.verify(pad).trajectory()
    heights = np.linalg.norm(path.r_km, axis=1) - RADIUS
    assert heights[path.t_s <= 3600] == pytest.approx(0, abs=1e-6)
    assert (path.t_s[0], heights[-1]) == pytest.approx((0, 300))


def test_a_budget_of_arrays_has_a_row_to_each_case_and_option():
    budget = bp.budget.transfer(
        from_altitude=["200 km", "300 km"],
        to_altitude=[[1000], [2000], [3000]] * u.km,
        mass="1 t",
        isp="300 s",
    )
    table = budget.to_pandas()
    assert len(table) == 6 * len(budget.options)
    chosen = table[table["chosen"]]
    assert list(chosen["case"]) == list(range(6))
    assert list(chosen["given_to_altitude_km"]) == [1000, 1000, 2000, 2000, 3000, 3000]
    for row in chosen.itertuples():
        dv = sum(hohmann(RADIUS + row.given_from_altitude_km, RADIUS + row.given_to_altitude_km))
        assert (row.total_dv_km_s, row.propellant_kg) == pytest.approx(
            (dv, 1000 * -math.expm1(-dv / EXHAUST))
        )


def test_a_list_of_revolutions_is_options_and_an_angle_keeps_its_degrees():
    table = bp.budget.phasing(angle=[-28.5, 0.7] * u.deg, revolutions=[1, 2, 3]).to_pandas()
    assert set(table["given_angle_deg"]) == {-28.5, 0.7}
    assert "given_revolutions" not in table


def test_a_lifes_table_says_when_the_tank_runs_dry():
    craft = {"mass": "3000 kg", "dry_mass": "2800 kg", "isp": "290 s"}
    table = bp.budget.life(longitude="19 deg", years=[1, 15], **craft).to_pandas()
    # 200 kg give 196 m/s, and a year takes about 50.
    assert list(table["feasible"]) == [True, False]
    assert list(table["runs_dry"].isna()) == [True, False]
    assert list(table["life_years"]) == pytest.approx([3.7, 3.7], abs=0.5)


def test_the_front_is_a_table():
    best = bp.optimize("slot-move")
    assert best.front.to_pandas().to_dict("records") == best.to_dict()["front"] != []


def test_the_runs_are_the_table_of_the_csv(tmp_path):
    errors = LOW.replace(dispersions={"burn_magnitude": "1 %"}).transfer(altitude="400 km")
    spread = bp.disperse(errors, runs=4, engine="scipy")
    titles, *rows = csv.reader(spread.save_csv(tmp_path / "runs.csv").read_text().splitlines())
    assert list(spread.to_pandas()) == titles
    assert spread.to_pandas().to_numpy(float) == pytest.approx(np.array(rows, float), rel=1e-9)


def test_without_pandas_the_columns_still_come_and_the_error_says_what_to_do(climb, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert list(climb.burns.columns["label"]) == ["departure", "arrival"]
    assert "departure" in climb.burns._repr_html_()
    with pytest.raises(ImportError, match="pip install pandas"):
        climb.burns.to_pandas()


def test_a_burns_own_utc_gives_the_state_after_it():
    verdict = bp.verify("two-rendezvous")
    for burn in verdict.burns:
        assert verdict.at(burn.utc).dv_spent_km_s == verdict.at(f"{burn.t_s!r} s").dv_spent_km_s


def test_a_slice_of_a_table_is_a_table():
    assert len(bp.verify("slot-move").burns[:1].columns["t_s"]) == 1
