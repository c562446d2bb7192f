"""`spiral`: the least times were worked out separately, and the exported steering is flown here by other code."""

import csv
import math
import re
from dataclasses import replace
from functools import cache
from itertools import pairwise

import erfa
import numpy as np
import pytest
from oracle import GEO, MU, RADIUS
from scipy.integrate import solve_ivp

import burnproof as bp
from burnproof.api.verify import record_of
from sim import forces
from sim.engines import engine_named
from sim.engines.tracing import written_out
from sim.flight_plan import After, Burn, BurnKind, Leg
from sim.replay import fly
from sim.steering import Steering
from validation.verification import check_flight

pytest.importorskip("heyoka")

HALL = {"mass": "2200 kg", "thrust": "0.58 N", "isp": "1800 s", "area": "40 m2"}
SMALL = {"mass": "260 kg", "thrust": "0.06 N", "isp": "1500 s", "area": "20 m2"}
TO_GEO = {"altitude": "geo", "inclination": "0 deg"}
NEARLY = {"perigee_altitude": "26000 km", "apogee_altitude": "40000 km", "inclination": "2 deg"}


@cache
def electric():
    return bp.verify("electric")


@cache
def short():
    return bp.verify(bp.Mission(epoch="2027-03-10", start=NEARLY, spacecraft=HALL).spiral(**TO_GEO))


def failing(judged):
    return {check.family for check in judged.failures}


def test_the_example_takes_the_least_time():
    document = electric().to_dict()
    (spiral,) = document["spirals"]
    assert document["verdict"] == "pass"
    assert (spiral["duration_s"] / 86400, spiral["propellant_kg"]) == pytest.approx((66.61, 34.63), rel=0.005)
    flow = 0.20085 / (3300 * 9.80665)
    assert flow * sum(burn["duration_s"] for burn in document["burns"]) == pytest.approx(
        document["propellant_kg"]
    )
    assert sum(np.linalg.norm(burn["dv_km_s"]) for burn in document["burns"]) == pytest.approx(
        document["total_dv_km_s"]
    )
    gaps = [after["t_s"] - one["t_s"] - one["duration_s"] for one, after in pairwise(document["burns"])]
    assert spiral["longest_eclipse_s"] == pytest.approx(max(gaps), abs=2)


def test_dv_stands_still_in_a_shadow():
    first, second = electric().to_dict()["burns"][:2]
    dark = (first["t_s"] + first["duration_s"] + second["t_s"]) / 2
    mass = 450 - 0.20085 / (3300 * 9.80665) * first["duration_s"]
    assert electric().at(f"{dark} s").dv_spent_km_s == pytest.approx(3300 * 9.80665e-3 * math.log(450 / mass))


def test_a_spirals_burns_are_its_firings_and_its_path_climbs_through_them():
    burns, path = electric().burns, electric().trajectory()
    flow = 0.20085 / (3300 * 9.80665)
    assert len(burns) > 10
    assert burns.columns["propellant_kg"] == pytest.approx(flow * burns.columns["duration_s"])
    assert set(burns.columns["t_s"]) <= set(path.t_s)
    assert np.linalg.norm(path.r_km[-1]) == pytest.approx(GEO, abs=30)


