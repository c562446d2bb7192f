"""What the published cases leave out: arrays, flights of every option, and bad input."""

import math

import numpy as np
import pytest
from astropy import units as u
from budget_inputs import CASES
from oracle import GEO, MU, RADIUS, final_orbit
from scipy.optimize import differential_evolution

import burnproof as bp
from burnproof.api.mission import document_of
from burnproof.budget.result import entry_of

VARIED = {"phasing": "lead", "geo": "latitude"}


@pytest.mark.parametrize("kind", CASES)
def test_every_option_flies_for_its_price_and_in_its_time(kind):
    budget = getattr(bp.budget, kind)(**CASES[kind])
    for name, option in budget.options.items():
        verdict = budget.verify(name)
        assert verdict.failures == (), name
        times = [burn["t_s"] for burn in verdict.to_dict()["burns"]][len(entry_of(budget, name).spent) :]
        assert times[-1] - times[0] == pytest.approx(option.duration_s, abs=1e-3), name


@pytest.mark.parametrize(
    ("kind", "inputs"),
    [
        ("geo", {"latitude": "0 deg"}),
        ("geo", {"latitude": "90 deg"}),
        ("launch", {"altitude": "300 km", "latitude": "28.5 deg", "inclination": "151.5 deg"}),
        ("transfer", {"from_altitude": "300 km", "to_altitude": "300 km"}),
        ("transfer", {"from_altitude": "300 km", "to_altitude": "900 km", "inclination": "180 deg"}),
        ("gto", {"perigee": "geo", "apogee": "geo", "inclination": "0 deg"}),
        ("gto", {"perigee": "50000 km", "apogee": "90000 km", "inclination": "5 deg"}),
        ("injection", {"stage_dv": "9 km/s", "max_apogee": "300 km", "inclination": "10 deg"}),
        ("phasing", {"angle": "0 deg"}),
        ("phasing", {"angle": "180 deg", "altitude": "400 km"}),
    ],
)
def test_edge_cases_fly(kind, inputs):
    assert getattr(bp.budget, kind)(**inputs).verify().failures == ()


@pytest.mark.parametrize("kind", CASES)
def test_arrays_give_what_a_loop_gives(kind):
    function, key = getattr(bp.budget, kind), VARIED.get(kind, "inclination")
    angles, masses = [38, 45, 80] * u.deg, [[500], [900]] * u.kg
    together = function(**CASES[kind] | {key: angles}, mass=masses, isp="300 s")
    apart = [function(**CASES[kind] | {key: angle}) for angle in angles]
    assert together.total_dv_km_s[1] == pytest.approx([budget.total_dv_km_s for budget in apart])
    assert list(together.chosen[0]) == [budget.chosen for budget in apart]
    assert together.propellant_kg == pytest.approx(
        masses.value * (1 - np.exp(-together.total_dv_km_s / 2.941995))
    )


def test_a_wrong_budget_fails_its_flight(monkeypatch, cli):
    from analytic.budgets import gto

    right = gto.apsis_speed
    monkeypatch.setattr(gto, "apsis_speed", lambda *arguments: right(*arguments) + 1e-5)
    result = cli("budget", "gto", "--perigee", 300, "--apogee", 80000, "--inclination", 28.5, "--verify")
    assert result.status == 1
    assert "claimed total_dv" in result.out


def test_both_azimuths_reach_the_inclination():
    site = {"altitude": "400 km", "latitude": "45.9 deg"}
    figures = bp.budget.launch(**site, inclination="51.6 deg").figures
    assert figures["azimuth_deg"] < 90 < figures["other_azimuth_deg"]
    for key in ("azimuth_deg", "other_azimuth_deg"):
        flown = bp.budget.launch(**site, azimuth=figures[key] * u.deg).verify().to_dict()
        assert final_orbit(flown)[2] == pytest.approx(51.6)


def test_infeasible_phasing_rows_are_marked_and_never_chosen(cli):
    document = cli(
        "budget", "phasing", "--angle", 20, "--altitude", 500, "--revolutions", "1,2,3", "--json"
    ).json
    # One loop lowers the perigee by about 4/3 × r × 20/360 = 510 km.
    assert [row["feasible"] for row in document["options"]] == [False, True, True, True, True, True]
    assert document["chosen"] == "ahead in 2"
    assert "too low" in cli("budget", "phasing", "--angle", 20, "--altitude", 500).out


