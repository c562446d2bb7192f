import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import burnproof as bp
from analytic.mechanics import kernels
from burnproof.formats.cases import read_cases

CASE = """
[[cases]]
name = "Hohmann <&> to GEO"
budget = "transfer"
inputs = { from_radius = "6531 km", to_radius = "42241 km", mu = "398600 km3/s2" }
figure = "burn_1_km_s"
"""


@pytest.mark.parametrize(
    "suite", ["abbasi", "mit-leo", "mit-geo", "forum", "slides", "tools", "optimiser", "peer", "convergence"]
)
@pytest.mark.slow
def test_bundled_suite_holds(suite):
    result = bp.validate(suite)
    assert len(result.cases) >= 8
    assert [case for case in result.cases if case.status not in ("agrees", "erratum")] == []


def test_the_set_time_cases_and_lambert_arcs_hold():
    assert {case.status for case in bp.validate("set-time", "lambert").cases} == {"agrees"}


def test_the_published_miss_is_an_erratum_that_is_flown(cli):
    cases = {case["name"]: case for case in cli("validate", "mit-geo", "--json").json["cases"]}
    case = cases["equator, by a 300 km orbit"]
    assert (case["suite"], case["status"], case["printed"], case["reproduced"]) == (
        "mit-geo",
        "erratum",
        11545,
        11545,
    )
    assert (case["computed"], case["flown"]) == pytest.approx((11515.2, 11515.2), abs=0.05)


def test_sweep_reports_its_spread_and_repeats():
    first, again, other = (bp.validate("sweep", missions=10, seed=seed) for seed in (3, 3, 4))
    assert first.passed
    assert first == again != other
    spread = first.cases[1].details
    assert 0 < spread["median"] <= spread["p95"] <= spread["worst"] < 1e-3


def test_a_bent_formula_fails_the_suites(monkeypatch):
    monkeypatch.setattr(kernels, "vis_viva_speed", lambda mu, r, a: (mu * (2 / r - 1 / a)) ** 0.5 + 1e-6)
    assert not bp.validate("sweep", missions=10).passed
    assert not bp.validate("tools").passed


@pytest.mark.parametrize(
    ("lines", "status"),
    [
        ('printed = "2469.66 m/s"', "agrees"),
        ('printed = "2.47 km/s"', "agrees"),
        ('printed = "2469.68 m/s"', "fails"),
        (
            'printed = "2496.66 m/s"\nright = "2469.66 m/s"\nwhy = "swapped"\nmistake = "2469.66 + 27"',
            "erratum",
        ),
        (
            'printed = "2496.66 m/s"\nright = "2469.66 m/s"\nwhy = "swapped"\nmistake = "2469.66 + 28"',
            "fails",
        ),
        ('printed = "2496.66 m/s"\nright = "2400.00 m/s"\nwhy = "swapped"', "fails"),
        ('printed = "2469.66 m/s"\nright = "2469.66 m/s"\nwhy = "no mistake at all"', "fails"),
    ],
)
def test_a_users_own_case(cli, mission_file, tmp_path, lines, status):
    result = cli(
        "validate", mission_file(CASE + lines, "mine.toml"), "--json", "--junit", tmp_path / "out.xml"
    )
    assert (result.json["cases"][0]["status"], result.status) == (status, int(status == "fails"))
    test = ElementTree.parse(tmp_path / "out.xml").find("testsuite/testcase")
    assert test.get("name") == "Hohmann <&> to GEO"
    assert (test.find("failure") is not None) == (status == "fails")


@pytest.mark.parametrize(
    ("lines", "phrase"),
    [
        ('printed = "2,469 m/s"', "no grouping"),
        ('printed = "2469 kg"', 'cannot be given in "kg"'),
        ('printed = "1 m/s"\nwhy = "wrong"', "needs the right value"),
        ('printed = "1 m/s"\nmistake = "open(1)"', 'unknown name "open"'),
        ('printed = "1 m/s"\nmistake = "1 / 0"', "cannot be worked out"),
        ('printed = "1 m/s"\nrows = [{ inclnation = "1 deg" }]', 'Did you mean "inclination"'),
    ],
)
def test_a_bad_case_is_named(cli, mission_file, lines, phrase):
    result = cli("validate", mission_file(CASE + lines, "mine.toml"))
    assert result.status == 2
    assert "mine.toml, case 1" in result.err
    assert phrase in result.err


def test_asking_for_a_missing_peer_is_an_error(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    assert cli("validate", "peer").status == 2


def test_the_manual_lists_every_erratum():
    root = Path(__file__).parents[3]
    page = (root / "docs" / "validation.md").read_text("utf-8")
    reasons = {
        case.published.why
        for path in root.glob("validation/suites/cases/*.toml")
        for case in read_cases(path).cases
    }
    assert len(reasons) > 20
    assert [reason for reason in reasons if reason not in page] == []


def test_workers_give_the_same_cases_and_the_same_errors(cli, tmp_path):
    assert bp.validate("forum", "lambert", "tools", workers=2) == bp.validate("forum", "lambert", "tools")
    (path := tmp_path / "a.toml").write_text(CASE.replace("burn_1", "burn_9") + 'printed = "1 m/s"')
    result = cli("validate", "forum", path, "--workers", 2)
    assert (result.status, 'case 1, figure: unknown name "burn_9_km_s"' in result.err) == (2, True)