def test_another_integration_of_the_exported_steering_arrives(tmp_path):
    (path,) = bp.export(electric(), steering=tmp_path / "steering.csv")
    rows = list(csv.DictReader(path.read_text().splitlines()))
    times, table = (
        [float(row["t_s"]) for row in rows],
        np.array([list(row.values())[3:10] for row in rows], float),
    )
    thrust, flow = (
        float(rows[0]["thrust_n"]) / 1000,
        float(rows[0]["thrust_n"]) / float(rows[0]["isp_s"]) / 9.80665,
    )
    days, day = np.arange(0, 70, 0.25), 64.184 / 86400 - 0.5
    suns = -erfa.epv00(erfa.DJ00, day + days)[0]["p"] @ erfa.pnm06a(erfa.DJ00, day).T

    def clear(time, y, *_):
        sun = np.array([np.interp(time / 86400, days, part) for part in suns.T])
        sunward = y[:3] @ sun / np.linalg.norm(sun)
        return math.sqrt(y[:3] @ y[:3] - min(sunward, 0) ** 2) - RADIUS

    def rates(time, y, row, lit):
        r, v, size = y[:3], y[3:6], math.sqrt(y[:3] @ y[:3])
        bulge = 1.5 * 1.08262668e-3 * (RADIUS / size) ** 2
        pull = -MU / size**3 * (r * (1 + bulge * (1 - 5 * (r[2] / size) ** 2)) + [0, 0, 2 * bulge * r[2]])
        weights = table[row] + (table[row + 1] - table[row]) * (time - times[row]) / (
            times[row + 1] - times[row]
        )
        s, e, (hx, hy, hz), x, u = (
            weights[0],
            weights[1:4],
            weights[4:],
            r / RADIUS,
            v * math.sqrt(RADIUS / MU),
        )
        aim = (s + 2 * e @ x) * u - (e @ u) * x - (x @ u) * e
        aim += [hy * x[2] - hz * x[1], hz * x[0] - hx * x[2], hx * x[1] - hy * x[0]]
        return [*v, *(pull + lit * thrust / y[6] * aim / math.sqrt(aim @ aim)), -flow * lit]

    start = electric().at("0 s")
    time, y = 0.0, np.array([*start.r_km, *start.v_km_s, 450.0])
    lit, clear.terminal = clear(0, y) > 0, True
    for row in range(len(rows) - 1):
        while time < times[row + 1]:
            clear.direction = -1 if lit else 1
            span, options = (time, times[row + 1]), {"rtol": 1e-11, "atol": 1e-11, "max_step": 1500}
            run = solve_ivp(rates, span, y, "DOP853", events=clear, args=(row, lit), **options)
            time, y, lit = run.t[-1], run.y[:, -1], lit != (run.status == 1)
    r, v = y[:3], y[3:6]
    momentum = np.cross(r, v)
    # Under J2 the stationary orbit osculates 2.09 km above the two-body one, with e = 3.7e-5.
    assert 1 / (2 / np.linalg.norm(r) - v @ v / MU) == pytest.approx(GEO + 2.09, abs=1)
    assert np.linalg.norm(np.cross(v, momentum) / MU - r / np.linalg.norm(r)) < 1e-4
    assert math.degrees(math.hypot(*momentum[:2]) / momentum[2]) < 0.01


def test_scipy_finds_the_same_shadows_and_fails_steering_that_is_one_degree_off(monkeypatch):
    record, engine, true = record_of(short()), engine_named("scipy"), forces._steered
    flight = fly(record.flight.plan, engine)
    assert np.ravel(flight.burns[0].firings) == pytest.approx(
        np.ravel(record.flight.burns[0].firings), abs=1e-2
    )
    assert check_flight(record.mission, record.plan, flight, engine).passed
    cos, sin = math.cos(math.radians(1)), math.sin(math.radians(1))
    turn = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    monkeypatch.setattr(forces, "_steered", lambda at: tuple(turn @ true(at)))
    written_out.cache_clear()  # which holds the true steering, and must not keep the false
    try:
        astray = fly(record.flight.plan, engine_named("scipy"))
    finally:
        written_out.cache_clear()
    assert "goal shape" in failing(check_flight(record.mission, record.plan, astray, engine))


def test_a_grazing_shadow_is_not_leapt(engine):
    """At GEO the season opens on 26 February, with eclipses of minutes."""
    law = Steering(np.array([0, 4 * 86400.0]), np.array([[1e-3, 0, 0, 0, 0, 0, 0.0]] * 2), True)
    mission = bp.Mission(
        epoch="2027-02-24", start={"altitude": "geo"}, spacecraft=HALL | {"thrust": "1e-6 N"}
    )
    plan = record_of(bp.verify(mission.wait(duration="1 s"))).flight.plan
    leg = Leg(1, After(0.0), Burn(BurnKind.SPIRAL, np.zeros(3), "VNB", steering=law))
    edges = np.ravel(fly(replace(plan, legs=(leg,)), engine).burns[0].firings)[1:-1]
    assert 60 < edges[1] - edges[0] < 1200