def two_burn_cost(numbers, low, high, inclination, argument):
    """From an anomaly on the ellipse to a longitude on GEO, on the conic with this semi-latus rectum."""
    anomaly, longitude, semi_latus, way = numbers
    p, e, angle = 2 * low * high / (low + high), (high - low) / (high + low), anomaly + argument
    out = np.array([np.cos(angle), np.sin(angle) * np.cos(inclination), np.sin(angle) * np.sin(inclination)])
    ahead = np.cross([0, -np.sin(inclination), np.cos(inclination)], out)
    r1, v1 = (
        p / (1 + e * np.cos(anomaly)),
        np.sqrt(MU / p) * (e * np.sin(anomaly) * out + (1 + e * np.cos(anomaly)) * ahead),
    )
    there = np.array([np.cos(longitude), np.sin(longitude), 0])
    cosine, sine = out @ there, math.copysign(np.linalg.norm(np.cross(out, there)), way)
    g = r1 * GEO * sine / np.sqrt(MU * semi_latus)
    leaving = (GEO * there - (1 - GEO / semi_latus * (1 - cosine)) * r1 * out) / g
    arriving = ((1 - r1 / semi_latus * (1 - cosine)) * GEO * there - r1 * out) / g
    return np.linalg.norm(leaving - v1) + np.linalg.norm(
        np.sqrt(MU / GEO) * np.cross([0, 0, 1], there) - arriving
    )


@pytest.mark.parametrize(("apogee", "argument"), [(80000, 178), (35786, 178), (20000, 170), (60000, 130)])
def test_apsides_off_the_nodes_reach_geo_for_no_more_than_a_global_search_finds(apogee, argument):
    orbit = {"inclination": "27 deg", "argument_of_perigee": f"{argument} deg"}
    start = {"perigee_altitude": "300 km", "apogee_altitude": f"{apogee} km", **orbit}
    verdict = bp.verify(bp.Mission(start=start).transfer(altitude="geo", inclination="0 deg"))
    assert verdict.passed
    assert final_orbit(verdict.to_dict())[:3] == pytest.approx((GEO, 0, 0), abs=1e-4)
    shape = RADIUS + 300, RADIUS + apogee, math.radians(27), math.radians(argument)
    bounds = [(-1, math.tau), (-1, math.tau), (8000, 90000), (-1, 1)]
    found = differential_evolution(two_burn_cost, bounds, shape, rng=1, maxiter=120, popsize=12)
    assert verdict.total_dv_km_s <= found.fun + 5e-4
    budget = bp.budget.gto(perigee="300 km", apogee=f"{apogee} km", **orbit)
    assert budget.total_dv_km_s == pytest.approx(verdict.total_dv_km_s, abs=1e-6)


def test_only_the_ascent_is_exempt_from_the_floor():
    lifted = bp.budget.geo(latitude="0 deg").mission("equator, direct")
    falling = lifted.replace(
        limits={}, steps=[document_of(lifted).tables["steps"][0], {"do": "wait", "revolutions": 1.2}]
    )
    assert [check.name for check in bp.verify(falling).failures] == ["lowest altitude"]
    assert bp.verify(lifted.replace(limits={})).passed


@pytest.mark.parametrize("name", ["ground-to-geo", "super-synchronous", "slot-move"])
def test_bundled_examples_pass(name):
    assert bp.verify(name).failures == ()


@pytest.mark.parametrize(
    ("arguments", "phrases"),
    [
        (
            "launch --altitude 300 --latitude 28.5 --inclination 10",
            ["--inclination", "latitude 28.5°", "151.5°"],
        ),
        ("gto --perigee 9000 --apogee 300 --inclination 5", ["--perigee", "above the apogee", "Swap"]),
        ("gto --perigee nan --apogee 300 --inclination 5", ["--perigee", "finite"]),
        ("gto --perigee 300 --apogee 35,786 --inclination 5", ["--apogee", "ambiguous"]),
        ("gto --perigee 300 --apogee 900 --inclination 5 --mass 100", ["both mass and isp"]),
        ("transfer --from-radius 300 --to-altitude geo", ["--from-radius", "inside the body"]),
        ("transfer --to-altitude geo", ["--from-altitude or --from-radius"]),
        ("injection --stage-dv 2700 --max-apogee 9e4 --inclination 5", ["--stage-dv", '"2700 m/s"']),
        ("phasing --angle 5 --revolutions 0", ["--revolutions", "out of range"]),
        ("geo --latitude 91", ["--latitude", "-90° to 90°"]),
        ("geo --latitude 9 --mu -5", ["--mu", "more than zero"]),
    ],
)
def test_bad_flags_are_named(cli, arguments, phrases):
    result = cli("budget", *arguments.split())
    assert (result.status, result.out) == (2, "")
    assert all(phrase in result.err for phrase in phrases), result.err


@pytest.mark.parametrize(
    ("perigee", "message"),
    [
        ([300, np.nan, 400] * u.km, "perigee, element 1: .* finite"),
        ([300, 400, 90000] * u.km, "perigee, element 2: 90,000 km is above"),
        (["300 km", "4 kg"], "perigee, element 1: .* wrong unit"),
        (np.array([300.0]), "with its unit"),
        (300, "has no unit"),
    ],
)
def test_a_bad_element_is_named(perigee, message):
    with pytest.raises(bp.InputError, match=message):
        bp.budget.gto(perigee=perigee, apogee="80000 km", inclination="5 deg")
