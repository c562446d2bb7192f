import os
import sys
import venv
from dataclasses import replace

import pytest

import burnproof as bp
from burnproof.api.verify import record_of
from validation.peers.cross_check import cross_check

POLIASTRO = os.environ.get("BURNPROOF_POLIASTRO_PYTHON")


@pytest.mark.parametrize(
    ("flags", "peer"),
    [
        (["--cross-check"], "boinor"),
        pytest.param(
            ["--peer-python", POLIASTRO],
            "poliastro",
            marks=pytest.mark.skipif(
                not POLIASTRO, reason="BURNPROOF_POLIASTRO_PYTHON names no Python with poliastro"
            ),
        ),
    ],
)
def test_peer_agrees_within_a_metre(cli, flags, peer):
    result = cli("verify", "two-rendezvous", "--json", *flags)
    assert result.status == 0
    assert result.json["cross_check"]["peer"] == peer
    assert result.json["cross_check"]["version"].startswith("0.")
    assert 0 < result.json["cross_check"]["max_position_km"] < 1e-3
    (hohmann,) = [check for check in result.json["checks"] if "Hohmann in-plane" in check["name"]]
    assert hohmann["expected"] == pytest.approx(3.973, abs=1e-3)


def test_peer_prices_a_bielliptic_transfer():
    mission = bp.Mission(start={"altitude": "191.3411 km"}).transfer(
        altitude="376310 km", via_altitude="503873 km"
    )
    verdict = bp.verify(mission, cross_check=True)
    (check,) = [check for check in verdict.checks if "bi-elliptic in-plane" in check.name]
    assert check.expected == pytest.approx(3.904058, abs=1e-6)
    assert verdict.passed
    assert "boinor 0." in str(verdict)


def test_peer_catches_a_replay_with_the_wrong_gravity(main_verdict):
    record = record_of(main_verdict)
    body = replace(record.flight.plan.body, mu=398601.201)
    flight = replace(record.flight, plan=replace(record.flight.plan, body=body))
    assert not cross_check(record.plan, flight).checks[0].passed


def test_peer_catches_a_transfer_that_ends_a_kilometre_short(main_verdict):
    record = record_of(main_verdict)
    (transfer,) = record.plan.transfers
    plan = replace(record.plan, transfers=(replace(transfer, radius=transfer.radius + 1),))
    failures = [check.family for check in cross_check(plan, record.flight).checks if not check.passed]
    assert failures == ["peer transfer Δv", "peer transfer time"]


def test_a_missing_peer_is_an_error_that_says_how_to_install_it(cli, tmp_path, monkeypatch):
    venv.create(tmp_path)
    bare = tmp_path / ("Scripts" if os.name == "nt" else "bin") / "python"
    for python in (bare, tmp_path / "absent"):
        result = cli("verify", "two-rendezvous", "--peer-python", python)
        assert (result.status, result.out) == (2, "")
        assert "pip install" in result.err
    monkeypatch.setattr(sys, "executable", str(bare))
    result = cli("verify", "two-rendezvous", "--cross-check")
    assert result.status == 2
    assert "pip install boinor" in result.err
