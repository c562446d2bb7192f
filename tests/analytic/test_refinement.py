"""Free impulses in the optimiser, against plans that a separate search found and figures from the textbooks."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from oracle import MU

import burnproof as bp
from analytic.optimiser import refinement
from analytic.optimiser.bounds import least_between
from analytic.transfers.lambert import lambert_arcs
from burnproof.api.mission import document_of
from sim.mission.steps import Wait

DEAR = Path(__file__).with_name("dear")
LAG, DRIFT, MOLNIYA = (bp.load(DEAR / f"{n}.toml") for n in ("leo-lag", "from-drift-orbit", "molniya-to-geo"))
CLOSED_FORM_LAG = 0.12137  # km/s, by 24 h
RADIUS = 10_000
PERIOD, SPEED = math.tau * math.sqrt(RADIUS**3 / MU), math.sqrt(MU / RADIUS)
ROUND = bp.Mission(start={"radius": f"{RADIUS} km"})


def steps(best):
    return document_of(best.mission).tables["steps"]


def bettered(best, whose):
    return any(note.startswith(f"{whose} can be bettered") for note in best.notes)


@pytest.mark.parametrize(
    ("name", "deadline", "known"),
    [
        ("leo-lag", "24 h", 116.27),
        ("geo-neighbour", "120 h", 7.15),
        ("from-drift-orbit", "240 h", 34.26),
        ("molniya-to-geo", "240 h", 3492.77),
    ],
)
@pytest.mark.slow
def test_the_written_file_is_as_cheap_as_the_known_plan(cli, tmp_path, name, deadline, known):
    found = cli(
        "optimize", DEAR / f"{name}.toml", "--deadline", deadline, "-o", tmp_path / "a.toml", "--json"
    ).json
    flown = cli("verify", tmp_path / "a.toml", "--json").json
    assert (flown["verdict"], [met["target"] for met in flown["rendezvous"]]) == ("pass", ["t"])
    assert found["floor_dv_km_s"] < flown["total_dv_km_s"] < 1.005 * known / 1000
    assert [one["is_refined"] for one in found["front"]][-2:] == [False, True]


@pytest.mark.parametrize("longitude", [None, "30 deg"])
def test_a_transfer_costs_no_more_than_a_rendezvous_on_its_orbit(longitude):
    mission = MOLNIYA.replace(steps=[]).transfer(altitude="geo", inclination="0 deg", longitude=longitude)
    best = bp.optimize(mission, deadline="240 h")
    assert (best.passed, best.total_dv_km_s < 3.49277, steps(best)[-1]["do"]) == (True, True, "transfer")
    if longitude:
        assert best.verdict.at("end").longitude_deg == pytest.approx(30, abs=1e-5)


def test_half_way_round_takes_four_impulses_and_claims_hold_the_slot():
    best = bp.optimize(ROUND.relocate(by="180 deg"), deadline=f"{2.3 * PERIOD} s")
    assert best.total_dv_km_s / SPEED == pytest.approx(0.163828, rel=1e-4)
    assert any("Claims check its slot" in note for note in best.notes)
    late = [{"do": "wait", "duration": "0.01 s"}, *steps(best)]
    assert not bp.verify(best.mission.replace(steps=late, limits=None))


def test_a_budget_under_the_closed_forms_is_met_in_time():
    best = bp.optimize(DRIFT, deadline="240 h", max_dv="35 m/s")
    assert (best.passed, best.total_dv_km_s < 0.035) == (True, True)


def test_the_fastest_within_a_budget_is_as_soon_as_the_known_plan():
    best = bp.optimize(ROUND.relocate(by="180 deg"), max_dv=f"{0.163828 * SPEED} km/s")
    assert (best.passed, best.duration_s < 1.005 * 2.3 * PERIOD) == (True, True)


def test_a_deadline_that_no_closed_form_meets_is_met():
    mission = ROUND.replace(targets={"t": {"radius": f"{1.6 * RADIUS} km", "lead": "90 deg"}})
    best = bp.optimize(mission.rendezvous("t"), deadline=f"{0.9 * PERIOD} s")
    assert best.total_dv_km_s / SPEED == pytest.approx(0.214588, rel=1e-4)


def test_a_hold_point_and_keep_out_are_kept():
    mission = LAG.replace(steps=[], limits={"keep_out": "200 m"}).rendezvous("t", behind="1 km")
    best = bp.optimize(mission.stay(duration="1 h"), deadline="25 h")
    assert (best.passed, best.total_dv_km_s < CLOSED_FORM_LAG) == (True, True)
    assert (steps(best)[-2]["behind"], document_of(best.mission).spec.limits.keep_out) == ("1 km", 0.2)


def test_a_claim_on_a_hold_point_leads_there():
    claim = {"distance_to": "t", "behind": "2 km", "within": "10 m"}
    best = bp.optimize(LAG.replace(steps=[]).wait(duration="1 h", expect=[claim]), deadline="24 h")
    assert (best.passed, steps(best)[-1]["expect"]) == (True, [claim])


def test_a_set_duration_is_kept():
    mission = DRIFT.replace(steps=[]).rendezvous("t", duration="30 h").relocate(by="5 deg")
    best = bp.optimize(mission, deadline="6 d")
    assert (best.passed, steps(best)[0]["duration"], best.saved_dv_km_s > 0) == (True, "30 h", True)


def test_a_wait_on_the_pad_and_the_launch_s_target_are_kept():
    station = {"altitude": "400 km", "inclination": "51.6 deg", "raan": "40 deg"}
    mission = bp.Mission(start={"latitude": "28.5 deg", "longitude": "-80.6 deg"}, targets={"t": station})
    mission = mission.wait(duration="5 h").launch(altitude="250 km", target="t").rendezvous("t")
    best = bp.optimize(mission, deadline="3 d")
    assert (best.passed, steps(best)[0]["duration"], steps(best)[1]["target"]) == (True, "5 h", "t")


def test_a_step_s_engine_fires_its_free_impulses_within_max_burn():
    craft = {"mass": "500 kg", "isp": "300 s", "thrust": "1 N"}
    mission = bp.load("slot-move").replace(steps=[], spacecraft=craft, limits={"max_burn": "30 s"})
    best = bp.optimize(mission.relocate(by="-30 deg", thrust="100 N", revolutions=13), deadline="14 d")
    burns = [step for step in steps(best) if step["do"] == "burn"]
    assert (best.passed, {step["thrust"] for step in burns}) == (True, {"100 N"})


def test_thrust_arcs_are_corrected_from_free_impulses():
    craft = {"mass": "500 kg", "isp": "300 s", "thrust": "200 N"}
    best = bp.optimize(LAG.replace(finite=True, correct=True, spacecraft=craft), deadline="24 h")
    assert (best.passed, best.total_dv_km_s < CLOSED_FORM_LAG, best.floor_dv_km_s) == (True, True, None)


def test_a_refined_plan_that_fails_its_flight_gives_way_to_the_closed_form(monkeypatch):
    def spoilt(*arguments):
        found = refinement.refinement_of(*arguments)
        return replace(found, moves=(*found.moves, replace(found.moves[0], step=Wait(revolutions=9))))

    monkeypatch.setattr("burnproof.api.refinements.refinement_of", spoilt)
    best = bp.optimize(DRIFT, deadline="240 h")
    assert (best.passed, best.total_dv_km_s) == (True, pytest.approx(0.03712, abs=5e-6))
    assert any("free impulses is left out, as it fails" in note for note in best.notes)


def test_the_floor_is_hohmann_s_up_to_a_ratio_of_11_94_and_then_the_parabolas():
    # Vallado's example 6-1.
    assert least_between(MU, (6569.4781,) * 2, (42159.4855,) * 2) == pytest.approx(3.935224, abs=2e-6)
    for ratio, is_parabolic in [(11.93, False), (11.95, True)]:
        parabolas = (math.sqrt(2) - 1) * (1 + ratio**-0.5)
        assert (least_between(1, (1, 1), (ratio, ratio)) == pytest.approx(parabolas)) is is_parabolic


def test_the_primer_of_leaving_at_once_peaks_at_3_1794():
    swept = math.pi / 2 + 0.9 * math.tau / 1.6**1.5
    _, first, last = lambert_arcs(MU, *np.array([[RADIUS], [1.6 * RADIUS], [swept], [0.9 * PERIOD]]))
    dvs = (first[0, 0], first[1, 0] - SPEED), (-last[0, 0], SPEED / math.sqrt(1.6) - last[1, 0])
    leave, arrive = ([f"{part} km/s" for part in (*dv, 0)] for dv in dvs)
    mission = ROUND.replace(targets={"t": {"radius": f"{1.6 * RADIUS} km", "lead": "90 deg"}})
    mission = mission.burn(leave, "RTN").wait(duration=f"{0.9 * PERIOD} s")
    verdict = bp.verify(mission.burn(arrive, "RTN", expect=[{"distance_to": "t", "within": "1 m"}]))
    assert (verdict.passed, verdict.total_dv_km_s / SPEED) == (True, pytest.approx(0.374659, abs=1e-6))
    curve, burns, _ = bp.plot.primer(verdict).axes[0].lines
    assert curve.get_ydata().max() == pytest.approx(3.1794, abs=2e-3)
    assert burns.get_ydata() == pytest.approx([1, 1])
    assert "can be bettered" in curve.get_label()


def test_a_dear_plan_is_said_to_be_and_hohmann_s_is_not():
    assert bettered(bp.optimize(DRIFT, deadline="3 d"), "Your plan")
    hohmann = bp.optimize(ROUND.transfer(radius="20000 km"), deadline="3 d")
    assert not any("bettered" in note or "optimal" in note for note in hohmann.notes)
    assert bp.plot.primer(hohmann).axes[0].lines[0].get_ydata().max() == pytest.approx(1)


def test_the_command_draws_the_primer(cli, tmp_path):
    assert cli("optimize", "slot-move", "--primer", tmp_path / "p.svg").status == 0
    assert "primer vector" in (tmp_path / "p.svg").read_text("utf-8")
    assert cli("optimize", "slot-move", "--primer", tmp_path / "p.txt").status == 2