def test_an_engine_that_runs_in_the_shadow_fails():
    record = record_of(short())
    (leg,) = record.flight.plan.legs
    always = replace(leg, burn=replace(leg.burn, steering=replace(leg.burn.steering, eclipses=False)))
    flight = fly(replace(record.flight.plan, legs=(always,)), record.engine)
    assert "thrust in shadow" in failing(check_flight(record.mission, record.plan, flight, record.engine))


def test_a_wrong_averaged_plan_fails():
    record = record_of(electric())
    (step,) = record.plan.steps
    wrong = replace(step.averaged, duration=60 * 86400.0, propellant=31.0)
    judged = check_flight(
        record.mission,
        replace(record.plan, steps=(replace(step, averaged=wrong),)),
        record.flight,
        record.engine,
    )
    assert failing(judged) == {"averaged time", "averaged propellant"}


def test_a_spiral_ends_in_its_slot_and_keep_follows():
    mission = bp.Mission(
        start=NEARLY, spacecraft=HALL, forces=["j2", "tesseral", "sun", "moon", "srp"], finite=True
    )
    verdict = bp.verify(mission.spiral(**TO_GEO, longitude="19.2 deg").keep(duration="10 d"))
    assert verdict.passed, verdict.failures
    assert verdict.at("end").longitude_deg == pytest.approx(19.2, abs=0.05)


@pytest.mark.parametrize("altitude", [470, 530])
def test_a_low_orbit_is_raised_or_lowered_under_j2(altitude):
    mission = bp.Mission(
        start={"altitude": "500 km", "inclination": "53 deg"}, spacecraft=SMALL, forces=["j2"]
    )
    verdict = bp.verify(mission.spiral(altitude=f"{altitude} km", eclipses=False))
    end = verdict.at("end")
    assert verdict.passed, verdict.failures
    assert (end.semi_major_axis_km - RADIUS, end.eccentricity * 1e4) == pytest.approx((altitude, 0), abs=1)
    assert end.inclination_deg == pytest.approx(53, abs=0.01)


def test_two_body_flight_keeps_the_node_and_the_perigee():
    start = NEARLY | {"inclination": "20 deg", "raan": "40 deg", "argument_of_perigee": "70 deg"}
    verdict = bp.verify(
        bp.Mission(start=start, spacecraft=HALL).spiral(apogee_altitude="48000 km", inclination="18 deg")
    )
    end = verdict.at("end")
    assert (end.raan_deg, end.argument_of_perigee_deg, end.inclination_deg) == pytest.approx(
        (40, 70, 18), abs=0.01
    )
    assert end.semi_major_axis_km == pytest.approx(RADIUS + 37000, abs=1)


def test_too_little_propellant_fails_with_the_date_and_the_cure():
    verdict = bp.verify(short().mission.replace(spacecraft=HALL | {"dry_mass": "2180 kg"}))
    assert (
        "on 2027-03-17: the propellant ran out 7." in verdict.failures[0].explanation
    )  # 20 kg last 7.04 days
    dry_mass = re.search(r'dry_mass = "(.*?)"', " ".join(verdict.notes))[1]
    assert bp.verify(short().mission.replace(spacecraft=HALL | {"dry_mass": dry_mass})).passed


def test_too_much_thrust_is_refused_with_one_that_will_do():
    with pytest.raises(bp.InputError, match=r'too much thrust for a spiral.*"transfer"') as refusal:
        bp.verify(short().mission.replace(spacecraft=HALL | {"thrust": "20 N"}))
    thrust = re.search(r'thrust = "(.*?)"', str(refusal.value))[1]
    assert bp.verify(short().mission.replace(spacecraft=HALL | {"thrust": thrust})).passed


