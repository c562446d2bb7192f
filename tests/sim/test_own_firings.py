"""The user's own burn, by its length and centred on its moment."""

import math

import numpy as np
import pytest
from oracle import MU, RADIUS

import burnproof as bp

EXHAUST = 321 * 9.80665
COMSAT = bp.Mission(
    spacecraft={"mass": "5500 kg", "isp": "321 s", "thrust": "450 N"},
    start={"perigee_altitude": "250 km", "apogee_altitude": "35786 km", "inclination": "6 deg"},
    finite=True,
)
TO_APOGEE = math.pi * math.sqrt((RADIUS + 18018) ** 3 / MU)
HOUR = {"direction": "prograde", "duration": "1 h"}
WAITS = [{"until": "apoapsis"}, {"revolutions": 0.5}, {"duration": f"{TO_APOGEE} s"}]


def passing(mission, **options):
    verdict = bp.verify(mission, engine="taylor", **options)
    assert verdict.failures == ()
    return verdict


@pytest.mark.parametrize("finite", [False, True])
def test_a_burn_by_its_length_gives_what_the_rocket_equation_says(finite):
    verdict = passing(
        COMSAT.wait(until="apoapsis")
        .burn(**HOUR)
        .burn(direction=[0, 3, 4], frame="RTN", duration="2 h", thrust="22 N", isp="290 s"),
        finite=finite,
    )
    mass = 5500 - 450 * 3600 / EXHAUST
    first, second = (1000 * np.array(burn["command_km_s"]) for burn in verdict.to_dict()["burns"])
    assert first == pytest.approx([EXHAUST * math.log(5500 / mass), 0, 0])
    assert second == pytest.approx(
        290 * 9.80665 * math.log(mass / (mass - 22 * 7200 / 290 / 9.80665)) * np.array([0, 0.6, 0.8])
    )


@pytest.mark.parametrize("wait", WAITS)
def test_a_centred_burn_straddles_its_moment(wait):
    mission = COMSAT.wait(**wait).burn(**HOUR, centred=True).wait(duration="2 h")
    verdict = passing(mission)
    for one in (verdict, passing(verdict.as_burns())):
        assert one.to_dict()["burns"][0]["t_s"] == pytest.approx(TO_APOGEE - 1800, abs=1e-3)
        assert one.duration_s == pytest.approx(TO_APOGEE + 7200, abs=1e-3)
    assert passing(mission, finite=False).to_dict()["burns"][0]["t_s"] == pytest.approx(TO_APOGEE, abs=1e-3)


@pytest.mark.parametrize("wait", WAITS)
def test_a_corrected_burn_stays_centred_and_keeps_its_thrust(wait):
    claim = {"perigee_altitude": "4500 km", "within": "1 km"}
    coast = COMSAT.wait(**wait)
    verdict = passing(
        coast.burn(**HOUR, centred=True).wait(duration="2 h", expect=claim), forces="j2", correct=True
    )
    (burn,), moment = verdict.to_dict()["burns"], passing(coast, forces="j2").duration_s
    assert burn["duration_s"] > 3700
    assert burn["t_s"] + burn["duration_s"] / 2 == pytest.approx(moment, abs=1e-3)
    assert burn["propellant_kg"] == pytest.approx(450 * burn["duration_s"] / EXHAUST)
    assert verdict.duration_s == pytest.approx(moment + 7200, abs=1e-3)
    assert passing(verdict.as_burns()).at("end").r_km == pytest.approx(verdict.at("end").r_km, abs=1e-3)


def test_a_burn_by_its_length_keeps_it_when_the_corrector_changes_the_mass():
    verdict = passing(COMSAT.transfer(altitude="geo", inclination="0 deg").burn(**HOUR), correct=True)
    last = verdict.to_dict()["burns"][-1]
    assert (last["duration_s"], last["propellant_kg"]) == pytest.approx((3600, 450 * 3600 / EXHAUST))


@pytest.mark.parametrize(
    ("mission", "phrase"),
    [
        (lambda: COMSAT.burn(**HOUR, centred=True), "must be a wait with no claims"),
        (lambda: COMSAT.wait(duration="10 min").burn(**HOUR, centred=True), "the wait is only 600.0 s"),
        (lambda: COMSAT.burn(direction="prograde"), "goes with duration"),
        (lambda: COMSAT.burn(**HOUR, frame="RTN"), "named direction"),
        (lambda: COMSAT.burn(**HOUR | {"direction": [0, 0, 0]}, frame="RTN"), "point nowhere"),
        (lambda: COMSAT.burn(["1 m/s"] * 3, "VNB", **HOUR), "cannot both be given"),
        (lambda: COMSAT.burn(**HOUR | {"duration": "11 h"}), "would burn the whole"),
        (lambda: COMSAT.replace(spacecraft={}).burn(**HOUR), "needs a mass and a thrust"),
    ],
)
def test_a_firing_that_cannot_be_flown_is_refused(mission, phrase):
    with pytest.raises(bp.InputError, match=phrase):
        bp.plan(mission())


@pytest.mark.parametrize("centred", [False, True])
def test_as_impulses_burns_in_a_row_stand_at_their_middles(centred):
    mission = COMSAT.wait(until="apoapsis").burn(**HOUR, centred=centred).burn(**HOUR)
    times = [
        burn["t_s"] - TO_APOGEE + 1800 * centred for burn in passing(mission, finite=False).to_dict()["burns"]
    ]
    assert times == pytest.approx([1800, 5400], abs=1e-3)
