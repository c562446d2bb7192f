"""`keep`: the box is measured here on ERFA's Earth, and the costs are those of the computed and published tables."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from judging import with_first_step
from oracle import over_the_real_earth

import burnproof as bp
from burnproof.api.verify import record_of
from sim.replay import fly
from validation.verification import check_flight

pytest.importorskip("heyoka")

EPOCH = "2027-01-01T00:00:00"
FORCES = ["j2", "tesseral", "sun", "moon", "srp"]
COMSAT = {"mass": "3400 kg", "isp": "290 s", "area": "45 m2"}


def at_slot(longitude=19.2, craft=None, orbit=None, **tables):
    start = {"altitude": "geo", "longitude": f"{longitude} deg"} | (orbit or {})
    return bp.Mission(
        epoch=EPOCH, start=start, spacecraft=COMSAT | (craft or {}), **{"forces": FORCES} | tables
    )


@cache
def one_year():
    mission = at_slot(30, {"dry_mass": "3000 kg"}, margins={"dv": "5 %", "residuals": "2 %"})
    return bp.verify(mission.keep(duration="1 yr", box="0.05 deg").dispose())


def widest(verdict, longitude, start=0.0, end=None):
    """In longitude and latitude, every 20 minutes."""
    times = np.arange(start, end or verdict.duration_s, 1200.0)
    east, north = over_the_real_earth(EPOCH, times, record_of(verdict).flight.sample(times)[:, :3])
    return np.abs(east - longitude).max(), np.abs(north).max()


def spent(verdict, label):
    return 1000 * sum(burn.magnitude_km_s for burn in verdict.plan.burns if burn.label == label)


def failing(verdict):
    return {check.family for check in verdict.failures}


def test_a_year_in_the_box_costs_the_net_drift_and_not_its_wobble():
    verdict = one_year()
    assert verdict.passed
    assert max(widest(verdict, 30, end=365.25 * 86400)) < 0.05
    assert spent(verdict, "north-south") == pytest.approx(49.9, rel=0.04)  # with the wobble it would be 60
    assert spent(verdict, "east-west") == pytest.approx(1.84, abs=0.3)  # Soop's, and the first cycle's entry


def test_the_statement_follows_the_rocket_equation():
    document = one_year().to_dict()
    statement, mass, exhaust = document["statement"], 3400, 290 * 9.80665e-3
    for line, step in zip(statement["lines"], document["steps"], strict=True):
        mass *= np.exp(-1.05 * step["dv_km_s"] / exhaust)
        assert (line["mass_after_kg"], line["margin_km_s"]) == pytest.approx((mass, 0.05 * step["dv_km_s"]))
    assert statement["residuals_kg"] == pytest.approx(0.02 * (3400 - mass))
    assert statement["spare_kg"] == pytest.approx(400 - 1.02 * (3400 - mass))
    keep, dispose = (step["dv_km_s"] for step in document["steps"])
    usable = exhaust * np.log(3400 / (3400 - 400 / 1.02)) / 1.05
    # The computed north-south figures fall with the Moon's cycle, and the flown year gives the scale.
    yearly = np.interp(np.arange(2027, 2035), [2027, 2029, 2031, 2034], [49.9, 46.7, 43.6, 40.7]) + 1.84
    by_year = np.cumsum([0, *yearly]) * keep / yearly[0]
    assert statement["life_years"] == pytest.approx(np.interp(usable - dispose, by_year, range(9)), rel=0.015)
    (year,) = document["years_on_station"]
    assert year["north_south"]["dv_km_s"] + year["east_west"]["dv_km_s"] == pytest.approx(keep)


def test_small_burns_are_summed_and_listed_on_request(cli, mission_file):
    path = mission_file(at_slot().keep(duration="40 d").to_toml())
    summed, listed = cli("verify", path).out, cli("verify", path, "--all-burns").out
    count = int(re.search(r"east-west × (\d+)", summed)[1])
    assert "Station-keeping by year" in summed
    assert listed.split("Firings")[0].count("east-west") == count > 2


@pytest.mark.parametrize(
    ("longitude", "craft", "box", "tables"),
    [
        (118, {}, 0.02, {}),  # the strongest drift
        (-11.5, {"mass": "2000 kg", "area": "110 m2"}, 0.05, {}),  # unstable, with large arrays
        (75, {"thrust": "0.08 N", "isp": "1500 s"}, 0.05, {"finite": True}),  # Hall thrusters
        (19.2, {"thrust": "10 N"}, 0.05, {"finite": True, "limits": {"max_burn": "2 min"}}),
        (179.99, {"thrust": "10 N"}, 0.1, {"limits": {"max_burn": "2 min"}}),
    ],
)
@pytest.mark.slow
def test_hard_slots_and_real_engines_hold_the_box(longitude, craft, box, tables):
    verdict = bp.verify(at_slot(longitude, craft, **tables).keep(duration="100 d", box=f"{box} deg"))
    assert verdict.passed, verdict.failures
    times = np.arange(0, verdict.duration_s, 1200.0)
    east, north = over_the_real_earth(EPOCH, times, record_of(verdict).flight.sample(times)[:, :3])
    assert np.abs([(east - longitude + 180) % 360 - 180, north]).max() < box
    assert verdict.total_dv_km_s < 0.018


def test_without_north_south_the_orbit_tilts_and_the_longitude_holds():
    verdict = bp.verify(at_slot().keep(duration="200 d", north_south=False))
    east, north = widest(verdict, 19.2)
    assert verdict.passed
    assert (east < 0.05, spent(verdict, "north-south")) == (True, 0)
    assert north == pytest.approx(0.93 * 200 / 365.25, abs=0.04)  # 49.9 m/s is 0.93° a year


def test_the_tilt_is_biased_for_a_relocation():
    mission = (
        at_slot().keep(duration="50 d").relocate(longitude="40 deg", revolutions=25).keep(duration="30 d")
    )
    verdict = bp.verify(mission)
    assert verdict.passed, verdict.failures
    assert max(widest(verdict, 40, start=verdict.duration_s - 30 * 86400)) < 0.05


def test_a_second_keep_holds_the_slot_of_the_first():
    verdict = bp.verify(at_slot().keep(duration="25 d").keep(duration="25 d", north_south=False))
    assert verdict.passed
    assert widest(verdict, 19.2)[0] < 0.05


def test_scipy_flies_the_burns_that_were_planned_on_it():
    verdict = bp.verify(at_slot().keep(duration="16 d"), engine="scipy")
    record = record_of(verdict)
    assert verdict.passed
    assert np.array_equal(record.flight.final.r, record.plan.predictions[-1].state.r)


def test_a_peak_between_the_samples_fails():
    record = record_of(
        bp.verify(
            at_slot(orbit={"inclination": "0.03 deg", "raan": "100 deg"}, forces=["j2"]).keep(duration="9 h")
        )
    )
    times = np.arange(0, 9 * 3600.0, 5)
    peak = np.abs(record.body.over_ground(record.flight.sample(times), times)[1]).max()
    assert np.abs(record.box_tracks[0].north).max() < peak * (1 - 2e-4)
    assert failing(with_first_step(record, box=peak * (1 - 1e-4))) == {"box latitude"}
    assert with_first_step(record, box=peak * (1 + 1e-4)).passed


@pytest.mark.parametrize(
    ("label", "family"), [("east-west", "box longitude"), ("north-south", "box latitude")]
)
def test_a_burn_that_is_missed_fails_with_its_date(label, family):
    record = record_of(bp.verify(at_slot().keep(duration="70 d")))
    legs = list(record.flight.plan.legs)
    index = max(
        (n for n, leg in enumerate(legs[:12]) if leg.burn and leg.burn.label == label),
        key=lambda n: np.abs(legs[n].burn.dv).max(),
    )
    legs[index] = replace(legs[index], burn=replace(legs[index].burn, dv=np.zeros(3)))
    spoilt = check_flight(
        record.mission,
        record.plan,
        fly(replace(record.flight.plan, legs=tuple(legs)), record.engine),
        record.engine,
    )
    (failure,) = (check for check in spoilt.failures if check.family == family)
    assert re.search(r"outside the box on 2027-0[123]-\d\d", failure.explanation)


@pytest.mark.parametrize("finite", [False, True])
def test_a_tank_that_runs_dry_fails_with_the_date(finite):
    """8 kg give 6.7 m/s, which is seven weeks."""
    verdict = bp.verify(
        at_slot(craft={"dry_mass": "3392 kg", "thrust": "10 N"}, finite=finite).keep(duration="100 d")
    )
    assert not verdict.passed
    assert re.search(r"on 2027-0(2-[12]|3-0)\d", " ".join(check.explanation for check in verdict.failures))
    assert "Use dry_mass" in " ".join(verdict.notes)
    assert 0 < verdict.to_dict()["years_on_station"][0]["latitude_off_deg"] < 0.05


def test_margins_alone_can_empty_the_tank():
    mission = bp.Mission(start={"altitude": "geo"}, spacecraft=COMSAT | {"dry_mass": "3388 kg"}).dispose()
    assert bp.verify(mission).passed  # 9.2 m/s take 11 kg
    short = bp.verify(mission.replace(margins={"dv": "8 %", "residuals": "3 %"}))
    assert failing(short) == {"propellant"}
    dry_mass = re.search(r'dry_mass = "(.*?)"', " ".join(short.notes))[1]
    assert bp.verify(short.mission.replace(spacecraft=COMSAT | {"dry_mass": dry_mass})).passed


def test_with_no_forces_there_is_nothing_to_keep_against():
    verdict = bp.verify(at_slot(forces=[]).keep(duration="30 d"))
    assert (verdict.passed, verdict.total_dv_km_s) == (True, 0)
    assert "nothing to keep against" in verdict.notes[0]


@pytest.mark.parametrize(
    ("orbit", "keys", "words"),
    [
        ({}, {"longitude": "25 deg"}, '5.8° west of the slot.*do = "relocate"'),
        ({"inclination": "3 deg"}, {}, "tilted by 3°.*north_south = false"),
        ({"inclination": "6 deg"}, {"north_south": False}, "swings the longitude by ±0.16°"),
        ({"altitude": "35900 km"}, {}, "drift of 1.5° a day"),
        ({"altitude": "700 km"}, {}, "far from stationary"),
        ({}, {"box": "0.001 deg"}, "box: ±0.001° is too small to hold"),
        ({}, {"box": "0 deg"}, "too small to hold"),
        ({}, {"duration": None}, "duration is missing"),
    ],
)
def test_what_cannot_be_kept_is_refused(orbit, keys, words):
    with pytest.raises(bp.InputError, match=words):
        bp.verify(at_slot(orbit=orbit).keep(**{"duration": "1 yr"} | keys))


def test_a_slot_that_was_left_to_drift_fails_and_says_why():
    verdict = bp.verify(at_slot().wait(duration="30 d").keep(duration="1 yr", longitude="19.2 deg"))
    assert {"time on station", "box longitude"} <= failing(verdict)
    assert re.search(r'0\.6\d*° east of the slot.*"relocate"', " ".join(verdict.notes))


def test_an_engine_too_weak_for_the_box_fails_and_says_when():
    verdict = bp.verify(at_slot(craft={"thrust": "0.005 N"}, finite=True).keep(duration="1 yr"))
    assert "time on station" in failing(verdict)
    assert re.search(r"cannot be held from 2027-01.*more thrust", " ".join(verdict.notes))


def test_a_figure_of_eight_that_outgrows_the_box_gets_one_that_holds():
    mission = at_slot(orbit={"inclination": "3.1 deg", "raan": "80 deg"})
    verdict = bp.verify(mission.keep(duration="200 d", north_south=False))
    assert not verdict.passed
    box = re.search(r'figure of eight. Use box = "(.*?)"', " ".join(verdict.notes))[1]
    assert bp.verify(mission.keep(duration="200 d", north_south=False, box=box)).passed


def test_steps_before_a_keep_are_corrected_only_on_request():
    mission = at_slot(10).relocate(longitude="19.2 deg", revolutions=9).keep(duration="10 d", box="0.1 deg")
    as_planned = bp.verify(mission)
    assert "longitude" in failing(as_planned)
    assert "Add --correct" in " ".join(as_planned.notes)
    assert bp.verify(mission, correct=True).passed


def test_other_commands_say_what_they_leave_out(cli, mission_file, tmp_path):
    mission = at_slot(dispersions={"burn_magnitude": "1 %"})
    with pytest.raises(bp.InputError, match="afresh from tracking"):
        bp.disperse(mission.keep(duration="5 d"), runs=5)
    runs = bp.disperse(mission.wait(duration="1 h").keep(duration="5 d"), runs=5)
    assert "The runs end with step 1" in runs.notes[0]
    result = cli(
        "verify", mission_file(mission.keep(duration="5 d").to_toml()), "-o", tmp_path / "burns.toml"
    )
    assert (result.status, "no claim holds a box" in result.err) == (2, True)


def test_without_the_fast_engine_it_says_so_first(cli, mission_file, monkeypatch):
    monkeypatch.setattr("sim.engines.find_spec", lambda _: None)
    result = cli("verify", mission_file(at_slot().keep(duration="3 d").to_toml()))
    assert (result.status, "scipy DOP853" in result.out) == (0, True)
    (said,) = result.err.splitlines()
    assert ".[fast]" in said


def test_the_whole_life_example_passes_with_its_years_cut_to_weeks():
    text = bp.load("whole-life").to_toml().replace('"5 yr"', '"35 d"').replace('"2 yr"', '"14 d"')
    verdict = bp.verify(bp.Mission.from_toml(text))
    assert verdict.passed, verdict.failures
    assert len(verdict.to_dict()["statement"]["lines"]) == 6


@pytest.mark.parametrize("days", [24, 28.3])
def test_a_keep_ends_inside_the_tighter_box_that_follows(days):
    verdict = bp.verify(at_slot().keep(duration=f"{days} d").keep(duration="8 d", box="0.02 deg"))
    assert verdict.passed, verdict.failures
    assert max(widest(verdict, 19.2, start=days * 86400)) < 0.02
