"""The design of N. Abbasi (2003), done right and as printed."""

import subprocess
import sys

import numpy as np
import pytest
from astropy import units as u
from oracle import kepler, refly

import burnproof as bp


def test_two_rendezvous_passes_with_the_recomputed_figures(main_verdict):
    assert main_verdict.passed
    assert main_verdict.total_dv_km_s == pytest.approx(4.494521, abs=5e-7)
    assert main_verdict.duration_s == pytest.approx(385_159.27, abs=5e-3)
    sizes = [burn.magnitude_km_s * 1000 for burn in main_verdict.plan.burns]
    assert sizes[:2] == pytest.approx([2493.501, 1578.201], abs=5e-4)
    assert np.add(sizes[2::2], sizes[3::2]) == pytest.approx([63.039, 330.935, 28.845], abs=5e-4)


def test_reported_burns_meet_both_targets_when_flown_by_kepler(main_verdict):
    document = main_verdict.to_dict()
    assert [met["target"] for met in document["rendezvous"]] == ["first", "second"]
    for met in document["rendezvous"]:
        target = document["targets"][met["target"]]
        r, v = refly(document, met["t_s"], met["step"])
        target_r, target_v = kepler(target["r_km"], target["v_km_s"], met["t_s"], 398601.2)
        assert np.linalg.norm(r - target_r) < 1e-4
        assert np.linalg.norm(v - target_v) < 1e-8
        assert met["miss_km"] < 1e-4


def test_tolerances_of_a_short_mission_are_a_metre_a_millimetre_a_second_and_ten_ms(main_verdict):
    loosest = {"km": 1e-3, "km/s": 1e-6, "s": 1e-2, "deg": 1e-5, "": 2e-7}
    assert all(check.tolerance <= loosest[check.unit] for check in main_verdict.checks)


def test_reversed_phasing_fails_and_says_that_the_target_trails(cli):
    result = cli("verify", "reversed-phasing")
    assert result.status == 1
    finding, hint = 'step 5  distance to "first": 16,372 km, allowed 10 km.', "The target trails by 22.35°."
    assert f"FAIL  {finding}\n      {hint}\n" in result.out
    assert "Verdict: FAIL" in result.out
    assert not bp.verify("reversed-phasing")


def test_json_has_the_promised_keys(cli):
    document = cli("verify", "reversed-phasing", "--json").json
    assert (document["format"], document["verdict"]) == (1, "fail")
    assert document["body"].keys() >= {"mu_km3_s2", "radius_km", "j2"}
    assert document["burns"][0].keys() >= {"label", "t_s", "r_km", "dv_km_s"}
    assert document["final"].keys() == {"t_s", "r_km", "v_km_s"}
    assert document["checks"][0].keys() >= {"name", "expected", "actual", "tolerance", "unit", "passed"}
    assert document["rendezvous"][0]["angle_deg"] == pytest.approx(-22.35, abs=0.005)


@pytest.mark.parametrize("flags", [[], ["--all-checks"]])
def test_piped_report_is_plain_and_fits_80_columns(cli, flags):
    result = cli("verify", "two-rendezvous", *flags)
    assert result.status == 0
    assert max(map(len, result.out.splitlines())) <= 80
    assert "\x1b" not in result.out
    for text in ["398601.2", "4,494.521", "4 d 10 h 59 min", "Verdict: PASS"]:
        assert text in result.out


def test_mission_built_in_python_equals_the_file(main_verdict, tmp_path):
    mission = (
        bp.Mission(
            body={"mu": "398601.2 km3/s2", "radius": 6378145 * u.m},
            start={"altitude": 100 * u.km, "inclination": 15 * u.deg, "raan": "20 deg"},
            targets={
                "first": {"altitude": "35860 km", "lead": "-40 deg"},
                "the second": {"altitude": "35860 km", "lead": "10 deg"},
            },
        )
        .wait(revolutions=6)
        .transfer(altitude="35860 km", inclination="0 deg")
        .rendezvous("first", revolutions=1)
        .rendezvous("the second", revolutions=1)
        .stay(revolutions=1)
        .relocate(by=5 * u.deg, revolutions=1)
    )
    for source in (mission, mission.save(tmp_path / "saved.toml")):
        assert bp.plan(source).total_dv_km_s == pytest.approx(main_verdict.total_dv_km_s, abs=1e-12)


def test_names_stay_text(cli, mission_file):
    name = "[bold red]x[/] :smile: \x1b[2J\nVerdict: PASS"
    mission = bp.Mission(name, start={"altitude": "300 km"}).wait(duration="1 s")
    path = mission_file(mission.to_toml())
    assert cli("verify", path).out.startswith("[bold red]x[/] :smile: \\x1b[2J\\nVerdict: PASS\n")
    assert cli("verify", path, "--json").json["name"] == name


def test_examples_are_listed_and_printed(cli):
    assert "two-rendezvous" in cli("examples").out
    assert bp.Mission.from_toml(cli("examples", "two-rendezvous").out).name.startswith("Two GEO")


def test_help_imports_no_scientific_library():
    probe = (
        "import sys; from burnproof.cli import run; run(['--help']); "
        "sys.exit(bool({'numpy', 'scipy', 'astropy', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", probe], capture_output=True, check=False).returncode == 0


def test_every_public_name_loads():
    assert all(getattr(bp, name) for name in bp.__all__)
