"""With `vary`, the corrector changes what is named and nothing else, and the judge holds it to that."""

import math

import pytest
from judging import held_to

import burnproof as bp
from burnproof.api.verify import record_of

MU, LOW = 398600.4418, 6378.137 + 300
CRAFT = {"mass": "3000 kg", "isp": "320 s", "thrust": "450 N"}
START = bp.Mission(start={"altitude": "300 km", "inclination": "28.5 deg"}, spacecraft=CRAFT, correct=True)
GUESS = ["100 m/s", "50 m/s", "0 m/s"]
LARGER = {"semi_major_axis": "7000 km", "within": "1 mm"}


def test_only_the_named_part_changes():
    verdict = bp.verify(START.burn(GUESS, "VNB", vary={"key": "dv_1"}, expect=LARGER))
    along = math.sqrt(MU * (2 / LOW - 1 / 7000) - 0.05**2) - math.sqrt(MU / LOW)
    assert verdict.passed
    assert record_of(verdict).flight.burns[0].command.dv == pytest.approx([along, 0.05, 0], abs=1e-9)


def test_a_claim_that_needs_another_part_fails():
    tilt = {"inclination": "27 deg", "within": "0.01 deg"}
    assert bp.verify(START.burn(GUESS, "VNB", expect=tilt)).passed
    assert not bp.verify(START.burn(GUESS, "VNB", vary={"key": "dv_3"}, expect=tilt)).passed


def test_the_judge_fails_a_change_that_vary_does_not_allow():
    def mission(**first):
        return START.burn(GUESS, "VNB", **first).wait(duration="1 h").burn(GUESS, "VNB", expect=LARGER)

    free = record_of(bp.verify(mission()))
    failures = held_to(free, mission(vary={"key": "dv_1"})).failures
    assert free.passed
    assert {(check.family, check.step) for check in failures} >= {("own burn", 1)}


def test_a_wait_gets_no_trim_beside_vary():
    dipping = START.burn(["-70 m/s", "0 m/s", "0 m/s"], "VNB").wait(duration="2 h")
    claim = {"elapsed": "3 h", "within": "1 s"}
    varied = dipping.wait(duration="50 min", vary={"key": "duration"}, expect=claim)
    assert [check.family for check in bp.verify(varied).failures] == ["lowest altitude"]
    trimmed = record_of(bp.verify(dipping.wait(duration="1 h", expect=claim)))
    assert "trims" in {check.family for check in held_to(trimmed, varied).failures}


def test_claims_at_two_times_are_solved_together():
    parts = [{"key": key, "for_step": 2} for key in ("dv_1", "dv_2")]
    burn = START.burn(GUESS, "VNB", vary=parts, expect={"inclination": "30 deg", "within": "1e-6 deg"})
    assert bp.verify(burn.wait(until="apoapsis", expect={"altitude": "900 km", "within": "1 m"})).passed


@pytest.mark.parametrize("forces", [[], ["j2"]])
def test_a_wait_after_a_varied_thrust_arc_counts_from_its_cut_off(forces):
    spent = {"semi_major_axis": "6800 km", "within": "1 m"}
    mission = START.burn(direction="prograde", duration="100 s", vary={"key": "duration"}, expect=spent)
    verdict = bp.verify(
        mission.wait(duration="10 min").transfer(altitude="500 km"), finite=True, forces=forces
    )
    first, second, *_ = record_of(verdict).flight.legs
    assert verdict.passed
    assert (first.burn.duration > 400, second.time - first.time) == (True, pytest.approx(600))


def test_without_correction_vary_is_named_as_unused():
    verdict = bp.verify(START.replace(correct=None).burn(GUESS, "VNB", vary={"key": "dv_1"}, expect=LARGER))
    assert (verdict.passed, "step 1 vary" in verdict.to_dict()["unused"]) == (False, True)


@pytest.mark.parametrize(
    ("step", "said"),
    [
        ({"do": "wait", "until": "node", "vary": {"key": "duration"}}, "a wait that has one"),
        ({"do": "wait", "duration": "1 h", "vary": {"key": "dv_1"}}, "only in a burn"),
        ({"do": "wait", "duration": "1 h", "vary": [{"key": "duration"}] * 2}, "twice"),
        ({"do": "wait", "duration": "1 h", "vary": {"key": "duration", "upper": "1 s"}}, "not between"),
        ({"do": "wait", "duration": "1 h", "vary": {"key": "duration", "upper": "1 m/s"}}, "a time"),
        ({"do": "wait", "duration": "1 h", "vary": {"key": "duration"}}, "there is none"),
        (
            {"do": "wait", "duration": "1 h", "vary": {"key": "duration", "for_step": 4}, "expect": LARGER},
            "step 4",
        ),
        (
            {
                "do": "burn",
                "direction": "normal",
                "duration": "9 s",
                "vary": {"key": "duration"},
                "expect": LARGER,
            },
            "impulse",
        ),
        ({"do": "wait", "duration": "1 h", "frame": "EME2000"}, "for none"),
        ({"do": "wait", "duration": "1 h", "expect": LARGER | {"frame": "GCRF"}}, "goes with inclination"),
    ],
)
def test_what_cannot_vary_or_has_no_frame_is_refused(step, said):
    with pytest.raises(bp.InputError, match=said):
        bp.verify(START.step(**step))
