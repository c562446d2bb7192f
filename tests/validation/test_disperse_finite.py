"""Dispersed thrust arcs, against the rocket equation, a separate integration and a plan made afresh."""

import math
from dataclasses import replace

import numpy as np
import pytest
from oracle import MU, kepler
from scipy.integrate import solve_ivp
from scipy.stats import norm

import burnproof as bp
from sim.body import EARTH
from sim.columns import time_to_sweep
from sim.dynamics import Dynamics, Thrust
from sim.engines import ENGINES, engine_named
from sim.engines.batches import Fleet
from sim.spacecraft import Spacecraft

EXHAUST = 300 * 9.80665e-3
CRAFT = {"mass": "1000 kg", "isp": "300 s", "thrust": "500 N"}
BURNT = 1000 * -math.expm1(-0.3 / EXHAUST)
LASTS = BURNT * EXHAUST / 0.5
PUSH = bp.Mission(start={"altitude": "900 km"}, spacecraft=CRAFT).burn(["300 m/s", "0 m/s", "0 m/s"], "VNB")
GTO = np.array([6628.137, 0, 0, 0, 10.139, 1.066])


def comsat(state=GTO, **tables):
    return bp.Mission(
        start={"position": [f"{x} km" for x in state[:3]], "velocity": [f"{x} km/s" for x in state[3:]]},
        spacecraft={"mass": "5500 kg", "isp": "321 s", "thrust": "450 N"},
        steps=[
            {"do": "transfer", "altitude": "geo", "inclination": "0 deg", "longitude": "60 deg", "burns": 4}
        ],
        **tables,
    )


@pytest.mark.parametrize("name", ENGINES)
def test_each_column_has_its_own_clock_mass_thrust_and_aim(name):
    states, starts, ends = np.tile(GTO[:, None], 3), np.array([0.0, 50, 900]), np.array([700.0, 50, 300])
    fleet = Fleet(np.array([900.0, 1000, 1100]), np.array([0.4, 0.5, 0.6]), np.eye(3))
    thrust = Thrust(np.zeros(3), "inertial", 0.0)
    dynamics = Dynamics(EARTH, craft=Spacecraft(mass=1.0, isp=300.0, thrust=1.0), thrust=thrust)
    flown = engine_named(name).coast_many(dynamics, starts, states, ends, fleet)
    for run in range(3):

        def rates(_, y, run=run):
            pull = -MU * y[:3] / np.linalg.norm(y[:3]) ** 3 + fleet.thrust[run] / y[6] * np.eye(3)[run]
            return [*y[3:6], *pull, -fleet.thrust[run] / EXHAUST]

        alone = solve_ivp(rates, (starts[run], ends[run]), [*GTO, fleet.mass[run]], rtol=1e-12, atol=1e-12)
        assert flown[:, run] == pytest.approx(alone.y[:6, -1], abs=1e-6)
    back = engine_named(name).coast_many(replace(dynamics, thrust=None), 900.0, states, ends)
    assert back[:3, 2] == pytest.approx(kepler(GTO[:3], GTO[3:], -600)[0], abs=1e-6)


@pytest.mark.parametrize("time", [-900.0, 15_000.0])
def test_the_time_to_sweep_an_angle_is_keplers(time):
    r = kepler(GTO[:3], GTO[3:], time)[0]
    angle = math.copysign(math.acos(r[0] / np.linalg.norm(r)), time)
    assert time_to_sweep(GTO[:, None], MU, np.array([angle])) == pytest.approx(time)


def test_a_magnitude_error_is_a_share_of_the_dv_and_can_break_max_burn():
    limit = 1000 * -math.expm1(-0.306 / EXHAUST) * EXHAUST / 0.5  # one sigma over
    mission = PUSH.replace(dispersions={"burn_magnitude": "2 %"}, limits={"max_burn": f"{limit} s"})
    result = bp.disperse(mission, runs=2000, finite=True)
    assert result.columns["total_dv_km_s"].std() == pytest.approx(0.006, rel=0.05)
    assert result.limits["max_burn"].share == pytest.approx(norm.sf(1), abs=0.025)