def test_drag_that_defeats_the_engine_is_named():
    mission = bp.Mission(
        start={"altitude": "200 km", "inclination": "53 deg"}, spacecraft=SMALL, forces=["drag"]
    )
    with pytest.raises(bp.InputError, match="drag defeats this spiral: at 200 km"):
        bp.verify(mission.spiral(altitude="550 km"))


@pytest.mark.parametrize(
    "arguments",
    [
        ["verify", "--cross-check"],
        ["verify", "-o", "a.toml"],
        ["export", "--opm", "a.opm"],
        ["export", "--gmat", "a.script"],
    ],
)
def test_a_command_that_cannot_follow_a_spiral_says_so(cli, arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = cli(arguments[0], "electric", *arguments[1:])
    assert (result.status, "cannot follow a spiral's steering" in result.err, [*tmp_path.iterdir()]) == (
        2,
        True,
        [],
    )


def test_its_ephemeris_page_and_figures_are_written(tmp_path):
    (oem,) = bp.export(short(), oem=tmp_path / "a.oem")
    assert bp.verify(short().mission, against=oem, within="1 m").passed
    assert "Longest eclipse" in short().save_html(tmp_path / "a.html").read_text()
    assert "apsides.png" in [path.name for path in bp.plot.save_all(short(), tmp_path)]


def test_the_budget_beats_edelbaum():
    budget = bp.budget.spiral(
        from_altitude="621.863 km",
        inclination="28.5 deg",
        mass="1000 kg",
        thrust=["0.5 N", "1 N"],
        isp="3000 s",
    )
    assert budget.total_dv_km_s == pytest.approx([5.6353] * 2, abs=1e-3)
    assert budget.options["Edelbaum"].total_dv_km_s == pytest.approx([5.7838] * 2, abs=2e-4)
    chemical = budget.options["chemical"]
    assert chemical.propellant_kg == pytest.approx(
        -1000 * np.expm1(-chemical.total_dv_km_s / (320 * 9.80665e-3))
    )


def test_optimize_keeps_a_spiral_and_disperse_says_why_it_cannot_fly_one():
    best = bp.optimize(short().mission)
    assert best.verdict.total_dv_km_s == pytest.approx(short().total_dv_km_s)
    with pytest.raises(bp.InputError, match="afresh from tracking"):
        bp.disperse(short().mission.replace(dispersions={"thrust": "1 %"}))


@pytest.mark.parametrize("longitude", [-100, 80])
@pytest.mark.slow
def test_a_short_climb_reaches_any_longitude(longitude):
    mission = bp.Mission(start={"altitude": "32000 km"}, spacecraft=HALL)
    verdict = bp.verify(mission.spiral(**TO_GEO, longitude=f"{longitude} deg"))
    assert verdict.passed, verdict.failures
    assert verdict.at("end").longitude_deg == pytest.approx(longitude, abs=0.01)


def test_a_node_is_reached_under_j2():
    """The free climb ends near 347.4°, and the node turns 0.3° in each revolution."""
    mission = bp.Mission(
        start={"altitude": "500 km", "inclination": "53 deg"}, spacecraft=SMALL, forces=["j2"]
    )
    verdict = bp.verify(mission.spiral(altitude="600 km", raan="346.15 deg", eclipses=False))
    assert verdict.passed, verdict.failures
    assert verdict.at("end").raan_deg == pytest.approx(346.15, abs=0.02)


def test_a_plane_alone_is_turned_and_a_slot_alone_is_refused():
    mission = bp.Mission(start={"altitude": "geo", "inclination": "2 deg"}, spacecraft=HALL)
    end = bp.verify(mission.spiral(inclination="0 deg")).at("end")
    assert (end.semi_major_axis_km - GEO, end.inclination_deg * 100) == pytest.approx((0, 0), abs=1)
    with pytest.raises(bp.InputError, match='Use do = "relocate"'):
        bp.verify(mission.spiral(altitude="geo", longitude="50 deg"))