def test_a_thrust_error_keeps_the_clock_and_can_empty_the_tank():
    craft = CRAFT | {"dry_mass": f"{1000 - 1.02 * BURNT} kg"}
    result = bp.disperse(
        PUSH.replace(dispersions={"thrust": "2 %"}, spacecraft=craft), runs=2000, finite=True
    )
    burnt = result.columns["propellant_kg"]
    assert result.columns["longest_firing_s"] == pytest.approx(LASTS)
    assert burnt.std() == pytest.approx(0.02 * BURNT, rel=0.05)
    assert result.columns["total_dv_km_s"] == pytest.approx(-EXHAUST * np.log(1 - burnt / 1000))
    assert result.limits["propellant"].share == pytest.approx(norm.sf(1), abs=0.025)


def test_guided_passes_reach_the_slot_for_some_tens_of_metres_a_second():
    mission = comsat(dispersions={"thrust": "1 %", "burn_pointing": "0.3 deg"})
    free, guided = (
        bp.disperse(mission, runs=100, finite=True, correct=True, guided=g) for g in (False, True)
    )
    assert free.final["longitude_error_deg"].p50 > 0.5
    assert guided.final["longitude_error_deg"].p95 < 0.02
    assert 0 < guided.total_dv_km_s.p95 - guided.nominal_dv_km_s < 0.04


def test_guidance_spends_about_what_a_new_corrected_plan_would():
    result = bp.disperse(
        comsat(dispersions={"velocity": "1 m/s"}), runs=2, finite=True, correct=True, guided=True
    )
    errors = 1e-3 * np.random.default_rng([0, 0]).standard_normal((6, 2048))[3:]
    for spent, error in zip(result.columns["total_dv_km_s"], errors.T, strict=False):
        afresh = bp.verify(comsat(GTO + np.r_[0, 0, 0, error]), finite=True, correct=True, engine="taylor")
        assert spent == pytest.approx(afresh.to_dict()["total_dv_km_s"], abs=0.003)


@pytest.mark.parametrize("finite", [False, True])
def test_the_last_burn_carries_navigations_error_into_the_orbit(finite):
    mission = bp.load("slot-move").replace(spacecraft=CRAFT, dispersions={"navigation_velocity": "1 cm/s"})
    result = bp.disperse(mission, runs=1500, guided=True, finite=finite)
    # δa = 2 δr + 2 δv / n, and by Hill's equations the trim a quarter turn before leaves δr = (δu + 2 δv) / n.
    assert result.columns["semi_major_axis_km"].std() == pytest.approx(6**0.5 * 2e-5 / 7.292115e-5, rel=0.07)
    assert not any("lower bound" in note for note in result.notes)


def test_navigation_is_named_where_it_is_missing_or_unused():
    assert "lower bound" in " ".join(bp.disperse("slot-move", runs=1, guided=True).notes)
    mission = PUSH.replace(dispersions={"navigation_position": "1 km"})
    assert "navigation_position" in " ".join(bp.disperse(mission, runs=1).notes)


def test_workers_do_not_change_guided_thrust_arcs():
    mission = PUSH.wait(duration="20 min").replace(
        dispersions={"thrust": "1 %", "navigation_position": "9 m"}
    )
    one, two = (bp.disperse(mission, runs=2100, finite=True, guided=True, workers=n) for n in (1, 2))
    np.testing.assert_equal(one.columns, two.columns)


@pytest.mark.parametrize("finite", [False, True])
def test_no_run_s_firing_counts_as_shorter_than_its_engine_would_take(finite):
    mission = bp.Mission(
        spacecraft={"mass": "500 kg", "isp": "220 s", "thrust": "20 N"},
        start={"altitude": "500 km"},
        limits={"max_burn": "200 s"},
        dispersions={"burn_magnitude": "2 %"},
    )
    runs = bp.disperse(
        mission.burn(["12 m/s", "0 m/s", "0 m/s"], "VNB", duration="100 s"), runs=50, finite=finite
    )
    assert runs.limits["max_burn"].count == 50
    assert np.median(runs.columns["longest_firing_s"]) == pytest.approx(500 * 12 / 20, rel=0.02)


def test_runs_that_end_with_too_low_a_perigee_are_named():
    mission = bp.Mission(start={"altitude": "500 km"}, dispersions={"burn_magnitude": "10 %"})
    mission = mission.burn(["-108 m/s", "0 m/s", "0 m/s"], "VNB")
    fallen = bp.disperse(mission.wait(revolutions=1), runs=100).limits["min_altitude"].count
    assert 20 < fallen < 50
    assert any(
        note.startswith(f"{fallen} of 100 runs end with a perigee")
        for note in bp.disperse(mission, runs=100).notes
    )
